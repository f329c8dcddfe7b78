"""A private Postgres server in the home folder, on loopback and behind a generated password."""

import logging
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

import psutil

from dutycast.errors import InputError
from dutycast.store.postgres.backups import back_up_if_behind
from dutycast.store.postgres.database import connect
from dutycast.store.postgres.programs import find_programs

CONFIGURATION = """
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
shared_buffers = 32MB
io_method = sync
jit = off
log_checkpoints = off
timezone = 'UTC'
"""

log = logging.getLogger(__name__)


class EmbeddedPostgres:
    """Whoever starts one must hold the home folder (`claim_home`).

    Callers migrate it next, so an out-of-date one is backed up as it starts, unless `migrating` is false.
    """

    def __init__(self, home: Path, *, migrating: bool = True) -> None:
        self._migrating = migrating
        self._data = home / "postgres"
        self._log = home / "postgres.log"
        self._password = home / "postgres.password"
        self._programs = find_programs(self._data)
        self._port = 0
        self._guard: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self._log.touch(mode=0o600)
        if not self.exists():
            self._create()
        if not self._password.exists():
            raise InputError(
                "database_failed",
                f"The database's password file {self._password} is missing.",
                "Restore it from a copy of the home folder, or choose another folder with --home.",
            )
        self._programs.give(self._data)
        self._data.chmod(0o700)
        try:
            self.restart()
            if self._migrating:
                self._back_up_if_behind()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def url(self) -> str:
        return f"postgresql://dutycast:{self._password.read_text().strip()}@127.0.0.1:{self._port}/postgres"

    def exists(self) -> bool:
        return self._data.exists()

    def attach(self) -> bool:
        """Point `url` at the server that another process has started, if there is one."""
        if self.process() is None:
            return False
        self._port = int((self._data / "postmaster.pid").read_text().splitlines()[3])
        return True

    def process(self) -> psutil.Process | None:
        """The running server. The pid on file may by now be a zombie's or another program's."""
        with suppress(OSError, ValueError, IndexError, psutil.Error):
            lines = (self._data / "postmaster.pid").read_text().splitlines()
            process = psutil.Process(int(lines[0]))
            if process.name().startswith("postgres") and lines[3].strip() in process.cmdline():
                return process
        return None

    def restart(self) -> None:
        """Start afresh, whatever an earlier server left behind. The address stays the same."""
        self.stop()
        (self._data / "postmaster.pid").unlink(missing_ok=True)
        self._port = self._port or _free_port()
        options = ("start", "--wait", "--timeout=300", "--silent", "-o", f"-p {self._port}")
        for patience in (0.5, 2, None):
            try:
                self._programs.run("pg_ctl", self._data, self._log, *options)
                break
            except InputError:
                # The children of a killed server take a moment to let go of its memory.
                if patience is None:
                    raise
                time.sleep(patience)
        self._post_guard()

    def stop(self) -> None:
        if self._guard is not None:
            self._guard.kill()
            self._guard.communicate()
            self._guard = None
        if self.process() is None:
            return
        try:
            self._programs.run("pg_ctl", self._data, self._log, "stop", "--mode=fast", "--silent")
        except InputError:
            if self.process() is not None:
                raise

    def _back_up_if_behind(self) -> None:
        database = connect(self.url)
        try:
            if file := back_up_if_behind(database, self._data.parent):
                log.warning("The database will be migrated. A backup of it is in %s", file)
        finally:
            database.dispose()

    def _post_guard(self) -> None:
        """Leave a shell that stops the server if its pipe closes, as it does when this process is killed."""
        server = self.process()
        if server is not None and sys.platform != "win32":
            command = ["/bin/sh", "-c", f"read line; kill -INT {server.pid} 2>/dev/null"]
            self._guard = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)

    def _create(self) -> None:
        """Build the cluster under another name, so that an interrupted first start leaves no half of one."""
        for abandoned in self._data.parent.glob("postgres.draft-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = Path(tempfile.mkdtemp(prefix="postgres.draft-", dir=self._data.parent))
        self._programs.give(draft)
        self._password.unlink(missing_ok=True)
        self._password.touch(mode=0o600)
        with self._password.open("w") as file:
            file.write(secrets.token_hex(24))
            file.flush()
            os.fsync(file.fileno())
        with tempfile.TemporaryDirectory(dir="/tmp" if self._programs.account else None) as scratch:
            readable = shutil.copy(self._password, scratch)
            self._programs.give(Path(scratch))
            options = [
                "--username=dutycast",
                "--auth=scram-sha-256",
                f"--pwfile={readable}",
                "--encoding=UTF8",
            ]
            locale = ["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
            self._programs.run("initdb", draft, self._log, *options, *locale, "--no-instructions")
        with (draft / "postgresql.conf").open("a") as file:
            file.write(CONFIGURATION)
        draft.rename(self._data)


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
