import json

import pandas as pd
import pytest

from dutycast.readers import read_bytes
from tests.readers.samples import found, reading, refusal, values_of
from tests.reference import reference_path

# The name that each file's expected series takes, its unit and whether it is seasonally adjusted.
PUBLISHED = {
    "abs_643202.xlsx": ("A83728549A", "$'000", False),
    "abs_640101.xls": ("A2325811C", "Index Numbers", False),
    "rba_f5.csv": ("FILRHLBVS", "Per cent per annum", False),
    "rba_f06hist.xls": ("FLRHOOTL", "Per cent per annum", False),
    "fred_USSTHPI.csv": ("USSTHPI", "", None),
    "fred_ASPUS.json": ("value", "", None),
    "ons_L55O.csv": ("L55O", "%", None),
    "sdmx_res_dwell_st.csv": ("1.AUS.Q", "", None),
    "ons_public_sector_receipts.xlsx": ("MM9F", "£ millions", False),
    "hmrc_transactions.ods": ("Residential_monthly: UK", "", None),
    "uk_house_price_index.xlsx": ("Sales Volume: England", "", None),
}


@pytest.mark.slow
@pytest.mark.parametrize("file", PUBLISHED)
def test_published_file_gives_its_series(file):
    expected = json.loads(reference_path("files/expected.json").read_text())[file]
    name, unit, adjusted = PUBLISHED[file]
    everything = read_bytes(reference_path(f"files/{file}").read_bytes()).series
    series = next(item for item in everything if item.name == name)
    points = [list(point) for point in values_of(series).items()]
    assert (len(points), points[0], points[-1]) == (expected["count"], expected["first"], expected["last"])
    assert (series.unit, series.seasonally_adjusted) == (unit, adjusted)
    assert len({(item.name, item.frequency) for item in everything}) == len(everything)


def test_ragged_series_keep_their_own_lengths():
    path = reference_path("revenue/uk_ragged.csv")
    frame = pd.read_csv(path, index_col=0, dtype=str).map(float).rename(lambda date: date[:7])
    assert found(path.read_bytes()) == {name: frame[name].dropna().to_dict() for name in frame}


def test_ons_file_of_several_series_and_frequencies():
    text = (
        '"Title","Duty, NSA","Prices"\n"CDID","MM9F","D7BT"\n"PreUnit","£",""\n"Unit","m","Index"\n'
        '"Release Date","21-01-2026","21-01-2026"\n"Next release","20 February 2026","20 February 2026"\n'
        '"Important Notes","",""\n"2019","30",""\n"2020","40","99"\n"2020 Q1","7",""\n'
        '"2020 JAN","1","101.5"\n"2020 FEB","2","102"\n'
    )
    result = reading(text)
    assert [(item.name, item.unit, values_of(item)) for item in result.series] == [
        ("MM9F", "£ m", {"2020-01": 1, "2020-02": 2}),
        ("MM9F", "£ m", {"2020-Q1": 7}),
        ("MM9F", "£ m", {"2019": 30, "2020": 40}),
        ("D7BT", "Index", {"2020-01": 101.5, "2020-02": 102}),
        ("D7BT", "Index", {"2020": 99}),
    ]
    assert all("separate series" in warning for warning in result.warnings)


def test_fred_file_with_a_quarterly_series_among_monthly_ones():
    rows = [f"2020-{month:02d}-01,{month},{month * 10 if month % 3 == 1 else '.'}" for month in range(1, 13)]
    series = found("\n".join(["observation_date,HOUST,GDP", *rows]))
    assert len(series["HOUST"]) == 12
    assert series["GDP"] == {"2020-Q1": 10, "2020-Q2": 40, "2020-Q3": 70, "2020-Q4": 100}


def test_fred_error_reply_is_quoted():
    assert "does not exist" in refusal('{"error_code": 400, "error_message": "It does not exist."}').message


SDMX_WITH_LABELS = {
    "in the cell": (
        "DATAFLOW,MEASURE: Measure,TSEST: Adjustment Type,FREQ: Frequency,TIME_PERIOD: Time Period,OBS_VALUE,"
        "UNIT_MEASURE: Unit of Measure,UNIT_MULT: Unit of Multiplier\n"
        "ABS:X(1.0),1: Value,20: Seasonally Adjusted,M: Monthly,2020-02,2.5,AUD: Dollars,9: Billions\n"
        "ABS:X(1.0),1: Value,20: Seasonally Adjusted,M: Monthly,2020-01,2400,AUD: Dollars,6: Millions\n"
    ),
    "in the next column": (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,MEASURE,Measure,TSEST,Adjustment Type,FREQ,Frequency,"
        "TIME_PERIOD,Time Period,OBS_VALUE,Observation Value,UNIT_MEASURE,Unit,UNIT_MULT,Multiplier\n"
        "DATAFLOW,X,Flow,I,1,Value,20,Seasonally Adjusted,M,Monthly,2020-01,,2400,,AUD,Dollars,6,Millions\n"
        "DATAFLOW,X,Flow,I,1,Value,20,Seasonally Adjusted,M,Monthly,2020-02,,2500,,AUD,Dollars,6,Millions\n"
    ),
}


@pytest.mark.parametrize("labels", SDMX_WITH_LABELS)
def test_sdmx_with_labels_and_multipliers(labels):
    (series,) = reading(SDMX_WITH_LABELS[labels]).series
    assert (series.name, series.title) == ("1.20.M", "Value; Seasonally Adjusted")
    assert (series.unit, series.seasonally_adjusted) == ("Dollars, millions", True)
    assert values_of(series) == {"2020-01": 2400, "2020-02": 2500}
