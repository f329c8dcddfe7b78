import json
import logging
import traceback

import pytest
from pydantic import ValidationError

from dutycast.errors import InputError
from dutycast.periods import format_periods
from dutycast.sources.agencies import client_for
from dutycast.workflows.sources.fetching import fetch
from dutycast.workflows.sources.source_definition import SourceOrigin
from tests.agencies import FRED_KEY, FRED_PATH, Answer
from tests.reference import reference_path

FRED = {"kind": "fred", "series_id": "ASPUS"}
ROWS = [{"date": f"2020-{month:02}-01", "value": str(month)} for month in range(1, 7)]


def series_at(location, settings):
    (delivery,) = fetch(SourceOrigin(location=location), settings, client_for(settings), {}).deliveries
    return delivery.series


def assert_as_published(found, filename, name=None):
    expected = json.loads(reference_path("files/expected.json").read_text())[filename]
    own = [each.values for each in found if each.name == (name or expected["series"])]
    values = max(own, key=len)
    pairs = [[period, value] for period, value in zip(format_periods(values.index), values, strict=True)]
    assert (len(pairs), pairs[0], pairs[-1]) == (expected["count"], expected["first"], expected["last"])


@pytest.mark.parametrize(
    ("location", "path", "filename"),
    [
        (
            {"kind": "abs", "dataflow": "ABS,RES_DWELL_ST,1.0.0", "key": "1.AUS.Q"},
            "/rest/data/ABS,RES_DWELL_ST,1.0.0/1.AUS.Q?format=csv",
            "sdmx_res_dwell_st.csv",
        ),
        ({"kind": "rba", "table": "F5"}, "/statistics/tables/csv/f5-data.csv", "rba_f5.csv"),
        (
            {"kind": "ons", "topic": "economy/inflationandpriceindices", "cdid": "L55O", "dataset": "MM23"},
            "/generator?format=csv&uri=/economy/inflationandpriceindices/timeseries/l55o/mm23",
            "ons_L55O.csv",
        ),
        ({"kind": "url"}, "/releases/latest", "abs_643202.xlsx"),
    ],
)
def test_each_service_gives_the_published_series(agency, location, path, filename):
    address = agency.publish(path, reference_path(f"files/{filename}"))
    location = location | {"address": address} if location["kind"] == "url" else location
    assert_as_published(series_at(location, agency.settings()), filename)


def test_fred_is_read_page_by_page(agency):
    agency.publish_fred(
        json.loads(reference_path("files/fred_ASPUS.json").read_text())["observations"], page=15
    )
    assert_as_published(series_at(FRED, agency.settings()), "fred_ASPUS.json", "ASPUS")
    assert [request.rpartition("offset=")[2] for request in agency.requests] == ["0", "15", "30"]


@pytest.mark.parametrize("count", [5, 6])
def test_pages_that_shift_or_repeat_are_refused(agency, count):
    agency.publish_fred(ROWS)
    pages = [
        {"count": 6, "observations": ROWS[:3]},
        {"count": count, "observations": ROWS[count % 2 * 4 :][:3]},
    ]
    agency.answer_first(FRED_PATH, *(Answer(json.dumps(page)) for page in pages))
    with pytest.raises(InputError, match="do not fit"):
        series_at(FRED, agency.settings())


def test_the_key_stays_out_of_errors_and_logs(agency, caplog):
    caplog.set_level(logging.DEBUG)
    agency.publish_fred(ROWS)
    wrong = "mistyped" + FRED_KEY
    settings = agency.settings(fred_api_key=wrong)
    agency.answer_first(FRED_PATH, *[Answer("{", headers={"Content-Length": "9"})] * 4)
    for message in ("broken reply", r"The key \[key\] is not registered"):
        with pytest.raises(InputError, match=message) as caught:
            series_at(FRED, settings)
        assert wrong in agency.requests[-1]
        assert FRED_KEY not in "".join(traceback.format_exception(caught.value)) + caplog.text + repr(
            settings
        )


def test_fred_without_a_key_is_not_asked(agency):
    with pytest.raises(InputError, match="DUTYCAST_FRED_API_KEY"):
        series_at(FRED, agency.settings(fred_api_key=None))
    assert agency.requests == []


@pytest.mark.parametrize(
    ("answer", "code", "transient"),
    [
        (Answer(" \n"), "empty_reply", True),
        (Answer(status=204), "empty_reply", True),
        (Answer("DATAFLOW,MEASURE,FREQ,TIME_PERIOD,OBS_VALUE\n"), "empty_reply", True),
        (Answer("\ufeff\n<!DOCTYPE html>\n<p>Back soon\n2020-01,5\n2020-02,6\n"), "web_page", True),
        (Answer("NoRecordsFound", 404), "no_such_data", False),
        (Answer("date,a\n2020-01,5\n2020-02,6\n", 403), "refused", False),
    ],
)
def test_replies_without_data_are_named(agency, answer, code, transient):
    agency.publish("/rest/data/CPI/all", answer)
    with pytest.raises(InputError) as caught:
        series_at({"kind": "abs", "dataflow": "CPI"}, agency.settings())
    assert (caught.value.code, caught.value.transient) == (code, transient)


@pytest.mark.parametrize(
    "location",
    [
        {"kind": "abs", "dataflow": "CPI", "key": ".."},
        {"kind": "rba", "table": "../f5"},
        {"kind": "fred", "series_id": "A&units=pch"},
        {"kind": "ons", "topic": "a/../b", "cdid": "L55O", "dataset": "MM23"},
    ],
)
def test_a_users_text_cannot_alter_an_agencys_address(location):
    with pytest.raises(ValidationError, match="Write it like"):
        SourceOrigin(location=location)
