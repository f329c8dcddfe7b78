"""Who races, under which names, and with which lags to choose from."""

from collections.abc import Sequence
from dataclasses import dataclass

from dutycast.analyses.backtest.request import RaceModel
from dutycast.data.panel import Panel
from dutycast.engine.spec import Family
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.protocol import model_for

BENCHMARK_LAGS = 4
# The flat level stands in for a failed window, and this long a window gives it seasons.
_FEWEST_YEARS = 3
STAND_IN = ModelChoice(family="flat")
_FAMILIES = [family for family in Family if not family.switches] + [f for f in Family if f.switches]
# A window barely above a model's minimum gives little but degenerate fits, so more lags need this multiple of it.
_ROOM = 1.25
LEVELS = (0.10, 0.25)


@dataclass(frozen=True)
class Recipe:
    """A combination of the models in the confidence set at this horizon and level."""

    name: str
    horizon: int
    level: float
    switching_only: bool = False


def papers_race(series_count: int) -> list[RaceModel]:
    """With one series there is no VECM, and a dVAR is a dAR, so dAR(4) is the benchmark."""
    several = series_count > 1
    families = [family for family in _FAMILIES if several or family.linear in (Family.VAR, Family.DAR)]
    return [
        RaceModel(family=Family.VECM if several else Family.DAR, lags=BENCHMARK_LAGS),
        *(RaceModel(family=family) for family in families),
        RaceModel(family="flat"),
        RaceModel(family="last-year"),
    ]


def recipes(models: Sequence[ModelChoice], per_year: int, longest: int) -> list[Recipe]:
    """The paper's five: at a quarter and a year, as far as the horizons reach."""
    horizons = sorted({min(max(per_year // 4, 1), longest), min(per_year, longest)})
    found = [Recipe(f"AVG-{each} ({level:.0%})", each, level) for level in LEVELS for each in horizons]
    if any(model.switching for model in models):
        found.append(Recipe("MS-Combo", horizons[-1], LEVELS[-1], switching_only=True))
    return found


def names_of(models: Sequence[ModelChoice], reserved: Sequence[str] = ()) -> list[str]:
    """A label must be unique. Unlabelled models that would share a name are numbered."""
    taken = set(reserved)
    for index, model in enumerate(models):
        if model.label in taken:
            raise InputError(
                "duplicate_label",
                f"More than one model or combination is called '{model.label}'.",
                "Give each its own label.",
                field=f"models.{index}.label",
            )
        taken.update([model.label] if model.label else [])
    names = []
    for model in models:
        name, copy = model.name, 1
        while not model.label and name in taken:
            copy += 1
            name = f"{model.name} #{copy}"
        taken.add(name)
        names.append(name)
    return names


def default_benchmark(models: Sequence[ModelChoice]) -> int:
    wanted = (Family.VECM, BENCHMARK_LAGS)
    return next((index for index, model in enumerate(models) if (model.family, model.lags) == wanted), 0)


def periods_needed(model: ModelChoice, panel: Panel) -> int:
    return max(model_for(model).periods_needed(panel), _FEWEST_YEARS * panel.frequency.per_year)


def lags_to_try(model: ModelChoice, panel: Panel, window: int) -> list[int]:
    return [
        lags
        for lags in range(1, model.most_lags(panel.frequency) + 1)
        if lags == 1 or _ROOM * model_for(model.with_lags(lags)).periods_needed(panel) <= window
    ]
