"""What every section of a forecast's page needs to know: names, units and shading."""

from dataclasses import dataclass
from typing import Self

from dutycast.data.naming import title_from, unit_in
from dutycast.engine.spec import Spec
from dutycast.forecasts.fit_result import FitSummary
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import (
    ForecastResult,
    MemberSummary,
    Probabilities,
    SeriesHistory,
    UnusualPeriod,
)
from dutycast.models.choice import ModelChoice
from dutycast.models.evidence import Selection
from dutycast.models.regression.options import spec_of
from dutycast.presentation import figures
from dutycast.records import Json
from dutycast.wording import amount, decimals_for, fiscal_year_span

# The blend leaves every member a trace of weight, so that it never divides by zero.
_NO_WEIGHT = 1e-9


@dataclass(frozen=True)
class Page:
    """`request.model` is the model whose estimates the page shows, and `asked` is the one that was asked for."""

    request: ForecastRequest
    result: ForecastResult
    asked: ModelChoice

    @classmethod
    def of(cls, request: ForecastRequest, result: ForecastResult) -> Self:
        shown = result.fit_model or request.model
        return cls(request.model_copy(update={"model": shown}), result, request.model)

    @property
    def fit(self) -> FitSummary:
        assert self.result.fit, "a plain rule has no fit"
        return self.result.fit

    @property
    def spec(self) -> Spec:
        return spec_of(self.request.model)

    @property
    def probabilities(self) -> Probabilities:
        assert self.result.probabilities, "a plain rule has no probabilities"
        return self.result.probabilities

    @property
    def selection(self) -> Selection:
        return self.result.selection or Selection()

    @property
    def series(self) -> list[SeriesHistory]:
        """Those that are forecast."""
        return self.result.history.series[: len(self.result.forecast.central)]

    @property
    def explained(self) -> list[SeriesHistory]:
        """Those that the fit explains."""
        return self.series[: len(self.fit.series)]

    @property
    def target(self) -> SeriesHistory:
        return self.series[0]

    @property
    def collected(self) -> tuple[list[str], list[float]]:
        """The target's periods and values, with any that run beyond the sample."""
        newer = self.target.newer
        return [*self.result.history.periods, *newer], [*self.target.values, *newer.values()]

    def last_period(self, series: SeriesHistory) -> str:
        return max(series.newer, default=self.result.history.periods[-1])

    @property
    def unusual(self) -> list[UnusualPeriod]:
        """None while the target needs a repair, which would explain them."""
        suspect = any(one.series == self.target.name for one in self.result.oddities)
        return [] if suspect else self.result.unusual

    @property
    def has_stale_series(self) -> bool:
        return any(notice.code == "stale_series" for notice in self.result.warnings)

    @property
    def year_span(self) -> str:
        """Empty for annual data, whose months are not known."""
        annual = self.result.history.frequency.per_year == 1
        return "" if annual else fiscal_year_span(self.request.fiscal_year_start)

    @property
    def weightless(self) -> list[MemberSummary]:
        """Members with no part in the target's central path."""
        members = self.result.combination.members if self.result.combination else []
        return [one for one in members if max([one.weight, *one.weights]) < _NO_WEIGHT]

    @property
    def regimes_only(self) -> bool:
        """Whether the fit is there for its regimes alone, with no weight and no drivers to forecast."""
        return self.switches and len(self.series) == 1 and bool(self.weightless)

    @property
    def period_unit(self) -> str:
        return self.result.history.frequency.unit

    @property
    def sized_by_record(self) -> bool:
        """Whether the fan comes from past errors, and not from a regression's shocks."""
        combination = self.result.combination
        return (
            self.asked.picks_members and bool(combination.members[0].weights)
            if combination
            else not self.result.fit
        )

    @property
    def switches(self) -> bool:
        return self.result.fit is not None and len(self.fit.regimes) > 1

    @property
    def models(self) -> list[tuple[str, FitSummary]]:
        """Each fit under its name, with the linear one first."""
        model, linear = self.request.model, self.result.linear_fit
        own = (model.name, self.fit)
        return [(f"Linear {self.spec.family.linear}({model.lags})", linear), own] if linear else [own]

    def title(self, series: SeriesHistory) -> str:
        """A series' title, unless another shares it."""
        shared = sum(other.title == series.title for other in self.series) > 1
        if series.title and not shared:
            return series.title
        alike = sum(title_from(other.name) == title_from(series.name) for other in self.series) > 1
        return title_from(series.name, keep_unit=alike)

    def unit(self, series: SeriesHistory) -> str:
        return (self.request.currency or "") if series is self.target else series.unit or unit_in(series.name)

    def money(self, value: float, decimals: int | None = None) -> str:
        return amount(value, self.unit(self.target), decimals)

    def signed(self, value: float, decimals: int) -> str:
        return "+" * (value > 0) + self.money(value, decimals)

    def in_money(self, title: str) -> str:
        """A table's title, with the target's unit."""
        unit = self.unit(self.target)
        return f"{title} ({unit})" if unit else title

    @property
    def decimals(self) -> int:
        """For a fiscal year's total."""
        return min(decimals_for(self.result.open_years[0].central), 8)

    @property
    def open(self) -> slice:
        """The open years' place in any list by fiscal year."""
        return slice(-len(self.result.open_years), None)

    def axis_title(self, series: SeriesHistory, per: str = "") -> str:
        unit = self.unit(series) or self.title(series)
        return figures.wrapped(f"{unit} per {per}" if per else unit, 34)

    def regime(self, index: int) -> str:
        """For the middle of a sentence: 'calm regime'."""
        return f"{self.fit.regimes[index].name.lower()} regime"

    def shading(self, since: str = "") -> list[Json]:
        """The periods in which the last regime, the most turbulent, is more likely than not."""
        if not self.switches:
            return []
        probabilities = self.probabilities
        shaded = [
            period >= since and row[-1] > 0.5
            for period, row in zip(probabilities.periods, probabilities.smoothed, strict=True)
        ]
        return figures.shading(probabilities.periods, shaded, self.regime(-1).capitalize())
