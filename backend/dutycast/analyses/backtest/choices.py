"""Lags and the combinations' members, chosen from validation outcomes known at the first test origin."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dutycast.analyses.backtest import roster
from dutycast.analyses.backtest.outcomes import Errors, errors_of
from dutycast.analyses.backtest.parts import Runner, Track
from dutycast.analyses.backtest.race import Race
from dutycast.analyses.backtest.result import LagTrial
from dutycast.models.protocol import model_for


@dataclass(frozen=True)
class Combination:
    """`members` are positions among the request's models."""

    members: list[int]
    rule: str


@dataclass(frozen=True)
class Choices:
    runners: list[Runner]
    trials: list[LagTrial]
    combinations: list[Combination]


def candidates(race: Race) -> list[Runner]:
    """Everything that must be run over the validation origins before any choice can be made."""
    request, found = race.request, list[Runner]()
    assert request.window, "the request is not resolved"
    for index, model in enumerate(request.models):
        if model.lacks_lags:
            found += [(index, lags) for lags in roster.lags_to_try(model, race.panel, request.window)]
        elif race.recipes and model.listing.sort == "single":
            found.append((index, None))
    return found


def choose(race: Race, tracks: Mapping[Runner, Track]) -> Choices:
    runners: list[Runner] = []
    trials: list[LagTrial] = []
    for index, model in enumerate(race.request.models):
        tried = _lag_trials(race, index, tracks) if model.lacks_lags else []
        runners.append((index, next((trial.lags for trial in tried if trial.chosen), None)))
        trials += tried
    # A model that enters twice, as when cross-validation picks the benchmark's lags, gets one weight.
    pool: dict[str, Runner] = {}
    for index, lags in runners:
        if (model := race.request.models[index].with_lags(lags)).listing.sort == "single":
            pool.setdefault(model_for(model).identity, (index, lags))
    combinations = [_combination(race, recipe, list(pool.values()), tracks) for recipe in race.recipes]
    return Choices(runners, trials, combinations)


def _errors(race: Race, tracks: list[Track], horizon: int) -> Errors:
    return errors_of([track.central for track in tracks], race.known_target, race.validation, horizon)


def _lag_trials(race: Race, index: int, tracks: Mapping[Runner, Track]) -> list[LagTrial]:
    assert race.request.cv_horizon, "the request is not resolved"
    own = dict(sorted((lags, track) for (model, lags), track in tracks.items() if model == index and lags))
    losses = _errors(race, list(own.values()), race.request.cv_horizon).absolute.mean(axis=0)
    by_horizon = [_errors(race, list(own.values()), horizon) for horizon in race.request.horizons]
    mapes = [
        errors.absolute.mean(axis=0) if len(errors) and errors.percentages is not None else None
        for errors in by_horizon
    ]
    return [
        LagTrial(
            model=race.names[index],
            lags=lags,
            # A tie goes to the fewest lags.
            chosen=place == int(losses.argmin()),
            loss=losses[place],
            mape=[None if mape is None else mape[place] for mape in mapes],
            explosive=track.status.count("explosive"),
            failed=track.status.count("failed"),
        )
        for place, (lags, track) in enumerate(own.items())
    ]


def _combination(
    race: Race, recipe: roster.Recipe, pool: list[Runner], tracks: Mapping[Runner, Track]
) -> Combination:
    losses = _errors(race, [tracks[runner] for runner in pool], recipe.horizon).absolute
    p_values, indices = race.p_values(losses, recipe.horizon), np.array([index for index, _ in pool])
    eligible = np.array(
        [model_for(race.request.models[index]).switches or not recipe.switching_only for index in indices]
    )
    noun = "switching model" if recipe.switching_only else "model"
    where = f"the {recipe.level:.0%} set for {recipe.horizon}-{race.panel.frequency.unit} totals"
    if p_values is None:
        return Combination(indices[eligible].tolist(), f"Every {noun}: too few origins to find {where}")
    kept = eligible & (p_values >= recipe.level)
    if kept.any():
        return Combination(indices[kept].tolist(), f"The {noun}s in {where}")
    best = indices[eligible][losses.mean(axis=0)[eligible].argmin()]
    return Combination([int(best)], f"The best {noun}: none is in {where}")
