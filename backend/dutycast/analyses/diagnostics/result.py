"""What diagnostics give. Figures are of the transformed, adjusted series unless a field says otherwise."""

from typing import Literal

from pydantic import Field

from dutycast.models.choice import ModelChoice
from dutycast.models.evidence import Candidate, Outcome, RankEvidence, Selection
from dutycast.periods import Frequency
from dutycast.records import Record, Result


class UnitRootTest(Outcome):
    lags: int


class Description(Record):
    """A test is null where its regression fits exactly."""

    mean: float
    standard_deviation: float
    skewness: float | None
    kurtosis: float | None = Field(description="3 for a normal distribution.")
    adf: UnitRootTest | None = Field(description="With a constant.")
    adf_no_constant: UnitRootTest | None
    arch: Outcome | None


class Seasonality(Record):
    method: str = Field(description="The seasonal method that was used.")
    p_value: float | None = Field(description="Before adjustment. Null on less than three years.")
    remaining_p_value: float | None = Field(description="After adjustment, if there was any.")
    factors: list[float] = Field(description="[season]: the last year's, in calendar order. Empty if none.")


class SeriesDiagnosis(Record):
    name: str
    title: str
    unit: str
    transform: Literal["log", "none"]
    adjusted: list[float] = Field(description="[period]")
    levels: Description
    differences: Description
    integration: int | None = Field(
        description="The differences after which the ADF test rejects a unit root: 0, 1, or null for neither."
    )
    seasonality: Seasonality


class Outlier(Record):
    series: str
    period: str
    change: float
    score: float = Field(description="The change's distance from the median, in robust standard deviations.")
    reversed: bool | None = Field(
        description="Whether the next period undid half of it. Null in the last one."
    )


class Suggestion(Record):
    model: ModelChoice
    reasons: list[str]
    comparison: list[Candidate] = Field(description="The linear model and, if it could be fitted, its rival.")


class DiagnosticsResult(Result):
    frequency: Frequency
    periods: list[str]
    series: list[SeriesDiagnosis]
    selection: Selection = Field(description="The linear model's lags, and the rank tests at those lags.")
    rank_by_lags: list[RankEvidence]
    outliers: list[Outlier] = Field(description="The most extreme first.")
    suggestion: Suggestion
