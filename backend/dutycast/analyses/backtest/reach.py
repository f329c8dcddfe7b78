"""A model's forecast from each origin, both to the request's horizons and on to the last year that can be scored.

A fan's draws depend on its length, so the shorter one is drawn alone, just as if there were no later years.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import tee

import numpy as np

from dutycast.analyses.backtest.origin import Origin
from dutycast.data.window import Window
from dutycast.models.protocol import Fitted, Model, Search


@dataclass(frozen=True, eq=False)
class Reach:
    """`far` is `near` itself where that already covers the origin's years."""

    near: Fitted
    far: Fitted


def reaches(model: Model, origins: Iterable[Origin], search: Search) -> Iterator[Reach | Exception]:
    """One for each of some consecutive origins, oldest first."""
    # Holding these would not repeat their draws: members have their own streams, and a bootstrap is not held.
    refits = model.choice.members or model.choice.parameter_uncertainty
    return (_fitted_twice if refits else _fitted_once)(model, origins, search)


def _fitted_once(model: Model, origins: Iterable[Origin], search: Search) -> Iterator[Reach | Exception]:
    identity = model.identity
    asked, kept = tee((origin, origin.rng(identity)) for origin in origins)
    fits = model.fit_each(((origin.longer or origin.task, rng) for origin, rng in asked), search)
    for found, (origin, rng) in zip(fits, kept, strict=True):
        if isinstance(found, Exception):
            yield found
        elif origin.longer:
            near = _drawn(found, origin.task.horizon, origin.task.draws, rng)
            yield Reach(near, _drawn(found, origin.longer.horizon, origin.task.draws, rng))
        else:
            yield Reach(found, found)


def _drawn(fitted: Fitted, horizon: int, draws: int, rng: np.random.Generator) -> Fitted:
    def cut(window: Window) -> Window:
        return replace(window, offsets=window.offsets[:horizon])

    return fitted.held(cut, draws, rng)


def _fitted_twice(model: Model, origins: Iterable[Origin], search: Search) -> Iterator[Reach | Exception]:
    identity, (first, second, kept) = model.identity, tee(origins, 3)
    nears = model.fit_each(((one.task, one.rng(identity)) for one in first), search)
    fars = model.fit_each(
        ((replace(one.longer, draws=one.task.draws), one.rng(identity)) for one in second if one.longer),
        search,
    )
    for near, origin in zip(nears, kept, strict=True):
        far = next(fars) if origin.longer else near
        if isinstance(near, Exception):
            yield near
        else:
            yield far if isinstance(far, Exception) else Reach(near, far)
