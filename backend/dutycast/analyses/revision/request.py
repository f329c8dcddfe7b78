"""The two forecasts that a revision lies between."""

from collections.abc import Sequence
from typing import Self

from pydantic import Field

from dutycast.data.request import Data, Request
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.records import Options
from dutycast.series import Series


class Total(Options):
    """The target's central total in a fiscal year."""

    model: float = Field(description="The model's own number.")
    adjusted: float = Field(description="After adjustments.")


def published_totals(result: ForecastResult) -> dict[str, Total]:
    return {
        own.label: Total(model=own.central, adjusted=final.central)
        for own, final in zip(result.fiscal_years, result.final_years, strict=True)
    }


class Side(Options):
    """Name a stored round or run, from which the service fills in the rest. Or spell out a request."""

    round_id: int | None = Field(default=None, ge=0, le=2**53)
    run_id: int | None = Field(default=None, ge=0, le=2**53)
    request: ForecastRequest | None = None
    name: str = Field(default="", max_length=200)
    published: dict[str, Total] = Field(
        default={}, max_length=20, description="By fiscal year. If empty, the totals are worked out afresh."
    )

    @property
    def is_stored(self) -> bool:
        return self.round_id is not None or self.run_id is not None

    @property
    def forecast(self) -> ForecastRequest:
        assert self.request is not None, "the request is not resolved"
        return self.request

    def series_names(self) -> list[str]:
        return self.request.series_names() if self.request else []


class RevisionRequest(Request):
    earlier: Side = Side()
    later: Side = Side()
    renamed: dict[str, str] = Field(
        default={}, max_length=30, description="The later name of each earlier series that has another."
    )

    def series_names(self) -> list[str]:
        return list(dict.fromkeys(self.earlier.series_names() + self.later.series_names()))

    def with_columns(self, names: Sequence[str]) -> Self:
        sides = {"earlier": self.earlier, "later": self.later}
        return self.model_copy(
            update={
                role: side.model_copy(update={"request": side.request.with_columns(names)})
                for role, side in sides.items()
                if side.request
            }
        )

    def data_from(self, pinned: Sequence[Series]) -> Data:
        """Stored runs bring a set of vintages each, often under the same names."""
        if not self.earlier.is_stored:
            return super().data_from(pinned)
        count = len(self.earlier.series_names())
        return {
            f"{'earlier' if place < count else 'later'}/{one.name}": one for place, one in enumerate(pinned)
        }
