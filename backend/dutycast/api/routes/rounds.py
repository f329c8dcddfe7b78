"""/rounds."""

from datetime import datetime
from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from dutycast.analyses.revision.outturn import YearScore
from dutycast.api.callers import Who
from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.schemas.shared import Page, Reply
from dutycast.forecasts.result import FiscalYear
from dutycast.records import Name, Options
from dutycast.store.accounts import audit
from dutycast.store.outlooks import rounds as store
from dutycast.store.postgres.database import Row
from dutycast.workflows import rounds as jobs

router = APIRouter(prefix="/rounds", tags=["rounds"])


class NewRound(Options):
    name: Name
    run_id: int = Field(ge=0, le=2**53, description="A forecast that has succeeded.")
    outlook_id: int | None = Field(
        default=None, ge=0, le=2**53, description="Needed only if the run belongs to several outlooks."
    )


class RoundScenario(Reply):
    name: str
    fiscal_years: list[FiscalYear] = Field(description="After adjustments.")


class Round(Reply):
    id: int
    name: str
    run_id: int
    outlook_id: int | None = Field(description="Null once the outlook is deleted.")
    outlook_name: str | None
    created_at: datetime
    target: str
    currency: str
    origin: str = Field(description="The last period of the target that the forecast saw.")
    simulated: bool
    fiscal_years: list[FiscalYear] = Field(description="The model's own numbers.")
    adjusted_years: list[FiscalYear] = Field(description="After adjustments, or the same if there are none.")
    scenarios: list[RoundScenario]
    scores: list[YearScore] = Field(description="Against the target's latest vintage, so these alone move.")


@router.post("", status_code=201)
def create_round(
    database: Database, caller: Who, body: NewRound, request: Request, response: Response
) -> Round:
    """Freeze a forecast under a name. One that belongs to no outlook is saved as a new one."""
    with database.begin() as connection:
        round_id = jobs.freeze(connection, body.name, body.run_id, body.outlook_id)
        summary = f"Froze run {body.run_id} as '{body.name}'."
        audit.record(
            connection, caller.name, "round.frozen", summary, f"/rounds/{round_id}", run_id=body.run_id
        )
        response.headers["Location"] = f"{request.url.path}/{round_id}"
        return _described(connection, store.get_round(connection, round_id))


@router.get("")
def list_rounds(
    database: Database,
    outlook_id: Annotated[int | None, Query(ge=0, le=2**53)] = None,
    q: Annotated[str, Query(max_length=200)] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[Round]:
    """Newest first. `q` searches the names of rounds and of their outlooks."""
    with database.connect() as connection:
        rows, total = store.list_rounds(connection, outlook_id, q, limit, offset)
        items = [_described(connection, row) for row in rows]
    return Page(items=items, total=total, limit=limit, offset=offset)


@router.get("/{id}")
def get_round(database: Database, id: Id) -> Round:
    with database.connect() as connection:
        return _described(connection, store.get_round(connection, id))


@router.delete("/{id}", status_code=204)
def delete_round(database: Database, caller: Who, id: Id) -> None:
    """Its run is kept."""
    with database.begin() as connection:
        row = store.get_round(connection, id)
        store.delete_round(connection, id)
        summary, link = f"Deleted the round '{row.name}', which was run {row.run_id}.", f"/runs/{row.run_id}"
        audit.record(connection, caller.name, "round.deleted", summary, link, run_id=row.run_id)


def _described(connection: sa.Connection, row: Row) -> Round:
    request, result, scores = jobs.contents(connection, row)
    scenarios = [
        RoundScenario(name=one.name, fiscal_years=one.adjusted_years or one.fiscal_years)
        for one in result.scenarios
    ]
    return Round.model_validate(
        {
            **row._asdict(),
            "target": request.series[0].name,
            "currency": request.currency or "",
            "origin": result.newest,
            "simulated": result.simulated,
            "fiscal_years": result.fiscal_years,
            "adjusted_years": result.final_years,
            "scenarios": scenarios,
            "scores": scores,
        }
    )
