"""What a coincident indicator reports."""

from pydantic import Field

from dutycast.records import Record, Result


class RegimeProbabilities(Record):
    periods: list[str]
    filtered: list[list[float]] = Field(description="[period][regime], given the data up to that period.")
    smoothed: list[list[float]] = Field(description="[period][regime], given the whole sample.")


class IndicatorPath(Record):
    """By period, in the units of the first input."""

    periods: list[str]
    filtered: list[float]
    smoothed: list[float]
    predicted: list[float] = Field(description="One step ahead: given the data up to the period before.")
    variance: list[float] = Field(description="Of the indicator around `predicted`.")
    index: list[float] = Field(description="The filtered indicator cumulated, from 100 in the period before.")


class NextPeriod(Record):
    period: str
    predicted: float
    variance: float
    probabilities: list[float]


class IndicatorRegime(Record):
    name: str
    intercept: float
    mean: float = Field(description="Where the indicator would settle if the regime lasted.")
    variance: float
    duration: float = Field(description="The expected length of a spell, in periods.")
    share: float = Field(description="Of time, in the long run.")


class IndicatorEstimate(Record):
    name: str = Field(examples=["alpha0", "phi1", "beta0", "theta1", "sigma2"])
    input: str | None = Field(description="Null for a parameter of the indicator itself.")
    label: str
    estimate: float
    standard_error: float | None
    boundary: bool


class IndicatorFit(Record):
    loglik: float
    nobs: int
    parameters: int
    aic: float
    sic: float
    converged: bool
    starts_finished: int
    starts_agreeing: int
    transition: list[list[float]] = Field(description="[from][to]")
    regimes: list[IndicatorRegime]


class InputChecks(Record):
    lags: int
    portmanteau_p: float
    arch_p: float
    ks: float
    ks_critical: float = Field(description="At 5%.")
    recursive_t: float
    recursive_t_p: float


class IndicatorInput(Record):
    name: str
    definition: str
    seasonal: str
    start: str
    end: str
    mean: float = Field(description="Before centring.")
    deviation: float
    correlation: float = Field(description="With the filtered indicator.")
    checks: InputChecks
    values: list[float | None] = Field(description="[period], as modelled.")
    conditional_variance: list[float | None] = Field(description="[period]: the paper's equation (A.17).")


class IndicatorResult(Result):
    period_unit: str
    indicator: IndicatorPath
    probabilities: RegimeProbabilities
    next: NextPeriod
    fit: IndicatorFit
    estimates: list[IndicatorEstimate]
    inputs: list[IndicatorInput]
