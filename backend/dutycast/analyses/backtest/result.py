"""What a backtest gives. Losses are on the target's total over the horizon, in its own units."""

from typing import Literal

from pydantic import Field

from dutycast.periods import Frequency
from dutycast.records import Record, Result

Status = Literal["fitted", "shrunk", "explosive", "failed"]
VALIDATION, TEST = "validation", "test"
# A budget covers this year and the next four.
YEARS_AHEAD = 4


class Incident(Record):
    """A window that did not give an ordinary fit. A combination has those of its members."""

    sample: str
    origin: str
    status: Status = Field(
        description="`shrunk`: every start was degenerate, so the regimes were shrunk toward the pooled model. "
        "`explosive`: not mean-square stable, and scored as it is. `failed`: the flat level stands in."
    )
    reason: str = ""


class Entry(Record):
    model: str
    kind: Literal["model", "plain", "combination"]
    family: str
    lags: int | None = Field(description="As given, or as chosen by cross-validation.")
    members: list[str] = Field(default=[], description="A combination's models, with equal weights.")
    rule: str = Field(default="", description="How a combination's members were chosen.")
    incidents: list[Incident]


class LagTrial(Record):
    """One number of lags, over the validation origins."""

    model: str
    lags: int
    chosen: bool
    loss: float = Field(description="What chose the lags: MAPE at `cv_horizon`, or the mean absolute error.")
    mape: list[float | None] = Field(description="[horizon], in the order of the request's horizons.")
    explosive: int
    failed: int


class PastForecast(Record):
    model: str
    origin: str
    central: list[float] = Field(description="[horizon]: each period after the origin, not added up.")
    status: Status


class Loss(Record):
    """Percentages are null where an outcome is zero, and p-values where there are too few origins to tell."""

    model: str
    sample: str = Field(description="`validation`, `test` or an episode's name.")
    horizon: int
    origins: int
    mape: float | None = Field(description="Per cent.")
    mse: float
    bias: float | None = Field(description="The mean error in per cent, positive for forecasts too high.")
    ratio: float | None = Field(description="MAPE over the benchmark's.")
    mse_ratio: float | None
    mcs_p: float | None = Field(
        description="In the paper's model confidence set at any level up to this, by MAPE. With few origins that "
        "set drops good models far more often than its level says."
    )
    mcs_p_mse: float | None
    mcs_p_calibrated: float | None = Field(
        default=None,
        description="As `mcs_p`, for a set that keeps its level with few origins. The verdict rests on it. "
        "Older results lack it.",
    )
    coverage_50: float
    coverage_80: float
    coverage_90: float
    crps: float
    pit: list[int] = Field(description="How many outcomes fell in each tenth of the fan, lowest first.")


class YearAhead(Record):
    """Errors in the total of one year alone, at the test origins where it is known. The measures are a loss's."""

    model: str
    year: int = Field(description="1 is the year that follows the origin, and 2 the year after that.")
    origins: int
    mape: float | None
    bias: float | None
    ratio: float | None
    coverage_50: float
    coverage_90: float


class RealTimeRegimes(Record):
    model: str
    origins: list[str]
    probability: list[float | None] = Field(
        description="[origin]: of being outside regime 1, the calmest, as estimated then. Null if it failed."
    )


class Target(Record):
    name: str
    title: str
    unit: str
    frequency: Frequency
    periods: list[str]
    values: list[float]


class BacktestResult(Result):
    benchmark: str
    models: list[Entry]
    losses: list[Loss]
    years_ahead: list[YearAhead] = Field(default=[], description="Out to four. Older results lack them.")
    forecasts: list[PastForecast]
    lag_search: list[LagTrial]
    regimes: list[RealTimeRegimes]
    target: Target
