"""What is 1% on each driver worth?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Column, Row, Section, Table, Text
from dutycast.wording import decimals_for, period_name


def reckoner_section(page: Page) -> Section:
    rows, years = page.result.ready_reckoner, page.result.open_years
    titles = {series.name: page.title(series) for series in page.series}
    several = len(page.series) > 2
    groups = ("Other drivers respond", "Other drivers held") if several else ("",)
    decimals = min(decimals_for(years[0].central / 100, 3), 8)
    cells: list[Row] = [
        [titles[row.driver], row.start, *row.fiscal_years[page.open], *row.others_held[page.open] * several]
        for row in rows
    ]
    note = "The regimes keep their baseline chances. These are the model's associations, not a costing from tax rates."
    if several:
        note = (
            "Where the other drivers respond, they move as they usually do after a sudden rise in this one, so the "
            f"rows overlap and must not be added. Where they are held at their baselines, the rows add up. {note}"
        )
    table = Table(
        id="ready-reckoner",
        title=page.in_money("Revenue from holding each driver 1% above its baseline"),
        columns=[
            Column(label="Driver", format="text"),
            Column(label="From", format="period"),
            *(Column(label=year.label, group=group, decimals=decimals) for group in groups for year in years),
        ],
        rows=cells,
        note=note,
    )
    shown, first = min(1, len(years) - 1), rows[0]
    text = (
        f"With {titles[first.driver]} 1% above the baseline from {period_name(first.start)}, revenue in "
        f"{years[shown].label} changes by {page.signed(first.fiscal_years[page.open][shown], decimals)}"
    )
    if several:
        held = page.signed(first.others_held[page.open][shown], decimals)
        text += f" if the other drivers respond, and by {held} if they do not"
    return Section(id="ready-reckoner", title="Ready reckoner", blocks=[Text(text=f"{text}."), table])
