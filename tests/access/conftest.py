import pytest
from argon2 import PasswordHasher

from dutycast.api.app import create_app
from dutycast.settings import Settings
from tests.access.office import Office


@pytest.fixture
def office(database, monkeypatch):
    """With cheap hashes. The command's tests use the real ones."""
    monkeypatch.setattr("dutycast.store.accounts.passwords._HASHER", PasswordHasher(1, 8, 1))
    monkeypatch.setattr(
        "dutycast.store.accounts.passwords._decoy", lambda: PasswordHasher(1, 8, 1).hash("decoy")
    )
    return Office(create_app(database, Settings()), database)
