"""All that may be known at one origin. Entrants see the data only through it."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dutycast.analyses.backtest.rebuilding import with_rebuilt
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.data.panel import Panel
from dutycast.data.window import Task
from dutycast.records import Json

# Bootstrap fits behind each window's fan, where a model asks for parameter uncertainty.
_REPLICATIONS = 40


@dataclass(frozen=True, eq=False)
class Origin:
    """The task's panel ends at the origin. `years` is how many whole years ahead are to be scored."""

    task: Task
    seed: tuple[int, int]
    years: int = 0

    @cached_property
    def longer(self) -> Task | None:
        """The task out to those years and with no draws, unless it reaches them already."""
        horizon = self.years * self.task.panel.frequency.per_year
        return replace(self.task, horizon=horizon, draws=0) if horizon > self.task.horizon else None

    def rng(self, identity: str) -> np.random.Generator:
        """From the seed, the date and the model alone, so that its rivals and the workers change nothing."""
        return np.random.default_rng([*self.seed, zlib.crc32(identity.encode())])


def origin_at(
    request: BacktestRequest,
    panel: Panel,
    place: int,
    draws: int,
    rebuilt: Json | None = None,
    years: int = 0,
) -> Origin:
    assert request.window, "the request is not resolved"
    stop = place + 1
    known = panel.until(stop)
    date = known.periods[-1]
    start = 0 if request.expanding else stop - request.window
    if rebuilt:
        known, first = with_rebuilt(request, known, rebuilt)
        start = max(start, first)
    return Origin(
        Task(known, max(request.horizons), draws, _REPLICATIONS, start),
        (request.seed, 12 * date.year + date.month),
        years,
    )
