"""A default forecast without bootstrap bands, beside statsforecast's three models on the same series in the same run.

statsforecast needs an older pandas, so it runs in an environment of its own. Pass that environment's Python:

    python -m venv PEER && PEER/bin/pip install statsforecast
    python -m benchmarks.default_speed PEER/bin/python
"""

import json
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd

import dutycast
from benchmarks.common import one_blas_thread, print_table, seconds
from benchmarks.support.reference import ABSENT, ROOT
from dutycast.engine.threads import one_thread

# It answers each line of values with the processor time that the three took, set up as the league's rivals are.
PEER = """
import json, sys, time, warnings
import numpy as np
from statsforecast.models import AutoARIMA, AutoETS, AutoTheta
warnings.simplefilter("ignore")
for line in sys.stdin:
    values, season = json.loads(line)
    values, began = np.array(values)[-20 * season :], time.process_time()
    arima = AutoARIMA(season_length=season, approximation=True, max_p=2, max_q=2, max_P=1, max_Q=1)
    arima.forecast(np.log(values) if values.min() > 0 else values, 4 * season)
    for model in (AutoETS, AutoTheta):
        model(season_length=season).forecast(values, 4 * season)
    print(time.process_time() - began, flush=True)
"""


def main() -> None:
    if len(sys.argv) != 2 or not ROOT.is_dir():
        raise SystemExit(__doc__ if ROOT.is_dir() else ABSENT)
    one_blas_thread()
    environment, rows = (
        os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": ""},
        [],
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.argv[1], "-c", PEER], env=environment, **pipes) as peer, one_thread():
        for case in pd.read_csv(ROOT / "league" / "cases.csv").itertuples():
            frame = dutycast.read(ROOT / "league" / case.file)[case.series.split()].dropna()
            season = 12 if frame.index.freqstr == "M" else 4

            def ours(frame: pd.DataFrame = frame, season: int = season) -> None:
                dutycast.run("forecast", frame, horizon=4 * season, replications=0)

            print(json.dumps([frame.iloc[:, 0].tolist(), season]), file=peer.stdin)
            theirs = float(peer.stdout.readline())
            rows.append((frame.shape[1] > 1, seconds(ours, clock=time.process_time), theirs))
    drivers, own, theirs = np.array(rows).T
    groups = {"Target alone": drivers == 0, "With drivers": drivers == 1, "All": drivers >= 0}
    print_table(
        ["Series", "Number", "Ours", "statsforecast", "Ratio of totals", "Median ratio"],
        [
            [
                name,
                used.sum(),
                *(f"{np.median(times[used]):.2f} s" for times in (own, theirs)),
                f"{own[used].sum() / theirs[used].sum():.2f}",
                f"{np.median(own[used] / theirs[used]):.2f}",
            ]
            for name, used in groups.items()
        ],
    )


if __name__ == "__main__":
    main()
