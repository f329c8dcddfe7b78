"""A stored run as sections, for the dashboard and every export."""

from datetime import UTC, datetime

import sqlalchemy as sa

from dutycast.analyses.registry import kind_named
from dutycast.presentation.sections import Column, Section, Table, View
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs


def view_of(database: sa.Engine, run_id: int) -> View:
    """The kind's view of the stored result, followed by where it came from."""
    with database.connect() as connection:
        run = runs.get_run(connection, run_id)
        stored = runs.result_of(connection, run)
        inputs = runs.inputs_of(connection, [run_id])
    kind = kind_named(run.kind)
    view = kind.view(kind.request.model_validate(run.request), kind.result.model_validate_json(stored))
    simulated = view.simulated or any(each.simulated for each in inputs)
    return view.model_copy(
        update={"sections": [*view.sections, _provenance(run, inputs)], "simulated": simulated}
    )


def _provenance(run: Row, inputs: list[Row]) -> Section:
    data = Table(
        id="provenance-series",
        title="The data that this run read",
        columns=[
            Column(label="Series", format="text"),
            Column(label="Vintage", decimals=0),
            Column(label="From", format="period"),
            Column(label="To", format="period"),
            Column(label="File", format="text"),
            Column(label="Imported", format="text"),
        ],
        rows=[
            [
                f"{each.name} (simulated)" if each.simulated else each.name,
                each.vintage,
                each.start,
                each.end,
                each.filename,
                _time(each.imported_at),
            ]
            for each in inputs
        ],
        note="Later imports do not change this run.",
    )
    record = Table(
        id="provenance-run",
        title="The run",
        columns=[Column(label="Item", format="text"), Column(label="Value", format="text")],
        rows=[
            ["Run", f"{run.id} ({run.kind})"],
            ["Finished", _time(run.finished_at)],
            ["Seed", str(run.seed)],
            ["dutycast version", run.version],
        ],
    )
    return Section(
        id="provenance", title="Provenance", blocks=[data, record] if inputs else [record], technical=True
    )


def _time(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
