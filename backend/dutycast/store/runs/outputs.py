"""The series that a finished run made, kept so that any of them can be saved under a name."""

from collections.abc import Mapping

import sqlalchemy as sa

from dutycast.periods import format_periods
from dutycast.series import Series
from dutycast.store.postgres.database import Row
from dutycast.store.runs.runs import inputs_of
from dutycast.store.tables import run_outputs


def insert_outputs(connection: sa.Connection, run_id: int, outputs: Mapping[str, Series]) -> None:
    simulated = any(row.simulated for row in inputs_of(connection, [run_id]))
    for position, (name, made) in enumerate(outputs.items()):
        if made.values.empty:
            continue
        connection.execute(
            run_outputs.insert().values(
                run_id=run_id,
                position=position,
                name=name,
                frequency=made.frequency.value,
                title=made.title,
                unit=made.unit,
                seasonally_adjusted=made.seasonally_adjusted,
                simulated=simulated or made.simulated,
                periods=format_periods(made.periods),
                observations=made.values.astype(float).tolist(),
            )
        )


def outputs_of(connection: sa.Connection, run_id: int) -> dict[str, Row]:
    query = run_outputs.select().where(run_outputs.c.run_id == run_id).order_by(run_outputs.c.position)
    return {row.name: row for row in connection.execute(query)}
