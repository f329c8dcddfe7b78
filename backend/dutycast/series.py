"""A named series, as readers find it, the store keeps it and analyses take it."""

from dataclasses import dataclass

import pandas as pd

from dutycast.periods import Frequency, frequency_of


@dataclass(frozen=True, eq=False)
class Series:
    """`values` are finite floats on an ascending PeriodIndex; a missing period is absent, never NaN.

    An `estimated` series was made by a run, or derived from one that was, so its past values rest on later data.
    """

    name: str
    values: "pd.Series[float]"
    title: str = ""
    unit: str = ""
    seasonally_adjusted: bool | None = None
    simulated: bool = False
    estimated: bool = False

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.PeriodIndex(self.values.index)

    @property
    def frequency(self) -> Frequency:
        return frequency_of(self.periods)
