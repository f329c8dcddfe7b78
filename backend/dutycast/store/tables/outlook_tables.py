"""The tables of outlooks, rounds and notices. A change here needs a migration in migrations/versions."""

from enum import StrEnum

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from dutycast.store.tables import _id, _stamp, _time, metadata


class Cause(StrEnum):
    CREATED = "created"
    EDITED = "edited"
    DATA = "data"
    MANUAL = "manual"


outlooks = sa.Table(
    "outlooks",
    metadata,
    _id(),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    sa.Column("request", sa.JSON, nullable=False),
    sa.Column("series_names", ARRAY(sa.Text), nullable=False),
    # The vintages that its series had when it last tried to run. It is due once they differ.
    sa.Column("vintages_seen", sa.Text),
    sa.Column("error", sa.JSON(none_as_null=True)),
    _stamp("created_at"),
)

outlook_runs = sa.Table(
    "outlook_runs",
    metadata,
    sa.Column(
        "outlook_id", sa.BigInteger, sa.ForeignKey("outlooks.id", ondelete="CASCADE"), primary_key=True
    ),
    sa.Column("run_id", sa.BigInteger, sa.ForeignKey("runs.id"), primary_key=True),
    sa.Column("cause", sa.Text, nullable=False),
    # A run is settled once its outcome has been noted here, and any notice raised.
    sa.Column("settled", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("headline", sa.JSON(none_as_null=True)),
    # The run that explains its change, or why there is none.
    sa.Column("revision_id", sa.BigInteger, sa.ForeignKey("runs.id")),
    sa.Column("revision_problem", sa.Text),
    sa.Index("outlook_runs_unsettled", "outlook_id", postgresql_where=sa.text("NOT settled")),
)

rounds = sa.Table(
    "rounds",
    metadata,
    _id(),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("outlook_id", sa.BigInteger, sa.ForeignKey("outlooks.id", ondelete="SET NULL")),
    sa.Column("run_id", sa.BigInteger, sa.ForeignKey("runs.id"), nullable=False),
    _stamp("created_at"),
    sa.Index("rounds_by_name", "outlook_id", "name", unique=True),
)

notices = sa.Table(
    "notices",
    metadata,
    _id(),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("key", sa.Text, nullable=False, unique=True),
    sa.Column("message", sa.Text, nullable=False),
    sa.Column("link", sa.Text),
    sa.Column("delivery", sa.Text, nullable=False, server_default="new"),
    _stamp("created_at"),
    _time("dismissed_at"),
)
