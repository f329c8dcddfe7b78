"""Every registered kind's files, read back with other libraries."""

import csv
import io
import json
import re
import zipfile
from datetime import datetime
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest

from dutycast.analyses.registry import KINDS
from dutycast.exports.csv_files import table_csv
from dutycast.exports.document import blocks_of, cells_of
from dutycast.presentation.sections import Chart, Table
from tests.exports.awkward import NAMES, awkward_run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=KINDS)
def exported(request, tmp_path_factory):
    analysis, folder = awkward_run(request.param), tmp_path_factory.mktemp("exports")
    analysis.to_xlsx(folder / "run.xlsx")
    analysis.to_report(folder / "run.html")
    return analysis._document.view, folder


def of_type(view, wanted):
    return [block for block in blocks_of(view) if isinstance(block, wanted)]


def values_in(sheet):
    return [value for row in sheet.iter_rows(values_only=True) for value in row if value is not None]


def test_the_workbook_holds_every_number_and_no_formula(exported):
    view, folder = exported
    book = openpyxl.load_workbook(folder / "run.xlsx")
    assert book.sheetnames[:2] == ["Summary", "Provenance"]
    tables, charts = of_type(view, Table), of_type(view, Chart)
    for block, sheet in zip([*tables, *charts], book.worksheets[2:], strict=True):
        assert sheet["A1"].value == block.title
        assert sheet.freeze_panes
        found = {f"{value:.13g}" for value in values_in(sheet) if isinstance(value, int | float)}
        if isinstance(block, Table):
            wanted = [value for row in cells_of(block) for cell in row for value in (cell.value, cell.below)]
        else:
            wanted = [value for trace in block.figure["data"] for value in trace["y"]]
        numbers = [value for value in wanted if isinstance(value, int | float)]
        # The file holds 16 digits.
        assert {f"{float(f'{value:.16g}'):.13g}" for value in numbers} <= found, block.id
    for sheet in book:
        assert "Simulated data" in values_in(sheet)
        assert not [cell.coordinate for row in sheet.iter_rows() for cell in row if cell.data_type in "fe"]
    assert set(NAMES) <= set(values_in(book["Provenance"]))
    links = {cell.hyperlink.location for cell in book["Summary"]["A"] if cell.hyperlink}
    assert links == {f"'{name}'!A1" for name in book.sheetnames[2:]}


def test_native_charts_refer_only_to_cells(exported):
    view, folder = exported
    fans = [chart for chart in of_type(view, Chart) if '"legendgroup": "fan"' in json.dumps(chart.figure)]
    with zipfile.ZipFile(folder / "run.xlsx") as file:
        charts = [
            ElementTree.fromstring(file.read(name)) for name in file.namelist() if "charts/chart" in name
        ]
    assert len(charts) == len(fans)
    for chart in charts:
        for reference in chart.findall(".//{*}f"):
            assert re.fullmatch(r"'Chart [\w ]+'!\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?", reference.text)


def test_no_csv_field_starts_a_formula(exported):
    for table in of_type(exported[0], Table):
        rows = list(csv.reader(io.StringIO(table_csv(table, True).decode("utf-8-sig"), newline="")))
        assert [row[-1] for row in rows[1:]] == ["Simulated data"] * len(table.rows)
        for field in (field for row in rows for field in row):
            assert not re.match(r"\s*[=+\-@]", field) or float(field) <= 0


def test_names_add_no_element_to_the_briefing(exported):
    view, folder = exported
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed((folder / "run.html").read_text("utf-8"))
    assert set(tags) == {"html", "head", "meta", "title", "style", "body", "main", "h1", "p", "script"}
    held = json.loads(next(text for text in texts if text.startswith('{"caption"')))
    assert held["view"] == view.model_dump(mode="json")


def test_the_fans_strips_stack_up_to_the_forecasts_quantiles(tmp_path):
    analysis = awkward_run("forecast")
    analysis.to_xlsx(tmp_path / "run.xlsx")
    book = openpyxl.load_workbook(tmp_path / "run.xlsx")
    [fan], sheet = book["Summary"]._charts, book["Chart fan 1"]
    assert fan.grouping == "stacked"
    ends = [series.val.numRef.f.rpartition(":")[2].replace("$", "") for series in fan.series]
    depths = [sheet[end].value for end in ends]
    quantiles = analysis.forecast.quantiles[NAMES[0]]
    wanted = [quantiles[key][-1] for key in ("0.05", "0.1", "0.25", "0.75", "0.9", "0.95")]
    # A figure holds five significant digits.
    assert [sum(depths[: count + 1]) for count in range(6)] == pytest.approx(wanted, rel=5e-5)
    assert sheet.cell(sheet[ends[0]].row, 1).value == datetime.strptime(
        analysis.forecast.periods[-1], "%Y-%m"
    )
