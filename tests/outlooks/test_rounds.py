"""Rounds, their scores, and the revision that follows each refresh."""

import pytest
import sqlalchemy as sa

from dutycast.workflows.demo import seed_demo
from tests.outlooks.desk import REQUEST, months

PLAN = {
    **REQUEST,
    "scenarios": [{"name": "Slump", "paths": {"sales": {"2019-12": 90}}}],
    "adjustments": [{"name": "Relief", "amount": -24, "start": "2019-05"}],
}


def freeze(desk, request=PLAN, name="Budget"):
    run = desk.send("POST", "/runs", {"kind": "forecast", "request": request})
    desk.work()
    return desk.send("POST", "/rounds", {"name": name, "run_id": run["id"]})


def explain(desk, earlier, later):
    run = desk.send("POST", "/runs", {"kind": "revision", "request": {"earlier": earlier, "later": later}})
    desk.work()
    return desk.get(f"/runs/{run['id']}/result")


@pytest.mark.slow
def test_nothing_alters_a_round(desk):
    ids = desk.upload(months("2019-03"))
    made = freeze(desk)
    outlook = f"/outlooks/{made['outlook_id']}"

    def frozen():
        now = desk.get(f"/rounds/{made['id']}")
        fixed = {
            key: value for key, value in now.items() if key not in ("scores", "outlook_id", "outlook_name")
        }
        return fixed, desk.get(f"/runs/{now['run_id']}/result"), desk.get(f"/runs/{now['run_id']}/view")

    original, revised = frozen(), months("2019-06")
    assert [one["name"] for one in made["scenarios"]] == ["Slump"]
    revised.loc["2019-02", "duty"] += 5
    for act in (
        lambda: desk.upload(revised),
        lambda: desk.send("PATCH", f"/series/{ids['duty']}", {"title": "Other", "unit": "£"}),
        lambda: desk.send("PATCH", outlook, {"name": "Other", "request": REQUEST}),
        lambda: desk.send("DELETE", outlook),
        lambda: desk.send("PATCH", f"/series/{ids['duty']}", {"name": "levy"}),
        lambda: desk.send("DELETE", f"/series/{ids['duty']}"),
    ):
        act()
        desk.work()
        assert frozen() == original
    assert desk.get(f"/rounds/{made['id']}")["scores"][0]["whole"]
    assert desk.send("POST", "/rounds", {"name": "Late", "run_id": made["run_id"]})["outlook_id"] is None
    with pytest.raises(sa.exc.IntegrityError, match="final"), desk.database.begin() as connection:
        connection.execute(sa.text("UPDATE rounds SET name = 'Other'"))


@pytest.mark.slow
def test_each_refresh_is_explained_once_against_the_last_round_or_else_the_last_run(desk):
    desk.upload(months("2019-01"))
    path = desk.create(PLAN)
    for end in ("2019-02", "2019-03", "2019-04", "2019-05"):
        desk.upload(months(end))
        desk.work()
        if end == "2019-03":
            made = desk.send("POST", "/rounds", {"name": "Budget", "run_id": desk.runs(path)[-1]["id"]})
    desk.work()
    runs = desk.runs(path)
    revisions = desk.get("/runs?kind=revision")["items"][::-1]
    assert [run["revision_id"] for run in runs] == [None, *(one["id"] for one in revisions)]
    assert [one["request"]["earlier"]["run_id"] for one in revisions] == [
        runs[at]["id"] for at in (0, 1, 2, 2)
    ]
    result = desk.get(f"/runs/{revisions[-1]['id']}/result")
    assert result["earlier"]["name"] == "Budget"
    assert result["earlier"]["totals"] == [year["central"] for year in made["adjusted_years"]]
    assert [step["changes"] for step in result["steps"][-2:]] == [[0, 0, 0]] * 2

    copy = desk.send("POST", f"/runs/{revisions[-1]['id']}/reproduce")
    desk.send("PATCH", path, {"request": {**REQUEST, "fiscal_year_start": 1}})
    desk.work()
    assert desk.get(f"/runs/{copy['id']}/result") == result
    assert "fiscal years run" in desk.get(path)["latest"]["revision_problem"]


@pytest.mark.slow
def test_a_renamed_series_is_still_the_same_series(desk):
    ids = desk.upload(months("2019-03"))
    first = freeze(desk, REQUEST)
    desk.send("DELETE", f"/outlooks/{first['outlook_id']}")
    desk.send("PATCH", f"/series/{ids['duty']}", {"name": "levy"})
    second = freeze(
        desk, {**REQUEST, "series": [{"name": "levy", "seasonal": "none"}, *REQUEST["series"][1:]]}
    )
    result = explain(desk, {"round_id": first["id"]}, {"round_id": second["id"]})
    assert [step["changes"] for step in result["steps"]] == [[0, 0, 0]] * 7


@pytest.mark.slow
def test_a_round_is_scored_on_whole_and_part_years(desk):
    desk.upload(months("2019-03"))
    made = freeze(desk)
    assert made["scores"] == []
    forecast = desk.get(f"/runs/{made['run_id']}/result")["forecast"]["central"]["duty"]
    data = months("2019-08")
    desk.upload(data.loc[:"2019-05"])
    (part,) = desk.get(f"/rounds/{made['id']}")["scores"]
    assert part["forecast"] == pytest.approx(data.duty["2018-07":"2019-03"].sum() + sum(forecast[:2]) - 2)
    assert part["outturn"] == pytest.approx(data.duty["2018-07":"2019-05"].sum())

    data.loc["2019-07":, "duty"] *= 2
    desk.upload(data)
    whole, part = desk.get(f"/rounds/{made['id']}")["scores"]
    year = made["adjusted_years"][0]
    assert whole["error"] == pytest.approx(data.duty["2018-07":"2019-06"].sum() - year["central"])
    assert (whole["whole"], whole["upper"], whole["inside"]) == (True, year["quantiles"]["0.95"], True)
    assert (part["whole"], part["through"], part["inside"]) == (False, "2019-08", False)
    assert (part["model"], part["forecast"]) == pytest.approx((sum(forecast[3:5]), sum(forecast[3:5]) - 4))


def test_bad_rounds_and_revisions_are_refused(desk):
    desk.upload(months("2019-03"))
    made = freeze(desk)
    waiting = desk.send("POST", "/runs", {"kind": "forecast", "request": REQUEST})["id"]
    other = desk.send("POST", "/runs", {"kind": "diagnostics", "request": {"series": REQUEST["series"]}})[
        "id"
    ]
    for body, code in (
        ({"run_id": made["run_id"]}, "name_taken"),
        ({"run_id": made["run_id"], "outlook_id": 99}, "wrong_outlook"),
        ({"run_id": waiting}, "not_finished"),
        ({"run_id": other}, "not_a_forecast"),
    ):
        assert desk.api.post("/rounds", json={"name": "Budget", **body}).json()["code"] == code
    for later in ({}, {"round_id": 99}, {"request": REQUEST}):
        request = {"earlier": {"round_id": made["id"]}, "later": later}
        reply = desk.api.post("/runs", json={"kind": "revision", "request": request})
        assert (reply.status_code, reply.json()["field"]) == (422, "later")
    desk.send("DELETE", f"/rounds/{made['id']}")
    assert desk.get("/rounds")["total"] == 0


@pytest.mark.slow
def test_the_demo_has_a_scenario_and_two_rounds_with_their_waterfall(desk):
    seed_demo(desk.database)
    desk.send("POST", f"/runs/{desk.get('/runs?kind=backtest')['items'][0]['id']}/cancel")
    assert desk.get("/rounds")["total"] == 0
    desk.work()
    later, earlier = desk.get("/rounds")["items"]
    assert (later["simulated"], len(later["scenarios"]), len(earlier["scores"])) == (True, 1, 1)
    (revision,) = desk.get("/runs?kind=revision")["items"]
    result = desk.get(f"/runs/{revision['id']}/result")
    assert (result["earlier"]["name"], result["later"]["name"]) == (earlier["name"], later["name"])
    assert [step["cause"] for step in result["steps"] if not any(step["changes"])] == ["settings"]
