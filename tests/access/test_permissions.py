"""Every route under each role and with none."""

import re

import pytest
from fastapi.testclient import TestClient

from dutycast.api.app import create_app
from dutycast.settings import Settings

RANKS = [None, "viewer", "analyst", "admin"]


def least_role(method, path):
    """The manual's rules, by resource, and not from the server's list of routes."""
    resource = path.split("/")[1]
    if (method, path) in {("GET", "/health"), ("POST", "/session")}:
        return None
    if resource == "users":
        return "admin"
    if resource == "audit":
        return "analyst"
    if method == "GET" or resource in ("session", "tokens"):
        return "viewer"
    if resource == "sources" and not path.endswith("/refresh"):
        return "admin"
    if (method, resource) == ("DELETE", "rounds"):
        return "admin"
    return "analyst"


def routes(office):
    paths = office.browser("viewer").get("/openapi.json").json()["paths"]
    found = [
        (method.upper(), path.removeprefix("/api/v1"), operation)
        for path, operations in paths.items()
        for method, operation in operations.items()
    ]
    assert len(found) > 55
    # Signing out comes last.
    return sorted(found, key=lambda route: route[:2] == ("DELETE", "/session"))


def outcome(client, method, path):
    """Nothing has this id and no body is sent, so an allowed request changes nothing."""
    reply = client.request(method, re.sub(r"\{\w+\}", "999999", path))
    assert reply.status_code < 500
    assert "script-src 'self';" in reply.headers["content-security-policy"]
    assert reply.headers["cache-control"] == "no-store"
    return reply.json()["code"] if reply.status_code in (401, 403) else "allowed"


@pytest.mark.slow
def test_every_route_under_each_role_and_none(office):
    callers = [(None, "none", office.client()), (None, "bearer", office.client(Authorization="Bearer no"))]
    for role in RANKS[1:]:
        basic = office.client()
        basic.auth = ("anyone", office.token(role))
        callers += [(role, "cookie", office.browser(role)), (role, "bearer", office.script(role))]
        callers += [(role, "basic", basic)]
    callers.append(("viewer", "bearer", office.script("admin", role="viewer")))

    for method, path, operation in routes(office):
        needed = least_role(method, path)
        assert operation["x-role"] == needed, (method, path)
        own_account = path.startswith(("/session", "/tokens")) and (method, path) != ("GET", "/session")
        for role, proof, client in callers:
            if needed is None:
                expected = "allowed"
            elif RANKS.index(role) < RANKS.index(needed):
                expected = "forbidden" if role else "unauthenticated"
            elif own_account and proof != "cookie":
                expected = "session_needed"
            else:
                expected = "read_only" if proof == "basic" and method != "GET" else "allowed"
            assert outcome(client, method, path) == expected, (method, path, role, proof)


@pytest.mark.slow
def test_a_cookie_alone_changes_nothing(office):
    other = office.browser("admin").headers["X-CSRF-Token"]
    client = office.browser("admin")
    for sent in ("", other):
        client.headers["X-CSRF-Token"] = sent
        for method, path, _ in routes(office):
            if method != "GET" and least_role(method, path):
                assert outcome(client, method, path) == "csrf", (method, path)


def test_a_route_that_nobody_listed_is_for_admins(office):
    office.app.get("/api/v1/series/{id}/later")(lambda: "confidential")
    clients = [office.client(), *map(office.browser, RANKS[1:])]
    assert [client.get("/series/1/later").status_code for client in clients] == [401, 403, 403, 200]


def test_a_stranger_learns_only_that_it_is_alive(office):
    stranger, viewer = office.client(), office.script("viewer")
    assert stranger.get("/health").json() == {"status": "ok"}
    assert set(viewer.get("/health").json()) == {"status", "version", "workers"}
    for path in ("/api/v1/openapi.json", "/openapi.json", "/metrics", "/api/v1/nothing"):
        assert stranger.get(f"https://localhost{path}").status_code == 401
    assert viewer.get("https://localhost/metrics").status_code == 200
    for path in ("/", "/docs", "/static/js/main.js"):
        reply = stranger.get(f"https://localhost{path}")
        assert (reply.status_code, reply.headers["x-frame-options"]) == (200, "DENY")
    assert stranger.post("/session", json={"name": "x" * 10_000}).status_code == 413


def test_only_a_spreadsheet_is_offered_basic(office):
    def offered(path, **headers):
        return office.client(**headers).get(path).headers["www-authenticate"].split()[0]

    assert offered("/outlooks/1/periods.csv") == "Basic"
    assert offered("/outlooks/1/periods.csv", **{"Sec-Fetch-Mode": "navigate"}) == "Bearer"
    assert offered("/runs") == "Bearer"
    assert office.client(Authorization="Basic not base64").get("/runs").status_code == 401


@pytest.mark.parametrize(
    "setting", [{"require_login": True}, {"server_names": "a.test"}, {"host": "0.0.0.0"}]
)
def test_a_server_for_others_is_never_open(database, setting):
    client = TestClient(create_app(database, Settings(**setting)), base_url="http://localhost/api/v1")
    assert client.get("/runs").status_code == 401


def test_only_listed_names_are_answered(database):
    client = TestClient(create_app(database, Settings(server_names="Duty.example.test, b.test")))

    def status(host, **headers):
        return client.get("/api/v1/health", headers={"Host": host, **headers}).status_code

    assert status("duty.example.test", Origin="https://duty.example.test") == status("localhost:1") == 200
    assert status("duty.example.test", Origin="https://b.test") == status("dutyxexample.test") == 403
