"""The paper's whole race on 444 simulated months, against statsmodels' single-start fits in the same run."""

import resource
import time

import numpy as np

from benchmarks.common import one_blas_thread, print_table, statsmodels_ms_dar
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

    duty, rows = np.log(result.target.values), []
    windows = [duty[2 * fit :][: resolved.window] for fit in range(PEER_FITS)]
    statsmodels_ms_dar(windows[0], 1, search_reps=0)
    # The race's own MS-dAR problems, and then the easiest of them alone.
    for name, most_lags in (("1 to 6 lags", 6), ("1 lag", 1)):
        began, began_cpu = time.perf_counter(), time.process_time()
        for fit, levels in enumerate(windows):
            statsmodels_ms_dar(levels, 1 + fit % most_lags, search_reps=0)
        peer, peer_cpu = time.perf_counter() - began, time.process_time() - began_cpu
        work = f"{PEER_FITS} statsmodels MS-dAR fits, {name}"
        rows.append([work, f"{peer:.1f}", f"{peer_cpu:.1f}", f"{race / peer:.2f}"])
    whole = [f"The whole race, on {thread_count()} threads", f"{race:.1f}", f"{race_cpu:.1f}", ""]
    print_table(["Work", "Seconds", "CPU seconds", "The race's time as a multiple"], [whole, *rows])
    print(f"The race peaked at {memory:.0f} MB.")


if __name__ == "__main__":
    main()
