"""The unsmoothing search's speed and reach, and its bootstrap test's size: python -m benchmarks.unsmoothing"""

import time
from dataclasses import replace

import numpy as np

from benchmarks.common import one_blas_thread, print_table, seconds
from benchmarks.support.unsmoothing import TRUTHS, alternating_sse, exhaustive_sse, simulate
from dutycast.engine.unsmoothing.linearity import linearity_tests
from dutycast.engine.unsmoothing.model import FAMILIES, Fit, Sample
from dutycast.engine.unsmoothing.search import search


def used(fit: Fit) -> list[int | None]:
    return [split and split.indicator for split in (fit.smoothing, fit.process)]


def with_own_returns(sample: Sample) -> Sample:
    return replace(sample, indicators=np.vstack([sample.indicators, sample.reported[:-1]]))


def speed() -> None:
    sample = with_own_returns(simulate("TAR-TAR", 200, 0, indicators=4)[0])
    fits, rng = search(sample, FAMILIES), np.random.default_rng(0)
    work = {
        f"Search of all {len(fits)} models": lambda: search(sample, FAMILIES),
        "Bootstrap, 199 draws": lambda: linearity_tests(sample, fits[0], FAMILIES, 4, 199, rng),
        "The paper's alternating method, one TAR-TAR model": lambda: alternating_sse(sample, 0, 1),
    }
    times = {name: seconds(task, 1, time.process_time) for name, task in work.items()}
    ours = next(iter(times.values()))
    rows = ([name, f"{taken:.2f}", f"{taken / ours:.1f}"] for name, taken in times.items())
    print_table(["200 quarters, four indicators and own returns", "CPU seconds", "Ratio"], rows)


def reach(samples: int = 12) -> None:
    gaps: dict[str, list[float]] = {"Exhaustive grid": [], "The paper's alternating method": []}
    for seed in range(samples):
        sample = with_own_returns(simulate(list(TRUTHS)[seed % 4], 50, seed)[0])
        for fit in search(sample, FAMILIES):
            if used(fit) in ([None, 1], [0, None], [0, 1], [2, 2]):
                rivals = exhaustive_sse(sample, *used(fit), points=50), alternating_sse(sample, *used(fit))
                for found, rival in zip(gaps.values(), rivals, strict=True):
                    found.append(rival / fit.sse - 1)
    print_table(
        ["Rival", "Models", "Better", "Over 1% worse", "Worst"],
        (
            [
                name,
                len(gap),
                sum(one < -1e-9 for one in gap),
                sum(one > 0.01 for one in gap),
                f"{max(gap):.1%}",
            ]
            for name, gap in gaps.items()
        ),
    )


def rejections(samples: int = 200) -> None:
    rows = []
    for family in ("AR", "AR-TAR", "TAR-AR"):
        rejected, kept, count = [], 0, samples if family == "AR" else samples // 4
        for seed in range(count):
            sample = with_own_returns(simulate(family, 120, seed)[0])
            fits = search(sample, FAMILIES)
            kept += min(fits, key=lambda fit: fit.sic(3)).family == family
            tests = linearity_tests(sample, fits[0], FAMILIES, 2, 19, np.random.default_rng([1, seed]))
            rejected.append([test.p_value <= 0.05 for test in tests])
        rows.append(
            [family, count, *(f"{rate:.1%}" for rate in np.mean(rejected, axis=0)), f"{kept / count:.0%}"]
        )
    print_table(
        ["True model", "Samples", "AR-TAR test", "TAR-AR test", "TAR-TAR test", "SIC finds the family"], rows
    )


if __name__ == "__main__":
    one_blas_thread()
    speed()
    reach()
    rejections()
