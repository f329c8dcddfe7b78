"""Refuses scenarios, adjustments and budget figures that no new data could put right."""

from collections import Counter

from dutycast.data.checks import period_at
from dutycast.data.panel import Panel
from dutycast.errors import InputError
from dutycast.forecasts.assumptions import Assumption, Scenario
from dutycast.forecasts.request import ForecastRequest
from dutycast.periods import fiscal_year_label
from dutycast.wording import fiscal_year_span, listed


def check_assumptions(request: ForecastRequest, panel: Panel) -> None:
    for name, count in Counter(scenario.name for scenario in request.scenarios).items():
        if count > 1:
            raise InputError(
                "duplicate_scenario", f"Two scenarios are named '{name}'.", "Rename one.", field="scenarios"
            )
    if request.series[0].elasticity is not None:
        cause = f"'{panel.names[0]}' is the target, so it has no elasticity to itself."
        raise InputError(
            "bad_elasticity", cause, "Set it on a driver.", field="series", series=panel.names[0]
        )
    for scenario in request.scenarios:
        if scenario.method == "effect" and not scenario.states_only_drivers(panel.names[0]):
            cause = f"The scenario '{scenario.name}' states a regime or the target, which have no effect to work out."
            raise InputError(
                "bad_method", cause, "State only drivers, or make it conditional.", field="scenarios"
            )
        _check_scenario(scenario, panel, request.fiscal_year_start)
    for one in request.adjustments:
        _check_span(f"The adjustment '{one.name}'", one.start, one.end, panel, "adjustments")
    for label in request.budget:
        _check_year(label, request.fiscal_year_start, "budget")


def _check_span(what: str, start: str, end: str | None, panel: Panel, field: str) -> None:
    first = period_at(start, panel.frequency, field)
    if end and period_at(end, panel.frequency, field) < first:
        message = f"{what} ends in {end}, before it starts in {start}."
        raise InputError("end_before_start", message, "Correct the dates.", field=field, period=end)


def _check_year(label: str, first_month: int, field: str) -> None:
    if label != (spelt := fiscal_year_label(int(label[:4]), first_month)):
        message = (
            f"'{label}', under {field}, is not a fiscal year that runs from {fiscal_year_span(first_month)}."
        )
        raise InputError("bad_fiscal_year", message, f"Write it like {spelt}.", field=field)


def _check_scenario(scenario: Scenario, panel: Panel, first_month: int) -> None:
    stated: Counter[tuple[str, str]] = Counter()
    for one in scenario.stated:
        _check_values(scenario.name, one, panel)
        for period in one.periods:
            period_at(period, panel.frequency, "scenarios")
            stated[one.series, period] += 1
        for label in one.fiscal_years:
            _check_year(label, first_month, "scenarios")
            stated[one.series, f"the fiscal year {label}"] += 1
    for (series, when), count in stated.items():
        if count > 1:
            message = f"The scenario '{scenario.name}' states '{series}' twice for {when}."
            raise InputError("stated_twice", message, "Keep one value.", field="scenarios", series=series)
    latest = ""
    for held in sorted(scenario.regimes, key=lambda held: held.start):
        _check_span(f"The regime held in '{scenario.name}'", held.start, held.end, panel, "scenarios")
        if held.start <= latest:
            message = f"The scenario '{scenario.name}' holds a regime twice in {held.start}."
            raise InputError("stated_twice", message, "Correct the dates.", field="scenarios")
        latest = held.end


def _check_values(name: str, one: Assumption, panel: Panel) -> None:
    if one.series not in panel.names:
        raise InputError(
            "unknown_scenario_series",
            f"The scenario '{name}' sets '{one.series}', which is not among the forecast's series: "
            f"{listed(panel.names)}.",
            "Take it out of the scenario, or add it to the series with enough data to be used. An exogenous series has "
            "its own future values.",
            field="scenarios",
            series=one.series,
        )
    floor = 0 if one.measure in ("level", "total") else -100
    for when, value in [*one.periods.items(), *one.fiscal_years.items()]:
        if panel.logged[panel.names.index(one.series)] and value <= floor:
            raise InputError(
                "not_positive",
                f"The scenario '{name}' takes '{one.series}' to zero or less in {when}, where it has no logarithm.",
                f"Give a value above {floor}, or state a fall as growth or as a percentage off the baseline.",
                field="scenarios",
                series=one.series,
            )
