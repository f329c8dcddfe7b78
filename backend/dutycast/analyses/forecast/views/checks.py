"""The paper's Table 4: the model beside its linear counterpart, and tests of their residuals."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.fit_result import FitSummary, ResidualTest
from dutycast.presentation.sections import Block, Cell, Column, Row, Section, Table, Text
from dutycast.wording import listed

_TESTS = {
    "adf": "Unit root (ADF)",
    "ljung_box": "Autocorrelation (Ljung-Box)",
    "arch_lm": "Volatility clusters (ARCH-LM)",
    "jarque_bera": "Normality (Jarque-Bera)",
}
_FAULTS = {
    "adf": "a possible unit root",
    "ljung_box": "autocorrelation",
    "arch_lm": "clusters of volatility",
    "jarque_bera": "skewness or unusual tails",
}
_LEVEL = 0.05


def checks_section(page: Page) -> Section:
    fit, linear = page.fit, page.result.linear_fit
    blocks: list[Block] = [Text(text=_preference(fit, linear))] if linear else []
    blocks.append(_fit_table(page))
    if fit.priors.acted:
        text = "With priors, AIC and SIC are only indicative: they charge in full for parameters that are shrunk."
        blocks.append(Text(text=text, tone="note"))
    if fit.residual_tests:
        blocks += [Text(text=_residual_finding(page)), _tests_table(page)]
    else:
        blocks.append(Text(text="The sample is too short for tests of the residuals.", tone="note"))
    return Section(id="checks", title="Model checks", blocks=blocks, technical=True)


def _preference(fit: FitSummary, linear: FitSummary) -> str:
    aic, sic = (
        "switching" if gain > 0 else "linear" for gain in (linear.aic - fit.aic, linear.sic - fit.sic)
    )
    verdict = f"Both AIC and SIC prefer the {aic} model."
    if aic != sic:
        verdict = (
            f"AIC prefers the {aic} model, but SIC, which charges more for parameters, prefers the {sic}."
        )
    return (
        f"{verdict} The usual likelihood-ratio test does not apply, because with one regime the transition "
        "probabilities are not identified. A better fit need not mean better forecasts."
    )


def _fit_table(page: Page) -> Table:
    fits, fit = [one for _, one in page.models], page.fit
    blank: Row = [None] * page.switches

    def lowest(values: list[float]) -> Row:
        return [Cell(value=value, strong=page.switches and value == min(values)) for value in values]

    def growth(one: FitSummary, regime: int) -> Cell:
        value = one.regimes[regime].growth[0]
        if page.target.transform == "log":
            return Cell(value=value, format="percent", decimals=3)
        return Cell(value=value)

    rows: list[Row] = [
        ["Observations", *(Cell(value=one.nobs, decimals=0) for one in fits)],
        ["Free parameters", *(Cell(value=one.free_parameters, decimals=0) for one in fits)],
        ["Log-likelihood", *(one.loglik for one in fits)],
        ["AIC", *lowest([one.aic for one in fits])],
        ["SIC", *lowest([one.sic for one in fits])],
        ["Stability (1 or more is explosive)", *(Cell(value=one.stability, decimals=4) for one in fits)],
    ]
    if page.spec.family.differenced:
        label = f"Steady growth of the target per {page.period_unit}"
        rows.append([label, growth(fits[0], 0), *blank])
        if page.switches:
            rows += [
                [f"{label}, {page.regime(index)}", None, growth(fit, index)]
                for index in range(len(fit.regimes))
            ]
    if page.switches:
        search = fit.search
        rows += [
            [
                "Converged",
                "Yes" if fit.degrees_of_freedom else "Exact solution",
                "Yes" if fit.converged else "No",
            ],
            ["Starts that reached the best fit", None, f"{search.agreeing} of {search.starts}"],
            ["Starts discarded as degenerate", None, Cell(value=search.degenerate, decimals=0)],
        ]
    return Table(
        id="fit",
        title="Fit",
        columns=[
            Column(label="Measure", format="text"),
            *(Column(label=name, decimals=2) for name, _ in page.models),
        ],
        rows=rows,
        note="Both models use the same sample and lags. The lower AIC and SIC, in bold, are the better. "
        "A regime has no steady growth if it would not settle were it to last."
        if page.switches
        else "",
    )


def _residual_finding(page: Page) -> str:
    faults = [
        _FAULTS[one.test]
        for one in page.fit.residual_tests
        if one.series == page.target.name and (one.p_value < _LEVEL) != (one.test == "adf")
    ]
    subject = f"At the 5% level, the errors of {page.request.model.name} for ‘{page.title(page.target)}’"
    if not faults:
        return f"{subject} show no fault in these tests."
    return f"{subject} show {listed(faults)}, so treat its ranges and t-ratios as approximate."


def _test_cells(outcome: ResidualTest | None) -> Row:
    if outcome is None:
        return [None, None]
    chance = outcome.p_value
    stars = "*" * ((chance < _LEVEL) + (chance < 0.01))
    return [Cell(value=outcome.statistic, suffix=stars), "< 0.001" if chance < 0.001 else chance]


def _tests_table(page: Page) -> Table:
    found = [{(str(one.test), one.series): one for one in fit.residual_tests} for _, fit in page.models]
    rows: list[Row] = [
        [
            label,
            page.title(series),
            *(cell for own in found for cell in _test_cells(own.get((test, series.name)))),
        ]
        for test, label in _TESTS.items()
        for series in page.explained
    ]
    columns = [Column(label="Test", format="text"), Column(label="Equation", format="text")]
    for name, _ in page.models:
        columns += [
            Column(label="Statistic", group=name, decimals=2),
            Column(label="p-value", group=name, decimals=3),
        ]
    return Table(
        id="residual-tests",
        title="Tests of the one-step errors",
        columns=columns,
        rows=rows,
        note="* and ** reject at 5% and 1%. Stars are good for ADF, where they rule out a unit root, and bad for "
        "the other tests. Each error is first turned into a normal quantile of its forecast distribution.",
    )
