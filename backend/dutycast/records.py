"""What every request and result is built from."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from dutycast.periods import PERIOD_PATTERN

Json = dict[str, Any]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
PeriodText = Annotated[str, Field(pattern=PERIOD_PATTERN, examples=["2020-04", "2020-Q2"])]


class Options(BaseModel):
    """Any part of a request: every field has a default, and unknown fields are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Record(BaseModel):
    """Any part of a result. NaN and infinity are written as null, so such fields are `float | None`."""

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="null")


class Notice(Record):
    code: str
    message: str


class Result(Record):
    warnings: list[Notice] = []
    simulated: bool = Field(default=False, description="Whether any input series is simulated.")
