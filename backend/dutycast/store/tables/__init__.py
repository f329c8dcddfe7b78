"""The tables. A change here needs a migration in migrations/versions."""

from datetime import datetime
from enum import StrEnum

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)

metadata = sa.MetaData()


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True)


def _run_id() -> sa.Column[int]:
    return sa.Column("run_id", sa.BigInteger, sa.ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)


def _stamp(name: str) -> sa.Column[datetime]:
    # The time of the write, not of the transaction's start, which may precede a wait for a lock.
    now = sa.func.clock_timestamp()
    return sa.Column(name, sa.DateTime(timezone=True), nullable=False, server_default=now)


def _time(name: str) -> sa.Column[datetime]:
    return sa.Column(name, sa.DateTime(timezone=True))


imports = sa.Table(
    "imports",
    metadata,
    _id(),
    sa.Column("filename", sa.Text, nullable=False),
    _stamp("created_at"),
)

series = sa.Table(
    "series",
    metadata,
    _id(),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("frequency", sa.Text, nullable=False),
    sa.Column("latest_vintage", sa.Integer, nullable=False),
    # A deleted series only loses its name and its place in lists: runs still pin its vintages.
    _time("deleted_at"),
    # What a person wrote outlasts what later files say.
    sa.Column("title_edited", sa.Boolean, nullable=False, server_default="false"),
    sa.Column("unit_edited", sa.Boolean, nullable=False, server_default="false"),
    # The product of the factors by which its history has been rescaled.
    sa.Column("scale", sa.Double, nullable=False, server_default="1"),
    # Made by a run, or derived from a series that was.
    sa.Column("estimated", sa.Boolean, nullable=False, server_default="false"),
    sa.Index("series_by_name", "name", "frequency", unique=True, postgresql_where="deleted_at IS NULL"),
)

vintages = sa.Table(
    "vintages",
    metadata,
    sa.Column("series_id", sa.BigInteger, sa.ForeignKey("series.id"), primary_key=True),
    sa.Column("vintage", sa.Integer, primary_key=True),
    sa.Column("import_id", sa.BigInteger, sa.ForeignKey("imports.id"), nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("unit", sa.Text, nullable=False),
    sa.Column("seasonally_adjusted", sa.Boolean),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("added", sa.Integer, nullable=False),
    sa.Column("revised", sa.Integer, nullable=False),
    sa.Column("periods", ARRAY(sa.Text), nullable=False),
    sa.Column("observations", ARRAY(sa.Double), nullable=False),
    # The name at the time, by which the runs that pin this vintage know it.
    sa.Column("name", sa.Text, nullable=False),
)

held_imports = sa.Table(
    "held_imports",
    metadata,
    _id(),
    sa.Column("series_id", sa.BigInteger, sa.ForeignKey("series.id"), nullable=False),
    sa.Column("status", sa.Text, nullable=False, server_default="waiting"),
    sa.Column("filename", sa.Text, nullable=False),
    sa.Column("reason", sa.Text, nullable=False),
    sa.Column("factor", sa.Double, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("unit", sa.Text, nullable=False),
    sa.Column("seasonally_adjusted", sa.Boolean),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("periods", ARRAY(sa.Text), nullable=False),
    sa.Column("observations", ARRAY(sa.Double), nullable=False),
    _stamp("created_at"),
    sa.Index("held_imports_by_series", "series_id"),
)

recipes = sa.Table(
    "recipes",
    metadata,
    sa.Column("series_id", sa.BigInteger, sa.ForeignKey("series.id"), primary_key=True),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("settings", sa.JSON, nullable=False),
    sa.Column("inputs", ARRAY(sa.BigInteger), nullable=False),
    # Each input's scale when the recipe was made.
    sa.Column("scales", ARRAY(sa.Double), nullable=False),
    sa.Column("problem", sa.Text),
    # For a series made by a run: the run behind its values, the one under way, and the vintages that its
    # inputs had, in the order of their ids, when it was last tried.
    sa.Column("run_id", sa.BigInteger, sa.ForeignKey("runs.id")),
    sa.Column("next_run_id", sa.BigInteger, sa.ForeignKey("runs.id")),
    sa.Column("vintages_seen", ARRAY(sa.Integer)),
)

runs = sa.Table(
    "runs",
    metadata,
    _id(),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, server_default="queued"),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("summary", sa.Text, nullable=False, server_default=""),
    # JSON, not JSONB, which would reorder the keys.
    sa.Column("request", sa.JSON, nullable=False),
    sa.Column("submitted_request", sa.JSON, nullable=False),
    sa.Column("seed", sa.BigInteger, nullable=False),
    sa.Column("version", sa.Text, nullable=False),
    sa.Column("progress_fraction", sa.Double, nullable=False, server_default="0"),
    sa.Column("progress_message", sa.Text, nullable=False, server_default=""),
    sa.Column("error", sa.JSON(none_as_null=True)),
    _stamp("created_at"),
    _time("started_at"),
    _time("finished_at"),
    sa.Column("reproduces", sa.BigInteger, sa.ForeignKey("runs.id")),
    sa.Index("runs_by_status", "status", "id"),
)

run_inputs = sa.Table(
    "run_inputs",
    metadata,
    _run_id(),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("series_id", sa.BigInteger, nullable=False),
    sa.Column("vintage", sa.Integer, nullable=False),
    sa.ForeignKeyConstraint(["series_id", "vintage"], ["vintages.series_id", "vintages.vintage"]),
    sa.Index("run_inputs_by_series", "series_id", "vintage"),
)

run_results = sa.Table(
    "run_results",
    metadata,
    _run_id(),
    sa.Column("format", sa.Integer, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
)

run_outputs = sa.Table(
    "run_outputs",
    metadata,
    _run_id(),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("frequency", sa.Text, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("unit", sa.Text, nullable=False),
    sa.Column("seasonally_adjusted", sa.Boolean),
    sa.Column("simulated", sa.Boolean, nullable=False),
    sa.Column("periods", ARRAY(sa.Text), nullable=False),
    sa.Column("observations", ARRAY(sa.Double), nullable=False),
)

# Tasks and outputs are text because they may hold NaN, which Postgres's JSON refuses.
run_parts = sa.Table(
    "run_parts",
    metadata,
    _run_id(),
    sa.Column("stage", sa.Text, primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True),
    sa.Column("task", sa.Text, nullable=False),
    sa.Column("output", sa.Text),
)

idempotency_keys = sa.Table(
    "idempotency_keys",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("run_id", sa.BigInteger, sa.ForeignKey("runs.id", ondelete="CASCADE"), nullable=False),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("ready", sa.Boolean, nullable=False),
    _stamp("seen_at"),
)
