"""What an equilibrium test is asked for, and its check against the data."""

from typing import Annotated, Any, Literal

from pydantic import Field

from dutycast.data.inputs import EventChoice, RegressionRequest
from dutycast.data.panel import Panel
from dutycast.data.preparation import align
from dutycast.data.request import Data, Request
from dutycast.engine.equilibrium.batches import Terms
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.wording import counted

FEWEST_PERIODS = 30
_PERIODS_PER_SERIES = 6
_MOST_REGRESSORS = 60


class RelationRequest(Request):
    """The fields that say how the equilibrium error is made from the series."""

    events: list[EventChoice] = Field(default=[], max_length=30)
    deterministic: Terms = Field(
        default="constant", description="The relation's terms. A trend comes with a constant."
    )
    test_deterministic: Terms | None = Field(
        default=None, description="The cointegration tests' terms. By default, the relation's."
    )
    lags: Annotated[int, Field(ge=1, le=24)] | Literal["aic", "sic"] = Field(
        default="sic", description="The order of the equilibrium error's autoregression, or a criterion."
    )


class EquilibriumRequest(RelationRequest):
    transitions: Literal["constant", "equilibrium"] = Field(
        default="constant", description="Whether the chance of a switch follows the last equilibrium error."
    )
    draws: int = Field(default=1999, ge=99, le=20_000, description="For the simulated p-values.")
    replications: int = Field(
        default=199, ge=39, le=2000, description="Bootstrap fits for the test of speed."
    )


def panel_of(request: RelationRequest, data: Data) -> Panel:
    shared = RegressionRequest(**request.model_dump(include={*Request.model_fields, "events"}))
    return align(shared, data, allow_annual=True)


def regressor_count(lags: int, series: int) -> int:
    """In the error-correction equation."""
    return 2 + (lags - 1) * series


def periods_needed(lags: int, series: int) -> int:
    return max(FEWEST_PERIODS, _PERIODS_PER_SERIES * series, lags + 4 * (regressor_count(lags, series) + 3))


def affordable_lags(periods: int, series: int, longest: int) -> int:
    """The most that a criterion may choose: each regime of the larger equation must stay well determined."""
    most = min(periods // 10, _MOST_REGRESSORS)
    return max((lags for lags in range(1, longest + 1) if regressor_count(lags, series) <= most), default=1)


def relation_defaults(request: RelationRequest, data: Data) -> dict[str, Any]:
    """Checks the request against the data, and gives the defaults that depend on them."""
    panel = panel_of(request, data)
    series, periods, unit = len(panel.series), len(panel.periods), panel.frequency.unit
    if series < 2:
        raise InputError(
            "too_few_series",
            "A long-run relation needs at least two series.",
            "Add a driver, such as prices or sales.",
            field="series",
        )
    lags = request.lags if isinstance(request.lags, int) else 1
    if regressor_count(lags, series) > _MOST_REGRESSORS:
        raise InputError(
            "too_many_lags",
            f"{lags} lags of {series} series make {regressor_count(lags, series)} regressors in each regime, and "
            f"the limit is {_MOST_REGRESSORS}.",
            "Use fewer lags or series.",
            field="lags",
        )
    if periods < (needed := periods_needed(lags, series)):
        raise InputError(
            "too_few_periods",
            f"Testing {series} series with {counted(lags, 'lag')} needs at least {counted(needed, unit)}, but "
            f"the sample has {periods}.",
            "Use a longer span, or fewer lags or series.",
            series=min(panel.series, key=lambda one: len(one.values)).name,
        )
    return {
        "start": format_period(panel.periods[0]),
        "end": format_period(panel.periods[-1]),
        "test_deterministic": request.test_deterministic or request.deterministic,
        "events": [one.model_copy(update={"series": one.affected(panel.names)}) for one in request.events],
    }


def resolve(request: EquilibriumRequest, data: Data) -> EquilibriumRequest:
    return request.model_copy(update=relation_defaults(request, data))
