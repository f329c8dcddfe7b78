"""The paper's factor model, and its textbook state-space form, as a peer."""

import numpy as np
from scipy.linalg import block_diag, solve_discrete_lyapunov

from dutycast.engine.factor.model import FactorParameters

# Bhar and Hamori's Table 1: the excess return, volatility, and changes in the log short rate and P/E ratio.
TABLE_1 = FactorParameters(
    intercept=np.array([0.08526, 0.08526 - 0.52703]),
    variance=np.array([2.8e-6, 1.14823]),
    staying=np.array([0.92571, 0.6786]),
    factor_ar=np.array([-0.03824]),
    loadings=np.array([[1.0], [-0.76517], [-0.03439], [0.08096]]),
    own_ar=np.array([[-0.09521], [0.68059], [0.37921], [-0.01978]]),
    own_variance=np.array([0.21389, 0.161, 0.0017, 0.00235]),
)


def statsmodels_filter(values, parameters):
    """The first regime alone, with every series' own autoregression in the state, as in the paper's (4) and (5)."""
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    def companion(slopes, size):
        matrix = np.eye(size, k=-1)
        matrix[0, : len(slopes)] = slopes
        return matrix

    count, lags = parameters.loadings.shape
    size, own = max(lags, len(parameters.factor_ar)), max(parameters.own_ar.shape[1], 1)
    transition = block_diag(
        companion(parameters.factor_ar, size), *(companion(row, own) for row in parameters.own_ar)
    )
    heads = [0, *(size + own * np.arange(count))]
    design, selection = np.zeros((count, len(transition))), np.eye(len(transition))[:, heads]
    design[:, :lags], design[np.arange(count), heads[1:]] = parameters.loadings, 1
    shocks, intercept = (
        np.diag([parameters.variance[0], *parameters.own_variance]),
        parameters.intercept[0] * selection[:, 0],
    )
    model = KalmanSmoother(count, len(transition), count + 1)
    model.bind(np.ascontiguousarray(values))
    model["design"], model["transition"], model["selection"] = design, transition, selection
    model["state_cov"], model["state_intercept"] = shocks, intercept
    model.initialize_known(
        np.linalg.solve(np.eye(len(transition)) - transition, intercept),
        solve_discrete_lyapunov(transition, selection @ shocks @ selection.T),
    )
    return model
