"""The types of POST /runs and of a result, built from the registry: a new kind needs no change here."""

import operator
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal

from fastapi import Body
from pydantic import Field, create_model

from dutycast.analyses.kind import Kind
from dutycast.analyses.registry import KINDS
from dutycast.data.request import Request
from dutycast.records import Options


class NewRun(Options):
    kind: str
    request: Request


def _new_run_of(kind: Kind[Any, Any]) -> type[NewRun]:
    tag: Any = Literal[kind.name]
    return create_model(
        f"New{kind.name.title().replace('-', '')}Run",
        __base__=NewRun,
        kind=(tag, ...),
        request=(kind.request, Field(default_factory=kind.request)),
    )


AnyResult: Any = reduce(operator.or_, (kind.result for kind in KINDS.values()))

if TYPE_CHECKING:
    AnyNewRun = NewRun
else:
    AnyNewRun = Annotated[reduce(operator.or_, map(_new_run_of, KINDS.values())), Body(discriminator="kind")]
