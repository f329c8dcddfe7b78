"""An ensemble's forecast given some future values or regimes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.projection.conditioning import Conditional, condition
from dutycast.engine.projection.process import forecast_process
from dutycast.models.ensemble import Ensemble, Member

# Conditioning each bootstrap estimate in turn is slow, and this many give the fan its shape.
_MOST_PROCESSES = 20


@dataclass(frozen=True, eq=False)
class Conditioned:
    """`central` and `paths` as `Ensemble.outcome` gives them, and each member's own.

    `solutions` has the engine's result for each member that can take in the conditions, and None for the rest.
    """

    central: Floats
    paths: Floats
    member_centrals: list[Floats]
    member_paths: list[Floats]
    solutions: list[Conditional | None]


def transformed(values: Floats, logged: Bools) -> Floats:
    """`[..., series]` in the units that the models work in, with the seasons still in."""
    return np.log(values, out=values.copy(), where=logged[: values.shape[-1]])


def shifted(values: Floats, shift: Floats, logged: Bools) -> Floats:
    """`values[..., horizon, series]` moved by `shift[horizon, series]`, which is in transformed units."""
    count = values.shape[-1]
    change = shift[:, :count]
    return np.where(logged[:count], values * np.exp(np.where(logged[:count], change, 0)), values + change)


def can_hold(member: Member, regimes: Ints | None) -> bool:
    """Whether any regime is held, and the member has all of those that are."""
    if regimes is None or member.fit is None or not member.switches:
        return False
    return bool(0 <= regimes.max() < member.fit.spec.regime_count)


def _solve(
    member: Member, values: Floats, news: Bools, regimes: Ints | None, draws: int, rng: np.random.Generator
) -> tuple[Conditional, Floats, Floats] | None:
    window, count = member.window, member.central.shape[1]
    held = regimes if can_hold(member, regimes) else None
    if member.fit is None or (not news[:, :count].any() and held is None):
        return None
    levels = transformed(values[:, :count], window.logged) - window.offsets[:, :count]
    mixing = member.processes[:_MOST_PROCESSES] if len(member.processes) > 1 and draws else []
    with np.errstate(over="ignore", invalid="ignore"):
        solution = condition(
            forecast_process(member.fit, window.horizon), levels, 0 if mixing else draws, rng, held
        )
        paths = np.empty((draws, *levels.shape)) if mixing else solution.paths
        for place, process in enumerate(mixing):
            share = paths[place :: len(mixing)]
            share[:] = condition(process, levels, len(share), rng, held).paths
        return solution, window.restore(solution.central), window.restore(paths)


def _restarted(member: Member, news: Bools, draws: int) -> Floats:
    """A plain rule's paths, with each series' fan opening after the periods that are now given from the start."""
    paths, logged = member.paths[:draws].copy(), member.window.logged
    for series, central in enumerate(member.central.T):
        given = int(np.append(~news[:, series], True).argmax())
        if 0 < given < len(central):
            early, start = member.paths[:draws, :-given, series], central[:-given]
            later = central[given:] * early / start if logged[series] else central[given:] + early - start
            paths[:, given:, series] = later
    return paths


def condition_ensemble(
    ensemble: Ensemble,
    values: Sequence[Floats],
    draws: int,
    rng: np.random.Generator,
    regimes: Ints | None = None,
    known: Bools | None = None,
) -> Conditioned:
    """`values[member][horizon, series]` are in the series' own units, and NaN where free.

    A member that cannot take in any of the conditions, such as a plain rule, moves by the weighted average of what
    the others do. `draws` is at most the number that the ensemble holds. `known[horizon, series]` marks
    values that the members' own paths have already taken in.
    """
    members, logged = ensemble.members, ensemble.members[0].window.logged
    news = ~np.isnan(values[0]) if known is None else ~np.isnan(values[0]) & ~known
    solved = [
        _solve(member, own, news, regimes, draws, stream)
        for member, own, stream in zip(members, values, rng.spawn(len(members)), strict=True)
    ]
    shift, shares = np.zeros(values[0].shape), np.zeros(values[0].shape[1])
    for member, found in zip(members, solved, strict=True):
        if found is not None:
            count = member.central.shape[1]
            shift[:, :count] += member.weight * (
                transformed(found[1], logged) - transformed(member.central, logged)
            )
            shares[:count] += member.weight
    shift /= np.maximum(shares, np.finfo(float).tiny)
    centrals, paths = [], []
    for member, own, found in zip(members, values, solved, strict=True):
        given = own[:, : member.central.shape[1]]
        central = shifted(member.central, shift, logged) if found is None else found[1]
        centrals.append(np.where(np.isnan(given), central, given))
        paths.append(shifted(_restarted(member, news, draws), shift, logged) if found is None else found[2])
    central, mixed = ensemble.blend(centrals, paths)
    fixed = ~np.isnan(values[0][:, : central.shape[1]])
    if all(np.array_equal(own, values[0], equal_nan=True) for own in values):
        central[fixed] = values[0][:, : central.shape[1]][fixed]
    mixed[:, fixed] = central[fixed]
    return Conditioned(central, mixed, centrals, paths, [found and found[0] for found in solved])
