"""What a reader should know before trusting a backtest's tables."""

from collections.abc import Iterator, Mapping, Sequence

from dutycast.analyses.backtest import roster, schedule
from dutycast.analyses.backtest.race import Race
from dutycast.analyses.backtest.result import TEST, VALIDATION, Entry, Loss
from dutycast.engine.scoring.calibrated_set import origins_needed
from dutycast.engine.scoring.confidence_set import can_tell, is_rough
from dutycast.records import Notice
from dutycast.wording import counted, listed


def cautions(race: Race, entries: Sequence[Entry], losses: Sequence[Loss]) -> list[Notice]:
    return [*_windows(entries), *_samples(race, losses), *_inputs(race), *race.panel.notices]


def _windows(entries: Sequence[Entry]) -> Iterator[Notice]:
    for status, opening, ending in (
        (
            "failed",
            "Some windows could not be estimated",
            "The flat level stands in for them in every score.",
        ),
        ("explosive", "Some windows gave explosive estimates", "Their forecasts are scored as they are."),
    ):
        counts = {
            entry.model: sum(incident.status == status for incident in entry.incidents)
            for entry in entries
            if entry.kind != "combination"
        }
        if found := [f"{count} for {name}" for name, count in counts.items() if count]:
            yield Notice(code=f"{status}_windows", message=f"{opening}: {listed(found)}. {ending}")


def _samples(race: Race, losses: Sequence[Loss]) -> Iterator[Notice]:
    unit = race.panel.frequency.unit
    rows = [loss for loss in losses if loss.model == race.names[0]]
    samples = (
        [VALIDATION] * bool(race.validation) + [TEST] + [one.name for one in race.request.episodes or []]
    )
    for sample in samples:
        counts = {loss.horizon: loss.origins for loss in rows if loss.sample == sample}
        name = f"The {sample} sample" if sample in (VALIDATION, TEST) else f"The episode '{sample}'"
        if unscored := [str(horizon) for horizon in race.request.horizons if horizon not in counts]:
            message = f"{name} has no known outcome at {listed(unscored)} {unit}s, so it is not scored there."
            yield Notice(code="no_outcomes", message=message)
        if len(race.names) == 1:
            continue
        if few := [str(horizon) for horizon, count in counts.items() if not can_tell(count, horizon)]:
            message = f"{name} has too few origins to tell the models apart at {listed(few)} {unit}s."
            yield Notice(code="too_few_origins", message=message)
        rough = {h: count for h, count in counts.items() if can_tell(count, h) and is_rough(count, h)}
        if rough and sample in (VALIDATION, TEST):
            yield Notice(code="few_origins", message=_few_origins(name, rough, unit))
    if any(loss.mape is None for loss in rows):
        message = (
            "Some of the target's totals are zero, so they have no percentage error. There, absolute errors "
            "choose the lags and the confidence set."
        )
        yield Notice(code="zero_outcome", message=message)
    for episode in race.request.episodes or []:
        asked = schedule.origins_of(race.panel, episode)
        if (kept := schedule.shared(asked, race.test)) != asked:
            message = (
                f"Only {len(kept)} of the {counted(len(asked), 'origin')} in '{episode.name}' are test origins, "
                f"so it is scored from {race.periods[kept[0]]} to {race.periods[kept[-1]]}."
            )
            yield Notice(code="episode_trimmed", message=message)


def _few_origins(name: str, counts: Mapping[int, int], unit: str) -> str:
    message = (
        f"{name} holds fewer than four independent stretches at {listed([str(h) for h in counts])} {unit}s"
    )
    untold = [str(horizon) for horizon, count in counts.items() if count < origins_needed(horizon)]
    if len(untold) == len(counts):
        message += ", too few to tell the models apart."
    else:
        message += ", so only a very large gap between models can be told from chance"
        message += f", and none at {listed(untold)} {unit}s." if untold else "."
    return f"{message} The paper's confidence set drops good models far too readily there."


def _inputs(race: Race) -> Iterator[Notice]:
    request, panel = race.request, race.panel
    shortened = [
        f"{most} for {name}"
        for model, name in zip(request.models, race.names, strict=False)
        if model.lacks_lags
        and (most := roster.lags_to_try(model, panel, request.window or 0)[-1])
        < model.most_lags(panel.frequency)
    ]
    if shortened:
        message = (
            f"The window is too short for every number of lags, so the search stops at {listed(shortened)}."
        )
        yield Notice(code="lags_limited", message=message)
    if made := [f"'{one.name}'" for one in request.recipes if one.name in request.modelled_names()]:
        message = (
            f"At each origin, {listed(made)} {'was' if len(made) == 1 else 'were'} estimated again from the data "
            "up to then, so no full-sample value was used. Any setting that was fixed in the run's request counts "
            "as known throughout."
        )
        yield Notice(code="rebuilt", message=message)
    if request.exogenous:
        message = (
            "Each outside regressor is held at its value at the origin. Its later values, and any future values "
            "that were given, were not known then."
        )
        yield Notice(code="exogenous_held", message=message)
    if request.events:
        message = "An event enters only the windows that reach its date, so no forecast anticipates one."
        if any(event.size is not None for event in request.events):
            message += (
                " A given size counts as known from that date: if it came from later data, leave it out."
            )
        yield Notice(code="events_from_their_date", message=message)
