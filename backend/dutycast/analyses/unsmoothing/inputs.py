"""Checks a request against its data, and turns the data into returns and regime indicators."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.analyses.unsmoothing.request import CandidateChoice, Seasonal, Transform, UnsmoothingRequest
from dutycast.data import checks
from dutycast.data.repairs import find_series
from dutycast.data.request import Data
from dutycast.data.x13 import find_program, x13_factors
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS, seasonal_factors
from dutycast.engine.arrays import Floats
from dutycast.engine.unsmoothing.model import FAMILIES, GAP, Sample
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import counted, listed

_FEWEST_ERRORS = 20
# The paper's conventional alpha, for a quarter.
_CONVENTIONAL_ALPHA = 0.8
_RATE = re.compile(
    r"%|(?<![a-z])(per ?cent|pct|rates?|yields?|returns?|growth|inflation|spread|libor)(?![a-z])"
)
_AS_RETURNS = "If it already holds returns in per cent, set its transform to 'none'."


@dataclass(frozen=True, eq=False)
class Inputs:
    """`periods` are those of the reported returns. `own` is the indicator that repeats them, if any."""

    index: Series
    periods: pd.PeriodIndex
    sample: Sample
    indicators: list[CandidateChoice]
    own: int | None
    simulated: bool


def resolve(request: UnsmoothingRequest, data: Data) -> UnsmoothingRequest:
    _check_options(request)
    series = [find_series(name, data) for name in request.series_names()]
    frequency, index = checks.common_frequency(series), request.series[0]
    indicators = [
        choice.model_copy(
            update={"transform": choice.transform or _usual_transform(request, data[choice.name])}
        )
        for choice in request.indicators
    ]
    request = request.model_copy(
        update={
            "indicators": indicators,
            "families": [family for family in FAMILIES if family in request.families],
            "alpha": request.alpha or [round(_CONVENTIONAL_ALPHA ** (4 / frequency.per_year), 3)],
        }
    )
    periods = _span(request, data)
    start = periods[0] - int(index.transform == "log")
    request = request.model_copy(update={"start": format_period(start), "end": format_period(periods[-1])})
    inputs = prepare(request, data, adjust=False)
    if not {"fixed", "AR"} & set(request.families) and len(idle_indicators(inputs)) == len(inputs.indicators):
        raise InputError(
            "no_threshold",
            f"No indicator can split the sample so that each regime has {request.trim:.0%} of it.",
            "Add an indicator that varies more, lower 'trim', or allow the AR family.",
            field="indicators",
        )
    return request


def prepare(request: UnsmoothingRequest, data: Data, *, adjust: bool = True) -> Inputs:
    """From a request whose transforms are filled in."""
    choice, periods = request.series[0], _span(request, data)
    index = data[choice.name]
    reported = _measured(index, periods, choice.transform, choice.seasonal, adjust, _AS_RETURNS)
    _check_returns(choice.name, reported, periods, choice.transform or "log")
    indicators, names = list(request.indicators), [one.name for one in request.indicators]
    if request.own_returns and choice.name not in names:
        indicators.append(CandidateChoice(**choice.model_dump(exclude={"elasticity"})))
    own, signals = None, np.empty((len(indicators), len(periods) - 1))
    for row, one in enumerate(indicators):
        if one.name == choice.name and one.transform == choice.transform:
            own, values = row, reported[:-1]
        else:
            remedy = "Use its level (transform 'none') or its changes ('difference')."
            values = _measured(data[one.name], periods[:-1], one.transform, one.seasonal, adjust, remedy)
        # Rounding error must not put equal changes on different sides of a threshold.
        signals[row] = np.round(values, 10 - int(np.log10(max(np.abs(values).max(), 1e-200))))
    lags = len(request.alpha or [0]) if "fixed" in request.families else 1
    sample = Sample(reported, signals, lags, request.trim, (request.min_alpha, request.max_alpha))
    if sample.nobs < _FEWEST_ERRORS:
        raise _too_short(index, _FEWEST_ERRORS + lags + 1, len(periods))
    simulated = any(data[name].simulated for name in request.series_names())
    return Inputs(index, periods, sample, indicators, own, simulated)


def idle_indicators(inputs: Inputs) -> list[str]:
    """Those that no threshold can split."""
    return [one.name for row, one in enumerate(inputs.indicators) if not inputs.sample.thresholds(row).size]


def trimming(request: UnsmoothingRequest, data: Data, inputs: Inputs) -> list[Notice]:
    first, last = _covered(inputs.index, request.series[0].transform, 0)
    causes = []
    for choice in request.indicators:
        series = data[choice.name]
        begins, ends = _covered(series, choice.transform, 1)
        if first < begins == inputs.periods[0]:
            causes.append(f"'{series.name}' starts in {format_period(series.periods[0])}")
        if last > ends == inputs.periods[-1]:
            causes.append(f"'{series.name}' ends in {format_period(series.periods[-1])}")
    message = f"The index was trimmed to {request.start} to {request.end}, because {listed(causes)}."
    return [Notice(code="trimmed", message=message)] if causes else []


def _check_options(request: UnsmoothingRequest) -> None:
    if not request.series:
        raise InputError("no_series", "No series is chosen.", "Choose the index to unsmooth.", field="series")
    if len(request.series) > 1:
        raise InputError(
            "too_many_series",
            f"Unsmoothing takes one index, but {len(request.series)} series are chosen.",
            "List the others under 'indicators'.",
            field="series",
        )
    checks.require_distinct([choice.name for choice in request.indicators])
    if request.min_alpha >= request.max_alpha:
        raise InputError(
            "bad_alpha", "The least alpha is not below the greatest.", "Widen the range.", field="max_alpha"
        )
    if request.alpha and sum(request.alpha) > 1 - GAP + 1e-9:
        raise InputError(
            "bad_alpha",
            f"The fixed weights add up to {sum(request.alpha):g}, which leaves none for the true return.",
            f"Keep their sum at or below {1 - GAP:g}.",
            field="alpha",
        )


def _usual_transform(request: UnsmoothingRequest, series: Series) -> Transform:
    if series.name == request.series[0].name:
        return request.series[0].transform or "log"
    values = series.values
    if request.end:
        values = values[series.periods <= checks.period_at(request.end, series.frequency, "end")]
    is_rate = _RATE.search(f"{series.name} {series.title} {series.unit}".lower())
    return "none" if is_rate or (values <= 0).any() else "log"


def _covered(series: Series, transform: Transform | None, lead: int) -> tuple[pd.Period, pd.Period]:
    """The first and last returns that a series can serve. An indicator is not needed for the last period."""
    return series.periods[0] + int(transform != "none"), series.periods[-1] + lead


def _span(request: UnsmoothingRequest, data: Data) -> pd.PeriodIndex:
    """The periods of the returns. `start` is the index's first period, so its first return comes one later."""
    choice = request.series[0]
    index, lost = data[choice.name], int(choice.transform == "log")
    covers = [(index, *_covered(index, choice.transform, 0))]
    covers += [(data[one.name], *_covered(data[one.name], one.transform, 1)) for one in request.indicators]
    latest, first, _ = max(covers, key=lambda cover: cover[1])
    earliest, _, last = min(covers, key=lambda cover: cover[2])
    if first > last and latest is not earliest:
        raise InputError(
            "no_common_span",
            f"'{earliest.name}' ends in {format_period(earliest.periods[-1])}, and '{latest.name}' starts only in "
            f"{format_period(latest.periods[0])}.",
            "Choose series that overlap.",
            series=latest.name,
        )
    limits = {"start": first - lost, "end": last}
    for field, text in (("start", request.start), ("end", request.end)):
        if text is None:
            continue
        period = checks.period_at(text, index.frequency, field)
        # An indicator's first change comes a period after its first value, which may be the start asked for.
        if not first - 1 <= period <= last:
            short = latest if period < first else earliest
            raise InputError(
                "outside_data",
                f"The {field}, {text}, is outside '{short.name}', which runs from {checks.span_text(short.periods)}.",
                f"Choose a period from {format_period(first - lost)} to {format_period(last)}, or leave it blank.",
                field=field,
                series=short.name,
                period=text,
            )
        limits[field] = max(period, first - lost)
    periods = pd.period_range(limits["start"] + lost, limits["end"])
    if len(periods) < _FEWEST_ERRORS + 2:
        raise _too_short(index, _FEWEST_ERRORS + 2, len(periods))
    return periods


def _too_short(index: Series, needed: int, found: int) -> InputError:
    return InputError(
        "too_few_periods",
        f"Unsmoothing '{index.name}' takes returns for {counted(needed, index.frequency.unit)}, but the sample "
        f"has {found}.",
        "Use a longer span, or leave out an indicator that shortens it.",
        series=index.name,
    )


def _measured(
    series: Series,
    periods: pd.PeriodIndex,
    transform: Transform | None,
    seasonal: Seasonal,
    adjust: bool,
    remedy: str,
) -> Floats:
    """Returns in per cent, levels or changes, for each of the periods."""
    needed = periods if transform == "none" else pd.period_range(periods[0] - 1, periods[-1])
    try:
        values = checks.transformed(
            series.name, checks.complete_values(series, needed), needed, transform == "log"
        )
    except InputError as error:
        if error.code != "not_positive":
            raise
        raise InputError(
            error.code, error.message, remedy, series=error.series, period=error.period
        ) from None
    per_year = series.frequency.per_year
    if seasonal == "x13":
        find_program(series.name)
    if seasonal not in ("auto", "none") and len(needed) < MINIMUM_YEARS * per_year:
        raise InputError(
            "too_few_periods",
            f"Adjusting '{series.name}' takes {MINIMUM_YEARS} years of data.",
            "Use a longer span, or set its seasonal method to 'none'.",
            series=series.name,
        )
    if adjust and seasonal == "robust":
        values = values - seasonal_factors(values, per_year)
    elif adjust and seasonal == "x13":
        values = values - x13_factors(series.name, values, needed[0].ordinal % per_year, per_year, 0)
    if transform != "none":
        values = np.diff(values) * (100 if transform == "log" else 1)
    if adjust and seasonal == "dummies":
        seasons = np.arange(len(values)) % per_year
        means = np.bincount(seasons, values) / np.bincount(seasons)
        values = values - (means - means.mean())[seasons]
    return values


def _check_returns(name: str, returns: Floats, periods: pd.PeriodIndex, transform: Transform) -> None:
    if transform == "none" and np.median(np.abs(returns)) > 50:
        raise InputError(
            "not_returns",
            f"'{name}' is taken as returns in per cent, but is typically {np.median(returns):,.4g}.",
            "If it is an index, set its transform to 'log'.",
            series=name,
        )
    if np.ptp(returns[1:-1]) < 1e-9:
        raise InputError(
            "constant_series",
            f"The return on '{name}' does not vary from {checks.span_text(periods[1:-1])}.",
            "Choose another series, or a longer span.",
            series=name,
        )
