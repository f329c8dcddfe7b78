"""The published univariate switching models, in the engine's terms."""

import numpy as np

from dutycast.engine.fit import Coefficients, Parameters, Relations
from dutycast.engine.spec import Block, Family, Sample, Spec
from tests.reference import reference_results, reference_table

_SLOPES = frozenset({Block.INTERCEPT, Block.LAGS, Block.EXOGENOUS})
CASES = {
    "hamilton_ar4": Spec(Family.MS_VAR, 4, switching_mean=True),
    "ar1_switching": Spec(Family.MS_VAR, 1, switching=_SLOPES, switching_mean=True),
    "ar2_switching": Spec(Family.MS_VAR, 2, switching=_SLOPES, switching_mean=True),
    "const": Spec(Family.MS_VAR, 0, switching=_SLOPES),
    "const_lag": Spec(Family.MS_VAR, 1, switching=_SLOPES),
    "taylor_2_regimes": Spec(Family.MS_VAR, 1, switching=_SLOPES),
    "taylor_3_regimes": Spec(Family.MS_VAR, 1, regimes=3, switching=_SLOPES),
}


def as_parameters(spec, named, exogenous=0):
    """From statsmodels' names, which serve for estimates and for their standard errors."""

    def by_regime(names):
        rows = [[named.get(f"{name}[{regime}]", named.get(name)) for name in names] for regime in regimes]
        return np.array(rows, dtype=float).reshape(len(regimes), 1, len(names))

    regimes = range(spec.regime_count)
    lags = [f"ar.L{lag + 1}" if spec.switching_mean else "x1" for lag in range(spec.lags)]
    moves = np.array([[named.get(f"p[{i}->{j}]", 0.5) for j in regimes[:-1]] for i in regimes])
    coefficients = Coefficients(
        intercept=by_regime(["const"])[:, 0],
        trend=np.zeros((len(regimes), 1)),
        alpha=by_regime([]),
        lags=by_regime(lags).reshape(len(regimes), spec.lags, 1, 1),
        exogenous=by_regime(["x2", "x3"][:exogenous]),
    )
    transition = np.column_stack([moves, np.maximum(1 - moves.sum(axis=1), 0)])
    return Parameters(
        Relations(np.zeros((1, 0)), np.zeros(0), np.zeros(0)), coefficients, by_regime(["sigma2"]), transition
    )


def published_case(name):
    """The spec, sample, published parameters and the whole published record."""
    spec = CASES[name]
    if spec.switching_mean:
        folder = "hamilton_gnp"
        sample = Sample(reference_table("reference/hamilton_gnp/gnp.csv")[["growth"]].dropna().to_numpy())
    else:
        folder, table = "stata_mswitch", reference_table("reference/stata_mswitch/usmacro.csv")
        sample = Sample(table[["fedfunds"]].to_numpy())
        if name.startswith("taylor"):
            sample = Sample(sample.values, table[["ogap", "inf"]].to_numpy(), presample=4)
    expected = reference_results(folder)["models"][name]
    return spec, sample, as_parameters(spec, expected["params"], sample.exogenous_count), expected
