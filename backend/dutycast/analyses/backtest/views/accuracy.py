"""The losses of the central forecasts: Paz and Dark's Tables 6 and 7, and the race over time."""

import math
from collections.abc import Sequence

import numpy as np

from dutycast.analyses.backtest.outcomes import errors_of
from dutycast.analyses.backtest.result import TEST, Loss
from dutycast.analyses.backtest.roster import LEVELS
from dutycast.analyses.backtest.views.page import Page, figure_cell, rank_of, span_name
from dutycast.engine.scoring.calibrated_set import origins_needed
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Column, Row, Section, Tab, Table, Tabs
from dutycast.wording import counted, listed, period_name

_COLOURS = (figures.BLUE, figures.VERMILION, figures.GREEN, figures.PURPLE, figures.ORANGE)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def accuracy_section(page: Page) -> Section:
    blocks = [loss_tables(page, TEST, "test", f"Test origins, {span_name(page.request.test)}")]
    if len(page.ranking) > 1:
        blocks.append(_cumulative_chart(page))
    return Section(id="accuracy", title="Accuracy", blocks=blocks)


def episode_sections(page: Page) -> list[Section]:
    blocks = [
        loss_tables(page, episode.name, f"episode-{number}", f"{episode.name}, origins {span_name(episode)}")
        for number, episode in enumerate(page.request.episodes or [], start=1)
        if page.horizons(episode.name)
    ]
    return [Section(id="episodes", title="Episodes", blocks=blocks)] if blocks else []


def loss_tables(page: Page, sample: str, key: str, title: str) -> Block:
    tabs = [
        Tab(label="Losses", blocks=[_losses(page, sample, key, title)]),
        Tab(label="Ratio and bias", blocks=[_ratios(page, sample, key, title)]),
        Tab(
            label="Confidence set",
            blocks=[*_calibrated(page, sample, key, title), _p_values(page, sample, key, title)],
        ),
    ]
    return Tabs(label="Show", tabs=tabs)


def _columns(page: Page, sample: str, groups: Sequence[tuple[str, int]]) -> list[Column]:
    return [Column(label="Model", format="text")] + [
        Column(
            label=f"{horizon} {'mo' if page.unit == 'month' else page.unit[0]}",
            group=group,
            decimals=decimals,
        )
        for group, decimals in groups
        for horizon in page.horizons(sample)
    ]


def _by_model(page: Page, sample: str) -> dict[str, list[Loss]]:
    horizons = page.horizons(sample)
    return {
        one.model: [page.losses(sample, each)[one.model] for each in horizons] for one in page.result.models
    }


def _stars(p_value: float | None) -> str:
    return "*" * sum(p_value is not None and p_value >= level for level in LEVELS)


def _losses(page: Page, sample: str, key: str, title: str) -> Table:
    table = _by_model(page, sample)
    columns = list(zip(*table.values(), strict=True))
    lowest_mape = [min(map(rank_of, column)) for column in columns]
    lowest_mse = [min(loss.mse for loss in column) for column in columns]
    # Thousands are taken out so that the smallest figure still shows three digits.
    power = 3 * math.floor(math.log10(min(lowest_mse)) / 3) if min(lowest_mse) > 1e-200 else 0
    rows: list[Row] = [
        [
            page.row_label(name),
            *(
                figure_cell(loss.mape, _stars(loss.mcs_p), loss.mape == best)
                for loss, best in zip(losses, lowest_mape, strict=True)
            ),
            *(
                figure_cell(min(loss.mse / 10.0**power, 1e300), _stars(loss.mcs_p_mse), loss.mse == best)
                for loss, best in zip(losses, lowest_mse, strict=True)
            ),
        ]
        for name, losses in table.items()
    ]
    scale = f" (in units of 10{str(power).translate(_SUPERSCRIPTS)})" if power else ""
    decimals = 2 if min(lowest_mse) / 10.0**power < 10 else 1 if min(lowest_mse) / 10.0**power < 100 else 0
    return Table(
        id=f"{key}-losses",
        title=f"{title}: errors in the total over each horizon",
        columns=_columns(page, sample, [("MAPE (%)", 2), (f"MSE{scale}", decimals)]),
        rows=rows,
        note="The lowest loss is bold. ** marks the paper's 25% model confidence set, and * its wider 10% set. "
        "Those sets drop good models too readily, so a missing star does not show that a model is worse. "
        + _origins_note(page, table[page.result.benchmark]),
    )


def _origins_note(page: Page, losses: Sequence[Loss]) -> str:
    counts = [str(count) for count in dict.fromkeys(loss.origins for loss in losses)]
    note = f"Every model is scored on the same {listed(counts)} origins{', by horizon' * (len(counts) > 1)}."
    if few := [str(loss.horizon) for loss in losses if loss.origins < origins_needed(loss.horizon)]:
        note += f" That is too few to tell the models apart at {listed(few)} {page.unit}s."
    return note


def _ratios(page: Page, sample: str, key: str, title: str) -> Table:
    return Table(
        id=f"{key}-ratios",
        title=f"{title}: against {page.label(page.result.benchmark)}, and bias",
        columns=_columns(page, sample, [("MAPE as a ratio to the benchmark's", 2), ("Bias (%)", 1)]),
        rows=[
            [page.row_label(name), *(figure_cell(x.ratio) for x in row), *(figure_cell(x.bias) for x in row)]
            for name, row in _by_model(page, sample).items()
        ],
        note="A ratio below 1 beats the benchmark. Bias is the mean percentage error, positive where forecasts "
        "were too high.",
    )


def _calibrated(page: Page, sample: str, key: str, title: str) -> list[Table]:
    if page.predates_calibration:
        return []
    table = Table(
        id=f"{key}-calibrated-set",
        title=f"{title}: p-values of the calibrated confidence set",
        columns=_columns(page, sample, [("By MAPE", 3)]),
        rows=[
            [page.row_label(name), *(loss.mcs_p_calibrated for loss in row)]
            for name, row in _by_model(page, sample).items()
        ],
        note="The verdict uses this set. A model below 0.10 is ruled out as the best; a dash means too few origins "
        "to tell. Where all are equally good, about one backtest in ten rules any out.",
    )
    return [table]


def _p_values(page: Page, sample: str, key: str, title: str) -> Table:
    return Table(
        id=f"{key}-confidence-set",
        title=f"{title}: p-values of the paper's model confidence set",
        columns=_columns(page, sample, [("By MAPE", 3), ("By MSE", 3)]),
        rows=[
            [page.row_label(name), *(loss.mcs_p for loss in row), *(loss.mcs_p_mse for loss in row)]
            for name, row in _by_model(page, sample).items()
        ],
        note="A model is in the set at any level up to its p-value; a dash means too few origins to tell. A model "
        "with a few wild forecasts can stay in the set despite a large loss, since its loss is so uncertain. "
        "With overlapping origins these p-values are too small, so the verdict does not use them.",
    )


def _cumulative_chart(page: Page) -> Chart:
    result, names = page.result, [entry.model for entry in page.result.models]
    origins = [row.origin for row in result.forecasts if row.model == result.benchmark]
    first = result.target.periods.index(origins[0])
    centrals = [np.array([row.central for row in result.forecasts if row.model == name]) for name in names]
    errors = errors_of(
        centrals, np.array(result.target.values), range(first, first + len(origins)), page.horizon
    )
    gains = (errors.absolute[:, [names.index(result.benchmark)]] - errors.absolute).cumsum(axis=0)
    rivals = [entry for entry in page.ranking if entry.model != result.benchmark]
    # The best of each sort is drawn, and the legend offers the rest.
    switching = {one.model for one in result.regimes}
    sorts = {(one.kind, one.model in switching): one.model for one in reversed(rivals)}
    shown = [entry.model for entry in rivals if entry.model in sorts.values()]
    x, traces = figures.dates(origins[: len(errors)]), []
    for entry in rivals:
        drawn = entry.model in shown
        colour = _COLOURS[shown.index(entry.model) % len(_COLOURS)] if drawn else figures.MUTED
        label, values = figures.wrapped(page.label(entry.model), 30, 1), gains[:, names.index(entry.model)]
        traces.append(figures.line(x, values.tolist(), label, colour, 2, visible=drawn or "legendonly"))
    lead = rivals[0].model
    steps = np.diff(gains[:, names.index(lead)], prepend=0.0)
    unit = "Percentage points" if errors.percentages is not None else figures.escape(result.target.unit)
    return Chart(
        id="cumulative-loss",
        title=f"{page.label(lead)} was closer than the benchmark at {int((steps > 0).sum())} of "
        f"{counted(len(steps), 'origin')}",
        figure=figures.figure(
            traces,
            430,
            xaxis=figures.date_axis(origins, title={"text": "Origin", "font": {"size": 12}}),
            yaxis=figures.axis(f"{unit} gained, added up", hoverformat=",.1f"),
            legend={"orientation": "v", "x": 1.01, "y": 1, "font": {"size": 12}},
        ),
        note=f"The benchmark's absolute error in the {page.total()} less each model's, added up from "
        f"{period_name(origins[0])}. A line rises while the model is beating the benchmark. Click a name to show "
        "or hide it.",
    )
