"""What each regime is like, and whether the model as a whole is stable."""

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.kernels.moments import solve_moments
from dutycast.engine.switching.histories import ergodic

__all__ = ["durations", "ergodic", "is_explosive", "regime_growth", "stability"]

_LARGEST_DENSE_OPERATOR = 120
_MOST_SOLVER_STEPS = 80


def durations(transition: Floats) -> Floats:
    """The expected length of a spell in each regime. Infinite for one that never ends."""
    with np.errstate(divide="ignore"):
        return 1 / (1 - transition.diagonal())


def _companions(slopes: Floats, alpha: Floats, beta: Floats) -> Floats:
    regimes, lags, series, _ = slopes.shape
    stacked = max(lags, 1) * series
    size = stacked + beta.shape[1]
    companions = np.zeros((regimes, size, size))
    companions[:, :series, : lags * series] = slopes.transpose(0, 2, 1, 3).reshape(regimes, series, -1)
    companions[:, :series, stacked:] = alpha
    companions[:, series:stacked, : stacked - series] = np.eye(stacked - series)
    companions[:, stacked:] = beta.T @ companions[:, :series]
    companions[:, stacked:, stacked:] += np.eye(beta.shape[1])
    return companions


def stationary_form(fit: Fit) -> Floats:
    """`[regime, :, :]`: the companion matrices of the explained variable's lags and then the equilibrium errors."""
    coefficients, beta = fit.parameters.coefficients, fit.parameters.relations.beta
    alpha = coefficients.alpha
    if fit.spec.own_relations:
        # The regimes' relations may outnumber the series, so a basis for them stands in.
        beta, mixing = np.linalg.qr(beta)
        alpha = alpha @ mixing.T
    return _companions(coefficients.lags, alpha, beta)


def _radius(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _advance_second_moments(companions: Floats, transition: Floats, moments: Floats) -> Floats:
    mixed = (transition.T @ moments.reshape(len(moments), -1)).reshape(moments.shape)
    return companions @ mixed @ companions.transpose(0, 2, 1)


def stability(fit: Fit) -> float:
    """The spectral radius of the second-moment operator. Below 1 the model is mean-square stable."""
    companions, transition = stationary_form(fit), fit.parameters.transition
    if (companions == companions[0]).all():
        return _radius(companions[0]) ** 2
    if companions.size <= _LARGEST_DENSE_OPERATOR:
        blocks = [
            [chance * np.kron(a, a) for chance in into]
            for a, into in zip(companions, transition.T, strict=True)
        ]
        return _radius(np.block(blocks))

    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

    def advance(moments: Floats) -> Floats:
        return _advance_second_moments(companions, transition, moments.reshape(companions.shape)).ravel()

    moments = np.broadcast_to(np.eye(companions.shape[1]), companions.shape).ravel()
    operator = LinearOperator(shape=(companions.size,) * 2, matvec=advance, dtype=float)
    try:
        # The operator keeps moments positive, so its radius is its rightmost eigenvalue.
        return float(eigs(operator, k=1, which="LR", v0=moments, ncv=40, tol=1e-10)[0][0].real)
    except ArpackError:
        growth = np.empty(4000)
        for step in range(len(growth)):
            moments = advance(moments)
            growth[step] = np.linalg.norm(moments)
            moments /= growth[step]
        return float(np.exp(np.log(growth[2000:]).mean()))


def is_explosive(fit: Fit) -> bool:
    """Whether `stability` is 1 or more, decided without finding it.

    Take any X for which X - T(X) is positive definite, T being the second-moment operator. Then the model is stable
    exactly if X is positive definite too. So a rough solution of X - T(X) = I settles the matter.
    """
    companions = stationary_form(fit)
    if len(companions) == 1:
        return _radius(companions[0]) >= 1
    identity = np.tile(np.eye(companions.shape[1]).ravel(), len(companions))
    moments, transition = np.zeros_like(identity), np.ascontiguousarray(fit.parameters.transition)
    if solve_moments(companions, transition, identity, _MOST_SOLVER_STEPS, 0.9, moments) < 0.95:
        return bool(np.linalg.eigvalsh(moments.reshape(companions.shape)).min() <= 0)
    return stability(fit) >= 1


def regime_growth(fit: Fit) -> Floats:
    """`[regime, series]`: the change each period on which a regime would settle if it lasted.

    NaN where it would not settle, and for a model in levels or with a trend in its changes.
    """
    coefficients, relations = fit.parameters.coefficients, fit.parameters.relations
    growth = np.full(coefficients.intercept.shape, np.nan)
    if not fit.spec.family.differenced or coefficients.trend.any():
        return growth
    drift = coefficients.intercept
    if fit.spec.switching_mean:
        drift = drift - np.einsum("jlik,jk->ji", coefficients.lags, drift)
    if fit.sample.exogenous is not None:
        drift = drift + coefficients.exogenous @ fit.sample.exogenous[: len(fit.sample.values)].mean(axis=0)
    series, rank = len(relations.beta), fit.spec.relation_count
    for regime in range(len(growth)):
        own = np.arange(rank) + regime * rank * fit.spec.own_relations
        beta, alpha = relations.beta[:, own], coefficients.alpha[regime][:, own]
        companion = _companions(coefficients.lags[regime, None], alpha, beta)[0]
        if _radius(companion) < 1:
            constant = np.zeros(len(companion))
            constant[:series] = drift[regime]
            constant[len(constant) - rank :] = drift[regime] @ beta + relations.trend[own]
            growth[regime] = np.linalg.solve(np.eye(len(companion)) - companion, constant)[:series]
    return growth
