"""A plain rule: a function of the latest levels, whose fan replays its own errors from earlier in the window."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Floats, Ints
from dutycast.errors import EstimationError
from dutycast.models.protocol import Fitted, Model


class Rule(Model):
    @abstractmethod
    def memory(self, per_year: int) -> tuple[int, int]:
        """The fewest periods that it needs to read, and the most."""

    @abstractmethod
    def extend(self, recent: Floats, periods: int, window: Window) -> Floats:
        """Levels that many periods on, from `recent[..., period, series]`, which are NaN before the window."""

    def window(self, task: Task) -> Window:
        """By default the data as published, with no seasons or events taken out."""
        return task.unadjusted()

    @property
    def identity(self) -> str:
        return self.choice.listing.name

    def fit(self, task: Task, rng: np.random.Generator) -> Fitted:
        return self.follow(self.window(task), task.draws, rng)

    def follow(self, window: Window, draws: int, rng: np.random.Generator) -> "FittedRule":
        levels, horizon = window.sample.values, window.horizon
        if len(levels) < 3 * window.per_year:
            raise EstimationError(
                "too_few_periods",
                f"A plain benchmark needs at least {3 * window.per_year} periods, and there are {len(levels)}.",
                "Use a longer sample.",
            )
        fewest, most = self.memory(window.per_year)
        recent = self.seen(window, np.array([len(levels)]))
        central = window.restore(self.extend(recent[0], horizon, window))
        paths = np.empty((0, *central.shape))
        if draws:
            # Whole paths of errors keep their links across periods and series. A long horizon chains several.
            reach = min(horizon, (len(levels) - fewest) // 2)
            origins = np.arange(fewest, len(levels) - reach + 1)
            errors = levels[origins[:, None] + np.arange(reach)] - self.extend(
                self.seen(window, origins), reach, window
            )
            # Each also counts with its sign reversed, so that the fan centres on the rule.
            errors = np.concatenate([errors, -errors])
            paths = recent.repeat(draws, axis=0)
            while paths.shape[1] < most + horizon:
                ahead = self.extend(paths[:, -most:], reach, window)
                paths = np.concatenate([paths, ahead + errors[rng.integers(len(errors), size=draws)]], axis=1)
            paths = window.restore(paths[:, most : most + horizon])
        return FittedRule(choice=self.choice, window=window, central=central, paths=paths, rule=self)

    def seen(self, window: Window, origins: Ints) -> Floats:
        """`[origin, period, series]`: what it reads once each number of periods is known."""
        most = self.memory(window.per_year)[1]
        padded = np.pad(window.sample.values, ((most, 0), (0, 0)), constant_values=np.nan)
        return np.asarray(padded[origins[:, None] + np.arange(most)])


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedRule(Fitted):
    rule: Rule

    def hindcasts(self, first: int, horizon: int, rng: np.random.Generator) -> Floats:
        recent = self.rule.seen(self.window, np.arange(first, len(self.window.sample.values)))
        return self.window.restore_hindcasts(self.rule.extend(recent, horizon, self.window)[..., 0])

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        moved = self.rule.follow(move(self.window), draws, rng)
        return replace(self, window=moved.window, central=moved.central, paths=moved.paths)
