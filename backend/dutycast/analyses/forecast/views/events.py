"""Periods that were out of the ordinary: those that the model found, and those that the analyst named."""

import math

from dutycast.analyses.forecast.views.page import Page
from dutycast.data.inputs import EventChoice
from dutycast.forecasts.result import UnusualPeriod
from dutycast.periods import format_period, parse_period
from dutycast.presentation.sections import Action, Actions, Block, Cell, Column, Row, Section, Table, Text
from dutycast.records import Json
from dutycast.wording import decimals_for, listed, period_name

READINGS = {"one_off": "One-off", "shift": "Shift in level", "undecided": "Too soon to tell"}
_TREATMENTS = {"one_off": "Discounted", "shift": "Followed", "undecided": "Discounted unless it repeats"}

_FILLED_IN = [
    "series",
    "start",
    "end",
    "use_newer_values",
    "horizon",
    "response_horizon",
    "model",
    "currency",
]


def events_sections(page: Page) -> list[Section]:
    blocks: list[Block] = []
    if page.unusual:
        blocks += [_unusual_table(page), *(Actions(actions=_choices(page, one)) for one in page.unusual)]
    blocks += [Text(text=text) for event in page.request.events if (text := _in_words(page, event))]
    if page.result.events:
        blocks.append(_events_table(page))
    title = "Events" if page.request.events else "Calendar effects"
    if page.unusual:
        title = "Unusual periods" + " and events" * bool(page.request.events)
    return [Section(id="unusual", title=title, blocks=blocks)] if blocks else []


def _in_words(page: Page, event: EventChoice) -> str:
    """For the kinds that have no estimated effect to list."""
    when, names = period_name(event.period), listed([f"'{name}'" for name in event.series])
    match event.kind:
        case "ordinary":
            return f"{when} is taken at face value."
        case "units":
            size = event.size or 1.0
            change = f"divided by {size:,.15g}" if size >= 1 else f"multiplied by {1 / size:,.12g}"
            return f"From {when}, the values of {names} are {change}, to keep the earlier units."
        case "year_to_date":
            return (
                f"The values of {names} are read as year-to-date totals, and split into {page.period_unit}s."
            )
        case "deferred":
            span = f"from {when} to {period_name(event.end)}" if event.end else f"in {when}"
            return f"{event.label}: tax put off {span} is paid in {period_name(event.due or '')}."
    return ""


def repair_actions(page: Page) -> list[Block]:
    """One for each series that looks cumulated or in other units."""
    labels = {
        "year_to_date": "Read '{}' as year-to-date totals",
        "units": "Put '{}' back into its earlier units",
    }
    actions = [
        _with_event(page, labels[one.kind].format(one.series), one.model_dump() | {"series": [one.series]})
        for one in page.result.oddities
    ]
    return [Actions(actions=actions)] if actions else []


def _with_event(page: Page, label: str, event: Json) -> Action:
    request = page.request.model_copy(update={"model": page.asked}).model_dump(mode="json")
    request["events"].append({"series": [page.target.name]} | event)
    for series in request["series"]:
        # Periods' own amounts may be zero or less where their running total was not.
        if event["kind"] == "year_to_date" and series["name"] in event["series"]:
            series["transform"] = None
    if request["years"] is not None:
        request["horizon"] = None
    return Action(label=label, kind="forecast", request=request, as_submitted=_FILLED_IN)


def _choices(page: Page, found: UnusualPeriod) -> list[Action]:
    when, event = period_name(found.period), {"period": found.period}
    lasting = _with_event(page, f"Make {when} a lasting change", event | {"kind": "step"})
    if found.kind == "shift":
        passing = event | {"kind": "temporary", "end": page.result.newest, "rush": 0}
        after = period_name(format_period(parse_period(page.result.newest) + 1))
        return [lasting, _with_event(page, f"Overrule: back to normal from {after}", passing)]
    return [
        _with_event(page, f"Make {when} a one-off event", event | {"kind": "pulse"}),
        *[lasting] * (found.kind == "undecided"),
        _with_event(page, f"Overrule: take {when} at face value", event | {"kind": "ordinary"}),
    ]


def _unusual_table(page: Page) -> Table:
    found = page.unusual
    decimals = min(decimals_for(max(max(abs(one.actual), abs(one.expected)) for one in found)), 8)
    return Table(
        id="unusual",
        title=page.in_money("Collections far from what was expected, in the last two years"),
        columns=[
            Column(label=page.period_unit.capitalize(), format="period"),
            Column(label="Collected", decimals=decimals),
            Column(label="Expected", decimals=decimals),
            Column(label="Read as", format="text"),
            Column(label="In the forecast", format="text"),
        ],
        rows=[
            [one.period, one.actual, one.expected, READINGS[one.kind], _TREATMENTS[one.kind]] for one in found
        ],
        note="An event takes a period out altogether, and stays with the request. Past totals always keep what was "
        "collected.",
    )


def _events_table(page: Page) -> Table:
    by_name = {series.name: series for series in page.result.history.series}
    rows: list[Row] = []
    for event in page.result.events:
        series, error = by_name[event.series], event.standard_error
        effect = Cell(value=event.size)
        if series.transform == "log":
            effect = Cell(value=math.expm1(event.size), format="percent", decimals=1)
        rows.append(
            [event.event, page.title(series), effect, event.size, "given" if error is None else error]
        )
    return Table(
        id="events",
        title="Effects on the series",
        columns=[
            Column(label="Event", format="text"),
            Column(label="Series", format="text"),
            Column(label="Effect"),
            Column(label="Size", group="Transformed series"),
            Column(label="Standard error", group="Transformed series"),
        ],
        rows=rows,
        note="Effects are taken out before estimation and put back on the forecast.",
    )
