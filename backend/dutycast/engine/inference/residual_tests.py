"""Whether a model's one-step errors are stationary, uncorrelated, steady in variance and normal.

The statistics are computed here, and tested against statsmodels, because importing it costs more than a forecast.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Fit
from dutycast.engine.switching.design import build_design
from dutycast.engine.switching.histories import state_histories
from dutycast.engine.switching.likelihood import infer, state_residuals

TestName = Literal["adf", "ljung_box", "arch_lm", "jarque_bera"]

FEWEST_PERIODS = 20
_CORRELATION_LAGS = 12
_SHORT_LAGS = 4
# MacKinnon's (1994) polynomials for the normal quantile of the p-value with a constant, highest power first.
_LEFT_TAIL = (0.038269, 1.4412, 2.1659)
_RIGHT_TAIL = (-0.010368, -0.12745, 0.93202, 1.7339)


@dataclass(frozen=True)
class Outcome:
    test: TestName
    statistic: float
    p_value: float
    lags: int


def quantile_residuals(fit: Fit) -> Floats:
    """`[period, equation]`: each outcome's place in its one-step forecast distribution, as a normal quantile.

    Under the model each column is independent standard normal. With one Gaussian regime they are the
    standardised errors.
    """
    spec, parameters = fit.spec, fit.parameters
    residuals = state_residuals(spec, build_design(spec, fit.sample, parameters.relations), parameters)
    spread = np.sqrt(parameters.covariance.diagonal(axis1=1, axis2=2))[state_histories(spec)[:, 0]]
    standardised = residuals / spread[:, None]
    weights = infer(spec, fit.sample, parameters, residuals).predicted.T[:, :, None]
    return mixture_quantiles(standardised, weights, 0, parameters.degrees_of_freedom)


def mixture_quantiles(
    standardised: Floats, weights: Floats, axis: int | tuple[int, ...], degrees: float | None = None
) -> Floats:
    """Each tail is summed in logs over the states on `axis`, so that a wild period stays finite."""
    below, above = (
        special.logsumexp(_log_chance_below(sign * standardised, degrees), axis, weights) for sign in (1, -1)
    )
    quantiles: Floats = np.where(below < above, 1, -1) * special.ndtri_exp(np.minimum(below, above))
    return quantiles


def _log_chance_below(standardised: Floats, degrees: float | None) -> Floats:
    if degrees is None:
        return np.asarray(special.log_ndtr(standardised))
    chances = special.stdtr(degrees, standardised * np.sqrt(degrees / (degrees - 2)))
    return np.asarray(np.log(np.maximum(chances, np.finfo(float).tiny)))


def residual_tests(fit: Fit) -> list[list[Outcome]]:
    """`[equation][test]`, with no tests on a very short sample."""
    fitted = fit.spec.lags
    lags = max(min(_CORRELATION_LAGS, fit.nobs // 4), fitted + _SHORT_LAGS)
    return [
        [adf(errors), ljung_box(errors, lags, fitted), arch_lm(errors), jarque_bera(errors)]
        if fit.nobs >= max(FEWEST_PERIODS, lags + 1)
        else []
        for errors in quantile_residuals(fit).T
    ]


def adf(errors: Floats) -> Outcome:
    """With a constant, and lags chosen by SIC on a common sample."""

    def regression(lags: int, skipped: int) -> tuple[Floats, Floats]:
        changes = sliding_window_view(np.diff(errors), skipped + 1)[:, ::-1]
        columns = [errors[skipped:-1], np.ones(len(changes)), changes[:, 1 : lags + 1]]
        return np.column_stack(columns), changes[:, 0]

    def sic(lags: int) -> float:
        periods = len(errors) - 1 - _SHORT_LAGS
        return float(periods * np.log(_unexplained(*regression(lags, _SHORT_LAGS))) + lags * np.log(periods))

    lags = min(range(_SHORT_LAGS + 1), key=sic)
    regressors, changes = regression(lags, lags)
    weights = np.linalg.pinv(regressors)[0]
    variance = _unexplained(regressors, changes) / (len(changes) - lags - 2)
    statistic = float(weights @ changes / np.sqrt(variance * weights @ weights))
    # The polynomials turn back beyond these limits.
    quantile = np.polyval(_LEFT_TAIL if statistic <= -1.61 else _RIGHT_TAIL, np.clip(statistic, -18.83, 2.74))
    return Outcome("adf", statistic, float(special.ndtr(quantile)), lags)


def ljung_box(errors: Floats, lags: int, fitted_lags: int = 0) -> Outcome:
    centred, periods = errors - errors.mean(), len(errors)
    terms = [(centred[lag:] @ centred[:-lag]) ** 2 / (periods - lag) for lag in range(1, lags + 1)]
    statistic = periods * (periods + 2) * sum(terms) / (centred @ centred) ** 2
    return _chi_squared("ljung_box", statistic, lags - fitted_lags, lags)


def arch_lm(errors: Floats) -> Outcome:
    squares = sliding_window_view(errors**2, _SHORT_LAGS + 1)
    squares = squares - squares.mean(axis=0)
    explained = 1 - _unexplained(squares[:, :-1], squares[:, -1]) / (squares[:, -1] @ squares[:, -1])
    return _chi_squared("arch_lm", len(squares) * explained, _SHORT_LAGS, _SHORT_LAGS)


def jarque_bera(errors: Floats) -> Outcome:
    scores = (errors - errors.mean()) / errors.std()
    statistic = len(errors) * (np.mean(scores**3) ** 2 / 6 + (np.mean(scores**4) - 3) ** 2 / 24)
    return _chi_squared("jarque_bera", statistic, 2, 0)


def _unexplained(regressors: Floats, explained: Floats) -> float:
    return float(np.sum((explained - regressors @ np.linalg.lstsq(regressors, explained)[0]) ** 2))


def _chi_squared(test: TestName, statistic: float, freedom: int, lags: int) -> Outcome:
    return Outcome(test, float(statistic), float(special.chdtrc(freedom, statistic)), lags)
