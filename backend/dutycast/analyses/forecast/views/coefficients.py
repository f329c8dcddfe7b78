"""The paper's Table 3: the linear model beside the switching one, with equations as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dutycast.analyses.forecast.views.page import Page
from dutycast.engine.spec import Block
from dutycast.forecasts.fit_result import FitSummary
from dutycast.presentation.sections import Cell, Column, Row, Table

# More columns of figures than this do not fit across a page.
_MOST_COLUMNS = 6
_ALL = frozenset(Block)
_SHOCKS = frozenset({Block.COVARIANCE})
_COEFFICIENTS = _ALL - _SHOCKS


@dataclass(frozen=True)
class _Term:
    block: Block
    label: str
    cells: list[Cell]


@dataclass(frozen=True)
class _Panel:
    """One model's equations in one regime."""

    heading: str
    terms: list[_Term]


def with_ratio(value: float, error: float | None) -> Cell:
    return Cell(value=value, below=value / error if error else None)


def coefficient_tables(page: Page) -> list[Table]:
    """Each regime's own terms, then those that are common, then the shocks."""
    fit, model = page.fit, page.request.model
    first = _Panel(page.models[0][0], _terms(page, page.models[0][1], 0))
    if not page.switches:
        return [
            _table(page, "coefficients-1", "Coefficients", [first], _COEFFICIENTS),
            _table(page, "shocks", "Shocks", [first], _SHOCKS),
        ]
    regimes = [
        _Panel(f"{model.name}, {page.regime(index)}", _terms(page, fit, index))
        for index in range(len(fit.regimes))
    ]
    switching, equations = page.spec.switching_blocks, len(page.explained)
    beside = [first] if 2 * equations <= _MOST_COLUMNS else []
    if equations * (len(regimes) + 1) <= _MOST_COLUMNS:
        tables = [_table(page, "coefficients-1", "Estimates by regime", [first, *regimes], switching)]
    else:
        tables = [
            _table(
                page,
                f"{noun}-{index + 1}",
                f"{noun.capitalize()} in the {page.regime(index)}",
                [*beside, own],
                switching & blocks,
            )
            for noun, blocks in (("coefficients", _COEFFICIENTS), ("shocks", _SHOCKS))
            for index, own in enumerate(regimes)
        ]
    common = [*beside, _Panel(model.name, regimes[0].terms)]
    tables.append(
        _table(page, "coefficients-common", "Estimates common to the regimes", common, _ALL - switching)
    )
    if not beside:
        tables.append(_table(page, "coefficients-linear", "The linear model's estimates", [first], _ALL))
    return tables


def _names(page: Page) -> list[str]:
    change = "Δ " if page.spec.family.differenced else ""
    return [f"{change}{page.title(series)}" for series in page.explained]


def _table(page: Page, key: str, title: str, panels: list[_Panel], blocks: frozenset[Block]) -> Table:
    rows: list[Row] = [
        [terms[0].label, *(cell for term in terms for cell in term.cells)]
        for terms in zip(*(panel.terms for panel in panels), strict=True)
        if terms[0].block in blocks
    ]
    columns = [Column(label=name, group=panel.heading) for panel in panels for name in _names(page)]
    return Table(id=key, title=title, columns=[Column(label="Term", format="text"), *columns], rows=rows)


def _columns(
    values: Sequence[Sequence[float]], errors: Sequence[Sequence[float | None]]
) -> Iterator[list[Cell]]:
    for column in range(len(values[0])):
        yield [with_ratio(row[column], spread[column]) for row, spread in zip(values, errors, strict=True)]


def _terms(page: Page, fit: FitSummary, index: int) -> list[_Term]:
    regime, errors, names = fit.regimes[index], fit.standard_errors.regimes[index], _names(page)
    own, terms = page.fit.regimes, []
    if any(any(one.intercept) for one in own):
        label = "Mean" if page.request.model.switching_mean else "Intercept"
        terms.append(_Term(Block.INTERCEPT, label, list(map(with_ratio, regime.intercept, errors.intercept))))
    if any(any(one.trend) for one in own):
        terms.append(_Term(Block.INTERCEPT, "Trend", list(map(with_ratio, regime.trend, errors.trend))))
    several = len(regime.alpha[0]) > 1
    for relation, cells in enumerate(_columns(regime.alpha, errors.alpha), 1):
        terms.append(_Term(Block.ADJUSTMENT, "Adjustment (α)" + f" to relation {relation}" * several, cells))
    for lag, matrices in enumerate(zip(regime.lags, errors.lags, strict=True), 1):
        for name, cells in zip(names, _columns(*matrices), strict=True):
            terms.append(_Term(Block.LAGS, f"Lag {lag}: {name}", cells))
    for name, cells in zip(fit.regressors, _columns(regime.exogenous, errors.exogenous), strict=True):
        terms.append(_Term(Block.EXOGENOUS, name, cells))
    volatility = regime.volatility
    terms.append(_Term(Block.COVARIANCE, "Standard deviation of shocks", [Cell(value=v) for v in volatility]))
    for row, name in enumerate(names[:-1]):
        cells = [
            Cell(value=covariance / (volatility[row] * other) if column > row else "", decimals=3)
            for column, (covariance, other) in enumerate(zip(regime.covariance[row], volatility, strict=True))
        ]
        terms.append(_Term(Block.COVARIANCE, f"Correlation with {name}", cells))
    return terms
