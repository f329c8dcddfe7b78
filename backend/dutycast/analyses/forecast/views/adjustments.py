"""From the model's own number to the adjusted one, with who made each adjustment and why."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.assumptions import Adjustment
from dutycast.presentation.sections import Cell, Column, Row, Section, Table

_KINDS = {"policy": "Policy costing", "judgement": "Judgement"}


def adjustments_section(page: Page) -> Section:
    return Section(id="adjustments", title="Adjustments", blocks=[_bridge(page), _register(page)])


def _bridge(page: Page) -> Table:
    result, years = page.result, page.result.adjusted_years[page.open]
    rows: list[Row] = [["The model's own forecast", *(year.central for year in result.open_years)]]
    rows += [[f"{_KINDS[one.kind]}: {one.name}", *one.fiscal_years[page.open]] for one in result.adjustments]
    rows.append(["With adjustments", *(Cell(value=year.central, strong=True) for year in years)])
    for key, end in (("0.05", "low"), ("0.95", "high")):
        rows.append([f"90% range, {end}", *(year.quantiles[key] for year in years)])
    return Table(
        id="adjusted-totals",
        title=page.in_money("From the model's forecast to the adjusted total"),
        columns=[
            Column(label="Fiscal year", format="text"),
            *(Column(label=year.label, decimals=page.decimals) for year in years),
        ],
        rows=rows,
        note=f"An amount is spread equally over its {page.period_unit}s, and a percentage is of the model's own "
        f"forecast. Nothing is added to a {page.period_unit} already collected. The range treats each adjustment "
        "as certain. Rounded figures may not add up.",
    )


def _size(page: Page, one: Adjustment) -> str:
    if one.amount is None:
        return f"{one.percent:+g}%".replace("-", "−")
    as_entered = len(f"{one.amount:f}".rstrip("0").partition(".")[2])
    return f"{page.signed(one.amount, as_entered)} {'in all' if one.end else 'a year'}"


def _register(page: Page) -> Table:
    labels = ("Adjustment", "Size", "From", "To", "Author", "Reason")
    return Table(
        id="adjustment-register",
        title="Who made each adjustment, and why",
        columns=[
            Column(label=label, format="period" if label in ("From", "To") else "text") for label in labels
        ],
        rows=[
            [one.name, _size(page, one), one.start, one.end, one.author, one.reason]
            for one in page.request.adjustments
        ],
    )
