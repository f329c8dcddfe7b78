"""What is 1% on each driver worth?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Block, Column, Row, Section, Table, Text
from dutycast.wording import decimals_for, period_name


def reckoner_section(page: Page) -> Section:
    rows, years = page.result.ready_reckoner, page.result.open_years
    titles = {series.name: page.title(series) for series in page.series}
    several = len(page.series) > 2
    decimals = min(decimals_for(years[0].central / 100, 3), 8)
    cells: list[Row] = []
    for row in rows:
        cells.append([titles[row.driver], row.start, *["Respond"] * several, *row.fiscal_years[page.open]])
        if several:
            cells.append([titles[row.driver], row.start, "Held", *row.others_held[page.open]])
    by_equation = page.asked.picks_members and bool(page.result.elasticities)
    note = "" if by_equation else "The regimes keep their baseline chances. "
    note += "These are associations in the data, not a costing from tax rates."
    if several:
        usually = "in a year when this one rises" if by_equation else "after a sudden rise in this one"
        note = (
            f"Where the other drivers respond, they move as they usually do {usually}, so the rows overlap and must "
            f"not be added. Where they are held at their baselines, the rows add up. {note}"
        )
    table = Table(
        id="ready-reckoner",
        title=page.in_money("Revenue from holding each driver 1% above its baseline"),
        columns=[
            Column(label="Driver", format="text"),
            Column(label="From", format="period"),
            *[Column(label="Other drivers", format="text")] * several,
            *(Column(label=year.label, decimals=decimals) for year in years),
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
    blocks: list[Block] = [Text(text=f"{text}."), table]
    if not by_equation and any(row.start <= page.result.newest for row in rows) and page.has_stale_series:
        caution = (
            f"Revenue is already known to {period_name(page.result.newest)}, and cannot respond to a rise that starts "
            "before then. That distorts these figures, even in sign, so update the drivers before you use them."
        )
        blocks.insert(0, Text(text=caution, tone="warning"))
    return Section(id="ready-reckoner", title="Ready reckoner", blocks=blocks)
