"""From errors to shares and losses. Forecasts within a replication overlap, so only replications are independent."""

import math

import numpy as np

from dutycast.analyses.forecast_errors.result import Accuracy, Estimate, Loss, Shares
from dutycast.engine.arrays import Floats
from dutycast.engine.experiments.error_parts import PREDICTORS, error_parts

_FUTURE_KNOWN, _REGIME_KNOWN, _PARAMETERS_KNOWN, _SWITCHING, _LINEAR = range(len(PREDICTORS))


def replication_means(errors: Floats) -> dict[str, Floats]:
    """`[predictor or part, horizon]` from `errors[predictor, origin, horizon]`, over outcomes within the sample."""
    _, origins, horizon = errors.shape
    inside = np.add.outer(np.arange(origins), np.arange(horizon)) < origins
    parts = error_parts(errors)
    tables = {
        "absolute": np.abs(errors),
        "squared": errors**2,
        "weights": np.abs(parts) / np.abs(parts).sum(axis=0),
        "products": parts * errors[_SWITCHING],
    }
    return {name: table.mean(axis=1, where=inside) for name, table in tables.items()}


def shares(amounts: Floats) -> list[Shares]:
    """From `amounts[replication, part, horizon]`."""
    totals = amounts.sum(axis=0)
    return [
        Shares(horizon=horizon, shocks=shocks, future_regimes=future, filter=filtering, estimation=estimation)
        for horizon, (shocks, future, filtering, estimation) in enumerate(
            (totals / totals.sum(axis=0)).T.tolist(), start=1
        )
    ]


def ratio(top: Floats, bottom: Floats, power: float = 1.0) -> Estimate:
    """A power of the ratio of two means over the same replications, with its error by the delta method."""
    value = float(top.mean() / bottom.mean()) ** power
    spread = float(np.std(top / top.mean() - bottom / bottom.mean(), ddof=1))
    return Estimate(value=value, standard_error=power * value * spread / math.sqrt(len(top)))


def _gain(better: Floats, worse: Floats) -> Estimate:
    left = ratio(better, worse, 0.5)
    return Estimate(value=1 - left.value, standard_error=left.standard_error)


def accuracy(absolute: Floats, squared: Floats) -> list[Accuracy]:
    """From `[replication, predictor, horizon]`."""
    return [
        Accuracy(
            horizon=horizon,
            mae=Loss(**dict(zip(PREDICTORS, sizes.mean(axis=1).tolist(), strict=True))),
            rmse=Loss(**dict(zip(PREDICTORS, np.sqrt(squares.mean(axis=1)).tolist(), strict=True))),
            relative_mae=ratio(sizes[_SWITCHING], sizes[_LINEAR]),
            relative_rmse=ratio(squares[_SWITCHING], squares[_LINEAR], 0.5),
            regime_gain=_gain(squares[_REGIME_KNOWN], squares[_PARAMETERS_KNOWN]),
            future_regimes_gain=_gain(squares[_FUTURE_KNOWN], squares[_PARAMETERS_KNOWN]),
        )
        for horizon, (sizes, squares) in enumerate(zip(absolute.T, squared.T, strict=True), start=1)
    ]
