"""What a power study is asked for: one of the paper's designs, or series to calibrate one to."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import Field

from dutycast.analyses.equilibrium.request import FEWEST_PERIODS, RelationRequest, relation_defaults
from dutycast.data.request import Data
from dutycast.errors import InputError
from dutycast.records import Options

PAPER_REPLICATIONS, CALIBRATED_REPLICATIONS = 2500, 500


class PowerDesign(Options):
    """The error y - 2x has the root phi0 in one regime and phi1 in the other, and y + beta x is a random walk."""

    periods: int = Field(default=200, ge=FEWEST_PERIODS, le=2000)
    phi0: float = Field(default=0.0, gt=-1, le=1)
    phi1: float = Field(default=1.0, gt=-1, le=1)
    p00: float = Field(default=0.9, gt=0, lt=1, description="The chance of staying in the regime with phi0.")
    p11: float = Field(default=0.9, gt=0, lt=1)
    beta: float = Field(default=0.0, ge=-100, le=100)
    rho: float = Field(default=0.0, ge=-0.99, le=0.99, description="The correlation of the two shocks.")


class EquilibriumPowerRequest(RelationRequest):
    design: PowerDesign | None = Field(
        default=None, description="Calibrated to the series if there are any, and else the default design."
    )
    calibration: Literal["unit_root", "free"] = Field(
        default="unit_root", description="The fit to simulate: with correction off in one regime, or free."
    )
    replications: int | None = Field(
        default=None, ge=20, le=10_000, description="By default 2,500 for a design, and 500 for series."
    )
    hansen_replications: int = Field(
        default=100, ge=0, le=2500, description="How many of the replications also get Hansen's slower test."
    )

    def with_columns(self, names: Sequence[str]) -> Self:
        return self if self.design else super().with_columns(names)


def resolve(request: EquilibriumPowerRequest, data: Data) -> EquilibriumPowerRequest:
    if request.series and request.design:
        raise InputError(
            "design_and_series",
            "A design is given, and so are series to calibrate one to.",
            "Remove one or the other.",
            field="design",
        )
    filled: dict[str, Any] = relation_defaults(request, data) if request.series else _design_defaults(request)
    replications = request.replications or (CALIBRATED_REPLICATIONS if request.series else PAPER_REPLICATIONS)
    filled |= {
        "replications": replications,
        "hansen_replications": min(request.hansen_replications, replications),
    }
    return request.model_copy(update=filled)


def _design_defaults(request: EquilibriumPowerRequest) -> dict[str, Any]:
    design = request.design or PowerDesign()
    for name in sorted({*RelationRequest.model_fields, "calibration"} - {"seed"}):
        if getattr(request, name) != EquilibriumPowerRequest.model_fields[name].default:
            raise InputError(
                "needs_series",
                f"'{name}' says how to treat series, but the study simulates one of the paper's designs.",
                "Remove it, or choose series in place of a design.",
                field=name,
            )
    if abs(design.beta + 2) < 0.01:
        raise InputError(
            "bad_design",
            "With beta at −2 the random walk and the equilibrium error are the same combination of the series.",
            "Choose another beta, such as the paper's 0 or −3.",
            field="design.beta",
        )
    return {"design": design}
