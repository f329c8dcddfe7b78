"""Sources, the series that they feed, and their checks."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _id() -> sa.Column:
    return sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True)


def _time(name: str) -> sa.Column:
    return sa.Column(name, sa.DateTime(timezone=True))


def _created() -> sa.Column:
    now = sa.func.clock_timestamp()
    return sa.Column("created_at", sa.DateTime(timezone=True), nullable=False, server_default=now)


def _owner(name: str, target: str, **options: bool) -> sa.Column:
    return sa.Column(name, sa.BigInteger, sa.ForeignKey(target, ondelete="CASCADE"), **options)


def upgrade() -> None:
    op.create_table(
        "sources",
        _id(),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("location", sa.JSON, nullable=False),
        sa.Column("series", sa.JSON, nullable=False),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("schedule", sa.JSON(none_as_null=True)),
        _time("due_at"),
        _time("recheck_at"),
        _time("waiting_until"),
        _time("last_success_at"),
        sa.Column("failure", sa.Text),
        sa.Column("seen", sa.JSON, nullable=False, server_default="{}"),
        _created(),
    )
    op.create_table(
        "source_series",
        _owner("source_id", "sources.id", primary_key=True),
        _owner("series_id", "series.id", primary_key=True),
    )
    op.create_table(
        "source_checks",
        _id(),
        _owner("source_id", "sources.id", nullable=False),
        sa.Column("trigger", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False, server_default="pending"),
        sa.Column("message", sa.Text, nullable=False, server_default=""),
        sa.Column("code", sa.Text),
        sa.Column("warnings", sa.JSON, nullable=False, server_default="[]"),
        _created(),
        _time("finished_at"),
    )
    op.create_index("source_checks_by_source", "source_checks", ["source_id", "id"])
    op.create_index(
        "one_pending_check",
        "source_checks",
        ["source_id"],
        unique=True,
        postgresql_where=sa.text("finished_at IS NULL"),
    )
