"""The series that any request chooses, and their span."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self

from pydantic import Field

from dutycast.records import Options, PeriodText
from dutycast.series import Series

Data = Mapping[str, Series]


class SeriesChoice(Options):
    name: str = Field(min_length=1, max_length=200)
    transform: Literal["log", "none"] = "log"
    seasonal: Literal["auto", "none", "robust", "dummies", "x13"] = "auto"


class Request(Options):
    series: list[SeriesChoice] = Field(default=[], max_length=10, description="The first is the target.")
    start: PeriodText | None = None
    end: PeriodText | None = None
    seed: int = Field(default=0, ge=0, le=2**32 - 1)

    def series_names(self) -> list[str]:
        """Every series that the run reads, so that their vintages can be pinned."""
        return [choice.name for choice in self.series]

    def data_from(self, pinned: Sequence[Series]) -> Data:
        """The pinned vintages, under the keys by which the run looks them up."""
        return {series.name: series for series in pinned}

    def with_columns(self, names: Sequence[str]) -> Self:
        """With a file and no `series`, all its columns are used in order."""
        if self.series:
            return self
        return self.model_validate({**self.model_dump(), "series": [{"name": name} for name in names]})
