"""The tests, as in the paper's Tables 6 to 8."""

from dutycast.analyses.equilibrium.request import EquilibriumRequest
from dutycast.analyses.equilibrium.result import (
    COMBINED,
    EQUATIONS,
    LEVEL,
    SPEED,
    EquilibriumResult,
    EquilibriumTest,
    Question,
)
from dutycast.analyses.equilibrium.views.words import EQUATION_TITLES, p_cell, p_text
from dutycast.presentation.sections import Cell, Column, Row, Section, Table, Text
from dutycast.wording import counted

_TERMS = {"none": "no constant", "constant": "a constant", "trend": "a constant and a trend"}
_TEST = Column(label="Test", format="text")


def relation_section(request: EquilibriumRequest, result: EquilibriumResult) -> Section:
    related = result.conclusion != "none"
    tests = Table(
        id="cointegration",
        title=f"Taken together, the tests {'find a' if related else 'find no'} long-run relation",
        columns=[
            _TEST,
            Column(label="Statistic", decimals=2),
            Column(label="5% critical value", decimals=2),
            Column(label="p-value", decimals=3),
            Column(label="Order, by AIC", decimals=0),
        ],
        rows=[
            [
                Cell(value=one.name, strong=one.name == COMBINED),
                one.statistic,
                one.critical_value,
                p_cell(one),
                one.lags,
            ]
            for one in result.tests
            if one.question == "cointegration"
        ],
        note=f"The null is no relation, and the regressions have "
        f"{_TERMS[request.test_deterministic or request.deterministic]}. The p-values come from {request.draws:,} "
        "sets of unrelated random walks. Bold ones are 5% or less.",
    )
    names = [f"{one.title}{', log' if one.transform == 'log' else ''}" for one in result.series]
    relation = result.relation
    terms = [
        *zip(names[1:], relation.slopes, strict=True),
        ("Constant", relation.constant),
        ("Trend", relation.trend),
    ]
    vector = Table(
        id="relation",
        title=f"The long-run level of {names[0]}",
        columns=[
            Column(label="Term", format="text"),
            Column(label="Coefficient"),
            Column(label="Standard error"),
        ],
        rows=[[name, term.value, term.standard_error] for name, term in terms if term],
        note="By fully modified least squares."
        + ("" if related else " With no relation these may be spurious."),
    )
    return Section(id="relation", title="Is there a long-run relation?", blocks=[tests, vector])


def _paired(result: EquilibriumResult, question: Question) -> list[tuple[EquilibriumTest, ...]]:
    """Each test on both equations."""
    chosen = [one for one in result.tests if one.question == question and one.name != SPEED]
    return list(zip(*([one for one in chosen if one.model == model] for model in EQUATIONS), strict=True))


def _paired_table(result: EquilibriumResult, question: Question, title: str, note: str) -> Table:
    columns = [
        Column(label=label, decimals=3, group=EQUATION_TITLES[model])
        for model in EQUATIONS
        for label in ("Statistic", "p-value")
    ]
    rows: list[Row] = [
        [first.name, first.statistic, p_cell(first), second.statistic, p_cell(second)]
        for first, second in _paired(result, question)
    ]
    return Table(id=f"{question}-tests", title=title, columns=[_TEST, *columns], rows=rows, note=note)


def _tally(result: EquilibriumResult, question: Question, subject: str) -> str:
    tests = [one for pair in _paired(result, question) for one in pair]
    count = sum(one.p_value <= LEVEL for one in tests)
    return f"{count or 'None'} of {len(tests)} tests {'rejects' if count < 2 else 'reject'} {subject}"


def linearity_section(result: EquilibriumResult) -> Section:
    changes = f" and {counted(result.lags - 1, 'lag')} of the changes" if result.lags > 1 else ""
    return Section(
        id="linearity",
        title="Is correction steady and linear?",
        blocks=[
            Text(
                text="Two equations are tested. The autoregression explains the change in the equilibrium error, and "
                f"the error-correction equation the change in the target. Both use the last error{changes}."
            ),
            _paired_table(
                result,
                "instability",
                _tally(result, "instability", "constant coefficients"),
                "The p-values are simulated on the sample's own regressors. Breaks are sought in its middle 70%.",
            ),
            _paired_table(
                result,
                "nonlinearity",
                _tally(result, "nonlinearity", "linearity"),
                "White's is his dynamic information-matrix test. BDS also rejects where only volatility changes.",
            ),
        ],
    )


def switching_section(request: EquilibriumRequest, result: EquilibriumResult) -> Section:
    speed = result.test(SPEED)
    decisive = Table(
        id="speed-test",
        title=f"A second speed {'is' if speed.p_value <= LEVEL else 'is not'} needed, given shifts in level and "
        f"volatility ({p_text(speed.p_value)})",
        columns=[
            _TEST,
            Column(label="Likelihood ratio", decimals=2),
            Column(label="5% critical value", decimals=2),
            Column(label="p-value", decimals=3),
        ],
        rows=[[speed.name, speed.statistic, speed.critical_value, p_cell(speed)]],
        note="This test decides between linear and switching correction. Its null lets the autoregression's "
        f"intercept and variance switch, and its p-value comes from {request.replications:,} bootstrap fits.",
    )
    hansen = _paired_table(
        result,
        "switching",
        "Hansen's test of one regime against a switching adjustment",
        "The p-values are upper bounds, so the test is cautious. M is the bandwidth for serial correlation.",
    )
    rows: list[Row] = []
    for linear in result.linear:
        by_form = {one.unit_root: one.aic for one in result.models if one.model == linear.model}
        best, values = (
            min([linear.aic, *by_form.values()]),
            (linear.aic, by_form.get(False), by_form.get(True)),
        )
        rows.append([EQUATION_TITLES[linear.model], *(Cell(value=aic, strong=aic == best) for aic in values)])
    labels = ("One regime", "Two regimes", "Two, one without correction")
    comparison = Table(
        id="aic",
        title="One regime or two, by AIC",
        columns=[
            Column(label="Equation", format="text"),
            *(Column(label=label, decimals=2) for label in labels),
        ],
        rows=rows,
        note="The lowest is in bold. The variance switches too, so changing volatility alone favours two regimes.",
    )
    return Section(id="switching", title="Does it switch?", blocks=[decisive, hansen, comparison])
