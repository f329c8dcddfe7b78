"""The paper's example."""

from dutycast.engine.equilibrium.equations import autoregression, error_correction
from tests.reference import reference_table


def shiller():
    """`[1, year, (price, dividend)]`, from 1900 to 1992."""
    table = reference_table("reference/psaradakis_shiller/annual.csv")
    return table.loc["1900":"1992-12", ["p", "d"]].to_numpy()[None]


def shiller_equations():
    """At the paper's slope. Its autoregression ends a year early."""
    levels = shiller()
    errors = levels @ [1.0, -24.274]
    return {"ar": autoregression(errors[:, :-1], 1), "ecm": error_correction(errors, levels, 1)}
