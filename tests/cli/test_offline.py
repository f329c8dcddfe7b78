import json
import subprocess
import sys

import pytest

import dutycast
from dutycast.analyses.demo import demo_series
from dutycast.cli.main import main
from dutycast.library.frames import frame_of


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dutycast", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run


def test_the_module_prints_its_version_without_loading_pandas():
    arguments = [sys.executable, "-X", "importtime", "-m", "dutycast", "--version"]
    process = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert process.stdout == f"dutycast {dutycast.__version__}\n"
    assert "pandas" not in process.stderr


def test_read_prints_csv_that_is_safe_in_a_spreadsheet_and_reads_back(command, tmp_path):
    file = tmp_path / "data.csv"
    file.write_text('date,=1+1,"duty, net"\nJan-20,1,-2.5\nFeb-20,oops,3\n')
    code, output, messages = command("read", file)
    assert code == 0
    assert output.splitlines() == [
        "name,period,value",
        "'=1+1,2020-01,1.0",
        '"duty, net",2020-01,-2.5',
        '"duty, net",2020-02,3.0',
    ]
    assert "'oops' in row 3" in messages
    file.write_text(output)
    assert command("read", file) == (0, output, "")


def test_an_ambiguous_file_names_the_option_that_settles_it(command, tmp_path):
    file = tmp_path / "data.csv"
    file.write_text("date;duty\n2020-01;1.234\n")
    failure, output, _ = command("read", file)
    assert ("--decimal" in failure, output) == (True, "")
    assert command("read", file, "--decimal", "comma")[1].endswith("duty,2020-01,1234.0\n")


@pytest.fixture
def data(tmp_path):
    frame_of(demo_series(), None).tail(120).to_csv(tmp_path / "data.csv")
    return tmp_path / "data.csv"


@pytest.mark.parametrize(
    ("kind", "request_text", "cause"),
    [
        ("guess", "{}", "no run kind 'guess'"),
        ("forecast", '{"horizon": 6,}', "line 1"),
        ("forecast", "[]", "JSON object"),
        ("forecast", '{"horizn": 6}', "horizn"),
        ("forecast", '{"series": [{"name": "nonesuch"}]}', "no series 'nonesuch'"),
    ],
)
def test_a_bad_request_gets_one_message(command, data, kind, request_text, cause):
    data.with_suffix(".json").write_text(request_text)
    failure, output, _ = command("run", kind, data, "--request", data.with_suffix(".json"))
    assert (cause in failure, "\n" in failure, output) == (True, False, "")


def test_a_missing_file_is_named(command, tmp_path):
    assert "absent.csv" in command("read", tmp_path / "absent.csv")[0]


def test_run_gives_the_result_that_python_gives(command, data):
    request = {"horizon": 6, "model": {"family": "VECM", "lags": 1}}
    data.with_suffix(".json").write_text(json.dumps(request), encoding="utf-8-sig")
    code, output, progress = command("run", "forecast", data, "--request", data.with_suffix(".json"))
    assert (code, "%" in progress) == (0, True)
    assert len(json.loads(output)["forecast"]["periods"]) == 6
    assert json.loads(output) == dutycast.run("forecast", dutycast.read(data), **request).to_dict()
