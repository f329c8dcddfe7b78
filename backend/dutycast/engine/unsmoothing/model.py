"""The smoothing and return equations, (16) to (19) of the paper.

    y[t] = alpha[t] y[t-1] + (1 - alpha[t]) r[t]        r[t] = gamma[t] + phi[t] r[t-1] + e[t]

y is reported and r is true. Fits minimise the squares of v[t] = (1 - alpha[t]) e[t].
Whatever switches is listed high regime first.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints

Family = Literal["fixed", "AR", "AR-TAR", "TAR-AR", "TAR-TAR"]
FAMILIES: tuple[Family, ...] = ("fixed", "AR", "AR-TAR", "TAR-AR", "TAR-TAR")
# Unsmoothing divides by 1 - alpha, so alpha stays this far from one.
GAP = 0.01
_FEWEST_IN_REGIME = 5


@dataclass(frozen=True)
class Split:
    """The regime is high in the period after the indicator exceeds the threshold."""

    indicator: int
    threshold: float


@dataclass(frozen=True)
class Sample:
    """`indicators[j, t]` sets the regime of `reported[t + 1]`, so it is one period shorter.

    Returns are recovered from position `lags` on, and errors from the position after.
    """

    reported: Floats
    indicators: Floats
    lags: int = 1
    trim: float = 0.15
    alpha_range: tuple[float, float] = (0.0, 1 - GAP)

    @property
    def nobs(self) -> int:
        return len(self.reported) - self.lags - 1

    def signal(self, indicator: int) -> Floats:
        """The value that sets the regime of each recovered return."""
        return self.indicators[indicator, self.lags - 1 :]

    def high(self, split: Split | None) -> Bools:
        if split is None:
            return np.zeros(self.nobs + 1, dtype=np.bool_)
        return self.signal(split.indicator) > split.threshold

    def regimes(self, split: Split | None) -> Ints:
        """Each recovered return's position in a list of parameters."""
        return (~self.high(split) if split else self.high(None)).astype(np.int64)

    def leaves_enough(self, below: Ints) -> Bools:
        fewest = max(math.ceil(self.trim * self.nobs - 1e-9), _FEWEST_IN_REGIME)
        return (below >= fewest) & (self.nobs - below >= fewest)

    def thresholds(self, indicator: int) -> Floats:
        """Every value of the indicator that leaves enough periods on both sides."""
        signal = self.signal(indicator)
        values = np.unique(signal)
        return values[self.leaves_enough(np.searchsorted(np.sort(signal[1:]), values, side="right"))]

    def on_limit(self, alpha: float) -> bool:
        return min(abs(alpha - edge) for edge in (*self.alpha_range, 1 - GAP, 1 + GAP)) < 1e-7

    def admits(self, alpha: float) -> bool:
        lowest, highest = self.alpha_range
        return lowest - 1e-9 <= alpha <= highest + 1e-9 and abs(1 - alpha) >= GAP - 1e-9


@dataclass(frozen=True)
class Fit:
    """`weights[regime, lag]` are the alphas. `errors` are v, for all of `returns` but the first."""

    family: Family
    smoothing: Split | None
    process: Split | None
    weights: Floats
    gamma: Floats
    phi: Floats
    returns: Floats
    errors: Floats

    @property
    def alpha(self) -> Floats:
        return self.weights.ravel()

    @property
    def sse(self) -> float:
        return float(self.errors @ self.errors)

    @property
    def splits(self) -> list[Split]:
        return [split for split in (self.smoothing, self.process) if split]

    def sic(self, candidates: int) -> float:
        """A threshold counts as a parameter, and picking its indicator costs 2 log(candidates) more."""
        count = len(self.errors)
        free = 2 * len(self.phi) + len(self.splits) + (0 if self.family == "fixed" else len(self.weights))
        picking = 2 * len(self.splits) * math.log(max(candidates, 1))
        return count * math.log(max(self.sse, 1e-300) / count) + free * math.log(count) + picking


def unsmooth(sample: Sample, weights: Floats, smoothing: Split | None) -> tuple[Floats, Floats]:
    """The true returns, by equation (19) of Appendix A, and the weight that each has in its valuation."""
    y, by_period = sample.reported, weights[sample.regimes(smoothing)]
    past = np.column_stack([y[sample.lags - lag : -lag] for lag in range(1, weights.shape[1] + 1)])
    news = 1 - by_period.sum(axis=1)
    return (y[sample.lags :] - (by_period * past).sum(axis=1)) / news, news


def errors_at(sample: Sample, fit: Fit, weights: Floats, gamma: Floats, phi: Floats) -> Floats:
    """v at other parameters, in the fit's regimes."""
    returns, news = unsmooth(sample, weights, fit.smoothing)
    regime = sample.regimes(fit.process)[1:]
    errors: Floats = news[1:] * (returns[1:] - gamma[regime] - phi[regime] * returns[:-1])
    return errors


def fit_given(
    sample: Sample,
    family: Family,
    weights: Floats,
    smoothing: Split | None = None,
    process: Split | None = None,
) -> Fit:
    """The least-squares return equation at given alphas and thresholds."""
    returns, news = unsmooth(sample, weights, smoothing)
    member = np.eye(2 if process else 1)[sample.regimes(process)[1:]] * news[1:, None]
    design = np.hstack([member, member * returns[:-1, None]])
    target = news[1:] * returns[1:]
    coefficients = np.linalg.lstsq(design, target)[0]
    gamma, phi = np.split(coefficients, 2)
    return Fit(family, smoothing, process, weights, gamma, phi, returns, target - design @ coefficients)


def inverse_roots(sample: Sample) -> tuple[float, float] | None:
    """Of the reported returns' AR(2), larger first: alpha and phi in either order. None if they are complex."""
    y = sample.reported[sample.lags - 1 :]
    y = (y - y.mean()) / y.std()
    _, first, second = np.linalg.lstsq(np.column_stack([np.ones(len(y) - 2), y[1:-1], y[:-2]]), y[2:])[0]
    discriminant = first**2 + 4 * second
    if discriminant < 0:
        return None
    return float(first + math.sqrt(discriminant)) / 2, float(first - math.sqrt(discriminant)) / 2
