"""What an unsmoothing is asked for."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from dutycast.data.request import Request, SeriesChoice
from dutycast.engine.unsmoothing.model import FAMILIES, GAP, Family
from dutycast.records import Options

Transform = Literal["log", "none", "difference"]
Seasonal = Literal["auto", "none", "robust", "dummies", "x13"]


class CandidateChoice(Options):
    name: str = Field(min_length=1, max_length=200)
    transform: Transform | None = Field(
        default=None,
        description="`log` for its returns, `none` for its level or `difference` for its changes. By default "
        "its returns, unless it is named as a rate or is not always positive.",
    )
    seasonal: Seasonal = Field(default="auto", description="`auto` adjusts nothing here.")


class UnsmoothingRequest(Request):
    series: list[SeriesChoice] = Field(
        default=[],
        max_length=10,
        description="One series: the index, or with transform `none` its returns in per cent.",
    )
    indicators: list[CandidateChoice] = Field(
        default=[], max_length=20, description="Candidates to set the regimes."
    )
    own_returns: bool = Field(
        default=True, description="Whether the last reported return is a candidate too."
    )
    families: list[Family] = Field(
        default=list(FAMILIES),
        min_length=1,
        description="Those to choose from. `fixed` is only a comparison, unless it is alone.",
    )
    criterion: Literal["sic", "sse"] = Field(default="sic", description="What chooses the model.")
    alpha: list[Annotated[float, Field(ge=-1, le=1)]] | None = Field(
        default=None,
        min_length=1,
        max_length=12,
        description="The `fixed` family's weights on past reported returns, by lag. By default 0.8 a quarter.",
    )
    min_alpha: float = Field(default=0.0, ge=-1, le=0.98)
    max_alpha: float = Field(
        default=1 - GAP, gt=0, le=3, description="Alphas within 0.01 of one are skipped."
    )
    trim: float = Field(default=0.15, ge=0.01, le=0.45, description="The least share of periods in a regime.")
    replications: int = Field(default=199, ge=0, le=5000, description="Of the bootstrap test; 0 skips it.")

    def series_names(self) -> list[str]:
        return list(dict.fromkeys([*super().series_names(), *(choice.name for choice in self.indicators)]))

    def with_columns(self, names: Sequence[str]) -> Self:
        """With a file and no `series`, the first column is the index and the rest are indicators."""
        if self.series:
            return self
        indicators = [choice.model_dump() for choice in self.indicators] or [
            {"name": name} for name in names[1:]
        ]
        series = [{"name": name} for name in names[:1]]
        return self.model_validate({**self.model_dump(), "series": series, "indicators": indicators})
