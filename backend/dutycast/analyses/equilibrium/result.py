"""What an equilibrium test gives. Figures are of the transformed, adjusted series."""

from typing import Literal

from pydantic import Field

from dutycast.periods import Frequency
from dutycast.records import Record, Result

LEVEL = 0.05
COMBINED, SPEED = "Combined", "Switching speed"

Conclusion = Literal["none", "linear", "switching"]
EquationName = Literal["autoregression", "error_correction"]
EQUATIONS: tuple[EquationName, ...] = ("autoregression", "error_correction")
Subject = Literal["system", "autoregression", "error_correction"]
Question = Literal["cointegration", "instability", "nonlinearity", "switching"]


def conclude(cointegration_p: float, speed_p: float) -> Conclusion:
    if cointegration_p > LEVEL:
        return "none"
    return "switching" if speed_p <= LEVEL else "linear"


class EquilibriumTest(Record):
    name: str
    model: Subject = Field(description="The series as a system, or the equation that was tested.")
    question: Question
    statistic: float
    p_value: float
    method: Literal["formula", "simulated", "bootstrap", "simulated bound"] = Field(
        description="Where the p-value comes from."
    )
    critical_value: float | None = Field(default=None, description="At the 5% level, where it is simulated.")
    lags: int | None = Field(default=None, description="The autoregressive order, where AIC chose one.")


class Estimate(Record):
    value: float
    standard_error: float | None = Field(description="Null for a value that is imposed or not identified.")


class LongRunRelation(Record):
    """The target equals these terms plus the equilibrium error."""

    slopes: list[Estimate] = Field(description="[driver]")
    constant: Estimate | None
    trend: Estimate | None = Field(description="For each period after the first.")


class CorrectionRegime(Record):
    intercept: Estimate
    adjustment: Estimate = Field(description="The change for each unit of last period's equilibrium error.")
    lagged_changes: list[Estimate] = Field(description="By lag, and then by series in the error correction.")
    standard_deviation: Estimate
    stay: Estimate = Field(description="The chance of lasting another period; its average, if it moves.")
    stay_logit: list[Estimate] | None = Field(
        description="a and b in the log odds of staying, a + b * error."
    )
    share: float = Field(description="Of the sample's periods.")
    half_life: float | None = Field(description="In periods, for an autoregression's regime that corrects.")


class CorrectionModel(Record):
    model: EquationName
    unit_root: bool = Field(description="Whether the second regime's adjustment is held at zero.")
    loglik: float
    aic: float
    converged: bool
    regimes: list[CorrectionRegime] = Field(description="The faster to correct first.")
    stationarity_radius: float | None = Field(
        description="Below 1, the error is globally stationary. For an autoregression with constant transitions."
    )
    filtered: list[float] = Field(description="[period after the lags]: the second regime's probability.")
    smoothed: list[float]


class LinearEquation(Record):
    model: EquationName
    loglik: float
    aic: float
    adjustment: Estimate
    half_life: float | None


class RelatedSeries(Record):
    name: str
    title: str
    transform: Literal["log", "none"]
    seasonal: str = Field(description="The seasonal method that was used.")


class EquilibriumResult(Result):
    conclusion: Conclusion
    tests: list[EquilibriumTest]
    frequency: Frequency
    periods: list[str]
    series: list[RelatedSeries]
    relation: LongRunRelation
    errors: list[float] = Field(description="[period]: the target less its long-run level.")
    lags: int
    linear: list[LinearEquation]
    models: list[CorrectionModel] = Field(description="Those that could be fitted, of four.")

    def test(self, name: str) -> EquilibriumTest:
        return next(test for test in self.tests if test.name == name)

    def preferred(self, model: EquationName) -> CorrectionModel | None:
        """The switching form with the lowest AIC."""
        return min((one for one in self.models if one.model == model), key=lambda one: one.aic, default=None)
