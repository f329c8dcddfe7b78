"""The job queue. Its SQL is frozen so that a newer procrastinate cannot change what this step means."""

from pathlib import Path

from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    # The driver runs a script of many statements as it stands, per cent signs and all.
    script = Path(__file__).with_suffix(".sql").read_text(encoding="utf-8")
    op.get_bind().connection.driver_connection.execute(script)
