"""Turns a request's series into the model's inputs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.indicator.sample import chosen_series, own_span, ragged_values, sample_periods
from dutycast.data import checks
from dutycast.data.request import Data, SeriesChoice
from dutycast.data.x13 import find_program, x13_factors
from dutycast.engine.adjustment.seasonal import (
    MINIMUM_YEARS,
    TEST_LEVEL,
    fixed_factors,
    seasonal_factors,
    seasonality_p_value,
)
from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period
from dutycast.records import Notice
from dutycast.series import Series
from dutycast.wording import listed

# No market's dividend yield has stayed below this many per cent, and none has stayed above it as a fraction.
_LEAST_YIELD = 0.2


@dataclass(frozen=True, eq=False)
class Input:
    """`values` are NaN outside the input's span. `to_log_change` is None unless they measure growth."""

    name: str
    definition: str
    values: Floats
    seasonal: str = "none"
    to_log_change: float | None = None

    @property
    def span(self) -> slice:
        present = np.flatnonzero(np.isfinite(self.values))
        return slice(int(present[0]), int(present[-1]) + 1)


@dataclass(frozen=True, eq=False)
class Inputs:
    """`sample` is the request's span. Its first period only serves to take changes, so `periods` lacks it."""

    sample: pd.PeriodIndex
    frequency: Frequency
    columns: list[Input]
    simulated: bool
    notices: list[Notice]

    @property
    def periods(self) -> pd.PeriodIndex:
        return self.sample[1:]

    def table(self, centre: bool) -> Floats:
        values = np.column_stack([column.values for column in self.columns])
        return values - np.nanmean(values, axis=0) if centre else values


def resolve(request: IndicatorRequest, data: Data) -> IndicatorRequest:
    sample = prepare(request, data, run_x13=False).sample
    return request.model_copy(update={"start": format_period(sample[0]), "end": format_period(sample[-1])})


def prepare(request: IndicatorRequest, data: Data, *, run_x13: bool = True) -> Inputs:
    series = chosen_series(request, data)
    sample = sample_periods(request, series)
    notices = _ragged_edges(series, sample)
    if request.preset == "financial":
        columns = _financial(series, sample)
    else:
        columns = [
            _general(choice, one, sample, choice.name in request.levels, run_x13, notices)
            for choice, one in zip(request.series, series, strict=True)
        ]
    inputs = Inputs(sample, series[0].frequency, columns, any(one.simulated for one in series), notices)
    for column in columns:
        checks.require_movement(
            column.name, column.values[column.span], inputs.periods[column.span], in_changes=False
        )
    table = inputs.table(centre=True)
    shared = np.flatnonzero(np.isfinite(table).all(axis=1))
    moving = np.flatnonzero(np.ptp(table[shared], axis=0) > 0)
    # The check compares changes, so it is given running totals.
    totals = table[shared][:, moving].cumsum(axis=0)
    checks.require_independence([columns[column].name for column in moving], totals, inputs.periods[shared])
    return inputs


def _general(
    choice: SeriesChoice,
    series: Series,
    sample: pd.PeriodIndex,
    in_levels: bool,
    run_x13: bool,
    notices: list[Notice],
) -> Input:
    log, span, per_year = choice.transform == "log", own_span(series, sample), series.frequency.per_year
    levels = ragged_values(series, sample, log)
    own = levels[span]
    checks.require_movement(choice.name, own, sample[span], in_changes=not in_levels)
    size = np.abs(own).max()
    method = _seasonal_method(choice, series, own, notices)
    if method == "robust":
        own -= seasonal_factors(own, per_year)
    elif method == "dummies":
        own -= fixed_factors(own, per_year)
    elif method == "x13" and find_program(choice.name) and run_x13:
        own -= x13_factors(choice.name, own, sample[span][0].ordinal % per_year, per_year, 0)
    if np.ptp(own if in_levels else np.diff(own)) <= 1e-10 * size:
        message = f"'{choice.name}' has no movement besides its seasons, so it tells the model nothing."
        raise InputError("constant_series", message, "Leave it out.", series=choice.name)
    if in_levels:
        return Input(choice.name, "Log level" if log else "Level", levels[1:], method)
    if log:
        return Input(choice.name, "Log change, in per cent", 100 * np.diff(levels), method, 0.01)
    return Input(choice.name, "Change", np.diff(levels), method)


def _seasonal_method(choice: SeriesChoice, series: Series, levels: Floats, notices: list[Notice]) -> str:
    per_year = series.frequency.per_year
    if choice.seasonal == "none" or (choice.seasonal == "auto" and series.seasonally_adjusted):
        return "none"
    if len(levels) < MINIMUM_YEARS * per_year:
        message = f"Adjusting '{choice.name}' for seasons takes {MINIMUM_YEARS} years of data."
        if choice.seasonal != "auto":
            remedy = "Use a longer span, or set its seasonal method to 'none'."
            raise InputError("too_few_periods", message, remedy, series=choice.name)
        notices.append(Notice(code="not_adjusted", message=f"{message} It was used as it is."))
        return "none"
    if choice.seasonal == "auto":
        return "robust" if seasonality_p_value(levels, per_year) < TEST_LEVEL else "none"
    return choice.seasonal


def _financial(series: list[Series], sample: pd.PeriodIndex) -> list[Input]:
    price, dividend_yield, ratio, rate = (ragged_values(one, sample, log=False) for one in series)
    for one, values in zip(series, (price, dividend_yield, ratio, rate), strict=True):
        if (low := np.flatnonzero(values <= 0)).size:
            period = format_period(sample[low[0]])
            raise InputError(
                "not_positive",
                f"'{one.name}' is {values[low[0]]:g} in {period}, and the financial preset takes positive values.",
                "Leave that period out of the sample, or use the general form with the transform 'none'.",
                series=one.name,
                period=period,
            )
    if not _LEAST_YIELD < np.nanmedian(dividend_yield) < 100 * _LEAST_YIELD:
        raise InputError(
            "bad_unit",
            f"'{series[1].name}' is typically {np.nanmedian(dividend_yield):.3g}, which is not a dividend yield in "
            "per cent a year.",
            "Give the price index, dividend yield, P/E ratio and short rate in that order, with 4% written as 4.",
            field="series",
            series=series[1].name,
        )
    per_year = series[0].frequency.per_year
    total_return = np.log(price[1:] / price[:-1] + dividend_yield[1:] / (100 * per_year))
    excess = per_year * (total_return - np.log1p(rate[1:] / (100 * per_year)))
    return [
        Input(
            "Excess return", "Log return over the short rate, at an annual rate", excess, "none", 1 / per_year
        ),
        Input(
            "Volatility", "The excess return's distance from its mean", np.abs(excess - np.nanmean(excess))
        ),
        Input("Short rate", "Log change", np.diff(np.log(rate))),
        Input("P/E ratio", "Log change", np.diff(np.log(ratio))),
    ]


def _ragged_edges(series: list[Series], sample: pd.PeriodIndex) -> list[Notice]:
    edges = []
    for one in series:
        own = sample[own_span(one, sample)]
        if own[0] > sample[0]:
            edges.append(f"'{one.name}' starts in {format_period(own[0])}")
        if own[-1] < sample[-1]:
            edges.append(f"'{one.name}' ends in {format_period(own[-1])}")
    message = f"Where a series is missing, the indicator rests on the others: {listed(edges)}."
    return [Notice(code="ragged", message=message)] if edges else []
