"""Backups, restores and versions, through the commands."""

import json
import shutil
import stat
import subprocess
import zipfile

import psycopg
import pytest
import sqlalchemy as sa

from benchmarks.support.server import COMMAND, Server, clean_environment
from dutycast.errors import InputError
from dutycast.store.postgres import schema
from dutycast.store.postgres.backups import MANIFEST, back_up
from dutycast.store.postgres.database import connect
from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.postgres.restoring import open_backup, restore
from dutycast.store.runs import runs
from tests.browser.steps import random_walks
from tests.deployment.cluster import SystemPostgres

pytestmark = pytest.mark.slow

AWKWARD = 'tab\t, line\n, \\. \\N "é" 税'


def dutycast(*arguments, status=0, **environment):
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, env=clean_environment(**environment), capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
    return done.stdout + done.stderr


def everything(url):
    """Each table's rows, its triggers and foreign keys, and each sequence. Heartbeats are not kept."""
    with psycopg.connect(url, options="-c timezone=UTC") as connection:
        names = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").fetchall()
        queries = {
            name: f"SELECT {name}::text FROM {name}" for (name,) in names if not name.endswith("workers")
        }
        queries |= {
            "sequences": "SELECT sequencename, last_value FROM pg_sequences WHERE sequencename !~ 'workers'",
            "triggers": "SELECT pg_get_triggerdef(oid), tgenabled FROM pg_trigger WHERE NOT tgisinternal",
            "keys": "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'",
        }
        return {name: sorted(connection.execute(query), key=str) for name, query in queries.items()}


def add_run(database, title):
    with database.begin() as connection:
        return runs.insert_run(connection, "toy", title, {"seed": 0}, [])


def restore_file(database, file, replace=True):
    with open_backup(file) as backup:
        return restore(database, backup, file.parent, replace=replace)


def altered(file, name, change):
    copy = file.with_name("altered.zip")
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(copy, "w") as target:
        for member in source.namelist():
            target.writestr(member, change(source.read(member)) if member == name else source.read(member))
    return copy


def test_everything_goes_from_a_running_server_to_an_external_database_and_back(tmp_path):
    first, second, home = tmp_path / "first.zip", tmp_path / "second.zip", tmp_path / "home"
    request = {"series": [{"name": "duty"}, {"name": "prices"}], "model": {"family": "VECM"}, "draws": 200}
    with Server(home, "--no-demo") as server:
        server.import_file((random_walks("duty", "prices") / 3).to_csv())
        outlook = server.api.post("/outlooks", json={"name": 'A\\N "é" 税', "request": request})
        assert outlook.is_success, outlook.text
        assert server.wait_for_run(1)["status"] == "succeeded"
        original = server.api.get("/runs/1/result").json()
        embedded = EmbeddedPostgres(home)
        assert embedded.attach()
        # The outlook takes note of its run a moment later, so try until nothing moves during the backup.
        while True:
            expected = everything(embedded.url)
            dutycast("backup", first, "--home", home, "--replace")
            if everything(embedded.url) == expected:
                break
        assert "already in use" in dutycast("restore", first, "--home", home, "--replace", status=1)
    assert stat.S_IMODE(first.stat().st_mode) == 0o600
    assert all(expected[name] for name in ("vintages", "run_results", "outlooks", "triggers", "keys"))

    with SystemPostgres() as postgres:
        dutycast("restore", first, DUTYCAST_DATABASE_URL=postgres.url)
        assert everything(postgres.url) == expected
        assert "already exists" in dutycast("backup", first, status=1, DUTYCAST_DATABASE_URL=postgres.url)
        dutycast("backup", second, DUTYCAST_DATABASE_URL=postgres.url)

    assert "--replace" in dutycast("restore", second, "--home", home, status=1)
    assert "before-restore" in dutycast("restore", second, "--home", home, "--replace")
    with EmbeddedPostgres(home) as embedded:
        assert everything(embedded.url) == expected
    with Server(home, "--no-demo") as server:
        again = server.api.post("/runs/1/reproduce").json()["id"]
        assert server.wait_for_run(again)["status"] == "succeeded"
        assert server.api.get(f"/runs/{again}/result").json() == original


def test_replacing_keeps_a_backup_of_what_it_replaced_and_spares_other_tables(
    database, database_url, tmp_path
):
    with database.begin() as connection:
        connection.execute(sa.text("CREATE TABLE theirs (id serial); INSERT INTO theirs DEFAULT VALUES"))
    add_run(database, AWKWARD)
    back_up(database, tmp_path / "one.zip")
    with database.begin() as connection:
        connection.execute(sa.text("INSERT INTO theirs DEFAULT VALUES"))
    one = everything(database_url)
    add_run(database, "Second")
    two = everything(database_url)

    with pytest.raises(InputError, match="already holds data"):
        restore_file(database, tmp_path / "one.zip", replace=False)
    other = connect(database_url)
    with other.connect(), pytest.raises(InputError, match="Another dutycast"):
        restore_file(database, tmp_path / "one.zip")
    other.dispose()
    assert everything(database_url) == two

    replaced = restore_file(database, tmp_path / "one.zip")
    assert everything(database_url) == one
    restore_file(database, replaced)
    assert everything(database_url) == two


def test_a_damaged_or_newer_backup_is_refused_and_changes_nothing(database, database_url, tmp_path):
    def refused(file, reason="is damaged"):
        with pytest.raises(InputError, match=reason):
            restore_file(database, file)

    file, spoilt = tmp_path / "good.zip", tmp_path / "spoilt.zip"
    add_run(database, "Kept")
    back_up(database, file)
    add_run(database, "Kept too")
    before, content = everything(database_url), file.read_bytes()

    with zipfile.ZipFile(file) as archive:
        inside = archive.getinfo("tables/runs.tsv").header_offset + 80
    flipped = content[:inside] + bytes([content[inside] ^ 1]) + content[inside + 1 :]
    for damage in (b"", b"month,duty\n", content[: len(content) // 2], flipped):
        spoilt.write_bytes(damage)
        refused(spoilt)
    refused(altered(file, "tables/runs.tsv", lambda _: b""))
    refused(altered(file, "tables/runs.tsv", lambda _: b"nonsense\n"))
    refused(altered(file, MANIFEST, lambda _: b"[]"))
    for newer in ({"revision": "9999"}, {"format": 99}):
        changed = altered(file, MANIFEST, lambda text, newer=newer: json.dumps(json.loads(text) | newer))
        refused(changed, "newer version")
    refused(tmp_path / "absent.zip", "cannot be read")
    assert everything(database_url) == before
    with pytest.raises(InputError, match="cannot be written"):
        back_up(database, tmp_path / "absent" / "new.zip")


def test_an_old_embedded_database_is_backed_up_before_migrating_and_that_backup_restores(
    home_template, database, database_url, tmp_path
):
    home = shutil.copytree(home_template(), tmp_path / "home")
    with EmbeddedPostgres(home) as embedded:
        old = connect(embedded.url)
        with old.begin() as connection:
            connection.execute(sa.text("DROP SCHEMA public CASCADE; CREATE SCHEMA public"))
            schema.upgrade(connection, "0002")
            connection.execute(sa.text("INSERT INTO imports (filename) VALUES ('old.csv')"))
            connection.execute(sa.text("INSERT INTO series VALUES (1, 'duty', 'M', 1)"))
        old.dispose()
        assert "dutycast migrate" in dutycast("worker", status=1, DUTYCAST_DATABASE_URL=embedded.url)

    dutycast("backup", tmp_path / "stopped.zip", "--home", home)
    assert not (home / "backups").exists()
    said = dutycast("migrate", "--home", home)
    with EmbeddedPostgres(home) as embedded:
        migrated = everything(embedded.url)
    (automatic,) = (home / "backups").iterdir()
    assert str(automatic) in said
    assert [stat.S_IMODE(each.stat().st_mode) for each in (automatic, automatic.parent)] == [0o600, 0o700]
    assert migrated["alembic_version"] == [(f"({schema.known_revisions()[-1]})",)]

    for file in (automatic, tmp_path / "stopped.zip"):
        restore_file(database, file)
        assert everything(database_url) == migrated
    assert "no database" in dutycast("backup", tmp_path / "x.zip", "--home", tmp_path / "typo", status=1)
    assert not (tmp_path / "typo").exists()


def test_every_command_refuses_a_newer_database(database, database_url):
    with database.begin() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    for command in (["serve", "--port", "0"], ["worker"], ["migrate"]):
        assert "newer version of dutycast" in dutycast(*command, status=1, DUTYCAST_DATABASE_URL=database_url)
