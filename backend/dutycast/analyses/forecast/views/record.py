"""How far off has this method been on this series?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Action, Actions, Cell, Column, Row, Section, Table, Text
from dutycast.wording import counted, percent

_FEW_ORIGINS = 8


def record_section(page: Page) -> Section:
    rows = {(one.model, one.year): one for one in page.result.record}
    own, *rivals = dict.fromkeys(model for model, _ in rows)
    years = sorted({year for _, year in rows})
    first, last = rows[own, years[0]], rows[own, years[-1]]
    text = f"From {counted(first.origins, 'past origin')} on this series, this method missed the next year's total by "
    text += f"{percent(first.error)} on average"
    text += f", and year {last.year}'s by {percent(last.error)}." if last is not first else "."
    if rivals:
        best = min((rows[name, years[0]] for name in rivals), key=lambda one: one.error)
        verdict = "did better" if best.error < first.error else "did no better"
        text += f" A year ahead, the best plain rule {verdict}: {best.model.lower()} missed by {percent(best.error)}."
    if first.origins < _FEW_ORIGINS:
        text += " That is too few years to rank them with any confidence."
    table_rows: list[Row] = []
    for year in years:
        errors = [rows[model, year].error for model in (own, *rivals)]
        cells = [Cell(value=error, strong=error == min(errors)) for error in errors]
        table_rows.append([f"Year {year}", *cells, rows[own, year].bias, rows[own, year].origins])
    table = Table(
        id="record",
        title="Average miss in each year's total, from past origins",
        columns=[
            Column(label="Ahead", format="text"),
            *(
                Column(label=name, group="Average miss", format="percent", decimals=1)
                for name in (own, *rivals)
            ),
            Column(label="This method's bias", format="percent", decimals=1),
            Column(label="Origins", decimals=0),
        ],
        rows=table_rows,
        note="Origins are a year apart, and each forecast uses the data up to its own. The data are today's figures, "
        "and the settings are this run's. A positive bias means forecasts that were too high.",
    )
    return Section(
        id="record", title="Track record", blocks=[Text(text=text), table, Actions(actions=[_backtest(page)])]
    )


def _backtest(page: Page) -> Action:
    shared = {
        "series",
        "start",
        "end",
        "events",
        "exogenous",
        "leading",
        "calendar",
        "fiscal_year_start",
        "currency",
    }
    rivals = [{"family": family} for family in ("growth", "flat") if family != page.asked.family]
    models = [*rivals, page.asked.model_dump(mode="json", exclude_defaults=True)]
    request = page.request.model_dump(mode="json", include=shared) | {"models": models}
    return Action(
        label="Backtest it against the benchmarks",
        kind="backtest",
        request=request,
        as_submitted=["series", "start", "end"],
    )
