"""SDMX-CSV, versions 1 and 2, with codes alone or with labels."""

import re
from collections.abc import Sequence

from dutycast.errors import InputError
from dutycast.readers.axes import as_fiscal_years
from dutycast.readers.dates import Stamp, parse_stamp
from dutycast.readers.drafts import Draft
from dutycast.readers.labels import Label, label_of
from dutycast.readers.limits import check_series
from dutycast.readers.options import ReadOptions
from dutycast.readers.sheet import Cell, Sheet, quoted, text_of
from dutycast.readers.timeline import resolve

_FRAME = {"DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION", "LAST UPDATE"}
_KEYS = ("KEY", "SERIES_KEY")
_MULTIPLIERS = {0: "", 3: "thousands", 6: "millions", 9: "billions"}


def _code(cell: Cell) -> str:
    return text_of(cell).partition(": ")[0]


class _Columns:
    """Labels come either in the cell ("2: Victoria") or in a second column after each code."""

    def __init__(self, header: Sequence[Cell]) -> None:
        names = [_code(cell).upper() for cell in header]
        self.places = {name: names.index(name) for name in names}
        self.period, self.value = self.places["TIME_PERIOD"], self.places["OBS_VALUE"]
        self.paired = "STRUCTURE_NAME" in names or "TIME PERIOD" in names
        dimensions = [place for place in range(self.period) if names[place] not in {"", *_FRAME, *_KEYS}]
        self.dimensions = dimensions[::2] if self.paired else dimensions

    def code(self, row: Sequence[Cell], *names: str) -> str:
        return next((_code(row[self.places[name]]) for name in names if name in self.places), "")

    def words(self, row: Sequence[Cell], place: int | None) -> str:
        if place is None:
            return ""
        if self.paired and place + 1 < len(row):
            return text_of(row[place + 1])
        return text_of(row[place]).partition(": ")[2]

    def key(self, row: Sequence[Cell]) -> str:
        return self.code(row, *_KEYS) or ".".join(_code(row[place]) for place in self.dimensions)

    def power(self, row: Sequence[Cell]) -> int | None:
        code = self.code(row, "UNIT_MULT")
        return int(code) if re.fullmatch(r"-?[0-9]{1,2}", code) else None

    def label(self, row: Sequence[Cell], power: int) -> Label:
        unit = self.words(row, self.places.get("UNIT_MEASURE")) or self.code(row, "UNIT_MEASURE", "UNIT")
        described = [self.words(row, place) for place in self.dimensions if place != self.places.get("FREQ")]
        facts = {
            "identifier": self.key(row),
            "title": self.code(row, "TITLE") or "; ".join(filter(None, described)),
            "unit": ", ".join(filter(None, (unit, _MULTIPLIERS.get(power, f"× 10^{power}")))),
            "adjustment": self.code(row, "TSEST", "ADJUSTMENT", "S_ADJ"),
            "frequency": self.code(row, "FREQ", "FREQUENCY"),
        }
        return label_of([], facts)


def sdmx_header_row(sheet: Sheet) -> int | None:
    for number, row in enumerate(sheet.rows[:20]):
        names = [_code(cell).upper() for cell in row]
        if {"TIME_PERIOD", "OBS_VALUE"} <= set(names) and names.index("TIME_PERIOD") > 0:
            return number
    return None


def _stamp(sheet: Sheet, row: int, column: int) -> Stamp:
    code = _code(sheet.rows[row][column])
    stamp = Stamp(int(code)) if re.fullmatch(r"(1[6-9]|2[0-2])[0-9]{2}", code) else parse_stamp(code)
    if stamp is None or stamp.is_part:
        raise InputError(
            "bad_date",
            f"The period {quoted(code)} in {sheet.where(row)} was not understood.",
            "Download monthly, quarterly or annual data.",
        )
    return stamp


def drafts_of_sdmx(sheet: Sheet, header_row: int, options: ReadOptions, warnings: list[str]) -> list[Draft]:
    columns = _Columns(sheet.rows[header_row])
    members: dict[str, list[int]] = {}
    for number, row in enumerate(sheet.rows[header_row + 1 :], header_row + 1):
        is_data = row[columns.value] != "" and row != sheet.rows[header_row]
        if is_data and columns.code(row, "ACTION") != "D":
            members.setdefault(columns.key(row), []).append(number)
    check_series(len(members))
    drafts = []
    for rows in members.values():
        stamps = as_fiscal_years({row: _stamp(sheet, row, columns.period) for row in rows})

        def where(position: int, rows: Sequence[int] = rows) -> str:
            return f"{quoted(sheet.rows[rows[position]][columns.period])} in {sheet.where(rows[position])}"

        powers = [columns.power(sheet.rows[row]) for row in rows]
        least = min((power for power in powers if power is not None), default=0)
        drafts.append(
            Draft(
                sheet,
                columns.label(sheet.rows[rows[-1]], least),
                resolve(list(stamps.values()), where, options, warnings),
                rows,
                [columns.value] * len(rows),
                shifts=[0 if power is None else power - least for power in powers],
            )
        )
    return drafts
