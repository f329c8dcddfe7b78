"""What a scenario costs, other things equal: the baseline, moved by the tax equation."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.forecasts.adjustments import published
from dutycast.forecasts.assumptions import Scenario
from dutycast.forecasts.baseline import Baseline
from dutycast.forecasts.equation import TaxEquation


@dataclass(frozen=True, eq=False)
class Effect:
    """`central` and `paths` are as the baseline's. `gaps[draw, fiscal year]` vary with the elasticities alone."""

    central: Floats
    paths: Floats
    gaps: Floats


def effect_of(scenario: Scenario, levels: Floats, baseline: Baseline, equation: TaxEquation) -> Effect:
    """`levels[horizon, series]` are NaN where the scenario states nothing."""
    base, steps = baseline.central, np.arange(len(levels))
    moves = equation.measured(levels[:, 1:]) - equation.measured(base[:, 1:])
    stated = np.flatnonzero(~np.isnan(moves).all(axis=0))
    for column in stated:
        name, known = baseline.panel.names[column + 1], np.flatnonzero(~np.isnan(moves[:, column]))
        # Percentages off the baseline hold only where stated. From a level, the rest of the path goes on.
        if any(one.measure != "off_baseline" for one in scenario.stated if one.series == name):
            moves[:, column] = np.interp(steps, known, moves[known, column], left=0.0)
    moves = np.nan_to_num(moves)
    if scenario.drivers_respond:
        moves = np.where(
            np.isin(np.arange(moves.shape[1]), stated), moves, equation.estimates.followed(moves, stated)
        )
    moves[~np.isnan(baseline.newer[:, 1:])] = 0.0
    factors = equation.factors(moves, published(baseline))
    central = np.column_stack([base[:, 0] * factors[0], equation.moved(base[:, 1:], moves)])
    paths = np.dstack([baseline.paths[..., 0] * factors[1:], equation.moved(baseline.paths[..., 1:], moves)])
    calendar = baseline.calendar
    return Effect(
        central, paths, calendar.totals(np.zeros(calendar.per_year), base[:, 0] * (factors[1:] - 1))
    )
