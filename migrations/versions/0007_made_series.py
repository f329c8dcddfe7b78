"""Series made by a run, and which run a reproduction repeats."""

from alembic import op

revision = "0007"
down_revision = "0006"

SCHEMA = """
CREATE TABLE run_outputs (
    run_id bigint NOT NULL REFERENCES runs ON DELETE CASCADE,
    position integer NOT NULL,
    name text NOT NULL,
    frequency text NOT NULL,
    title text NOT NULL,
    unit text NOT NULL,
    seasonally_adjusted boolean,
    simulated boolean NOT NULL,
    periods text[] NOT NULL,
    observations double precision[] NOT NULL,
    PRIMARY KEY (run_id, position)
);
CREATE TRIGGER final BEFORE UPDATE ON run_outputs FOR EACH ROW EXECUTE FUNCTION refuse_change();

ALTER TABLE series ADD COLUMN estimated boolean NOT NULL DEFAULT false;
ALTER TABLE recipes
    ADD COLUMN run_id bigint REFERENCES runs,
    ADD COLUMN next_run_id bigint REFERENCES runs,
    ADD COLUMN vintages_seen integer[];
ALTER TABLE runs ADD COLUMN reproduces bigint REFERENCES runs;
"""


def upgrade() -> None:
    op.get_bind().connection.driver_connection.execute(SCHEMA)
