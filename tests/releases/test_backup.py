"""Each release's backup opens whole, and what it holds can still be shown and run."""

import io
import shutil
from contextlib import contextmanager

import httpx
import openpyxl
import pytest

from benchmarks.support.server import Server
from tests.releases.compare import changes
from tests.releases.kept import FOLDER, RELEASES, kept
from tests.releases.surface import answer, columns, command

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def restored(release, home_template, tmp_path_factory):
    """Starts servers, each on its own copy of the restored database, and with the release's own token."""
    home = shutil.copytree(home_template(), tmp_path_factory.mktemp("restored") / "home")
    command("restore", FOLDER / release / "simulated-backup.zip", "--home", home)

    @contextmanager
    def serve(*options):
        copy = shutil.copytree(home, tmp_path_factory.mktemp("served") / "home")
        with Server(copy, "--no-demo", *options) as server:
            server.api.headers["Authorization"] = f"Bearer {kept(release, 'account.json')['token']}"
            yield server

    return serve


@pytest.fixture(scope="module")
def idle(restored):
    """With no worker, so that nothing moves on the day when the source falls due."""
    with restored("--no-worker") as server:
        yield server


@pytest.fixture(scope="module")
def working(restored):
    with restored() as server:
        yield server


def runs_of(release):
    return kept(release, "answers.json.xz")["/runs"]["items"]


def test_all_that_was_stored_is_unchanged(release, idle):
    then = kept(release, "answers.json.xz")
    assert list(changes(then, {path: answer(idle.api, path) for path in then})) == []


def test_an_outlooks_tables_keep_their_columns_in_order(release, idle):
    for path, then in kept(release, "interface.json")["columns"].items():
        assert columns(idle.api, path)[: len(then)] == then


def test_every_run_gives_its_page_workbook_and_briefing(release, idle):
    for run in runs_of(release):
        path = f"/runs/{run['id']}"
        view = answer(idle.api, f"{path}/view")
        # The last section is only the provenance.
        assert any(section["blocks"] for section in view["sections"][:-1]), path
        workbook = idle.api.get(f"{path}/export.xlsx").raise_for_status().content
        assert len(openpyxl.load_workbook(io.BytesIO(workbook), read_only=True).sheetnames) > 2, path
        briefing = idle.api.get(f"{path}/report.html").raise_for_status().text
        assert all(f'"{section["id"]}"' in briefing for section in view["sections"]), path


def test_the_account_signs_in_with_its_password_and_no_other(release, working):
    account = kept(release, "account.json")
    with httpx.Client(base_url=working.api.base_url, timeout=120, trust_env=False) as stranger:
        assert stranger.get("/series").status_code == 401
        wrong = stranger.post("/session", json={"name": account["name"], "password": "not its password"})
        assert wrong.status_code == 401
        right = stranger.post("/session", json={key: account[key] for key in ("name", "password")})
        assert right.raise_for_status().json()["role"] == "admin"


def test_every_stored_request_still_runs(release, working):
    """Both as it was submitted, on the latest data, and as it was filled in, on its pinned vintages."""
    started = []
    for listed in runs_of(release):
        run = kept(release, "answers.json.xz")[f"/runs/{listed['id']}"]
        repeat = working.api.post(f"/runs/{run['id']}/reproduce").raise_for_status().json()["id"]
        started += [(run["id"], repeat), (run["id"], working.submit(run["submitted_request"], run["kind"]))]
    for old, new in started:
        run = working.wait_for_run(new)
        assert run["status"] == "succeeded", (old, run["error"])
        then = kept(release, "answers.json.xz")[f"/runs/{old}/result"]
        assert set(then) <= set(answer(working.api, f"/runs/{new}/result")), old
