"""Downloads from the API, and an outlook's lasting tables."""

import io
import re
from urllib.parse import unquote

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

from dutycast.cli.main import app
from tests.outlooks.conftest import desk  # noqa: F401
from tests.outlooks.desk import QUICK, REQUEST, months

RANGES = ["low_90", "low_80", "low_50", "median", "high_50", "high_80", "high_90"]
ADJUSTED = [f"adjusted_{name}" for name in ("value", *RANGES)]
SOURCE = ["series", "unit", "data_to", "run_id", "simulated"]


@pytest.fixture
def office(request):
    return request.getfixturevalue("desk")


def table_at(office, path):
    reply = office.api.get(path)
    assert reply.headers["content-type"] == "text/csv; charset=utf-8"
    return pd.read_csv(io.BytesIO(reply.content))


@pytest.mark.slow
def test_a_runs_files_have_safe_names_and_its_own_numbers(office):
    name = '=税 "x"; </script>'
    office.upload(months("2019-03", [name]))
    run = office.send("POST", "/runs", {"kind": "forecast", "request": {"series": [{"name": name}], **QUICK}})
    path = f"/runs/{run['id']}"
    assert office.api.get(f"{path}/export.xlsx").json()["code"] == "not_finished"
    office.work()
    for file in ("report.html", "export.xlsx"):
        reply = office.api.get(f"{path}/{file}")
        pattern = r"attachment; filename=\"[a-z0-9.-]+\"; filename\*=UTF-8''([\w%.-]+)"
        assert "税-x-script" in unquote(re.fullmatch(pattern, reply.headers["content-disposition"])[1])
    rows = list(openpyxl.load_workbook(io.BytesIO(reply.content))["Provenance"].values)
    assert {(name, 1), ("series[0].name", name), ("draws", 200)} <= {row[:2] for row in rows}

    totals = [year["central"] for year in office.get(f"{path}/result")["fiscal_years"]]
    assert table_at(office, f"{path}/tables/fiscal-year-table.csv")["Total"].tolist()[1:] == pytest.approx(
        totals, rel=1e-14
    )
    missing = office.api.get(f"{path}/tables/nothing.csv")
    assert missing.status_code == 404
    assert "fiscal-year-table" in missing.json()["remedy"]


@pytest.mark.slow
def test_an_outlooks_tables_keep_their_columns_and_follow_its_runs(office):
    office.upload(months("2019-03"))
    costing = {"name": "Costing", "start": "2019-07", "end": "2020-06", "amount": 120}
    request = {**REQUEST, "fiscal_year_start": 7, "adjustments": [costing]}
    path = f"/outlooks/{office.send('POST', '/outlooks', {'name': 'Duty', 'request': request})['id']}"
    assert office.api.get(f"{path}/periods.csv").status_code == 409
    assert office.api.get("/outlooks/99/periods.csv").status_code == 404
    for last in ("2019-03", "2019-05"):
        office.upload(months(last))
        office.work()
        years, periods = table_at(office, f"{path}/fiscal-years.csv"), table_at(office, f"{path}/periods.csv")
        assert list(years) == [
            "fiscal_year",
            "start_date",
            "status",
            "collected",
            "value",
            *RANGES,
            *SOURCE,
            *ADJUSTED,
        ]
        assert list(periods) == ["period", "start_date", "fiscal_year", "status", "value", *RANGES, *SOURCE]
        assert set(years["data_to"]) == {last}
        added = [120 * (label == "2019-20") for label in years["fiscal_year"]]
        assert (years["adjusted_value"] - years["value"]).tolist() == pytest.approx(added, abs=1e-9)
        assert (years["adjusted_low_90"] - years["low_90"]).max() == pytest.approx(120)
        sums = periods[periods["series"] == "duty"].groupby("fiscal_year")["value"].sum()
        assert years["value"].tolist() == pytest.approx(sums[years["fiscal_year"]].tolist(), rel=1e-12)
        current = years[years["status"] == "forecast"].iloc[0]
        stored = office.get(f"/runs/{current['run_id']}/result")["fiscal_years"][0]
        assert (current["start_date"], current["low_90"]) == (
            "2018-07-01",
            pytest.approx(stored["quantiles"]["0.05"], rel=1e-14),
        )


def test_the_command_writes_both_files_but_never_over_its_data(tmp_path):
    data, book, report = (tmp_path / name for name in ("data.csv", "out.xlsx", "out.html"))
    months("2019-03", ["duty"]).to_csv(data)
    command = ["run", "diagnostics", str(data), "--xlsx"]
    assert CliRunner().invoke(app, [*command, str(book), "--report", str(report)]).exit_code == 0
    assert "Summary" in openpyxl.load_workbook(book).sheetnames
    assert report.read_text("utf-8").startswith("<!doctype html>")
    for path in (data, tmp_path / "absent" / "out.xlsx"):
        assert CliRunner().invoke(app, [*command, str(path)]).exception.code == "unwritable_file"
