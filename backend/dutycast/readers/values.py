"""The cells of a sheet's series turned into numbers, under one decimal mark for each series."""

import math
from collections.abc import Sequence
from functools import cached_property

from dutycast.errors import InputError
from dutycast.readers.drafts import Draft
from dutycast.readers.numbers import Number, is_missing, mark_by_size, parse_number, proven_marks
from dutycast.readers.options import ReadOptions
from dutycast.readers.sheet import Cell, quoted, text_of


def _ambiguous(message: str) -> InputError:
    return InputError("ambiguous_number", message, "Give the decimal mark: point or comma.", field="decimal")


class ValueReader:
    """Reads the drafts of one sheet, each of which may lean on the others to find its decimal mark."""

    def __init__(self, drafts: Sequence[Draft], options: ReadOptions, warnings: list[str]) -> None:
        self._drafts = drafts
        self._chosen = options.decimal
        self._warnings = warnings

    @cached_property
    def _marks_on_sheet(self) -> set[str]:
        return {mark for draft in self._drafts for mark in proven_marks(map(parse_number, draft.cells()))}

    def _mark(self, draft: Draft, cells: Sequence[Cell], numbers: Sequence[Number | None]) -> str:
        proven = proven_marks(numbers)
        if len(proven) == 2:
            one, other = (
                f"{quoted(cells[position])} in {draft.where(position)}" for position in proven.values()
            )
            raise _ambiguous(f"The numbers {one} and {other} use different decimal marks.")
        doubtful = next((at for at, number in enumerate(numbers) if number and number.is_ambiguous), None)
        if proven or doubtful is None:
            return next(iter(proven), "point")
        example = f"{quoted(cells[doubtful])} in {draft.where(doubtful)}"
        by_size = mark_by_size([number for number in numbers if number])
        delimiter = draft.sheet.delimiter
        if len(self._marks_on_sheet) == 1:
            (mark,) = self._marks_on_sheet
            if by_size in (None, mark):
                return mark
        elif by_size and not (by_size == "comma" and delimiter == ","):
            return by_size
        elif not by_size and not self._marks_on_sheet and delimiter != ";":
            # Decimal commas come with semicolons. Tabs say nothing either way, so the reading is reported.
            if delimiter != ",":
                meaning = "thousands" if "," in text_of(cells[doubtful]) else "decimals"
                self._warnings.append(
                    f"The mark in numbers such as {example} was read as setting off {meaning}."
                )
            return "point"
        raise _ambiguous(f"The mark in {example} may set off thousands or decimals.")

    def read(self, draft: Draft) -> tuple[dict[int, float], str]:
        """The values by their position in the draft, and any unit that the cells themselves carry."""
        cells = draft.cells()
        numbers = [parse_number(cell) for cell in cells]
        use_point = (self._chosen or self._mark(draft, cells, numbers)) == "point"
        values, unread = {}, []
        suffixes: dict[str, int] = {}
        currencies: dict[str, int] = {}
        for position, number in enumerate(numbers):
            value = None if number is None else number.point if use_point else number.comma
            if value is not None and draft.shifts:
                value *= 10.0 ** draft.shifts[position]
            if number is not None and value is not None and math.isfinite(value):
                values[position] = value
                if value:
                    suffixes.setdefault(number.suffix, position)
                if number.currency:
                    currencies.setdefault(number.currency, position)
            elif not is_missing(cells[position]):
                unread.append(position)
        for kinds in (suffixes, currencies):
            if len(kinds) > 1:
                one, other, *_ = (f"{quoted(cells[at])} in {draft.where(at)}" for at in kinds.values())
                raise InputError(
                    "mixed_units",
                    f"The values {one} and {other} have different units.",
                    "Write them in one unit.",
                )
        for position in unread[:3]:
            self._warnings.append(
                f"{quoted(cells[position])} in {draft.where(position)} is not a number and was left out."
            )
        if len(unread) > 3:
            self._warnings.append(f"So were {len(unread) - 3} more cells of '{draft.label.name}'.")
        return values, "".join([*currencies, *suffixes])
