"""How often the default fit falls short of the best sound peak that statsmodels or 500 full climbs find."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.common import UK_WINDOWS, one_blas_thread, print_table, statsmodels_ms_dar, uk_logs
from dutycast.engine.adjustment.seasonal import seasonal_factors
from dutycast.engine.arrays import Floats
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.engine.fit import Fit
from dutycast.engine.kernels.ascent import Stopping
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.problem import Problem, pose
from dutycast.engine.switching.search import climb_from, is_sound
from dutycast.engine.switching.starts import random_starts

SPECS = [Spec(Family.MS_VECM, lags) for lags in (1, 2, 3)] + [
    Spec(Family.MSAI_VECM, 3),
    Spec(Family.MS_DAR, 3),
]
SHORT_BY = 0.01
FULL_CLIMB = Stopping(1000, 1e-6, -math.inf, 0.0)


def windows() -> Iterator[tuple[str, Floats]]:
    for rng in np.random.default_rng(2024).spawn(50):
        yield "simulated", simulate_table3(300, rng)[0]
    for name, length in UK_WINDOWS.items():
        logs = uk_logs(name)
        for end in np.linspace(length + 1, len(logs), 25).astype(int):
            window = logs[end - length : end]
            yield "UK", window - np.column_stack([seasonal_factors(column, 12, 0) for column in window.T])


def best_of_many(fit: Fit, problem: Problem, rng: np.random.Generator) -> float:
    climbs = climb_from(problem, random_starts(problem, 500, rng), FULL_CLIMB)
    heights = np.where(is_sound(problem, climbs), climbs.objectives, -math.inf)
    if not np.isfinite(heights.max()):
        return -math.inf
    parameters = problem.parameters(climbs.points[heights.argmax()])
    return evaluate(fit.spec, fit.sample, parameters).loglik


def statsmodels_peak(fit: Fit, problem: Problem) -> float:
    """Its likelihood, if the peak that it stands on is sound by our rule."""
    theirs = statsmodels_ms_dar(fit.sample.values[:, 0], fit.spec.lags, 20)
    if theirs is None or not np.isfinite(theirs.llf):
        return -math.inf
    climbs = climb_from(problem, theirs.smoothed_marginal_probabilities.T[None], FULL_CLIMB)
    return theirs.llf if is_sound(problem, climbs)[0] else -math.inf


def main() -> None:
    one_blas_thread()
    gaps = defaultdict(list)
    for number, (source, levels) in enumerate(windows()):
        for spec in SPECS:
            fit = estimate(spec, Sample(levels), np.random.default_rng(0))
            problem = pose(spec, fit.sample)
            best = best_of_many(fit, problem, np.random.default_rng([1, number]))
            if spec.family.univariate:
                best = max(best, statsmodels_peak(fit, problem))
            gaps[f"{spec.family}({spec.lags})", source].append(best - fit.loglik)
    gaps["All", "both"] = [gap for each in gaps.values() for gap in each]
    print_table(
        ["Model", "Data", "Windows", "Default is lower", "Default is higher"],
        [
            [*key, len(each), sum(gap > SHORT_BY for gap in each), sum(gap < -SHORT_BY for gap in each)]
            for key, each in sorted(gaps.items(), key=lambda item: (item[0][0] == "All", item[0]))
        ],
    )


if __name__ == "__main__":
    main()
