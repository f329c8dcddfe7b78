"""What a combination is made of, and how far its switching models agree."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import Combination, Consensus, MemberSummary
from dutycast.presentation import figures
from dutycast.presentation.sections import (
    Block,
    Cell,
    Chart,
    Column,
    Row,
    Section,
    Table,
    Text,
)
from dutycast.wording import chance, decimals_for, listed, period_name

_COLOURS = (figures.VERMILION, figures.GREEN, figures.PURPLE, figures.ORANGE, figures.MUTED)
_YEARS_SHOWN = 5


def members_section(page: Page, combination: Combination) -> Section:
    weighed = [one for one in combination.members if one not in page.weightless]
    blocks: list[Block] = [Text(text=_explanation(page, weighed))]
    shown = combination.model_copy(update={"members": weighed})
    if len(weighed) > 1:
        blocks.append(_table(page, shown))
    blocks += [
        Text(text=f"{one.name} was left out. {one.reason}", tone="note") for one in combination.left_out
    ]
    if len(weighed) > 1:
        blocks.append(_chart(page, shown))
    return Section(id="members", title="The models behind it", blocks=blocks)


def _explanation(page: Page, weighed: list[MemberSummary]) -> str:
    text = "The forecast is the weighted average of these models, and its fan mixes their simulated paths."
    if len(weighed) == 1:
        text = f"The forecast is that of {weighed[0].name} alone."
    if page.sized_by_record:
        text = "The state-space model follows the target's level, growth and seasons. Its past errors size the fan."
        if len(weighed) > 1:
            text += " The regressions add the drivers, and weigh more in the years that they have forecast better."
        else:
            text += " No other model has any weight."
    idle = listed([one.name for one in page.weightless])
    if page.regimes_only:
        return f"{text} {idle} has no weight, and serves only to show the regimes. The estimates below are its own."
    if idle:
        text += f" The regressions have no record here to earn one, and serve for the drivers: {idle}."
    if page.result.fit_model:
        text += f" The estimates and responses below are those of {page.result.fit_model.name}."
    return text


def _table(page: Page, combination: Combination) -> Table:
    shown = [page.result.fiscal_years.index(year) for year in page.result.open_years[:_YEARS_SHOWN]]
    years, logged = [page.result.fiscal_years[place] for place in shown], page.target.transform == "log"
    ranked = combination.members[0].past_error is not None
    by_year = len({round(weight, 3) for one in combination.members[:1] for weight in one.weights}) > 1
    rows: list[Row] = [
        [
            one.name,
            one.weight,
            *one.weights[-1:] * by_year,
            *[one.past_error] * ranked,
            *(one.fiscal_years[place] for place in shown),
        ]
        for one in combination.members
    ]
    totals = [page.asked.name, *[1.0] * (1 + by_year), *[None] * ranked, *(year.central for year in years)]
    rows.append([Cell(value=value, strong=True) for value in totals])
    # Earlier results measured it in the target's own units unless that was logged.
    relative = logged or combination.members[0].weights
    error = (
        Column(label="Past error", format="percent", decimals=1) if relative else Column(label="Past error")
    )
    weights = [("First year", "Weight"), ("Last year", "Weight")] if by_year else [("Weight", "")]
    unit = page.unit(page.target)
    return Table(
        id="members",
        title="Members, weights and their own forecasts",
        columns=[
            Column(label="Model", format="text"),
            *(Column(label=label, group=group, format="percent", decimals=0) for label, group in weights),
            *[error] * ranked,
            *(
                Column(
                    label=year.label, group=unit or "Total", decimals=min(decimals_for(years[0].central), 8)
                )
                for year in years
            ),
        ],
        rows=rows,
        note="A past error is the average miss over the next year, from earlier origins in the sample."
        * ranked,
    )


def _chart(page: Page, combination: Combination) -> Chart:
    forecast, history = page.result.forecast, page.result.history
    (periods, values), recent = page.collected, 2 * history.frequency.per_year
    known = min(len(page.target.newer), len(forecast.periods) - 1)
    ahead = figures.dates(forecast.periods[known:])
    traces = [figures.line(figures.dates(periods[-recent:]), values[-recent:], "Actual", figures.INK)]
    traces += [
        figures.line(
            ahead, one.central[known:], figures.wrapped(one.name, 40, 1), _COLOURS[place % len(_COLOURS)], 1.2
        )
        for place, one in enumerate(combination.members)
    ]
    traces.append(
        figures.line(ahead, forecast.central[page.target.name][known:], "Combined", figures.BLUE, 2.6)
    )
    # The members cannot differ much on a year that is largely collected.
    year = page.result.open_years[:2][-1]
    totals = [one.fiscal_years[page.result.fiscal_years.index(year)] for one in combination.members]
    return Chart(
        id="member-paths",
        title=f"For {year.label} the members range from {page.money(min(totals))} to {page.money(max(totals))}",
        figure=figures.figure(
            traces,
            340,
            xaxis=figures.date_axis(forecast.periods),
            yaxis=figures.axis(
                page.axis_title(page.target, page.period_unit),
                hoverformat=figures.hover_format(page.target.values),
            ),
        ),
    )


def consensus_chart(page: Page, consensus: Consensus) -> Chart:
    x, latest = figures.dates(consensus.periods), consensus.latest
    low, high = chance(consensus.lowest[-1]), chance(consensus.highest[-1])
    spread = "and they agree" if low == high else f"ranging from {low} to {high}"
    traces = [
        *figures.band(
            x, consensus.lowest, consensus.highest, "Lowest to highest", figures.tint(figures.VERMILION, 0.25)
        ),
        figures.line(x, consensus.mean, "Average", figures.VERMILION),
    ]
    when = f"in {period_name(consensus.periods[-1])}"
    if consensus.periods[-1] < page.result.newest:
        when += f", the last {page.period_unit} with every series,"
    return Chart(
        id="regime-consensus",
        title=f"{len(latest)} switching models put the chance of being outside the {page.regime(0)} {when} "
        f"at {chance(consensus.mean[-1])}, {spread}",
        figure=figures.figure(
            traces,
            280,
            xaxis=figures.date_axis(consensus.periods),
            yaxis=figures.axis("Filtered probability", range=[-0.03, 1.03], tickformat=".0%", zeroline=False),
        ),
        note="One model's probabilities are noisy, so trust a change of regime when the models agree. By model: "
        + "; ".join(f"{name}, {chance(value)}" for name, value in latest.items())
        + ".",
    )
