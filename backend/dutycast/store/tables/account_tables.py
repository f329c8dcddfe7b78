"""The tables of accounts and the audit trail. A change here needs a migration in migrations/versions."""

import sqlalchemy as sa

from dutycast.store.tables import _id, _stamp, _time, metadata

# An account is disabled and never deleted, so a name in the audit trail always means one person.
users = sa.Table(
    "users",
    metadata,
    _id(),
    sa.Column("name", sa.Text, nullable=False, unique=True),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("password_hash", sa.Text, nullable=False),
    sa.Column("disabled", sa.Boolean, nullable=False, server_default=sa.false()),
    _stamp("created_at"),
)

credentials = sa.Table(
    "credentials",
    metadata,
    _id(),
    sa.Column("user_id", sa.BigInteger, sa.ForeignKey("users.id"), nullable=False),
    # "session" or "token".
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("digest", sa.Text, nullable=False, unique=True),
    sa.Column("name", sa.Text, nullable=False),
    # The most that a token may do. A session has its user's role.
    sa.Column("role", sa.Text),
    _stamp("created_at"),
    _time("expires_at"),
    _time("used_at"),
)

login_attempts = sa.Table(
    "login_attempts",
    metadata,
    # A digest of the name that was tried, which may be a password typed into the wrong box.
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("since", sa.DateTime(timezone=True), nullable=False),
)

audit = sa.Table(
    "audit",
    metadata,
    _id(),
    _stamp("created_at"),
    sa.Column("actor", sa.Text, nullable=False),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("link", sa.Text),
    sa.Column("details", sa.JSON, nullable=False),
)
