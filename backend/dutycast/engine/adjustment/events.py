"""Dated events as additive effects on the levels, sized by generalised least squares as in regARIMA.

The levels less the effects follow a linear vector autoregression. Given its coefficients, passing each effect
through the same filter as the data makes the sizes a GLS regression; the two steps alternate to the maximum
of the Gaussian likelihood.
"""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.errors import EstimationError

_ITERATIONS = 100
# In standard errors.
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class EventSizes:
    size: Floats
    standard_error: Floats


def event_shape(kind: str, position: int, periods: int, payback: int = 1) -> Floats:
    """An effect of size one. What is brought forward is paid back evenly over the next `payback` periods."""
    since = np.arange(periods) - position
    if kind == "step":
        return np.where(since >= 0, 1.0, 0.0)
    pulse: Floats = np.where(since == 0, 1.0, 0.0)
    if kind == "brought_forward":
        pulse[(since > 0) & (since <= payback)] = -1 / payback
    return pulse


def estimate_sizes(
    levels: Floats, effects: Floats, lags: int, *, differenced: bool, controls: Floats
) -> EventSizes:
    """Shapes: `levels[period, series]`, `effects[effect, period, series]`, `controls[period, regressor]`.

    The controls are the autoregression's other regressors, such as a constant and seasonal dummies.
    """
    scale = np.diff(levels, axis=0).std(axis=0)
    levels, effects = (levels - levels.mean(axis=0)) / scale, effects / scale
    if differenced:
        levels, effects, controls = np.diff(levels, axis=0), np.diff(effects, axis=1), controls[1:]
    periods, count = levels.shape
    if periods - lags < (lags + 1) * count + controls.shape[1] + len(effects):
        raise _inseparable()
    size = np.zeros(len(effects))
    for _ in range(_ITERATIONS):
        step, standard_error = _gls_step(levels - np.tensordot(size, effects, 1), effects, lags, controls)
        size += step
        if np.all(np.abs(step) <= _TOLERANCE * standard_error):
            break
    return EventSizes(size, standard_error)


def _gls_step(levels: Floats, effects: Floats, lags: int, controls: Floats) -> tuple[Floats, Floats]:
    periods, count = levels.shape
    earlier = [slice(lags - lag, periods - lag) for lag in range(1, lags + 1)]
    design = np.column_stack([*(levels[rows] for rows in earlier), controls[lags:]])
    inverse = np.linalg.pinv(design, rcond=1e-10)
    coefficients = inverse @ levels[lags:]
    residuals = levels[lags:] - design @ coefficients
    filtered = effects[:, lags:].copy()
    for lag, rows in enumerate(earlier):
        filtered -= effects[:, rows] @ coefficients[lag * count : (lag + 1) * count]
    freedom = len(design) - design.shape[1] - len(effects) / count
    variances, axes = np.linalg.eigh(residuals.T @ residuals / freedom)
    if variances[0] <= 1e-14 * max(variances[-1], 1.0):
        raise _inseparable()
    whitener = axes / np.sqrt(variances)
    filtered = filtered @ whitener
    lengths = np.sqrt((filtered**2).sum(axis=(1, 2)))
    if not lengths.all():
        raise _inseparable()
    filtered, residuals = filtered / lengths[:, None, None], residuals @ whitener
    # The information is that of the likelihood with the autoregression's coefficients concentrated out.
    absorbed = design @ (inverse @ filtered)
    expected = _gram(filtered) - _gram(absorbed)
    if np.linalg.eigvalsh(expected)[0] < 1e-10:
        raise _inseparable()
    step = np.linalg.solve(expected, (filtered * residuals).sum(axis=(1, 2)))
    # The lags hold the effects too. That term averages zero, but it is not small for a step near a unit root.
    for lag, rows in enumerate(earlier):
        overlap = effects[:, rows].transpose(0, 2, 1) @ residuals / lengths[:, None, None]
        absorbed += inverse[lag * count : (lag + 1) * count].T @ overlap
    observed = _gram(filtered) - _gram(absorbed)
    information = observed if np.linalg.eigvalsh(observed)[0] > 1e-10 else expected
    return step / lengths, np.sqrt(np.diag(np.linalg.inv(information))) / lengths


def _gram(arrays: Floats) -> Floats:
    flat = arrays.reshape(len(arrays), -1)
    return flat @ flat.T


def _inseparable() -> EstimationError:
    return EstimationError(
        "inseparable_events",
        "The events cannot be told apart from each other, or from the rest of the model, in this sample.",
        "Remove events that overlap, give their sizes, or use a longer span.",
        field="events",
    )
