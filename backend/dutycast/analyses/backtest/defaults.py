"""Checks a backtest request against its data and fills in the defaults that depend on them."""

from dutycast.analyses.backtest import roster, schedule
from dutycast.analyses.backtest.rebuilding import check_recipes, outline_panel
from dutycast.analyses.backtest.request import BacktestRequest, Episode, RaceModel
from dutycast.analyses.backtest.result import TEST, VALIDATION
from dutycast.data.naming import currency_label
from dutycast.data.panel import Panel
from dutycast.data.preparation import with_transforms
from dutycast.data.request import Data
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import Frequency, format_period
from dutycast.wording import counted, listed

# The episode of Paz and Dark's Table 7.
_PANDEMIC = {
    Frequency.MONTHLY: Episode(name="COVID-19", start="2020-03", end="2021-08"),
    Frequency.QUARTERLY: Episode(name="COVID-19", start="2020-Q1", end="2021-Q2"),
}


def resolve(request: BacktestRequest, data: Data) -> BacktestRequest:
    check_recipes(request, data)
    panel = outline_panel(request, data)
    per_year = panel.frequency.per_year
    horizons = sorted(set(request.horizons)) or sorted(
        {max(quarters * per_year // 4, 1) for quarters in (1, 2, 3, 4)}
    )
    cv_horizon = _cv_horizon(request, per_year, horizons[-1])
    models = [
        _resolved(model, len(panel.series), f"models.{index}")
        for index, model in enumerate(request.models or roster.papers_race(len(panel.series)))
    ]
    combinations = not request.models if request.combinations is None else request.combinations
    if combinations and sum(model.listing.sort == "single" for model in models) < 2:
        raise InputError(
            "nothing_to_combine",
            "Combinations need at least two models besides the plain benchmarks.",
            "Add a model, or leave the combinations out.",
            field="combinations",
        )
    recipes = roster.recipes(models, per_year, horizons[-1]) if combinations else []
    names = roster.names_of(models, [recipe.name for recipe in recipes])

    leads = [recipe.horizon for recipe in recipes] + [cv_horizon for one in models if one.lacks_lags]
    _require_room(request.window, models, names, panel)
    least = max(roster.periods_needed(model, panel) for model in models)
    plan = schedule.plan(
        request.model_copy(update={"horizons": horizons}), panel, least, max(leads, default=None)
    )
    _require_estimable(models, panel, plan.window)
    return request.model_copy(
        update={
            "start": format_period(panel.periods[0]),
            "end": format_period(panel.periods[-1]),
            # A series that is not always positive is still logged at the origins up to which it was.
            "series": [
                new if new.transform == "log" else old
                for old, new in zip(request.series, with_transforms(request, panel), strict=True)
            ],
            "events": request.resolved_events(),
            "currency": currency_label(request.currency, panel.series[0]),
            "window": plan.window,
            "horizons": horizons,
            "validation": schedule.as_span(panel, plan.validation),
            "test": schedule.as_span(panel, plan.test),
            "models": models,
            "benchmark": _benchmark(request.benchmark, models, names),
            "cv_horizon": cv_horizon,
            "combinations": combinations,
            "episodes": _episodes(request.episodes, panel, plan.test),
        }
    )


def _resolved(model: RaceModel, series_count: int, field: str) -> ModelChoice:
    filled = resolve_model(model, series_count, field)
    # The paper holds the rank at 1 in every window.
    return filled.model_copy(update={"rank": 1}) if model.rank is None and filled.rank == "trace" else filled


def _cv_horizon(request: BacktestRequest, per_year: int, longest: int) -> int:
    if request.cv_horizon and request.cv_horizon > longest:
        raise InputError(
            "bad_horizon",
            f"Lags are to be chosen at {request.cv_horizon} periods, but the longest horizon is {longest}.",
            "Add that horizon, or choose lags at a shorter one.",
            field="cv_horizon",
        )
    return request.cv_horizon or min(per_year, longest)


def _require_room(window: int | None, models: list[ModelChoice], names: list[str], panel: Panel) -> None:
    for model, name in zip(models, names, strict=True):
        needed = roster.periods_needed(model, panel)
        if needed > (window or len(panel.periods)):
            held = f"the window has {window}" if window else f"the data have {len(panel.periods)}"
            raise InputError(
                "too_few_periods",
                f"{name} needs at least {counted(needed, panel.frequency.unit)} in each window, but {held}.",
                "Use a longer window, or models with fewer lags, series or regimes.",
                field="window",
            )


def _require_estimable(models: list[ModelChoice], panel: Panel, window: int) -> None:
    for index, model in enumerate(models):
        most = roster.lags_to_try(model, panel, window)[-1] if model.lacks_lags else None
        try:
            model_for(model.with_lags(most)).check(panel.until(window))
        except InputError as error:
            error.field = (error.field or "model").replace("model", f"models.{index}", 1)
            raise


def _benchmark(chosen: str | None, models: list[ModelChoice], names: list[str]) -> str:
    if chosen is not None and chosen not in names:
        raise InputError(
            "unknown_benchmark",
            f"The benchmark '{chosen}' is not among the models: {listed(names)}.",
            "Name one of them, or leave it blank.",
            field="benchmark",
        )
    return chosen or names[roster.default_benchmark(models)]


def _episodes(given: list[Episode] | None, panel: Panel, test: range) -> list[Episode]:
    if given is None:
        if (pandemic := _PANDEMIC.get(panel.frequency)) is None:
            return []
        origins = schedule.origins_of(panel, pandemic)
        return [pandemic] if schedule.shared(origins, test) == origins and not panel.simulated else []
    episodes, taken = [], {VALIDATION, TEST}
    for index, episode in enumerate(given):
        name, field = episode.name.strip() or f"{episode.start} to {episode.end}", f"episodes.{index}"
        if name in taken:
            raise InputError(
                "duplicate_label",
                f"Another sample is already called '{name}'.",
                "Give the episode its own name.",
                field=f"{field}.name",
            )
        if not schedule.shared(schedule.origins_of(panel, episode, field), test):
            raise InputError(
                "episode_outside_test",
                f"The episode '{name}' holds none of the test origins, which run from "
                f"{schedule.period(panel, test[0])} to {schedule.period(panel, test[-1])}.",
                "Check its dates, or move the test to cover it.",
                field=f"{field}.start",
            )
        taken.add(name)
        episodes.append(episode.model_copy(update={"name": name}))
    return episodes
