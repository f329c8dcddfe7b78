"""The charts: returns, indices, indicators with their thresholds, and the sum of squares against alpha."""

from dutycast.analyses.unsmoothing.result import RegimeIndicator, UnsmoothingModel, UnsmoothingResult
from dutycast.analyses.unsmoothing.views import words
from dutycast.presentation import figures
from dutycast.presentation.figures import BLUE, GREEN, INK, MUTED, PURPLE, VERMILION
from dutycast.presentation.sections import Chart
from dutycast.records import Json
from dutycast.wording import compared, percent, period_name

_FAMILY_COLOURS = {"AR": INK, "AR-TAR": BLUE, "TAR-AR": GREEN, "TAR-TAR": VERMILION}


def _dashed(trace: Json, dash: str) -> Json:
    return trace | {"line": trace["line"] | {"dash": dash}}


def returns_chart(result: UnsmoothingResult) -> Chart:
    model, x, unit = result.model, figures.dates(result.periods), result.frequency.unit
    others = [
        figures.line(
            x,
            other.returns,
            words.family_label(other),
            _FAMILY_COLOURS.get(other.family, PURPLE),
            1,
            visible="legendonly",
        )
        for other in words.leaders(result)[1:]
        if not other.indicators
    ]
    shapes = []
    if model.indicators:
        values = words.indicator_named(result, model.indicators[-1]).values
        low = [value <= model.thresholds[-1] for value in values]
        rare_is_low = model.shares[-1] >= 0.5
        name = (
            f"{'Low' if rare_is_low else 'High'} regime of the {words.equations(model)[-1].lower()} equation"
        )
        shapes = figures.shading(result.periods, [is_low == rare_is_low for is_low in low], name)
    worst = model.returns.index(model.statistics.minimum)
    return Chart(
        id="returns",
        title=f"In the worst {unit}, {period_name(result.periods[worst])}, the true return was "
        f"{percent(model.returns[worst] / 100)} and the reported one {percent(result.reported[worst] / 100)}",
        figure=figures.figure(
            [
                figures.line(x, model.returns, "Unsmoothed", BLUE, 1.4),
                figures.line(x, result.reported, "Reported", INK, 2),
                *others,
            ],
            xaxis=figures.date_axis(result.periods),
            yaxis=figures.axis(f"Log return, per cent a {unit}", hoverformat=".2f"),
            shapes=shapes,
        ),
        note="Click a model in the legend to compare its returns." if others else "",
    )


def index_chart(result: UnsmoothingResult) -> Chart:
    periods, x = result.index_periods, figures.dates(result.index_periods)
    return Chart(
        id="index",
        title=f"The unsmoothed index ends {compared(result.index[-1], result.reported_index[-1])} the reported one",
        figure=figures.figure(
            [
                figures.line(x, result.index, "Unsmoothed", BLUE, 1.4),
                figures.line(x, result.reported_index, "Reported", INK, 2),
            ],
            xaxis=figures.date_axis(periods),
            yaxis=figures.axis("Index", hoverformat=figures.hover_format(result.index)),
        ),
        note=f"The two are set equal in {period_name(periods[0])}. Where alpha switches they can drift apart, so "
        "trust the unsmoothed index's movements more than its level."
        if "Smoothing" in words.equations(result.model)
        else f"The two are set equal in {period_name(periods[0])}.",
    )


def indicator_chart(result: UnsmoothingResult, position: int) -> Chart | None:
    """With the chosen model's thresholds, or else those of the best models that use it alone."""
    indicator = result.indicators[position]
    marks = _marks(result.model, indicator)
    source = "the chosen model"
    if not marks:
        source = "the best model on this indicator alone"
        marks = next(
            (_marks(m, indicator) for m in result.models if set(m.indicators) == {indicator.name}), []
        )
    if not marks:
        return None
    periods, label = result.index_periods[:-1], words.indicator_label(indicator)
    x = figures.dates(periods)
    lines = [
        _dashed(
            figures.line(
                x, [value] * len(x), f"{equation} threshold", VERMILION if equation == "Smoothing" else GREEN
            ),
            "dash" if equation == "Smoothing" else "dot",
        )
        for equation, value, _ in marks
    ]
    equation, value, share = marks[-1]
    return Chart(
        id=f"indicator-{position + 1}",
        title=f"{equation} {'switches' if equation == 'Smoothing' else 'switch'} when {label} passes "
        f"{words.level(indicator, value)}, which it exceeds {percent(share, 0)} of the time",
        figure=figures.figure(
            [figures.line(x, indicator.values, figures.escape(label), MUTED), *lines],
            height=320,
            xaxis=figures.date_axis(periods),
            yaxis=figures.axis(
                "Per cent" if indicator.own or indicator.transform == "log" else "Its own units"
            ),
        ),
        note=f"From {source}. Each value sets the next {result.frequency.unit}'s regime.",
    )


def _marks(model: UnsmoothingModel, indicator: RegimeIndicator) -> list[tuple[str, float, float]]:
    rows = zip(model.indicators, words.equations(model), model.thresholds, model.shares, strict=True)
    return [(equation, value, share) for name, equation, value, share in rows if name == indicator.name]


def profile_chart(result: UnsmoothingResult) -> Chart:
    traces, shown = [], [model for model in words.leaders(result) if model.profile]
    for model in shown:
        assert model.profile
        colour, switching = _FAMILY_COLOURS[model.family], len(model.alpha) == 2
        for regime, sums in enumerate(model.profile.sse):
            name = model.family + ((", high regime", ", low regime")[regime] if switching else "")
            trace = figures.line(figures.rounded(model.profile.alpha), sums, name, colour)
            traces.append(_dashed(trace, "dash" if regime else "solid"))
    points = [(alpha, model.sse, _FAMILY_COLOURS[model.family]) for model in shown for alpha in model.alpha]
    x, y, colours = zip(*points, strict=True)
    marker = {"color": list(colours), "size": 9}
    traces.append(figures.line(figures.rounded(x), y, "Estimates", INK, mode="markers", marker=marker))
    return Chart(
        id="profile",
        title=f"The {shown[0].family} model fits best at an alpha of "
        + " and ".join(map(words.plain, shown[0].alpha)),
        figure=figures.figure(
            traces, xaxis=figures.axis("Alpha"), yaxis=figures.axis("Sum of squares"), hovermode="closest"
        ),
        note="The least sum of squares with alpha held at each value, and all else estimated again, thresholds "
        "included. A flat curve, or two valleys of like depth, means that the data say little about alpha.",
    )
