"""Keeps what a release makes from simulated data, in a new folder that the tests then find.

Run it from this checkout with the Python of an untouched checkout of the release:

    RELEASE/.venv/bin/python -m tests.releases.make COMMIT
"""

import json
import lzma
import re
import socket
import sys
import tempfile
import zipfile
from pathlib import Path

import dutycast
from benchmarks.support.server import Server, eventually
from tests.releases import cases, surface
from tests.releases.kept import FOLDER

ACCOUNT = {"name": "simulated-admin", "password": "opens only simulated data"}


def write(file, content):
    if file.suffix == ".xz":
        file.write_bytes(lzma.compress(json.dumps(content, separators=(",", ":")).encode()))
    else:
        file.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


def keep_numbers(folder):
    for name, text in cases.simulated_files().items():
        (folder / name).write_text(text, encoding="utf-8")
    pinned = {name: {**case, "outcome": surface.outcome(folder, case)} for name, case in cases.PINNED.items()}
    # Digits far below the tests' tolerance would only take room.
    rounded = json.loads(json.dumps(pinned), parse_float=lambda text: float(f"{float(text):.9g}"))
    write(folder / "numbers.json.xz", rounded)


def fill(server, inbox, frame):
    """A short budget cycle: an import, a round, a refresh that revises it, and then a run of each kind."""

    def post(path, **body):
        reply = server.api.post(path, json=body or None)
        assert reply.is_success, reply.text
        return reply.json()

    def finished(run_id):
        run = server.wait_for_run(run_id)
        assert run["status"] == "succeeded", run["error"]
        return run_id

    def outlook_runs():
        return surface.answer(server.api, f"/outlooks/{outlook}/runs")["items"]

    early = frame.pop(f"{cases.DUTY}_early")
    imported = server.import_file(
        frame.assign(**{cases.DUTY: early}).loc[:"2023-03"].to_csv(), "simulated.csv"
    )
    duty = next(each["id"] for each in imported["series"] if each["name"] == cases.DUTY)
    quarters = {"kind": "quarters", "inputs": [duty], "method": "sum"}
    post("/series", name=f"{cases.DUTY}_by_quarter", recipe=quarters)
    outlook = post("/outlooks", name="Simulated duty", request=cases.OUTLOOK)["id"]
    post("/rounds", name="Simulated Budget", run_id=finished(eventually(outlook_runs)[0]["id"]))

    (inbox / "simulated-update.csv").write_text(frame.loc["2023-01":].to_csv(), encoding="utf-8")
    schedule = {"cron": "0 9 1 7 *", "time_zone": "Australia/Melbourne", "wait_hours": 0}
    source = post("/sources", name="Simulated inbox", location={"kind": "folder"}, schedule=schedule)["id"]
    post(f"/sources/{source}/refresh")
    finished(eventually(lambda: outlook_runs()[0]["revision_id"]))

    runs = {kind: finished(server.submit(request, kind)) for kind, request in cases.STORED_RUNS}
    made = {"kind": "run", "run_id": runs["indicator"], "output": "filtered"}
    post("/series", name="simulated_market", recipe=made)


def answers(api):
    found = {}

    def ask(path):
        found[path] = surface.answer(api, path)
        return found[path]

    for series in ask("/series")["items"]:
        for vintage in ask(f"/series/{series['id']}")["vintages"]:
            ask(f"/series/{series['id']}?vintage={vintage['vintage']}")
    parts = {"runs": ["/result"], "outlooks": ["/runs"], "sources": ["/checks"], "rounds": [], "users": []}
    for subject, endings in parts.items():
        for item in ask(f"/{subject}")["items"]:
            for ending in ["", *endings]:
                ask(f"/{subject}/{item['id']}{ending}")
    ask("/notices")
    ask("/audit")
    return found


def keep_service(folder, scratch):
    home, inbox = scratch / "home", scratch / "inbox"
    inbox.mkdir()
    quick = {"DUTYCAST_SETTLE_SECONDS": "0", "DUTYCAST_TICK_SECONDS": "0.2", "DUTYCAST_WARM_UP": "false"}
    with Server(home, "--no-demo", DUTYCAST_FOLDER_ROOT=str(inbox), **quick) as server:
        fill(server, inbox, dutycast.read(folder / "simulated-monthly.csv"))
    user = ACCOUNT["name"]
    surface.command("users", "add", user, "--role", "admin", "--home", home, stdin=ACCOUNT["password"])
    token = surface.command("tokens", "add", user, "--name", "simulated", "--home", home).strip()
    surface.command("backup", folder / "simulated-backup.zip", "--home", home)

    # The original database answers, so that the restored one is not compared with itself.
    with Server(home, "--no-demo", "--no-worker") as server:
        server.api.headers["Authorization"] = f"Bearer {token}"
        write(folder / "answers.json.xz", answers(server.api))
        write(folder / "openapi.json.xz", surface.answer(server.api, "/openapi.json"))
        tables = [f"/outlooks/1/{name}.csv" for name in ("fiscal-years", "periods")]
        columns = {path: surface.columns(server.api, path) for path in tables}
    write(folder / "account.json", {**ACCOUNT, "token": token})
    interface = {"commands": surface.commands(), "settings": surface.settings(), "columns": columns}
    write(folder / "interface.json", {**interface, "python": surface.python_interface(folder)})


def refuse_local_names(folder, scratch):
    local = (scratch, Path.home(), Path.cwd(), Path(dutycast.__file__).parents[2], socket.gethostname())
    pattern = re.compile("|".join(rf"(?<!\w){re.escape(str(name))}\b" for name in local).encode())
    for file in folder.iterdir():
        content = lzma.decompress(file.read_bytes()) if file.suffix == ".xz" else file.read_bytes()
        if file.suffix == ".zip":
            with zipfile.ZipFile(file) as archive:
                content = b"\n".join(map(archive.read, archive.namelist()))
        if found := pattern.search(content):
            sys.exit(f"{file.name} holds the local name {found.group().decode()}.")


def main(commit):
    folder = FOLDER / commit
    folder.mkdir()
    keep_numbers(folder)
    with tempfile.TemporaryDirectory() as scratch:
        keep_service(folder, Path(scratch))
        refuse_local_names(folder, scratch)


if __name__ == "__main__":
    main(*sys.argv[1:])
