import pytest

from tests.outlooks.desk import REQUEST, months


def forecast(desk, **more):
    run_id = desk.send("POST", "/runs", {"kind": "forecast", "request": {**REQUEST, **more}})["id"]
    desk.work()
    return run_id


@pytest.mark.slow
@pytest.mark.parametrize(
    ("end", "origins"),
    [(None, ["2019-05", "2019-06"]), ("2019-05", ["2019-05", "2019-06"]), ("2018-12", ["2018-12"] * 2)],
)
def test_a_saved_run_keeps_only_an_end_that_cut_its_data_short(desk, end, origins):
    desk.upload(months("2019-05"))
    run_id = forecast(desk, end=end)
    outlook = desk.send("POST", "/outlooks", {"name": " Budget ", "run_id": run_id})
    assert (outlook["name"], outlook["latest"]["id"]) == ("Budget", run_id)
    assert (outlook["request"]["start"], outlook["request"]["horizon"]) == (None, None)
    desk.work()
    desk.upload(months("2019-06"))
    desk.work()
    assert [run["headline"]["origin"] for run in desk.runs(f"/outlooks/{outlook['id']}")] == origins


def test_editing_and_deleting(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    assert desk.send("PATCH", path, {"name": "Renamed", "request": REQUEST})["active_run_id"] is None
    refused = desk.api.patch(path, json={"name": "Lost", "request": {"series": [{"name": "absent"}]}})
    assert (refused.status_code, desk.get(path)["name"]) == (422, "Renamed")

    desk.send("PATCH", path, {"request": {**REQUEST, "seed": 1}})
    desk.send("PATCH", path, {"request": {**REQUEST, "fiscal_year_start": 4}})
    desk.work()
    assert [run["status"] for run in desk.runs(path)] == ["succeeded", "cancelled", "succeeded"]
    assert desk.get(path)["latest"]["headline"]["compared_with"] is None

    desk.send("DELETE", path)
    assert [desk.api.get(each).status_code for each in (path, f"{path}/runs")] == [404, 404]
    assert desk.get("/runs")["total"] == 3


def test_bad_outlooks_are_refused_whole(desk):
    desk.upload(months("2019-05"))
    desk.create(name="Taken")
    cases = [
        ({"name": "Taken", "request": REQUEST}, 409, "name"),
        ({"name": " ", "request": REQUEST}, 422, "name"),
        ({"name": "a"}, 422, None),
        ({"name": "a", "request": REQUEST, "run_id": 1}, 422, None),
        ({"name": "a", "run_id": 99}, 404, None),
        ({"name": "a", "request": {}}, 422, "series"),
        ({"name": "a", "request": {**REQUEST, "draws": 1}}, 422, "draws"),
        ({"name": "a\0", "request": REQUEST}, 422, None),
    ]
    for body, status, field in cases:
        reply = desk.api.post("/outlooks", json=body)
        assert (reply.status_code, reply.json()["field"]) == (status, field), body
    assert (desk.get("/outlooks")["total"], desk.get("/runs")["total"]) == (1, 1)


def test_runs_are_found_by_their_words(desk):
    desk.upload(months("2019-05"))
    saved = desk.runs(desk.create(name="Mid-year review"))[0]["id"]
    alone = forecast(desk, series=REQUEST["series"][:2])
    expected = {"DUTY": [alone, saved], "sales": [saved], "review duty": [saved], "_": [], "absent": []}
    for words, ids in expected.items():
        assert [run["id"] for run in desk.get(f"/runs?q={words}")["items"]] == ids, words


def test_a_run_reproduces_after_its_data_are_revised(desk):
    desk.upload(months("2019-05"))
    original = forecast(desk, seed=7)
    revised = months("2019-08")
    revised.loc["2019-05", "duty"] += 1
    desk.upload(revised)
    reply = desk.api.post(f"/runs/{original}/reproduce")
    copy = reply.json()["id"]
    assert (reply.status_code, reply.headers["location"]) == (202, f"/api/v1/runs/{copy}")
    fresh = forecast(desk, seed=7, end="2019-05")
    results = [desk.api.get(f"/runs/{run}/result").content for run in (original, copy, fresh)]
    assert results[0] == results[1] != results[2]
    assert desk.get(f"/runs/{copy}/view")["sections"][-1]["technical"]
