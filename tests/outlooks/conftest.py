import pytest
from fastapi.testclient import TestClient

from dutycast.api.app import create_app
from dutycast.settings import Settings
from tests.outlooks.desk import Desk


@pytest.fixture
def desk(database):
    with TestClient(create_app(database, Settings()), base_url="http://127.0.0.1:8000/api/v1") as api:
        yield Desk(api, database)
