"""The priors' strengths, chosen by how well earlier parts of a sample predict later ones."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.spec import PriorName, Sample, Spec
from dutycast.engine.switching.design import minimum_periods
from dutycast.engine.switching.estimation import estimate
from dutycast.engine.switching.likelihood import evaluate
from dutycast.engine.switching.search import Effort
from dutycast.errors import EstimationError

# Chosen in this order, each given those before it. The others wait at the middle of their grids.
GRIDS: dict[PriorName, tuple[float, ...]] = {
    "lag_shrinkage": (0.0, 3.0, 30.0, 300.0, 3000.0),
    "shrinkage": (0.0, 3.0, 10.0, 30.0, 100.0, 1000.0),
    "persistence": (0.0, 10.0, 100.0),
}
# Each fit ends at one of these shares of the sample, and is scored from there to the next.
_CUTS = (0.55, 0.7, 0.85)
_COLD = Effort(wave=16, starts_per_peak=3, most_starts=48, patience=8, tolerance=1e-5)
_WARM = Effort(informed=False, wave=4, starts_per_peak=1, most_starts=8, patience=8, tolerance=1e-5)
_CARRIED = 4


@dataclass(frozen=True)
class Trial:
    """The mean one-step predictive log score at each of a prior's `strengths`: -inf where no fit was found."""

    prior: PriorName
    chosen: float
    strengths: tuple[float, ...]
    scores: tuple[float, ...]
    periods: int


def with_strength(spec: Spec, prior: PriorName, strength: float) -> Spec:
    change: dict[str, Any] = {prior: strength}
    return replace(spec, **change)


def _until(sample: Sample, stop: int) -> Sample:
    leading = None if sample.leading is None else sample.leading[:stop]
    return replace(sample, values=sample.values[:stop], leading=leading)


class _Fold:
    """Fits to the periods before `cut`, each started from the last one's peaks and scored on `cut:stop`."""

    def __init__(self, sample: Sample, cut: int, stop: int) -> None:
        self._earlier, self._through = _until(sample, cut), _until(sample, stop)
        self._peaks: Floats | None = None
        self._scores: dict[Spec, float] = {}

    def score(self, spec: Spec, rng: np.random.Generator) -> float:
        if spec not in self._scores:
            self._scores[spec] = self._score(spec, rng)
        return self._scores[spec]

    def _score(self, spec: Spec, rng: np.random.Generator) -> float:
        try:
            fit = estimate(spec, self._earlier, rng, _COLD if self._peaks is None else _WARM, self._peaks)
            score = evaluate(spec, self._through, fit.parameters).loglik - fit.loglik
        except (EstimationError, np.linalg.LinAlgError):
            return -math.inf
        if fit.search.peaks is not None:
            # The oldest start is kept, since regimes that a strong prior has merged lead nowhere.
            oldest = [] if self._peaks is None else [self._peaks[-1:]]
            self._peaks = np.concatenate([fit.search.peaks[:_CARRIED][::-1], *oldest])
        return score if math.isfinite(score) else -math.inf


def tune(
    spec: Spec, sample: Sample, priors: Collection[PriorName], rng: np.random.Generator
) -> tuple[Spec, list[Trial]]:
    """A prior with nothing to act on stays at zero, and one that the sample cannot judge at its grid's middle."""
    acts = {
        "lag_shrinkage": spec.lags > 1,
        "shrinkage": spec.regime_count > 1,
        "persistence": spec.regime_count > 1,
    }
    grids = {prior: grid for prior, grid in GRIDS.items() if prior in priors and acts[prior]}
    for prior, grid in grids.items():
        spec = with_strength(spec, prior, grid[len(grid) // 2])
    periods, series_count = sample.values.shape
    least = minimum_periods(spec, series_count, sample.exogenous_count)
    cuts = [cut for share in _CUTS if (cut := round(share * periods)) >= least]
    folds = [_Fold(sample, cut, stop) for cut, stop in zip(cuts, [*cuts[1:], periods], strict=False)]
    scored, trials = periods - cuts[0] if cuts else 0, []
    for prior, grid in grids.items():
        specs = [with_strength(spec, prior, strength) for strength in grid]
        scores = tuple(
            sum(fold.score(one, rng) for fold in folds) / scored if folds else -math.inf for one in specs
        )
        if max(scores) > -math.inf:
            spec = specs[int(np.argmax(scores))]
        trials.append(Trial(prior, getattr(spec, prior), grid, scores, scored))
    return spec, trials
