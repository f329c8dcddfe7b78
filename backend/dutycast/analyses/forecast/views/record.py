"""How far off has this method been on this series?"""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Action, Actions, Cell, Column, Row, Section, Table, Text
from dutycast.wording import listed, percent

_FEW_ORIGINS = 8
# A bias of this share of the average miss puts three quarters of the misses' size on one side.
_ONE_SIDED = 0.5


def record_section(page: Page) -> Section:
    rows = {(one.model, one.year): one for one in page.result.record}
    own, *rivals = dict.fromkeys(model for model, _ in rows)
    years = sorted({year for _, year in rows})
    table_rows: list[Row] = []
    for year in years:
        errors = [rows[model, year].error for model in (own, *rivals)]
        cells = [Cell(value=error, strong=percent(error) == percent(min(errors))) for error in errors]
        table_rows.append([f"Year {year}", *cells, rows[own, year].bias, rows[own, year].origins])
    table = Table(
        id="record",
        title="Average miss in each year's total, in forecasts of the past",
        columns=[
            Column(label="Ahead", format="text"),
            *(
                Column(label=name, group="Average miss", format="percent", decimals=1)
                for name in (own, *rivals)
            ),
            Column(label="This method's bias", format="percent", decimals=1),
            Column(label="Forecasts", decimals=0),
        ],
        rows=table_rows,
        note="The forecasts start a year apart, and each sees only the data up to its start, as now revised. Year 1 "
        "is the twelve months after that. The least miss is in bold, and a positive bias means forecasts that were "
        "too high." + " Refunds add to the total of which a miss is a share." * (min(page.target.values) < 0),
    )
    return Section(
        id="record",
        title="Track record",
        blocks=[Text(text=_summary(page)), table, Actions(actions=[_backtest(page)])],
    )


def _summary(page: Page) -> str:
    """The first year and the last, since a rule that loses in one may win in the other."""
    record = page.result.record
    own = [one for one in record if one.model == record[0].model]
    first, last = own[0], own[-1]
    tries = "once" if first.origins == 1 else f"{first.origins} times"
    text = f"Tried {tries} on this series' past, this method missed the next year's total by {percent(first.error)}"
    text += " on average" * (first.origins > 1)
    text += f", and year {last.year}'s by {percent(last.error)}." if last is not first else "."
    rivals = [one for one in record if one not in own]
    ends = sorted({first.year, last.year}) if rivals else []
    best = [min((one for one in rivals if one.year == year), key=lambda one: one.error) for year in ends]
    if best:
        misses = [f"{percent(one.error)} ({one.model.lower()})" for one in best]
        if best[0].model == best[-1].model:
            misses[:-1] = [percent(one.error) for one in best[:-1]]
        text += f" The best plain rule missed by {listed(misses)}."
    if first.origins < _FEW_ORIGINS:
        return f"{text} That is too few years to judge by."
    if abs(first.bias) > _ONE_SIDED * first.error > 0:
        text += f" This method's misses were mostly forecasts that were too {'high' if first.bias > 0 else 'low'}."
    return text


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
