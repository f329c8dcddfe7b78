"""What a run kind supplies, and what it may ask of whoever runs it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Generic, Protocol, TypeVar

from dutycast.data.request import Data, Request
from dutycast.presentation.sections import View
from dutycast.records import Json, Result
from dutycast.series import Series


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
