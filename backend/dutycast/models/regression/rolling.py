"""One model fitted to window after window, each search starting from the peaks of the one before."""

from dataclasses import dataclass, replace

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.design import first_explained
from dutycast.engine.switching.estimation import DEFAULT_EFFORT, estimate
from dutycast.engine.switching.search import Effort
from dutycast.models.protocol import Search


@dataclass(frozen=True)
class Pace:
    """The search in a window with no earlier peaks, the search in one with them, and how many it carries over.

    Where a search meets only one peak, the next `rest` windows just follow it, with no fresh starts.
    """

    cold: Effort
    warm: Effort
    carried: int
    rest: int = 0


PACES: dict[Search, Pace] = {
    "quick": Pace(
        cold=Effort(wave=24, starts_per_peak=6, most_starts=80, tolerance=1e-6),
        warm=Effort(informed=False, wave=6, starts_per_peak=1, most_starts=10, patience=8, tolerance=1e-5),
        carried=4,
        rest=3,
    ),
    "careful": Pace(
        cold=Effort(most_starts=400, tolerance=1e-8),
        warm=Effort(wave=12, starts_per_peak=8, most_starts=72, patience=10, tolerance=1e-8),
        carried=8,
    ),
    "full": Pace(cold=DEFAULT_EFFORT, warm=DEFAULT_EFFORT, carried=12),
}


class RollingFit:
    """Give `next` consecutive windows, oldest first."""

    def __init__(self, pace: Pace) -> None:
        self._pace = pace
        self._peaks: Floats | None = None
        self._rests_left = 0

    def next(self, spec: Spec, sample: Sample, rng: np.random.Generator) -> Fit:
        # Taken first, so that the window after a failure starts afresh.
        peaks, self._peaks = self._peaks, None
        pace, resting = self._pace, peaks is not None and self._rests_left > 0
        if peaks is None:
            fit = estimate(spec, sample, rng, pace.cold)
        else:
            warm = moved_along(peaks[: pace.carried], len(sample.values) - first_explained(spec, sample))
            fit = estimate(
                spec, sample, rng, replace(pace.warm, most_starts=0) if resting else pace.warm, warm
            )
        smooth = fit.search.optima == 1 and fit.search.degenerate == 0
        self._rests_left = (self._rests_left - 1 if resting else pace.rest) if smooth else 0
        self._peaks = fit.search.peaks
        return fit


def moved_along(peaks: Floats, periods: int) -> Floats:
    """`peaks[peak, regime, period]` for a sample that ends one period later. New periods copy their neighbours."""
    old = peaks.shape[2]
    return peaks[:, :, np.clip(np.arange(old + 1 - periods, old + 1), 0, old - 1)]
