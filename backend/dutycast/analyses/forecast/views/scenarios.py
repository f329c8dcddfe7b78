"""Scenarios beside the baseline."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.assumptions import Scenario
from dutycast.forecasts.result import ScenarioResult, SeriesHistory
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Column, Row, Section, Tab, Table, Tabs, Text
from dutycast.wording import chance, compared, listed, period_name

_YEARS_CHARTED = 3
_NOTABLE_CHANCE = 0.1
_MEASURES = {
    "level": "Level",
    "total": "Total",
    "growth": "Per cent on a year earlier",
    "off_baseline": "Per cent off the baseline",
}


def scenarios_section(page: Page) -> Section:
    tabs = [
        Tab(label=result.name, blocks=_blocks(page, asked, result, f"scenario-{place}"))
        for place, (asked, result) in enumerate(
            zip(page.request.scenarios, page.result.scenarios, strict=True), 1
        )
    ]
    blocks = [_overview(page), Tabs(label="Scenario", tabs=tabs)] if len(tabs) > 1 else tabs[0].blocks
    return Section(id="scenarios", title="Scenarios", blocks=blocks)


def _overview(page: Page) -> Table:
    years = page.result.open_years
    rows: list[Row] = [["Baseline", *(year.central for year in years), *[None] * len(years)]]
    rows += [
        [
            one.name,
            *(year.central for year in one.fiscal_years[page.open]),
            *(gap.central for gap in one.differences[page.open]),
        ]
        for one in page.result.scenarios
    ]
    return Table(
        id="scenario-totals",
        title=page.in_money(
            "Each scenario beside the baseline" + ", before adjustments" * bool(page.result.adjustments)
        ),
        columns=[
            Column(label="Scenario", format="text"),
            *(
                Column(label=year.label, group=group, decimals=page.decimals)
                for group in ("Total", "Difference")
                for year in years
            ),
        ],
        rows=rows,
    )


def _blocks(page: Page, asked: Scenario, result: ScenarioResult, key: str) -> list[Block]:
    blocks: list[Block] = [
        _chart(page, result, page.target, f"{key}-fan-1"),
        _years(page, result, key),
        Text(text=" ".join(_method(page, asked, result)), tone="note"),
    ]
    tabs = [
        Tab(label=page.title(series), blocks=[_chart(page, result, series, f"{key}-fan-{place}")])
        for place, series in enumerate(page.series[1:], 2)
    ]
    tabs.sort(
        key=lambda tab: tab.label not in {page.title(one) for one in page.series if one.name in result.stated}
    )
    if (assumptions := _assumptions(page, asked, key)).rows:
        tabs.append(Tab(label="What it states", blocks=[assumptions]))
    return [*blocks, Tabs(label="Drivers", tabs=tabs)] if tabs else blocks


def _years(page: Page, result: ScenarioResult, key: str) -> Table:
    smooths = any(round(one.smoothness, page.decimals) for one in result.differences)
    ranged = result.method == "effect"
    columns = [
        Column(label="Fiscal year", format="text"),
        Column(label="Baseline", decimals=page.decimals),
        Column(label="Scenario", decimals=page.decimals),
        *(Column(label=end, group="90% range", decimals=page.decimals) for end in ("Low", "High")),
        Column(label="Amount", group="Difference", decimals=page.decimals),
        Column(label="Per cent", group="Difference", format="percent", decimals=1),
        *[
            Column(label=end, group="Difference's 90% range", decimals=page.decimals)
            for end in ("Low", "High")
        ]
        * ranged,
        *[Column(label="Of which smoothness", group="Difference", decimals=page.decimals)] * smooths,
        *[Column(label="With adjustments", decimals=page.decimals)] * bool(result.adjusted_years),
    ]
    rows: list[Row] = []
    for place, (base, year, gap) in enumerate(
        zip(page.result.fiscal_years, result.fiscal_years, result.differences, strict=True)
    ):
        ends = year.quantiles["0.05"], year.quantiles["0.95"]
        rows.append([year.label, base.central, year.central, *ends, gap.central, gap.fraction])
        rows[-1] += (
            [gap.lower, gap.upper] * ranged
            + [gap.smoothness] * smooths
            + [one.central for one in result.adjusted_years[place : place + 1]]
        )
    note = (
        "A smooth path is itself evidence of calm times. Smoothness is what stating the baseline's own values for "
        "the same periods would give; the rest of the difference comes from departing from them."
    )
    title = page.in_money(f"{result.name}: totals by fiscal year")
    return Table(id=f"{key}-years", title=title, columns=columns, rows=rows[page.open], note=note * smooths)


def _method(page: Page, asked: Scenario, result: ScenarioResult) -> list[str]:
    if not result.responds:
        return [
            "No model here can respond to this scenario, so whatever it does not state stays at the baseline."
        ]
    if result.method == "effect":
        others = (
            "move as they usually do with those it states"
            if asked.drivers_respond
            else "stay at their baselines"
        )
        return [
            f"This is what the change costs, other things equal: revenue moves by its elasticities, and drivers that "
            f"the scenario does not state {others}. The difference's range comes from error in the elasticities."
        ]
    said = [
        "This is what to expect if you see these values, not what they cost. Whatever the scenario leaves free, "
        "earlier periods too, is forecast in the light of what it states."
    ]
    if page.result.combination:
        said.append("Each member departs from its own baseline as the scenario does from the combined one.")
    if result.following:
        said.append(
            f"Members without these drivers or regimes ({listed(result.following)}) move by the weighted average "
            "of the others' responses, and keep their own ranges."
        )
    if found := result.plausibility:
        departure = f"{found.largest_departure:,.1f} standard deviations"
        said.append(f"The stated values lie at most {departure} from the baseline.")
        # A smooth path needs only small shocks, so a high chance would be false comfort.
        if found.p_value < _NOTABLE_CHANCE:
            said.append(f"The chance of shocks as large as they need is {chance(found.p_value)}.")
    if result.effective_sample_size:
        said.append(f"The effective sample is {result.effective_sample_size:,.0f} regime paths.")
    return said


def _assumptions(page: Page, asked: Scenario, key: str) -> Table:
    titles = {series.name: page.title(series) for series in page.result.history.series}
    rows: list[Row] = []
    for one in asked.stated:
        title, measure = titles[one.series], _MEASURES[one.measure]
        rows += [[title, period_name(when), measure, value] for when, value in sorted(one.periods.items())]
        yearly = "Average level" if one.measure == "level" else measure
        rows += [
            [title, f"Fiscal year {when}", yearly, value] for when, value in sorted(one.fiscal_years.items())
        ]
    rows += [
        [
            "Regime",
            f"{period_name(held.start)} to {period_name(held.end)}",
            f"Held in regime {held.regime}",
            None,
        ]
        for held in asked.regimes
    ]
    columns = [Column(label=label, format="text") for label in ("Series", "When", "Stated as")]
    return Table(
        id=f"{key}-assumptions",
        title=f"{asked.name}: assumptions",
        columns=[*columns, Column(label="Value")],
        rows=rows,
    )


def _chart(page: Page, result: ScenarioResult, series: SeriesHistory, key: str) -> Chart:
    history, base, name = page.result.history, page.result.forecast, series.name
    shown, last = _YEARS_CHARTED * history.frequency.per_year, series.values[-1]
    periods = history.periods[-shown:]
    x = figures.dates([periods[-1], *base.periods])
    dotted = {"color": figures.BLUE, "width": 1, "dash": "dot"}
    edges = [
        figures.line(x, [last, *base.quantiles[name][end]], "Baseline's 90% range", figures.BLUE)
        | {"legendgroup": "baseline", "showlegend": end == "0.05", "line": dotted}
        for end in ("0.05", "0.95")
    ]
    quantiles = {end: [last, *values] for end, values in result.forecast.quantiles[name].items()}
    traces = [
        figures.line(figures.dates(periods), series.values[-shown:], "Actual", figures.INK, legendrank=1),
        *figures.fan(x, quantiles, figures.ORANGE),
        *edges,
        figures.line(x, [last, *base.central[name]], "Baseline", figures.BLUE, 2, legendrank=2),
        figures.line(
            x, [last, *result.forecast.central[name]], "Scenario", figures.VERMILION, 2.2, legendrank=3
        ),
    ]
    is_target = series is page.target
    figure = figures.figure(
        traces,
        400 if is_target else 300,
        xaxis=figures.date_axis(periods),
        yaxis=figures.axis(
            page.axis_title(series, page.period_unit * is_target),
            hoverformat=figures.hover_format(series.values),
        ),
    )
    return Chart(id=key, title=f"{result.name}: {_finding(page, result, series)}", figure=figure)


def _finding(page: Page, result: ScenarioResult, series: SeriesHistory) -> str:
    if series is page.target:
        gap = max(result.differences[page.open], key=lambda one: abs(one.central))
        if not round(gap.central, page.decimals):
            return "revenue is as in the baseline"
        side = "above" if gap.central > 0 else "below"
        return f"revenue in {gap.label} is {page.money(abs(gap.central), page.decimals)} {side} the baseline"
    own, base = (one.central[series.name] for one in (result.forecast, page.result.forecast))
    return (
        f"{page.title(series)} averages {compared(sum(own) / len(own), sum(base) / len(base))} the baseline"
    )
