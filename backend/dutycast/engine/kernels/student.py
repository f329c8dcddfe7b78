"""What Student-t errors add to EM. `distances[state, period]` are squared lengths of whitened residuals."""

import math

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.elementary import fill_log_one_plus

# The covariance needs more than two degrees of freedom, and at the top the errors are as good as Gaussian.
FEWEST_DEGREES, MOST_DEGREES = 2.5, 200.0
_PROBE = 1e-3


@lean_kernel
def degrees_from_log(logged: float) -> float:
    return min(max(math.exp(logged), FEWEST_DEGREES), MOST_DEGREES)


@lean_kernel
def _log_constant(degrees: float, equations: int) -> float:
    """Without the Gaussian constant."""
    half = degrees / 2.0
    return math.lgamma(half + equations / 2.0) - math.lgamma(half) - equations / 2.0 * math.log(half)


@lean_kernel
def fill_student_densities(
    distances: Floats, degrees: float, equations: int, log_determinant: float, densities: Floats
) -> None:
    constant = log_determinant + _log_constant(degrees, equations)
    fill_log_one_plus(distances, 1.0 / degrees, densities)
    for t in range(len(densities)):
        densities[t] = constant - (degrees + equations) / 2.0 * densities[t]


@lean_kernel
def _expected_loglik(
    distances: Floats, smoothed: Floats, logged: float, equations: int, logs: Floats
) -> float:
    total = 0.0
    for state in range(len(distances)):
        fill_student_densities(distances[state], math.exp(logged), equations, 0.0, logs)
        for t in range(len(logs)):
            total += smoothed[state, t] * logs[t]
    return total


@lean_kernel
def update_tails(distances: Floats, smoothed: Floats, logged: float, equations: int, logs: Floats) -> float:
    """Takes a Newton step in the log degrees of freedom, which it returns.

    It then turns `distances` into regression weights: each probability times the error's expected precision.
    """
    logged = math.log(degrees_from_log(logged))
    here = _expected_loglik(distances, smoothed, logged, equations, logs)
    above = _expected_loglik(distances, smoothed, logged + _PROBE, equations, logs)
    below = _expected_loglik(distances, smoothed, logged - _PROBE, equations, logs)
    slope, bend = (above - below) / (2.0 * _PROBE), (2.0 * here - above - below) / _PROBE**2
    step = slope / max(bend, abs(slope) + 1e-12)
    for _ in range(3):
        proposal = math.log(degrees_from_log(logged + step))
        if _expected_loglik(distances, smoothed, proposal, equations, logs) >= here:
            logged = proposal
            break
        step /= 3.0
    degrees = math.exp(logged)
    for state in range(len(distances)):
        for t in range(distances.shape[1]):
            distances[state, t] = smoothed[state, t] * (degrees + equations) / (degrees + distances[state, t])
    return logged
