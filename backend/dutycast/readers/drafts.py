"""A series as a layout finds it: cells and their periods, with no number parsed yet."""

from collections.abc import Sequence
from dataclasses import dataclass

from dutycast.readers.labels import Label
from dutycast.readers.sheet import Cell, Sheet
from dutycast.readers.timeline import Moment


@dataclass(frozen=True, eq=False)
class Draft:
    """`moments`, `rows` and `columns` run in step. `section` is the heading over this part of the sheet."""

    sheet: Sheet
    label: Label
    moments: Sequence[Moment]
    rows: Sequence[int]
    columns: Sequence[int]
    section: str = ""
    titles: Sequence[str] = ()
    # Powers of ten, where the file changes a series' multiplier part of the way through.
    shifts: Sequence[int] = ()

    def cells(self) -> list[Cell]:
        grid = self.sheet.rows
        return [grid[row][column] for row, column in zip(self.rows, self.columns, strict=True)]

    def where(self, position: int) -> str:
        return self.sheet.where(self.rows[position], self.columns[position])
