"""The equilibrium tests' sizes, the conclusion's error rates, and the speed of both run kinds.

python -m benchmarks.equilibrium sizes|conclusions|speed [REPLICATIONS]
"""

import sys
import time

import numpy as np
import pandas as pd

import dutycast
from benchmarks.common import one_blas_thread, print_table, seconds, uk_path
from benchmarks.support.equilibrium_sizes import (
    cointegration_sizes,
    hansen_sizes,
    linear_equations,
    linearity_sizes,
)
from benchmarks.support.equilibrium_systems import CASES
from dutycast.analyses.equilibrium.relation import chosen_lags
from dutycast.analyses.equilibrium.result import conclude
from dutycast.engine.equilibrium import cointegration
from dutycast.engine.equilibrium.batches import share_beyond
from dutycast.engine.equilibrium.long_run import fully_modified
from dutycast.engine.equilibrium.speed_test import bootstrap_statistic, speed_test
from dutycast.engine.threads import parallel_map


def sizes(count=1000):
    def column(periods):
        rng = np.random.default_rng(periods)
        found = {name: [size] for name, size in cointegration_sizes(periods, 4 * count, rng).items()}
        for equation in linear_equations(periods, count, rng):
            for name, size in (
                linearity_sizes(equation, rng) | hansen_sizes(equation, count // 5, rng)
            ).items():
                found.setdefault(name, []).append(size)
        return {name: " / ".join(f"{100 * size:.1f}" for size in pair) for name, pair in found.items()}

    short, long = parallel_map(column, (100, 300))
    print_table(["Test", "T = 100", "T = 300"], [[name, short[name], long[name]] for name in short])


def _conclusion_shares(simulate, periods, count, rng):
    """One bootstrap copy of each sample is pooled, in place of hundreds for each."""
    levels, nulls, related, speeds = simulate(count, periods, rng), {}, [], []
    statistics = cointegration.cointegration_tests(levels, "constant").statistics
    for sample, found, errors in zip(
        levels, statistics, fully_modified(levels, "constant").errors, strict=True
    ):
        # Samples with much the same drifts share their simulated walks.
        drifts = tuple(np.round(cointegration.clear_drifts(sample) / 0.15) * 0.15)
        if drifts not in nulls:
            nulls[drifts] = cointegration.null_statistics(periods, np.array(drifts), "constant", 499, rng)
        related.append(cointegration.combined(found[None], nulls[drifts])[1][0])
        lags = chosen_lags(errors, sample.shape[1], "sic")
        test = speed_test(errors, lags, rng)
        speeds.append([test.statistic, bootstrap_statistic(test, lags, rng)])
    reached = list(map(conclude, related, share_beyond(*np.hsplit(np.array(speeds), 2))[:, 0]))
    return " / ".join(f"{100 * reached.count(name) / count:.0f}" for name in ("none", "linear", "switching"))


def conclusions(count=500):
    def row(place):
        name, rng = list(CASES)[place], np.random.default_rng(place)
        truth, simulate = CASES[name]
        return [
            name,
            f"`{truth}`",
            *(_conclusion_shares(simulate, periods, count, rng) for periods in (100, 300)),
        ]

    print_table(["Process", "Truth", "T = 100", "T = 300"], parallel_map(row, range(len(CASES))))


def _peer_seconds(levels):
    """arch's three residual tests and its FM-OLS, on each draw."""
    from arch.unitroot.cointegration import FullyModifiedOLS, engle_granger, phillips_ouliaris

    def work():
        for y, x in levels.mT:
            engle_granger(y, x, max_lags=4, method="aic")
            for test in ("Za", "Zt"):
                phillips_ouliaris(y, x, test_type=test, kernel="parzen")
            FullyModifiedOLS(y, x).fit("parzen")

    return seconds(work, clock=time.process_time)


def speed(count=2500):
    frame = pd.read_csv(uk_path("uk_1998_2022"), index_col=0, parse_dates=True)
    runs = {
        "equilibrium, UK data": lambda: dutycast.run("equilibrium", frame),
        f"equilibrium-power, {count} replications, no Hansen": lambda: dutycast.run(
            "equilibrium-power", replications=count, hansen_replications=0
        ),
        "equilibrium-power, UK data": lambda: dutycast.run("equilibrium-power", frame),
    }
    dutycast.run("equilibrium", frame, draws=99, replications=39)
    rows = []
    for name, run in runs.items():
        began = time.process_time()
        rows.append([name, f"{seconds(run, 1):.1f}", f"{time.process_time() - began:.1f}"])
    print_table(["Run", "Seconds", "CPU seconds"], rows)
    levels = CASES["Two random walks"][1](50, 200, np.random.default_rng(0))
    ours = seconds(
        lambda: (cointegration.cointegration_tests(levels, "constant"), fully_modified(levels, "constant")),
        clock=time.process_time,
    )
    print(
        f"arch's three tests and FM-OLS take {_peer_seconds(levels) / ours:.0f} times as long as six and FM-OLS here."
    )


if __name__ == "__main__":
    one_blas_thread()
    {"sizes": sizes, "conclusions": conclusions, "speed": speed}[sys.argv[1]](*map(int, sys.argv[2:]))
