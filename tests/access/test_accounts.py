"""Sessions, tokens and changes to accounts."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from benchmarks.support.server import eventually
from dutycast.api.app import create_app
from dutycast.roles import Role
from dutycast.settings import Settings
from dutycast.store.accounts import accounts, passwords
from dutycast.store.errors import ConflictError
from tests.access.office import PASSWORD

OTHER = "another test password"


def works(client):
    return client.get("/session").status_code == 200


def test_the_first_account_is_an_admin_and_turns_login_on(database):
    client = TestClient(create_app(database, Settings()), base_url="https://localhost/api/v1")
    assert client.get("/session").json() == {"name": None, "role": "admin", "csrf_token": None}
    assert client.post("/tokens", json={"name": "early"}).json()["code"] == "no_login"
    first = {"name": "First", "role": "admin", "password": PASSWORD}
    for change, code in [
        ({"role": "analyst"}, "last_admin"),
        ({"password": "short"}, "bad_password"),
        ({"name": "(no login)"}, "bad_name"),
    ]:
        assert client.post("/users", json=first | change).json()["code"] == code
    assert client.post("/users", json=first).json()["name"] == "first"
    assert client.get("/runs").status_code == 401


def test_a_session_has_a_guarded_cookie_and_ends(office):
    client = office.client()
    reply = office.sign_in(" Analyst", client=client)
    assert {"Secure", "HttpOnly", "SameSite=strict"} <= set(reply.headers["set-cookie"].split("; "))
    assert client.get("/session").json() == reply.json()
    secret = reply.cookies["__Host-dutycast"]
    copy = office.client(Cookie=f"__Host-dutycast={secret}")
    assert works(copy)
    assert not works(office.client(Authorization=f"Bearer {secret}"))
    assert client.delete("/session", headers={"X-CSRF-Token": reply.json()["csrf_token"]}).status_code == 204
    assert not works(copy)

    office.sign_in("analyst", client=client)
    office.sql("UPDATE credentials SET expires_at = expires_at - interval '11 hours 55 minutes'")
    assert works(client)
    office.sql("UPDATE credentials SET expires_at = expires_at - interval '5 minutes'")
    assert not works(client)


def test_unknown_disabled_and_mistaken_users_cost_the_same_and_hear_the_same(office, monkeypatch):
    office.change("viewer", disabled=True)
    hasher, checks = type(passwords._HASHER), []
    verify = hasher.verify
    monkeypatch.setattr(hasher, "verify", lambda *given: checks.append(1) or verify(*given))
    tries = [("analyst", OTHER), ("nobody", "decoy"), ("viewer", PASSWORD), ("no such name!", OTHER)]
    replies = [office.sign_in(*each) for each in tries]
    assert {(reply.status_code, reply.text) for reply in replies} == {(401, replies[0].text)}
    assert office.sign_in("\0", OTHER).json()["code"] == "unstorable"
    assert len(checks) == len(tries)


@pytest.mark.slow
def test_failed_logins_are_throttled_across_processes(office):
    second = TestClient(create_app(office.database, Settings()), base_url="https://localhost/api/v1")
    for name in ("analyst", "nobody"):
        statuses = [office.sign_in(name, OTHER, second if n % 2 else None).status_code for n in range(11)]
        assert statuses == [401] * 10 + [429]
    assert 0 < int(office.sign_in("ANALYST").headers["retry-after"]) <= 900
    assert office.sign_in("viewer").status_code == 201
    assert office.browser("admin").get("/audit?q=failed").json()["total"] == 2
    office.sql("UPDATE login_attempts SET since = since - interval '15 minutes'")
    assert office.sign_in("analyst").status_code == 201


@pytest.mark.slow
def test_changes_end_sessions_and_bound_tokens(office):
    browser, script = office.browser("analyst"), office.script("analyst")
    change = {"current_password": OTHER, "password": OTHER}
    assert browser.post("/session/password", json=change).json()["code"] == "wrong_password"
    assert browser.post("/session/password", json=change | {"current_password": PASSWORD}).status_code == 204
    assert (works(browser), works(script)) == (False, True)
    assert [office.sign_in("analyst", each).status_code for each in (PASSWORD, OTHER)] == [401, 201]

    for role, of_token in [("viewer", "viewer"), ("admin", "analyst")]:
        browser = office.browser("analyst")
        office.change("analyst", role=role)
        assert (works(browser), script.get("/session").json()["role"]) == (False, of_token)
    office.change("analyst", disabled=True)
    office.change("analyst", disabled=False)
    assert not works(script)


def test_tokens_are_shown_once_and_revoked_by_their_owner_or_an_admin(office):
    viewer, analyst, admin = map(office.browser, Role)
    assert viewer.post("/tokens", json={"name": "x", "role": "analyst"}).json()["code"] == "role_too_high"
    for revoker in (viewer, admin):
        made = viewer.post("/tokens", json={"name": "Excel"}).json()
        script = office.client(Authorization=f"Bearer {made['token']}")
        assert works(script)
        assert viewer.get("/tokens").json()["items"][0]["used_at"] is not None
        stored = [office.sql(f"SELECT * FROM {table}") for table in ("credentials", "audit", "users")]
        assert made["token"] not in str(stored) + admin.get("/tokens").text
        assert PASSWORD not in str(stored)
        assert analyst.get("/tokens").json()["total"] == 0
        assert analyst.delete(f"/tokens/{made['id']}").status_code == 404
        assert revoker.delete(f"/tokens/{made['id']}").status_code == 204
        assert not works(script)
    brief = office.script("viewer", days=1)
    assert works(brief)
    office.sql("UPDATE credentials SET expires_at = expires_at - interval '1 day'")
    assert not works(brief)


def test_the_last_admin_stays_even_if_two_leave_at_once(office):
    admin = office.browser("admin")
    for change in ({"role": "viewer"}, {"disabled": True}):
        assert office.change("admin", admin, **change).json()["code"] == "last_admin"
    assert office.change("analyst", admin, role="admin").json()["role"] == "admin"

    def demote(connection, name):
        accounts.change_user(connection, "test", office.users[name].id, role=Role.VIEWER)

    def demote_other():
        with office.database.begin() as connection:
            demote(connection, "analyst")

    with ThreadPoolExecutor(1) as pool:
        with office.database.begin() as connection:
            demote(connection, "admin")
            second = pool.submit(demote_other)
            eventually(lambda: second.done() or office.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
        assert isinstance(second.exception(), ConflictError)
