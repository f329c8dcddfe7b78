"""The paper's Table 3: the linear model beside the switching one, with equations as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from dutycast.analyses.forecast.result import FitSummary
from dutycast.analyses.forecast.views.page import Page
from dutycast.analyses.sections import Cell, Column, Row, Table
from dutycast.engine.spec import Block

# With more equations than this, two models do not fit across a page.
_MOST_SIDE_BY_SIDE = 4


@dataclass(frozen=True)
class _Term:
    block: Block
    label: str
    cells: list[Cell]


def with_ratio(value: float, error: float | None) -> Cell:
    return Cell(value=value, below=value / error if error else None)


def coefficient_tables(page: Page) -> list[Table]:
    """One table for each regime's own terms, and one for those that are common."""
    fit, switching = page.result.fit, page.request.model.spec().switching_blocks
    models = [(name, _terms(page, one, 0)) for name, one in page.models]
    if not page.switches:
        return [_table(page, "1", "Coefficients", models, switching)]
    beside = models[:1] if len(page.series) <= _MOST_SIDE_BY_SIDE else []
    tables = [
        _table(
            page,
            str(index + 1),
            f"Coefficients in the {page.regime(index)}",
            [*beside, (f"{page.request.model.name}, {page.regime(index)}", _terms(page, fit, index))],
            switching,
        )
        for index in range(len(fit.regimes))
    ]
    common = frozenset(Block) - switching
    tables.append(_table(page, "common", "Coefficients common to the regimes", [*beside, models[1]], common))
    if not beside:
        tables.append(_table(page, "linear", "The linear model's coefficients", models[:1], frozenset(Block)))
    return [table for table in tables if table.rows]


def _names(page: Page) -> list[str]:
    change = "Δ " if page.request.model.spec().family.differenced else ""
    return [f"{change}{page.title(series)}" for series in page.series]


def _table(
    page: Page, key: str, title: str, models: list[tuple[str, list[_Term]]], blocks: frozenset[Block]
) -> Table:
    rows: list[Row] = [
        [terms[0].label, *(cell for term in terms for cell in term.cells)]
        for terms in zip(*(terms for _, terms in models), strict=True)
        if terms[0].block in blocks
    ]
    columns = [Column(label=name, group=model) for model, _ in models for name in _names(page)]
    return Table(
        id=f"coefficients-{key}",
        title=title,
        columns=[Column(label="Term", format="text"), *columns],
        rows=rows,
    )


def _columns(
    values: Sequence[Sequence[float]], errors: Sequence[Sequence[float | None]]
) -> Iterator[list[Cell]]:
    for column in range(len(values[0])):
        yield [with_ratio(row[column], spread[column]) for row, spread in zip(values, errors, strict=True)]


def _terms(page: Page, fit: FitSummary, index: int) -> list[_Term]:
    regime, errors, names = fit.regimes[index], fit.standard_errors.regimes[index], _names(page)
    own, terms = page.result.fit.regimes, []
    if any(any(one.intercept) for one in own):
        label = "Mean" if page.request.model.switching_mean else "Intercept"
        terms.append(_Term(Block.INTERCEPT, label, list(map(with_ratio, regime.intercept, errors.intercept))))
    if any(any(one.trend) for one in own):
        terms.append(_Term(Block.INTERCEPT, "Trend", list(map(with_ratio, regime.trend, errors.trend))))
    for relation, cells in enumerate(_columns(regime.alpha, errors.alpha), 1):
        terms.append(_Term(Block.ADJUSTMENT, f"Adjustment (α) to relation {relation}", cells))
    for lag, matrices in enumerate(zip(regime.lags, errors.lags, strict=True), 1):
        for name, cells in zip(names, _columns(*matrices), strict=True):
            terms.append(_Term(Block.LAGS, f"{name}, lag {lag}", cells))
    for name, cells in zip(fit.regressors, _columns(regime.exogenous, errors.exogenous), strict=True):
        terms.append(_Term(Block.EXOGENOUS, name, cells))
    volatility = regime.volatility
    terms.append(_Term(Block.COVARIANCE, "Standard deviation of shocks", [Cell(value=v) for v in volatility]))
    for row, name in enumerate(names[:-1]):
        cells = [
            Cell(value=covariance / (volatility[row] * other) if column > row else "", decimals=3)
            for column, (covariance, other) in enumerate(zip(regime.covariance[row], volatility, strict=True))
        ]
        terms.append(_Term(Block.COVARIANCE, f"Correlation with shocks to {name}", cells))
    return terms
