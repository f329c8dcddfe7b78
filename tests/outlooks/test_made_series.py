import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from typer.testing import CliRunner

from dutycast.analyses.makers import MAKERS
from dutycast.analyses.registry import KINDS
from dutycast.cli.main import app
from dutycast.data.request import Request
from dutycast.jobs import tasks
from dutycast.store.series.importing import import_series
from dutycast.store.series.jumps import find_jump
from dutycast.workflows.submit import submit_run
from tests.analyses.maker import MAKER, standardised
from tests.analyses.markets import series
from tests.outlooks.desk import QUICK, months

DUTY = {"name": "duty", "seasonal": "none"}
MADE = {"name": "made", "transform": "none", "seasonal": "none"}
RACE = {"window": 60, "horizons": [3], "models": [{"family": "VAR", "lags": 1}], "draws": 100}


@pytest.fixture(autouse=True)
def maker(monkeypatch):
    monkeypatch.setitem(KINDS, MAKER.name, MAKER)
    monkeypatch.setitem(MAKERS, MAKER.name, MAKER)


def made_run(desk, source="sales", **fields):
    with desk.database.begin() as connection:
        run_id = submit_run(connection, MAKER, Request(series=[{"name": source}], **fields))
    desk.work()
    return run_id


def save(desk, run_id, name="made", output="score"):
    recipe = {"kind": "run", "run_id": run_id, "output": output}
    return f"/series/{desk.send('POST', '/series', {'name': name, 'recipe': recipe})['id']}"


def derive(desk, name, kind, paths, **settings):
    recipe = {"kind": kind, "inputs": [desk.get(path)["id"] for path in paths], **settings}
    return f"/series/{desk.send('POST', '/series', {'name': name, 'recipe': recipe})['id']}"


def makings(desk):
    return desk.get("/runs?kind=maker")["total"]


def finish(desk, run_id):
    """Takes the worker's place for a run with parts."""
    waiting = sa.text("SELECT stage, position FROM run_parts WHERE output IS NULL")
    while not (run := desk.get(f"/runs/{run_id}"))["finished_at"]:
        tasks.run(desk.database, lambda: False, run_id)
        with desk.database.connect() as connection:
            parts = connection.execute(waiting).all()
        for stage, position in parts:
            tasks.run_part(desk.database, lambda: False, run_id, stage, position, [0, 1])
    assert run["status"] == "succeeded", run["error"]
    return desk.get(f"/runs/{run_id}/result")


@pytest.mark.slow
def test_outputs_are_made_again_once_and_replace_their_history(desk):
    desk.upload(months("2017-12"))
    first = made_run(desk, end="2017-12")
    score, share = save(desk, first), save(desk, first, "share", "share")
    assert [each["saved_as"][0]["name"] for each in desk.get(f"/runs/{first}/outputs")["items"]] == [
        "made",
        "share",
    ]
    desk.work()
    assert makings(desk) == 1

    desk.upload(months("2018-01"))
    later = months("2018-02")
    later.loc["2018-02", "sales"] *= 3
    desk.upload(later)
    assert desk.get(score)["recipe"]["updating"]
    with ThreadPoolExecutor(4) as workers:
        list(workers.map(lambda _: desk.tick(), range(8)))
    desk.work()
    assert makings(desk) == 2
    now = desk.get(score)
    assert now["values"] == pytest.approx(standardised(later["sales"]).tolist())
    assert (now["vintage"], now["vintages"][0]["revised"], now["recipe"]["updating"]) == (2, 95, False)
    assert desk.get(f"/runs/{now['recipe']['run_id']}")["inputs"][0]["vintage"] == 3
    old, new = (desk.get(f"{share}?vintage={vintage}") for vintage in (1, 2))
    assert find_jump(*(dict(zip(each["periods"], each["values"], strict=True)) for each in (old, new)), "")
    assert desk.get("/imports/held")["items"] == []


@pytest.mark.slow
def test_an_earlier_end_stays_and_an_old_run_catches_up(desk):
    desk.upload(months("2017-12"))
    fixed, open_ended = made_run(desk, end="2015-06"), made_run(desk)
    desk.upload(months("2018-03"))
    paths = save(desk, fixed, "fixed"), save(desk, open_ended)
    desk.work()
    assert [desk.get(path)["end"] for path in paths] == ["2015-06", "2018-03"]


@pytest.mark.slow
def test_a_chain_and_its_outlook_each_run_once(desk):
    ids = desk.upload(months("2017-12"))
    first = save(desk, made_run(desk), "first")
    derive(desk, "total", "sum", [first, f"/series/{ids['prices']}"])
    last = save(desk, made_run(desk, "total"))
    outlook = desk.create({"series": [DUTY, {"name": "sales"}, MADE], **QUICK})
    desk.upload(data := months("2018-02"))
    desk.work()
    assert makings(desk) == 4
    expected = standardised((standardised(data["sales"]) + data["prices"]).dropna())
    assert desk.get(last)["values"] == pytest.approx(expected.tolist())
    _, second = desk.runs(outlook)
    assert [each["vintage"] for each in desk.get(f"/runs/{second['id']}")["inputs"]] == [2, 2, 2]


@pytest.mark.slow
def test_a_failure_is_noticed_once_and_the_next_data_put_it_right(desk):
    desk.upload(months("2017-12"))
    path = save(desk, made_run(desk))
    quarters = derive(desk, "quarters", "quarters", [path], method="mean")
    faulty = months("2018-03")
    faulty.loc["2015-03", "sales"] = 5e6
    desk.upload(faulty)
    desk.work()
    desk.work()
    (notice,) = desk.notices()
    assert (notice["kind"], notice["link"], makings(desk)) == ("series_failed", path, 2)
    assert "'sales' is too large" in desk.get(path)["recipe"]["problem"]
    assert "not up to date" in desk.get(quarters)["recipe"]["problem"]
    assert desk.get(path)["vintage"] == 1

    desk.upload(months("2018-03"))
    desk.tick()
    desk.send("POST", f"/runs/{desk.get('/runs?status=queued')['items'][0]['id']}/cancel")
    desk.work()
    assert "cancelled" in desk.get(path)["recipe"]["problem"]
    desk.send("POST", f"{path}/remake")
    desk.work()
    assert [(each["end"], each["recipe"]["problem"]) for each in map(desk.get, (path, quarters))] == [
        ("2018-03", None),
        ("2018-Q1", None),
    ]


def test_it_is_simulated_if_its_input_is(desk):
    with desk.database.begin() as connection:
        import_series(connection, [series("sales", months("2017-12")["sales"].tolist(), simulated=True)], "x")
    assert desk.get(save(desk, made_run(desk)))["simulated"]


def test_nothing_may_break_a_recipe_or_close_a_cycle(desk):
    source = f"/series/{desk.upload(months('2017-12'))['sales']}"
    run_id = made_run(desk)
    save(desk, run_id)

    def saving(name, output):
        recipe = {"kind": "run", "run_id": run_id, "output": output}
        return desk.api.post("/series", json={"name": name, "recipe": recipe})

    replies = [
        saving("sales", "score"),
        saving("new", "absent"),
        desk.api.patch(source, json={"name": "other"}),
        desk.api.delete(source),
        desk.api.post(f"{source}/remake"),
        desk.api.post("/imports", files={"file": ("data.csv", months("2018-01", ["made"]).to_csv())}),
    ]
    expected = ["name_taken", "unknown_output", "in_use", "in_use", "not_made", "derived_series"]
    assert [reply.json()["code"] for reply in replies] == expected


@pytest.mark.slow
def test_a_stored_backtest_reproduces_and_runs_on_a_file_of_the_inputs(desk, tmp_path):
    desk.upload(data := months("2017-12"))
    save(desk, made_run(desk), "first", "share")
    save(desk, made_run(desk, "first"))
    run = desk.send("POST", "/runs", {"kind": "backtest", "request": {"series": [DUTY, MADE], **RACE}})
    assert [each["name"] for each in run["request"]["recipes"]] == ["made", "first"]
    assert {each["name"] for each in run["inputs"]} == {"duty", "made", "first", "sales"}
    result = finish(desk, run["id"])
    assert "Rebuilt at each origin: made" in json.dumps(desk.get(f"/runs/{run['id']}/view"))

    desk.upload(months("2018-06"))
    desk.work()
    copy = desk.send("POST", f"/runs/{run['id']}/reproduce")
    assert (run["reproduces"], copy["reproduces"]) == (None, run["id"])
    assert finish(desk, copy["id"]) == result

    data[["duty", "sales"]].to_csv(file := tmp_path / "data.csv")
    (request := tmp_path / "request.json").write_text(json.dumps(run["request"]))
    offline = CliRunner().invoke(app, ["run", "backtest", str(file), "--request", str(request)])
    assert json.loads(offline.stdout) == result


@pytest.mark.slow
def test_hindsight_is_refused_in_a_backtest_and_flagged_in_a_forecast(desk):
    ids = desk.upload(months("2017-12"))
    derive(desk, "total", "sum", [save(desk, made_run(desk)), f"/series/{ids['prices']}"])
    save(desk, made_run(desk, "total"), "beyond")
    total, beyond = ({**MADE, "name": name} for name in ("total", "beyond"))
    for chosen, code in (
        ([DUTY, total], "cannot_rebuild"),
        ([DUTY, beyond], "cannot_rebuild"),
        ([MADE, DUTY], "made_target"),
        ([DUTY, {"name": "made", "transform": "log"}], "not_positive"),
    ):
        reply = desk.api.post("/runs", json={"kind": "backtest", "request": {"series": chosen, **RACE}})
        assert reply.json()["code"] == code
    for driver, end, flagged in ((MADE, None, False), (MADE, "2017-11", True), (total, "2016-06", True)):
        request = {"series": [DUTY, driver], "end": end, **QUICK}
        result = finish(desk, desk.send("POST", "/runs", {"kind": "forecast", "request": request})["id"])
        assert ("hindsight" in {each["code"] for each in result["warnings"]}) == flagged
