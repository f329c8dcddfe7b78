"""Imports, held jumps, derived series and edits, over a real database."""

import json

import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient

from dutycast.api.app import create_app
from dutycast.readers import read_bytes
from dutycast.settings import Settings
from dutycast.store.runs.runs import inputs_of
from dutycast.store.series.importing import import_series
from tests.browser.steps import random_walks
from tests.reference import reference_path


@pytest.fixture
def api(database):
    with TestClient(create_app(database, Settings()), base_url="http://127.0.0.1:8000/api/v1") as client:
        yield client


def send(api, content, preview=False, choices=None, **fields):
    content = content.to_csv() if isinstance(content, pd.DataFrame) else content
    fields |= {"choices": json.dumps(choices)} if choices else {}
    return api.post("/imports", params={"preview": preview}, files={"file": ("data", content)}, data=fields)


def store(api, content, **options):
    reply = send(api, content, **options)
    assert reply.is_success, reply.text
    return reply.json()["series"]


def read(api, series, **query):
    return api.get(f"/series/{series['id']}", params=query).json()


def derive(api, name, kind, *inputs, **settings):
    recipe = {"kind": kind, "inputs": [each["id"] for each in inputs], **settings}
    return api.post("/series", json={"name": name, "recipe": recipe}).json()


def settle(api, series, history=None):
    (held,) = api.get("/imports/held", params={"series_id": series["id"]}).json()["items"]
    path = f"/imports/held/{held['id']}/{'confirm' if history else 'reject'}"
    assert api.post(path, json={"history": history}).is_success
    assert api.post(path, json={"history": history}).status_code == 409


@pytest.mark.slow
@pytest.mark.parametrize("name", ["abs_643202.xlsx", "ons_L55O.csv", "rba_f5.csv", "fred_ASPUS.json"])
def test_an_agency_file_is_stored_as_previewed_and_only_once(api, name):
    content = reference_path(f"files/{name}").read_bytes()
    preview = store(api, content, preview=True)
    assert api.get("/series").json()["total"] == 0
    stored = store(api, content)
    assert [each["count"] for each in stored] == [each["added"] for each in preview]
    values, sketch = read(api, stored[0])["values"], preview[0]["sketch"]
    assert (min(sketch), max(sketch)) == (min(values), max(values))
    assert len(sketch) <= 120
    assert {each["change"] for each in store(api, content)} == {"unchanged"}


def test_an_option_settles_pasted_text(api):
    text = "month\tduty\n2020-01\t1\n2020-01\t2\n2020-02\t5\n"
    assert api.post("/imports", data={"text": text}).json()["field"] == "duplicates"
    (duty,) = api.post("/imports", data={"text": text, "duplicates": "sum"}).json()["series"]
    assert read(api, duty)["values"] == [3, 5]
    assert send(api, text, duplicates="both").json()["field"] == "duplicates"
    assert send(api, text, choices={"name": 1}).status_code == 422
    assert api.post("/imports").json()["code"] == "no_file"


def test_choices_rename_and_match_all_or_nothing(api):
    frame = random_walks("a", "b", "c")
    (duty,) = store(api, frame[:100], choices=[{"name": "a", "store_as": "duty"}])
    clash = [{"name": "c"}, {"name": "a", "store_as": "b"}, {"name": "b"}]
    assert send(api, frame, choices=clash).json()["code"] == "duplicate_name"
    assert send(api, frame, choices=[{"name": "a", "frequency": "annual"}]).json()["code"] == "unknown_series"
    assert api.get("/series").json()["total"] == 1
    (matched,) = store(api, frame, choices=[{"name": "a", "store_as": "duty"}])
    assert (matched["id"], matched["added"], matched["revised"]) == (duty["id"], 20, 0)


def test_a_change_of_units_waits_and_never_mixes_a_sum(api):
    frame = random_walks("a", "b")
    a, b = store(api, frame[:100])
    total = derive(api, "total", "sum", a, b)
    assert store(api, 1000 * frame[90:], preview=True)[0]["jump"]["factor"] == 1000
    assert api.get("/imports/held").json()["total"] == 0
    for _ in range(2):
        assert store(api, 1000 * frame[90:][["a"]])[0]["change"] == "held"
    assert read(api, a)["vintage"] == 1

    settle(api, a, "rescale")
    assert read(api, a)["values"] == pytest.approx(1000 * frame.a)
    assert read(api, total)["vintage"] == 1
    assert "rescaled" in read(api, total)["recipe"]["problem"]
    store(api, 1000 * frame[90:], choices=[{"name": "b", "history": "rescale"}])
    assert read(api, total)["values"] == pytest.approx(1000 * frame.sum(axis=1))
    assert read(api, total)["recipe"]["problem"] is None


def test_only_a_person_brings_back_what_was_rejected(api, database):
    frame = random_walks("a")
    (a,) = store(api, frame[:100])
    found = read_bytes((100 * frame[100:]).to_csv().encode()).series

    def unattended():
        with database.begin() as connection:
            return import_series(connection, found, "source")[0].change

    assert unattended() == "held"
    settle(api, a)
    assert unattended() == "unchanged"
    store(api, 100 * frame[100:])
    settle(api, a, "keep")
    assert read(api, a)["values"] == pytest.approx([*frame.a[:100], *100 * frame.a[100:]])


def test_a_chain_of_recipes_follows_its_inputs(api):
    frame = random_walks("a", "b")[1:]
    a, b = store(api, frame[:50])
    total = derive(api, "total", "sum", a, b)
    made = {
        method: derive(api, method, "quarters", total, method=method) for method in ("sum", "mean", "last")
    }
    frame.iloc[10, 0] += 3
    store(api, frame[:-1])
    quarters = frame.sum(axis=1).groupby(frame.index.asfreq("Q"))
    for method, series in made.items():
        latest = read(api, series)
        assert (latest["vintage"], latest["start"], latest["end"]) == (2, "2010-Q2", "2019-Q3")
        assert latest["values"] == pytest.approx(quarters.agg(method)[1:-1].tolist())
        assert latest["updated_at"] == read(api, a)["updated_at"]

    assert api.delete(f"/series/{a['id']}").json()["code"] == "in_use"
    assert store(api, random_walks("total"), preview=True)[0]["refusal"]
    assert send(api, random_walks("new", "total")).json()["code"] == "derived_series"
    assert derive(api, "x", "sum", a, made["sum"])["code"] == "bad_recipe"
    assert derive(api, "x", "sum", a, a)["code"] == "bad_recipe"
    assert derive(api, "a", "sum", a, b)["code"] == "name_taken"
    (simulated,) = store(api, random_walks("simulated c"))
    assert derive(api, "x", "sum", a, simulated)["simulated"]


def test_a_splice_keeps_the_growth_of_both_indices(api):
    old, new = store(api, "year,old,new\n2001,50,\n2002,80,\n2003,100,10\n2004,110,22\n2005,,30\n")
    assert derive(api, "first", "splice", old, new)["values"] == pytest.approx([5, 8, 10, 22, 30])
    assert derive(api, "late", "splice", old, new, link="2004")["values"] == pytest.approx(
        [10, 16, 20, 22, 30]
    )
    assert derive(api, "x", "splice", old, new, link="2002")["field"] == "link"
    assert derive(api, "x", "splice", new, old)["code"] == "bad_recipe"


def test_renaming_and_deleting_leave_a_run_as_it_was(api, database):
    frame = random_walks("duty")
    (duty,) = store(api, frame)
    path = f"/series/{duty['id']}"
    run = api.post("/runs", json={"kind": "forecast", "request": {"series": [{"name": "duty"}]}}).json()
    assert api.patch(path, json={"name": "old duty", "unit": "$m"}).json()["name"] == "old duty"
    assert api.delete(path).status_code == 204
    assert api.patch(path, json={"title": "Gone"}).status_code == 409
    (again,) = store(api, 1000 * frame.rename(columns={"duty": "old duty"}))
    assert (again["change"], api.get("/series").json()["total"]) == ("created", 1)

    assert api.get(f"/runs/{run['id']}").json() == run
    with database.connect() as connection:
        (pinned,) = inputs_of(connection, [run["id"]], values=True)
    assert (pinned.name, pinned.unit, pinned.observations) == ("duty", "", frame.duty.tolist())


def test_a_series_in_an_outlook_keeps_its_name(api):
    (duty,) = store(api, random_walks("duty"))
    assert api.post(
        "/outlooks", json={"name": "Budget", "request": {"series": [{"name": "duty"}]}}
    ).is_success
    path = f"/series/{duty['id']}"
    assert (
        api.patch(path, json={"name": "other"}).json()["code"] == api.delete(path).json()["code"] == "in_use"
    )


def test_an_edit_outlasts_the_file_and_revisions_are_listed(api):
    text = "month,duty\n2020-01,$1m\n2020-02,$2m\n"
    (duty,) = store(api, text)
    api.patch(f"/series/{duty['id']}", json={"unit": "A$ million"})
    assert store(api, text)[0]["change"] == "unchanged"
    store(api, "month,duty\n2020-02,2.5\n2020-03,3\n")
    assert api.get(f"/series/{duty['id']}/revisions").json()["changes"] == [
        {"period": "2020-02", "before": 2, "after": 2.5},
        {"period": "2020-03", "before": None, "after": 3},
    ]
    assert [read(api, duty, vintage=n)["unit"] for n in (1, 3)] == ["$m", "A$ million"]


def test_a_download_is_exact_and_holds_no_formula(api):
    frame = random_walks("a") / 7
    (a,) = store(api, frame, choices=[{"name": "a", "store_as": '=1+1;"é"'}])
    content = api.get(f"/series/{a['id']}/export.csv").content
    assert content.decode("utf-8-sig").splitlines()[0] == '"period","\'=1+1;""é"""'
    np.testing.assert_array_equal(read_bytes(content).series[0].values, frame.a)
