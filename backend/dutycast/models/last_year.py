"""The last year as published, repeated. It knows nothing of events."""

import numpy as np

from dutycast.data.window import Window
from dutycast.engine.arrays import Floats
from dutycast.models.rule import Rule


class LastYear(Rule):
    def memory(self, per_year: int) -> tuple[int, int]:
        return per_year, per_year

    def extend(self, recent: Floats, periods: int, window: Window) -> Floats:
        return recent[..., np.arange(periods) % window.per_year, :]
