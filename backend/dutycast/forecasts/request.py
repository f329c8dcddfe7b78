"""What a forecast is asked for."""

from collections.abc import Sequence

from pydantic import Field

from dutycast.data.inputs import RegressionRequest
from dutycast.data.request import MOST_SERIES
from dutycast.data.target import LONGEST_HORIZON
from dutycast.forecasts.assumptions import Adjustment, ByYear, Method, Scenario
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import Frequency
from dutycast.series import Series


class ForecastRequest(RegressionRequest):
    model: ModelChoice = ModelChoice()
    horizon: int | None = Field(
        default=None,
        ge=1,
        le=LONGEST_HORIZON,
        description="Periods ahead. By default, this fiscal year and the next two.",
    )
    years: int | None = Field(
        default=None,
        ge=0,
        le=9,
        description="Whole fiscal years after the current one, in place of `horizon`.",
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

    @property
    def counts_from_last_period(self) -> bool:
        return self.horizon is not None

    def method_of(self, scenario: Scenario) -> Method:
        usual = (
            self.model.picks_members
            and len(self.series) > 1
            and scenario.states_only_drivers(self.series[0].name)
        )
        return scenario.method or ("effect" if usual else "conditional")

    def usual_columns(self, found: Sequence[Series]) -> list[str]:
        """With any quarterly series too, if the model takes them and there is room."""
        names, quarterly = (
            super().usual_columns(found),
            [one for one in found if one.frequency is Frequency.QUARTERLY],
        )
        more = [name for name in (super().usual_columns(quarterly) if quarterly else []) if name not in names]
        return (
            names + more
            if more
            and model_for(resolve_model(self.model, len(names + more))).tolerant
            and len(names + more) <= MOST_SERIES
            else names
        )
