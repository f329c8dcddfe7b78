"""What a forecast gives. Amounts are in the series' own units unless a field says otherwise."""

from typing import Literal

from pydantic import Field

from dutycast.data.oddities import Oddity
from dutycast.forecasts.assumptions import Method
from dutycast.forecasts.fit_result import FitSummary, Matrix, Vector
from dutycast.models.choice import ModelChoice
from dutycast.models.evidence import Selection
from dutycast.periods import Frequency
from dutycast.records import Record, Result


class Probabilities(Record):
    """They run on to the target's newest value. Those within the sample are smoothed over the sample alone."""

    periods: list[str]
    filtered: Matrix = Field(description="[period][regime], given the data up to that period.")
    smoothed: Matrix = Field(description="[period][regime], given the whole sample.")


class Forecast(Record):
    periods: list[str]
    central: dict[str, Vector] = Field(description="[name][period]")
    quantiles: dict[str, dict[str, Vector]] = Field(description="[name][probability][period]")


class FiscalYear(Record):
    """The target's total over a whole fiscal year."""

    label: str
    actual: float = Field(description="Collected to date.")
    actual_periods: int
    central: float = Field(description="Actual plus forecast.")
    quantiles: dict[str, float]


class Difference(Record):
    """A scenario's total less the baseline's."""

    label: str
    central: float
    fraction: float | None = Field(description="Of the baseline's total.")
    smoothness: float = Field(
        description="The part that stating the baseline's own values would give, as evidence about the regime."
    )
    lower: float | None = Field(
        default=None, description="Of an `effect`'s 90% range, from the elasticities' error."
    )
    upper: float | None = None


class Elasticity(Record):
    """The per cent by which revenue changes in the long run when a driver rises 1%, with its 90% interval."""

    driver: str
    estimate: float
    lower: float
    upper: float
    fixed: bool = Field(description="Whether the request gave it.")
    lags: Vector = Field(description="The share of it that arrives in the same period, the next, and so on.")


class Plausibility(Record):
    """The members' weighted averages of how far the stated values lie from what they expect."""

    conditions: int = Field(description="How many values the scenario states.")
    surprise: float = Field(description="The sum of squared standardised surprises.")
    p_value: float = Field(description="The chi-squared chance of a greater surprise.")
    largest_departure: float = Field(
        description="The stated value furthest from the baseline, in standard deviations of the baseline's fan."
    )


class ScenarioResult(Record):
    """The model's own numbers, before adjustments."""

    name: str
    method: Method = "conditional"
    forecast: Forecast
    fiscal_years: list[FiscalYear]
    differences: list[Difference]
    adjusted_years: list[FiscalYear] = Field(default=[], description="Empty without adjustments.")
    stated: dict[str, dict[str, float]] = Field(description="[name][period]: the levels that were imposed.")
    effective_sample_size: float | None = Field(
        description="The members' least, in regime paths. Null where the central path is exact."
    )
    plausibility: Plausibility | None = Field(description="Null where no value is stated.")
    following: list[str] = Field(description="Members that cannot respond, and move as the others do.")
    responds: bool = Field(description="Whether any member can respond.")


class Sensitivity(Record):
    """The target's response to one driver held 1% above its baseline."""

    driver: str
    start: str = Field(description="The first period in which the driver is raised.")
    fiscal_years: Vector = Field(description="With the other drivers responding as the model expects.")
    others_held: Vector = Field(description="With the other drivers held at their baselines.")


class AdjustmentEffect(Record):
    name: str
    kind: Literal["policy", "judgement"]
    fiscal_years: Vector = Field(description="What it adds in each of the result's fiscal years.")


class BudgetRisk(Record):
    central: float
    chance_short: float = Field(description="The probability that the total is below the official figure.")
    shortfall_1_in_10: float = Field(
        description="The official figure less the 10% quantile. Negative where even that beats the figure."
    )


class BudgetPeriod(Record):
    """Running totals from the start of the fiscal year."""

    period: str
    expected: float = Field(description="The official figure, spread by the seasonal pattern.")
    collected: float | None


class BudgetYear(Record):
    label: str
    official: float
    adjusted: BudgetRisk
    model: BudgetRisk = Field(description="Before adjustments.")
    profile: list[BudgetPeriod]


class PastYear(Record):
    label: str
    actual: float


class Response(Record):
    """By horizon from 0, in levels of the transformed series, with a 95% bootstrap band."""

    kind: Literal["fixed", "switching"]
    regime: int = Field(description="From 1.")
    shock: str
    response: str
    estimate: list[float | None]
    lower: list[float | None]
    upper: list[float | None]


class EventEffect(Record):
    """In the units of the transformed series. A size that was given has no standard error."""

    event: str
    series: str
    size: float
    standard_error: float | None


class SeriesHistory(Record):
    name: str
    title: str
    unit: str
    transform: Literal["log", "none"]
    seasonal: str = Field(description="The seasonal method that was used.")
    values: Vector
    newer: dict[str, float] = Field(description="Values after the sample that the forecast takes as given.")


class History(Record):
    frequency: Frequency
    periods: list[str]
    series: list[SeriesHistory]


class MemberSummary(Record):
    name: str
    model: ModelChoice
    weight: float = Field(description="In the first year.")
    weights: Vector = Field(default=[], description="[period]: the weight in the target's central path.")
    past_error: float | None = Field(
        description="The mean absolute error of the next year's total, as a share of it."
    )
    central: Vector = Field(description="[period], for the target.")
    fiscal_years: Vector = Field(
        description="The target's central total in each of the result's fiscal years."
    )


class LeftOutMember(Record):
    name: str
    reason: str


class Combination(Record):
    members: list[MemberSummary]
    left_out: list[LeftOutMember]
    widening: Vector = Field(
        description="[period]: the factor on the distance of each mixed path of a driver from its centre."
    )


class Consensus(Record):
    """Across switching models, the filtered probability of any regime but the first, by period."""

    periods: list[str]
    mean: Vector
    lowest: Vector
    highest: Vector
    latest: dict[str, float] = Field(description="Each model's probability at the origin.")


class UnusualPeriod(Record):
    """A value of the target in its last two years that was far from what the model expected."""

    period: str
    kind: Literal["one_off", "shift", "undecided"] = Field(
        description="A one-off is discounted and a shift is followed. The newest is discounted until it repeats."
    )
    actual: float
    expected: float


class PastAccuracy(Record):
    """A method's errors in the total of one year ahead, from yearly origins in the sample."""

    model: str
    year: int = Field(description="1 is the first twelve months after an origin.")
    origins: int
    error: float = Field(description="The mean absolute error, as a share of the outcome.")
    bias: float = Field(description="The mean error in the same terms, positive for forecasts too high.")


class ForecastResult(Result):
    """In a combination the fit, probabilities and responses are the leading member's. A plain rule has none."""

    fit: FitSummary | None = None
    fit_model: ModelChoice | None = Field(default=None, description="The model that `fit` describes.")
    linear_fit: FitSummary | None = Field(
        default=None,
        description="Beside a switching model: one regime, with the same sample, lags and relations.",
    )
    selection: Selection | None = None
    probabilities: Probabilities | None = None
    combination: Combination | None = None
    consensus: Consensus | None = None
    forecast: Forecast
    fiscal_years: list[FiscalYear]
    past_years: list[PastYear]
    scenarios: list[ScenarioResult] = Field(default=[])
    elasticities: list[Elasticity] = Field(default=[])
    ready_reckoner: list[Sensitivity] = Field(default=[])
    adjustments: list[AdjustmentEffect] = Field(default=[], description="In the request's order.")
    adjusted_years: list[FiscalYear] = Field(
        default=[], description="`fiscal_years` with every adjustment. Empty without adjustments."
    )
    budget: list[BudgetYear] = Field(default=[])
    responses: list[Response] = Field(default=[])
    response_replications: int = Field(default=0, description="The bootstrap fits that could be used.")
    fan_replications: int = Field(
        default=0, description="The bootstrap fits that the fans mix; 0 if they take the estimates as known."
    )
    events: list[EventEffect]
    unusual: list[UnusualPeriod] = Field(default=[])
    oddities: list[Oddity] = Field(default=[], description="Values that look cumulated, or in other units.")
    record: list[PastAccuracy] = Field(default=[], description="Of this model, then of `growth` and `flat`.")
    history: History

    @property
    def newest(self) -> str:
        """The last period that the target has."""
        return max(self.history.series[0].newer, default=self.history.periods[-1])

    @property
    def open_years(self) -> list[FiscalYear]:
        """Those not yet collected in full, which newer values of the target can make the first ones."""
        whole = self.history.frequency.per_year
        return [year for year in self.fiscal_years if year.actual_periods < whole] or self.fiscal_years[-1:]

    @property
    def final_years(self) -> list[FiscalYear]:
        """`fiscal_years` after any adjustments."""
        return self.adjusted_years or self.fiscal_years

    @property
    def closed_years(self) -> list[PastYear]:
        closed = self.fiscal_years[: -len(self.open_years)]
        return self.past_years + [PastYear(label=year.label, actual=year.actual) for year in closed]
