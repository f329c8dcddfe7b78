"""Series that a run makes, made again at each origin from the data up to it.

Their full-sample values are never read. The backtest is laid out on outlines, which give only their span, and
each origin's own values then take the outlines' place.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np
import pandas as pd

from dutycast.analyses.backtest.request import BacktestRequest, SeriesRecipe
from dutycast.analyses.kind import Context
from dutycast.data import checks
from dutycast.data.panel import Panel, Regressor
from dutycast.data.preparation import align
from dutycast.data.repairs import find_series
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.models.protocol import model_for, resolve_model
from dutycast.periods import format_period
from dutycast.records import Json
from dutycast.series import Series
from dutycast.wording import listed

# Each is a whole estimation, so parts are short.
_ORIGINS_PER_PART = 4


def check_recipes(request: BacktestRequest, data: Data) -> None:
    made = [recipe.name for recipe in request.recipes]
    checks.require_distinct(made)
    if request.series and (target := request.series[0].name) in made:
        raise InputError(
            "made_target",
            f"The target '{target}' is made by a run. Each origin would revise it, so there is no outcome to score.",
            "Use it as a driver or a leading series, with a published series as the target.",
            field="series",
            series=target,
        )
    for name in request.series_names():
        if name in data and data[name].estimated:
            raise InputError(
                "cannot_rebuild",
                f"'{name}' is derived from a series that a run made from the whole sample. It cannot be rebuilt "
                "at each origin, so it would carry hindsight.",
                "Derive the run's inputs instead, make the series from those, and use that.",
                field="series",
                series=name,
            )


def panel_for(request: BacktestRequest, data: Data) -> Panel:
    """It has gaps or mixed frequencies only if every model takes them. The paper's race does not."""
    models = [
        resolve_model(one, len(request.series) or 2, f"models.{index}")
        for index, one in enumerate(request.models)
    ]
    return align(request, data, tolerant=bool(models) and all(model_for(one).tolerant for one in models))


def outline_panel(request: BacktestRequest, data: Data) -> Panel:
    """The request's panel, with noise in the columns of the series that are to be rebuilt."""
    outlined = dict(data)
    for seed, recipe in enumerate(_in_order(request)):
        inputs = _inputs(recipe, outlined)
        frequency = checks.common_frequency(list(inputs.values()))
        resolved = recipe.maker.resolve(recipe.parsed(), inputs)
        start = resolved.start or format_period(max(one.periods[0] for one in inputs.values()))
        end = resolved.end or format_period(min(one.periods[-1] for one in inputs.values()))
        first, last = (checks.period_at(text, frequency, "recipes") for text in (start, end))
        periods = pd.period_range(first, last)
        simulated = any(one.simulated for one in inputs.values())
        noise = pd.Series(np.random.default_rng(seed).uniform(1, 2, len(periods)), periods)
        outlined[recipe.name] = Series(recipe.name, noise, simulated=simulated)
    return panel_for(request, outlined)


def rebuild(
    request: BacktestRequest, origins: Sequence[int], context: Context, span: tuple[float, float]
) -> dict[int, Json]:
    """Once for each origin, in a stage of its own, so that every model and later stage shares the result."""
    if not _in_order(request):
        return {}
    tasks = [
        {"rebuild": list(origins[first : first + _ORIGINS_PER_PART])}
        for first in range(0, len(origins), _ORIGINS_PER_PART)
    ]
    outputs = context.parts("Rebuilding series at each origin", tasks, span)
    return dict(zip(origins, (each for output in outputs for each in output["rebuilt"]), strict=True))


def rebuild_part(request: BacktestRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    panel = outline_panel(request, data)
    return {
        "rebuilt": [_rebuilt(request, data, panel.periods[: place + 1], check) for place in task["rebuild"]]
    }


def with_rebuilt(request: BacktestRequest, known: Panel, rebuilt: Json) -> tuple[Panel, int]:
    """The panel up to an origin with that origin's series in it, and the first period that they all cover."""
    count = len(known.periods)

    def column(name: str, log: bool) -> Floats:
        values = np.array(rebuilt[name]["values"])
        return np.concatenate([np.full(count - len(values), np.nan), np.log(values) if log else values])

    def regressors(old: list[Regressor], transforms: list[str]) -> list[Regressor]:
        return [
            replace(one, values=column(one.name, transform == "log")) if one.name in rebuilt else one
            for one, transform in zip(old, transforms, strict=True)
        ]

    values, levels, seasonal = known.values.copy(), known.levels.copy(), list(known.seasonal)
    for place, name in enumerate(known.names):
        if name in rebuilt:
            values[:, place], levels[:, place] = column(name, False), column(name, known.logged[place])
            if seasonal[place] == "auto" and rebuilt[name]["seasonally_adjusted"]:
                seasonal[place] = "none"
    panel = replace(
        known,
        values=values,
        levels=levels,
        seasonal=seasonal,
        regressors=regressors(known.regressors, [one.transform for one in request.exogenous]),
        leading=regressors(known.leading, [one.transform for one in request.leading]),
    )
    return panel, count - min(len(each["values"]) for each in rebuilt.values())


def _in_order(request: BacktestRequest) -> list[SeriesRecipe]:
    """The recipes that the models need, each after those of its inputs."""
    recipes = {recipe.name: recipe for recipe in request.recipes}
    needs = {name: recipes[name].input_names() for name in request.needed_names() if name in recipes}
    try:
        return [recipes[name] for name in TopologicalSorter(needs).static_order() if name in recipes]
    except CycleError as error:
        names = listed([f"'{name}'" for name in dict.fromkeys(error.args[1])])
        cause = f"The recipes go round in a circle through {names}."
        raise InputError(
            "bad_recipe", cause, "Make each from series that exist without it.", field="recipes"
        ) from None


def _inputs(recipe: SeriesRecipe, data: Data) -> dict[str, Series]:
    return {name: find_series(name, data) for name in recipe.input_names()}


def _rebuilt(
    request: BacktestRequest, data: Data, periods: pd.PeriodIndex, check: Callable[[], None]
) -> Json:
    """`periods` end at the origin."""
    origin = periods[-1]
    known = {name: _until(data[name], origin) for name in request.series_names()}
    outputs: dict[str, Mapping[str, Series]] = {}
    rebuilt: Json = {}
    for recipe in _in_order(request):
        check()
        try:
            # Outputs of one request share its estimation.
            work = recipe.model_dump_json(include={"kind", "request"})
            if work not in outputs:
                outputs[work] = _make(recipe, known)
            known[recipe.name] = _output(recipe, outputs[work])
            if recipe.name in request.modelled_names():
                rebuilt[recipe.name] = _usable(request, known[recipe.name], periods)
        except InputError as error:
            raise InputError(
                "cannot_rebuild",
                f"'{recipe.name}' could not be rebuilt from the data up to {format_period(origin)}. {error.message}",
                f"{error.remedy} If the data to that origin are too few, start the origins later.".strip(),
                field="recipes",
                series=recipe.name,
                period=format_period(origin),
            ) from error
    return rebuilt


def _until(series: Series, origin: pd.Period) -> Series:
    return replace(series, values=series.values[series.periods.end_time <= origin.end_time])


def _make(recipe: SeriesRecipe, known: Data) -> Mapping[str, Series]:
    """Whatever the request leaves to the data is settled afresh, from the data that are known."""
    kind, inputs = recipe.maker, _inputs(recipe, known)
    assert kind.make is not None
    return kind.make(kind.resolve(recipe.parsed().model_copy(update={"end": None}), inputs), inputs)


def _output(recipe: SeriesRecipe, outputs: Mapping[str, Series]) -> Series:
    if recipe.output not in outputs:
        cause = f"The run made no series '{recipe.output}'."
        raise InputError("unknown_output", cause, f"It made: {', '.join(outputs)}.")
    return replace(outputs[recipe.output], name=recipe.name)


def _usable(request: BacktestRequest, made: Series, periods: pd.PeriodIndex) -> Json:
    """Lags and differences may start it later than its inputs, but it must run on to the origin."""
    made = replace(made, values=made.values[made.periods <= periods[-1]])
    if not made.values.empty:
        periods = periods[periods >= made.periods[0]]
    values = checks.complete_values(made, periods)
    for log in _logged(request, made.name):
        checks.transformed(made.name, values, periods, log)
    return {"values": values.tolist(), "seasonally_adjusted": made.seasonally_adjusted}


def _logged(request: BacktestRequest, name: str) -> Iterator[bool]:
    for choices in (request.series, request.exogenous, request.leading):
        yield from (choice.transform == "log" for choice in choices if choice.name == name)
