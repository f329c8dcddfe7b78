"""An estimated model. Everything is in the units of the transformed, adjusted data."""

import math
from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.spec import Sample, Spec


@dataclass(frozen=True, eq=False)
class Relations:
    """The equilibrium errors `beta' x[t-1] + constant + trend * t`, where t counts periods from 0.

    Shapes: `beta[series, relation]`, `constant[relation]`, `trend[relation]`. Other families have no relations.
    """

    beta: Floats
    constant: Floats
    trend: Floats


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Every array starts with the regime. A common block repeats, and a term that the model lacks is zero.

    Shapes: `intercept[regime, equation]`, `trend[regime, equation]`, `alpha[regime, equation, relation]`,
    `lags[regime, lag, equation, series]`, `exogenous[regime, equation, regressor]`.
    """

    intercept: Floats
    trend: Floats
    alpha: Floats
    lags: Floats
    exogenous: Floats


@dataclass(frozen=True, eq=False)
class Parameters:
    """Shapes: `covariance[regime, equation, equation]`, `transition[from, to]`.

    With Student-t errors `covariance` is still their covariance. Where the transition probabilities move,
    `transition_logits[from, to] @ [1, drivers]` is the log odds of moving against staying, and `transition` is the
    average matrix. Where each regime has its own relations they stand side by side, and alpha is zero on the others'.
    """

    relations: Relations
    coefficients: Coefficients
    covariance: Floats
    transition: Floats
    degrees_of_freedom: float | None = None
    transition_logits: Floats | None = None

    @property
    def scale_factors(self) -> Floats:
        """Cholesky factors of the matrices that scale a standard normal or Student-t shock."""
        degrees = self.degrees_of_freedom
        scale = self.covariance if degrees is None else self.covariance * (degrees - 2) / degrees
        return np.asarray(np.linalg.cholesky(scale), dtype=float)


@dataclass(frozen=True, eq=False)
class SearchReport:
    """How the optimum was found.

    `agreeing` starts ended at the winner, and `degenerate` ones were discarded. `regularised` says that every
    start was degenerate, so that the regimes were shrunk toward the pooled model. `peaks[peak, regime, period]`
    are the smoothed probabilities at the best optima, highest first, with the regimes in no set order.
    """

    starts: int = 1
    agreeing: int = 1
    degenerate: int = 0
    optima: int = 1
    converged: bool = True
    regularised: bool = False
    peaks: Floats | None = None


@dataclass(frozen=True, eq=False)
class Fit:
    """A model and what it says about its sample. Regime 0 is the calmest.

    The probabilities are `[period, regime]` for the last `nobs` periods: `predicted` given earlier periods,
    `filtered` given that period too, and `smoothed` given the whole sample. `residuals[regime, period, equation]`
    are the errors if that regime held. `final_state` is the last filtered distribution of the chain, whose states
    are histories of regimes in the switching-mean form. A univariate family has one equation.
    """

    spec: Spec
    sample: Sample
    parameters: Parameters
    loglik: float
    free_parameters: int
    predicted: Floats
    filtered: Floats
    smoothed: Floats
    residuals: Floats
    final_state: Floats
    search: SearchReport

    @property
    def nobs(self) -> int:
        return len(self.filtered)

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.loglik

    @property
    def sic(self) -> float:
        return self.free_parameters * math.log(self.nobs) - 2 * self.loglik
