"""Real servers, started only for tests that ask. Each pytest-xdist process gets its own."""

import shutil
import uuid
from functools import cache
from pathlib import Path

import pytest

pytest_plugins = ["tests.omissions"]

BROWSER_TESTS = Path(__file__).parent / "browser"
NO_DURABILITY = "fsync = off\nfull_page_writes = off\n"


def pytest_itemcollected(item):
    if item.path.is_relative_to(BROWSER_TESTS):
        item.add_marker("browser")


@pytest.fixture(scope="session", autouse=True)
def home_template(tmp_path_factory):
    """Returns a home folder to copy: migrated, and without fsync. Also makes every server in tests start cheaply."""
    from benchmarks.support.server import Server

    @cache
    def template():
        from dutycast.store.postgres.database import connect, migrate
        from dutycast.store.postgres.embedded import EmbeddedPostgres

        home = tmp_path_factory.mktemp("template")
        with EmbeddedPostgres(home) as embedded:
            database = connect(embedded.url)
            migrate(database)
            database.dispose()
        with (home / "postgres" / "postgresql.conf").open("a") as file:
            file.write(NO_DURABILITY)
        return home

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Server, "template", template)
        patch.setenv("DUTYCAST_WARM_UP", "false")
        patch.setenv("DUTYCAST_RECOVERY_SECONDS", "0.5")
        yield template


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """`dutycast serve --no-demo` as a `Server`. It is shared: give series their own names."""
    from benchmarks.support.server import Server

    with Server(tmp_path_factory.mktemp("server") / "home", "--no-demo") as running:
        yield running


@pytest.fixture(scope="session")
def postgres(tmp_path_factory, home_template):
    """The address of a Postgres whose first database is migrated, and serves as the template for others."""
    from dutycast.store.postgres.embedded import EmbeddedPostgres

    home = shutil.copytree(home_template(), tmp_path_factory.mktemp("postgres") / "home")
    with EmbeddedPostgres(home) as embedded:
        yield embedded.url


@pytest.fixture
def database_url(postgres):
    """The address of a new, empty, migrated database."""
    import psycopg

    root, name = postgres.rpartition("/")[0], f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{root}/template1", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE postgres")
    yield f"{root}/{name}"
    with psycopg.connect(f"{root}/template1", autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def database(database_url):
    """An SQLAlchemy engine on `database_url`."""
    from dutycast.store.postgres.database import connect

    engine = connect(database_url)
    yield engine
    engine.dispose()


@pytest.fixture
def agency():
    """A `tests.agencies.Agency`."""
    from tests.agencies import Agency

    with Agency() as running:
        yield running
