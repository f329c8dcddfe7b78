"""A frozen forecast against the revenue that has been collected since."""

import numpy as np
import pandas as pd
from pydantic import Field

from dutycast.analyses.revision.units import change_of_currency
from dutycast.data.fiscal import FiscalCalendar
from dutycast.forecasts.adjustments import adjusted
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.periods import format_period, parse_period
from dutycast.records import Record
from dutycast.series import Series


class YearScore(Record):
    """A fiscal year from its start to `through`, in the forecast's own units."""

    label: str
    through: str
    whole: bool = Field(description="Whether the year is complete.")
    outturn: float
    forecast: float = Field(description="After adjustments.")
    model: float = Field(description="Before adjustments.")
    error: float = Field(description="The outturn less the forecast.")
    fraction: float | None = Field(description="The error as a share of the forecast.")
    lower: float = Field(description="The 5% quantile. In a part year, the sum of each period's.")
    upper: float = Field(description="The 95% quantile. In a part year, the sum of each period's.")
    inside: bool


def score(request: ForecastRequest, result: ForecastResult, then: Series, now: Series) -> list[YearScore]:
    """`then` and `now` are vintages of the target. A year counts once a period that was forecast has arrived."""
    if then.simulated != now.simulated:
        return []
    outturn = now.values / change_of_currency(then, now)
    origin, target = parse_period(result.history.periods[-1]), result.history.series[0]
    calendar, forecast = FiscalCalendar(origin, request.fiscal_year_start), result.forecast
    known = np.array([period in target.newer for period in forecast.periods])
    own, quantiles = np.array(forecast.central[target.name]), forecast.quantiles[target.name]
    paths = np.vstack(
        [adjusted(request, calendar, np.array([own, quantiles["0.05"], quantiles["0.95"]]), known), own]
    )
    scores = []
    for place, (model, year) in enumerate(zip(result.fiscal_years, result.final_years, strict=True)):
        first = place * calendar.per_year - calendar.elapsed
        values = outturn.reindex(pd.period_range(origin + 1 + first, periods=calendar.per_year)).to_numpy()
        count = int(np.append(np.isnan(values), True).argmax())
        whole = count == calendar.per_year
        count = count if whole else min(count, len(own) - first)
        if count <= year.actual_periods:
            continue
        expected = [year.central, year.quantiles["0.05"], year.quantiles["0.95"], model.central]
        if not whole:
            collected = calendar.to_date(np.array(target.values)) if place == 0 else 0.0
            expected = (collected + paths[:, max(first, 0) : first + count].sum(axis=1)).tolist()
        central, lower, upper, unadjusted = expected
        actual = float(values[:count].sum())
        scores.append(
            YearScore(
                label=year.label,
                through=format_period(origin + first + count),
                whole=whole,
                outturn=actual,
                forecast=central,
                model=unadjusted,
                error=actual - central,
                fraction=actual / central - 1 if central > 0 else None,
                lower=lower,
                upper=upper,
                inside=lower <= actual <= upper,
            )
        )
    return scores
