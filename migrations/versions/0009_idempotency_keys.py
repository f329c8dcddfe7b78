"""The keys under which a repeated submission makes one run."""

from alembic import op

revision = "0009"
down_revision = "0008"

SCHEMA = """
CREATE TABLE idempotency_keys (
    key text PRIMARY KEY,
    fingerprint text NOT NULL,
    run_id bigint NOT NULL REFERENCES runs ON DELETE CASCADE
);

-- Recovery is no longer a job, so nothing would ever take these.
DELETE FROM procrastinate_jobs WHERE queue_name = 'housekeeping';
"""


def upgrade() -> None:
    op.get_bind().connection.driver_connection.execute(SCHEMA)
