import os
import stat

import psycopg
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from dutycast.store.postgres import programs
from dutycast.store.postgres.database import migrate
from dutycast.store.postgres.schema import declared_tables
from dutycast.store.runs import runs


def test_migrations_match_the_tables(database):
    migrate(database)
    options = {"include_name": lambda name, *_: not (name or "").startswith("procrastinate")}
    with database.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=options), declared_tables()) == []


def test_a_finished_run_cannot_change(database):
    with database.begin() as connection:
        run_id = runs.insert_run(connection, "toy", "Toy", {"seed": 0}, [])
        assert runs.succeed(connection, run_id, '{"n": 1}', "First")
        assert not runs.succeed(connection, run_id, '{"n": 2}', "Second")
        assert runs.result_of(connection, runs.get_run(connection, run_id)) == '{"n": 1}'
        with pytest.raises(sa.exc.IntegrityError, match="final"):
            connection.execute(sa.text("UPDATE runs SET summary = 'Third'"))


def test_the_embedded_server_is_on_loopback_and_wants_its_password(postgres, database):
    with database.connect() as connection:
        assert connection.scalar(sa.text("SHOW listen_addresses")) == "127.0.0.1"
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(postgres, password="wrong")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no POSIX permissions. Use Linux or macOS.")
def test_a_copy_of_the_programs_is_open_to_all_whatever_the_original(tmp_path):
    original = tmp_path / "private" / programs.INSTALLATION / "bin" / "initdb"
    original.parent.mkdir(parents=True, mode=0o700)
    original.touch(mode=0o700)
    programs._copy_programs(tmp_path / "private", tmp_path / "copy")
    copies = list((tmp_path / "copy").rglob("*"))
    assert "initdb" in [path.name for path in copies]
    assert {stat.S_IMODE(path.stat().st_mode) for path in copies} == {0o755}
    assert stat.S_IMODE(original.stat().st_mode) == 0o700
