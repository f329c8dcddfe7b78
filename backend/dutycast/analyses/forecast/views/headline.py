"""What will each fiscal year bring in, and which regime are we in?"""

from itertools import pairwise

import numpy as np

from dutycast.analyses.forecast.views.budget import shortfall_sentence
from dutycast.analyses.forecast.views.events import repair_actions
from dutycast.analyses.forecast.views.notices import warnings_and_notes
from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import FiscalYear
from dutycast.presentation import figures
from dutycast.presentation.sections import (
    Block,
    Chart,
    Column,
    KeyFigure,
    KeyFigures,
    Row,
    Section,
    Table,
    Text,
)
from dutycast.wording import chance, compared, counted, decimals_for, listed, number, period_name

GRAVE_WARNINGS = ("explosive", "overflow", "runaway", "cumulative", "units_change")
_YEARS_SHOWN, _PAST_YEARS_CHARTED = 5, 8
# A regime that is barely likelier than the rest is no finding.
_CLEAR_REGIME = 0.6
_RANGE_COLUMNS = (("0.25", "0.75", "50% range"), ("0.05", "0.95", "90% range"))


def year_in_brief(page: Page) -> str:
    year = page.result.open_years[0]
    doubt = ", unreliable" if _is_unreliable(page) else ""
    adjusted = "".join(
        f", {page.money(one.central)} with adjustments" for one in page.result.adjusted_years[page.open][:1]
    )
    return f"{year.label}: {page.money(year.central)} (90% range {_range(year)}){adjusted}{doubt}"


def headline_section(page: Page) -> Section:
    result = page.result
    key_figures = [
        KeyFigure(
            label=f"Model alone, {year.label}" if result.adjustments else f"Fiscal year {year.label}",
            value=page.money(year.central),
            detail=f"90% range {_range(year)}",
        )
        for year in result.open_years[:_YEARS_SHOWN]
    ]
    sentences = [_revenue_sentence(page), *_assumption_sentences(page)]
    if _is_unreliable(page):
        sentences.insert(0, "This forecast is unreliable: see the warnings below.")
    if page.switches:
        sentences += _regime_sentences(page)
    blocks: list[Block] = [Text(text=" ".join(sentences), tone="lead"), KeyFigures(figures=key_figures)]
    if result.adjustments:
        blocks.append(_adjusted_figures(page))
    if page.switches and _is_clear(page):
        blocks.append(_regime_figure(page))
    warnings, notes = warnings_and_notes(page)
    blocks += [*warnings, *repair_actions(page), *notes, Text(text=_ranges_note(page), tone="note")]
    return Section(id="headline", title="Headline", blocks=blocks)


def fiscal_section(page: Page) -> Section:
    return Section(id="fiscal-years", title="Fiscal years", blocks=[_chart(page), _table(page)])


def _adjusted_figures(page: Page) -> KeyFigures:
    years = zip(page.result.open_years[:_YEARS_SHOWN], page.result.adjusted_years[page.open], strict=False)
    return KeyFigures(
        figures=[
            KeyFigure(
                label=f"With adjustments, {year.label}",
                value=page.money(year.central),
                detail=f"Adjustments {page.signed(year.central - own.central, page.decimals)}; "
                f"90% range {_range(year)}"
                if year.central != own.central
                else "No adjustment in this year",
            )
            for own, year in years
        ]
    )


def _assumption_sentences(page: Page) -> list[str]:
    result = page.result
    totals = [
        f"{year.label} to {page.money(year.central)}"
        for own, year in zip(result.open_years, result.adjusted_years[page.open], strict=False)
        if year.central != own.central
    ]
    sentences = [f"Adjustments take {listed(totals[:2])}."] if totals else []
    labels = {year.label for year in result.open_years}
    return sentences + [shortfall_sentence(page, year) for year in result.budget if year.label in labels][:1]


def _ranges_note(page: Page) -> str:
    allowed = ["future shocks", *["changes of regime"] * page.switches]
    if page.asked.listing.sort == "plain":
        return "The ranges replay this rule's own past errors. They do not allow for new policy."
    if page.sized_by_record:
        return (
            "The ranges are sized from this method's past errors on this series and on many other taxes. They allow "
            "for surprises as large as those, but not for policy that has been announced and has no event."
        )
    if page.result.fan_replications or page.asked.picks_members:
        return f"The ranges allow for {listed([*allowed, 'error in the estimates'])}, but not for new policy."
    return (
        f"The ranges allow for {listed(allowed)}, but not for error in the estimates or for new policy, so they "
        "tend to be too narrow."
    )


def _is_unreliable(page: Page) -> bool:
    return any(notice.code in GRAVE_WARNINGS for notice in page.result.warnings)


def _range(year: FiscalYear) -> str:
    low, high = year.quantiles["0.05"], year.quantiles["0.95"]
    decimals = decimals_for(max(abs(low), abs(high)))
    return f"{number(low, decimals=decimals)} to {number(high, decimals=decimals)}"


def _revenue_sentence(page: Page) -> str:
    years, past = page.result.open_years, page.result.closed_years
    whose = "model's own " * bool(page.result.adjustments)
    text = f"The {whose}forecast for {years[0].label} is {page.money(years[0].central)}"
    if past:
        text += f" ({compared(years[0].central, past[-1].actual)} {past[-1].label})"
    if len(years) > 1:
        text += f", and for {years[1].label} it is {page.money(years[1].central)}"
    text += "."
    if years[0].actual_periods:
        elapsed = counted(years[0].actual_periods, page.period_unit)
        text += f" In its first {elapsed.removeprefix('1 ')}, {years[0].label} brought in "
        text += f"{page.money(years[0].actual)}."
    return text


def _is_clear(page: Page) -> bool:
    return max(page.probabilities.filtered[-1]) >= _CLEAR_REGIME


def _regime_figure(page: Page) -> KeyFigures:
    latest = page.probabilities.filtered[-1]
    figure = KeyFigure(
        label=f"Regime in {period_name(page.probabilities.periods[-1])}",
        value=page.fit.regimes[int(np.argmax(latest))].name,
        detail=f"Probability {chance(max(latest))}",
    )
    return KeyFigures(figures=[figure])


def _regime_sentences(page: Page) -> list[str]:
    last, consensus = page.probabilities.periods[-1], page.result.consensus
    if not _is_clear(page):
        return [f"No regime stands out in {period_name(last)}."]
    split = consensus and consensus.periods[-1] == last and consensus.lowest[-1] < 0.5 < consensus.highest[-1]
    return [
        _regime_sentence(page),
        *["The switching models disagree on this, so treat it as unsettled."] * bool(split),
    ]


def _regime_sentence(page: Page) -> str:
    probabilities = page.probabilities
    likeliest = np.argmax(probabilities.smoothed, axis=1)
    current = int(likeliest[-1])
    others = np.flatnonzero(likeliest != current)
    # In earlier results this probability stopped at the sample's end, and must not pass for the latest.
    stale = probabilities.periods[-1] < page.result.newest
    data = f"The data to {period_name(probabilities.periods[-1])}" if stale else "The latest data"
    text = (
        f"{data} point to the {page.regime(current)} "
        f"(probability {chance(probabilities.filtered[-1][current])})"
    )
    if not others.size:
        return f"{text}, which has held throughout."
    if others[-1] == len(likeliest) - 2:
        return f"{text}, a change from the {page.regime(likeliest[-2])} a {page.period_unit} earlier."
    return f"{text}, which has held since {period_name(probabilities.periods[others[-1] + 1])}."


def _chart(page: Page) -> Chart:
    years, past = page.result.open_years, page.result.closed_years[-_PAST_YEARS_CHARTED:]
    labels, central = [year.label for year in years], [year.central for year in years]
    collected = [year.actual for year in past] + ([years[0].actual] if years[0].actual_periods else [])
    everything = [year.label for year in past] + labels
    hover = figures.hover_format(central)
    traces = [
        {
            "type": "bar",
            "name": "Collected",
            "x": everything[: len(collected)],
            "y": figures.rounded(collected, 7),
            "marker": {"color": figures.MUTED},
        },
        {
            "type": "bar",
            "name": "Still to come",
            "x": labels,
            "y": figures.rounded((year.central - year.actual for year in years), 7),
            "marker": {"color": figures.tint(figures.BLUE, 0.4)},
        },
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Central forecast and 90% range",
            "x": labels,
            "y": figures.rounded(central, 7),
            "customdata": [_range(year) for year in years],
            "hovertemplate": "%{y} (%{customdata})",
            "marker": {"color": figures.BLUE, "size": 9},
            "error_y": {
                "array": figures.rounded(year.quantiles["0.95"] - year.central for year in years),
                "arrayminus": figures.rounded(year.central - year.quantiles["0.05"] for year in years),
                "color": figures.BLUE,
                "width": 6,
            },
        },
    ]
    title = f"{years[-1].label} is forecast to bring in {page.money(central[-1])}"
    if past:
        title += f" ({compared(central[-1], past[-1].actual)} {past[-1].label})"
    figure = figures.figure(
        traces,
        340,
        barmode="relative",
        bargap=0.35,
        xaxis=figures.axis(
            f"Fiscal year, {page.year_span}" if page.year_span else "Fiscal year",
            type="category",
            categoryarray=everything,
        ),
        yaxis=figures.axis(page.axis_title(page.target), hoverformat=hover),
    )
    return Chart(id="fiscal-year-chart", title=title, figure=figure)


def _table(page: Page) -> Table:
    years, past = page.result.open_years, page.result.closed_years
    decimals = page.decimals
    keys = [key for low, high, _ in _RANGE_COLUMNS for key in (low, high)]
    totals = [year.actual for year in past] + [year.central for year in years]
    growth = [None] + [now / before - 1 if before > 0 else None for before, now in pairwise(totals)]
    rows: list[Row] = []
    if past:
        last = past[-1]
        rows.append(
            [f"{last.label} (actual)", last.actual, last.actual, growth[len(past) - 1], *[None] * len(keys)]
        )
    for year, change in zip(years, growth[len(past) :], strict=True):
        collected = year.actual if year.actual_periods else None
        rows.append([year.label, collected, year.central, change, *(year.quantiles[key] for key in keys)])
    return Table(
        id="fiscal-year-table",
        title=page.in_money("Totals by fiscal year" + ", before adjustments" * bool(page.result.adjustments)),
        columns=[
            Column(label="Fiscal year", format="text"),
            Column(label="Collected", decimals=decimals),
            Column(label="Total", decimals=decimals),
            Column(label="Growth", format="percent", decimals=1),
            *(
                Column(label=end, group=group, decimals=decimals)
                for *_, group in _RANGE_COLUMNS
                for end in ("Low", "High")
            ),
        ],
        rows=rows,
        note=f"Years run from {page.year_span}. A total is what has been collected plus the central forecast for "
        "the rest of the year."
        if page.year_span
        else "Years are as the data label them.",
    )
