"""Names and sentences for models and indicators."""

from dutycast.analyses.unsmoothing.result import RegimeIndicator, UnsmoothingModel, UnsmoothingResult
from dutycast.wording import listed, number


def indicator_named(result: UnsmoothingResult, name: str) -> RegimeIndicator:
    return next(indicator for indicator in result.indicators if indicator.name == name)


def indicator_label(indicator: RegimeIndicator) -> str:
    if indicator.own:
        return "own return"
    return {"log": "{} (return)", "none": "{}", "difference": "{} (change)"}[indicator.transform].format(
        indicator.name
    )


def level(indicator: RegimeIndicator, value: float) -> str:
    return number(value, 3) + ("%" if indicator.own or indicator.transform == "log" else "")


def indicators_label(result: UnsmoothingResult, model: UnsmoothingModel) -> str:
    labels = [indicator_label(indicator_named(result, name)) for name in model.indicators]
    return f"{labels[0]} for both" if len(set(model.indicators)) < len(labels) else " and ".join(labels)


def family_label(model: UnsmoothingModel) -> str:
    if model.family == "fixed":
        return f"Fixed alpha of {listed([f'{alpha:g}' for alpha in model.alpha])}"
    return model.family


def model_label(result: UnsmoothingResult, model: UnsmoothingModel) -> str:
    return f"{model.family} on {indicators_label(result, model)}" if model.indicators else family_label(model)


def equations(model: UnsmoothingModel) -> list[str]:
    """What each of a model's indicators switches."""
    switched = {"AR-TAR": ["Returns"], "TAR-AR": ["Smoothing"], "TAR-TAR": ["Smoothing", "Returns"]}
    return switched.get(model.family, [])


def leaders(result: UnsmoothingResult) -> list[UnsmoothingModel]:
    """The chosen model, then the best of each other family."""
    best = {result.model.family: result.model}
    for model in result.models:
        best.setdefault(model.family, model)
    return list(best.values())


def plain(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def volatility_ratio(result: UnsmoothingResult, model: UnsmoothingModel) -> float:
    return model.statistics.standard_deviation / result.reported_statistics.standard_deviation


def behaviour(result: UnsmoothingResult) -> str:
    """The chosen model's equations, in words."""
    model, unit = result.model, result.frequency.unit
    conditions = {}
    for equation, name, threshold in zip(equations(model), model.indicators, model.thresholds, strict=True):
        indicator = indicator_named(result, name)
        subject = "the reported return" if indicator.own else indicator_label(indicator)
        conditions[equation] = f"after a {unit} with {subject} above {level(indicator, threshold)}"
    if "Smoothing" in conditions:
        high, low = map(plain, model.alpha)
        text = f"Valuations put a weight (alpha) of {high} on the last reported return {conditions['Smoothing']}, "
        text += f"and {low} otherwise."
    else:
        text = f"Valuations put a weight (alpha) of {plain(sum(model.alpha))} on past reported returns, and the rest "
        text += "on the true return."
    if "Returns" in conditions:
        high, low = (
            f"an intercept of {plain(gamma)}% and persistence of {plain(phi)}"
            for gamma, phi in zip(model.gamma, model.phi, strict=True)
        )
        text += f" True returns have {high} {conditions['Returns']}, and otherwise {low}."
    return text
