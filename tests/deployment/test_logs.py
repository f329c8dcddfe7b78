"""What the log and the metrics say of a request, and what they leave out."""

import json
import logging

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient

from dutycast.api.app import create_app
from dutycast.logs import Lines
from dutycast.settings import Settings


@pytest.fixture
def client(database, caplog):
    caplog.set_level(logging.INFO, "dutycast")
    caplog.handler.setFormatter(Lines("main", as_json=True))
    app = create_app(database, Settings())
    with TestClient(app, base_url="http://127.0.0.1:8000", raise_server_exceptions=False) as made:
        yield made


def test_a_request_is_known_by_its_id_and_route_and_never_by_the_callers_text(client, caplog):
    reply = client.get("/api/v1/runs/7/view?token=hush", headers={"X-Request-ID": "hush hush hush"})
    client.get("/api/v1/runs/8/view")
    client.request("HUSH", "/hush")
    proxied = client.get("/api/v1/series?q=hush", headers={"X-Request-ID": "from-the-proxy"})
    page = client.get("/metrics").text

    first, *_, last, _ = map(json.loads, caplog.text.splitlines())
    route = "/api/v1/runs/{id}/view"
    assert (first["route"], first["status"], first["run_id"]) == (route, 404, 7)
    assert first["request_id"] == reply.headers["x-request-id"]
    assert (last["request_id"], proxied.headers["x-request-id"], "run_id" in last) == (
        *["from-the-proxy"] * 2,
        False,
    )
    assert f'route="{route}",status="404"}} 2.0' in page
    assert 'dutycast_runs{status="failed"} 0.0' in page
    assert "hush" not in (caplog.text + page).lower()


def test_a_fault_names_its_request_and_is_counted(client, database, caplog):
    with database.begin() as connection:
        connection.execute(sa.text("ALTER TABLE runs RENAME title TO lost"))
    reply = client.get("/api/v1/runs")
    line = json.loads(caplog.text)
    assert (reply.status_code, line["status"], line["request_id"]) == (
        500,
        500,
        reply.headers["x-request-id"],
    )
    assert line["request_id"] in reply.json()["remedy"]


def test_a_failed_statement_does_not_quote_its_values(database):
    with database.connect() as connection, pytest.raises(sa.exc.ProgrammingError) as caught:
        connection.execute(sa.text("SELECT 1 FROM absent WHERE name = :name"), {"name": "hush"})
    assert "hush" not in str(caught.value)
