"""A regression on one window: selected, fitted, bootstrapped and projected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.fit import Fit
from dutycast.engine.inference.bootstrap import bootstrap
from dutycast.engine.projection.conditioning import condition, regimes_given
from dutycast.engine.projection.forecasting import central_path
from dutycast.engine.projection.multipliers import multipliers
from dutycast.engine.projection.process import Process, forecast_process
from dutycast.engine.projection.uncertainty import replicated_processes, simulate_mixture
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.regimes import is_explosive
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import Estimates, Fitted, Given
from dutycast.models.regression.selection import choose_model

# Conditioning each bootstrap estimate in turn is slow, and this many give the fan its shape.
_MOST_PROCESSES = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedRegression(Fitted):
    """A dAR's paths hold the target alone. Those of any other mix the `replicated` processes, if there are any."""

    estimates: Estimates
    process: Process
    replicated: Sequence[Process]

    @classmethod
    def of(
        cls, choice: ModelChoice, estimates: Estimates, window: Window, draws: int, rng: np.random.Generator
    ) -> Self:
        process = forecast_process(estimates.fit, window.horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            replicated = replicated_processes(estimates.fit, estimates.bootstrap, window.horizon)
            central = window.restore(central_path(process))
            paths = (
                window.restore(simulate_mixture(replicated or [process], draws, rng))
                if draws
                else np.empty((0, *central.shape))
            )
        return cls(
            choice=choice,
            window=window,
            central=central,
            paths=paths,
            estimates=replace(estimates, mixed=len(replicated)),
            process=process,
            replicated=replicated,
        )

    @property
    def explosive(self) -> bool:
        return is_explosive(self.estimates.fit)

    @property
    def linked(self) -> int:
        return self.process.series

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        window, fit = move(self.window), self.estimates.fit
        if window.sample is not self.window.sample:
            fit = evaluate(fit.spec, window.sample, fit.parameters)
        moved = self.of(self.choice, Estimates(fit), window, draws, rng)
        return replace(moved, weight=self.weight, past_error=self.past_error)

    def given(self, values: Floats, regimes: Ints | None, draws: int, rng: np.random.Generator) -> Given:
        window = self.window
        levels = window.adjusted(values[:, : self.linked])
        mixing = self.replicated[:_MOST_PROCESSES] if draws else []
        with np.errstate(over="ignore", invalid="ignore"):
            found = condition(self.process, levels, 0 if mixing else draws, rng, regimes)
            paths = np.empty((draws, *levels.shape)) if mixing else found.paths
            for place, process in enumerate(mixing):
                share = paths[place :: len(mixing)]
                share[:] = condition(process, levels, len(share), rng, regimes).paths
            return Given(
                window.restore(found.central), window.restore(paths), found.surprise, found.effective_paths
            )

    def regimes_given(self, values: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return regimes_given(self.process, self.window.adjusted(values[:, : self.linked]), rng)

    def multipliers(self, rises: Floats, known: Bools, draws: int, rng: np.random.Generator) -> Floats:
        return multipliers(self.process, rises, known, draws, rng)


def fit_regression(
    choice: ModelChoice,
    task: Task,
    estimate: Callable[[Spec, Sample, np.random.Generator], Fit],
    rngs: Sequence[np.random.Generator],
) -> FittedRegression:
    model_rng, bootstrap_rng, choice_rng = rngs
    chosen = choose_model(choice, task, choice_rng)
    fit = estimate(chosen.spec, chosen.window.sample, model_rng)
    uncertain = choice.parameter_uncertainty and task.draws
    replicates = bootstrap(fit, task.replications, bootstrap_rng, task.report) if uncertain else []
    settled = choice.settled(
        fit.spec.lags, fit.spec.relation_count if fit.spec.family.corrects_errors else None
    )
    estimates = Estimates(fit, replicates, selection=chosen.selection, notices=chosen.notices)
    return FittedRegression.of(settled, estimates, chosen.window, task.draws, model_rng)
