"""The mean of the last quarter's adjusted levels, with the seasons put back."""

from dataclasses import replace

import numpy as np

from dutycast.data.window import EVENT_SPEC, Task, Window
from dutycast.engine.arrays import Floats
from dutycast.models.rule import Rule


class Flat(Rule):
    # Seasonal factors hardly move in a year, and finding them is most of its work.
    refit_years = 2

    def memory(self, per_year: int) -> tuple[int, int]:
        quarter = max(per_year // 4, 1)
        return quarter, quarter

    def extend(self, recent: Floats, periods: int, window: Window) -> Floats:
        return np.repeat(recent.mean(axis=-2, keepdims=True), periods, axis=-2)

    def window(self, task: Task) -> Window:
        if task.panel.has_dummies:
            # Dummies adjust nothing outside a regression.
            seasonal = ["auto" if method == "dummies" else method for method in task.panel.seasonal]
            task = replace(task, panel=replace(task.panel, seasonal=seasonal), sized_through=None)
        return task.window(EVENT_SPEC)
