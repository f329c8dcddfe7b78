"""What a run kind supplies, and what it may ask of whoever runs it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Annotated, Any, Generic, Literal, Protocol, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from dutycast.analyses.sections import View
from dutycast.periods import PERIOD_PATTERN
from dutycast.series import Series

Data = Mapping[str, Series]
Json = dict[str, Any]
PeriodText = Annotated[str, Field(pattern=PERIOD_PATTERN, examples=["2020-04", "2020-Q2"])]


class Options(BaseModel):
    """Any part of a request: every field has a default, and unknown fields are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Record(BaseModel):
    """Any part of a result. NaN and infinity are written as null, so such fields are `float | None`."""

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="null")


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


class Notice(Record):
    code: str
    message: str


class Result(Record):
    warnings: list[Notice] = []
    simulated: bool = Field(default=False, description="Whether any input series is simulated.")


class Context(Protocol):
    def progress(self, fraction: float, message: str) -> None:
        """Report how far the run is. Raises CancelledError once the run is cancelled."""

    def parts(self, stage: str, tasks: Sequence[Json], span: tuple[float, float]) -> list[Json]:
        """Give each task to the kind's `run_part`, perhaps on other machines, and return the outputs in order.

        On the queue this call suspends the run, which starts again from the top once the parts are stored.
        So whatever precedes it must be cheap and repeatable. `span` is the stage's share of the progress bar.
        """


RequestT = TypeVar("RequestT", bound=Request)
ResultT = TypeVar("ResultT", bound=Result)


@dataclass(frozen=True)
class Kind(Generic[RequestT, ResultT]):
    """`resolve` checks a request against its data and fills in the defaults that depend on them.

    It is quick, changes nothing the second time, and raises InputError. `run` and `view` take its output.
    `run_part` takes a task and a function to call now and then, which raises once the run is cancelled.
    `make` gives the series that the kind makes, by output name, from a resolved request. It reads nothing after `end`.
    """

    name: str
    title: str
    request: type[RequestT]
    result: type[ResultT]
    resolve: Callable[[RequestT, Data], RequestT]
    run: Callable[[RequestT, Data, Context], ResultT]
    view: Callable[[RequestT, ResultT], View]
    summary: Callable[[RequestT, ResultT], str]
    run_part: Callable[[RequestT, Data, Json, Callable[[], None]], Json] | None = None
    make: Callable[[RequestT, Data], dict[str, Series]] | None = None


def deferred(name: str) -> Callable[..., Any]:
    """The function `module:name`, imported at its first call.

    So a process that only checks requests and shows results never loads the kernels.
    """
    return lambda *arguments: resolve_name(name)(*arguments)
