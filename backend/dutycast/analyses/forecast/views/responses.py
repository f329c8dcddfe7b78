"""What happens to each series after a shock to another."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.forecasts.result import Response, SeriesHistory
from dutycast.presentation import figures
from dutycast.presentation.sections import Block, Chart, Section, Tab, Tabs, Text
from dutycast.records import Json
from dutycast.wording import amount, counted, percent

# With more series than this a full grid is unreadable, so only the target's responses are drawn.
_LARGEST_GRID = 4
_ROW_HEIGHT = 185
# An axis reaches at most this many times the size of the response, or of its band at the first horizons.
_BAND_REACH = 4
_EARLY_HORIZONS = 4
_KINDS = {"fixed": "held", "switching": "free to change"}

Grid = dict[tuple[str, str], Response]


def responses_section(page: Page) -> Section:
    text = "Each panel follows one series after a surprise rise of one standard deviation, with the other "
    text += "series moving as they usually do at the same time."
    if not page.switches:
        blocks: list[Block] = [Text(text=text), _chart(page, "fixed", 0)]
    else:
        text += " The regime is either held, or starts as shown and is then free to change."
        if page.fit.leaving is not None:
            text += " It then changes with the sample's average chances, which the shock does not move."
        tabs = [
            Tab(label=f"{regime.name}, {words}", blocks=[_chart(page, kind, index)])
            for kind, words in _KINDS.items()
            for index, regime in enumerate(page.fit.regimes)
        ]
        blocks = [Text(text=text), Tabs(label="Regime", tabs=tabs)]
    return Section(id="responses", title="Responses to shocks", blocks=blocks)


def _chart(page: Page, kind: str, regime: int) -> Chart:
    result = page.result
    grid = {
        (row.shock, row.response): row
        for row in result.responses
        if (row.kind, row.regime) == (kind, regime + 1)
    }
    note = "Generalised impulse responses"
    if result.response_replications:
        note += f", with 95% bands from {counted(result.response_replications, 'bootstrap fit')}"
    note += (
        "."
        if len(page.explained) <= _LARGEST_GRID
        else ". The drivers' own responses are in the run's result."
    )
    if any(series.transform == "log" for series in page.explained):
        note += " Percentages are 100 times the change in the logarithm."
    if any(_limits(row, 1) for row in grid.values()):
        note += " Some bands run off the scale: the data say little about those later responses."
    return Chart(
        id=f"responses-{kind}-{regime + 1}",
        title=_finding(page, grid, kind, regime),
        figure=_figure(page, grid),
        note=note,
    )


def _finding(page: Page, grid: Grid, kind: str, regime: int) -> str:
    target = page.target
    step = min(page.result.history.frequency.per_year, len(grid[target.name, target.name].estimate) - 1)
    shock = max(
        page.explained[1:] or [target], key=lambda one: abs(grid[one.name, target.name].estimate[step] or 0)
    )
    row = grid[shock.name, target.name]
    effect, lower, upper = row.estimate[step], row.lower[step], row.upper[step]
    opening = "A"
    if page.switches:
        opening = f"{'In' if kind == 'fixed' else 'Starting in'} the {page.regime(regime)}, a"
    if effect is None:
        return f"{opening} shock grows without limit"
    size = percent(abs(effect)) if target.transform == "log" else amount(abs(effect), page.unit(target))
    doubt = (
        ", though the band includes zero"
        if lower is not None and upper is not None and lower < 0 < upper
        else ""
    )
    affected = "it" if shock is target else f"‘{page.title(target)}’"
    return (
        f"{opening} shock to ‘{page.title(shock)}’ leaves {affected} "
        f"{size} {'higher' if effect >= 0 else 'lower'} after {counted(step, page.period_unit)}{doubt}"
    )


def _figure(page: Page, grid: Grid) -> Json:
    full = len(page.explained) <= _LARGEST_GRID
    panels = [
        (shock, response)
        for response in (page.explained if full else [page.target])
        for shock in page.explained
    ]
    columns = len(page.explained) if full else 3
    rows = -(-len(panels) // columns)
    gap = 0.2 if full else 0.38
    traces: list[Json] = []
    layout: Json = {"annotations": [], "showlegend": False, "margin": {"l": 80, "r": 10, "t": 45, "b": 50}}
    for index, (shock, response) in enumerate(panels):
        row, column = divmod(index, columns)
        suffix = str(index + 1) if index else ""
        left, top = column / columns, 1 - row / (rows - gap)
        right, bottom = left + 0.8 / columns if columns > 1 else 1, max(top - (1 - gap) / (rows - gap), 0)
        traces += _panel(page, grid[shock.name, response.name], response, suffix)
        layout[f"xaxis{suffix}"] = figures.axis(
            f"{page.period_unit.capitalize()}s after the shock" if index + columns >= len(panels) else "",
            domain=[left, right],
            anchor=f"y{suffix}",
            showgrid=False,
            zeroline=False,
        )
        logged = response.transform == "log"
        name = page.title(response) + (
            f" ({page.unit(response)})" if page.unit(response) and not logged else ""
        )
        layout[f"yaxis{suffix}"] = figures.axis(
            "" if column else figures.wrapped(name, 22, 3),
            domain=[bottom, top],
            anchor=f"x{suffix}",
            rangemode="tozero",
            range=_limits(grid[shock.name, response.name], 100 if logged else 1),
            ticksuffix="%" if logged else "",
            hoverformat=".3~r",
            nticks=5,
        )
        if not (full and row):
            heading = figures.wrapped(f"Shock: {page.title(shock)}", 75 // columns)
            layout["annotations"].append(
                figures.label(
                    f"<b>{heading}</b>", (left + right) / 2, top, xanchor="center", yanchor="bottom"
                )
            )
    return figures.figure(traces, 110 + _ROW_HEIGHT * rows, **layout)


def _limits(row: Response, scale: float) -> list[float] | None:
    """An axis that keeps the response readable where its band explodes, and otherwise None."""
    estimate = [value for value in row.estimate if value is not None]
    band = [value for ends in zip(row.lower, row.upper, strict=True) for value in ends if value is not None]
    reach = _BAND_REACH * max(map(abs, estimate + band[: 2 * _EARLY_HORIZONS]), default=0)
    if max(map(abs, band), default=0) <= reach:
        return None
    return [scale * max(min(0, *band, *estimate), -reach), scale * min(max(0, *band, *estimate), reach)]


def _panel(page: Page, row: Response, series: SeriesHistory, suffix: str) -> list[Json]:
    scale = 100 if series.transform == "log" else 1
    estimate, lower, upper = (
        figures.rounded((None if value is None else scale * value for value in values), 3)
        for values in (row.estimate, row.lower, row.upper)
    )
    x, axes = range(len(estimate)), {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
    traces = [figures.line(x, estimate, "Response", figures.BLUE, 2, **axes)]
    if page.result.response_replications:
        traces = figures.band(x, lower, upper, "95% band", figures.tint(figures.BLUE, 0.18), **axes) + traces
    return traces
