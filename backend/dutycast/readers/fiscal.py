"""Months and quarters of fiscal years, placed in the calendar."""

import calendar
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from dutycast.errors import InputError
from dutycast.readers.dates import Stamp
from dutycast.readers.options import ReadOptions


def _last_month(stamp: Stamp) -> int:
    return stamp.month or 3 * stamp.quarter


def _runs_into_next_year(stamps: Sequence[Stamp]) -> int | None:
    """The position at which January follows December under one year, which is then a fiscal year."""
    for position, (before, one, other) in enumerate(zip(stamps, stamps[1:], stamps[2:], strict=False), 2):
        three = (before, one, other)
        if other.joined and not other.fiscal and before.year == one.year == other.year:
            months = tuple(map(_last_month, three))
            if months in {(11, 12, 1), (2, 1, 12), (9, 12, 3), (6, 3, 12)}:
                # Several series of one calendar year, one below another, also restart in January.
                first = next(_last_month(stamp) for stamp in stamps if stamp.year == other.year)
                if first != months[2]:
                    return position
    return None


def _start_from_order(stamps: Sequence[Stamp]) -> int | None:
    """The month that follows the last one of each fiscal year, if the file shows it and agrees with itself."""
    parts = [stamp for stamp in stamps if stamp.fiscal and _last_month(stamp) and not stamp.counted]
    parts = [stamp for stamp in parts if stamp.month] or parts
    sequence = [key for key, _ in groupby((stamp.year or 0, _last_month(stamp)) for stamp in parts)]
    step = 3 if len({month % 3 for _, month in sequence}) == 1 else 1
    last_months = set()
    for _, group in groupby(sequence, key=lambda pair: pair[0]):
        months = list(dict.fromkeys(month for _, month in group))
        steps = {(later - earlier) % 12 for earlier, later in pairwise(months)}
        if len(months) == 12 // step and steps in ({step}, {12 - step}):
            last_months.add(months[-1] if steps == {step} else months[0])
    if not last_months:
        for earlier, later in map(sorted, pairwise(sequence)):
            if later[0] == earlier[0] + 1 and (later[1] - earlier[1]) % 12 == step:
                last_months.add(earlier[1])
    return last_months.pop() + 1 if len(last_months) == 1 and last_months != {12} else None


def _counts_months(stamps: Sequence[Stamp]) -> bool:
    """Whether numbered months run from 1 in each fiscal year, so that 1 is its first month, not January."""
    numbered = [stamp for stamp in stamps if stamp.numbered and stamp.fiscal]
    return any(stamp.month == 1 for stamp in numbered) and _start_from_order(numbered) is None


def _place(stamp: Stamp, start: int, label: str, counts_months: bool) -> Stamp:
    year = (stamp.year or 0) - (stamp.fiscal == "named" and label == "end" and start != 1)
    if stamp.is_year:
        return Stamp(year)
    month = _last_month(stamp)
    if stamp.counted or (stamp.numbered and counts_months):
        month = (start + month - 2) % 12 + 1
    year += month < start
    return Stamp(year, month, day=stamp.day) if stamp.month else Stamp(year, quarter=month // 3)


def to_calendar(
    stamps: list[Stamp], where: Callable[[int], str], options: ReadOptions, warnings: list[str]
) -> list[Stamp]:
    position = _runs_into_next_year(stamps)
    if position is not None:
        stamps = [stamp if stamp.fiscal else stamp._replace(fiscal="named") for stamp in stamps]
    bare = [index for index, stamp in enumerate(stamps) if stamp.fiscal == "bare"]
    if (position is not None or bare) and not (options.fiscal_year_label or options.fiscal_year_start == 1):
        raise InputError(
            "ambiguous_fiscal_year",
            f"The year of {where(position or bare[0])} is a fiscal year, written as a single number.",
            "Say whether that number is the year of its start or its end, or write it like 2023-24.",
            field="fiscal_year_label",
        )
    stamps = [stamp._replace(fiscal="named") if stamp.fiscal == "bare" else stamp for stamp in stamps]
    if not any(stamp.fiscal for stamp in stamps):
        return stamps
    start = options.fiscal_year_start or _start_from_order(stamps)
    parts = [index for index, stamp in enumerate(stamps) if stamp.fiscal and not stamp.is_year]
    counted = any(stamps[index].counted for index in parts)
    spans = any(stamps[index].fiscal == "span" for index in parts)
    if parts and (start is None or (counted and start % 3 != 1) or (spans and start == 1)):
        raise InputError(
            "ambiguous_fiscal_year",
            f"The place of {where(parts[0])} in the calendar depends on the month in which fiscal years start.",
            "Give that month: 7 for July, 4 for April.",
            field="fiscal_year_start",
        )
    counts_months = _counts_months(stamps)
    label = options.fiscal_year_label or "end"
    if parts and start and not options.fiscal_year_start:
        warnings.append(f"From the order of the months, fiscal years start in {calendar.month_name[start]}.")
    if counts_months and any(stamps[index].numbered for index in parts):
        warnings.append("Month 1 was read as the first month of the fiscal year.")
    if not options.fiscal_year_label and start != 1 and any(stamp.fiscal == "named" for stamp in stamps):
        warnings.append("A fiscal year such as FY2024 was read as the one that ends in 2024.")
    if any(stamp.fiscal and stamp.is_year for stamp in stamps):
        warnings.append("Whole fiscal years are dated by the year in which they start: 2023-24 is 2023.")
    return [_place(stamp, start or 7, label, counts_months) if stamp.fiscal else stamp for stamp in stamps]
