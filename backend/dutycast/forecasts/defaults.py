"""Checks a forecast request against its data and fills in the defaults that depend on them."""

from dutycast.data.fiscal import FiscalCalendar
from dutycast.data.naming import currency_label
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.errors import InputError
from dutycast.forecasts.assumption_checks import check_assumptions
from dutycast.forecasts.newer import collected, newer_values, with_newer_regressors
from dutycast.forecasts.request import LONGEST_HORIZON, ForecastRequest
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import format_period

_FEWEST_FAN_REPLICATIONS = 20


def resolve(request: ForecastRequest, data: Data) -> ForecastRequest:
    panel = align(request, data)
    model = resolve_model(request.model, len(panel.names)).with_lag_rule()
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
    per_year = panel.frequency.per_year
    origin = panel.periods[-1]
    if request.use_newer_values is None:
        request = request.model_copy(update={"use_newer_values": request.end is None})
    with_newer_regressors(request, data, panel)
    known = len(collected(newer_values(request, panel, LONGEST_HORIZON)))
    three_years = known + 3 * per_year - FiscalCalendar(origin + known, request.fiscal_year_start).elapsed
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(origin),
            "model": model,
            "events": request.resolved_events(),
            "horizon": request.horizon or min(three_years, LONGEST_HORIZON),
            "response_horizon": request.response_horizon or 2 * per_year,
            "currency": currency_label(request.currency, panel.series[0]),
        }
    )
