"""The unsmoothing's page: how volatile true returns are, then the model behind that, then its checks."""

from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.analyses.unsmoothing.result import UnsmoothingResult
from dutycast.analyses.unsmoothing.views import charts, tables, words
from dutycast.engine.unsmoothing.model import Family
from dutycast.presentation.sections import Block, KeyFigure, KeyFigures, Section, Tab, Tabs, Text, View
from dutycast.wording import counted, number, period_name


def view(request: UnsmoothingRequest, result: UnsmoothingResult) -> View:
    families = list(dict.fromkeys(model.family for model in words.leaders(result)))
    estimates = [Tab(label=family, blocks=_estimates(result, family)) for family in families]
    return View(
        title=f"{result.title}: unsmoothed",
        subtitle=f"{words.model_label(result, result.model)}, {period_name(result.periods[0])} to "
        f"{period_name(result.periods[-1])}",
        simulated=result.simulated,
        sections=[
            _headline(result),
            Section(
                id="models",
                title="How much the model matters",
                blocks=[
                    Text(text=_choice(request, result)),
                    tables.ranking_table(request, result),
                    tables.statistics_table(result),
                ],
            ),
            *_regimes(result),
            Section(
                id="estimates",
                title="Every model's estimates",
                technical=True,
                blocks=[
                    Tabs(label="Family", tabs=estimates),
                    *([tables.tests_table(result)] if result.tests else []),
                    tables.steady_state_table(result),
                ],
            ),
            _identification(result),
        ],
    )


def summary(request: UnsmoothingRequest, result: UnsmoothingResult) -> str:
    ratio = words.volatility_ratio(result, result.model)
    return f"True returns are about {ratio:.1f} times as volatile as reported ({words.family_label(result.model)})."


def _headline(result: UnsmoothingResult) -> Section:
    model, unit, reported = result.model, result.frequency.unit, result.reported_statistics
    true, ratio = model.statistics, words.volatility_ratio(result, result.model)
    figures = [
        KeyFigure(
            label="True volatility",
            value=f"{number(true.standard_deviation, 3)}%",
            detail=f"A {unit}, against {number(reported.standard_deviation, 3)}% reported",
        ),
        KeyFigure(
            label="Smoothing (alpha)",
            value=" / ".join(map(words.plain, model.alpha)),
            detail="Given, not estimated"
            if model.family == "fixed"
            else "High regime / low regime"
            if len(model.alpha) == 2
            else "0 is none, and 1 is no response to the market",
        ),
        KeyFigure(
            label=f"True return, {period_name(result.periods[-1])}",
            value=f"{words.plain(model.returns[-1])}%",
            detail=f"Against {words.plain(result.reported[-1])}% reported",
        ),
    ]
    if true.serial_correlation is not None and reported.serial_correlation is not None:
        detail = f"Against {words.plain(reported.serial_correlation)} reported"
        figures.append(
            KeyFigure(label="Serial correlation", value=words.plain(true.serial_correlation), detail=detail)
        )
    lead = f"True returns are about {ratio:.1f} times as volatile as the index reports."
    if abs(ratio - 1) < 0.05:
        lead = "The index shows little sign of smoothing: true returns are about as volatile as it reports."
    leaders = [other for other in words.leaders(result) if other.family != "fixed"]
    ratios = [words.volatility_ratio(result, other) for other in leaders]
    if model.family != "fixed" and max(ratios) - min(ratios) >= 0.1:
        lead += f" The best models of the estimated families range from {min(ratios):.1f} to {max(ratios):.1f} times."
        highest = leaders[ratios.index(max(ratios))]
        if highest.at_boundary:
            lead += " The highest is unreliable, since its smoothing weight is on a limit."
    return Section(
        id="headline",
        title="The returns behind the index",
        blocks=[
            Text(text=lead, tone="lead"),
            KeyFigures(figures=figures),
            *(Text(text=notice.message, tone="warning") for notice in result.warnings),
            Text(text=words.behaviour(result)),
            charts.returns_chart(result),
            charts.index_chart(result),
        ],
    )


def _estimates(result: UnsmoothingResult, family: Family) -> list[Block]:
    shares = [tables.joint_shares_table(result)] if family == "TAR-TAR" else []
    return [tables.estimates_table(result, family), *shares]


def _choice(request: UnsmoothingRequest, result: UnsmoothingResult) -> str:
    if result.model.family == "fixed":
        return "Alpha was given. The AR model shows what the data alone would suggest."
    count = sum(model.family in request.families and model.family != "fixed" for model in result.models)
    rule = "Schwarz's criterion (SIC)" if request.criterion == "sic" else "its sum of squares"
    label = words.model_label(result, result.model)
    if count == 1:
        return f"{label} was the only model on offer."
    span = counted(result.nobs, result.frequency.unit)
    return f"{label} was chosen by {rule} from {count} models, each fitted to the same {span}."


def _regimes(result: UnsmoothingResult) -> list[Section]:
    order = sorted(enumerate(result.indicators), key=lambda pair: pair[1].name not in result.model.indicators)
    tabs = [
        Tab(label=words.indicator_label(indicator), blocks=[chart])
        for position, indicator in order
        if (chart := charts.indicator_chart(result, position))
    ]
    if not tabs:
        return []
    return [Section(id="regimes", title="What sets the regimes", blocks=[Tabs(label="Indicator", tabs=tabs)])]


def _identification(result: UnsmoothingResult) -> Section:
    linear = next(model for model in result.models if model.family == "AR")
    if result.roots is None:
        rule = "Here the AR(2) of reported returns has complex roots, so the two are equal or alpha is on a limit."
    else:
        larger, smaller = map(words.plain, result.roots)
        if all(abs(root - linear.alpha[0]) > 1e-6 for root in result.roots):
            reason = "Neither is in the range allowed for alpha, which therefore rests on a limit."
        elif linear.arrangements and linear.arrangements[0].admissible:
            reason = (
                "Both are in range, so the larger is taken as alpha by convention. The data cannot decide."
            )
        else:
            reason = (
                f"Only {words.plain(linear.alpha[0])} is in the range allowed for alpha, which decides it."
            )
        rule = f"Here the two values are {larger} and {smaller}. {reason}"
    models = [linear, *(model for model in words.leaders(result) if model.indicators)]
    tabs = [Tab(label=model.family, blocks=[tables.identification_table(result, model)]) for model in models]
    blocks: list[Block] = [
        Text(
            text=f"In the AR model, smoothing (alpha) and true persistence (phi) can be exchanged with no "
            f"change in fit. {rule}"
        ),
        Tabs(label="Family", tabs=tabs),
        charts.profile_chart(result),
    ]
    return Section(id="identification", title="Is alpha identified?", technical=True, blocks=blocks)
