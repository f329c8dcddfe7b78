"""A driver at the target's frequency."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dutycast.data.gaps import filled
from dutycast.periods import Frequency, frequency_of
from dutycast.series import Series


def as_published(series: Series) -> Series:
    """A series with a value only every quarter or year, in a table of finer periods, is read at its own frequency."""
    steps = np.diff(series.periods.astype("int64"))
    for frequency in (Frequency.ANNUAL, Frequency.QUARTERLY):
        parts = series.frequency.per_year // frequency.per_year
        if parts > 1 and len(steps) >= 3 and not (steps % parts).any():
            return replace(series, values=series.values.set_axis(series.periods.asfreq(frequency.pandas)))
    return series


def converted(series: Series, last: pd.Period, *, later: bool = False) -> Series:
    """At the frequency of `last`, from its periods that have ended by then, or with `later` from all of them.

    A finer series is averaged over whole periods. A coarser one is spread smoothly, so that each of its values is
    the average of its parts. It is carried on to `last` if that is less than two of its own periods away.
    """
    frequency = frequency_of(last)
    known = series.values if later else series.values[series.periods.end_time <= last.end_time]
    periods, per_year = pd.PeriodIndex(known.index), series.frequency.per_year
    if known.empty:
        return replace(series, values=known)
    span = pd.period_range(periods[0], periods[-1] + 2)
    whole = filled(np.asarray(known.reindex(span), dtype=np.float64), per_year)
    if per_year > frequency.per_year:
        groups = pd.Series(whole[:-2]).groupby(span[:-2].asfreq(frequency.pandas))
        return replace(series, values=groups.mean()[groups.size() == per_year // frequency.per_year])
    from scipy.interpolate import PchipInterpolator

    parts, end = frequency.per_year // per_year, periods[-1].asfreq(frequency.pandas, "end")
    totals = np.append(0.0, whole.cumsum())
    # Interpolating the running total keeps each average, and keeps a positive series positive.
    curve = PchipInterpolator(np.arange(len(totals)), totals)(np.arange(parts * len(whole) + 1) / parts)
    index = pd.period_range(periods[0].asfreq(frequency.pandas, "start"), periods=parts * len(whole))
    values = pd.Series(parts * np.diff(curve), index)
    return replace(series, values=values[index <= max(end, min(last, end + 2 * parts - 1))])
