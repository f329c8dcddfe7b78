"""The few numbers of a forecast that a list of outlooks shows, and how they have moved."""

from typing import Self

from pydantic import Field

from dutycast.analyses.forecast.views.headline import GRAVE_WARNINGS
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.records import Record


class HeadlineYear(Record):
    label: str
    central: float
    lower: float = Field(description="The 5% quantile.")
    upper: float = Field(description="The 95% quantile.")
    adjusted: float | None = Field(
        default=None, description="`central` with the adjustments, if there are any."
    )
    change: float | None = Field(
        default=None, description="Since the run `compared_with`, if it had the year."
    )


class CurrentRegime(Record):
    """The likeliest regime at the origin, given the data up to then."""

    number: int = Field(description="From 1, calmest first.")
    name: str
    probability: float


class Headline(Record):
    origin: str = Field(description="The last period of the target that the forecast saw.")
    target: str
    currency: str
    fiscal_year_start: int
    fiscal_years: list[HeadlineYear]
    regime: CurrentRegime | None = Field(description="Null for a model without regimes.")
    unreliable: bool = Field(description="Whether the run warns that its paths explode.")
    simulated: bool
    compared_with: int | None = Field(default=None, description="The run behind each year's `change`.")

    def since(self, earlier: "Headline", run_id: int) -> Self:
        """With the changes from an earlier run, unless its totals measure something else."""
        basis = {"target", "currency", "fiscal_year_start", "simulated"}
        if self.model_dump(include=basis) != earlier.model_dump(include=basis):
            return self
        before = {year.label: year.central for year in earlier.fiscal_years}
        years = [
            year.model_copy(update={"change": year.central - before[year.label]})
            if year.label in before
            else year
            for year in self.fiscal_years
        ]
        return self.model_copy(update={"fiscal_years": years, "compared_with": run_id})


def headline_of(request: ForecastRequest, result: ForecastResult) -> Headline:
    adjusted = {year.label: year.central for year in result.adjusted_years}
    return Headline(
        origin=result.newest,
        target=request.series[0].name,
        currency=request.currency or "",
        fiscal_year_start=request.fiscal_year_start,
        fiscal_years=[
            HeadlineYear(
                label=year.label,
                central=year.central,
                lower=year.quantiles["0.05"],
                upper=year.quantiles["0.95"],
                adjusted=adjusted.get(year.label),
            )
            for year in result.open_years
        ],
        regime=_current_regime(result),
        unreliable=any(notice.code in GRAVE_WARNINGS for notice in result.warnings),
        simulated=result.simulated,
    )


def has_left(earlier: CurrentRegime, result: ForecastResult) -> bool:
    """A new fit may reorder its regimes or rename them all, and neither is a change of regime."""
    if (current := _current_regime(result)) is None:
        return False
    if earlier.name in _regime_names(result):
        return current.name != earlier.name
    return current.number != earlier.number


def _regime_names(result: ForecastResult) -> list[str]:
    return [regime.name for regime in result.fit.regimes] if result.fit else []


def _current_regime(result: ForecastResult) -> CurrentRegime | None:
    names = _regime_names(result)
    if len(names) < 2 or not result.probabilities:
        return None
    latest = result.probabilities.filtered[-1]
    index = latest.index(max(latest))
    return CurrentRegime(number=index + 1, name=names[index], probability=latest[index])
