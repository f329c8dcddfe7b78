"""Checks a forecast request against its data and fills in the defaults that depend on them."""

from dutycast.data.fiscal import FiscalCalendar
from dutycast.data.naming import currency_label
from dutycast.data.panel import Panel
from dutycast.data.preparation import with_transforms
from dutycast.data.request import Data
from dutycast.data.target import LONGEST_HORIZON
from dutycast.errors import InputError
from dutycast.forecasts.assumption_checks import check_assumptions
from dutycast.forecasts.baseline import panel_of
from dutycast.forecasts.newer import collected
from dutycast.forecasts.request import ForecastRequest
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import Frequency, format_period

_FEWEST_FAN_REPLICATIONS = 20


def resolve(request: ForecastRequest, data: Data) -> ForecastRequest:
    model = resolve_model(request.model, len(request.series) or 2).with_lag_rule()
    newer = request.end is None if request.use_newer_values is None else request.use_newer_values
    request = request.model_copy(update={"model": model, "use_newer_values": newer})
    panel = panel_of(request, data)
    if panel.frequency is Frequency.ANNUAL:
        # Annual data already come in the government's years, and keep their own labels.
        request = request.model_copy(update={"fiscal_year_start": 1})
    if model.criterion:
        model = model.model_copy(update={"max_lags": model.most_lags(panel.frequency)})
    model_for(model).check(panel)
    uncertain = any(one.parameter_uncertainty for one in model.parts)
    if uncertain and request.replications < _FEWEST_FAN_REPLICATIONS:
        raise InputError(
            "too_few_replications",
            f"Parameter uncertainty needs at least {_FEWEST_FAN_REPLICATIONS} bootstrap replications, "
            f"and {request.replications} were asked for.",
            "Raise the replications, or leave parameter uncertainty out.",
            field="replications",
        )
    check_assumptions(request, panel)
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(panel.periods[-1]),
            "series": with_transforms(request, panel),
            "model": model,
            "scenarios": [
                one.model_copy(update={"method": request.method_of(one)}) for one in request.scenarios
            ],
            "events": request.resolved_events(),
            "horizon": _horizon(request, panel),
            "response_horizon": request.response_horizon or 2 * panel.frequency.per_year,
            "currency": currency_label(request.currency, panel.series[0]),
        }
    )


def _horizon(request: ForecastRequest, panel: Panel) -> int:
    """Years count from the one that holds the first period still to be collected."""
    known, per_year = len(collected(panel.later)), panel.frequency.per_year
    this_year = (
        known + per_year - FiscalCalendar(panel.periods[-1] + known, request.fiscal_year_start).elapsed
    )
    if request.years is None:
        return request.horizon or min(this_year + 2 * per_year, LONGEST_HORIZON)
    horizon = this_year + request.years * per_year
    if request.horizon not in (None, horizon):
        cause = f"The horizon is {request.horizon} periods, but the years asked for take {horizon}."
        raise InputError("horizon_and_years", cause, "Give one or the other.", field="horizon")
    if horizon > LONGEST_HORIZON:
        cause = f"Those years end {horizon} periods after the sample, and the limit is {LONGEST_HORIZON}."
        remedy = "Ask for fewer, or update the series that ends first."
        raise InputError("bad_horizon", cause, remedy, field="years")
    return horizon
