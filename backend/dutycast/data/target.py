"""The target as a model should learn from it: with estimates where it is missing or was deferred."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from dutycast.data.gaps import filled
from dutycast.engine.arrays import Bools, Floats

LONGEST_HORIZON = 120
# Periods beyond a panel for which anything dated is laid out: the longest horizon, and the rest of its year.
AHEAD = LONGEST_HORIZON + 12


@dataclass(frozen=True)
class Deferral:
    """What fell due from `first` to `last`, or a `share` of it, is paid in `due`. All count from the panel's start."""

    event: str
    first: int
    last: int
    due: int
    share: float | None


@dataclass(frozen=True, eq=False)
class Collections:
    """The target in its own units from the panel's first period to its newest value, which may lie beyond the panel.

    `usual` has an estimate in each of the `gaps`. `trusted` periods are to be taken at face value. `moved` runs on into
    the forecast, and is what deferrals add to `usual` or take from it. All leave out the first `start` periods.
    """

    usual: Floats
    gaps: Bools
    trusted: Bools
    moved: Floats
    start: int = 0

    @classmethod
    def of(cls, values: Floats, trusted: Bools, deferrals: Sequence[Deferral], per_year: int) -> Self:
        """`values` are as published, and NaN where missing."""
        known = len(values)
        places = np.arange(known + AHEAD * bool(deferrals))
        published = np.append(values, np.full(len(places) - known, np.nan))
        spans = [(places >= one.first) & (places <= one.last) for one in deferrals]
        disturbed = np.isin(places, [one.due for one in deferrals]) | np.any(spans, axis=0)
        disturbed[0] = False
        usual = filled(np.where(disturbed, np.nan, published), per_year)
        moved = np.zeros(known + AHEAD)
        for one, span in zip(deferrals, spans, strict=True):
            owed = np.where(np.isnan(published), (one.share or 0.0) * usual, usual - published)
            if one.share is not None and one.share < 1:
                owed = np.where(np.isnan(published), owed, published * one.share / (1 - one.share))
            moved[span] -= owed[span]
            moved[places == one.due] += max(owed[span].sum(), 0.0)
        moved[:known] = np.nan_to_num(values - usual[:known])
        return cls(usual[:known], (disturbed | np.isnan(published))[:known], trusted, moved)

    def since(self, start: int) -> Self:
        return type(self)(
            self.usual[start:], self.gaps[start:], self.trusted[start:], self.moved[start:], start
        )

    def until(self, stop: int) -> Self:
        return type(self)(self.usual[:stop], self.gaps[:stop], self.trusted[:stop], self.moved)
