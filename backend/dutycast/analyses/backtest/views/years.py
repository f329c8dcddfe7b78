"""The errors in each year ahead on its own, as a budget meets them, and how much evidence stands behind each."""

from collections.abc import Callable, Mapping, Sequence

from dutycast.analyses.backtest.result import YEARS_AHEAD, YearAhead
from dutycast.analyses.backtest.views.page import Page, figure_cell
from dutycast.presentation.sections import Block, Cell, Column, Section, Tab, Table, Tabs, Text
from dutycast.wording import counted, listed, percent

_ENOUGH_OUTCOMES = 4

Years = Mapping[int, Mapping[str, YearAhead]]
# The heading and format of one column for each year, and what goes in them.
Measure = tuple[Column, Callable[[YearAhead], Cell | float]]


def year_sections(page: Page) -> list[Section]:
    """None where no whole year has an outcome, or the result is from before years were scored."""
    years: dict[int, dict[str, YearAhead]] = {}
    for row in page.result.years_ahead:
        years.setdefault(row.year, {})[row.model] = row
    if not years:
        return []
    tabs = [
        Tab(label="Average miss", blocks=[_misses(page, years)]),
        Tab(label="Bias", blocks=[_biases(page, years)]),
        Tab(label="Ranges", blocks=[_ranges(page, years)]),
    ]
    blocks: list[Block] = [*_evidence(page, years), Tabs(label="Show", tabs=tabs)]
    return [Section(id="years-ahead", title="Each year ahead", blocks=blocks)]


def _evidence(page: Page, years: Years) -> list[Text]:
    per_year = page.result.target.frequency.per_year
    origins = {year: rows[page.result.benchmark].origins for year, rows in years.items()}
    # Two forecasts share surprises unless one's year has ended by the other's origin.
    separate = {year: -(-count // (year * per_year)) for year, count in origins.items()}
    text = (
        f"Year 1 is the {counted(per_year, page.unit)} after an origin, year 2 the {per_year} after those, and so on, "
        "whatever the fiscal year. "
        if per_year > 1
        else ""
    )
    text += "Each year is scored on its own, at the origins whose outcome is known."
    if unscored := [year for year in range(1, YEARS_AHEAD + 1) if year not in years]:
        text += f" No outcome is known yet for {_named(unscored)}."
    texts = [Text(text=text)]
    if few := [year for year, count in separate.items() if count < _ENOUGH_OUTCOMES]:
        counts = listed([f"{separate[year]} for year {year}" for year in few])
        warning = (
            f"Forecasts from nearby origins meet the same surprises, so there are few independent outcomes: {counts}. "
            "Read those figures as what happened that time, not as what to expect. An earlier start to the test "
            "gives more."
        )
        texts.append(Text(text=warning, tone="warning"))
    return texts


def _named(years: Sequence[int]) -> str:
    return f"year{'s' * (len(years) > 1)} {listed([str(year) for year in years])}"


def _table(page: Page, years: Years, key: str, title: str, measures: Sequence[Measure], note: str) -> Table:
    counts = [f"{rows[page.result.benchmark].origins} in year {year}" for year, rows in years.items()]
    return Table(
        id=f"years-ahead-{key}",
        title=title,
        columns=[
            Column(label="Model", format="text"),
            *(
                column.model_copy(update={"label": f"Year {year}", "group": column.label})
                for column, _ in measures
                for year in years
            ),
        ],
        rows=[
            [
                page.row_label(entry.model),
                *(cell(rows[entry.model]) for _, cell in measures for rows in years.values()),
            ]
            for entry in page.ranking
        ],
        note=f"{note} Origins scored: {listed(counts)}.",
    )


def _misses(page: Page, years: Years) -> Table:
    lowest = {year: min(row.mape or 0 for row in rows.values()) for year, rows in years.items()}
    winners = [
        f"{percent(row.mape / 100)} in year {year}, by {page.label(row.model)}"
        for year, rows in years.items()
        if (row := min(rows.values(), key=lambda row: row.mape or 0)).mape is not None
    ]
    ends = ", and ".join(winners[:1] + winners[1:][-1:])
    title = f"The smallest average miss was {ends}" if ends else "Errors in each year's total"
    measures: list[Measure] = [
        (
            Column(label="Average miss (MAPE, %)", decimals=1),
            lambda row: figure_cell(row.mape, strong=row.mape == lowest[row.year]),
        ),
        (Column(label="As a ratio to the benchmark's", decimals=2), lambda row: figure_cell(row.ratio)),
    ]
    note = "The smallest miss is bold, and a ratio below 1 beats the benchmark."
    if len(winners) < len(years):
        note += " A year in which some total is zero has no percentage error."
    if len(years) > 1:
        note += " Later years cover other dates, so their misses need not be larger."
    return _table(page, years, "misses", title, measures, note)


def _biases(page: Page, years: Years) -> Table:
    measures: list[Measure] = [(Column(label="Bias (%)", decimals=1), lambda row: figure_cell(row.bias))]
    note = "Bias is the mean percentage error, positive where forecasts were too high."
    return _table(page, years, "bias", "Bias in each year's total", measures, note)


def _ranges(page: Page, years: Years) -> Table:
    measures: list[Measure] = [
        (Column(label="Inside the 50% range", format="percent", decimals=0), lambda row: row.coverage_50),
        (Column(label="Inside the 90% range", format="percent", decimals=0), lambda row: row.coverage_90),
    ]
    note = (
        "A range that holds fewer outcomes than it claims is too narrow, and one that holds more is too wide."
    )
    return _table(page, years, "ranges", "How often each year's total fell inside its ranges", measures, note)
