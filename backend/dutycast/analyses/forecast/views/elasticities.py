"""How much does revenue move with each driver?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import Elasticity
from dutycast.presentation.sections import Column, Row, Section, Table, Text
from dutycast.wording import percent

_RISE = 1.1


def elasticities_section(page: Page) -> Section:
    titles = {series.name: page.title(series) for series in page.series}
    found = page.result.elasticities
    rows: list[Row] = [
        [
            titles[one.driver],
            one.estimate,
            *([None] * 2 if one.fixed else [one.lower, one.upper]),
            one.lags[0],
        ]
        for one in found
    ]
    table = Table(
        id="elasticities",
        title="Per cent change in revenue for each 1% on a driver, with the others held",
        columns=[
            Column(label="Driver", format="text"),
            Column(label="Elasticity", decimals=2),
            *(Column(label=end, group="90% interval", decimals=2) for end in ("Low", "High")),
            Column(label=f"Felt in the same {page.period_unit}", format="percent", decimals=0),
        ],
        rows=rows,
        note="From the tax equation, which treats revenue as an effective rate times a base. The whole effect "
        "arrives within a quarter. Scenarios that ask what a change costs use these figures.",
    )
    text = " ".join(_sentence(titles[one.driver], one) for one in found)
    return Section(id="elasticities", title="Elasticities", blocks=[Text(text=text), table])


def _sentence(title: str, row: Elasticity) -> str:
    change, low, high = (_RISE**one - 1 for one in (row.estimate, row.lower, row.upper))
    doubt = "as you fixed it" if row.fixed else f"90% interval {percent(low)} to {percent(high)}"
    return f"With {title} 10% higher for good, revenue changes by {'+' * (change > 0)}{percent(change)} ({doubt})."
