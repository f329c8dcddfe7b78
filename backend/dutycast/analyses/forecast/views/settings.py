"""Exactly which data and settings made the run."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.forecast.views.priors import prior_rows
from dutycast.engine.spec import Transitions
from dutycast.presentation.sections import Column, Row, Section, Table
from dutycast.wording import SEASONAL_METHODS, counted, listed

_CALENDAR = {"working_days": "working days", "easter": "Easter"}
_TRANSITIONS = {Transitions.EQUILIBRIUM: "the equilibrium error", Transitions.LEADING: "the leading series"}


def settings_section(page: Page) -> Section:
    return Section(
        id="settings", title="Data and settings", blocks=[_data(page), _settings(page)], technical=True
    )


def _data(page: Page) -> Table:
    history, request = page.result.history, page.request
    periods, automatic = page.collected[0], [one.name for one in request.series if one.seasonal == "auto"]
    rows: list[Row] = [
        [
            series.name,
            "Driver" if index else "Target",
            page.unit(series),
            series.transform.capitalize(),
            SEASONAL_METHODS[series.seasonal] + (" (automatic)" if series.name in automatic else ""),
            page.last_period(series),
        ]
        for index, series in enumerate(history.series)
    ]
    rows += [
        [one.name, role, "", one.transform.capitalize() + ", differenced" * one.difference, "None", None]
        for role, choices in (("Exogenous", request.exogenous), ("Leading", request.leading))
        for one in choices
    ]
    return Table(
        id="data",
        title=f"Data: {counted(len(periods), page.period_unit)}, {periods[0]} to {periods[-1]}",
        columns=[
            *(
                Column(label=label, format="text")
                for label in ("Series", "Role", "Unit", "Transform", "Seasonal adjustment")
            ),
            Column(label="Data to", format="period"),
        ],
        rows=rows,
    )


def _refinements(page: Page) -> list[Row]:
    model, mixed, rows = page.request.model, page.result.fan_replications, prior_rows(page)
    if model.errors == "student":
        rows.append(["Shocks", "Student's t"])
    if model.transitions in _TRANSITIONS:
        rows.append(["Transition probabilities", f"follow {_TRANSITIONS[model.transitions]}"])
    if model.switching_beta:
        rows.append(["Cointegrating vectors", "each regime's own"])
    if model.parameter_uncertainty:
        rows.append(["Error in the estimates", f"the fans mix {counted(mixed, 'stable bootstrap fit')}"])
    return rows


def _regression(page: Page) -> list[Row]:
    model, selection = page.request.model, page.selection
    lag_rule = f", chosen by {selection.criterion.upper()}" if selection.criterion else ""
    fixed = ", weighted by regime" if page.asked.picks_members else ", fixed"
    rank_rule = fixed if model.beta else ", after the trace test" if selection.rank_test else ""
    rows: list[Row] = [
        ["Leading member", model.name] if page.result.combination else ["Family", str(model.family)],
        ["Lags", f"{model.lags}{lag_rule}"],
        ["Regimes", str(model.regimes)],
    ]
    if model.switching:
        form = ", in the switching-mean form" if model.switching_mean else ""
        rows.append(["What switches", listed([str(block) for block in model.switching]) + form])
    if model.rank is not None:
        rows.append(["Long-run relations", f"{model.rank}{rank_rule}"])
    return [*rows, *_refinements(page), ["Deterministic terms", model.deterministic.replace("_", " ")]]


def _settings(page: Page) -> Table:
    request, unit = page.request, page.period_unit
    rows: list[Row] = (
        [] if page.result.fit and not page.result.combination else [["Family", str(page.asked.family)]]
    )
    rows += _regression(page) if page.result.fit else []
    rows += [
        ["Horizon", counted(sum(one > page.result.newest for one in page.result.forecast.periods), unit)],
        ["Fiscal year", page.year_span or "as in the data"],
        ["Newer values", "taken as given" if request.use_newer_values else "ignored"],
        ["Simulated paths", f"{request.draws:,}"],
        ["Bootstrap fits", f"{page.result.response_replications:,} usable of {request.replications:,}"],
        ["Seed", str(request.seed)],
    ]
    if request.calendar is not None:
        rows.append(["Calendar effects", listed([_CALENDAR[one] for one in request.calendar]) or "none"])
    for event in request.events:
        when = f"from {event.period} to {event.end}" if event.end else f"in {event.period}"
        when += f", due in {event.due}" if event.due else ""
        when += f", paid back over {counted(event.payback, unit)}" if event.kind == "brought_forward" else ""
        rows.append([f"Event: {event.label}", f"{event.kind.replace('_', ' ')} {when}"])
    for one in request.exogenous:
        given = ", ".join(f"{period}: {value:.10g}" for period, value in sorted(one.future.items()))
        rows.append([f"Future values of {one.name}", given or "last value held"])
    columns = [Column(label="Setting", format="text"), Column(label="Value", format="text")]
    return Table(id="run-settings", title="Settings", columns=columns, rows=rows)
