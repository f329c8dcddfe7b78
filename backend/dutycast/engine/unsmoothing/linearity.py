"""A bootstrap test of each threshold family against the AR model, in the manner of Hansen's sup-F test.

Under the null there is no threshold to estimate, so the statistic has no standard distribution. Each draw
follows the fitted AR model with its errors' signs flipped at random, which keeps any changes in volatility.
The data and the draws go through the same search, on a coarser grid than the estimates.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.threads import parallel_map
from dutycast.engine.unsmoothing.model import Family, Fit, Sample
from dutycast.engine.unsmoothing.search import Surface, all_pairs, alpha_grid, equal_pairs

_LINE_POINTS, _SQUARE_POINTS, _SMOOTHING_THRESHOLDS = 64, 11, 9


@dataclass(frozen=True)
class LinearityTest:
    """`p_value` allows for the choice among indicators. `p_values`, by a model's indicators, do not."""

    family: Family
    statistic: float
    critical_value: float
    p_value: float
    p_values: dict[tuple[int, ...], float]


def _statistics(sample: Sample, usable: list[int], families: Collection[Family]) -> dict[Family, Floats]:
    """n (SSE of AR / SSE - 1), by indicator or pair of indicators."""
    surface, line = Surface(sample), alpha_grid(sample, _LINE_POINTS)
    able = [indicator for indicator in usable if indicator in surface.usable]
    rows = [usable.index(indicator) for indicator in able]
    constant = surface.scan(surface.states(None), able, equal_pairs(line))[0][:, 0]
    linear = constant[-1].min()
    # The last row and column are for an equation that does not switch.
    least = np.full((len(usable) + 1, len(usable) + 1), linear)
    least[-1, rows] = constant[:-1].min(axis=1)
    if "TAR-AR" in families or "TAR-TAR" in families:
        pairs = all_pairs(np.append(alpha_grid(sample, _SQUARE_POINTS), line[constant[-1].argmin()]))
        processes, columns = (able, [*rows, -1]) if "TAR-TAR" in families else ([], [-1])
        for row, smoothing in zip(rows, able, strict=True):
            states = surface.states(smoothing, _SMOOTHING_THRESHOLDS)
            least[row, columns] = surface.scan(states, processes, pairs)[0].min(axis=(1, 2))
    gains = sample.nobs * (linear / np.maximum(np.minimum(least, least[-1]), 1e-9) - 1)
    return {"AR-TAR": gains[-1, :-1], "TAR-AR": gains[:-1, -1], "TAR-TAR": gains[:-1, :-1]}


def _draws(sample: Sample, linear: Fit, count: int, rng: np.random.Generator) -> Floats:
    alpha, gamma, phi = linear.alpha[0], linear.gamma[0], linear.phi[0]
    shocks = linear.errors * rng.choice([-1.0, 1.0], (count, sample.nobs))
    y = np.tile(sample.reported, (count, 1))
    for t, shock in enumerate(shocks.T, start=sample.lags + 1):
        y[:, t] = (1 - alpha) * gamma + (alpha + phi) * y[:, t - 1] - alpha * phi * y[:, t - 2] + shock
    return y


def linearity_tests(
    sample: Sample,
    linear: Fit,
    families: Collection[Family],
    own: int | None,
    replications: int,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda _: None,
) -> list[LinearityTest]:
    """The indicator `own` is the reported return, so it is drawn too. The others stay as they were."""
    usable = Surface(sample).usable
    observed = _statistics(sample, usable, families)
    tested = [family for family in observed if family in families]
    if not (tested and usable and replications):
        return []
    draws = _draws(sample, linear, replications, rng)

    def replicate(draw: int) -> dict[Family, Floats]:
        if draw % 20 == 0:
            progress(draw / replications)
        indicators = sample.indicators.copy()
        if own is not None:
            indicators[own] = draws[draw, :-1]
        return _statistics(replace(sample, reported=draws[draw], indicators=indicators), usable, families)

    replicated = parallel_map(replicate, range(replications))
    tests = []
    for family in tested:
        drawn, statistics = np.array([each[family] for each in replicated]), observed[family]
        largest = drawn.reshape(replications, -1).max(axis=1)
        singly = (1 + (drawn >= statistics - 1e-9).sum(axis=0)) / (replications + 1)
        tests.append(
            LinearityTest(
                family,
                float(statistics.max()),
                float(np.quantile(largest, 0.95, method="higher")),
                float(1 + (largest >= statistics.max() - 1e-9).sum()) / (replications + 1),
                {tuple(usable[i] for i in at): float(p) for at, p in np.ndenumerate(singly)},
            )
        )
    return tests
