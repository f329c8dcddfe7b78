"""Timing, data and peers that the benchmarks share."""

import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.support.reference import ABSENT, ROOT
from dutycast.engine.arrays import Floats

# Each UK file with the window that its backtests use.
UK_WINDOWS = {"uk_1998_2022": 180, "uk_2005_2024": 144}


def uk_path(name: str) -> Path:
    if not ROOT.is_dir():
        raise SystemExit(ABSENT)
    return ROOT / "revenue" / f"{name}.csv"


def uk_logs(name: str) -> Floats:
    return np.log(pd.read_csv(uk_path(name), index_col=0).to_numpy(dtype=float))


def one_blas_thread() -> None:
    import scipy.linalg  # noqa: F401 - only a loaded library can be limited

    threadpool_limits(1)


def seconds(
    work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The median of several timings."""
    timings = []
    for _ in range(repeats):
        began = clock()
        work()
        timings.append(clock() - began)
    return float(np.median(timings))


def statsmodels_ms_dar(levels: Floats, lags: int, search_reps: int):
    """statsmodels' two-regime MS-dAR on one series, or None where it crashes."""
    from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

    changes = np.diff(levels)
    past = np.column_stack([changes[lags - lag : -lag] for lag in range(1, lags + 1)])
    model = MarkovRegression(changes[lags:], 2, exog=past, switching_variance=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return model.fit(search_reps=search_reps, rng=0)
        except (RuntimeError, np.linalg.LinAlgError):
            return None


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, for the docs."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()
