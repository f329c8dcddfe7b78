"""What the experiment finds. Errors are the target's, in transformed and adjusted units."""

from typing import Literal

from pydantic import Field

from dutycast.periods import Frequency
from dutycast.records import Record, Result


class Shares(Record):
    """The four shares add to one."""

    horizon: int
    shocks: float
    future_regimes: float
    filter: float
    estimation: float


class Loss(Record):
    """From the forecast that knows least to the one that knows most. The last three have the true parameters."""

    linear: float
    switching: float
    parameters_known: float
    regime_known: float
    future_regimes_known: float


class Estimate(Record):
    value: float
    standard_error: float = Field(description="The Monte Carlo error, across replications.")


class Accuracy(Record):
    horizon: int
    mae: Loss
    rmse: Loss
    relative_mae: Estimate = Field(description="The estimated switching model's over the linear model's.")
    relative_rmse: Estimate
    regime_gain: Estimate = Field(
        description="The fraction of RMSE saved by knowing the regime at the origin."
    )
    future_regimes_gain: Estimate = Field(description="The same, by knowing every later regime too.")


class Regime(Record):
    staying: float = Field(description="The simulated model's chance of staying in the regime.")
    estimated_staying: float = Field(description="The mean of its estimates at the last origin.")


class Target(Record):
    name: str
    title: str
    transform: Literal["log", "none"]
    frequency: Frequency


class ForecastErrorsResult(Result):
    model: str = Field(description="The model that was simulated.")
    target: Target | None = Field(description="Null for a design.")
    replications: int = Field(description="Those behind the figures.")
    failed: int = Field(description="Replications left out, since they exploded or could not be estimated.")
    parts: list[Shares] = Field(
        description="Each part's size over the four sizes' sum, averaged over forecasts."
    )
    squared_parts: list[Shares] = Field(
        description="Shares of the mean squared error. Two parts split their cross term equally."
    )
    accuracy: list[Accuracy]
    regimes: list[Regime]
    recognised: float = Field(
        description="The share of origins at which the likeliest regime was the true one."
    )
