"""The series that a run made. `POST /series` saves one under a name."""

from fastapi import APIRouter
from pydantic import Field

from dutycast.api.dependencies import Database, Id
from dutycast.api.schemas.series import SeriesLink
from dutycast.api.schemas.shared import Reply
from dutycast.periods import Frequency
from dutycast.store import made
from dutycast.store.runs import runs
from dutycast.store.runs.outputs import outputs_of

router = APIRouter(tags=["runs"])


class Output(Reply):
    name: str
    title: str
    unit: str
    frequency: Frequency
    simulated: bool
    periods: list[str]
    values: list[float] = Field(validation_alias="observations")
    saved_as: list[SeriesLink] = Field(description="The series whose latest values these are.")


class Outputs(Reply):
    items: list[Output]


@router.get("/runs/{id}/outputs")
def list_outputs(database: Database, id: Id) -> Outputs:
    """Empty for a kind that makes no series, and until the run has succeeded."""
    with database.connect() as connection:
        outputs = outputs_of(connection, runs.get_run(connection, id).id)
        saved = made.saved_from(connection, id)
    items = []
    for name, row in outputs.items():
        links = [
            SeriesLink(id=one.series_id, name=one.name) for one in saved if one.settings["output"] == name
        ]
        items.append(Output.model_validate({**row._asdict(), "saved_as": links}))
    return Outputs(items=items)
