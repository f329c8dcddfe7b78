"""A regression as a model. The kernels load only once data are checked against it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dutycast.data.panel import Panel, require_periods
from dutycast.data.window import Task
from dutycast.engine.spec import Block, Family, Spec, Transitions
from dutycast.engine.switching.design import minimum_periods
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.hindcasts import FAILURES
from dutycast.models.protocol import Cost, Fitted, Model, Search
from dutycast.models.registry import FAMILIES
from dutycast.models.regression.options import check_extensions, check_family, checked_rank, spec_of
from dutycast.periods import Frequency

# Starts in each of a lag rule's searches, and in tuning one prior.
_LAG_RULE, _TUNING = 320, 1000


class Regression(Model):
    accepted = frozenset(FAMILIES[Family.MS_VECM].options)
    refit_years = 4

    @property
    def tolerant(self) -> bool:
        return False

    def resolved(self, series_count: int, field: str) -> ModelChoice:
        choice, family = self.choice, Family(self.choice.listing.name)
        check_family(choice, family, series_count, field)
        filled = choice.model_copy(update={"rank": checked_rank(choice, family, series_count, field)})
        spec = spec_of(filled)
        check_extensions(choice, spec, field)
        switching = [block for block in Block if block in spec.switching_blocks]
        return filled.model_copy(
            update={"regimes": spec.regime_count, "switching": switching if spec.regime_count > 1 else None}
        )

    @property
    def switches(self) -> bool:
        return spec_of(self.choice).regime_count > 1

    def _largest_rank(self, panel: Panel) -> Spec:
        spec = spec_of(self.choice)
        return replace(spec, rank=len(panel.series) - 1) if self.choice.rank == "trace" else spec

    def periods_needed(self, panel: Panel) -> int:
        return minimum_periods(self._largest_rank(panel), len(panel.series), len(panel.regressor_names))

    def check(self, panel: Panel) -> None:
        """Refuses what the engine would refuse, whatever the rules go on to choose."""
        from dutycast.engine.switching.estimation import check_estimable
        from dutycast.engine.switching.selection import lag_candidates

        choice = self.choice
        if choice.transitions is Transitions.LEADING and not panel.leading:
            raise InputError(
                "no_leading_series",
                f"The transition probabilities of {choice.name} are to follow a leading series, but none is chosen.",
                "Add one under 'leading', or keep the probabilities constant.",
                field="leading",
            )
        spec, shape = self._largest_rank(panel), (len(panel.series), len(panel.regressor_names))
        if choice.criterion:
            spec = replace(spec, lags=0 if spec.family.differenced else 1)
        require_periods(panel, choice.name, minimum_periods(spec, *shape))
        if choice.criterion:
            lag_candidates(spec, choice.most_lags(panel.frequency), len(panel.periods), *shape)
        else:
            check_estimable(spec, len(panel.periods), *shape)

    def costs(self, series: int, regressors: int, starts: int) -> list[Cost]:
        choice = self.choice
        lags = choice.lags if isinstance(choice.lags, int) else choice.most_lags(Frequency.MONTHLY)
        spec = replace(spec_of(choice), lags=lags)
        rules = lags / 2 * _LAG_RULE * bool(choice.criterion) + _TUNING * len(choice.automatic_priors)
        return [
            Cost(
                # A linear model needs one start where a switching one needs a search.
                starts=starts + rules if self.switches else 1 + rules / 100,
                states=spec.regime_count ** (spec.memory + 1),
                columns=(1 if spec.family.univariate else series) * (lags + 1) + regressors + 2,
            )
        ]

    def fit(self, task: Task, rng: np.random.Generator) -> Fitted:
        from dutycast.engine.switching.estimation import estimate
        from dutycast.models.regression.fitted import fit_regression

        # Separate streams, so that the number of draws does not move the estimates.
        return fit_regression(self.choice, task, estimate, rng.spawn(3))

    def fit_each(
        self, tasks: Iterable[tuple[Task, np.random.Generator]], search: Search
    ) -> Iterator[Fitted | Exception]:
        from dutycast.models.regression.fitted import fit_regression
        from dutycast.models.regression.rolling import PACES, RollingFit

        rolling = RollingFit(PACES[search])
        for task, rng in tasks:
            try:
                yield fit_regression(self.choice, task, rolling.next, [rng] * 3)
            except FAILURES as error:
                yield error
