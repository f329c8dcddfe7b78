"""How often a backtest's warm-started fits fall short of a forecast's full search on the same window."""

import numpy as np

from benchmarks.common import UK_WINDOWS, one_blas_thread, print_table, uk_logs
from dutycast.analyses.backtest.parts import BLOCK
from dutycast.analyses.demo import demo_series
from dutycast.engine.adjustment.seasonal import seasonal_factors
from dutycast.engine.arrays import Floats
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.threads import parallel_map
from dutycast.models.regression.rolling import PACES, RollingFit

LAGS = range(1, 7)
FAMILIES = [family for family in Family if family.switches]
# The places in a block at which a fresh fit is compared, and the gap in log-likelihood that counts as short.
CHECKED, SHORT = (2, BLOCK // 2, BLOCK - 1), 0.01


def shortfalls(spec: Spec, samples: list[Sample]) -> Floats:
    """`[checked window, pace]`: the fresh log-likelihood less the warm one."""
    rng = np.random.default_rng(spec.lags)
    fresh = np.array([estimate(spec, samples[place], rng).loglik for place in CHECKED])
    gaps = []
    for pace in (PACES["careful"], PACES["quick"]):
        rolling = RollingFit(pace)
        warm = np.array([rolling.next(spec, sample, rng).loglik for sample in samples])
        gaps.append(fresh - warm[list(CHECKED)])
    return np.column_stack(gaps)


def block(levels: Floats, window: int, first: int, adjust: bool) -> list[Sample]:
    stretches = [levels[start : start + window] for start in range(first, first + BLOCK)]
    if adjust:
        stretches = [one - np.column_stack([seasonal_factors(x, 12) for x in one.T]) for one in stretches]
    return [Sample(stretch) for stretch in stretches]


def row(lags: int, blocks: list[list[Sample]]) -> list[object]:
    cases = [(Spec(family, lags), samples) for family in FAMILIES for samples in blocks]
    gaps = np.concatenate(parallel_map(lambda case: shortfalls(*case), cases))
    cells: list[object] = [lags, len(gaps)]
    for gap in gaps.T:
        cells += [(gap > SHORT).sum(), (gap < -SHORT).sum(), f"{max(gap.max(), 0):.1f}"]
    return cells


def main() -> None:
    one_blas_thread()
    simulated = np.log(np.column_stack([series.values for series in demo_series()]))
    data = {
        "Simulated, 300-month windows": [block(simulated, 300, first, False) for first in (0, 96)],
        "UK, one block from each file": [
            block(uk_logs(name), size, 64, True) for name, size in UK_WINDOWS.items()
        ],
    }
    outcomes = [
        f"{pace}: {word}" for pace in ("Test", "Validation") for word in ("short", "higher", "worst gap")
    ]
    for title, blocks in data.items():
        print(f"{title}\n")
        print_table(["Lags", "Windows", *outcomes], [row(lags, blocks) for lags in LAGS])


if __name__ == "__main__":
    main()
