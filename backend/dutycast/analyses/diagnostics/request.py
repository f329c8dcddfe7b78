"""What diagnostics are asked for, and its check against the data."""

from pydantic import Field

from dutycast.data.inputs import RegressionRequest
from dutycast.data.naming import currency_label
from dutycast.data.panel import require_periods
from dutycast.data.preparation import align, with_transforms
from dutycast.data.request import Data
from dutycast.engine.spec import Deterministic, Family, Spec
from dutycast.engine.switching.design import minimum_periods
from dutycast.errors import InputError
from dutycast.models.choice import Lags, ModelChoice
from dutycast.periods import format_period

# The fewest periods on which the unit root and ARCH regressions keep some degrees of freedom.
_FEWEST_PERIODS = 16


class DiagnosticsRequest(RegressionRequest):
    lags: Lags = Field(default="sic", description="Lagged differences, or a criterion to choose them.")
    max_lags: int | None = Field(default=None, ge=1, le=24, description="By default, a year.")
    deterministic: Deterministic = Deterministic.UNRESTRICTED_CONSTANT
    fiscal_year_start: int = Field(default=7, ge=1, le=12, description="Passed on to the suggested forecast.")
    currency: str | None = Field(
        default=None, max_length=200, description="Passed on to the suggested forecast."
    )

    def linear_model(self) -> ModelChoice:
        """The model in which the rank is tested."""
        several = len(self.series) > 1
        return ModelChoice(
            family=Family.VECM if several else Family.DAR,
            lags=self.lags,
            max_lags=self.max_lags,
            deterministic=self.deterministic,
            rank="trace" if several else None,
        )


def resolve(request: DiagnosticsRequest, data: Data) -> DiagnosticsRequest:
    panel = align(request, data)
    count = len(panel.names)
    if count == 1 and request.deterministic.restricts:
        raise InputError(
            "bad_model",
            "A single series has no long-run relation to hold a restricted term.",
            "Use none, unrestricted_constant or unrestricted_trend.",
            field="deterministic",
        )
    lags = request.lags if isinstance(request.lags, int) else 0
    largest = Spec(Family.VECM, lags, deterministic=request.deterministic, rank=count)
    needed = minimum_periods(largest, count, len(panel.regressor_names)) + request.deterministic.restricts
    require_periods(panel, "Testing", max(needed, _FEWEST_PERIODS))
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(panel.periods[-1]),
            "max_lags": request.max_lags or panel.frequency.per_year,
            "series": with_transforms(request, panel),
            "events": request.resolved_events(),
            "currency": currency_label(request.currency, panel.series[0]),
        }
    )
