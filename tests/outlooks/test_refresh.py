from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
import sqlalchemy as sa

from dutycast.analyses.forecast.headline import CurrentRegime, has_left, headline_of
from dutycast.errors import EstimationError
from dutycast.store.runs import runs
from dutycast.store.series.derived import derive_series
from dutycast.store.series.recipes import Sum
from dutycast.store.tables.source_tables import source_series, sources
from tests.analyses.markets import forecast, market
from tests.outlooks.desk import QUICK, REQUEST, months


@pytest.mark.slow
def test_a_file_that_changes_three_series_gives_one_run_on_the_longer_sample(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    desk.upload(months("2019-05"))
    desk.work()
    assert len(desk.runs(path)) == 1

    desk.upload(months("2019-07"))
    assert [series["used"] for series in desk.get(path)["series"]] == [False] * 3
    desk.work()
    first, second = desk.runs(path)
    assert (first["cause"], second["cause"]) == ("created", "data")
    requests = [desk.get(f"/runs/{run['id']}")["request"] for run in (first, second)]
    assert [(each["end"], each["horizon"]) for each in requests] == [("2019-05", 25), ("2019-07", 35)]

    before, after = (
        {year["label"]: year["central"] for year in desk.get(f"/runs/{run['id']}/result")["fiscal_years"]}
        for run in (first, second)
    )
    outlook = desk.get("/outlooks")["items"][0]
    headline = outlook["latest"]["headline"]
    assert (headline["compared_with"], headline["regime"]) == (first["id"], None)
    assert {year["label"]: year["central"] for year in headline["fiscal_years"]} == after
    changes = [after[label] - before[label] for label in list(after)[:2]]
    assert [year["change"] for year in headline["fiscal_years"]] == [*changes, None]
    assert all(series["used"] for series in outlook["series"])

    again = desk.send("POST", f"{path}/runs")
    assert desk.send("POST", f"{path}/runs")["id"] == again["id"]
    desk.work()
    latest = desk.get(path)["latest"]
    assert (latest["id"], latest["cause"], latest["headline"]) == (again["id"], "manual", headline)


@pytest.mark.slow
def test_many_imports_and_many_workers_give_one_run(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    for month in ("2019-06", "2019-07", "2019-08"):
        desk.upload(months(month))
    with ThreadPoolExecutor(6) as workers:
        list(workers.map(lambda _: desk.tick(), range(12)))
    desk.work()
    assert [run["headline"]["origin"] for run in desk.runs(path)] == ["2019-05", "2019-08"]


@pytest.mark.slow
def test_vintages_that_arrive_during_a_run_get_one_more(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    for month in ("2019-06", "2019-07", "2019-08"):
        desk.upload(months(month))
        desk.tick()
    assert desk.get(path)["active_run_id"] == desk.runs(path)[1]["id"]
    desk.work()
    assert [run["headline"]["origin"] for run in desk.runs(path)] == ["2019-05", "2019-06", "2019-08"]


def test_other_series_and_namesakes_cause_no_run(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    desk.upload(months("2019-05", ["rates"]))
    desk.upload(
        pd.DataFrame({"duty": range(1, 9)}, pd.period_range("2010Q1", periods=8, freq="Q", name="date"))
    )
    desk.work()
    assert len(desk.runs(path)) == 1


@pytest.mark.slow
def test_a_derived_series_follows_its_ingredients_and_waits_for_their_due_sources(desk):
    ids = desk.upload(months("2019-05"))
    due = datetime(2020, 1, 1, tzinfo=UTC)
    with desk.database.begin() as connection:
        derive_series(connection, "total", "", Sum(kind="sum", inputs=[ids["duty"], ids["sales"]]))
        source = sources.insert().values(name="Office", location={}, series=[], options={}, due_at=due)
        source_id = connection.scalar(source.values(failure="It is down.").returning(sources.c.id))
        connection.execute(source_series.insert().values(source_id=source_id, series_id=ids["sales"]))
    path = desk.create({"series": [{"name": "total"}, {"name": "prices"}], **QUICK})
    outlook = desk.get(path)
    assert datetime.fromisoformat(outlook["next_refresh_at"]) == due
    assert [[each["failure"] for each in one["sources"]] for one in outlook["series"]] == [
        ["It is down."],
        [],
    ]

    desk.upload(months("2019-06")[["prices"]])
    desk.work()
    assert len(desk.runs(path)) == 1
    desk.upload(months("2019-06"))
    with desk.database.begin() as connection:
        connection.execute(sources.update().values(due_at=None))
    desk.work()
    assert [run["headline"]["origin"] for run in desk.runs(path)] == ["2019-05", "2019-06"]


@pytest.mark.slow
def test_a_request_that_no_longer_resolves_fails_once_and_recovers_with_the_data(desk):
    desk.upload(months("2019-05"))
    path = desk.create()
    desk.upload(months("2019-07").drop(index="2019-06"))
    for _ in range(3):
        desk.work()
    outlook = desk.get(path)
    assert (outlook["error"]["code"], outlook["latest"]["headline"]["origin"]) == (
        "gap",
        "2019-05",
    )
    (notice,) = desk.notices()
    assert (notice["kind"], notice["link"]) == ("outlook_failed", path)
    assert "'duty'" in notice["message"]
    assert desk.api.post(f"{path}/runs").status_code == 422

    desk.upload(months("2019-06"))
    desk.work()
    assert (desk.get(path)["error"], len(desk.runs(path))) == (None, 2)
    assert desk.send("POST", f"/notices/{notice['id']}/dismiss")["dismissed_at"]
    assert (desk.notices(), desk.get("/notices?dismissed=true")["total"]) == ([], 1)


@pytest.mark.slow
@pytest.mark.parametrize("fails", [True, False])
def test_a_failed_or_cancelled_run_is_not_repeated(desk, fails):
    desk.upload(months("2019-05"))
    path = desk.create()
    desk.upload(months("2019-06"))
    desk.tick()
    run_id = desk.get(path)["active_run_id"]
    with desk.database.begin() as connection:
        if fails:
            runs.fail(connection, run_id, EstimationError("singular", "It is singular."))
        else:
            runs.cancel(connection, run_id)
    desk.work()
    desk.work()
    outlook = desk.get(path)
    assert (len(desk.runs(path)), len(desk.notices()), bool(outlook["error"])) == (2, fails, fails)
    assert (outlook["active_run_id"], outlook["series"][0]["used"]) == (None, False)


@pytest.mark.slow
def test_a_change_of_regime_raises_one_notice(desk):
    scale = np.repeat([0.01, 0.08, 0.01, 0.08, 0.01], [50, 25, 50, 25, 30])
    steps = np.random.default_rng(3).normal(size=(180, 2)) * scale[:, None]
    steps = np.vstack([steps, [[0.005, -0.005], [-0.15, -0.12], [0.12, 0.14]]])
    index = pd.period_range("2005-01", periods=183, freq="M", name="month")
    frame = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), index, ["duty", "prices"])
    desk.upload(frame[:180])
    path = desk.create(
        {**REQUEST, "series": REQUEST["series"][:2], "model": {"family": "MS-VECM", "lags": 1}}
    )
    for count in (181, 182, 183):
        desk.upload(frame[:count])
        desk.work()
    regimes = [run["headline"]["regime"]["name"] for run in desk.runs(path)]
    assert regimes == ["Calm", "Calm", "Turbulent", "Turbulent"]
    (notice,) = desk.notices()
    assert notice["kind"] == "regime_changed"
    assert "from calm to turbulent" in notice["message"]


@pytest.mark.slow
def test_a_renamed_or_reordered_regime_is_no_change():
    request, result = forecast(market(), model={"family": "MS-VECM", "lags": 1})
    now = headline_of(request, result).regime
    other = 3 - now.number
    assert not has_left(CurrentRegime(number=now.number, name="First", probability=1), result)
    assert not has_left(now.model_copy(update={"number": other}), result)
    assert has_left(CurrentRegime(number=other, name="First", probability=1), result)


def test_the_list_takes_as_many_queries_for_many_outlooks_as_for_one(desk):
    desk.upload(months("2019-05"))
    run_id = desk.runs(desk.create())[0]["id"]
    statements = []
    sa.event.listen(desk.database, "before_cursor_execute", lambda *call: statements.append(call[2]))

    def queries():
        statements.clear()
        assert all(outlook["latest"] for outlook in desk.get("/outlooks")["items"])
        assert not any("run_results" in statement for statement in statements)
        return len(statements)

    for_one = queries()
    for number in range(5):
        desk.send("POST", "/outlooks", {"name": f"Copy {number}", "run_id": run_id})
    assert queries() == for_one
