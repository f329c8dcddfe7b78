"""What one cell says about a period. Whatever needs the whole column is left to `timeline`."""

import datetime
import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from dutycast.readers.sheet import Cell, text_of
from dutycast.readers.vocabulary import DERIVED


class Stamp(NamedTuple):
    """A year below 100 lacks its century. A zero month, quarter or day was not given."""

    year: int | None = None
    month: int = 0
    quarter: int = 0
    day: int = 0
    # "span" is 2023-24, held as 2023. "named" is FY2024, and "bare" is 2024 under the heading "Fiscal year".
    fiscal: Literal["", "span", "named", "bare"] = ""
    # 01/02/2020 before the order of its parts is known.
    digits: tuple[int, int, int] | None = None
    # The month was written as a number, so 2011-12 may yet prove to be a fiscal year.
    numbered: bool = False
    # The quarter was written as Q1, so in a fiscal year it counts from that year's start.
    counted: bool = False
    # The year came from another cell.
    joined: bool = False
    projected: bool = False

    @property
    def is_year(self) -> bool:
        return self.year is not None and not (self.month or self.quarter)

    @property
    def is_part(self) -> bool:
        return self.year is None and self.digits is None

    def within(self, year: "Stamp") -> "Stamp":
        projected = self.projected or year.projected
        return self._replace(year=year.year, fiscal=year.fiscal, joined=True, projected=projected)


_MONTH_NAMES = (
    "january jan januar janvier janv enero ene",
    "february feb februar février févr febrero",
    "march mar märz mär mrz mars marzo",
    "april apr avril avr abril abr",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet juil julio",
    "august aug août agosto ago",
    "september sept sep septembre septiembre",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez décembre déc diciembre dic",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = "(?:" + "|".join(sorted(_MONTHS, key=len, reverse=True)) + ")"
_GAP = r"[ \-/.,_:'’]*"
_QUARTER = r"(?:quarter|qtr|qrt|q)\.?"
_RANGE = rf"(?P<first>{_MONTH}) ?(?:-|to) ?(?P<last>{_MONTH})"
_PARTS = (
    rf"{_RANGE}(?: {_QUARTER})?",
    rf"(?P<last>{_MONTH}){_GAP}{_QUARTER}",
    rf"(?:{_QUARTER}|qe) (?:end(?:ed|ing) )?(?P<last>{_MONTH})",
    rf"(?:{_QUARTER}|t|k) ?0?(?P<quarter>[1-4])",
    rf"(?P<quarter>[1-4])(?:st|nd|rd|th)? ?{_QUARTER}",
    rf"(?P<month>{_MONTH})\.?",
    r"(?:m|p|month |period )(?P<number>0?[1-9]|1[0-2])",
)
_PART_AND_YEAR = [
    re.compile(pattern)
    for part in _PARTS
    for pattern in (rf"{part}(?:{_GAP}(?P<year>[\df].+))?", rf"(?P<year>[\df].*?\d){_GAP}{part}")
]
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAMED_DATES = [
    re.compile(rf"{_DAY}{_GAP}(?:of )?(?P<month>{_MONTH}){_GAP}(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<month>{_MONTH}){_GAP}{_DAY}[ ,/-]+(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}(?P<month>{_MONTH}){_GAP}{_DAY}"),
]
_PROJECTED = r"forecasts?|budget|projection|projected"
_NOISE = re.compile(
    r"(?<=\d)[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?$"
    r"|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |^'|[*†‡#^]+|\[[^]]*\]|\([^)]*\)| [$£€]['’]?(?:m|bn?|000|million)?$"
    rf"|\b(?:provisional|preliminary|revised|estimated?s?|actuals?|outturn|{_PROJECTED})\b"
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


def _is_year(year: int) -> bool:
    return 1600 <= year < 2300


def _parse_year(text: str) -> Stamp | None:
    if span := re.fullmatch(r"(?:fy ?)?(\d{4}|\d\d) ?(?:[-/_]|to) ?(\d{4}|\d\d)(?: ?fy)?", text):
        first, last = int(span[1]), int(span[2])
        follows = (first + 1) % 10 ** len(span[2]) == last and (first < 100 or _is_year(first))
        return Stamp(first, fiscal="span") if follows else None
    year = re.fullmatch(r"(fye?[ '-]?|(?:fiscal|financial) year )?(\d{4}|\d\d)( ?fy)?", text)
    if year is None or not (len(year[2]) == 2 or _is_year(int(year[2]))):
        return None
    return Stamp(int(year[2]), fiscal="named" if year[1] or year[3] else "")


def _parse_part(found: dict[str, str | None]) -> Stamp | None:
    if last := found.get("last"):
        end, first = _MONTHS[last], found.get("first")
        is_quarter = end % 3 == 0 and (first is None or _MONTHS[first] == end - 2)
        return Stamp(quarter=end // 3) if is_quarter else None
    if quarter := found.get("quarter"):
        return Stamp(quarter=int(quarter), counted=True)
    if number := found.get("number"):
        return Stamp(month=int(number), numbered=True)
    return Stamp(month=_MONTHS[found["month"] or ""])


def _parse_digits(text: str) -> Stamp | None:
    if date := re.fullmatch(r"(\d{4})([-/. ])(\d\d?)\2(\d\d?)", text):
        return Stamp(int(date[1]), int(date[3]), day=int(date[4]) or 99) if int(date[3]) else None
    if date := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        return Stamp(digits=(int(date[1]), int(date[3]), int(date[4])))
    month = re.fullmatch(r"(?P<year>\d{4})[-/:_ ](?P<month>\d\d?)", text) or re.fullmatch(
        r"(?P<month>\d\d?)(?:/|[- ](?=\d{4}))(?P<year>\d{4}|\d\d)", text
    )
    if month and 1 <= int(month["month"]) <= 12:
        return Stamp(int(month["year"]), int(month["month"]), numbered=True)
    return None


def _parse_clean(text: str) -> Stamp | None:
    if re.fullmatch(r"\d\d", text):
        return None
    if stamp := _parse_digits(text) or _parse_year(text):
        return stamp
    for pattern in _PART_AND_YEAR:
        if (match := pattern.fullmatch(text)) and (part := _parse_part(match.groupdict())):
            if match["year"] is None:
                return part
            if year := _parse_year(match["year"]):
                return part._replace(year=year.year, fiscal=year.fiscal)
    for pattern in _NAMED_DATES:
        if match := pattern.fullmatch(text):
            return Stamp(int(match["year"]), _MONTHS[match["month"]], day=int(match["day"]) or 99)
    return None


@lru_cache(maxsize=1 << 16)
def _parse_text(cell: str) -> Stamp | None:
    text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰-⁹]", "", cell)).lower()
    text = re.sub("[‐‑‒–—−]", "-", text)
    if any(DERIVED.search(note) for note in re.findall(r"[(\[].*", text)):
        return None
    projected = re.search(_PROJECTED, text) is not None
    # In "Q1 (Jul to Sep)" the months say more than the number.
    if months := re.search(rf"\(({_RANGE})\)", text):
        text = re.sub(rf"{_QUARTER} ?[1-4]", months[1], text)
    text = re.sub(rf"\((q[1-4]|{_MONTH})\)", r" \1", text)
    text = " ".join(_NOISE.sub(" ", text).split())
    stamp = _parse_clean(re.sub(r"(?<=\d) ?[pre]$| [pre]$", "", text))
    if stamp is None or not (stamp.year is None or stamp.year < 100 or _is_year(stamp.year)):
        return None
    return stamp._replace(projected=projected)


def parse_stamp(cell: Cell) -> Stamp | None:
    """None for a bare number, which only its column can show to be a date: see `numeric_stamps`."""
    if not isinstance(cell, str) or not 1 < len(cell) <= 80 or is_bare_number(cell):
        return None
    return _parse_text(cell)


def is_bare_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return len(cell) < 30 and cell.isascii() and cell.replace(".", "", 1).isdigit()


def _whole_number_stamp(number: int) -> Stamp | None:
    if 1800 <= number < 2200:
        return Stamp(number)
    if 3000 <= number < 80_000:
        date = _EXCEL_EPOCH + datetime.timedelta(number)
        return Stamp(date.year, date.month, day=date.day)
    if _is_year(number // 100) and 1 <= number % 100 <= 12:
        return Stamp(number // 100, number % 100)
    if _is_year(number // 10_000) and 1 <= number // 100 % 100 <= 12 and number % 100:
        return Stamp(number // 10_000, number // 100 % 100, day=number % 100)
    return None


def _decimal_year_stamps(numbers: dict[Cell, float]) -> dict[Cell, Stamp]:
    hundredths = {cell: round(number % 1 * 100, 6) for cell, number in numbers.items()}
    seen = set(hundredths.values())
    if seen <= {10, 20, 30, 40}:
        return {cell: Stamp(int(numbers[cell]), quarter=int(part) // 10) for cell, part in hundredths.items()}
    if seen <= set(range(1, 13)):
        return {cell: Stamp(int(numbers[cell]), int(part)) for cell, part in hundredths.items()}
    if all(abs(number * 12 - round(number * 12)) < 0.05 for number in numbers.values()):
        months = {cell: round(number * 12) for cell, number in numbers.items()}
        return {cell: Stamp(month // 12, month % 12 + 1) for cell, month in months.items()}
    return {}


def numeric_stamps(cells: Collection[Cell]) -> dict[Cell, Stamp]:
    """A column's distinct bare numbers as dates: 2020, 202001, 20200131, 2020.01, 01.2020 or Excel's serials."""
    numbers = {cell: float(cell) for cell in cells if len(text_of(cell)) < 20}
    dotted = {cell: re.fullmatch(r"(0[1-9]|1[0-2])\.([12]\d{3})", text_of(cell)) for cell in numbers}
    if all(dotted.values()):
        return {cell: Stamp(int(match[2]), int(match[1])) for cell, match in dotted.items() if match}
    values = sorted(numbers.values())
    if values[0] >= 1800 and values[-1] < 2200 and any(value % 1 for value in values):
        return _decimal_year_stamps(numbers)
    steps = {later - earlier for earlier, later in pairwise(values)}
    if steps == {1, 7} and all(18_000 < value < 22_000 and 1 <= value % 10 <= 4 for value in values):
        return {cell: Stamp(int(value) // 10, quarter=int(value) % 10) for cell, value in numbers.items()}
    stamps = {cell: _whole_number_stamp(int(number)) for cell, number in numbers.items()}
    return {cell: stamp for cell, stamp in stamps.items() if stamp}
