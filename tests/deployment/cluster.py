"""What docker-compose.yml describes, as plain processes on loopback around the system's own Postgres."""

import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import psycopg
import pytest
from ruamel.yaml import YAML

from benchmarks.support.server import COMMAND, alive, clean_environment, eventually

SERVICES = YAML(typ="safe").load(Path(__file__).parents[2] / "docker-compose.yml")["services"]
VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*)|:\?[^}]*)?\}")


def kill_outright(*pids):
    """With their descendants. All are frozen first, so that none sees another die."""
    family = [each for pid in pids for each in (psutil.Process(pid), *psutil.Process(pid).children(True))]
    for action in ("suspend", "kill"):
        for process in family:
            with suppress(psutil.NoSuchProcess):
                getattr(process, action)()
    eventually(lambda: not any(map(alive, family)))


class SystemPostgres:
    """Set up as the compose file's `postgres` is, in a temporary folder and on a port of its own."""

    def __init__(self):
        found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        if not found:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
                "Debian's Postgres is not installed. Run apt-get install postgresql."
            )
        self._programs = found[-1].parent
        # Postgres refuses root, and pytest's own folders are closed to other users.
        self._identity = {"user": "nobody"} if os.geteuid() == 0 else {}
        self._folder = Path(tempfile.mkdtemp(prefix="dutycast-postgres-"))
        self.password = f"p@ss/{secrets.token_hex(8)}"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        given = SERVICES["postgres"]["environment"]
        self._user, self._name = given["POSTGRES_USER"], given["POSTGRES_DB"]
        self.url = (
            f"host=127.0.0.1 port={self.port} user={self._user} dbname={self._name} password={self.password}"
        )

    def __enter__(self):
        (self._folder / "password").write_text(self.password)
        if self._identity:
            shutil.chown(self._folder, "nobody")
        options = ["--no-sync", "--auth=scram-sha-256", "--pwfile=password", "--encoding=UTF8", "--locale=C"]
        command = [self._programs / "initdb", "-D", "data", "-U", self._user, *options]
        subprocess.run(command, cwd=self._folder, check=True, stdout=subprocess.DEVNULL, **self._identity)
        self.start("postgres")
        with psycopg.connect(self.url, dbname="postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {self._name}")
        return self

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self._folder)

    def start(self, name=None):
        # A killed server's pid may live on as a zombie's.
        (self._folder / "data" / "postmaster.pid").unlink(missing_ok=True)
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        self.process = subprocess.Popen(
            [self._programs / "postgres", *options], cwd=self._folder, **self._identity
        )
        eventually(lambda: self._answers(name or self._name))

    def crash(self):
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def _answers(self, name):
        assert self.process.poll() is None, "Postgres exited."
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, dbname=name):
            return True
        return False

    def connect(self):
        return psycopg.connect(self.url, autocommit=True)

    def value(self, query):
        with self.connect() as connection:
            return connection.execute(query).fetchone()[0]


class Cluster:
    def __init__(self, postgres, folder):
        self.postgres, self._folder = postgres, folder
        self.running = {"api": [], "worker": []}
        self._clients = {}
        self._run("migrate")
        self._run("api", "users", "add", "operator", "--role", "admin", typed=secrets.token_hex(16))
        self.token = self._run("api", "tokens", "add", "operator", "--name", "tests").strip()

    @property
    def apis(self):
        return [self._clients[process] for process in self.running["api"]]

    def scale(self, **counts):
        """Bring each service up to its count, and wait until all are ready."""
        for name, count in counts.items():
            self.running[name] = [process for process in self.running[name] if process.poll() is None]
            self.running[name] += [self._launch(name) for _ in range(count - len(self.running[name]))]
        for process in set(self.running["api"]) - set(self._clients):
            address = re.search(r"http://\S+", process.stdout.readline())
            assert address, self.log()
            self._clients[process] = httpx.Client(
                base_url=f"{address[0]}/api/v1",
                headers={"Authorization": f"Bearer {self.token}"},
                timeout=120,
                trust_env=False,
            )
        eventually(lambda: self.ready_workers() == len(self.running["worker"]))

    def ready_workers(self):
        return self.apis[0].get("/health").json().get("workers", {}).get("ready")

    def processes(self):
        return [process for each in self.running.values() for process in each if process.poll() is None]

    def log(self):
        """Every whole line that any process has logged."""
        return [
            json.loads(line)
            for file in self._folder.glob("*.log")
            for line in file.read_text().split("\n")[:-1]
        ]

    def stop(self):
        for client in self._clients.values():
            client.close()
        processes = self.processes()
        for process in processes:
            process.terminate()
        return [process.wait(120) for process in processes]

    def passes_worker_health_check(self, file="heartbeat"):
        command = SERVICES["worker"]["healthcheck"]["test"][1].replace("$$", "$")
        environment = clean_environment(DUTYCAST_HEARTBEAT_FILE=str(self._folder / file))
        return subprocess.run(["sh", "-c", command], env=environment, capture_output=True).returncode == 0

    def _run(self, name, *command, typed=""):
        """As `docker compose run` does."""
        process = self._launch(name, *command)
        output, _ = process.communicate(typed)
        assert process.returncode == 0, [file.read_text() for file in self._folder.glob("*.log")]
        return output

    def _launch(self, name, *command):
        """The service's own command and variables. It listens on loopback, and notices a death sooner."""
        known = {"POSTGRES_PASSWORD": self.postgres.password, "DUTYCAST_ALLOWED_HOSTS": ","}
        environment = {
            key: VARIABLE.sub(lambda match: known.get(match[1], match[2] or ""), str(value))
            for key, value in SERVICES[name]["environment"].items()
        }
        address = environment["DUTYCAST_DATABASE_URL"].replace(
            "postgres:5432", f"127.0.0.1:{self.postgres.port}"
        )
        assert "127.0.0.1" in address
        environment |= {
            "DUTYCAST_DATABASE_URL": address,
            "DUTYCAST_HOST": "127.0.0.1",
            "DUTYCAST_PORT": "0",
            "DUTYCAST_HOME": str(self._folder / "home"),
            "DUTYCAST_HEARTBEAT_FILE": str(self._folder / "heartbeat"),
            "DUTYCAST_LOG_FORMAT": "json",
            "DUTYCAST_LOG_LEVEL": "info",
            "DUTYCAST_THREADS": "1",
            "DUTYCAST_WORKER_TIMEOUT": "4",
        }
        with (self._folder / f"{name}-{secrets.token_hex(4)}.log").open("w") as log:
            return subprocess.Popen(
                [*COMMAND, *(command or SERVICES[name]["command"])],
                env=clean_environment(**environment),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
