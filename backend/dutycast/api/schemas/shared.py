"""What the API sends. Each kind's own request and result come from the registry."""

from datetime import datetime
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from dutycast.store.tables import Status

Item = TypeVar("Item")


class Reply(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Page(Reply, Generic[Item]):
    items: list[Item]
    total: int
    limit: int
    offset: int


class Workers(Reply):
    alive: int
    ready: int = Field(description="Those that have compiled their kernels and are taking runs.")


class Health(Reply):
    status: Literal["ok"] = "ok"
    version: str | None = Field(default=None, description="With `workers`, left out for an unknown caller.")
    workers: Workers | None = None


class RunInput(Reply):
    name: str
    series_id: int
    vintage: int
    simulated: bool


class Progress(Reply):
    fraction: float
    message: str


class RunError(Reply):
    code: str
    message: str
    remedy: str = ""
    field: str | None = None
    series: str | None = None
    period: str | None = None


class Run(Reply):
    id: int
    kind: str
    status: Status
    title: str
    summary: str = Field(description="The finding in one line. Empty until the run succeeds.")
    request: dict[str, Any] = Field(description="The request with its defaults filled in.")
    submitted_request: dict[str, Any] = Field(
        description="The request before the data filled in its sample, horizon and the like."
    )
    inputs: list[RunInput]
    reproduces: int | None = Field(description="The run that this one repeats on the same vintages.")
    progress: Progress
    error: RunError | None
    seed: int
    version: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class FieldError(Reply):
    field: str | None
    message: str


class Problem(Reply):
    """An RFC 9457 problem document. `detail` names the cause and `remedy` says what to do."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    code: str
    remedy: str = ""
    field: str | None = None
    series: str | None = None
    period: str | None = None
    errors: list[FieldError] = []
