"""Every model family, in the order that forms offer them, with the default first.

A listing names its class in a string, so that showing a form or a stored result loads no model's code.
"""

from dataclasses import dataclass
from typing import Literal

from dutycast.engine.spec import Family

_LINEAR = ("lags", "max_lags", "deterministic", "lag_shrinkage", "errors", "parameter_uncertainty")
_SWITCHING = ("regimes", "switching", "switching_mean", "shrinkage", "persistence", "transitions")


@dataclass(frozen=True)
class Listing:
    """`model` is the `module:class` under this package. `options` are the fields of a request's `model` that it uses.

    `title` heads a column and `phrase` reads in a sentence. A `plain` family is a benchmark that any model should beat.
    """

    name: str
    model: str
    title: str
    phrase: str
    options: tuple[str, ...] = ()
    sort: Literal["plain", "single", "combined"] = "plain"


def _regression(family: Family, phrase: str) -> Listing:
    options = [*_LINEAR, *_SWITCHING * family.switches]
    options += ["rank", "beta", *["switching_beta"] * family.switches] * family.corrects_errors
    return Listing(family, "regression.model:Regression", family.value, phrase, tuple(options), "single")


_LISTINGS = (
    Listing(
        "recommended",
        "recommended.model:Recommended",
        "Recommended",
        "the recommended combination",
        (),
        "combined",
    ),
    _regression(Family.MS_VECM, "switching error correction"),
    _regression(Family.MSAI_VECM, "as MS-VECM, with common lags"),
    _regression(Family.VECM, "linear error correction"),
    _regression(Family.MS_VAR, "switching, in levels"),
    _regression(Family.VAR, "linear, in levels"),
    _regression(Family.MS_DVAR, "switching, in differences"),
    _regression(Family.DVAR, "linear, in differences"),
    _regression(Family.MS_DAR, "switching, target alone"),
    _regression(Family.DAR, "linear, target alone"),
    Listing(
        "state-space",
        "state_space:StateSpace",
        "State space",
        "seasonal levels with fading growth, target alone",
        (),
        "single",
    ),
    Listing("flat", "flat:Flat", "Flat level", "holding the recent level flat"),
    Listing("last-year", "last_year:LastYear", "Last year", "repeating last year"),
    Listing("growth", "growth:Growth", "Past growth", "growing last year at its past average rate"),
    Listing(
        "combination",
        "combination:Combination",
        "Combination",
        "a combination",
        ("members", "weights"),
        "combined",
    ),
)
FAMILIES = {listing.name: listing for listing in _LISTINGS}
