"""The periods that an indicator covers. Its series may start late or end early."""

import numpy as np
import pandas as pd

from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.data import checks
from dutycast.data.repairs import find_series
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.series import Series
from dutycast.wording import counted

_FEWEST_SHARED = 12
_FEWEST_PERIODS = 24
_VALUES_PER_PARAMETER = 4


def chosen_series(request: IndicatorRequest, data: Data) -> list[Series]:
    names = request.series_names()
    if request.preset == "financial" and len(names) != 4:
        raise InputError(
            "wrong_series_count",
            f"The financial preset takes four series, not {len(names)}.",
            "Choose a share price index, its dividend yield, its P/E ratio and a short rate, in that order.",
            field="series",
        )
    if len(names) < 2:
        raise InputError(
            "too_few_series",
            "An indicator is the movement that several series share.",
            "Choose from 2 to 10 series.",
            field="series",
        )
    checks.require_distinct(names)
    series = [find_series(name, data) for name in names]
    for field, listed in (("levels", request.levels), ("lagging", request.lagging)):
        if listed and request.preset == "financial":
            message = f"The financial preset builds its own inputs, so '{field}' cannot name any series."
            raise InputError("bad_model", message, "Leave it empty, or use the general form.", field=field)
        for name in listed:
            if name not in names:
                message = f"'{field}' names '{name}', which is not among the series."
                raise InputError(
                    "bad_model", message, f"Name any of: {', '.join(names)}.", field=field, series=name
                )
    checks.common_frequency(series)
    return series


def sample_periods(request: IndicatorRequest, series: list[Series]) -> pd.PeriodIndex:
    """By default from when two series have begun (the preset: all four) until the last of them ends."""
    starts, last = sorted(one.periods[0] for one in series), max(one.periods[-1] for one in series)
    limits = {"start": starts[-1 if request.preset == "financial" else 1], "end": last}
    for field, text in (("start", request.start), ("end", request.end)):
        if text is not None:
            limits[field] = checks.period_at(text, series[0].frequency, field)
            if not starts[0] <= limits[field] <= last:
                span = f"{format_period(starts[0])} to {format_period(last)}"
                message = f"The {field}, {text}, is outside the data, which run from {span}."
                remedy = "Choose a period within them, or leave it blank."
                raise InputError("outside_data", message, remedy, field=field, period=text)
    if limits["start"] >= limits["end"]:
        raise InputError(
            "too_few_periods",
            f"The sample starts in {format_period(limits['start'])} and ends in {format_period(limits['end'])}.",
            "Use several years of data, with the start before the end.",
            field="start",
        )
    periods = pd.period_range(limits["start"], limits["end"])
    _require_enough(request, series, periods)
    return periods


def own_span(series: Series, periods: pd.PeriodIndex) -> slice:
    """From the series' first value among the periods to its last."""
    present = np.flatnonzero(periods.isin(series.periods))
    return slice(int(present[0]), int(present[-1]) + 1) if present.size else slice(0, 0)


def ragged_values(series: Series, periods: pd.PeriodIndex, log: bool) -> Floats:
    """NaN outside the series' own span. A gap within it is refused."""
    values, span = np.full(len(periods), np.nan), own_span(series, periods)
    values[span] = checks.transformed(
        series.name, checks.complete_values(series, periods[span]), periods[span], log
    )
    return values


def _require_enough(request: IndicatorRequest, series: list[Series], periods: pd.PeriodIndex) -> None:
    spans, unit = [own_span(one, periods) for one in series], series[0].frequency.unit
    needed = max(_FEWEST_PERIODS, _VALUES_PER_PARAMETER * request.spec().parameter_count // len(series))
    for one, span in zip(series, spans, strict=True):
        if span.stop - span.start < needed:
            raise InputError(
                "too_few_periods",
                f"This indicator needs at least {counted(needed, unit)} of each series, but '{one.name}' has "
                f"{span.stop - span.start} from {checks.span_text(periods)}.",
                "Use a longer span or fewer lags, or leave that series out.",
                series=one.name,
            )
    late = max(range(len(spans)), key=lambda column: spans[column].start)
    early = min(range(len(spans)), key=lambda column: spans[column].stop)
    if spans[early].stop - spans[late].start < _FEWEST_SHARED:
        raise InputError(
            "no_common_span",
            f"'{series[early].name}' and '{series[late].name}' share fewer than {counted(_FEWEST_SHARED, unit)}.",
            "Choose series that overlap.",
            series=series[late].name,
        )
