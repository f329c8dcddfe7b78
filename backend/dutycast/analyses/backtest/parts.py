"""The work that is shared out: some models over a fixed block of consecutive origins.

Warm starts run along a block, and the blocks depend on the request alone, so the number of workers changes nothing.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import tee

import numpy as np

from dutycast.analyses.backtest.entrants import Attempt, attempts, combined
from dutycast.analyses.backtest.origin import origin_at
from dutycast.analyses.backtest.outcomes import outcome_totals, outcome_years
from dutycast.analyses.backtest.rebuilding import outline_panel, rebuild_part
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.backtest.result import TEST, YEARS_AHEAD, Status
from dutycast.data.panel import Panel
from dutycast.data.request import Data
from dutycast.engine.arrays import Floats
from dutycast.engine.scoring.fan_scores import crps, pit
from dutycast.models.protocol import Search, model_for
from dutycast.records import Json

BLOCK = 16
# A model of the request by its position, with the lags to use if it has none.
Runner = tuple[int, int | None]


@dataclass(frozen=True, eq=False)
class Track:
    """One entrant over a sample: `central[origin, period ahead]`, and `pit` and `crps` as `[origin, horizon]`.

    `years` and `year_pit` are `[origin, year]`, for each year's total. They mean nothing where it has no outcome.
    """

    central: Floats
    pit: Floats
    crps: Floats
    years: Floats
    year_pit: Floats
    turbulence: list[float | None]
    status: list[Status]
    reason: list[str]


def tasks_for(
    sample: str,
    origins: range,
    runners: Sequence[Runner],
    rebuilt: Mapping[int, Json],
    combinations: Sequence[Sequence[int]] = (),
    fans: bool = False,
) -> list[Json]:
    """A combination lists its members' positions among the runners."""
    shared = {"sample": sample, "runners": list(runners), "combinations": list(combinations), "fans": fans}
    blocks = [range(first, min(first + BLOCK, origins.stop)) for first in origins[::BLOCK]]
    return [
        {**shared, "first": block.start, "stop": block.stop, "rebuilt": [rebuilt.get(each) for each in block]}
        for block in blocks
    ]


def run_part(request: BacktestRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    """Fans are scored here, since paths are too large to store."""
    if "rebuild" in task:
        return rebuild_part(request, data, task, check)
    panel, places = outline_panel(request, data), range(task["first"], task["stop"])
    outcomes = outcome_totals(panel.values[:, 0], places, request.horizons)
    yearly = outcome_years(panel.values[:, 0], places, panel.frequency.per_year)
    rows = []
    for found, outcome, years in zip(_attempts(request, panel, task, check), outcomes, yearly, strict=True):
        found += [combined([found[member] for member in members]) for members in task["combinations"]]
        rows.append([_row(attempt, request.horizons, outcome, years) for attempt in found])
    return {"entrants": list(zip(*rows, strict=True))}


def tracks_from(outputs: Sequence[Json]) -> list[Track]:
    """Joins the blocks of one sample and one list of runners."""
    tracks = []
    for blocks in zip(*(output["entrants"] for output in outputs), strict=True):
        *arrays, turbulence, status, reason = zip(*(row for block in blocks for row in block), strict=True)
        central, transforms, scores, years, year_pit = map(np.array, arrays)
        tracks.append(
            Track(central, transforms, scores, years, year_pit, list(turbulence), list(status), list(reason))
        )
    return tracks


def _attempts(
    request: BacktestRequest, panel: Panel, task: Json, check: Callable[[], None]
) -> Iterator[list[Attempt]]:
    """Every runner's attempt at each origin in turn, so that they share its window and few paths are held."""
    # Validation fits every number of lags, so it searches less than the test, whose forecasts are shown.
    search: Search = "full" if request.thorough else "careful" if task["sample"] == TEST else "quick"
    models = [model_for(request.models[index].with_lags(lags)) for index, lags in task["runners"]]
    identities, places = [model.identity for model in models], range(task["first"], task["stop"])
    distinct = dict(zip(identities, models, strict=True))
    known, draws = zip(places, task["rebuilt"], strict=True), request.draws if task["fans"] else 0
    most, last = YEARS_AHEAD if task["sample"] == TEST else 0, len(panel.periods) - 1
    copies = tee(
        (
            origin_at(
                request, panel, place, draws, rebuilt, min(most, (last - place) // panel.frequency.per_year)
            )
            for place, rebuilt in known
        ),
        len(distinct),
    )
    streams = {
        identity: attempts(model, origins, search)
        for (identity, model), origins in zip(distinct.items(), copies, strict=True)
    }
    for _ in places:
        latest = {}
        for identity, stream in streams.items():
            check()
            latest[identity] = next(stream)
        yield [latest[identity] for identity in identities]


def _row(attempt: Attempt, horizons: list[int], outcome: Floats, yearly: Floats) -> list[object]:
    """In the order of Track's fields. A new layout needs new names for the stages, whose parts outlive an upgrade."""
    transforms: list[float] = []
    scores: list[float] = []
    years, year_pit, count = np.zeros(YEARS_AHEAD), np.zeros(YEARS_AHEAD), len(attempt.years)
    years[:count] = attempt.years[:, 0]
    if len(attempt.paths):
        totals = (np.arange(attempt.paths.shape[1]) < np.array(horizons)[:, None]) @ attempt.paths[..., 0].T
        # Outcomes that have yet to come are never read back, but JSON has no NaN.
        known = np.where(np.isnan(outcome), 0.0, outcome)
        transforms, scores = pit(totals, known).tolist(), crps(totals, known).tolist()
        year_pit[:count] = pit(attempt.year_paths[..., 0].T, np.nan_to_num(yearly[:count]))
    return [
        attempt.central[:, 0].tolist(),
        transforms,
        scores,
        years.tolist(),
        year_pit.tolist(),
        attempt.turbulence,
        attempt.status,
        attempt.reason,
    ]
