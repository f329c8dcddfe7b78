"""The choices that settle an ambiguous file, and what a reading returns."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from dutycast.series import Series


class ReadOptions(BaseModel):
    """None means "work it out from the file". An InputError's `field` names the choice that it needs."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="The order of day, month and year in dates such as 01/02/20."
    )
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark in numbers such as 1.234."
    )
    fiscal_year_start: int | None = Field(
        default=None, ge=1, le=12, description="The first month of fiscal years such as 2023-24."
    )
    fiscal_year_label: Literal["start", "end"] | None = Field(
        default=None, description="Whether fiscal year 2024 is the one that starts or ends in 2024."
    )
    duplicates: Literal["first", "last", "sum"] | None = Field(
        default=None, description="What to keep where a period has two different values."
    )
    aggregate: Literal["mean", "sum", "last"] | None = Field(
        default=None, description="How daily or weekly values become monthly ones."
    )
    encoding: str | None = Field(
        default=None, max_length=40, description="The encoding of a text file, such as cp1250."
    )
    sheet: str | None = Field(default=None, max_length=200, description="The only sheet to read.")


@dataclass(frozen=True)
class Reading:
    series: list[Series]
    warnings: list[str]
