"""When each regime held, and what each is like."""

from itertools import groupby

from dutycast.analyses.forecast.views.members import consensus_chart
from dutycast.analyses.forecast.views.moving_transitions import leaving_charts
from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Cell, Chart, Column, Row, Section, Table, Text
from dutycast.wording import chance, counted, percent, period_name

_COLOURS = (figures.GREEN, figures.PURPLE, figures.VERMILION)


def regimes_section(page: Page) -> Section:
    consensus = [consensus_chart(page, page.result.consensus)] if page.result.consensus else []
    blocks: list[Block] = [_chart(page), *consensus, *leaving_charts(page), _table(page)]
    if page.regimes_only:
        blocks.insert(0, Text(text="These regimes describe the past. They play no part in the forecast."))
    return Section(id="regimes", title="Regimes", blocks=blocks)


def _chart(page: Page) -> Chart:
    """The data above one panel of probabilities for each regime but the first."""
    target = page.target
    probabilities, panels = page.probabilities, len(page.fit.regimes) - 1
    x, height = figures.dates(probabilities.periods), 330 + 150 * panels
    share = 150 / (height - 80)
    traces = [
        figures.line(
            figures.dates(page.collected[0]),
            page.collected[1],
            figures.wrapped(page.title(target), 45, 1),
            figures.INK,
        )
    ]
    layout = {
        "xaxis": figures.date_axis(probabilities.periods, anchor=f"y{panels + 1}"),
        "yaxis": figures.axis(
            page.axis_title(target, page.period_unit),
            domain=[panels * share, 1],
            hoverformat=figures.hover_format(target.values),
        ),
    }
    for regime in range(1, panels + 1):
        colour, bottom = _COLOURS[regime - panels - 1], (panels - regime) * share
        shared = {"yaxis": f"y{regime + 1}", "showlegend": regime == panels}
        smoothed = [round(row[regime], 3) for row in probabilities.smoothed]
        filtered = [round(row[regime], 3) for row in probabilities.filtered]
        traces += [
            figures.line(x, filtered, "Filtered (data up to then)", figures.BLUE, 1, **shared),
            figures.line(x, smoothed, "Smoothed (all data)", colour, 1.8, **shared),
        ]
        layout[f"yaxis{regime + 1}"] = figures.axis(
            f"Probability of<br>{page.regime(regime)}",
            domain=[bottom, bottom + 0.82 * share],
            range=[-0.03, 1.03],
            tickvals=[0, 0.5, 1],
            tickformat=".0%",
            zeroline=False,
        )
    return Chart(
        id="regime-probabilities",
        title=_finding(page),
        figure=figures.figure(traces, height, shapes=page.shading(), hoversubplots="axis", **layout),
        note=f"Shading marks where the {page.regime(-1)} is more likely than not. Both probabilities use "
        "parameters estimated on the whole sample.",
    )


def _finding(page: Page) -> str:
    probabilities = page.probabilities
    rows = zip(probabilities.periods, probabilities.smoothed, strict=True)
    spells = [[period for period, _ in run] for on, run in groupby(rows, lambda row: row[1][-1] > 0.5) if on]
    if not spells:
        return f"The {page.regime(-1)} was never more likely than not"
    share = sum(map(len, spells)) / len(probabilities.periods)
    longest = max(reversed(spells), key=len)
    return (
        f"The {page.regime(-1)} held in {percent(share, 0)} of {page.period_unit}s, at its longest for "
        f"{counted(len(longest), page.period_unit)} from {period_name(longest[0])}"
    )


def _table(page: Page) -> Table:
    regimes, unit = page.fit.regimes, page.period_unit

    def share(value: float | None, decimals: int) -> Cell:
        return Cell(value=value, format="percent", decimals=decimals)

    def as_in_headline(value: float) -> Cell:
        return share(value, 0) if 0.01 <= value <= 0.99 else Cell(value=chance(value))

    rows: list[Row] = [
        ["Probability now", *map(as_in_headline, page.probabilities.filtered[-1])],
        [f"Expected duration ({unit}s)", *(Cell(value=regime.duration, decimals=1) for regime in regimes)],
        ["Long-run share of time", *(share(regime.share, 0) for regime in regimes)],
    ]
    for label, by_regime in (
        (f"Average growth per {unit}", [regime.average_change for regime in regimes]),
        (f"Steady growth per {unit}", [regime.growth for regime in regimes]),
        ("Volatility", [regime.volatility for regime in regimes]),
    ):
        for series, *values in zip(page.explained, *by_regime, strict=True):
            cells = [share(value, 2) if series.transform == "log" else value for value in values]
            rows.append([f"{label}: {page.title(series)}", *cells])
    return Table(
        id="regime-table",
        title="What each regime is like",
        columns=[Column(label="Measure", format="text"), *(Column(label=regime.name) for regime in regimes)],
        rows=rows,
        note="Average growth is what was seen while the regime held. Steady growth is where the model would "
        "settle if the regime lasted for ever, which can be extreme for a brief one; it is blank where there is "
        f"no such rate. Volatility is the standard deviation of one {unit}'s surprise. Percentages are 100 "
        "times the change in the logarithm.",
    )
