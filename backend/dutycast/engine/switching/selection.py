"""Fits of one family at each number of lags, on a common sample, for an information criterion to compare."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dutycast.engine.fit import Fit
from dutycast.engine.spec import Sample, Spec
from dutycast.engine.switching.design import minimum_periods
from dutycast.engine.switching.estimation import check_estimable, estimate
from dutycast.engine.switching.search import Effort
from dutycast.errors import EstimationError

# Each fit also starts from the peaks of the one before it, which does most of the work.
_LIGHT_EFFORT = Effort(wave=32, starts_per_peak=6.0, most_starts=320, patience=10.0, tolerance=1e-7)
_WARM_STARTS = 4
# A criterion is drawn to a model that nearly exhausts its sample, so a candidate needs this multiple of its minimum.
_ROOM = 2


def lag_candidates(
    spec: Spec, most: int, periods: int, series_count: int, exogenous_count: int
) -> list[Spec]:
    """The models up to `most` lags that the sample has room for. Raises if not even the smallest can be estimated."""
    candidates: list[Spec] = []
    refusals = []
    for lags in range(0 if spec.family.differenced else 1, most + 1):
        candidate = replace(spec, lags=lags)
        needed = minimum_periods(candidate, series_count, exogenous_count) - candidate.order
        if candidates and periods - candidate.order < _ROOM * needed:
            break
        try:
            check_estimable(candidate, periods, series_count, exogenous_count)
        except EstimationError as error:
            refusals.append(error)
        else:
            candidates.append(candidate)
    if not candidates:
        raise refusals[0]
    return candidates


def fit_on_common_sample(specs: Sequence[Spec], sample: Sample, rng: np.random.Generator) -> list[Fit]:
    """The specs differ in lags and rank only. One that cannot be fitted is left out, unless none can."""
    common = replace(sample, presample=max(sample.presample, *(spec.order for spec in specs)))
    fits: list[Fit] = []
    refusals = []
    for spec in specs:
        peaks = fits[-1].search.peaks if fits else None
        try:
            fits.append(
                estimate(spec, common, rng, _LIGHT_EFFORT, None if peaks is None else peaks[:_WARM_STARTS])
            )
        except EstimationError as error:
            refusals.append(error)
    if not fits:
        raise refusals[0]
    return fits
