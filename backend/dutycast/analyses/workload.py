"""Refusing a run that is within the limit on each field, but would exhaust a shared worker's memory or time.

Times are rough, in seconds of one core, and suppose that every search goes to its end. Most runs take far less.
"""

from dutycast.analyses.backtest.request import BacktestRequest, Span
from dutycast.analyses.equilibrium.request import EquilibriumRequest
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest
from dutycast.analyses.forecast_errors.request import ForecastErrorsRequest
from dutycast.analyses.indicator.request import IndicatorRequest
from dutycast.analyses.revision.request import RevisionRequest
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.data.inputs import RegressionRequest
from dutycast.data.request import Request
from dutycast.engine.spec import Family
from dutycast.errors import InputError
from dutycast.forecasts.request import ForecastRequest
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import Cost, model_for
from dutycast.periods import Frequency, parse_period

MOST_PERIODS = 3000
MOST_ORIGINS = 1000
# Eight bytes each, and a scenario holds up to three sets at once.
MOST_SIMULATED_VALUES = 60_000_000
# A run in parts leaves its slot to others, and is shared among the workers.
MOST_HOURS, MOST_HOURS_IN_PARTS = 3, 48

# Starts in a full search.
_FULL = 6000


def require_affordable(request: Request, *, in_parts: bool) -> None:
    """`request` is resolved."""
    for each in (request, *_forecasts(request)):
        if (periods := _length(each)) > MOST_PERIODS:
            cause = f"The sample has {periods:,} periods, and the limit is {MOST_PERIODS:,}."
            raise InputError("too_many_periods", cause, "Choose a later start.", field="start")
    for forecast in _forecasts(request):
        _require_memory(forecast)
    if isinstance(request, BacktestRequest) and (origins := _origins(request)) > MOST_ORIGINS:
        cause = f"The backtest has {origins:,} origins, and the limit is {MOST_ORIGINS:,}."
        raise InputError("too_many_origins", cause, "Use a shorter test or validation.", field="test")
    hours, most = estimated_seconds(request) / 3600, MOST_HOURS_IN_PARTS if in_parts else MOST_HOURS
    if hours > most:
        cause = f"This run could take about {hours:,.1f} hours of one core, and the limit is {most}."
        remedy = (
            "Ask for fewer series, periods, lags, regimes, models or replications, or split it into runs."
        )
        raise InputError("too_much_work", cause, remedy)


def _require_memory(request: ForecastRequest) -> None:
    members = len(_costs(request.model, request, _FULL))
    per_draw = (request.horizon or 1) * len(request.series) * members
    if request.draws * per_draw > MOST_SIMULATED_VALUES:
        raise InputError(
            "too_much_work",
            f"These draws, periods ahead, series and models make {request.draws * per_draw:,} simulated values, "
            f"and the limit is {MOST_SIMULATED_VALUES:,}.",
            f"Use at most {MOST_SIMULATED_VALUES // per_draw:,} draws, or a shorter horizon.",
            field="draws",
        )


def estimated_seconds(request: Request, periods: int | None = None) -> float:
    """`periods` stands in for the sample of a request that is not resolved."""
    periods, series = periods or _length(request), len(request.series)
    match request:
        case ForecastRequest():
            return _forecast_seconds(request, periods)
        case RevisionRequest():
            return _revision_seconds(request)
        case BacktestRequest():
            return _backtest_seconds(request, periods)
        case ForecastErrorsRequest():
            model = request.model or ModelChoice(family=Family.MS_VAR, lags=1)
            # One start stands for the warm climbs at each origin after the first.
            starts = request.replications * (40 + (request.origins or 1))
            return starts * _start_seconds(_costs(model, request, 0)[0], request.periods or periods)
        case EquilibriumRequest() | EquilibriumPowerRequest():
            return _equilibrium_seconds(request, periods)
        case IndicatorRequest():
            return 2e-4 * request.starts * periods * series
        case UnsmoothingRequest():
            candidates = len(request.indicators) + request.own_returns
            return periods**2 * (6e-6 + candidates * (4e-7 * candidates + 5e-9 * request.replications))
    return 0.0


def _forecast_seconds(request: ForecastRequest, periods: int) -> float:
    total = 0.0
    for cost in _costs(request.model, request, _FULL):
        # Each scenario, and any newer values, condition the draws and two sets of paths of regimes.
        conditioned = (len(request.scenarios) + 1) * (request.draws + 8192) * (request.horizon or 1)
        total += (cost.starts + request.replications) * _start_seconds(cost, periods)
        total += 1e-9 * conditioned * len(request.series) * (cost.columns**2 + 300)
    return total


def _revision_seconds(request: RevisionRequest) -> float:
    """It forecasts again after each step: a few for the whole, and two for each series."""
    sides = _forecasts(request)
    return max(estimated_seconds(side) * (4 + 2 * len(side.series)) for side in sides)


def _backtest_seconds(request: BacktestRequest, periods: int) -> float:
    window, early = periods if request.expanding else request.window or periods, _length(request.validation)
    fresh, later = (_FULL, _FULL) if request.thorough else (15, 100)
    steps = request.draws * max(request.horizons) * len(request.series)
    total = sum(estimated_seconds(recipe.parsed(), periods) for recipe in request.recipes) * _origins(request)
    for model in request.models:
        # Smaller lags cost less, so all of them together cost about half as many of the largest.
        tried = model.most_lags(Frequency.MONTHLY) / 2 if model.lacks_lags else 1
        for test, validation in zip(
            _costs(model, request, later), _costs(model, request, fresh), strict=True
        ):
            starts = early * tried * validation.starts + _length(request.test) * test.starts
            total += starts * _start_seconds(test, window) + 1e-9 * _origins(request) * steps * (
                test.columns + 20
            )
    return total


def _equilibrium_seconds(request: EquilibriumRequest | EquilibriumPowerRequest, periods: int) -> float:
    lags, hansen = request.lags if isinstance(request.lags, int) else 4, 0
    if isinstance(request, EquilibriumPowerRequest):
        periods, hansen = request.design.periods if request.design else periods, request.hansen_replications
    fits = 32 * (request.replications or 0)
    return periods * (1e-8 * fits * ((lags * max(len(request.series), 2)) ** 2 + 100) + 1e-3 * hansen)


def _costs(model: ModelChoice, request: RegressionRequest, starts: int) -> list[Cost]:
    return model_for(model).costs(max(len(request.series), 1), len(request.exogenous), starts)


def _start_seconds(cost: Cost, periods: int) -> float:
    return 5e-9 * periods * min(cost.states, 256) * (cost.columns**2 + 100)


def _forecasts(request: Request) -> list[ForecastRequest]:
    if isinstance(request, RevisionRequest):
        return [request.earlier.forecast, request.later.forecast]
    return [request] if isinstance(request, ForecastRequest) else []


def _origins(request: BacktestRequest) -> int:
    return _length(request.validation) + _length(request.test)


def _length(span: Request | Span | None) -> int:
    if span is None or span.start is None or span.end is None:
        return 0
    return int(parse_period(span.end).ordinal - parse_period(span.start).ordinal) + 1
