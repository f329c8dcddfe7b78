"""A revision's page: one sentence, a waterfall for each year, and the steps in their order."""

from itertools import accumulate

from dutycast.analyses.revision.request import RevisionRequest
from dutycast.analyses.revision.result import End, RevisionResult, Step
from dutycast.presentation import figures
from dutycast.presentation.sections import (
    Block,
    Cell,
    Chart,
    Column,
    Row,
    Section,
    Tab,
    Table,
    Tabs,
    Text,
    View,
)
from dutycast.wording import amount, decimals_for, percent, period_name

_PHRASES = {
    "software": "the product's version",
    "revised_history": "revised history",
    "reestimation": "re-estimation",
    "settings": "changed settings and assumptions",
    "adjustments": "changed adjustments",
}
_ORDER = (
    "The steps are taken in this order: revised history, new data by series, re-estimation, changed settings "
    "and assumptions, then adjustments. They add up exactly, though another order would share the change out "
    "differently."
)
_METHOD = (
    "While the data change, the earlier estimates, weights and seasonal factors are held. New data go in one "
    "series at a time with the target last, so its step is what its own figures add once the drivers are known. "
    "The earlier adjustments stay in force until the last step: a percentage moves with the forecast, and any "
    "adjustment lapses in periods that have been collected."
)


def summary(request: RevisionRequest, result: RevisionResult) -> str:
    year = _leading_year(result)
    before, after = result.earlier.totals[year], result.later.totals[year]
    subject = "outturn" if result.later.finished[year] else "forecast"
    opening = f"The {result.fiscal_years[year]} {subject}{' (simulated data)' if result.simulated else ''}"
    decimals, change = _decimals(result), after - before
    if not round(change, decimals):
        return f"{opening} is unchanged since {result.earlier.name}, at {amount(after, result.currency)}."
    share = f" ({percent(abs(change) / before)})" if before > 0 else ""
    main = max(result.steps, key=lambda step: step.changes[year] * change)
    way = "rise" if change > 0 else "fall"
    cause = _PHRASES.get(main.cause) or f"new data for {main.label.removeprefix('New data: ')}"
    return (
        f"{opening} is {amount(after, result.currency)}, {'up' if change > 0 else 'down'} "
        f"{amount(abs(change), result.currency, decimals)}{share} since {result.earlier.name}, "
        f"and the largest {way} comes from {cause}."
    )


def view(request: RevisionRequest, result: RevisionResult) -> View:
    first = _leading_year(result)
    order = [*range(first, len(result.fiscal_years)), *range(first)]
    tabs = [
        Tab(
            label=result.fiscal_years[year] + (" (outturn)" if result.later.finished[year] else ""),
            blocks=[_waterfall(result, year)],
        )
        for year in order
    ]
    notices: list[Block] = [
        Text(text=notice.message, tone="note" if notice.code == "years_not_shared" else "warning")
        for notice in result.warnings
    ]
    lead = Text(text=summary(request, result), tone="lead")
    ends = (f"{end.name}, with data to {period_name(end.origin)}" for end in (result.earlier, result.later))
    return View(
        title=f"Why it changed: {result.target}",
        subtitle=f"From {', to '.join(ends)}",
        simulated=result.simulated,
        sections=[
            Section(
                id="waterfall",
                title="Waterfall",
                blocks=[lead, Tabs(label="Fiscal year", tabs=tabs), *notices],
            ),
            Section(id="steps", title="The steps", blocks=[Text(text=_ORDER), _steps(result), _ends(result)]),
            Section(
                id="changes", title="What changed", blocks=[_changes(result), Text(text=_METHOD, tone="note")]
            ),
        ],
    )


def _leading_year(result: RevisionResult) -> int:
    """The first that is still open."""
    finished = result.later.finished
    return finished.index(False) if False in finished else len(finished) - 1


def _decimals(result: RevisionResult) -> int:
    return min(decimals_for(max(map(abs, result.later.totals)), 5), 8)


def _name(end: End) -> str:
    return end.name[:1].upper() + end.name[1:]


def _waterfall(result: RevisionResult, year: int) -> Chart:
    before, after, decimals = result.earlier.totals[year], result.later.totals[year], _decimals(result)
    changes = [step.changes[year] for step in result.steps]
    levels = list(accumulate(changes, initial=before))
    room = 0.3 * (max(levels) - min(levels)) or 0.01 * abs(before) or 1.0
    low, high = min(levels) - room, max(levels) + room
    labels = [_name(result.earlier), *map(_numbered, range(len(changes)), result.steps), _name(result.later)]
    if labels[0] == labels[-1]:
        labels[-1] += " (later)"
    signed = [f"{change:+,.{decimals}f}" if round(change, decimals) else "0" for change in changes]
    texts = [f"{before:,.{decimals}f}", *signed, f"{after:,.{decimals}f}"]
    trace = {
        "type": "waterfall",
        "name": "Total or change",
        "orientation": "h",
        "y": [figures.wrapped(label, 34, 3) for label in labels],
        "x": [before, *changes, after],
        "measure": ["absolute", *["relative"] * len(changes), "total"],
        "text": [text.replace("-", "−") for text in texts],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": "%{y}: %{text}<extra></extra>",
        "increasing": {"marker": {"color": figures.BLUE}},
        "decreasing": {"marker": {"color": figures.VERMILION}},
        "totals": {"marker": {"color": figures.MUTED}},
        "connector": {"line": {"color": figures.MUTED, "width": 1}},
    }
    label, unit = result.fiscal_years[year], result.currency
    return Chart(
        id=f"waterfall-{label}",
        title=f"{label} goes from {amount(before, unit)} to {amount(after, unit)}",
        figure=figures.figure(
            [trace],
            height=90 + 42 * len(labels),
            xaxis=figures.axis(figures.escape(unit), range=[low, high], tickformat=",~r"),
            yaxis=figures.axis(type="category", autorange="reversed", showgrid=False),
            margin={"l": 60, "r": 40, "t": 10, "b": 40},
            hovermode="closest",
            showlegend=False,
        ),
        note="The axis does not start at zero, so compare the steps and not the lengths of the totals."
        if low > 0
        else "",
    )


def _numbered(place: int, step: Step) -> str:
    return f"{place + 1}. {step.label}"


def _columns(result: RevisionResult, first: str) -> list[Column]:
    years = (
        Column(label=label, decimals=_decimals(result), group=result.currency)
        for label in result.fiscal_years
    )
    return [Column(label=first, format="text"), *years]


def _strong(label: str, values: list[float]) -> Row:
    return [Cell(value=label, strong=True), *(Cell(value=value, strong=True) for value in values)]


def _steps(result: RevisionResult) -> Table:
    earlier, later = result.earlier, result.later
    rows: list[Row] = [[_numbered(place, step), *step.changes] for place, step in enumerate(result.steps)]
    change = [after - before for before, after in zip(earlier.totals, later.totals, strict=True)]
    return Table(
        id="steps",
        title="From one total to the other",
        columns=_columns(result, "Step"),
        rows=[
            _strong(_name(earlier), earlier.totals),
            *rows,
            _strong(_name(later), later.totals),
            ["Whole change", *change],
        ],
        note="Totals are central forecasts after adjustments. Figures are rounded on screen.",
    )


def _ends(result: RevisionResult) -> Table:
    rows: list[Row] = []
    for end in (result.earlier, result.later):
        added = [total - own for total, own in zip(end.totals, end.model, strict=True)]
        rows += [[f"{_name(end)}: the model", *end.model], [f"{_name(end)}: adjustments", *added]]
    title = "The model's own number, and the adjustments"
    return Table(id="ends", title=title, columns=_columns(result, "Part"), rows=rows)


def _changes(result: RevisionResult) -> Table:
    return Table(
        id="changes",
        title="What lies behind each step",
        columns=[Column(label="Step", format="text"), Column(label="What changed", format="text")],
        rows=[[_numbered(place, step), step.detail] for place, step in enumerate(result.steps)],
    )
