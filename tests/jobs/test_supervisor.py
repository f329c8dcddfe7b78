"""`dutycast serve` as a user starts and stops it, with real processes."""

import os
import signal
import stat
import subprocess
from contextlib import suppress

import psutil
import pytest

from benchmarks.support.server import COMMAND, Server, alive, clean_environment, eventually

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt", reason="Windows has no POSIX signals. Use Linux or macOS."),
]


def postmaster(server):
    return psutil.Process(int((server.home / "postgres" / "postmaster.pid").read_text().split()[0]))


def worker(server):
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            if "dutycast.worker" in child.cmdline():
                return child
    return None


def family(server):
    return [
        *psutil.Process(server.process.pid).children(),
        postmaster(server),
        *postmaster(server).children(),
    ]


def seeded_runs(server):
    """The ids of the demo's runs, without the revision that follows by itself."""
    return [run["id"] for run in server.api.get("/runs").json()["items"] if run["kind"] != "revision"]


def refusal(*options, **environment):
    done = subprocess.run(
        [*COMMAND, *options], env=clean_environment(**environment), capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_port_or_home_in_use_is_reported(server, tmp_path):
    port = server.url.rpartition(":")[2]
    assert f"Port {port} is already in use" in refusal("serve", "--port", port, "--home", str(tmp_path))
    assert f"{server.home} is already in use" in refusal("serve", "--port", "0", "--home", str(server.home))


def test_the_stack_survives_the_death_of_each_process_and_leaves_none_behind(tmp_path):
    private = tmp_path / 'my "own" $folder'
    private.mkdir(mode=0o700)
    home = private / "duty cast"
    home.mkdir()

    with Server(home, DUTYCAST_WARM_UP="false") as server:
        assert {item["simulated"] for item in server.api.get("/series").json()["items"]} == {True}
        seeded = seeded_runs(server)
        server.import_file("month,kept\n2020-01,1\n2020-02,2\n2020-03,3\n")
        first = eventually(lambda: worker(server))
        first.kill()
        eventually(lambda: worker(server) not in (None, first))
        first = postmaster(server)
        first.kill()
        eventually(lambda: not alive(first) and server.api.get("/health").is_success)
        eventually(lambda: worker(server))
        children = family(server)
        server.process.kill()
        eventually(lambda: not any(map(alive, children)))

    with Server(home, DUTYCAST_WARM_UP="false") as server:
        eventually(lambda: worker(server))
        children = family(server)
        for process in (server.process, *children):
            with suppress(psutil.NoSuchProcess):
                process.kill()

    with Server(home, DUTYCAST_WARM_UP="false") as server:
        assert server.api.get("/series", params={"q": "kept"}).json()["total"] == 1
        assert seeded_runs(server) == seeded
        assert server.wait_for_run(min(seeded))["status"] == "succeeded"
        children = family(server)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait() == 0
        eventually(lambda: not any(map(alive, children)))

    assert stat.S_IMODE(private.stat().st_mode) == 0o700
    assert stat.S_IMODE((home / "postgres.password").stat().st_mode) == 0o600


def test_an_external_database_is_used_and_sigterm_stops_the_worker(database_url, tmp_path):
    settings = {"DUTYCAST_DATABASE_URL": database_url, "DUTYCAST_WARM_UP": "false"}
    with Server(tmp_path / "unused", "--no-demo", **settings) as server:
        server.wait_until_ready()
        child = worker(server)
    assert (server.process.returncode, alive(child), server.home.exists()) == (0, False, False)
    assert "cannot be reached" in refusal("migrate", DUTYCAST_DATABASE_URL=f"{database_url}_missing")
