"""The last twelve months as published, grown at their average rate over up to nine years before."""

import numpy as np

from dutycast.data.window import Window
from dutycast.engine.arrays import Floats
from dutycast.models.rule import Rule

_YEARS = 10


class Growth(Rule):
    def memory(self, per_year: int) -> tuple[int, int]:
        return 2 * per_year, _YEARS * per_year

    def extend(self, recent: Floats, periods: int, window: Window) -> Floats:
        years = recent.reshape(*recent.shape[:-2], _YEARS, window.per_year, -1)
        # Years that start before the window hold NaN.
        first = np.isnan(years[..., 0, :]).sum(axis=-2, keepdims=True)
        ends = np.take_along_axis(years, first[..., None, :], axis=-3)[..., 0, :, :], years[..., -1, :, :]
        with np.errstate(all="ignore"):
            earliest, latest = (
                np.where(window.logged, np.exp(one), one).sum(axis=-2, keepdims=True) for one in ends
            )
            # A total of zero or less has no rate of growth.
            rate = np.where(
                (earliest > 0) & (latest > 0) & (first < _YEARS - 1),
                np.log(latest / earliest) / (_YEARS - 1 - first),
                0.0,
            )
            ahead, season = np.divmod(np.arange(periods), window.per_year)
            grown, last = rate * (ahead + 1)[:, None], ends[1][..., season, :]
            return np.asarray(np.where(window.logged, last + grown, last * np.exp(grown)))
