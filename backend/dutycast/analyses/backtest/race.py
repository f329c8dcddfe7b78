"""A resolved request laid out against its data."""

from dataclasses import dataclass

import numpy as np

from dutycast.analyses.backtest import roster, schedule
from dutycast.analyses.backtest.rebuilding import outline_panel
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.data.panel import Panel
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.scoring.calibrated_set import calibrated_set
from dutycast.engine.scoring.confidence_set import confidence_set
from dutycast.periods import format_periods


@dataclass(frozen=True, eq=False)
class Race:
    """`names` are the models' and then the combinations'. Origins are positions in `periods`."""

    request: BacktestRequest
    panel: Panel
    periods: list[str]
    validation: range
    test: range
    recipes: list[roster.Recipe]
    names: list[str]

    @property
    def target(self) -> Floats:
        return self.panel.values[:, 0]

    @property
    def known_target(self) -> Floats:
        """As far as the first test origin. Every choice is made from this alone."""
        return self.target[: self.test.start + 1]

    def p_values(self, losses: Floats, horizon: int) -> Floats | None:
        return confidence_set(losses, horizon, np.random.default_rng([self.request.seed, horizon]))

    def calibrated_p_values(self, losses: Floats, horizon: int) -> Floats | None:
        return calibrated_set(losses, horizon, np.random.default_rng([self.request.seed, horizon]))


def lay_out(request: BacktestRequest, data: Data) -> Race:
    panel = outline_panel(request, data)
    recipes = roster.recipes(request.models, panel.frequency.per_year, max(request.horizons))
    recipes = recipes if request.combinations else []
    reserved = [recipe.name for recipe in recipes]
    return Race(
        request=request,
        panel=panel,
        periods=format_periods(panel.periods),
        validation=schedule.origins_of(panel, request.validation),
        test=schedule.origins_of(panel, request.test),
        recipes=recipes,
        names=roster.names_of(request.models, reserved) + reserved,
    )
