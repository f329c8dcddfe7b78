"""The Markov error-correction models, as in the paper's Table 9 and Figures 2 and 3."""

from dutycast.analyses.equilibrium.result import (
    CorrectionModel,
    CorrectionRegime,
    EquilibriumResult,
    Estimate,
)
from dutycast.analyses.equilibrium.views.charts import error_chart, probability_chart, shaded_title
from dutycast.analyses.equilibrium.views.words import EQUATION_TITLES, regime_names
from dutycast.presentation.sections import Block, Cell, Column, Row, Section, Tab, Table, Tabs, Text
from dutycast.wording import number

_STAYING = "Chance of staying"


def models_section(result: EquilibriumResult) -> Section:
    blocks: list[Block] = []
    if result.conclusion != "switching":
        text = (
            "The tests do not show switching correction, so these regimes may reflect volatility or chance."
        )
        blocks.append(Text(text=text, tone="note"))
    blocks.append(Tabs(label="Model", tabs=[_tab(result, model) for model in result.models]))
    return Section(id="models", title="The Markov error-correction models", blocks=blocks)


def _tab(result: EquilibriumResult, model: CorrectionModel) -> Tab:
    form = "unit root" if model.unit_root else "free"
    label, key = (
        f"{EQUATION_TITLES[model.model]}, {form}",
        f"{model.model} {form}".replace("_", " ").replace(" ", "-"),
    )
    blocks: list[Block] = [
        error_chart(result, model, f"error-{key}", f"By this model, {shaded_title(model)}"),
        probability_chart(result, model, f"probability-{key}"),
        _estimates(result, model, f"estimates-{key}", label),
    ]
    if model.model == "autoregression":
        blocks.append(Text(text=_stationarity(model.stationarity_radius)))
    return Tab(label=label, blocks=blocks)


def _stationarity(radius: float | None) -> str:
    if radius is None:
        return "No condition for global stationarity is known where the chance of a switch follows the error."
    verdict = "below 1, so the error is" if radius < 1 else "not below 1, so the error is not shown to be"
    return f"The largest root of the second-moment matrix is {radius:.3f}: {verdict} globally stationary."


def _terms(
    result: EquilibriumResult, model: CorrectionModel, regime: CorrectionRegime
) -> list[tuple[str, Estimate]]:
    own = model.model == "autoregression"
    names = ["the error"] if own else [one.title for one in result.series]
    changes = [f"Change in {name}, lag {lag}" for lag in range(1, result.lags) for name in names]
    adjustment = regime.adjustment
    terms = [("Intercept", regime.intercept), ("Adjustment to the last error", adjustment)]
    if own:
        terms.append(
            ("Persistence (1 + adjustment)", adjustment.model_copy(update={"value": 1 + adjustment.value}))
        )
    terms += zip(changes, regime.lagged_changes, strict=True)
    terms += [("Standard deviation", regime.standard_deviation), (_STAYING, regime.stay)]
    if regime.stay_logit:
        labels = ("Log odds of staying: constant", "Log odds of staying: last error")
        terms += zip(labels, regime.stay_logit, strict=True)
    return terms


def _cells(estimate: Estimate, label: str) -> Row:
    decimals = 3 if label == _STAYING else None
    return [Cell(value=value, decimals=decimals) for value in (estimate.value, estimate.standard_error)]


def _estimates(result: EquilibriumResult, model: CorrectionModel, table_id: str, title: str) -> Table:
    first, second = model.regimes
    rows: list[Row] = [
        [label, *_cells(one, label), *_cells(other, label)]
        for (label, one), (_, other) in zip(
            _terms(result, model, first), _terms(result, model, second), strict=True
        )
    ]
    shares = [Cell(value=regime.share, format="percent", decimals=0) for regime in model.regimes]
    rows.append(["Share of periods", shares[0], None, shares[1], None])
    if model.model == "autoregression":
        lives = [Cell(value=regime.half_life or "Never", decimals=1) for regime in model.regimes]
        rows.append([f"Half-life, {result.frequency.unit}s", lives[0], None, lives[1], None])
    columns = [
        Column(label=label, group=name)
        for name in regime_names(model)
        for label in ("Estimate", "Standard error")
    ]
    return Table(
        id=table_id,
        title=title,
        columns=[Column(label="Term", format="text"), *columns],
        rows=rows,
        note=f"Log-likelihood {number(model.loglik, 5)}. Standard errors take the relation as known, and are blank "
        "for a value that is imposed, at a boundary or not identified.",
    )
