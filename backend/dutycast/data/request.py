"""The series that any request chooses, and their span."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal, Self

from pydantic import Field, field_validator

from dutycast.records import Options, PeriodText
from dutycast.series import Series

MOST_SERIES = 10
Data = Mapping[str, Series]


class SeriesChoice(Options):
    name: str = Field(min_length=1, max_length=200)
    transform: Literal["log", "none"] | None = Field(
        default=None,
        description="By default `log`, or in a model of revenue `none` where a value is zero or less.",
    )
    seasonal: Literal["auto", "none", "robust", "dummies", "x13"] = "auto"
    elasticity: float | None = Field(
        default=None,
        ge=-10,
        le=10,
        description="In a forecast, fixes the target's long-run elasticity to this driver.",
    )


class Request(Options):
    series: list[SeriesChoice] = Field(
        default=[], max_length=MOST_SERIES, description="The first is the target."
    )
    start: PeriodText | None = None
    end: PeriodText | None = None
    seed: int = Field(default=0, ge=0, le=2**32 - 1)

    suits_transforms: ClassVar[bool] = False

    @field_validator("series")
    @classmethod
    def _logged(cls, series: list[SeriesChoice]) -> list[SeriesChoice]:
        usual = None if cls.suits_transforms else "log"
        return [one.model_copy(update={"transform": one.transform or usual}) for one in series]

    def series_names(self) -> list[str]:
        """Every series that the run reads, so that their vintages can be pinned."""
        return [choice.name for choice in self.series]

    def data_from(self, pinned: Sequence[Series]) -> Data:
        """The pinned vintages, under the keys by which the run looks them up."""
        return {series.name: series for series in pinned}

    def usual_columns(self, found: Sequence[Series]) -> list[str]:
        """A file's series at its finest frequency, without the forecasts that a reader has split off from any."""
        finest, names = max(one.frequency.per_year for one in found), {one.name for one in found}
        return [
            one.name
            for one in found
            if one.frequency.per_year == finest
            and not (one.name.endswith(" (forecast)") and one.name.removesuffix(" (forecast)") in names)
        ]

    def with_columns(self, names: Sequence[str]) -> Self:
        """With a file and no `series`, all its columns are used in order."""
        if self.series:
            return self
        return self.model_validate({**self.model_dump(), "series": [{"name": name} for name in names]})
