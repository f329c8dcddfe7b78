"""The rows above a table's data, turned into a name, title and unit for each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from dutycast.periods import Frequency
from dutycast.readers import vocabulary as words
from dutycast.readers.numbers import is_missing, is_number
from dutycast.readers.sheet import Sheet, text_of

_ROLES = {
    "identifier": words.IDENTIFIER,
    "title": words.TITLE,
    "unit": words.UNITS,
    "unit_prefix": words.UNIT_PREFIX,
    "adjustment": words.ADJUSTMENT,
    "frequency": words.FREQUENCY,
    "remark": words.REMARK,
}
_ONS_CODE = re.compile(r"-?[A-Z][A-Z0-9]{3}")
_AREA_CODE = re.compile(r"[A-Z]\d{8}")
_ABS_CODE = re.compile(r"A\d{7,8}[A-Z]")


@dataclass(frozen=True)
class Label:
    name: str
    title: str = ""
    unit: str = ""
    adjusted: bool | None = None
    frequency: Frequency | None = None
    is_identifier: bool = False


def role_of(heading: str) -> str | None:
    return next((role for role, pattern in _ROLES.items() if pattern.match(heading)), None)


def declared_frequency(text: str) -> Frequency | None:
    code = text.lower()
    if code == "q" or code.startswith("quarter"):
        return Frequency.QUARTERLY
    if code == "m" or code.startswith("month"):
        return Frequency.MONTHLY
    return Frequency.ANNUAL if code == "a" or code.startswith(("annual", "year")) else None


def label_of(names: Sequence[str], facts: dict[str, str]) -> Label:
    """`names` run from the general to the particular, and `facts` are by role."""
    names = [words.FOOTNOTE.sub("", name) or name for name in names if name]
    described = ": ".join(dict.fromkeys(names))
    title = re.sub(r"\s*;\s*", "; ", facts.get("title") or described).strip("; ")
    unit = " ".join(facts[role] for role in ("unit_prefix", "unit") if not is_missing(facts.get(role, "")))
    bracketed = re.findall(r"\(([^()]*)\)", title)
    unit = unit or next((text for text in bracketed if words.UNIT.fullmatch(text)), "")
    adjusted = words.declared_status(facts.get("adjustment", ""))
    return Label(
        name=facts.get("identifier") or described or title,
        title=title,
        unit=unit[1:-1] if unit.startswith("(") and unit.endswith(")") else unit,
        adjusted=words.seasonal_status(title) if adjusted is None else adjusted,
        frequency=declared_frequency(facts.get("frequency", "")),
        is_identifier=bool(facts.get("identifier")),
    )


@dataclass
class Header:
    """Row numbers: `names` from the top down, and `facts` by role. `top` is the first row of all."""

    top: int
    names: list[int] = field(default_factory=list)
    facts: dict[str, int] = field(default_factory=dict)

    def text(self, sheet: Sheet, column: int) -> str:
        cells = [text_of(sheet.rows[row][column]) for row in self.names]
        return next((cell for cell in reversed(cells) if cell), "")

    def labels(self, sheet: Sheet, columns: Sequence[int]) -> dict[int, Label]:
        """A blank in an upper row continues the heading on its left, as under a merged cell."""
        labels = {}
        carried = [""] * len(self.names)
        for position, column in enumerate(columns):
            if position and column != columns[position - 1] + 1 and not sheet.turned:
                carried = [""] * len(self.names)
            for level, row in enumerate(self.names):
                text = text_of(sheet.rows[row][column])
                if text or level == len(self.names) - 1:
                    carried[level:] = [text] + [""] * (len(self.names) - level - 1)
            facts = {role: text_of(sheet.rows[row][column]) for role, row in self.facts.items()}
            labels[column] = label_of(carried, facts)
        return labels


def _role_by_content(texts: Sequence[str]) -> str | None:
    stated = [text for text in texts if not is_missing(text)]
    if sum(bool(words.UNIT.fullmatch(text)) for text in stated) > len(stated) / 2:
        return "unit"
    if all(re.fullmatch(r"original|trend|n?sa|(not )?seasonally adjusted", text, re.I) for text in texts):
        return "adjustment"
    if all(_AREA_CODE.fullmatch(text) for text in texts):
        return "remark"
    not_words = len(texts) > 2 or not "".join(texts).isalpha()
    if all(map(_ABS_CODE.fullmatch, texts)) or (not_words and all(map(_ONS_CODE.fullmatch, texts))):
        return "identifier"
    return None


def _tells_apart(sheet: Sheet, header: Header, columns: Sequence[int]) -> bool:
    names = [label.name for label in header.labels(sheet, columns).values()]
    return all(names) and len(set(names)) == len(names)


def find_header(sheet: Sheet, above: range, stub: Sequence[int], columns: Sequence[int]) -> Header:
    """Works upward through the rows `above` the data. `stub` is the dating columns, which label the rows."""
    header = Header(top=above.stop)
    guessed: list[int] = []
    ended = False
    for row in reversed(above[-60:]):
        cells = sheet.rows[row]
        corner = next((text_of(cells[column]) for column in stub if cells[column] != ""), "")
        texts = [text_of(cells[column]) for column in columns if cells[column] != ""]
        role = "remark" if words.OTHER_DATE.search(corner) else role_of(corner)
        if words.TYPE.match(corner) and any(words.declared_status(text) is not None for text in texts):
            role = "adjustment"
        if role == "remark" and sheet.turned and corner.lower() == "description":
            role = "title"
        if not texts:
            ended = ended or bool(header.names)
        elif role:
            header.facts.setdefault(role, row)
            header.top = row
        elif ended or (corner and not words.names_periods(corner) and _is_data(texts)):
            continue
        elif not header.names and (role := _role_by_content(texts)) and role not in header.facts:
            header.facts[role] = header.top = row
            guessed.append(row)
        elif not header.names:
            header.names.append(row)
            header.top = row
        elif _tells_apart(sheet, header, columns) and (
            len(set(texts)) == 1 or (corner and not sheet.turned and not words.names_periods(corner))
        ):
            ended = True
        else:
            header.names.insert(0, row)
            header.top = row
        # A row headed "Date" names the columns; text above it with a heading of its own is a title.
        if texts and words.names_periods(corner) and row > above.start and not sheet.turned:
            upper = [text_of(sheet.rows[row - 1][column]) for column in stub]
            ended = ended or any(text and not words.names_periods(text) for text in upper)
    if guessed and not header.names and "title" not in header.facts:
        header.names.append(guessed[-1])
        header.facts = {role: row for role, row in header.facts.items() if row != guessed[-1]}
    return header


def _is_data(texts: Sequence[str]) -> bool:
    return all(is_number(text) or is_missing(text) for text in texts)


def titles_above(sheet: Sheet, row: int, column: int) -> list[str]:
    """The lines of text over a table, the nearest paragraph first. The place is its top left corner."""
    rows, start = (sheet.columns, column) if sheet.turned else (sheet.rows, row)
    paragraphs: list[list[str]] = [[]]
    for cells in reversed(rows[max(start - 15, 0) : start]):
        filled = [cell for cell in cells if cell != ""]
        if len(filled) > 4 or sum(map(is_number, filled)) > 1:
            break
        if filled:
            paragraphs[-1].insert(0, ", ".join(map(text_of, filled)))
        else:
            paragraphs.append([])
    return [line for paragraph in paragraphs for line in paragraph]
