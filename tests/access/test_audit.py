"""The audit trail."""

import pytest
import sqlalchemy as sa

from dutycast.settings import Settings
from dutycast.sources.agencies import client_for
from dutycast.store.sources.sources import get_source
from dutycast.workflows.sources.fetching import fetch
from dutycast.workflows.sources.intake import take_in
from dutycast.workflows.sources.source_definition import SourceOrigin
from tests.outlooks.desk import REQUEST, Desk, months

RELIEF = {"name": "Relief", "amount": -50, "start": "2024-07"}
SLUMP = {"name": "Slump", "percent": -2.5, "start": "2024-07", "end": "2024-12", "author": "Policy unit"}


def trail(desk, query=""):
    return [(each["actor"], each["action"]) for each in desk.get(f"/audit?{query}")["items"][::-1]]


def test_a_budget_round_leaves_a_trail(office):
    analyst, admin = (Desk(office.browser(role), office.database) for role in ("analyst", "admin"))
    data = months("2024-06", ["duty", "prices", "sales", "spare"])
    analyst.api.post("/imports?preview=true", files={"file": ("data.csv", data.to_csv())})
    spare = f"/series/{analyst.upload(data)['spare']}"
    analyst.upload(data)
    analyst.send("PATCH", spare, {"unit": "$m"})
    analyst.send("DELETE", spare)
    outlook = analyst.create({**REQUEST, "adjustments": [RELIEF]})
    saved = analyst.get(outlook)["request"]
    assert saved["adjustments"][0]["author"] == "analyst"
    frozen = analyst.send("POST", "/rounds", {"name": "Budget", "run_id": analyst.runs(outlook)[0]["id"]})
    admin.send("PATCH", outlook, {"request": {**saved, "adjustments": [SLUMP]}})
    admin.send("DELETE", f"/rounds/{frozen['id']}")

    assert trail(analyst) == [
        ("analyst", "import.stored"),
        ("analyst", "series.edited"),
        ("analyst", "series.deleted"),
        ("analyst", "outlook.added"),
        ("analyst", "adjustment.submitted"),
        ("analyst", "round.frozen"),
        ("admin", "outlook.edited"),
        ("admin", "adjustment.removed"),
        ("admin", "adjustment.submitted"),
        ("admin", "round.deleted"),
    ]
    (entry,) = analyst.get("/audit?q=slump+admin")["items"]
    assert entry["summary"] == "Submitted 'Slump' (-2.5% from 2024-07 to 2024-12) in the outlook 'Duty'."
    assert (entry["details"]["author"], entry["link"]) == ("Policy unit", outlook)
    assert (trail(analyst, "topic=account"), len(trail(admin, "topic=account"))) == ([], 3)
    for statement in ("UPDATE audit SET actor = 'viewer'", "DELETE FROM audit"):
        with pytest.raises(sa.exc.IntegrityError):
            office.sql(statement)


def test_a_runs_adjustments_are_recorded_once_and_only_if_it_is_accepted(office):
    desk = Desk(office.script("analyst"), office.database)
    body = {"kind": "forecast", "request": {**REQUEST, "adjustments": [RELIEF, SLUMP]}}
    assert desk.api.post("/runs", json=body).status_code == 422
    desk.upload(months("2024-06"))
    for _ in range(2):
        run = desk.api.post("/runs", json=body, headers={"Idempotency-Key": "once"}).json()
    assert [each["author"] for each in run["request"]["adjustments"]] == ["analyst", "Policy unit"]
    assert trail(desk, "topic=adjustment") == [("analyst", "adjustment.submitted")] * 2


def test_a_sources_imports_are_its_own(office, tmp_path):
    (tmp_path / "drop").mkdir()
    months("2024-06").to_csv(tmp_path / "drop" / "june.csv")
    settings = office.app.state.settings = Settings(folder_root=tmp_path, settle_seconds=0, allowed_hosts=())
    desk, location = Desk(office.browser("admin"), office.database), {"kind": "folder", "path": "drop"}
    source = desk.send("POST", "/sources", {"name": "Drop", "location": location})
    fetched = fetch(SourceOrigin(location=location), settings, client_for(settings), seen={})
    with office.database.begin() as connection:
        take_in(connection, get_source(connection, source["id"]), fetched)
    assert trail(desk)[-2:] == [("admin", "source.added"), ("(source: Drop)", "import.stored")]
