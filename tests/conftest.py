"""Real servers, started only for tests that ask. Each pytest-xdist process gets its own."""

import uuid

import pytest


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """`dutycast serve --no-demo` as a `tests.service.Server`. It is shared: give series their own names."""
    from tests.service import Server

    with Server(tmp_path_factory.mktemp("server") / "home", "--no-demo") as running:
        yield running


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    """The address of a Postgres whose first database is migrated, and serves as the template for others."""
    from dutycast.store.database import connect, migrate
    from dutycast.store.embedded import EmbeddedPostgres

    with EmbeddedPostgres(tmp_path_factory.mktemp("postgres")) as embedded:
        template = connect(embedded.url)
        migrate(template)
        template.dispose()
        yield embedded.url


@pytest.fixture
def database_url(postgres):
    """The address of a new, empty, migrated database."""
    import psycopg

    root, name = postgres.rpartition("/")[0], f"test_{uuid.uuid4().hex}"
    with psycopg.connect(f"{root}/template1", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE postgres")
    return f"{root}/{name}"


@pytest.fixture
def database(database_url):
    """An SQLAlchemy engine on `database_url`."""
    from dutycast.store.database import connect

    engine = connect(database_url)
    yield engine
    engine.dispose()


@pytest.fixture
def agency():
    """A `tests.agencies.Agency`."""
    from tests.agencies import Agency

    with Agency() as running:
        yield running
