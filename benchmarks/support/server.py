"""A real `dutycast serve` for tests and benchmarks to talk to."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

import httpx
import psutil

Value = TypeVar("Value")

COMMAND = [sys.executable, "-c", "from dutycast.cli.main import main; main()"]


def clean_environment(**more: str) -> dict[str, str]:
    """Without the developer's own database, folders and keys, and with no host allowed unless `more` names it."""
    private = (
        "DUTYCAST_DATABASE_URL",
        "DUTYCAST_FOLDER_ROOT",
        "DUTYCAST_FRED_API_KEY",
        "DUTYCAST_HOST",
        "DUTYCAST_REQUIRE_LOGIN",
        "DUTYCAST_SERVER_NAMES",
        "DUTYCAST_WEBHOOK_URL",
    )
    inherited = {key: value for key, value in os.environ.items() if key not in private}
    return {**inherited, "DUTYCAST_ALLOWED_HOSTS": ",", **more}


def eventually(probe: Callable[[], Value], timeout: float = 300) -> Value:
    """The probe's first true answer. The limit only ends a hang, and allows for compiling the kernels."""
    deadline = time.monotonic() + timeout
    while not (answer := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError("What was waited for did not happen.")
        time.sleep(0.05)
    return answer


def alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Server:
    """`url` is the dashboard's address, and `api` is a client rooted at /api/v1.

    In tests, a home that does not exist starts as a copy of `template()`. Make the folder for a true first start.
    """

    template: ClassVar[Callable[[], Path] | None] = None

    def __init__(self, home: Path, *options: str, **environment: str) -> None:
        self.home = home
        if Server.template and not home.exists() and "DUTYCAST_DATABASE_URL" not in environment:
            shutil.copytree(Server.template(), home)
        self.process = subprocess.Popen(
            [*COMMAND, "serve", "--port", "0", "--home", str(home), *options],
            env=clean_environment(**environment),
            stdout=subprocess.PIPE,
            text=True,
        )
        with self.process.stdout as output:
            address = re.search(r"http://\S+", output.readline())
        if address is None:
            raise RuntimeError(f"dutycast serve exited with status {self.process.wait()}.")
        self.url = address.group()
        self.api = httpx.Client(base_url=f"{self.url}/api/v1", timeout=120, trust_env=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.api.close()
        self.process.terminate()
        self.process.wait(120)

    def import_file(self, file: Path | bytes | str, filename: str = "data.csv") -> dict[str, Any]:
        """Import a path, or a file's content, and return the reply."""
        upload = (file.name, file.read_bytes()) if isinstance(file, Path) else (filename, file)
        reply = self.api.post("/imports", files={"file": upload})
        assert reply.is_success, reply.text
        return reply.json()

    def submit(self, request: dict[str, Any], kind: str = "forecast") -> int:
        reply = self.api.post("/runs", json={"kind": kind, "request": request})
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def wait_for_run(self, run_id: int) -> dict[str, Any]:
        """The run once it has finished, in whatever way."""
        eventually(lambda: self.api.get(f"/runs/{run_id}").json()["finished_at"])
        return self.api.get(f"/runs/{run_id}").json()

    def wait_until_ready(self) -> None:
        eventually(lambda: self.api.get("/health").json().get("workers", {}).get("ready"))
