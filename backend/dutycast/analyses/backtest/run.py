"""Runs a backtest in two stages: every candidate over validation, then the chosen models with their fans.

Any series that runs make are first rebuilt at each origin.
"""

from collections.abc import Iterator, Mapping, Sequence

from dutycast.analyses.backtest import schedule
from dutycast.analyses.backtest.cautions import cautions
from dutycast.analyses.backtest.choices import Choices, candidates, choose
from dutycast.analyses.backtest.losses import losses_over
from dutycast.analyses.backtest.parts import Runner, Track, tasks_for, tracks_from
from dutycast.analyses.backtest.race import Race, lay_out
from dutycast.analyses.backtest.rebuilding import rebuild
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.backtest.result import (
    TEST,
    VALIDATION,
    BacktestResult,
    Entry,
    Incident,
    PastForecast,
    RealTimeRegimes,
    Target,
)
from dutycast.analyses.backtest.years_ahead import years_ahead
from dutycast.analyses.kind import Context
from dutycast.data.request import Data
from dutycast.models.protocol import model_for
from dutycast.records import Json

# The candidates in one part share each window's seasonal adjustment.
_CANDIDATES_PER_PART = 28
# What a window of the second stage costs against one of the first, and the bar's share for both.
_FAN_COST, _PARTS_SHARE = 3.0, 0.97
_REBUILDING_SHARE = 0.6

Samples = Mapping[str, range]
Rebuilt = Mapping[int, Json]
Tracks = Mapping[str, Sequence[Track]]


def run(request: BacktestRequest, data: Data, context: Context) -> BacktestResult:
    race = lay_out(request, data)
    samples = {
        name: origins for name, origins in ((VALIDATION, race.validation), (TEST, race.test)) if origins
    }
    runners = candidates(race)
    searching = len(runners) * len(race.validation)
    scoring = _FAN_COST * len(request.models) * sum(map(len, samples.values()))
    begun = _REBUILDING_SHARE if request.recipes else 0.0
    midway = begun + (_PARTS_SHARE - begun) * searching / (searching + scoring)

    rebuilt = rebuild(request, [*race.validation, *race.test], context, (0.0, begun))
    choices = choose(race, _validate(race, runners, rebuilt, context, (begun, midway)))
    tracks = _score(race, samples, choices, rebuilt, context, (midway, _PARTS_SHARE))

    context.progress(_PARTS_SHARE, "Comparing the models")
    losses = [
        row for name, origins in samples.items() for row in losses_over(race, name, origins, tracks[name])
    ]
    for episode in request.episodes or []:
        origins = schedule.shared(schedule.origins_of(race.panel, episode), race.test)
        losses += losses_over(race, episode.name, origins, tracks[TEST])
    entries, series = list(_entries(race, samples, choices, tracks)), race.panel.series[0]
    return BacktestResult(
        warnings=cautions(race, entries, losses),
        simulated=race.panel.simulated,
        benchmark=request.benchmark or "",
        models=entries,
        losses=losses,
        years_ahead=years_ahead(race, tracks[TEST]),
        forecasts=[
            PastForecast(model=name, origin=race.periods[origin], central=central, status=status)
            for name, track in zip(race.names, tracks[TEST], strict=True)
            for origin, central, status in zip(race.test, track.central.tolist(), track.status, strict=True)
        ],
        lag_search=choices.trials,
        regimes=[
            RealTimeRegimes(
                model=race.names[index],
                origins=[race.periods[origin] for origins in samples.values() for origin in origins],
                probability=[value for name in samples for value in tracks[name][index].turbulence],
            )
            for index, model in enumerate(request.models)
            if model_for(model).switches
        ],
        target=Target(
            name=series.name,
            title=series.title,
            unit=request.currency or "",
            frequency=race.panel.frequency,
            periods=race.periods,
            values=race.target.tolist(),
        ),
    )


def _validate(
    race: Race, runners: list[Runner], rebuilt: Rebuilt, context: Context, span: tuple[float, float]
) -> dict[Runner, Track]:
    if not runners:
        return {}
    count = -(-len(runners) // _CANDIDATES_PER_PART)
    # Dealt in turn, so that the parts cost about the same.
    groups = [runners[first::count] for first in range(count)]
    tasks = [task for group in groups for task in tasks_for(VALIDATION, race.validation, group, rebuilt)]
    outputs, blocks = context.parts("Cross-validating the models", tasks, span), len(tasks) // count
    tracks: dict[Runner, Track] = {}
    for place, group in enumerate(groups):
        tracks.update(zip(group, tracks_from(outputs[place * blocks : (place + 1) * blocks]), strict=True))
    return tracks


def _score(
    race: Race,
    samples: Samples,
    choices: Choices,
    rebuilt: Rebuilt,
    context: Context,
    span: tuple[float, float],
) -> Tracks:
    members = [combination.members for combination in choices.combinations]
    # The test's parts are the longest, so they go first and the last to finish is a short one.
    tasks = [
        task
        for name in reversed(list(samples))
        for task in tasks_for(name, samples[name], choices.runners, rebuilt, members, fans=True)
    ]
    outputs = context.parts("Forecasting from every origin", tasks, span)
    return {
        name: tracks_from(
            [output for task, output in zip(tasks, outputs, strict=True) if task["sample"] == name]
        )
        for name in samples
    }


def _entries(race: Race, samples: Samples, choices: Choices, tracks: Tracks) -> Iterator[Entry]:
    def incidents(index: int) -> list[Incident]:
        return [
            Incident(sample=name, origin=race.periods[origin], status=status, reason=reason)
            for name, origins in samples.items()
            for origin, status, reason in zip(
                origins, tracks[name][index].status, tracks[name][index].reason, strict=True
            )
            if status != "fitted"
        ]

    for index, lags in choices.runners:
        model = race.request.models[index].with_lags(lags)
        yield Entry(
            model=race.names[index],
            kind="plain" if model.listing.sort == "plain" else "model",
            family=str(model.family),
            lags=model.lags if isinstance(model.lags, int) else None,
            incidents=incidents(index),
        )
    for index, combination in enumerate(choices.combinations, start=len(choices.runners)):
        yield Entry(
            model=race.names[index],
            kind="combination",
            family="combination",
            lags=None,
            members=[race.names[member] for member in combination.members],
            rule=combination.rule,
            incidents=incidents(index),
        )
