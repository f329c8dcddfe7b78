"""Maximum likelihood from many starts: a short climb from each, and then the best few to the top."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import logit

from dutycast.engine.arrays import Floats
from dutycast.engine.factor.likelihood import Likelihood
from dutycast.engine.factor.model import FactorParameters, FactorSpec
from dutycast.engine.factor.points import Layout
from dutycast.engine.factor.preferences import Preferences
from dutycast.engine.threads import parallel_map

_SHORT_CLIMB, _LONG_CLIMB = 30, 2000
_SHARE_FINISHED = 0.25
_SAME_PEAK = 0.01
_USUAL = Preferences()
# Per period, by parameters on the scale of standardised series.
_FLAT_GRADIENT = 1e-4


@dataclass(frozen=True, eq=False)
class FactorFit:
    """The second regime has the larger variance or, if the variance does not switch, the lower intercept."""

    spec: FactorSpec
    values: Floats
    parameters: FactorParameters
    point: Floats
    loglik: float
    converged: bool
    finished: int  # starts that were followed to the top
    agreeing: int  # those of them that reached this peak
    passed_over: float  # by how much the log likelihood of a peak that was set aside is higher, or 0


@dataclass(frozen=True, eq=False)
class _Climb:
    point: Floats
    loglik: float
    converged: bool
    eligible: bool


def estimate_factor(
    spec: FactorSpec,
    values: Floats,
    rng: np.random.Generator,
    starts: int = 32,
    preferences: Preferences = _USUAL,
    progress: Callable[[float], None] = lambda _: None,
) -> FactorFit:
    layout, likelihood = Layout(spec), Likelihood(spec, values)

    def best_first(points: list[Floats], steps: int) -> list[_Climb]:
        climbs = parallel_map(
            lambda point: _climb(Likelihood(spec, values), layout, point, steps, preferences), points
        )
        return sorted(climbs, key=lambda climb: (not climb.eligible, -climb.loglik))

    scouts = best_first(
        [_start(likelihood.values, layout, number, rng) for number in range(starts)], _SHORT_CLIMB
    )
    progress(0.5)
    finalists = scouts[: max(2, round(_SHARE_FINISHED * starts))]
    if (highest := max(scouts, key=lambda scout: scout.loglik)) not in finalists:
        finalists.append(highest)
    peaks = best_first([scout.point for scout in finalists], _LONG_CLIMB)
    progress(1.0)
    point = peaks[0].point.copy()
    found = layout.parameters(point, likelihood.scales)
    if (found.variance[0], -found.intercept[0]) > (found.variance[1], -found.intercept[1]):
        for pair in (layout.intercept, layout.deviation, layout.staying):
            point[pair] = point[pair[::-1]]
    return FactorFit(
        spec=spec,
        values=values,
        parameters=layout.parameters(point, likelihood.scales),
        point=point,
        loglik=peaks[0].loglik - float(np.isfinite(values).sum(axis=0) @ np.log(likelihood.scales)),
        converged=peaks[0].converged,
        finished=len(peaks),
        agreeing=sum(abs(peak.loglik - peaks[0].loglik) < _SAME_PEAK for peak in peaks),
        passed_over=max(peak.loglik for peak in peaks) - peaks[0].loglik,
    )


def _start(values: Floats, layout: Layout, number: int, rng: np.random.Generator) -> Floats:
    """The factor is guessed as the first principal component or, in every other start, as mostly one series."""
    count = values.shape[1]
    if number % 2:
        guess = values[:, number // 2 % count] + 0.3 * values @ rng.standard_normal(count) / np.sqrt(count)
    else:
        direction = np.linalg.eigh(values.T @ values)[1][:, -1]
        guess = values @ (direction * np.sign(direction[0] or 1))
    guess /= np.sqrt(np.mean(guess**2))
    loadings = 0.9 * guess @ values / len(values)
    left = values - np.outer(guess, loadings)
    length = np.linalg.norm(loadings)

    point = np.zeros(layout.size)
    point[layout.loadings[:, 0]] = loadings / length
    point[layout.own_deviation] = np.sqrt(0.05 + 0.9 * left.var(axis=0))
    point[layout.own_partials[:, :1]] = (
        0.9 * ((left[1:] * left[:-1]).sum(axis=0) / (left**2).sum(axis=0))[:, None]
    )
    persistence = rng.uniform(0, 0.9) * guess[1:] @ guess[:-1] / len(guess)
    point[layout.factor_partials[:1]] = persistence
    if layout.real_roots:
        # Equal roots would never part.
        for roots in (layout.factor_partials, *layout.own_partials):
            point[roots[1:]] = -0.05 * np.arange(1, len(roots))
    leaving = np.array([rng.uniform(0.01, 0.12), rng.uniform(0.05, 0.5)])
    point[layout.staying] = logit(1 - leaving)
    gap = rng.uniform(0, 2) * (-1) ** (number // 2 + number // (2 * count))
    point[layout.intercept] = (
        length * (1 - persistence) * (guess.mean() + gap * leaving * [-1, 1] / leaving.sum())
    )
    point[layout.deviation] = length * np.array([rng.uniform(0.2, 0.8), rng.uniform(0.9, 2.2)])
    return point


def _climb(
    likelihood: Likelihood, layout: Layout, start: Floats, steps: int, preferences: Preferences
) -> _Climb:
    periods, loadings = len(likelihood.values), layout.loadings.ravel()

    def cost(free: Floats) -> tuple[float, Floats]:
        point = free @ layout.embedding
        loglik, gradient = likelihood.with_gradient(point)
        if not np.isfinite(loglik + gradient.sum()):
            return 1e10, np.zeros(len(free))
        # The likelihood is flat in the factor's scale. Holding the loadings to unit length costs it nothing,
        # and unlike fixing one loading it works whichever series turn out to matter.
        stretch = float(point[loadings] @ point[loadings]) - 1
        gradient /= -periods
        gradient[loadings] += 0.4 * stretch * point[loadings]
        return 0.1 * stretch**2 - loglik / periods, layout.embedding @ gradient

    limit = layout.limit[layout.free]
    memory = 30 if steps > _SHORT_CLIMB else 10
    found = minimize(
        cost,
        start[layout.free],
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(-limit, limit),
        options={"maxiter": steps, "maxcor": memory, "ftol": 1e-14, "gtol": 1e-7},
    )
    point = found.x @ layout.embedding
    loglik = likelihood.loglik(point)
    slope = np.abs(np.clip(found.x - found.jac, -limit, limit) - found.x).max()
    if not np.isfinite(loglik):
        return _Climb(point, -np.inf, converged=False, eligible=False)
    eligible = preferences.met(likelihood, point[layout.staying])
    return _Climb(point, loglik, bool(slope < _FLAT_GRADIENT), eligible)
