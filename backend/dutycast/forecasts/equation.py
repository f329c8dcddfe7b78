"""A forecast's tax equation, and what it makes of drivers that leave their baselines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dutycast.data.panel import Panel, transformed
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.tax_equation import Equation, estimate_equation
from dutycast.forecasts.baseline import EQUATION_STREAM, Baseline, stream
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import Elasticity
from dutycast.records import Notice
from dutycast.wording import listed

# The prior chance that a driver is part of the base: if it is a positive amount, and if it is a rate or changes sign.
_AMOUNT, _RATE = 0.9, 0.05
# The share of an elasticity's prior variance that the data should remove.
_INFORMED = 0.2


@dataclass(frozen=True, eq=False)
class TaxEquation:
    """An unlogged driver counts in multiples of its `scales`, so that its elasticity holds at today's level."""

    panel: Panel
    estimates: Equation
    scales: Floats
    amounts: Bools
    fixed: Bools

    def measured(self, drivers: Floats) -> Floats:
        return transformed(drivers, self.panel.logged[1:]) / self.scales

    def moved(self, drivers: Floats, moves: Floats) -> Floats:
        """`drivers[..., horizon, driver]` after `moves[horizon, driver]`, which are as `measured`."""
        logged = self.panel.logged[1:]
        return np.where(logged, drivers * np.exp(moves * logged), drivers + moves * self.scales)

    def factors(self, moves: Floats, collected: Bools, draws: int | None = None) -> Floats:
        """`[1 + draw, horizon]`: the target over its baseline, at the estimates and then at each draw of them."""
        felt = self.estimates.lagged(moves) * ~collected[:, None]
        return np.asarray(
            np.exp(np.vstack([self.estimates.elasticities, self.estimates.draws[:draws]]) @ felt.T)
        )

    def rows(self) -> list[Elasticity]:
        found, (lower, upper) = self.estimates, np.quantile(self.estimates.draws, [0.05, 0.95], axis=0)
        return [
            Elasticity(
                driver=name,
                estimate=found.elasticities[place],
                lower=lower[place],
                upper=upper[place],
                fixed=self.fixed[place],
                lags=found.lags[place].tolist(),
            )
            for place, name in enumerate(self.panel.names[1:])
        ]

    def cautions(self) -> Iterator[Notice]:
        names = np.array([f"'{name}'" for name in self.panel.names[1:]])
        remedy = (
            "Scenarios and the ready reckoner rest on it. If you know better, fix the series' elasticity."
        )
        if weak := names[self.estimates.informed < _INFORMED].tolist():
            message = f"The data say little about the elasticity to {listed(weak)}, so it is mostly assumed. {remedy}"
            yield Notice(code="weak_elasticity", message=message)
        if wrong := names[self.amounts & ~self.fixed & (self.estimates.elasticities < 0)].tolist():
            message = (
                f"Revenue has tended to fall when {listed(wrong)} rose, the wrong sign for a base. {remedy}"
            )
            yield Notice(code="negative_elasticity", message=message)


def equation_of(request: ForecastRequest, baseline: Baseline) -> TaxEquation | None:
    """None where the model forecasts no drivers."""
    panel, count = baseline.panel, len(baseline.panel.periods)
    if baseline.central.shape[1] == 1:
        return None
    drivers, per_year = panel.values[:, 1:], panel.frequency.per_year
    scales = np.where(
        panel.logged[1:], 1.0, np.maximum(np.abs(drivers[-per_year:]).mean(axis=0), drivers.std(axis=0))
    )
    amounts = np.array(
        [
            one.min() > 0 and "%" not in series.unit
            for one, series in zip(drivers.T, panel.series[1:], strict=True)
        ]
    )
    given = {one.name: one.elasticity for one in request.series}
    fixed = np.array([given[name] for name in panel.names[1:]], dtype=float)
    events = np.array([one.over(0, count) for one in panel.effects if one.series == 0]).reshape(-1, count).T
    estimates = estimate_equation(
        np.where(panel.collections.gaps, np.nan, panel.collections.usual)[:count],
        panel.levels[:, 1:] / scales,
        events,
        per_year,
        np.where(amounts, _AMOUNT, _RATE),
        fixed,
        len(baseline.paths),
        stream(request, EQUATION_STREAM),
    )
    return TaxEquation(panel, estimates, scales, amounts, ~np.isnan(fixed))
