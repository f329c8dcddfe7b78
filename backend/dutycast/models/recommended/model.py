"""The recommended forecast as a model. The kernels load only when it is fitted."""

import numpy as np

from dutycast.data.window import Task
from dutycast.models.protocol import Cost, Fitted, Model


class Recommended(Model):
    @property
    def switches(self) -> bool:
        return True

    def costs(self, series: int, regressors: int, starts: int) -> list[Cost]:
        """A switching and a linear member with four lags, their hindcasts included, and the state-space model."""
        columns = 5 * series + regressors + 2
        return [Cost(320, 2, columns), Cost(10, 1, columns), Cost()]

    def fit(self, task: Task, rng: np.random.Generator) -> Fitted:
        from dutycast.models.recommended.blend import recommend

        return recommend(self.choice, task, rng)
