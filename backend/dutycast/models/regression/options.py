"""A regression's options: the engine's Spec that they stand for, and the refusal of those that conflict."""

import numpy as np

from dutycast.engine.spec import Block, Family, Spec, Transitions
from dutycast.models.choice import ModelChoice, Rank, refusal


def spec_of(model: ModelChoice) -> Spec:
    """Lags or a rank still left to a rule count as 1 here, and a prior as 0.

    `selection.choose_model` applies the rules.
    """
    return Spec(
        family=Family(model.listing.name),
        lags=model.lags if isinstance(model.lags, int) else 1,
        regimes=model.regimes,
        switching=frozenset(model.switching) if model.switching else None,
        switching_mean=model.switching_mean,
        deterministic=model.deterministic,
        rank=model.rank if isinstance(model.rank, int) else 1,
        beta=None if model.beta is None else tuple(tuple(row) for row in model.beta),
        switching_beta=model.switching_beta,
        student=model.errors == "student",
        transitions=model.transitions,
        shrinkage=0.0 if model.shrinkage == "auto" else model.shrinkage,
        lag_shrinkage=0.0 if model.lag_shrinkage == "auto" else model.lag_shrinkage,
        persistence=0.0 if model.persistence == "auto" else model.persistence,
    )


def check_family(model: ModelChoice, family: Family, series_count: int, field: str) -> None:
    if family.corrects_errors and series_count < 2:
        raise refusal(
            f"{field}.family",
            f"A {family} needs at least two series.",
            "Add a driver, or choose dAR or MS-dAR.",
        )
    if not family.switches and ((model.regimes or 1) > 1 or model.switching or model.switching_mean):
        option = "switching" if model.switching else "switching_mean" if model.switching_mean else "regimes"
        raise refusal(
            f"{field}.{option}",
            f"A {family} has one regime, so nothing in it switches.",
            f"Choose MS-{family}, or leave '{option}' out.",
        )
    if family.switches and model.regimes != 1 and model.switching == []:
        raise refusal(
            f"{field}.switching",
            "Regimes must differ in something.",
            f"Name at least one of: {', '.join(Block)}.",
        )
    if not family.corrects_errors and model.deterministic.startswith("restricted"):
        raise refusal(
            f"{field}.deterministic",
            f"A {family} has no long-run relation to hold a restricted term.",
            "Use none, unrestricted_constant or unrestricted_trend.",
        )
    if not family.corrects_errors and model.beta is not None:
        raise refusal(
            f"{field}.beta", f"A {family} has no long-run relation.", "Leave beta out, or choose a VECM."
        )


def check_extensions(model: ModelChoice, spec: Spec, field: str) -> None:
    between_regimes = {
        "shrinkage": model.shrinkage,
        "persistence": model.persistence,
        "transitions": model.transitions is not Transitions.CONSTANT,
        "switching_beta": model.switching_beta,
    }
    for option, asked in between_regimes.items():
        if asked and spec.regime_count == 1:
            raise refusal(
                f"{field}.{option}",
                f"This {spec.family} has one regime, and '{option}' needs at least two.",
                f"Choose a switching family with two or more regimes, or leave '{option}' out.",
            )
    if model.switching_beta and not spec.relation_count:
        raise refusal(
            f"{field}.switching_beta",
            f"This {spec.family} has no long-run relation to differ by regime.",
            "Choose an MS-VECM with a rank of at least 1, or leave 'switching_beta' out.",
        )


def checked_rank(model: ModelChoice, family: Family, series_count: int, field: str) -> Rank | None:
    if not family.corrects_errors:
        return None
    if model.beta is None:
        if isinstance(model.rank, int) and model.rank > series_count:
            raise refusal(
                f"{field}.rank",
                f"{series_count} series cannot have {model.rank} long-run relations.",
                f"Use a rank of at most {series_count}.",
            )
        return "trace" if model.rank is None else model.rank
    widths = {len(row) for row in model.beta}
    if len(model.beta) != series_count or len(widths) != 1 or not 1 <= max(widths) <= series_count:
        raise refusal(
            f"{field}.beta",
            f"beta needs a row for each of the {series_count} series and a column for each relation.",
            "For one relation among three series, write [[1], [-1], [-1]].",
        )
    rank = max(widths)
    if model.rank not in (None, rank):
        raise refusal(
            f"{field}.rank", f"The rank is {model.rank}, but beta implies {rank}.", "Leave the rank out."
        )
    if np.linalg.matrix_rank(np.array(model.beta)) < rank:
        raise refusal(
            f"{field}.beta", "A column of beta is zero or repeats the others.", "Correct or remove it."
        )
    return rank
