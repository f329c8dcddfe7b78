"""What an unsmoothing gives. Returns are in per cent, and whatever switches is listed high regime first."""

from pydantic import Field

from dutycast.analyses.unsmoothing.request import Transform
from dutycast.engine.unsmoothing.model import Family
from dutycast.periods import Frequency
from dutycast.records import Record, Result


class RegimeIndicator(Record):
    name: str
    transform: Transform
    own: bool = Field(description="Whether it is the index's own reported return.")
    values: list[float] = Field(
        description="[period]: its value in the period before, which sets the regime."
    )


class ReturnStatistics(Record):
    mean: float
    median: float
    maximum: float
    minimum: float
    standard_deviation: float
    skewness: float | None
    kurtosis: float | None = Field(description="3 for a normal distribution.")
    serial_correlation: float | None
    observations: int


class UnsmoothingErrors(Record):
    """Newey-West, given the thresholds. Null for an alpha that is fixed or on a limit."""

    alpha: list[float | None]
    gamma: list[float | None]
    phi: list[float | None]


class SteadyMoments(Record):
    condition: float = Field(description="The variance exists if this is below one.")
    mean: float | None
    variance: float | None


class SteadyState(Record):
    independent: SteadyMoments = Field(description="With regimes independent over time, as in the paper.")
    persistent: SteadyMoments = Field(description="With regimes as persistent as in the sample.")
    linear_variance: float | None = Field(description="From the same shocks, with phi at its average.")
    missed_variance: float | None = Field(description="The independent variance less the linear one.")


class Arrangement(Record):
    """The estimates dealt out differently among alpha and phi, with new intercepts."""

    alpha: list[float]
    gamma: list[float]
    phi: list[float]
    sse: float
    admissible: bool = Field(description="Whether alpha is in the range searched.")


class AlphaProfile(Record):
    alpha: list[float]
    sse: list[list[float]] = Field(
        description="[regime][alpha]: the least sum of squares with that alpha held."
    )


class UnsmoothingModel(Record):
    family: Family
    indicators: list[str] = Field(
        description="One for each switching equation, the smoothing equation's first."
    )
    alpha: list[float] = Field(description="High regime first. For `fixed`, the weights by lag.")
    gamma: list[float]
    phi: list[float]
    thresholds: list[float] = Field(description="[indicator]: the regime is high after a value above this.")
    shares: list[float] = Field(description="[indicator]: the share of periods in the high regime.")
    joint_shares: list[list[float]] | None = Field(description="TAR-TAR's [smoothing regime][return regime].")
    sse: float
    sic: float = Field(description="With a charge for each threshold and for picking its indicator.")
    at_boundary: bool = Field(description="Whether an estimated alpha is on a limit of its range.")
    standard_errors: UnsmoothingErrors
    p_value: float | None = Field(description="Against AR, as if these were the only indicators tried.")
    steady_state: SteadyState
    statistics: ReturnStatistics
    arrangements: list[Arrangement] = Field(description="Up to five, the best first.")
    profile: AlphaProfile | None = Field(description="For the chosen model and each estimated family's best.")
    returns: list[float] = Field(description="[period]")


class ThresholdTest(Record):
    """A family's best model against AR, allowing for the search over thresholds and indicators."""

    family: Family
    statistic: float
    critical_value: float = Field(description="At 5%.")
    p_value: float


class UnsmoothingResult(Result):
    title: str
    frequency: Frequency
    periods: list[str] = Field(description="Those with a true return.")
    reported: list[float] = Field(description="[period]: the reported returns.")
    reported_statistics: ReturnStatistics
    indicators: list[RegimeIndicator]
    models: list[UnsmoothingModel] = Field(description="By rising sum of squares, on one sample.")
    chosen: int = Field(description="The position in `models` of the one whose series is made.")
    index_periods: list[str] = Field(
        description="`periods` and the one before, in which the indices are equal."
    )
    index: list[float] = Field(description="The chosen model's unsmoothed index.")
    reported_index: list[float]
    roots: list[float] | None = Field(description="The AR(2) inverse roots, larger first. Null if complex.")
    tests: list[ThresholdTest]
    nobs: int
    newey_west_lags: int

    @property
    def model(self) -> UnsmoothingModel:
        return self.models[self.chosen]
