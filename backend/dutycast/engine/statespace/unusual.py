"""The periods in the last two years that were far from what the filters expected."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from dutycast.engine.statespace.forecasts import Forecasts

# In deviations, and as a share of an average period's collections.
_NOTABLE, _LEAST_SHARE = 4.0, 0.1
# A shift is a surprise of which the next quarter, or two periods, keeps this much.
_KEPT = 0.4


def unusual_periods(found: Forecasts) -> Iterator[tuple[int, Literal["one_off", "shift", "undecided"]]]:
    values, per_year = found.values, found.per_year
    place, usual = max(len(values) - 2 * per_year, per_year), np.nanmedian(values[:per_year])
    while place < len(values):
        error, later = found.errors[place], values[place + 1 : place + 1 + max(per_year // 4, 2)]
        # In the second year, a return to the first's usual size says that the odd period was in the first.
        mended = place < 2 * per_year and abs(values[place] - usual) < abs(values[place] - error - usual)
        if (
            not mended
            and abs(found.scores[place]) > _NOTABLE
            and abs(error) > _LEAST_SHARE * found.sizes[place] / per_year
        ):
            first, *rest = found.paths[place - 1, : len(later) + 1]
            expected = np.array(rest)
            usable = ~np.isnan(later) & (expected != 0)
            # The later periods' departures from the same forecast, as a share of this one's.
            kept = ((later - expected)[usable] / np.abs(expected[usable])) * abs(first) / error
            shifted = kept.size and kept.min() > _KEPT
            yield place, "shift" if shifted else "one_off" if kept.size else "undecided"
            place += len(later) * bool(shifted)
        place += 1
