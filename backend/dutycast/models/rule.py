"""A plain rule: a function of the latest levels, whose fan replays its own errors from earlier in the window."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dutycast.data.gaps import season_sizes
from dutycast.data.panel import transformed
from dutycast.data.window import Task, Window
from dutycast.engine.arrays import Floats
from dutycast.errors import EstimationError
from dutycast.models.protocol import Fitted, Model

# The deviation of a year's error, where the window is too short to show any.
_ASSUMED_ERROR = 0.1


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
        levels, newer = window.sample.values, window.newer
        if len(levels) < window.per_year:
            raise EstimationError(
                "too_few_periods",
                f"A plain benchmark needs at least {window.per_year} periods, and there are {len(levels)}.",
                "Use a longer sample.",
            )
        ahead = self._project(levels, window.horizon, draws, window, rng)
        if newer:
            # The target starts again from its own newest values.
            known, usual = ahead[0, :newer].copy(), window.collections.usual[len(levels) :, None]
            known[:, :1] = transformed(usual[:newer], window.logged) - window.offsets[:newer, :1]
            ahead[:, :newer, 0] = known[:, 0]
            if rest := window.horizon - newer:
                ahead[:, newer:, 0] = self._project(np.vstack([levels, known]), rest, draws, window, rng)[
                    ..., 0
                ]
        if not window.logged[0] and not window.effects:
            # Seasonal factors that are added do not cancel exactly in a season that is never paid.
            sizes = np.resize(
                season_sizes(window.collections.usual, window.per_year), len(levels) + window.horizon
            )
            unpaid = (sizes[len(levels) :] == 0) & (len(levels) >= 2 * window.per_year)
            ahead[:, unpaid, 0] = -window.offsets[unpaid, 0]
        ahead = window.restore(ahead)
        return FittedRule(choice=self.choice, window=window, central=ahead[0], paths=ahead[1:], rule=self)

    def _project(
        self, levels: Floats, horizon: int, draws: int, window: Window, rng: np.random.Generator
    ) -> Floats:
        """The central path and then each draw, as `[path, horizon, series]`."""
        fewest, most = self.memory(window.per_year)
        padded = np.pad(levels, ((most, 0), (0, 0)), constant_values=np.nan)
        central = self.extend(padded[-most:], horizon, window)[None]
        if not draws:
            return central
        # Whole paths of errors keep their links across periods and series. A long horizon chains several.
        reach = min(horizon, (len(levels) - fewest) // 2)
        if len(levels) - fewest >= max(window.per_year, 2):
            origins = np.arange(fewest, len(levels) - reach + 1)[:, None]
            errors = levels[origins + np.arange(reach)] - self.extend(
                padded[origins + np.arange(most)], reach, window
            )
        else:
            reach = window.per_year
            scale = np.where(window.logged, 1.0, np.abs(levels[-reach:]))
            errors = _ASSUMED_ERROR * scale * rng.standard_normal((draws, 1, 1))
        # Each also counts with its sign reversed, so that the fan centres on the rule.
        errors = np.concatenate([errors, -errors])
        paths = np.broadcast_to(padded[-most:], (draws, most, levels.shape[1]))
        while paths.shape[1] < most + horizon:
            ahead = (
                self.extend(paths[:, -most:], reach, window) + errors[rng.integers(len(errors), size=draws)]
            )
            paths = np.concatenate([paths, ahead], axis=1)
        return np.concatenate([central, paths[:, most : most + horizon]])


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedRule(Fitted):
    rule: Rule

    def held(self, move: Callable[[Window], Window], draws: int, rng: np.random.Generator) -> Self:
        moved = self.rule.follow(move(self.window), draws, rng)
        return replace(self, window=moved.window, central=moved.central, paths=moved.paths)
