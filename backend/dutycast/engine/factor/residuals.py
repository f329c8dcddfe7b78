"""The tests of Bhar and Hamori's Table 2, on one series' recursive residuals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from dutycast.engine.arrays import Floats
from dutycast.engine.inference.residual_tests import ljung_box

_MOST_LAGS = 26


@dataclass(frozen=True)
class ResidualChecks:
    lags: int
    portmanteau_p: float
    arch_p: float
    ks: float
    ks_critical: float
    recursive_t: float
    recursive_t_p: float


def check_residuals(residuals: Floats) -> ResidualChecks:
    count = len(residuals)
    lags = min(_MOST_LAGS, count // 4)
    gaps = np.arange(1, count + 1) / count - special.ndtr(np.sort(residuals))
    ratio = float(np.sqrt(count) * residuals.mean() / residuals.std(ddof=1))
    return ResidualChecks(
        lags=lags,
        portmanteau_p=ljung_box(residuals, lags).p_value,
        arch_p=ljung_box(residuals**2, lags).p_value,
        ks=float(max(gaps.max(), 1 / count - gaps.min())),
        ks_critical=float(special.kolmogi(0.05) / np.sqrt(count)),
        recursive_t=ratio,
        recursive_t_p=float(2 * special.stdtr(count - 1, -abs(ratio))),
    )
