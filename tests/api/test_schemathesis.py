"""Requests generated from our OpenAPI document get no server error, and replies that match the document.

DUTYCAST_FUZZ_EXAMPLES and DUTYCAST_FUZZ_SEED make a longer or another search.
"""

import os
from collections import Counter

import hypothesis
import pytest
import requests
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from benchmarks.support.server import Server
from dutycast.api.callers import COOKIE, CSRF_HEADER
from dutycast.settings import Settings
from dutycast.workflows.sources.source_definition import SourceDefinition, save_source
from tests.outlooks.desk import NAMES, Desk, months

pytestmark = pytest.mark.slow

EXAMPLES = int(os.environ.get("DUTYCAST_FUZZ_EXAMPLES", "4"))
SEED = int(os.environ.get("DUTYCAST_FUZZ_SEED", "0"))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
ADMIN = {"name": "fuzzer", "password": "a long enough passphrase"}
# What is deleted goes last, so that the other operations find it.
ORDER = ["get", "post", "put", "patch", "delete"]


@pytest.fixture
def stocked(tmp_path, database, database_url, agency):
    """A server with no worker and no allowed host, on which each resource has an id of 1."""
    with Server(tmp_path, "--no-demo", "--no-worker", DUTYCAST_DATABASE_URL=database_url) as server:
        desk = Desk(server.api, database)
        desk.upload(months("2019-12"))
        desk.create()
        desk.send("POST", "/rounds", {"name": "Budget", "run_id": 1})
        desk.upload(months("2020-06"))
        desk.work()
        desk.upload(months("2020-06", ["held"]))
        desk.upload(months("2020-09", ["held"]) * 1000)
        source = SourceDefinition(name="Rates", location={"kind": "url", "address": f"{agency.url}/a.csv"})
        with database.begin() as connection:
            save_source(connection, Settings(allowed_hosts=[agency.host]), source)
        desk.send("POST", "/users", {**ADMIN, "role": "admin"})
        yield server


def signed_in(server):
    reply = server.api.post("/session", json=ADMIN)
    secret = reply.headers["set-cookie"].partition("=")[2].partition(";")[0]
    return {"Cookie": f"{COOKIE}={secret}", CSRF_HEADER: reply.json()["csrf_token"]}


def aim(case, number):
    """Chance seldom names anything that exists, so every second case is given stored ids and series."""
    if number % 2:
        return
    if "id" in (case.path_parameters or {}):
        # The first account is the one that is signed in.
        case.path_parameters["id"] = 1 + number // 2 % 3 + ("/users/" in case.path)
    request = case.body.get("request") if isinstance(case.body, dict) else None
    if isinstance(request, dict):
        request |= {"series": [{"name": name} for name in NAMES], "start": None, "end": None}


def test_no_generated_request_meets_a_fault(stocked):
    headers, faults, statuses = signed_in(stocked), {}, Counter()
    schema = schemathesis.openapi.from_dict(stocked.api.get("/openapi.json", headers=headers).json())
    schema.config.generation.update(with_security_parameters=False)
    session = requests.Session()
    session.trust_env = False

    def search(operation, mode):
        sent = []

        @hypothesis.seed(SEED)
        @hypothesis.settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(operation.as_strategy(generation_mode=mode))
        def send(case):
            aim(case, len(sent))
            sent.append(case)
            reply = case.call(base_url=stocked.url, session=session, headers=headers, allow_redirects=False)
            statuses[reply.status_code] += 1
            try:
                case.validate_response(reply, checks=CHECKS)
            except FailureGroup as failure:
                faults.setdefault(operation.label, failure.message)

        send()

    operations = [each.ok() for each in schema.get_all_operations()]
    for operation in sorted(
        operations, key=lambda each: (each.label == "DELETE /api/v1/session", ORDER.index(each.method))
    ):
        search(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body or operation.query:
            search(operation, schemathesis.GenerationMode.NEGATIVE)
    print(f"{len(operations)} operations, {statuses.total()} requests: {sorted(statuses.items())}")
    assert not faults, "\n\n".join(f"{label}\n{text[:2000]}" for label, text in faults.items())
    # The search got past the sign-in, and to things that exist.
    assert {200, 201, 202, 204, 404, 422} <= set(statuses)
    assert statuses[401] < statuses.total() / 10
