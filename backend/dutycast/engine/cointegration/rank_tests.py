"""Johansen's trace and maximum-eigenvalue tests, with asymptotic p-values.

scripts/rank_quantiles.py simulates the table of quantiles. A statistic's cube root is close to linear in its normal
score, so that is the scale on which the table is interpolated and extended.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
from scipy.special import chdtrc, chdtri, ndtr, ndtri

from dutycast.engine.arrays import Floats
from dutycast.engine.cointegration.johansen import johansen
from dutycast.engine.spec import Deterministic, Sample
from dutycast.errors import EstimationError

LEVEL = 0.05
Statistic = Literal["trace", "max_eigen"]


@dataclass(frozen=True)
class Verdict:
    statistic: float
    critical_value: float
    p_value: float


@dataclass(frozen=True)
class RankTests:
    """Each list is for the hypotheses of rank 0, 1, ..."""

    lags: int
    nobs: int
    eigenvalues: list[float]
    trace: list[Verdict]
    max_eigen: list[Verdict]

    @property
    def rank(self) -> int:
        return first_accepted(self.trace)


def rank_tests(sample: Sample, lags: int, case: Deterministic) -> RankTests:
    found = johansen(sample, lags, case)

    def verdicts(test: Statistic, statistics: Floats) -> list[Verdict]:
        return [
            Verdict(float(value), critical_value(test, case, trends), p_value(test, case, trends, value))
            for trends, value in zip(range(len(statistics), 0, -1), statistics, strict=True)
        ]

    trace, max_eigen = verdicts("trace", found.trace), verdicts("max_eigen", found.max_eigen)
    return RankTests(lags, found.nobs, found.eigenvalues.tolist(), trace, max_eigen)


def rank_tests_by_lags(sample: Sample, lags: Sequence[int], case: Deterministic) -> list[RankTests]:
    """`lags` ascend. The list stops where they become collinear, as those of a series that seldom moves can."""
    found = [rank_tests(sample, lags[0], case)]
    for count in lags[1:]:
        try:
            found.append(rank_tests(sample, count, case))
        except EstimationError:
            break
    return found


def first_accepted(verdicts: list[Verdict]) -> int:
    """The sequential test: the lowest rank that is not rejected."""
    return next((rank for rank, verdict in enumerate(verdicts) if verdict.p_value >= LEVEL), len(verdicts))


def p_value(test: Statistic, case: Deterministic, trends: int, statistic: float) -> float:
    """`trends` is the number of series less the rank under the null, from 1 to 10."""
    if _is_chi_squared(case, trends):
        return float(chdtrc(1, statistic))
    roots, scores = _table()[case, trends, test]
    return float(ndtr(-_along(np.cbrt(statistic), roots, scores)))


def critical_value(test: Statistic, case: Deterministic, trends: int, level: float = LEVEL) -> float:
    if _is_chi_squared(case, trends):
        return float(chdtri(1, level))
    roots, scores = _table()[case, trends, test]
    return _along(-ndtri(level), scores, roots) ** 3


def _is_chi_squared(case: Deterministic, trends: int) -> bool:
    """An unrestricted term's drift dominates a lone common trend."""
    return trends == 1 and case.startswith("unrestricted")


def _along(point: float, known: Floats, values: Floats) -> float:
    """Linear interpolation that carries the outer segments on."""
    right = min(max(int(np.searchsorted(known, point)), 1), len(known) - 1)
    slope = (values[right] - values[right - 1]) / (known[right] - known[right - 1])
    return float(values[right] + slope * (point - known[right]))


@cache
def _table() -> dict[tuple[str, int, str], tuple[Floats, Floats]]:
    header, *rows = csv.reader(Path(__file__).with_name("rank_quantiles.csv").read_text().splitlines())
    scores = ndtri(np.array(header[3:], dtype=np.float64))
    return {
        (case, int(trends), test): (np.cbrt(np.array(quantiles, dtype=np.float64)), scores)
        for case, trends, test, *quantiles in rows
    }
