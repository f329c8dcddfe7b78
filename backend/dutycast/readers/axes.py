"""Finding the columns that date a sheet's rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from dutycast.readers import vocabulary as words
from dutycast.readers.dates import Stamp, is_bare_number, numeric_stamps, parse_stamp
from dutycast.readers.numbers import is_number, is_words
from dutycast.readers.sheet import Cell, Sheet, quoted, text_of

Stamps = dict[int, Stamp]
_SAMPLE = 200


@dataclass(frozen=True)
class Axis:
    """`stamps` are by row. `dating` is the column or columns that give them; `span` is their table's."""

    stamps: Stamps
    dating: tuple[int, ...]
    span: Sequence[int] = ()


def _heading(cells: Sequence[Cell], row: int) -> str:
    return next((text_of(cell) for cell in reversed(cells[:row]) if cell != ""), "")


def _is_regular(stamps: Sequence[Stamp]) -> bool:
    months = sorted((stamp.year or 0) * 12 + (stamp.month or 3 * stamp.quarter) for stamp in set(stamps))
    steps = Counter(later - earlier for earlier, later in pairwise(months))
    return bool(steps) and max(steps[1], steps[3], steps[12]) >= 0.8 * steps.total()


def as_fiscal_years(stamps: Stamps, least: int = 2) -> Stamps:
    """2011-12 is December, unless every such cell in its column names two years in a row."""
    numbered = [stamp for stamp in stamps.values() if stamp.numbered and stamp.year is not None]
    if len(stamps) < least or any(stamp.month != ((stamp.year or 0) + 1) % 100 for stamp in numbered):
        return stamps
    return {
        row: Stamp(stamp.year, fiscal="span") if stamp.numbered and stamp.year is not None else stamp
        for row, stamp in stamps.items()
    }


def _column_stamps(cells: Sequence[Cell], may_be_numeric: bool) -> Stamps:
    """The dates in a column, or none if it is not a column of dates."""
    filled = [row for row, cell in enumerate(cells) if cell != ""]
    sample = [cells[row] for row in filled[:20] + filled[20 :: len(filled) // _SAMPLE + 1]]
    named = any(isinstance(cell, str) and words.names_periods(cell) for cell in sample[:20])
    if not (may_be_numeric or named or any(map(parse_stamp, sample))):
        return {}
    stamps = {row: stamp for row in filled if (stamp := parse_stamp(cells[row]))}
    bare = [row for row in filled if is_bare_number(cells[row])]
    dates = numeric_stamps({cells[row] for row in bare})
    numeric = {row: dates[cells[row]] for row in bare if cells[row] in dates}
    if numeric and len(numeric) >= 0.8 * len(bare):
        # Further right, "Quarter" over a column of values may only be stating their frequency.
        in_order = list(numeric.values()) in (
            sorted(numeric.values()),
            sorted(numeric.values(), reverse=True),
        )
        headed = words.names_periods(_heading(cells, bare[0])) and (
            may_be_numeric or (in_order and bare[0] in numeric)
        )
        regular = (may_be_numeric or len(stamps) > 1) and _is_regular(list(numeric.values()))
        if headed or regular or len(numeric) < len(stamps):
            stamps = dict(sorted((stamps | numeric).items()))
    if not stamps or len(stamps) <= sum(row not in stamps and is_number(cells[row]) for row in filled):
        return {}
    first, last = min(stamps), max(stamps)
    heading = _heading(cells, first)
    if len(heading) < 30 and words.OTHER_DATE.search(heading) and not re.search(r"\d", heading):
        return {}
    if len(stamps) < 0.3 * sum(first <= row <= last for row in filled):
        return {}
    return as_fiscal_years(stamps)


def _numbered_parts(cells: Sequence[Cell], years: Stamps, adjacent: bool) -> Stamps:
    """Months or quarters as plain numbers, known by their heading or by counting up beside the years."""
    first = min(years)
    heading = _heading(cells, first)
    named = words.names_periods(heading) and not words.DAY.match(heading)
    if not (named or adjacent):
        return {}
    bare = {row: float(cell) for row, cell in enumerate(cells) if row >= first and is_bare_number(cell)}
    if not bare or not set(bare.values()) <= set(range(1, 13)):
        return {}
    steps = [abs(later - earlier) for earlier, later in pairwise(bare.values())]
    repeats = len(set(years.values())) <= len(bare) / 3
    if not named and not (repeats and steps.count(1) >= 0.7 * len(steps)):
        return {}
    if words.QUARTER.match(heading) and max(bare.values()) <= 4:
        return {row: Stamp(quarter=int(number), counted=True) for row, number in bare.items()}
    return {row: Stamp(month=int(number), numbered=True) for row, number in bare.items()}


def _carry_years(stamps: Stamps) -> Stamps:
    """Within one column, a month takes its year from the last cell above that gave one."""
    dated: Stamps = {}
    year = None
    for row, stamp in stamps.items():
        if not stamp.is_part:
            dated[row] = year = stamp
        elif year is not None and year.year is not None:
            dated[row] = stamp.within(year)
    return dated


def _join(sheet: Sheet, year_column: int, years: Stamps, part_column: int, parts: Stamps) -> Axis:
    year_cells, part_cells = sheet.columns[year_column], sheet.columns[part_column]
    first = min(years)
    heading = _heading(year_cells, first)
    is_fiscal = words.YEAR.match(heading) and words.FISCAL.search(heading)
    days = next((cells for cells in sheet.columns if words.DAY.match(_heading(cells, first))), None)
    stamps: Stamps = {}
    year = None
    for row in range(first, len(sheet.rows)):
        if year_cells[row] != "":
            year = years.get(row)
            if year and is_fiscal and not year.fiscal:
                year = year._replace(fiscal="bare")
        if year and row in parts:
            day = int(float(days[row]) % 100) if days and is_bare_number(days[row]) else 0
            stamps[row] = parts[row].within(year)._replace(day=day)
        elif year and row in years and part_cells[row] == "":
            stamps[row] = year
    return Axis(stamps, (year_column, part_column))


def _candidates(sheet: Sheet) -> list[Axis]:
    found: dict[int, Stamps] = {}
    may_be_numeric = True
    for column, cells in enumerate(sheet.columns):
        if stamps := _column_stamps(cells, may_be_numeric):
            # A lone 2011-12 is a fiscal year when months are named beside it.
            beside = sheet.rows[min(stamps) - 1] if len(stamps) == 1 else ()
            has_months = sum(stamp.is_part for stamp in map(parse_stamp, beside) if stamp) > 1
            found[column] = as_fiscal_years(stamps, least=1) if has_months else stamps
        # Unheaded numbers are dates only ahead of the values, or beside a column of month names.
        only_parts = bool(stamps) and all(stamp.is_part for stamp in stamps.values())
        numbers = sum(map(is_number, cells[:_SAMPLE])) > 1 and not _counts_rows(cells)
        may_be_numeric = only_parts or (may_be_numeric and not stamps and not numbers)
    axes = []
    for column, stamps in found.items():
        if all(stamp.is_year for stamp in stamps.values()):
            first = min(stamps)
            for other in sorted(range(len(sheet.columns)), key=lambda other: abs(other - column - 0.1))[1:7]:
                named = {
                    row: stamp
                    for row, stamp in found.get(other, {}).items()
                    if stamp.is_part and row >= first
                }
                parts = named or _numbered_parts(sheet.columns[other], stamps, other == column + 1)
                if parts and len(parts) >= len(stamps) / 2:
                    axes.append(_join(sheet, column, stamps, other, parts))
                    break
            else:
                axes.append(Axis(stamps, (column,)))
        else:
            axes.append(Axis(_carry_years(stamps), (column,)))
    return [axis for axis in axes if axis.stamps]


def _counts_rows(cells: Sequence[Cell]) -> bool:
    numbers = [float(cell) for cell in cells if is_bare_number(cell)]
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(numbers))


def has_number(sheet: Sheet, columns: Sequence[int], row: int) -> bool:
    return any(is_number(sheet.rows[row][column]) for column in columns)


def _has_numbers(sheet: Sheet, axis: Axis, columns: Sequence[int]) -> bool:
    return any(has_number(sheet, columns, row) for row in axis.stamps)


def _variety(axis: Axis) -> tuple[int, int]:
    return len(set(axis.stamps.values())), -len(axis.dating)


def find_axes(sheet: Sheet) -> list[Axis]:
    """One axis for each table. Tables side by side each take the columns to the right of their dates."""
    candidates = _candidates(sheet)
    if not candidates:
        return []
    dating = {column for axis in candidates for column in axis.dating}
    most = max(map(_variety, candidates))[0]
    chosen: list[Axis] = []
    for axis in candidates:
        variety = _variety(axis)[0]
        if variety < most / 2 and variety < 0.75 * len(axis.stamps):
            continue
        between = range(max(chosen[-1].dating), min(axis.dating)) if chosen else ()
        if chosen and not _has_numbers(sheet, chosen[-1], [c for c in between if c not in dating]):
            chosen[-1] = max(chosen[-1], axis, key=_variety)
        else:
            chosen.append(axis)
    edges = [0, *(min(axis.dating) for axis in chosen[1:]), len(sheet.columns)]
    axes = []
    for axis, (left, right) in zip(chosen, pairwise(edges), strict=True):
        span = [
            column
            for column in range(left, right)
            if column not in dating and not _is_bookkeeping(sheet, axis, column)
        ]
        if _has_numbers(sheet, axis, span):
            axes.append(Axis(_fill_down(sheet, axis, span), axis.dating, span))
    return axes


def _is_bookkeeping(sheet: Sheet, axis: Axis, column: int) -> bool:
    """Row numbers, and parts of the date repeated in columns of their own."""
    cells = sheet.columns[column]
    heading = _heading(cells, min(axis.stamps))
    if column < min(axis.dating) and words.ROW_NUMBER.match(heading) and _counts_rows(cells):
        return True
    filled = (cells[row] for row in axis.stamps if cells[row] != "")
    return words.names_periods(heading) and all(
        text_of(cell).isdigit() or parse_stamp(cell) for cell in filled
    )


def _fill_down(sheet: Sheet, axis: Axis, span: Sequence[int]) -> Stamps:
    """A pivot table gives a date once, beside the first of the items that share it."""
    label = max(axis.dating) + 1
    stamps: Stamps = {}
    for row in range(min(axis.stamps), len(sheet.rows)):
        cells = sheet.rows[row]
        if row in axis.stamps:
            # A year in the corner of a header dates the months below it, not its own row.
            heads_months = axis.stamps[row].is_year and axis.stamps.get(row + 1, Stamp()).joined
            if not (heads_months and any(is_words(cells[column]) for column in span)):
                stamps[row] = axis.stamps[row]
        elif (
            row - 1 in stamps
            and label in span
            and all(cells[column] == "" for column in axis.dating)
            and is_words(cells[label])
            and is_words(sheet.rows[row - 1][label])
            and has_number(sheet, span, row)
        ):
            stamps[row] = stamps[row - 1]
    return stamps


def axis_from_title(sheet: Sheet, titles: Sequence[str], warnings: list[str]) -> list[Axis]:
    """For a table of bare months whose one year is given by its title or the name of its sheet."""
    pattern = r"(?<![\w-])(?:FY ?)?(?:[12]\d{3}(?:[-–/](?:\d{4}|\d\d))?|(?<=FY)\d\d)(?![\w-])"
    for title in titles:
        mentions = set(re.findall(pattern, title))
        if len(mentions) != 1:
            continue
        text = mentions.pop()
        year = Stamp(int(text)) if text.isdigit() else parse_stamp(text)
        if year and year.month == ((year.year or 0) + 1) % 100:
            year = Stamp(year.year, fiscal="span")
        if year is None or not year.is_year:
            continue
        found = {column: _column_stamps(cells, False) for column, cells in enumerate(sheet.columns)}
        months = [column for column, stamps in found.items() if sum(s.is_part for s in stamps.values()) > 1]
        if len(months) == 1:
            warnings.append(
                f"The months have no year of their own, so {text} was taken from {quoted(title)}."
            )
            stamps = {row: stamp.within(year) for row, stamp in found[months[0]].items() if stamp.is_part}
            return [Axis(stamps, (months[0],), [column for column in found if column != months[0]])]
    return []
