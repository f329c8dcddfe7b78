"""How the lags and combinations were chosen: Paz and Dark's Tables 5 and 8."""

from dutycast.analyses.backtest.result import VALIDATION, Entry, LagTrial
from dutycast.analyses.backtest.views.accuracy import loss_tables
from dutycast.analyses.backtest.views.page import Page, figure_cell, span_name
from dutycast.engine.spec import Block as Switch
from dutycast.presentation.sections import Block, Column, Row, Section, Tab, Table, Tabs, Text
from dutycast.wording import counted

_SWITCHES = {
    Switch.INTERCEPT: "Intercept",
    Switch.ADJUSTMENT: "Adjustment",
    Switch.LAGS: "Lags",
    Switch.COVARIANCE: "Covariance",
}


def selection_section(page: Page) -> Section:
    blocks: list[Block] = [_models(page)]
    if page.result.lag_search:
        blocks.append(_lag_search(page))
    if combinations := [entry for entry in page.result.models if entry.kind == "combination"]:
        blocks.append(_combinations(combinations))
    return Section(id="models", title="Models and lags", blocks=blocks)


def validation_sections(page: Page) -> list[Section]:
    if not page.horizons(VALIDATION):
        return []
    text = (
        "Only outcomes known at the first test origin count here. Any lags and combinations were chosen on these "
        "same origins, so their losses flatter them."
    )
    tables = loss_tables(
        page, VALIDATION, VALIDATION, f"Validation origins, {span_name(page.request.validation)}"
    )
    return [
        Section(id="validation", title="Validation losses", blocks=[Text(text=text), tables], technical=True)
    ]


def _models(page: Page) -> Table:
    rows: list[Row] = []
    for model, entry in zip(page.request.models, page.result.models, strict=False):
        if model.lacks_lags:
            how = f"CV({page.request.cv_horizon})"
        else:
            how = f"{model.criterion.upper()} in each window" if model.criterion else "Given"
        switches = [
            ""
            if not model.switching or (block is Switch.ADJUSTMENT and not model.rank)
            else "Yes"
            if block in model.switching
            else "No"
            for block in _SWITCHES
        ]
        rows.append(
            [entry.model, entry.family, entry.lags, how if "lags" in model.listing.options else "", *switches]
        )
    return Table(
        id="models",
        title="The models",
        columns=[
            Column(label="Model", format="text"),
            Column(label="Family", format="text"),
            Column(label="Lags", decimals=0),
            Column(label="Chosen by", format="text"),
            *(Column(label=label, format="text", group="Differs by regime") for label in _SWITCHES.values()),
        ],
        rows=rows,
        note=f"CV(n) is the number of lags with the lowest MAPE in the n-{page.unit} total over the validation "
        "origins. It then stays fixed through the test."
        if page.result.lag_search
        else "",
    )


def _lag_search(page: Page) -> Block:
    request = page.request
    tabs = [Tab(label=f"CV({request.cv_horizon}), used", blocks=[_lag_table(page, None)])]
    tabs += [
        Tab(label=f"CV({horizon})", blocks=[_lag_table(page, place)])
        for place, horizon in enumerate(request.horizons)
        if horizon != request.cv_horizon and page.result.lag_search[0].mape[place] is not None
    ]
    return Tabs(label="Lag search", tabs=tabs)


def _lag_table(page: Page, place: int | None) -> Table:
    """At the request's horizon in that place, or at the one that chose the lags."""

    def loss(trial: LagTrial) -> float:
        return trial.loss if place is None else trial.mape[place] or 0.0

    trials = page.result.lag_search
    most = max(trial.lags for trial in trials)
    rows: list[Row] = []
    for name in dict.fromkeys(trial.model for trial in trials):
        own = [trial for trial in trials if trial.model == name]
        best = min(own, key=loss)
        cells = [
            figure_cell(
                loss(trial), "†" * bool(trial.explosive) + "‡" * bool(trial.failed), trial is best, 1e4
            )
            for trial in own
        ]
        rows.append([name, *cells, *[""] * (most - len(own))])
    horizon = page.request.cv_horizon if place is None else page.request.horizons[place]
    zero = place is None and any(notice.code == "zero_outcome" for notice in page.result.warnings)
    measure = "MAPE (%), or absolute error if a total is zero," if zero else "MAPE (%)"
    return Table(
        id=f"lag-search-{horizon}",
        title=f"{measure} in the {page.total(horizon)}, validation origins {span_name(page.request.validation)}",
        columns=[
            Column(label="Model", format="text"),
            *(Column(label=str(lags), decimals=1, group="Lags") for lags in range(1, most + 1)),
        ],
        rows=rows,
        note="Each model's lowest loss is bold. † marks lags with an explosive window, and ‡ with a failed one.",
    )


def _combinations(entries: list[Entry]) -> Table:
    return Table(
        id="combinations",
        title=f"{counted(len(entries), 'combination')}, with equal weights",
        columns=[Column(label=label, format="text") for label in ("Combination", "Members", "Chosen as")],
        rows=[[entry.model, ", ".join(entry.members), entry.rule] for entry in entries],
        note="Members come from the model confidence set over the validation origins, without the plain "
        "benchmarks. A combination's fan is a mixture of its members' paths.",
    )
