"""The estimator's speed beside statsmodels and msid, and how it scales. msid is in the `benchmarks` group."""

import math
import time
import tracemalloc
import warnings
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.common import one_blas_thread, print_table, seconds, statsmodels_ms_dar
from dutycast.engine.arrays import Floats
from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.engine.fit import Fit
from dutycast.engine.kernels.ascent import Stopping
from dutycast.engine.spec import Block, Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.problem import pose
from dutycast.engine.switching.search import climb_from
from dutycast.engine.switching.starts import random_starts
from dutycast.engine.threads import one_thread, thread_count

cpu_seconds = partial(seconds, clock=time.thread_time)


def simulated(periods: int, seed: int = 0) -> Floats:
    return simulate_table3(periods, np.random.default_rng(seed))[0]


def fit(spec: Spec, levels: Floats) -> Fit:
    return estimate(spec, Sample(levels), np.random.default_rng(0))


def beside_statsmodels() -> None:
    spec, rows = Spec(Family.MS_DAR, 3), []
    for seed in range(20):
        levels = simulated(300, seed)
        if statsmodels_ms_dar(levels[:, 0], 3, 20) is not None:
            starts = fit(spec, levels).search.starts
            ours = cpu_seconds(partial(fit, spec, levels))
            rows.append(
                (starts, ours, cpu_seconds(partial(statsmodels_ms_dar, levels[:, 0], 3, 20), repeats=1))
            )
    starts, ours, theirs = np.array(rows).T
    ratios = theirs / ours
    print(f"MS-dAR(3) on 300 months, {len(rows)} simulated series, medians")
    print_table(
        [
            "Our starts",
            "Ours",
            "statsmodels, search_reps=20",
            "Ratio",
            "Ratio of total times",
            "Lowest ratio",
        ],
        [
            [
                f"{np.median(starts):.0f}",
                f"{1e3 * np.median(ours):.1f} ms",
                f"{1e3 * np.median(theirs):.0f} ms",
                f"{np.median(ratios):.0f}",
                f"{theirs.sum() / ours.sum():.0f}",
                f"{ratios.min():.0f}",
            ]
        ],
    )


def beside_msid(starts: int = 2) -> None:
    import msid

    levels, spec = simulated(300), Spec(Family.MS_VECM, 3, switching=frozenset({Block.COVARIANCE}))
    ours = fit(spec, levels)
    per_start = cpu_seconds(partial(fit, spec, levels)) / ours.search.starts
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        began = time.thread_time()
        theirs = msid.MSVECM(levels, lags=3, coint_rank=1, deterministic="c").fit(
            n_starts=starts, n_jobs=1, random_state=0
        )
        their_time = (time.thread_time() - began) / starts
    print("VECM(3) with switching covariance, three series, 300 months, for each start")
    print_table(
        ["Ours", "msid", "Ratio", "Our log-likelihood", "Theirs"],
        [
            [
                f"{1e3 * per_start:.2f} ms",
                f"{their_time:.1f} s",
                f"{their_time / per_start:,.0f}",
                f"{ours.loglik:.2f}",
                f"{max(theirs.loglik_starts_):.2f}",
            ]
        ],
    )


def scaling() -> None:
    spec, rows = Spec(Family.MS_VECM, 3), []
    for periods in (300, 3000):
        sample = Sample(simulated(periods))
        problem = pose(spec, sample)
        guesses = random_starts(problem, 400, np.random.default_rng(0))
        work = partial(climb_from, problem, guesses, Stopping(400, 1e-4, -math.inf, 0.0))
        with one_thread():
            tracemalloc.start()
            steps = work().steps.sum()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            alone = seconds(work, repeats=5)
        rows.append(
            [
                periods,
                f"{1e6 * alone / steps:.1f} µs",
                f"{peak / 1e6:.1f} MB",
                f"{alone / seconds(work, 5):.2f}",
            ]
        )
    print("MS-VECM(3), three series, 400 starts")
    print_table(["Months", "One EM step", "Peak memory", f"Throughput on {thread_count()} threads"], rows)


def main() -> None:
    if find_spec("msid") is None:
        raise SystemExit(
            "This benchmark needs msid. Install it with `uv sync --inexact --group benchmarks`; "
            "uv is in .uv/bin if it is not on the path."
        )
    one_blas_thread()
    with one_thread():
        beside_statsmodels()
        beside_msid()
    scaling()


if __name__ == "__main__":
    main()
