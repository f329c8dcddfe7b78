"""Two rules that need no model: the recent adjusted level held flat, and the same period last year.

Each reads only the panel's periods `start:stop`. Its fan replays its own errors from earlier in that stretch.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dutycast.data.panel import Panel
from dutycast.data.window import Window, open_window
from dutycast.engine.arrays import Floats
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.errors import EstimationError

# With no model of its own, the flat level sizes events through this one.
EVENT_SPEC = Spec(Family.DVAR, lags=1)

# From the last few levels `[..., period, series]` to the levels of that many periods ahead.
Rule = Callable[[Floats, int], Floats]


@dataclass(frozen=True, eq=False)
class PlainProjection:
    """In the series' own units: `central[horizon, series]` and `paths[draw, horizon, series]`."""

    window: Window
    central: Floats
    paths: Floats


def fewest_periods(per_year: int) -> int:
    """A year for the rule to read, and two in which to see its errors."""
    return 3 * per_year


def flat_memory(per_year: int) -> int:
    return per_year // 4


def flat(
    panel: Panel, horizon: int, draws: int, rng: np.random.Generator, start: int = 0, stop: int | None = None
) -> PlainProjection:
    """The mean of the last quarter's adjusted levels, with the seasons put back."""
    # Dummies adjust nothing outside a regression.
    seasonal = ["auto" if method == "dummies" else method for method in panel.seasonal]
    window = open_window(replace(panel, seasonal=seasonal), EVENT_SPEC, horizon, start, stop)
    return flat_from(window, panel.frequency.per_year, draws, rng)


def flat_from(window: Window, per_year: int, draws: int, rng: np.random.Generator) -> PlainProjection:
    """`flat` on a window that is already open, whose seasons are not left to dummies."""
    return _project(_hold_level, flat_memory(per_year), window, per_year, draws, rng)


def last_year(
    panel: Panel, horizon: int, draws: int, rng: np.random.Generator, start: int = 0, stop: int | None = None
) -> PlainProjection:
    """The last year as published, repeated. It knows nothing of events."""
    per_year = panel.frequency.per_year
    return _project(_repeat_year, per_year, unadjusted(panel, horizon, start, stop), per_year, draws, rng)


def unadjusted(panel: Panel, horizon: int, start: int = 0, stop: int | None = None) -> Window:
    count = len(panel.series)
    sample = Sample(panel.levels[start:stop])
    return Window(sample, np.zeros((horizon, count)), panel.logged, ["none"] * count, [], [])


def _hold_level(recent: Floats, periods: int) -> Floats:
    return np.repeat(recent.mean(axis=-2, keepdims=True), periods, axis=-2)


def _repeat_year(recent: Floats, periods: int) -> Floats:
    return recent[..., np.arange(periods) % recent.shape[-2], :]


def _project(
    rule: Rule, memory: int, window: Window, per_year: int, draws: int, rng: np.random.Generator
) -> PlainProjection:
    levels, horizon = window.sample.values, window.horizon
    if len(levels) < fewest_periods(per_year):
        raise EstimationError(
            "too_few_periods",
            f"A plain benchmark needs at least {fewest_periods(per_year)} periods, and there are {len(levels)}.",
            "Use a longer sample.",
        )
    central = window.restore(rule(levels[-memory:], horizon))
    if not draws:
        return PlainProjection(window, central, np.empty((0, *central.shape)))
    # Whole paths of errors keep their links across periods and series. A long horizon chains several.
    reach = min(horizon, (len(levels) - memory) // 2)
    stretches = levels[np.arange(len(levels) - memory - reach + 1)[:, None] + np.arange(memory + reach)]
    errors = stretches[:, memory:] - rule(stretches[:, :memory], reach)
    # Each also counts with its sign reversed, since the rule claims no drift.
    errors = np.concatenate([errors, -errors])
    paths = np.broadcast_to(levels[-memory:], (draws, memory, levels.shape[1]))
    while paths.shape[1] < memory + horizon:
        ahead = rule(paths[:, -memory:], reach) + errors[rng.integers(len(errors), size=draws)]
        paths = np.concatenate([paths, ahead], axis=1)
    return PlainProjection(window, central, window.restore(paths[:, memory : memory + horizon]))
