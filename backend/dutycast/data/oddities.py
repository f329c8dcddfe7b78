"""Values that are probably not what they seem: running totals, a change of units, and zeros for periods to come."""

from typing import Literal

import numpy as np
from pydantic import Field

from dutycast.engine.arrays import Floats
from dutycast.records import Record

# How far from a power of ten a change of units may look, in its logarithm, once growth and noise are in.
_NEAR_POWER = 0.25
# A season that brings less than this share of an average period's may well bring nothing.
_MATERIAL = 0.05


class Oddity(Record):
    """Something that an event of this `kind`, `period` and `size` would put right."""

    series: str
    kind: Literal["year_to_date", "units"]
    period: str
    size: float | None = Field(default=None, description="How many times larger the values become.")


def first_reset(values: Floats, per_year: int) -> int | None:
    """Where the first year starts, if the values rise all year and start again as running totals do."""
    # A tax that is paid once a year also never falls until it drops.
    if per_year == 1 or len(values) <= max(per_year, 7) or (values < 0).any() or (values == 0).mean() > 0.5:
        return None
    changes = np.diff(values)
    drops = np.flatnonzero(values[1:] < 0.6 * values[:-1]) + 1
    if not drops.size or not np.array_equal(
        drops, np.arange(drops[0] % per_year or per_year, len(values), per_year)
    ):
        return None
    rises = np.delete(changes, drops - 1)
    # Months do not rise in turn year after year by chance, however large the first of them is.
    least = 0 if per_year == 12 and len(drops) > 1 and (rises > 0).mean() > 0.9 else 0.6 * per_year
    if (rises < 0).mean() > 0.05 or np.median(values[drops - 1] - least * values[drops]) < 0:
        return None
    # Four quarters can rise in turn by chance, so their steps must also look like the first.
    if per_year == 4 and not 0.6 * np.median(values[drops]) < np.median(rises) < 1.6 * np.median(
        values[drops]
    ):
        return None
    return int(drops[0] % per_year)


def units_step(values: Floats, per_year: int) -> tuple[int, float] | None:
    """The latest place from which the values are a power of ten times those of a year before, and that power."""
    with np.errstate(all="ignore"):
        digits = np.log10(values[per_year:] / values[:-per_year])
    places = np.flatnonzero(np.isfinite(digits))
    powers = np.round(digits[places])
    powers[np.abs(digits[places] - powers) > _NEAR_POWER] = 0
    runs = np.split(np.arange(len(places)), np.flatnonzero(np.diff(powers)) + 1)
    for run in reversed(runs if places.size else []):
        power, first, last = powers[run[0]], places[run[0]] + per_year, places[run[-1]] + per_year
        ongoing, from_start = run[-1] == len(places) - 1, run[0] == 0
        # A step shows for a year. One wild value, or its echo a year on, does not.
        seen = len(run) >= 0.9 * ((places >= first - per_year) & (places < first)).sum()
        echo = (powers[(places >= first - 2 * per_year) & (places < first - per_year)] == -power).any()
        if not power or echo or len(run) < (1 if abs(power) > 2 else 3):
            continue
        if seen and (ongoing or last - first >= per_year // 2):
            return int(first), float(10**power)
        if from_start and len(run) > 1:
            return int(last - per_year + 1), float(10**power)
    return None


def first_placeholder(values: Floats, per_year: int) -> int | None:
    """The first of the last zeros that falls in a season which has always brought something in."""
    paid = np.flatnonzero(values)
    start = int(paid[-1]) + 1 if paid.size else len(values)
    least = _MATERIAL * np.abs(values[:start][-per_year:]).sum() / per_year
    for place in range(max(start, per_year), min(len(values), start + per_year)):
        if (np.abs(values[place - per_year :: -per_year][:5]) > least).all():
            return place
    return None
