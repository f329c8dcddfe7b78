"""The tables of sources. A change here needs a migration in migrations/versions."""

import sqlalchemy as sa

from dutycast.store.tables import _id, _stamp, _time, metadata

sources = sa.Table(
    "sources",
    metadata,
    _id(),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    sa.Column("location", sa.JSON, nullable=False),
    sa.Column("series", sa.JSON, nullable=False),
    sa.Column("options", sa.JSON, nullable=False),
    sa.Column("schedule", sa.JSON(none_as_null=True)),
    _time("due_at"),
    # Between a due time and the release: when to look again, and when to give up.
    _time("recheck_at"),
    _time("waiting_until"),
    _time("last_success_at"),
    sa.Column("failure", sa.Text),
    # What earlier checks took in, by which a later one knows a stale reply.
    sa.Column("seen", sa.JSON, nullable=False, server_default="{}"),
    _stamp("created_at"),
)

source_series = sa.Table(
    "source_series",
    metadata,
    sa.Column("source_id", sa.BigInteger, sa.ForeignKey("sources.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("series_id", sa.BigInteger, sa.ForeignKey("series.id", ondelete="CASCADE"), primary_key=True),
)

source_checks = sa.Table(
    "source_checks",
    metadata,
    _id(),
    sa.Column("source_id", sa.BigInteger, sa.ForeignKey("sources.id", ondelete="CASCADE"), nullable=False),
    sa.Column("trigger", sa.Text, nullable=False),
    sa.Column("outcome", sa.Text, nullable=False, server_default="pending"),
    sa.Column("message", sa.Text, nullable=False, server_default=""),
    sa.Column("code", sa.Text),
    sa.Column("warnings", sa.JSON, nullable=False, server_default="[]"),
    _stamp("created_at"),
    _time("finished_at"),
    sa.Index("source_checks_by_source", "source_id", "id"),
    sa.Index("one_pending_check", "source_id", unique=True, postgresql_where=sa.text("finished_at IS NULL")),
)
