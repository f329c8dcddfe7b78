"""The windows that went wrong, and exactly which settings made the run."""

from collections import Counter

from dutycast.analyses.backtest.result import TEST, VALIDATION
from dutycast.analyses.backtest.views.page import Page, span_name
from dutycast.presentation.sections import Block, Column, Row, Section, Table, Text
from dutycast.wording import counted, listed

_STATUSES = ("explosive", "failed", "shrunk")


def windows_section(page: Page) -> Section:
    troubled = [entry for entry in page.result.models if entry.incidents]
    blocks: list[Block] = [Text(text="Every model was estimated in every window, and none was explosive.")]
    if troubled:
        samples = [TEST, VALIDATION] if page.request.validation else [TEST]
        rows: list[Row] = []
        for entry in troubled:
            counts = Counter((incident.sample, str(incident.status)) for incident in entry.incidents)
            rows.append(
                [page.label(entry.model), *(counts[one, status] for one in samples for status in _STATUSES)]
            )
        columns = [
            Column(label=status.capitalize(), decimals=0, group=f"{sample.capitalize()} windows")
            for sample in samples
            for status in _STATUSES
        ]
        blocks = [
            Table(
                id="windows",
                title="Windows that were explosive or failed, all of which are scored",
                columns=[Column(label="Model", format="text"), *columns],
                rows=rows,
                note="An explosive model is not mean-square stable, though a root just above 1 may do little harm "
                "within a year; its forecast is kept. The flat level stands in for a failed one. Shrunk regimes "
                "were pulled toward the pooled model because no sound fit existed without that. A combination "
                "counts its members' windows. Models not listed had none.",
            ),
            *_failures(page),
        ]
    return Section(id="windows", title="Troubled windows", blocks=blocks)


def _failures(page: Page) -> list[Table]:
    rows: list[Row] = []
    for entry in page.result.models:
        origins: dict[str, list[str]] = {}
        for incident in entry.incidents:
            if incident.status == "failed" and entry.kind != "combination":
                origins.setdefault(incident.reason, []).append(incident.origin)
        rows += [[entry.model, len(found), found[0], found[-1], why] for why, found in origins.items()]
    columns = [
        Column(label="Model", format="text"),
        Column(label="Windows", decimals=0),
        Column(label="First origin", format="period"),
        Column(label="Last origin", format="period"),
        Column(label="Cause", format="text"),
    ]
    return [Table(id="failures", title="Why windows failed", columns=columns, rows=rows)] if rows else []


def settings_section(page: Page) -> Section:
    request = page.request
    length = counted(request.window or 0, page.unit)
    rows: list[Row] = []
    for index, choice in enumerate(request.series):
        role = "Driver" if index else "Target"
        rows.append([f"{role}: {choice.name}", f"transform {choice.transform}, seasonal {choice.seasonal}"])
    for outside in request.exogenous:
        rows.append([f"Outside regressor: {outside.name}", "held at its value at the origin"])
    for leading in request.leading:
        form = "its change" if leading.difference else "its level"
        rows.append([f"Leading series: {leading.name}", f"transform {leading.transform}, {form}"])
    for recipe in request.recipes:
        source = f"the output '{recipe.output}' of the run kind '{recipe.kind}', from {listed(recipe.input_names())}"
        rows.append([f"Rebuilt at each origin: {recipe.name}", source])
    for event in request.events:
        rows.append([f"Event: {event.label}", f"{event.kind.replace('_', ' ')} in {event.period}"])
    rows += [
        ["Data", f"{request.start} to {request.end}"],
        ["Window", f"expanding, from at least {length}" if request.expanding else f"rolling, {length}"],
        ["Validation origins", span_name(request.validation)],
        ["Test origins", span_name(request.test)],
        ["Horizons", f"{listed([str(horizon) for horizon in request.horizons])} {page.unit}s"],
        [
            "Search in each window",
            "full" if request.thorough else "the last window's peaks, and some fresh starts",
        ],
        ["Simulated paths", f"{request.draws:,} for each fan"],
        ["Seed", str(request.seed)],
    ]
    columns = [Column(label="Setting", format="text"), Column(label="Value", format="text")]
    table = Table(id="run-settings", title="Settings", columns=columns, rows=rows)
    notes = [Text(text=notice.message, tone="note") for notice in page.result.warnings]
    return Section(id="settings", title="Settings and cautions", blocks=[table, *notes], technical=True)
