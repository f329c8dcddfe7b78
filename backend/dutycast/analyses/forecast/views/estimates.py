"""The estimated parameters, with their t-ratios."""

from dutycast.analyses.forecast.views.coefficients import coefficient_tables, with_ratio
from dutycast.analyses.forecast.views.moving_transitions import logit_tables
from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Block, Column, Row, Section, Table, Text


def estimates_section(page: Page) -> Section:
    fit = page.fit
    text = (
        "Brackets hold t-ratios: beyond about ±2, an estimate differs from zero at the 5% level. Estimates "
    )
    text += "are in the units of the transformed, seasonally adjusted data."
    blocks: list[Block] = [Text(text=text)]
    blocks += [Text(text=reason.message, tone="note") for reason in fit.standard_errors.missing]
    if fit.beta and fit.beta[0]:
        blocks.append(_own_relations_table(page) if fit.regimes[0].relations else _relations_table(page))
    blocks += [table for table in coefficient_tables(page) if table.rows]
    if page.switches:
        blocks += [_transition_table(page), *logit_tables(page)]
    if fit.degrees_of_freedom is not None:
        blocks.append(_tails_table(page))
    return Section(id="estimates", title="Estimates", blocks=blocks, technical=True)


def _relations_table(page: Page) -> Table:
    fit, errors = page.fit, page.fit.standard_errors
    terms = list(zip(map(page.title, page.explained), fit.beta, errors.beta, strict=True))
    if any(fit.relation_constant):
        terms.append(("Constant", fit.relation_constant, errors.relation_constant))
    if any(fit.relation_trend):
        terms.append(("Trend", fit.relation_trend, errors.relation_trend))
    return Table(
        id="relations",
        title="Long-run relations (β)",
        columns=[
            Column(label="Series", format="text"),
            *(Column(label=f"Relation {index + 1}") for index in range(len(fit.beta[0]))),
        ],
        rows=[[label, *map(with_ratio, values, spreads)] for label, values, spreads in terms],
        note=_fixed_beta(page)
        if page.request.model.beta
        else "From Johansen's procedure on the linear model. These t-ratios assume a long sample and steady "
        "volatility, and tend to overstate precision. The other t-ratios take β as known.",
    )


def _fixed_beta(page: Page) -> str:
    if not page.asked.picks_members:
        return "Fixed in the request."
    return (
        "Estimated first, and shared by the members. Where the target barely adjusts to it, these figures can be "
        "far from any elasticity: use the ready reckoner for those."
    )


def _own_relations_table(page: Page) -> Table:
    fit = page.fit
    owned = [(regime.name, regime.relations) for regime in fit.regimes if regime.relations]
    rows: list[Row] = [
        [page.title(series), *(value for _, own in owned for value in own.beta[row])]
        for row, series in enumerate(page.explained)
    ]
    for label, values in (
        ("Constant", [value for _, own in owned for value in own.constant]),
        ("Trend", [value for _, own in owned for value in own.trend]),
    ):
        if any(values):
            rows.append([label, *values])
    relations = [f"Relation {index + 1}" for index in range(len(fit.beta[0]))]
    return Table(
        id="relations",
        title="Each regime's long-run relations (β)",
        columns=[
            Column(label="Series", format="text"),
            *(Column(label=label, group=name) for name, _ in owned for label in relations),
        ],
        rows=rows,
        note="Estimated with the other parameters. Each regime's adjustment (α) is to its own relations. A "
        "regime that is brief, or adjusts slowly, says little about its β.",
    )


def _tails_table(page: Page) -> Table:
    return Table(
        id="tails",
        title="Tails of the shocks (Student's t)",
        columns=[
            Column(label="Model", format="text"),
            *(Column(label=label, decimals=1) for label in ("Degrees of freedom", "Standard error")),
        ],
        rows=[
            [name, one.degrees_of_freedom, one.standard_errors.degrees_of_freedom]
            for name, one in page.models
        ],
        note="The fewer the degrees of freedom, the fatter the tails. Beyond about 30 they are nearly Gaussian.",
    )


def _transition_table(page: Page) -> Table:
    fit, errors = page.fit, page.fit.standard_errors
    names, spell = [regime.name for regime in fit.regimes], f"Duration ({page.period_unit}s)"
    return Table(
        id="transition",
        title=f"Chance of each regime next {page.period_unit}" + ", on average" * (fit.leaving is not None),
        columns=[
            Column(label="From", format="text"),
            *(
                Column(label=name, group=group, format="percent", decimals=1)
                for group in ("To", "Standard error")
                for name in names
            ),
            *(Column(label=label, group=spell, decimals=1) for label in ("Expected", "Standard error")),
        ],
        rows=[
            [regime.name, *chances, *spreads, regime.duration, own.duration]
            for regime, chances, spreads, own in zip(
                fit.regimes, fit.transition, errors.transition, errors.regimes, strict=True
            )
        ],
    )
