"""All that may be known at one origin. Entrants see the data only through it."""

import zlib
from dataclasses import dataclass, field, replace

import numpy as np

from dutycast.analyses.backtest.rebuilding import with_rebuilt
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.data.panel import Panel
from dutycast.data.window import Window, open_window
from dutycast.engine.spec import Spec
from dutycast.models.plain import EVENT_SPEC
from dutycast.records import Json


@dataclass(frozen=True, eq=False)
class Origin:
    """`panel` ends at the origin, and the estimation window is its periods from `start` on."""

    panel: Panel
    start: int
    horizon: int
    seed: tuple[int, int]
    _windows: dict[Spec, Window] = field(default_factory=dict)

    def window(self, spec: Spec) -> Window:
        """Models share one window, unless an event has to be sized through each."""
        if all(effect.size is not None for effect in self.panel.effects):
            spec = EVENT_SPEC
        if spec not in self._windows:
            self._windows[spec] = open_window(self.panel, spec, self.horizon, self.start)
        return self._windows[spec]

    def rng(self, identity: str) -> np.random.Generator:
        """From the seed, the date and the model alone, so that its rivals and the workers change nothing."""
        return np.random.default_rng([*self.seed, zlib.crc32(identity.encode())])


def origin_at(request: BacktestRequest, panel: Panel, place: int, rebuilt: Json | None = None) -> Origin:
    """Later events and given future values are dropped with the later data: both are hindsight."""
    assert request.window, "the request is not resolved"
    stop = place + 1
    known = replace(
        panel,
        periods=panel.periods[:stop],
        values=panel.values[:stop],
        levels=panel.levels[:stop],
        regressors=[replace(one, values=one.values[:stop], future={}) for one in panel.regressors],
        leading=[replace(one, values=one.values[:stop]) for one in panel.leading],
        effects=[effect for effect in panel.effects if effect.position < stop],
    )
    date = known.periods[-1]
    start = 0 if request.expanding else stop - request.window
    if rebuilt:
        known, first = with_rebuilt(request, known, rebuilt)
        start = max(start, first)
    return Origin(known, start, max(request.horizons), (request.seed, 12 * date.year + date.month))
