"""Checks a forecast request against its data and fills in the defaults that depend on them."""

from dutycast.analyses.common.fiscal import FiscalCalendar
from dutycast.analyses.common.naming import unit_in
from dutycast.analyses.common.preparation import align, require_estimable
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.analyses.kind import Data
from dutycast.errors import InputError
from dutycast.periods import format_period

_FEWEST_FAN_REPLICATIONS = 20


def resolve(request: ForecastRequest, data: Data) -> ForecastRequest:
    panel = align(request, data)
    model = request.model.resolved(len(panel.names))
    if model.lags is None:
        model = model.model_copy(update={"lags": "sic"})
    if model.criterion:
        model = model.model_copy(update={"max_lags": model.most_lags(panel.frequency)})
    require_estimable(panel, model)
    if model.parameter_uncertainty and request.replications < _FEWEST_FAN_REPLICATIONS:
        raise InputError(
            "too_few_replications",
            f"Parameter uncertainty needs at least {_FEWEST_FAN_REPLICATIONS} bootstrap replications, "
            f"and {request.replications} were asked for.",
            "Raise the replications, or leave parameter uncertainty out.",
            field="replications",
        )
    per_year = panel.frequency.per_year
    origin = panel.periods[-1]
    calendar = FiscalCalendar(origin, request.fiscal_year_start)
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(origin),
            "model": model,
            "events": [
                event.model_copy(update={"series": event.affected(panel.names)}) for event in request.events
            ],
            "horizon": request.horizon or 3 * per_year - calendar.elapsed,
            "response_horizon": request.response_horizon or 2 * per_year,
            "currency": (panel.series[0].unit[:200] or unit_in(panel.names[0]))
            if request.currency is None
            else request.currency,
        }
    )
