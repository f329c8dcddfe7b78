"""Each model's past forecasts over the outcome, and how well its fans held."""

from dutycast.analyses.backtest.result import TEST, Entry, Loss
from dutycast.analyses.backtest.views.page import Page, figure_cell
from dutycast.analyses.backtest.views.verdict import forecast_action
from dutycast.presentation import figures
from dutycast.presentation.sections import Actions, Chart, Column, Row, Section, Tab, Table, Tabs
from dutycast.wording import counted, percent

_YEARS_BEFORE = 2
# A forecast further than this multiple of the outcome's range from it runs off the chart.
_REACH = 1.0


def forecasts_section(page: Page) -> Section:
    tabs = [
        Tab(
            label=entry.model,
            blocks=[
                _forecasts_chart(page, entry, number),
                _pit_chart(page, entry, number),
                Actions(actions=[forecast_action(page, entry, f"Forecast with {page.label(entry.model)}")]),
            ],
        )
        for number, entry in enumerate(page.ranking, start=1)
    ]
    return Section(id="past-forecasts", title="Past forecasts", blocks=[Tabs(label="Model", tabs=tabs)])


def fans_section(page: Page) -> Section:
    horizons = sorted(page.horizons(TEST), key=lambda horizon: (horizon != page.horizon, -horizon))
    tabs = [Tab(label=counted(each, page.unit), blocks=[_fan_table(page, each)]) for each in horizons]
    return Section(id="fans", title="Ranges", blocks=[Tabs(label="Total over", tabs=tabs)])


def _fan_table(page: Page, horizon: int) -> Table:
    losses = page.losses(TEST, horizon)
    lowest = min(loss.crps for loss in losses.values())
    rows: list[Row] = [
        [
            page.row_label(name),
            loss.coverage_50,
            loss.coverage_80,
            loss.coverage_90,
            figure_cell(loss.crps, strong=loss.crps == lowest, widest=max(1e6, 1e3 * lowest)),
        ]
        for name, loss in losses.items()
    ]
    shares = [loss.coverage_90 for loss in losses.values()]
    held = " to ".join(dict.fromkeys(percent(share, 0) for share in (min(shares), max(shares))))
    unit = page.result.target.unit
    return Table(
        id=f"fan-scores-{horizon}",
        title=f"The 90% ranges for the {page.total(horizon)} held {held} of outcomes",
        columns=[
            Column(label="Model", format="text"),
            *(
                Column(label=f"{level}% range", format="percent", decimals=0, group="Outcomes inside the")
                for level in (50, 80, 90)
            ),
            Column(label=f"CRPS ({unit})" if unit else "CRPS"),
        ],
        rows=rows,
        note="A range that holds fewer outcomes than it claims is too narrow. CRPS scores the whole fan, rewarding "
        "one that is both narrow and right; the lowest is bold. A vast CRPS comes from explosive paths.",
    )


def _forecasts_chart(page: Page, entry: Entry, number: int) -> Chart:
    target, loss = page.result.target, page.headline[entry.model]
    rows = [row for row in page.result.forecasts if row.model == entry.model]
    first, per_year = target.periods.index(rows[0].origin), target.frequency.per_year
    shown = slice(max(0, first - _YEARS_BEFORE * per_year), first + len(rows) + len(rows[0].central))
    dates = figures.dates(target.periods)
    x: list[str | None] = []
    y: list[float | None] = []
    for step in range(0, len(rows), max(per_year // 4, 1)):
        ahead = dates[first + step + 1 :][: len(rows[step].central)]
        x += [*ahead, None]
        y += [*rows[step].central[: len(ahead)], None]
    outcome = target.values[shown]
    margin, drawn = _REACH * (max(outcome) - min(outcome)), [value for value in y if value is not None]
    low, high = min(outcome) - margin, max(outcome) + margin
    cut = min(drawn) < low or max(drawn) > high
    limits = {"range": [max(low, min(drawn + outcome)), min(high, max(drawn + outcome))]} if cut else {}
    mode = "lines" if len(rows[0].central) > 1 else "markers"
    traces = [
        figures.line(x, y, "Forecasts", figures.tint(figures.BLUE, 0.65), 1.3, mode=mode),
        figures.line(dates[shown], outcome, "Outcome", figures.INK, 2),
    ]
    title = figures.wrapped(f"{target.unit or page.title} per {page.unit}", 34)
    return Chart(
        id=f"past-forecasts-{number}",
        title=f"{page.label(entry.model)} missed the {page.total()} by {page.miss(loss)} on average{_lean(loss)}",
        figure=figures.figure(
            traces,
            xaxis=figures.date_axis(target.periods),
            yaxis=figures.axis(title, hoverformat=figures.hover_format(outcome), **limits),
            hovermode="closest",
        ),
        note="Each blue line is the central forecast from one origin."
        + " One origin in each quarter is drawn." * (per_year > 1)
        + " Some forecasts run off the chart." * cut,
    )


def _lean(loss: Loss) -> str:
    if loss.bias is None or abs(loss.bias) < 0.05:
        return ""
    return f", and ran {percent(abs(loss.bias) / 100)} too {'high' if loss.bias > 0 else 'low'}"


def _pit_chart(page: Page, entry: Entry, number: int) -> Chart:
    loss = page.headline[entry.model]
    bins = len(loss.pit)
    labels = [f"{100 * place // bins}–{100 * (place + 1) // bins}%" for place in range(bins)]
    shares = [count / loss.origins for count in loss.pit]
    traces = [
        {"type": "bar", "x": labels, "y": shares, "name": "Outcomes", "marker": {"color": figures.BLUE}},
        figures.line(labels, [1 / bins] * bins, "If the fans were right", figures.VERMILION),
    ]
    return Chart(
        id=f"pit-{number}",
        title=f"{percent(shares[0], 0)} of {page.total()}s fell in the lowest tenth of the fan, and "
        f"{percent(shares[-1], 0)} in the highest",
        figure=figures.figure(
            traces,
            260,
            xaxis=figures.axis("Where in the fan the outcome fell (PIT)", type="category"),
            yaxis=figures.axis("Share of origins", tickformat=".0%"),
        ),
        note="Tall bars at both ends mean fans that are too narrow, and a slope means bias. Neighbouring origins "
        "share most of their outcome, so expect an uneven picture even from good fans.",
    )
