"""Transition probabilities that follow the equilibrium error or a leading series."""

from dutycast.analyses.forecast.views.coefficients import with_ratio
from dutycast.analyses.forecast.views.page import Page
from dutycast.data.naming import title_from
from dutycast.engine.spec import Transitions
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Column, Row, Table
from dutycast.wording import chance, listed

_COLOURS = (figures.BLUE, figures.GREEN, figures.PURPLE)


def driver_names(page: Page) -> list[str]:
    if page.request.model.transitions is Transitions.EQUILIBRIUM:
        count = page.fit.rank or 0
        return ["Equilibrium error" + f" {index + 1}" * (count > 1) for index in range(count)]
    return [
        "Δ " * one.difference + "log " * (one.transform == "log") + title_from(one.name, keep_unit=True)
        for one in page.request.leading
    ]


def leaving_charts(page: Page) -> list[Block]:
    """None where the probabilities are constant."""
    leaving, periods, unit = page.fit.leaving, page.probabilities.periods, page.period_unit
    if leaving is None:
        return []
    periods = periods[: len(leaving)]
    by_regime = list(zip(*leaving, strict=True))
    colours = [*_COLOURS[: len(by_regime) - 1], figures.VERMILION]
    traces = [
        figures.line(figures.dates(periods), chances, f"Leaving the {page.regime(index)}", colour)
        for index, (chances, colour) in enumerate(zip(by_regime, colours, strict=True))
    ]
    ahead = "A leading series is not forecast: beyond the data it returns to its mean at its usual pace."
    if page.request.model.transitions is Transitions.EQUILIBRIUM:
        ahead = "Each forecast path moves its own chances, so the central path is a simulated mean."
    chart = Chart(
        id="leaving",
        title=f"The chance of leaving the {page.regime(0)} in a {unit} has ranged from "
        f"{chance(min(by_regime[0]))} to {chance(max(by_regime[0]))}",
        figure=figures.figure(
            traces,
            320,
            xaxis=figures.date_axis(periods),
            yaxis=figures.axis(f"Chance per {unit}", tickformat=".0%", hoverformat=".1%", rangemode="tozero"),
            shapes=page.shading(),
        ),
        note=f"The chances follow last {unit}'s value of: {listed(driver_names(page))}. {ahead} Durations, "
        "long-run shares and switching responses use the sample's average chances.",
    )
    return [chart]


def logit_tables(page: Page) -> list[Block]:
    fit = page.fit
    logits, errors = fit.transition_logits, fit.standard_errors.transition_logits
    if logits is None or errors is None:
        return []
    rows: list[Row] = [
        [f"{old.name} to {new.name.lower()}", *map(with_ratio, logits[before][after], errors[before][after])]
        for before, old in enumerate(fit.regimes)
        for after, new in enumerate(fit.regimes)
        if before != after
    ]
    table = Table(
        id="transition-logits",
        title="What moves the chance of a change of regime",
        columns=[
            Column(label="Move", format="text"),
            *(Column(label=label) for label in ("Constant", *driver_names(page))),
        ],
        rows=rows,
        note=f"The log odds of the move against staying, on last {page.period_unit}'s values. A positive "
        "coefficient makes the move likelier.",
    )
    return [table]
