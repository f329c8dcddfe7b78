"""The parts of a run's stages. Writers first lock the run's row, so exactly one of them sees a stage end."""

import json
from collections.abc import Sequence

import sqlalchemy as sa

from dutycast.records import Json
from dutycast.store.tables import run_parts


def _in_stage(run_id: int, stage: str) -> sa.ColumnElement[bool]:
    return sa.and_(run_parts.c.run_id == run_id, run_parts.c.stage == stage)


def _waiting(run_id: int, stage: str, position: int) -> sa.ColumnElement[bool]:
    return sa.and_(_in_stage(run_id, stage), run_parts.c.position == position, run_parts.c.output.is_(None))


def insert_parts(connection: sa.Connection, run_id: int, stage: str, tasks: Sequence[Json]) -> None:
    rows = [{"position": position, "task": json.dumps(task)} for position, task in enumerate(tasks)]
    connection.execute(run_parts.insert().values(run_id=run_id, stage=stage), rows)


def waiting_task(connection: sa.Connection, run_id: int, stage: str, position: int) -> Json | None:
    """None once the part is done or its run is over."""
    task = connection.scalar(sa.select(run_parts.c.task).where(_waiting(run_id, stage, position)))
    return None if task is None else dict(json.loads(task))


def save_output(connection: sa.Connection, run_id: int, stage: str, position: int, output: Json) -> bool:
    """False if another worker got there first."""
    change = run_parts.update().where(_waiting(run_id, stage, position)).values(output=json.dumps(output))
    return connection.execute(change).rowcount == 1


def count_parts(connection: sa.Connection, run_id: int, stage: str) -> tuple[int, int]:
    """How many are done, and how many there are."""
    query = sa.select(sa.func.count(run_parts.c.output), sa.func.count()).where(_in_stage(run_id, stage))
    done, total = connection.execute(query).one()
    return done, total


def outputs(connection: sa.Connection, run_id: int, stage: str) -> list[Json]:
    query = sa.select(run_parts.c.output).where(_in_stage(run_id, stage)).order_by(run_parts.c.position)
    return [json.loads(output) for output in connection.scalars(query)]
