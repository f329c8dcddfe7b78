"""The commands, on an embedded database with and without its server."""

import subprocess

import pytest
from typer.testing import CliRunner

from benchmarks.support.server import COMMAND, Server, clean_environment
from dutycast.cli.main import app
from tests.access.office import PASSWORD

pytestmark = pytest.mark.slow


def test_a_shared_server_needs_an_admin_first_and_is_managed_while_it_runs(tmp_path, monkeypatch):
    home = tmp_path / "home"
    monkeypatch.delenv("DUTYCAST_DATABASE_URL", raising=False)

    def command(line, password=None, status=0):
        done = CliRunner().invoke(app, [*line.split(), "--home", str(home)], input=password)
        assert done.exit_code == status, done.output
        return done.output.strip()

    # It is refused before it opens a port.
    serve = [*COMMAND, "serve", "--host", "0.0.0.0", "--port", "0", "--home", str(home)]
    refused = subprocess.run(serve, env=clean_environment(), capture_output=True, text=True, timeout=300)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "dutycast users add NAME --role admin" in refused.stderr

    command("users add chief --role admin", f"{PASSWORD}\n")
    with Server(home, "--no-demo", "--no-worker", DUTYCAST_REQUIRE_LOGIN="true") as server:

        def sign_in(name, password):
            return server.api.post("/session", json={"name": name, "password": password}).status_code

        assert (server.api.get("/runs").status_code, sign_in("chief", PASSWORD)) == (401, 201)
        assert "12" in command("users add reader --role viewer", "", status=1)
        command("users add reader --role viewer", PASSWORD)
        command("users password reader", " a password with spaces \r\n")
        assert sign_in("reader", " a password with spaces ") == 201
        command("users role reader analyst")
        bearer = {"Authorization": f"Bearer {command('tokens add reader --name nightly')}"}
        assert server.api.get("/session", headers=bearer).json()["role"] == "analyst"
        command(f"tokens revoke {command('tokens list').split()[0]}")
        assert server.api.get("/session", headers=bearer).status_code == 401
        assert "last admin" in command("users disable chief", status=1)
        command("users disable reader")
        assert command("users list").split() == ["chief", "admin", "reader", "analyst", "disabled"]
