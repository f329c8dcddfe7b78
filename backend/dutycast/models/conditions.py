"""Any fitted model's forecast given some future values or regimes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dutycast.data.panel import transformed
from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.models.protocol import Fitted, Given


@dataclass(frozen=True, eq=False)
class Conditioned:
    """The blend's `central` and `paths`, and each member's own.

    `solutions` has the answer of each member that can take in the conditions, and None for the rest.
    """

    central: Floats
    paths: Floats
    member_centrals: list[Floats]
    member_paths: list[Floats]
    solutions: list[Given | None]


def shifted(values: Floats, shift: Floats, logged: Bools) -> Floats:
    """`values[..., horizon, series]` moved by `shift[horizon, series]`, which is in transformed units."""
    count = values.shape[-1]
    change = shift[:, :count]
    return np.where(logged[:count], values * np.exp(np.where(logged[:count], change, 0)), values + change)


def can_hold(member: Fitted, regimes: Ints | None) -> bool:
    """Whether any regime is held, and the member has all of those that are."""
    return regimes is not None and member.regimes > 1 and bool(0 <= regimes.max() < member.regimes)


def _solve(
    member: Fitted, values: Floats, news: Bools, regimes: Ints | None, draws: int, rng: np.random.Generator
) -> Given | None:
    held = regimes if can_hold(member, regimes) else None
    return (
        member.given(values, held, draws, rng) if news[:, : member.linked].any() or held is not None else None
    )


def _restarted(member: Fitted, news: Bools, draws: int) -> Floats:
    """A plain rule's paths, with each series' fan opening after the periods that are now given from the start."""
    paths, logged = member.paths[:draws].copy(), member.window.logged
    for series, central in enumerate(member.central.T):
        given = int(np.append(~news[:, series], True).argmax())
        if 0 < given < len(central):
            early, start = member.paths[:draws, :-given, series], central[:-given]
            later = central[given:] * early / start if logged[series] else central[given:] + early - start
            paths[:, given:, series] = later
    return paths


def conditioned(
    fitted: Fitted,
    members: Sequence[Fitted],
    values: Sequence[Floats],
    draws: int,
    rng: np.random.Generator,
    regimes: Ints | None = None,
    known: Bools | None = None,
    quick: bool = False,
) -> Conditioned:
    """`values[member][horizon, series]` are in the series' own units, and NaN where free.

    A member that cannot take in any of the conditions, such as a plain rule, moves by the weighted average of what
    the others do. `draws` is at most the number that it holds. `known[horizon, series]` marks
    values that the paths of `members`, which stand for its own, have already taken in. If `quick`, members
    with regimes only follow the rest.
    """
    logged = fitted.window.logged
    news = ~np.isnan(values[0]) if known is None else ~np.isnan(values[0]) & ~known
    solved = [
        None if quick and member.regimes > 1 else _solve(member, own, news, regimes, draws, stream)
        for member, own, stream in zip(members, values, rng.spawn(len(members)), strict=True)
    ]
    shift, shares = np.zeros((2, *values[0].shape))
    for member, weight, found in zip(members, fitted.weights[..., None], solved, strict=True):
        if found is not None:
            count = member.central.shape[1]
            shift[:, :count] += weight * (
                transformed(found.central, logged) - transformed(member.central, logged)
            )
            shares[:, :count] += weight
    shift /= np.maximum(shares, np.finfo(float).tiny)
    if news[: fitted.window.newer, 0].any():
        # Every member has the target's newest values already, and they outdate what the drivers' would suggest.
        shift[:, 0], news[:, 0] = 0.0, False
    centrals, paths = [], []
    for member, own, found in zip(members, values, solved, strict=True):
        given = own[:, : member.central.shape[1]]
        central = shifted(member.central, shift, logged) if found is None else found.central
        centrals.append(np.where(np.isnan(given), central, given))
        paths.append(
            shifted(_restarted(member, news, draws), shift, logged) if found is None else found.paths
        )
    central, mixed = fitted.blend(centrals, paths, () if known is None else members)
    fixed = ~np.isnan(values[0][:, : central.shape[1]])
    if all(np.array_equal(own, values[0], equal_nan=True) for own in values):
        central[fixed] = values[0][:, : central.shape[1]][fixed]
    mixed[:, fixed] = central[fixed]
    return Conditioned(central, mixed, centrals, paths, solved)
