"""The conclusion, and the evidence for and against it."""

from dutycast.analyses.equilibrium.request import EquilibriumRequest, RelationRequest
from dutycast.analyses.equilibrium.result import (
    COMBINED,
    LEVEL,
    SPEED,
    Conclusion,
    EquilibriumResult,
    EquilibriumTest,
    Question,
)
from dutycast.analyses.equilibrium.views.charts import error_chart, shaded_title
from dutycast.analyses.equilibrium.views.words import p_text, regime_names, span_text
from dutycast.presentation.sections import Action, Actions, Chart, KeyFigure, KeyFigures, Section, Text

VERDICTS: dict[Conclusion, str] = {
    "none": "The data show no long-run relation, and so no error correction.",
    "linear": "The series share a long-run relation, with no clear sign that its speed of correction switches.",
    "switching": "The series share a long-run relation, and the speed at which gaps from it close switches.",
}
_ADVICE: dict[Conclusion, str] = {
    "none": "A model of the changes, such as a dVAR, suits such data.",
    "linear": "One speed of correction describes these data, though other parts of a model may still switch.",
    "switching": "A VECM with switching adjustment has support here, though only a backtest can show that it "
    "forecasts better.",
}


def headline_section(request: EquilibriumRequest, result: EquilibriumResult) -> Section:
    power = request.model_dump(mode="json", include=set(RelationRequest.model_fields))
    action = Action(label="Could this sample detect switching?", kind="equilibrium-power", request=power)
    return Section(
        id="conclusion",
        title="Conclusion",
        blocks=[
            Text(text=VERDICTS[result.conclusion], tone="lead"),
            *(Text(text=notice.message, tone="warning") for notice in result.warnings),
            KeyFigures(figures=_key_figures(result)),
            _chart(result),
            Text(text=_reasons(result)),
            Text(text=_ADVICE[result.conclusion]),
            Actions(actions=[action]),
        ],
    )


def _key_figures(result: EquilibriumResult) -> list[KeyFigure]:
    related, unit = result.conclusion != "none", result.frequency.unit
    figures = [
        KeyFigure(
            label="Long-run relation",
            value="Found" if related else "Not found",
            detail=f"Six tests combined, {p_text(result.test(COMBINED).p_value)}",
        )
    ]
    if not related:
        return figures
    switching, model = result.conclusion == "switching", result.preferred("autoregression")
    figures.append(
        KeyFigure(
            label="Switching speed",
            value="Found" if switching else "Not found",
            detail=f"Bootstrap test, {p_text(result.test(SPEED).p_value)}",
        )
    )
    if not (switching and model):
        value = span_text(result.linear[0].half_life, unit)
        return [*figures, KeyFigure(label="Half-life of a gap", value=value, detail="With one speed")]
    return figures + [
        KeyFigure(label="Half-life of a gap", value=span_text(regime.half_life, unit), detail=name)
        for regime, name in zip(model.regimes, regime_names(model), strict=True)
    ]


def _chart(result: EquilibriumResult) -> Chart:
    model = result.preferred("autoregression")
    if result.conclusion == "switching" and model:
        return error_chart(result, model, "equilibrium-error", shaded_title(model).capitalize())
    title = "is not shown to close" if result.conclusion == "none" else "keeps returning toward its mean"
    return error_chart(result, None, "equilibrium-error", f"The gap from the long-run level {title}")


def _rejections(result: EquilibriumResult, *questions: Question) -> tuple[int, int]:
    tests: list[EquilibriumTest] = [
        test for test in result.tests if test.question in questions and test.name != COMBINED
    ]
    return sum(test.p_value <= LEVEL for test in tests), len(tests)


def _reasons(result: EquilibriumResult) -> str:
    found, _ = _rejections(result, "cointegration")
    first = (
        f"At the 5% level, {found or 'none'} of the 6 tests {'finds' if found < 2 else 'find'} a relation."
    )
    if result.conclusion == "none":
        return f"{first} The later steps assume one, so their p-values are only a rough guide here."
    against, total = _rejections(result, "instability", "nonlinearity")
    preferred = sum(
        model.aic < linear.aic for linear in result.linear if (model := result.preferred(linear.model))
    )
    hansen = result.test("Hansen M=0").p_value
    reasons = (
        f"{first} Of the {total} tests of stability and linearity, {against or 'none'} "
        f"{'rejects' if against < 2 else 'reject'}. Hansen's test on the equilibrium error gives {p_text(hansen)}, "
        f"and AIC prefers two regimes in {('neither equation', 'one equation', 'both equations')[preferred]}."
    )
    if result.conclusion == "switching":
        return f"{reasons} The speed still switches once shifts in the gap's level and volatility are allowed for."
    if against or preferred or hansen <= LEVEL:
        return (
            f"{reasons} Those also respond to shifts in the gap's level or volatility, and once such shifts are "
            "allowed for, a second speed adds too little."
        )
    return reasons
