"""The part of a forecast's result that describes one fitted model."""

from typing import Literal

from pydantic import Field

from dutycast.records import Notice, Record

Vector = list[float]
Matrix = list[list[float]]
Errors = list[float | None]


class RegimeErrors(Record):
    """Standard errors, shaped like the regime's estimates."""

    intercept: Errors
    trend: Errors
    alpha: list[Errors]
    lags: list[list[Errors]]
    exogenous: list[Errors]
    covariance: list[Errors]
    duration: float | None


class StandardErrors(Record):
    """Shaped like the estimates, with null where there is none."""

    transition: list[Errors]
    beta: list[Errors]
    relation_constant: Errors
    relation_trend: Errors
    regimes: list[RegimeErrors]
    degrees_of_freedom: float | None = None
    transition_logits: list[list[Errors]] | None = None
    missing: list[Notice] = Field(description="Why some are null.")


class ResidualTest(Record):
    """On one equation's one-step quantile residuals."""

    test: Literal["adf", "ljung_box", "arch_lm", "jarque_bera"]
    series: str
    statistic: float
    p_value: float
    lags: int


class OwnRelations(Record):
    """One regime's cointegrating relations."""

    beta: Matrix = Field(description="[series][relation]")
    constant: Vector = Field(description="[relation]")
    trend: Vector = Field(description="[relation]")


class Priors(Record):
    """The strengths that acted, in periods."""

    shrinkage: float = 0.0
    lag_shrinkage: float = 0.0
    persistence: float = 0.0

    @property
    def acted(self) -> bool:
        return bool(self.shrinkage or self.lag_shrinkage or self.persistence)


class RegimeEstimates(Record):
    """In the units of the transformed, adjusted data."""

    name: str
    intercept: Vector = Field(description="[equation]")
    trend: Vector = Field(description="[equation]")
    alpha: Matrix = Field(description="[equation][relation]")
    lags: list[Matrix] = Field(description="[lag][equation][series]")
    exogenous: Matrix = Field(description="[equation][regressor]")
    covariance: Matrix
    growth: list[float | None] = Field(description="[series]: the change per period if the regime lasted.")
    average_change: Vector = Field(
        description="[series]: the mean change while the regime held in the sample."
    )
    volatility: Vector = Field(description="[series]: the standard deviation of a shock.")
    duration: float | None = Field(description="The expected length of a spell, in periods.")
    share: float = Field(description="The long-run share of periods.")
    relations: OwnRelations | None = Field(default=None, description="Null where the regimes share them.")


class Search(Record):
    starts: int
    agreeing: int
    degenerate: int
    optima: int
    regularised: bool


class FitSummary(Record):
    series: list[str] = Field(
        description="The series that the model explains, in the order of its equations."
    )
    regressors: list[str] = Field(description="The exogenous regressors, seasonal dummies included.")
    lags: int
    rank: int | None = Field(description="Null in a family without error correction.")
    loglik: float
    nobs: int
    free_parameters: int
    aic: float
    sic: float
    converged: bool
    stability: float | None = Field(
        description="The second moments' spectral radius; 1 or more is explosive."
    )
    search: Search
    transition: Matrix = Field(description="[from][to]; the sample's average if the probabilities move.")
    beta: Matrix = Field(description="[series][relation]; the first regime's if each has its own.")
    relation_constant: Vector = Field(description="[relation]")
    relation_trend: Vector = Field(description="[relation]")
    regimes: list[RegimeEstimates]
    standard_errors: StandardErrors
    residual_tests: list[ResidualTest]
    priors: Priors = Priors()
    degrees_of_freedom: float | None = Field(default=None, description="Null with Gaussian errors.")
    transition_logits: list[Matrix] | None = Field(
        default=None,
        description="[from][to][term]: the log odds of moving against staying. The terms are a constant, then "
        "last period's equilibrium errors or leading series. Null if the probabilities are constant.",
    )
    leaving: Matrix | None = Field(
        default=None,
        description="[period][regime]: the chance of leaving each regime, in the first periods of `probabilities`.",
    )
