"""Will revenue fall short of the official figure, and are collections on track?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import BudgetYear
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Column, Row, Section, Table, Text
from dutycast.wording import chance, compared, period_name


def shortfall_sentence(page: Page, year: BudgetYear) -> str:
    return (
        f"The chance that {year.label} falls short of the official {page.money(year.official)} is "
        f"{chance(year.adjusted.chance_short)}{', with adjustments' * bool(page.result.adjustments)}."
    )


def budget_section(page: Page) -> Section:
    years = page.result.budget
    first = next((year for year in years if year.profile[-1].collected is None), years[-1])
    shortfall = first.adjusted.shortfall_1_in_10
    tail = (
        f"There is a 1-in-10 chance of a shortfall of {page.money(shortfall)} or more."
        if shortfall > 0
        else f"Even a 1-in-10 bad outcome beats it by {page.money(-shortfall)}."
    )
    blocks: list[Block] = [Text(text=f"{shortfall_sentence(page, first)} {tail}"), _risks(page)]
    for year in years:
        if year.profile[0].collected is not None:
            blocks += [_chart(page, year), _to_date(page, year)]
    return Section(id="budget", title="Against the budget", blocks=blocks)


def _risks(page: Page) -> Table:
    adjusts = bool(page.result.adjustments)
    columns = [Column(label="Fiscal year", format="text"), Column(label="Official", decimals=page.decimals)]
    for group in ("With adjustments", "Model alone") if adjusts else ("",):
        columns += [
            Column(label="Forecast", group=group, decimals=page.decimals),
            Column(label="Chance short", group=group, format="percent", decimals=0),
            Column(label="1-in-10 shortfall", group=group, decimals=page.decimals),
        ]
    rows: list[Row] = []
    for year in page.result.budget:
        rows.append([year.label, year.official])
        for risk in (year.adjusted, year.model)[: 1 + adjusts]:
            rows[-1] += [risk.central, risk.chance_short, risk.shortfall_1_in_10]
    return Table(
        id="budget-risk",
        title=page.in_money("The risk of falling short"),
        columns=columns,
        rows=rows,
        note="One simulated path in ten misses the official figure by the 1-in-10 shortfall or more. "
        "A negative shortfall is a surplus.",
    )


def _chart(page: Page, year: BudgetYear) -> Chart:
    periods = [row.period for row in year.profile]
    x, known = figures.dates(periods), [row for row in year.profile if row.collected is not None]
    expected = [row.expected for row in year.profile]
    traces = [
        figures.line(x, expected, "Expected from the official figure", figures.MUTED),
        figures.line(x[: len(known)], [row.collected for row in known], "Collected", figures.INK, 2.2)
        | {"mode": "lines+markers"},
    ]
    traces[0]["line"]["dash"] = "dash"
    last = known[-1]
    figure = figures.figure(
        traces,
        320,
        xaxis=figures.date_axis(periods),
        yaxis=figures.axis(
            page.axis_title(page.target), hoverformat=figures.hover_format(expected), rangemode="tozero"
        ),
    )
    title = (
        f"To {period_name(last.period)}, collections in {year.label} are "
        f"{compared(last.collected or 0.0, last.expected)} the expected profile"
    )
    return Chart(id=f"budget-profile-{year.label}", title=title, figure=figure)


def _to_date(page: Page, year: BudgetYear) -> Table:
    return Table(
        id=f"budget-to-date-{year.label}",
        title=page.in_money(f"{year.label} to date"),
        columns=[
            Column(label=f"To the {page.period_unit}", format="period"),
            *(
                Column(label=label, decimals=page.decimals)
                for label in ("Collected", "Expected", "Difference")
            ),
        ],
        rows=[
            [row.period, row.collected, row.expected, row.collected - row.expected]
            for row in year.profile
            if row.collected is not None
        ],
        note="The profile spreads the official figure by the seasonal pattern alone, with no trend or policy timing.",
    )
