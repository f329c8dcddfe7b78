"""Which peaks of the likelihood count as an indicator.

The highest does not always. A series with wild swings can capture the factor, which then ignores the rest.
"""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.factor.likelihood import Likelihood

_SHARED_CORRELATION = 0.3
NEAR_COPY = 0.98


@dataclass(frozen=True)
class Preferences:
    """A factor that at least two series follow is always preferred."""

    # Each regime is more likely to go on than to end.
    lasting_regimes: bool = False
    # The factor is not a near copy of any series but the first.
    anchored: bool = False

    def met(self, likelihood: Likelihood, staying_logits: Floats) -> bool:
        """At the last point that `likelihood` evaluated."""
        seen = likelihood.orders >= 0
        factor, values = (
            seen * (each - each.sum(axis=0) / seen.sum(axis=0))
            for each in (likelihood.filtered_factor()[:, None] * seen, likelihood.values)
        )
        together = np.abs((factor * values).sum(axis=0))
        apart = np.linalg.norm(factor, axis=0) * np.linalg.norm(values, axis=0)
        if self.lasting_regimes and (staying_logits <= 0).any():
            return False
        if self.anchored and (together > NEAR_COPY * apart)[1:].any():
            return False
        return bool((together > _SHARED_CORRELATION * apart).sum() >= 2)
