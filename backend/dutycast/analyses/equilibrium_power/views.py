"""The power study's page: whether switching could be detected, then each test's rejection rate."""

from dutycast.analyses.equilibrium.result import EQUATIONS, Conclusion, Question
from dutycast.analyses.equilibrium.views.words import EQUATION_TITLES
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest
from dutycast.analyses.equilibrium_power.result import EquilibriumPowerResult, RejectionRate
from dutycast.data.naming import title_from
from dutycast.presentation import figures
from dutycast.presentation.sections import (
    Cell,
    Chart,
    Column,
    KeyFigure,
    KeyFigures,
    Row,
    Section,
    Table,
    Text,
    View,
)
from dutycast.wording import counted, listed, percent

# The usual bar for a study that can be relied on, and the point below which it misses more than it finds.
_GOOD_POWER, _EVEN_ODDS = 0.8, 0.5
_CONCLUSIONS: dict[Conclusion, str] = {
    "none": "no relation",
    "linear": "linear correction",
    "switching": "switching correction",
}
_QUESTIONS: dict[Question, str] = {
    "instability": "How often constant coefficients are rejected",
    "nonlinearity": "How often linearity is rejected",
    "switching": "How often two regimes are found",
}


def summary(request: EquilibriumPowerRequest, result: EquilibriumPowerResult) -> str:
    process = result.process
    rate, length = percent(result.conclusions[process.truth].rate, 0), counted(process.periods, process.unit)
    if process.truth == "switching":
        return f"With {length}, switching like this is detected {rate} of the time."
    return f"With {length}, the test rightly concludes {_CONCLUSIONS[process.truth]} {rate} of the time."


def view(request: EquilibriumPowerRequest, result: EquilibriumPowerResult) -> View:
    source = "a design of Psaradakis, Sola and Spagnolo's kind"
    if request.series:
        source = f"the model fitted to {listed([title_from(choice.name) for choice in request.series])}"
    return View(
        title="Could switching be detected?",
        subtitle=f"{request.replications:,} samples simulated from {source}",
        simulated=result.simulated,
        sections=[_headline(request, result), _rates(request, result), _process(request, result)],
    )


def _meaning(result: EquilibriumPowerResult) -> str:
    rates = {name: one.rate for name, one in result.conclusions.items()}
    if result.process.truth != "switching":
        return "Nothing switches in this design, so each finding of switching is a false alarm."
    if rates["switching"] >= _GOOD_POWER:
        return "A sample this long would usually show such switching, so a test that finds none counts against it."
    often = "more often than not" if rates["switching"] < _EVEN_ODDS else "fairly often"
    cause = (
        "the relation itself is missed" if rates["none"] > rates["linear"] else "the two speeds look like one"
    )
    return (
        f"A sample this long misses such switching {often}, so a test that finds none does not rule it out. "
        f"In most of the misses, {cause}."
    )


def _headline(request: EquilibriumPowerRequest, result: EquilibriumPowerResult) -> Section:
    key_figures = [
        KeyFigure(
            label=f"Concludes {_CONCLUSIONS[name]}",
            value=percent(one.rate, 0),
            detail=f"{'Right' if name == result.process.truth else 'Wrong'}; Monte Carlo error "
            f"{100 * one.standard_error:.1f} points",
        )
        for name, one in result.conclusions.items()
    ]
    return Section(
        id="power",
        title="What an equilibrium test would conclude",
        blocks=[
            Text(text=summary(request, result), tone="lead"),
            *(Text(text=notice.message, tone="warning") for notice in result.warnings),
            KeyFigures(figures=key_figures),
            Text(text=_meaning(result)),
            _chart(result),
        ],
    )


def _chart(result: EquilibriumPowerResult) -> Chart:
    # Hansen's other bandwidths add little.
    shown = [one for one in result.tests if one.model != "system" and one.name[-1] not in "1234"]
    traces = [
        {
            "type": "bar",
            "name": EQUATION_TITLES[model],
            "x": [one.name for one in shown if one.model == model],
            "y": [one.rate for one in shown if one.model == model],
            "marker": {"color": colour},
        }
        for model, colour in zip(EQUATIONS, (figures.BLUE, figures.ORANGE), strict=True)
    ]
    best = max(shown, key=lambda one: one.rate)
    return Chart(
        id="rejections",
        title=f"{best.name} rejects the linear model most often, in {percent(best.rate, 0)} of samples",
        figure=figures.figure(
            traces,
            height=340,
            xaxis=figures.axis(type="category"),
            yaxis=figures.axis("Share of samples", range=[0, 1.02], tickformat=".0%"),
        ),
        note="Only the test of switching speed allows for shifts in level and volatility. The others may reject "
        "because of those alone, and AIC has no set rate of false alarms.",
    )


def _rate_columns(group: str = "") -> list[Column]:
    return [
        Column(label=label, format="percent", decimals=1, group=group)
        for label in ("Rate", "Monte Carlo error")
    ]


def _rate_cells(rate: RejectionRate | None) -> Row:
    return [None, None] if rate is None else [rate.rate, rate.standard_error]


def _rates(request: EquilibriumPowerRequest, result: EquilibriumPowerResult) -> Section:
    test = Column(label="Test", format="text")
    source = "the paper's asymptotic ones" if request.design else "simulated for this sample"
    tables = [
        Table(
            id="cointegration-rates",
            title="How often a long-run relation is found",
            columns=[test, *_rate_columns()],
            rows=[[one.name, *_rate_cells(one)] for one in result.tests if one.model == "system"],
            note=f"All tests are at the 5% level. The single tests' critical values are {source}.",
        )
    ]
    columns = [test, *(column for model in EQUATIONS for column in _rate_columns(EQUATION_TITLES[model]))]
    for question, title in _QUESTIONS.items():
        rates = {(one.name, one.model): one for one in result.tests if one.question == question}
        rows: list[Row] = [
            [name, *(cell for model in EQUATIONS for cell in _rate_cells(rates.get((name, model))))]
            for name in dict.fromkeys(name for name, _ in rates)
        ]
        note = ""
        if question == "switching" and request.hansen_replications:
            note = f"Hansen's test was run on {request.hansen_replications:,} of the samples."
        tables.append(Table(id=f"{question}-rates", title=title, columns=columns, rows=rows, note=note))
    return Section(id="rates", title="Each test's rejection rate", blocks=[*tables])


def _process(request: EquilibriumPowerRequest, result: EquilibriumPowerResult) -> Section:
    process = result.process
    regimes = process.regimes
    rows: list[Row] = [
        ["Persistence", *(sum(one.lags) for one in regimes)],
        [
            f"Half-life, {process.unit}s",
            *(Cell(value=one.half_life or "Never", decimals=1) for one in regimes),
        ],
        ["Intercept", *(one.intercept for one in regimes)],
        ["Standard deviation", *(one.standard_deviation for one in regimes)],
        ["Chance of staying", *(one.stay for one in regimes)],
        ["Share of periods", *(Cell(value=one.share, format="percent", decimals=0) for one in regimes)],
    ]
    note = f"An autoregression with {counted(len(regimes[0].lags), 'lag')}, among {process.series} series."
    if request.series:
        form = "with no correction in the second regime" if request.calibration == "unit_root" else "freely"
        note += f" It was fitted {form}, and is taken as true, though a fit tends to exaggerate its regimes."
    table = Table(
        id="process",
        title="The simulated equilibrium error",
        columns=[
            Column(label="Term", format="text"),
            *(Column(label=f"{n} regime", decimals=3) for n in ("First", "Second")),
        ],
        rows=rows,
        note=note,
    )
    return Section(id="process", title="What was simulated", blocks=[table])
