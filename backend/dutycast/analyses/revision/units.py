"""Telling a change of units from a revision."""

import math

import numpy as np

from dutycast.series import Series

_FEWEST_SHARED = 12
_TOLERANCE = 0.005


def rebasing(earlier: Series, later: Series) -> float:
    """The steady ratio of the later values to the earlier ones, or 1 if there is none."""
    with np.errstate(all="ignore"):
        ratios = (later.values / earlier.values).to_numpy()
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    if len(ratios) < _FEWEST_SHARED:
        return 1.0
    factor = float(np.median(ratios))
    steady = np.mean(np.abs(ratios / factor - 1) < _TOLERANCE) >= 0.8
    return factor if steady and abs(factor - 1) > _TOLERANCE else 1.0


def change_of_currency(earlier: Series, later: Series) -> float:
    """For revenue, a steady ratio under the same unit is a revision, unless it is about a power of ten."""
    factor = rebasing(earlier, later)
    digits = math.log10(factor)
    tenfold = round(digits) != 0 and abs(digits - round(digits)) < 0.05
    return factor if tenfold or earlier.unit != later.unit else 1.0
