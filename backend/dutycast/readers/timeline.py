"""A whole column of stamps turned into calendar periods: day and month order, centuries, fiscal years."""

import calendar
import datetime
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.readers.dates import Stamp
from dutycast.readers.fiscal import to_calendar
from dutycast.readers.options import ReadOptions

Where = Callable[[int], str]
_ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}


class Moment(NamedTuple):
    """`ordinal` counts periods from 1970, as pandas does. A series of months may yet prove quarterly."""

    frequency: Frequency
    ordinal: int
    day: int = 0
    projected: bool = False


def _days_in_month(stamp: Stamp) -> int:
    return calendar.monthrange(stamp.year or 2000, stamp.month)[1]


def _exists(stamp: Stamp) -> bool:
    year = stamp.year or 0
    in_range = year < 100 or 1600 <= year < 2300
    return in_range and 1 <= stamp.month <= 12 and 1 <= stamp.day <= _days_in_month(stamp)


def _in_order(stamp: Stamp, order: str) -> Stamp:
    if stamp.digits is None:
        return stamp
    year, month, day = (stamp.digits[place] for place in _ORDERS[order])
    return stamp._replace(year=year, month=month, day=day, digits=None)


def _regularity(dates: Sequence[Stamp]) -> tuple[bool, bool]:
    """Whether dates fall one to a month (a few repeats aside), and whether also on its first or last day."""
    monthly = len({(date.year, date.month) for date in dates}) >= 0.9 * len(set(dates))
    return monthly, monthly and all(date.day in (1, _days_in_month(date)) for date in dates)


def _choose_order(stamps: Sequence[Stamp], where: Where, warnings: list[str]) -> str:
    doubtful = {stamp: position for position, stamp in reversed(list(enumerate(stamps))) if stamp.digits}
    readings = {order: [_in_order(stamp, order) for stamp in doubtful] for order in _ORDERS}
    possible = {order: dates for order, dates in readings.items() if all(map(_exists, dates))}
    if not possible:
        return max(readings, key=lambda order: sum(map(_exists, readings[order])))
    if len(possible) > 1 and "ymd" in possible and not _regularity(possible["ymd"])[1]:
        del possible["ymd"]
    best = max(map(_regularity, possible.values()))
    order, *rivals = [
        order for order, dates in possible.items() if len(dates) == 1 or _regularity(dates) == best
    ]
    for rival in rivals:
        pairs = list(zip(doubtful.values(), possible[order], possible[rival], strict=True))
        differing = [position for position, one, other in pairs if one[:2] != other[:2]]
        annual = len({one.year for _, one, _ in pairs}) == len(pairs) > 2
        if differing and not (annual and all(one.year == other.year for _, one, other in pairs)):
            raise InputError(
                "ambiguous_date",
                f"The order of day and month cannot be told from the dates, such as {where(min(differing))}.",
                f"Give the date order: {order} or {rival}.",
                field="date_order",
            )
    if len(possible) > 1 and len({date.year for date in possible[order]}) == 1 and len(doubtful) > 1:
        warnings.append(f"Dates such as {where(min(doubtful.values()))} were read in the order {order}.")
    return order


def _unswap(stamps: list[Stamp], options: ReadOptions, where: Where) -> list[Stamp]:
    """A spreadsheet in the wrong locale turns the first of each month into the first days of January."""
    if not all(stamp.month == 1 and 1 <= stamp.day <= 12 for stamp in stamps):
        return stamps
    years = {stamp.year for stamp in stamps}
    if len(years) < 2 or len(set(stamps)) < 2 * len(years):
        return stamps
    if options.date_order is None:
        raise InputError(
            "ambiguous_date",
            f"Every date, such as {where(1)}, lies in early January: days and months seem to be swapped.",
            "Give the date order dmy to swap them back.",
            field="date_order",
        )
    if options.date_order != "dmy":
        return stamps
    return [stamp._replace(month=stamp.day, day=1) for stamp in stamps]


def _with_centuries(stamps: list[Stamp]) -> list[Stamp]:
    """Two-digit years form one unbroken run, which starts no later than a few years from now."""
    short = sorted({stamp.year for stamp in stamps if stamp.year is not None and stamp.year < 100})
    if not short:
        return stamps
    _, first = max((later - earlier, later) for earlier, later in pairwise([short[-1] - 100, *short]))
    latest = datetime.date.today().year + 5
    start = latest - (latest - first) % 100
    return [
        stamp._replace(year=start + (stamp.year - first) % 100)
        if stamp.year is not None and stamp.year < 100
        else stamp
        for stamp in stamps
    ]


def _numbered_quarters(stamps: list[Stamp]) -> list[Stamp]:
    """2020:1 to 2020:4 and then 2021:1 are quarters."""
    numbered = [stamp for stamp in stamps if stamp.numbered]
    fourths = {stamp.year or 0 for stamp in numbered if stamp.month == 4}
    rolls_over = any(stamp.month == 1 and (stamp.year or 0) - 1 in fourths for stamp in numbered)
    if not rolls_over or {stamp.month for stamp in numbered} != {1, 2, 3, 4}:
        return stamps
    return [
        stamp._replace(month=0, quarter=stamp.month, numbered=False, counted=True)
        if stamp.numbered
        else stamp
        for stamp in stamps
    ]


def _moment(stamp: Stamp) -> Moment:
    years = (stamp.year or 0) - 1970
    if stamp.month:
        return Moment(Frequency.MONTHLY, years * 12 + stamp.month - 1, stamp.day)
    if stamp.quarter:
        return Moment(Frequency.QUARTERLY, years * 4 + stamp.quarter - 1)
    return Moment(Frequency.ANNUAL, years)


def resolve(stamps: list[Stamp], where: Where, options: ReadOptions, warnings: list[str]) -> list[Moment]:
    """`stamps` are in the file's order, and `where` quotes and places the cell at a position in it."""
    if any(stamp.digits for stamp in stamps):
        order = options.date_order or _choose_order(stamps, where, warnings)
        for position, stamp in enumerate(stamps):
            if stamp.digits and not _exists(_in_order(stamp, order)):
                raise InputError(
                    "bad_date",
                    f"The date {where(position)} does not exist in the order {order}.",
                    "Correct it, or give another date order.",
                    field="date_order",
                )
        stamps = [_in_order(stamp, order) for stamp in stamps]
    else:
        stamps = _unswap(stamps, options, where)
    stamps = _with_centuries(stamps)
    for position, stamp in enumerate(stamps):
        if stamp.day and not _exists(stamp):
            raise InputError("bad_date", f"The date {where(position)} does not exist.", "Correct it.")
    if projected := [position for position, stamp in enumerate(stamps) if stamp.projected]:
        warnings.append(
            f"Forecast or budget figures, such as {where(projected[0])}, are kept as separate series."
        )
    placed = to_calendar(_numbered_quarters(stamps), where, options, warnings)
    return [_moment(new)._replace(projected=old.projected) for old, new in zip(stamps, placed, strict=True)]
