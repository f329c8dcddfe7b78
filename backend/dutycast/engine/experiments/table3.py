"""The MS-VECM(1) that Paz and Dark report in their Table 3, as a source of simulated data."""

import numpy as np

from dutycast.engine.arrays import Floats, Ints
from dutycast.engine.fit import Coefficients, Parameters, Relations
from dutycast.engine.projection.forecasting import draw_states, propagate
from dutycast.engine.projection.process import build_process
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.histories import ergodic

TABLE3_SPEC = Spec(Family.MS_VECM, lags=1)
# The series are log duty, prices and sales. The table prints equations as columns, and some figures times 100.
TABLE3 = Parameters(
    relations=Relations(np.array([[7.104], [-9.368], [-3.566]]), np.zeros(1), np.zeros(1)),
    coefficients=Coefficients(
        intercept=np.array([[1.775, 0.008, 0.374], [5.270, 0.063, -0.527]]),
        trend=np.zeros((2, 3)),
        alpha=np.array([[-2.802, -0.012, -0.587], [-8.331, -0.099, 0.846]])[:, :, None] / 100,
        lags=np.array(
            [
                [[-0.346, 0.002, -0.031], [3.174, 0.953, 0.212], [0.132, 0.007, -0.170]],
                [[-0.366, 0.004, -0.046], [5.116, 0.828, -2.062], [-0.204, 0.005, -0.232]],
            ]
        ).transpose(0, 2, 1)[:, None],
        exogenous=np.zeros((2, 3, 0)),
    ),
    covariance=np.array(
        [
            [[0.822, 0.003, 0.068], [0.003, 0.001, 0.004], [0.068, 0.004, 0.222]],
            [[2.915, -0.011, 0.221], [-0.011, 0.001, 0.009], [0.221, 0.009, 2.268]],
        ]
    )
    / 100,
    transition=np.array([[0.9183, 0.0817], [0.2571, 0.7429]]),
)
_FIRST_LEVELS = np.array([17.3, 3.1, 8.55])


def simulate_table3(periods: int, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """Log levels `[period, series]` and the regime of each period."""
    before = Sample(np.tile(_FIRST_LEVELS, (2, 1)))
    process = build_process(TABLE3_SPEC, TABLE3, before, 2, periods, ergodic(TABLE3.transition))
    regimes = draw_states(process, rng.random((1, periods)))
    return propagate(process, regimes, rng.standard_normal((1, periods, 3)))[0], regimes[0]
