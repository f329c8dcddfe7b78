"""/runs."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, Header, Query, Request, Response

from dutycast.analyses.registry import kind_named
from dutycast.api.callers import Who
from dutycast.api.dependencies import Configuration, Database, Id, Limit, Offset
from dutycast.api.routes.adjustments import record_adjustments, signed
from dutycast.api.routes.admission import admit
from dutycast.api.schemas.kinds import AnyNewRun, AnyResult
from dutycast.api.schemas.shared import Page, Progress, Run
from dutycast.presentation.sections import View
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs as store
from dutycast.store.runs.idempotency import submit_once
from dutycast.store.tables import Status
from dutycast.workflows.submit import reproduce_run, submit_run
from dutycast.workflows.views import view_of

router = APIRouter(prefix="/runs", tags=["runs"])

Key = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=200,
        description="Any text unique to this submission. Sending it again returns the same run.",
    ),
]


@router.post("", status_code=202)
def create_run(
    database: Database,
    settings: Configuration,
    caller: Who,
    body: AnyNewRun,
    request: Request,
    response: Response,
    key: Key = None,
) -> Run:
    """Check the request against the latest data, pin those vintages, and queue the run."""
    kind, sent = kind_named(body.kind), body.model_dump(mode="json", exclude_unset=True)
    wanted = signed(body.request, caller)

    def submit() -> int:
        run_id = submit_run(connection, kind, wanted)
        record_adjustments(
            connection, caller, f"run {run_id}", f"/runs/{run_id}", wanted.model_dump(mode="json")
        )
        admit(connection, settings)
        return run_id

    with database.begin() as connection:
        run_id = submit_once(connection, key, sent, submit)
        return accepted(connection, run_id, request, response)


@router.get("")
def list_runs(
    database: Database,
    kind: str | None = None,
    status: Status | None = None,
    q: Annotated[str, Query(max_length=200)] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[Run]:
    """Newest first. Each word of `q` must be the id, or be in the title, finding, error, series or outlook."""
    with database.connect() as connection:
        rows, total = store.list_runs(connection, kind, status, q, limit, offset)
        pins = store.pins_by_run(connection, [row.id for row in rows])
    return Page(items=[_run(row, pins[row.id]) for row in rows], total=total, limit=limit, offset=offset)


@router.get("/{id}")
def get_run(database: Database, id: Id) -> Run:
    with database.connect() as connection:
        return _described(connection, id)


@router.get("/{id}/result", response_model=AnyResult)
def get_result(database: Database, id: Id) -> Response:
    with database.connect() as connection:
        result = store.result_of(connection, store.get_run(connection, id))
    return Response(result, media_type="application/json")


@router.get("/{id}/view", response_model=View)
def get_view(database: Database, id: Id) -> Response:
    """The result as titled sections of sentences, tables and Plotly figures."""
    return Response(view_of(database, id).model_dump_json(), media_type="application/json")


@router.post("/{id}/cancel")
def cancel_run(database: Database, id: Id) -> Run:
    with database.begin() as connection:
        store.cancel(connection, id)
        return _described(connection, id)


@router.post("/{id}/reproduce", status_code=202)
def reproduce(
    database: Database, settings: Configuration, id: Id, request: Request, response: Response
) -> Run:
    """Queue a new run of the same request on the same pinned vintages."""
    with database.begin() as connection:
        run_id = reproduce_run(connection, id)
        admit(connection, settings)
        return accepted(connection, run_id, request, response)


def accepted(connection: sa.Connection, run_id: int, request: Request, response: Response) -> Run:
    response.headers["Location"] = request.url_for("get_run", id=run_id).path
    return _described(connection, run_id)


def _described(connection: sa.Connection, run_id: int) -> Run:
    return _run(store.get_run(connection, run_id), store.pins_by_run(connection, [run_id])[run_id])


def _run(row: Row, pinned: list[Row]) -> Run:
    progress = Progress(fraction=row.progress_fraction, message=row.progress_message)
    return Run.model_validate({**row._asdict(), "inputs": pinned, "progress": progress})
