"""The finding in one sentence, and the forecasts that can be started from it."""

from dutycast.analyses.backtest.result import Entry
from dutycast.analyses.backtest.views.page import Page, rank_of, span_name
from dutycast.data.inputs import RegressionRequest
from dutycast.engine.scoring.calibrated_set import origins_needed
from dutycast.models.registry import FAMILIES
from dutycast.presentation.sections import (
    BUDGET_YEARS,
    Action,
    Actions,
    Block,
    KeyFigure,
    KeyFigures,
    Section,
    Text,
)
from dutycast.records import Json
from dutycast.wording import counted, listed, percent

_LEVEL = 0.10
# The others are shown beside the tables that they concern.
_PROMINENT = ("failed_windows", "zero_outcome")


def verdict(page: Page) -> str:
    best, benchmark = page.ranking[0], page.result.benchmark
    own, base = page.headline[best.model], page.headline[benchmark]
    missed = f"missed the {page.total()} by {page.miss(own)} on average"
    if len(page.ranking) == 1:
        return f"{page.label(best.model)} {missed} over {counted(own.origins, 'origin')}, with no rival."
    rival = page.ranking[1].model if best.model == benchmark else benchmark
    if best.kind == "plain" and any(entry.kind != "plain" for entry in page.ranking):
        if best.model == benchmark:
            rival = next(entry.model for entry in page.ranking if entry.kind != "plain")
        opening = f"No model beat a plain benchmark: {FAMILIES[best.family].phrase} {missed}"
    elif best.model == benchmark:
        opening = f"Nothing beat the benchmark: {page.label(benchmark)} {missed}"
    else:
        opening = f"{page.label(best.model)} did best: it {missed}"
    other = page.headline[rival]
    if rank_of(other) == rank_of(own):
        return f"{opening}, exactly as {page.label(rival)} did."
    if other.mcs_p_calibrated is not None:
        ending = (
            "a gap that could be chance"
            if other.mcs_p_calibrated >= _LEVEL
            else "a gap unlikely to be chance"
        )
    elif base.origins < origins_needed(page.horizon):
        ending = (
            f"but with {counted(base.origins, 'origin')} there are too few to tell whether that is chance"
        )
    else:
        ending = "but this run has no reliable test of whether that is chance"
    name = f"the benchmark, {page.label(rival)}" if rival == benchmark else page.label(rival)
    return f"{opening}, against {page.miss(other)} for {name}, {ending}."


def verdict_section(page: Page) -> Section:
    best, benchmark = page.ranking[0].model, page.result.benchmark
    own, measure = page.headline[best], "typical miss" if page.headline[best].mape is None else "average miss"
    figures = [KeyFigure(label=f"Smallest {measure}", value=page.miss(own), detail=page.label(best))]
    if best != benchmark:
        value = page.miss(page.headline[benchmark])
        figures.append(KeyFigure(label=f"Benchmark's {measure}", value=value, detail=page.label(benchmark)))
    if own.mcs_p_calibrated is not None and len(page.ranking) > 1:
        value, detail = (
            f"{len(page.ranking) - len(_ruled_out(page))} of {len(page.ranking)}",
            f"Not ruled out at the {_LEVEL:.0%} level",
        )
        figures.append(KeyFigure(label="Could be the best", value=value, detail=detail))
    figures.append(
        KeyFigure(
            label="Inside the 90% range",
            value=percent(own.coverage_90, 0),
            detail=f"Of outcomes, for {page.label(best)}",
        )
    )
    blocks: list[Block] = [Text(text=verdict(page), tone="lead"), KeyFigures(figures=figures)]
    if len(page.ranking) > 1:
        blocks.append(_standing(page))
    blocks += [
        Text(text=one.message, tone="warning") for one in page.result.warnings if one.code in _PROMINENT
    ]
    note = (
        f"Each model forecast from {counted(own.origins, 'origin')} ({span_name(page.request.test)}), "
        "estimated afresh each time from the periods up to then. The data are today's figures, with any later "
        "revisions. The winner is picked with hindsight, so expect it to do a little worse in future."
    )
    return Section(id="verdict", title="Verdict", blocks=[*blocks, Text(text=note, tone="note")])


def _ruled_out(page: Page) -> list[str]:
    p_values = {entry.model: page.headline[entry.model].mcs_p_calibrated for entry in page.ranking}
    return [name for name, p_value in p_values.items() if p_value is not None and p_value < _LEVEL]


def _standing(page: Page) -> Text:
    """What the calibrated set can and cannot say."""
    loss, needed = page.headline[page.result.benchmark], origins_needed(page.horizon)
    if loss.origins < needed:
        return Text(
            text=f"Telling models apart on {page.total()}s takes at least {needed} origins, so the ranking may "
            "be luck. Start the test earlier, with a shorter window if need be."
        )
    if loss.mcs_p_calibrated is None:
        text = (
            "This run is from an earlier version. It has only the paper's confidence set, which drops good models "
            "too readily, and no scores for each year ahead. Run it again for both."
        )
        return Text(text=text, tone="warning")
    if names := [page.label(name) for name in _ruled_out(page)]:
        return Text(
            text=f"Ruled out as the best, having missed by more than chance explains: {listed(names)}."
        )
    return Text(
        text="No model can be ruled out. That does not show them to be equally good: it takes a large and steady "
        "gap to stand out from chance over these origins."
    )


def forecast_section(page: Page) -> Section:
    window = "all the data" if page.request.expanding else f"the last {page.request.window} {page.unit}s"
    text = (
        f"Each button forecasts with that model as it was tested, estimated on {window}. The best is first."
    )
    actions = [forecast_action(page, entry, page.label(entry.model)) for entry in page.ranking]
    return Section(id="forecast", title="Use a model", blocks=[Text(text=text), Actions(actions=actions)])


def forecast_action(page: Page, entry: Entry, label: str) -> Action:
    request, periods = page.request, page.result.target.periods
    shared = {*RegressionRequest.model_fields, "fiscal_year_start", "currency"}
    fields = request.model_dump(mode="json", include=shared) | BUDGET_YEARS
    fields["start"] = periods[0 if request.expanding else -(request.window or 0)]
    return Action(
        label=label,
        kind="forecast",
        request={**fields, "model": _model(page, entry)},
        as_submitted=["series", "end"],
    )


def _model(page: Page, entry: Entry) -> Json:
    if entry.kind == "combination":
        members = [_model(page, page.entry(name)) for name in entry.members]
        return {"family": "combination", "members": members, "label": entry.model}
    return page.model(entry.model).with_lags(entry.lags).model_dump(mode="json", exclude_defaults=True)
