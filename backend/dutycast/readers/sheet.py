"""The grid of cells that every format is turned into."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dutycast.readers.limits import check_cells

# A workbook's numbers stay floats, its dates become ISO text, and a blank is "".
Cell = str | float

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_FULL_WIDTH = re.compile("[\uff01-\uff5e]")


def tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isprintable():
        cell = _INVISIBLE.sub("", cell)
    text = " ".join(cell.split())
    if not text.isascii():
        text = _FULL_WIDTH.sub(lambda match: chr(ord(match[0]) - 0xFEE0), unicodedata.normalize("NFC", text))
    # The two ways in which a CSV tells a spreadsheet to keep a cell as text.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Layouts are read with periods running down the rows, so a sheet may be `turned` on its side."""

    name: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    turned: bool = False

    @classmethod
    def of(cls, name: str, rows: Iterable[Iterable[Cell]], delimiter: str = "") -> "Sheet":
        cells = [[tidy(cell) for cell in row] for row in rows]
        width = max(map(len, cells), default=0)
        check_cells(width * len(cells))
        for row in cells:
            row.extend([""] * (width - len(row)))
        return cls(name, cells, delimiter)

    @cached_property
    def columns(self) -> Sequence[Sequence[Cell]]:
        return list(zip(*self.rows, strict=True))

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def turn(self) -> "Sheet":
        return replace(self, rows=self.columns, turned=not self.turned)

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.turned else f"column {_letters(column)}"

    def where(self, row: int, column: int | None = None) -> str:
        """A place as the user sees it in the file."""
        parts = [f"column {_letters(row)}" if self.turned else f"row {row + 1}"]
        if column is not None:
            parts.insert(0 if self.turned else 1, self.column_name(column))
        return ", ".join(parts) + (f" of sheet '{self.name}'" if self.name else "")
