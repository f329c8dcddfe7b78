"""An API with an account of each role, named after it."""

from datetime import timedelta

from fastapi.testclient import TestClient

from dutycast.api.callers import COOKIE, csrf_token_of
from dutycast.roles import Role
from dutycast.store.accounts import accounts, credentials

PASSWORD = "a long test password"


class Office:
    def __init__(self, app, database):
        self.app, self.database = app, database
        with database.begin() as connection:
            self.users = {
                role: accounts.add_user(connection, "test", role, role, PASSWORD) for role in reversed(Role)
            }

    def client(self, **headers):
        return TestClient(self.app, base_url="https://localhost/api/v1", headers=headers)

    def browser(self, name):
        """Signed in without the cost of a password."""
        with self.database.begin() as connection:
            secret = credentials.open_session(connection, self.users[name].id, timedelta(hours=1))
        return self.client(**{"Cookie": f"{COOKIE}={secret}", "X-CSRF-Token": csrf_token_of(secret)})

    def token(self, name, **options):
        reply = self.browser(name).post("/tokens", json={"name": "script", **options})
        assert reply.status_code == 201, reply.text
        return reply.json()["token"]

    def script(self, name, **options):
        return self.client(Authorization=f"Bearer {self.token(name, **options)}")

    def sign_in(self, name, password=PASSWORD, client=None):
        return (client or self.client()).post("/session", json={"name": name, "password": password})

    def change(self, name, by=None, **change):
        return (by or self.browser("admin")).patch(f"/users/{self.users[name].id}", json=change)

    def sql(self, statement):
        with self.database.begin() as connection:
            result = connection.exec_driver_sql(statement)
            return result.all() if result.returns_rows else None
