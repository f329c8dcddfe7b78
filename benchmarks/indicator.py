"""The coincident indicator's speed beside statsmodels, and how often its search finds the best peak.

Run with `python -m benchmarks.indicator`. Times are CPU time on one thread.
"""

import time
from functools import partial

import numpy as np

from benchmarks.common import one_blas_thread, print_table, seconds
from benchmarks.support.factor import TABLE_1, statsmodels_filter
from dutycast.engine.factor.estimation import estimate_factor
from dutycast.engine.factor.likelihood import Likelihood
from dutycast.engine.factor.model import FactorSpec, simulate_factor
from dutycast.engine.factor.points import Layout
from dutycast.engine.threads import one_thread

PAPER = FactorSpec((0, 0, 0, 0))
PERIODS = 300
SAMPLES = 12


def sample(seed: int):
    return simulate_factor(TABLE_1, PERIODS, np.random.default_rng(seed))[0]


def speed() -> None:
    values = sample(0)
    likelihood = Likelihood(PAPER, values)
    point = Layout(PAPER).point(TABLE_1, likelihood.scales)
    works = {
        "statsmodels' likelihood, one regime": (statsmodels_filter(values, TABLE_1).loglike, 200),
        "Likelihood, two regimes": (partial(likelihood.loglik, point), 200),
        "Likelihood and gradient": (partial(likelihood.with_gradient, point), 200),
        "A fit from 32 starts": (lambda: estimate_factor(PAPER, values, np.random.default_rng(0)), 3),
    }
    times = {name: seconds(work, repeats, time.process_time) for name, (work, repeats) in works.items()}
    peer = next(iter(times.values()))
    rows = [(name, f"{1000 * taken:.2f}", f"{taken / peer:.2f}") for name, taken in times.items()]
    print_table(["Work", "Milliseconds", "Ratio to statsmodels"], rows)


def search() -> None:
    shortfalls = []
    for seed in range(SAMPLES):
        usual, thorough = (
            estimate_factor(PAPER, sample(seed), np.random.default_rng(starts), starts).loglik
            for starts in (32, 128)
        )
        shortfalls.append(thorough - usual)
    print(
        f"32 starts came within 0.01 of 128 others in {sum(gap < 0.01 for gap in shortfalls)} of {SAMPLES} samples."
    )


if __name__ == "__main__":
    one_blas_thread()
    with one_thread():
        speed()
        search()
