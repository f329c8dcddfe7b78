"""Through a real server, Postgres and worker."""

import json

import pandas as pd
import pytest

from dutycast.analyses.demo import DEMO_FORECAST, demo_series
from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.local import run_locally
from dutycast.readers import read_bytes

pytestmark = pytest.mark.slow


def test_a_queued_forecast_equals_a_local_one_and_says_where_it_came_from(server):
    content = pd.DataFrame({f"api_{each.name}": each.values for each in demo_series()}).to_csv(
        index_label="month"
    )
    names = [each["name"] for each in server.import_file(content, "three.csv")["series"]]
    request = {**DEMO_FORECAST, "series": [{"name": name} for name in names], "seed": 7}
    run = server.wait_for_run(server.submit(request))
    assert (run["status"], run["progress"]["fraction"], bool(run["summary"])) == ("succeeded", 1, True)

    data = {each.name: each for each in read_bytes(content.encode()).series}
    _, local = run_locally(FORECAST, FORECAST.request.model_validate(request), data)
    assert server.api.get(f"/runs/{run['id']}/result").json() == json.loads(local.model_dump_json())

    provenance = server.api.get(f"/runs/{run['id']}/view").json()["sections"][-1]
    first = provenance["blocks"][0]["rows"][0]
    assert first[:5] == [f"{names[0]} (simulated)", 1, "1986-07", "2023-06", "three.csv"]
    assert ["Seed", "7"] in provenance["blocks"][1]["rows"]
    assert server.api.post(f"/runs/{run['id']}/cancel").status_code == 409


def test_the_dashboard_and_plotly_are_served(server):
    assert "text/html" in server.api.get(f"{server.url}/").headers["content-type"]
    script = server.api.get(f"{server.url}/static/plotly.min.js")
    assert (script.headers["content-encoding"], "plotly.js" in script.text[:200]) == ("gzip", True)
    assert server.api.get(script.url, headers={"If-None-Match": script.headers["etag"]}).status_code == 304
