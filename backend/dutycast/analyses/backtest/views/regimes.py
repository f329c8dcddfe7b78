"""What each switching model believed at each origin: Paz and Dark's Figure 6."""

from statistics import fmean

from dutycast.analyses.backtest.views.page import Page
from dutycast.presentation import figures
from dutycast.presentation.sections import Chart, Section
from dutycast.wording import counted

_PANEL_HEIGHT = 105


def regime_sections(page: Page) -> list[Section]:
    if not page.result.regimes:
        return []
    return [Section(id="regimes", title="Regimes in real time", blocks=[_chart(page)])]


def _chart(page: Page) -> Chart:
    models, periods = page.result.regimes, page.result.target.periods
    origins = models[0].origins
    span = periods[periods.index(origins[0]) : periods.index(origins[-1]) + 1]
    traces, labels, axes, share = [], [], {}, 1 / len(models)
    for place, model in enumerate(models):
        known, top = dict(zip(origins, model.probability, strict=True)), 1 - place * share
        values = [None if (value := known.get(period)) is None else round(value, 3) for period in span]
        name = figures.wrapped(page.label(model.model), 60, 1)
        bars = {"type": "bar", "x": figures.dates(span), "y": values, "marker": {"color": figures.VERMILION}}
        traces.append({**bars, "name": name, "yaxis": f"y{place + 1}" if place else "y"})
        labels.append(figures.label(name, 0, top - 0.22 * share, xanchor="left", yanchor="bottom"))
        axes[f"yaxis{place + 1 if place else ''}"] = figures.axis(
            "Probability",
            domain=[max(0.0, top - 0.94 * share), top - 0.24 * share],
            range=[0, 1.02],
            tickvals=[0, 0.5, 1],
            tickformat=".0%",
        )
    # A blank would read as a probability of zero.
    shapes = figures.shading(span, [period not in origins for period in span], "No origins")
    shapes = [shape | {"fillcolor": figures.GRID} for shape in shapes]
    gap = " Grey marks the periods between the validation and test origins." * bool(shapes)
    return Chart(
        id="real-time-regimes",
        title=_finding(page),
        figure=figures.figure(
            traces,
            80 + _PANEL_HEIGHT * len(models),
            xaxis=figures.date_axis(span, anchor=f"y{len(models)}" if len(models) > 1 else "y"),
            annotations=labels,
            shapes=shapes,
            showlegend=False,
            bargap=0.15,
            hoversubplots="axis",
            margin={"l": 60, "r": 20, "t": 10, "b": 40},
            **axes,
        ),
        note="Each bar is the probability of being outside the calmest regime, from a model estimated on data up "
        f"to that {page.unit} only. One model's probabilities are noisy, so look for agreement.{gap}",
    )


def _finding(page: Page) -> str:
    models = page.result.regimes
    by_origin = zip(*(model.probability for model in models), strict=True)
    known = [[value for value in values if value is not None] for values in by_origin]
    count = sum(fmean(values) > 0.5 for values in known if values)
    subject = page.label(models[0].model) if len(models) == 1 else "On average the switching models"
    return (
        f"{subject} put the market outside its calmest regime at {count} of {counted(len(known), 'origin')}"
    )
