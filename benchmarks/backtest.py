"""The paper's whole race on 444 simulated months, against statsmodels' single-start fits in the same run."""

import resource
import time

import numpy as np

from benchmarks.common import one_blas_thread, print_table, seconds, statsmodels_ms_dar
from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.demo import demo_series
from dutycast.analyses.local import run_locally
from dutycast.engine.threads import thread_count

PEER_FITS = 30


def main() -> None:
    one_blas_thread()
    data = {series.name: series for series in demo_series()}
    request = BACKTEST.request().with_columns(list(data))
    small = {"models": [{"family": "MS-VECM", "lags": 2}], "test": {"start": "2022-05"}}
    run_locally(BACKTEST, BACKTEST.request.model_validate(small).with_columns(list(data)), data)

    began, began_cpu = time.perf_counter(), time.process_time()
    resolved, result = run_locally(BACKTEST, request, data)
    race, race_cpu = time.perf_counter() - began, time.process_time() - began_cpu
    # Linux counts this in kilobytes. It is read before statsmodels is loaded.
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    # The race's own MS-dAR problems: its window, each of its lags, and several origins.
    duty = np.log(result.target.values)
    problems = [(duty[12 * fit // 6 :][: resolved.window], 1 + fit % 6) for fit in range(PEER_FITS)]
    statsmodels_ms_dar(*problems[0], search_reps=0)

    def peer_fits() -> None:
        for levels, lags in problems:
            statsmodels_ms_dar(levels, lags, search_reps=0)

    began_cpu = time.process_time()
    peer, peer_cpu = seconds(peer_fits, repeats=1), time.process_time() - began_cpu
    print_table(
        ["Work", "Seconds", "CPU seconds"],
        [
            [f"The whole race, on {thread_count()} threads", f"{race:.1f}", f"{race_cpu:.1f}"],
            [f"{PEER_FITS} single-start MS-dAR fits in statsmodels", f"{peer:.1f}", f"{peer_cpu:.1f}"],
        ],
    )
    print(f"The race took {race / peer:.2f} times as long, and peaked at {memory:.0f} MB.")


if __name__ == "__main__":
    main()
