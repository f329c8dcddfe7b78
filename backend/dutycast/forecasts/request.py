"""What a forecast is asked for."""

from pydantic import Field

from dutycast.data.inputs import RegressionRequest
from dutycast.forecasts.assumptions import Adjustment, ByYear, Scenario
from dutycast.models.choice import ModelChoice

LONGEST_HORIZON = 120


class ForecastRequest(RegressionRequest):
    model: ModelChoice = ModelChoice()
    horizon: int | None = Field(
        default=None,
        ge=1,
        le=LONGEST_HORIZON,
        description="Periods ahead. By default, this fiscal year and the next two.",
    )
    use_newer_values: bool | None = Field(
        default=None,
        description="Take as given the values that some series have after `end`. By default, when `end` is unset.",
    )
    fiscal_year_start: int = Field(default=7, ge=1, le=12, description="The fiscal year's first month.")
    currency: str | None = Field(
        default=None, max_length=200, description="The label on amounts. By default, the target's unit."
    )
    draws: int = Field(default=10_000, ge=100, le=20_000, description="Simulated paths behind the fans.")
    replications: int = Field(
        default=200,
        ge=0,
        le=2_000,
        description="Bootstrap fits behind the impulse responses' bands, and any parameter uncertainty.",
    )
    response_horizon: int | None = Field(
        default=None, ge=1, le=120, description="The impulse responses' length. By default, two years."
    )
    scenarios: list[Scenario] = Field(default=[], max_length=8)
    adjustments: list[Adjustment] = Field(default=[], max_length=40)
    budget: ByYear = Field(default={}, description="The official figure for the target, by fiscal year.")
