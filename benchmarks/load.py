"""Reply times with 1,000 series and 10,000 runs stored, and 20 readers at once while a backtest runs.

A busy reader asks again as soon as it is answered. A paced one waits a second, as a page that polls a run does.
"""

import random
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import psutil
import sqlalchemy as sa

from benchmarks.common import print_table
from benchmarks.support.server import Server, eventually
from dutycast.analyses.demo import demo_series
from dutycast.store.postgres.database import connect
from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.series.importing import import_series
from dutycast.store.tables import runs

SERIES, RUNS, READERS, SECONDS, MOST_REQUESTS = 1000, 10_000, 20, 15, 500
ROUTES = {
    "Series list": "/series?offset={few}",
    "Series search": "/series?q=region+{few}",
    "One series": "/series/{series}",
    "Run list": "/runs?offset={few}",
    "Run search": "/runs?q=duty+{few}",
    "One run": "/runs/{run}",
    "Result": "/runs/{run}/result",
    "View": "/runs/{run}/view",
}


def stock(server: Server, database: sa.Engine) -> list[dict[str, str]]:
    """Simulated series, and copies of a real default forecast. Returns that forecast's series."""
    demo = demo_series()
    others = [replace(demo[0], name=f"region {number}") for number in range(SERIES - len(demo))]
    with database.begin() as connection:
        import_series(connection, demo + others, "Simulated")
    series = [{"name": each.name} for each in demo]
    assert server.wait_for_run(server.submit({"series": series}))["status"] == "succeeded"
    columns = ", ".join(column.name for column in runs.c if column.name != "id")
    copies = "runs AS copy WHERE copy.id > 1"
    with database.begin() as connection:
        for statement in (
            f"INSERT INTO runs ({columns}) SELECT {columns} FROM runs, generate_series(2, {RUNS})",
            f"INSERT INTO run_inputs SELECT copy.id, position, series_id, vintage FROM run_inputs, {copies}",
            f"INSERT INTO run_results SELECT copy.id, format, body FROM run_results, {copies}",
            "ANALYZE",
        ):
            connection.exec_driver_sql(statement)
    return series


def fetch(client: HTTPConnection, route: str, choose: random.Random) -> float:
    path = route.format(
        few=choose.randint(1, 900), series=choose.randint(1, SERIES), run=choose.randint(1, RUNS)
    )
    began = time.perf_counter()
    client.request("GET", f"/api/v1{path}", headers={"Accept-Encoding": "gzip"})
    reply = client.getresponse()
    body = reply.read()
    assert reply.status == 200, (path, body)
    return time.perf_counter() - began


def client_of(server: Server) -> HTTPConnection:
    """Lighter than httpx, since the readers share the server's cores."""
    return HTTPConnection(server.url.removeprefix("http://"), timeout=60)


def read(server: Server, pause: float, seed: int) -> list[tuple[str, float]]:
    choose, client, end, timings = random.Random(seed), client_of(server), time.monotonic() + SECONDS, []
    while time.monotonic() < end and len(timings) < MOST_REQUESTS:
        time.sleep(choose.uniform(0, 2 * pause))
        name = choose.choice(list(ROUTES))
        timings.append((name, fetch(client, ROUTES[name], choose)))
    return timings


def percentiles(server: Server, pause: float) -> dict[str, str]:
    timings = defaultdict(list)
    with ThreadPoolExecutor(READERS) as pool:
        for reader in pool.map(partial(read, server, pause), range(READERS)):
            for name, seconds in reader:
                timings[name].append(1000 * seconds)
                timings["All"].append(1000 * seconds)
    print(f"Pausing {pause} s: {len(timings['All']) / SECONDS:.0f} requests a second")
    return {name: "{:.0f} / {:.0f}".format(*np.percentile(own, [50, 95])) for name, own in timings.items()}


def cpu_milliseconds(server: Server, postgres: psutil.Process, route: str, count: int = 40) -> float:
    """For one request alone, in the API and Postgres together. A busy machine barely changes it."""
    choose, client = random.Random(0), client_of(server)
    fetch(client, route, choose)
    processes = [psutil.Process(server.process.pid), *postgres.children()]
    processes = [each for each in processes if "autovacuum worker" not in " ".join(each.cmdline())]
    before = sum(sum(each.cpu_times()[:2]) for each in processes)
    for _ in range(count):
        fetch(client, route, choose)
    return 1000 * (sum(sum(each.cpu_times()[:2]) for each in processes) - before) / count


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        EmbeddedPostgres(Path(folder)) as embedded,
        Server(Path(folder), "--no-demo", DUTYCAST_DATABASE_URL=embedded.url) as server,
    ):
        series = stock(server, connect(embedded.url))
        print(f"Each result holds {len(server.api.get('/runs/1/result').content) / 1000:.0f} kB")
        cpu = {name: cpu_milliseconds(server, embedded.process(), route) for name, route in ROUTES.items()}
        cpu["All"] = float(np.mean(list(cpu.values())))
        backtest = f"/runs/{server.submit({'series': series, 'thorough': True}, 'backtest')}"
        eventually(lambda: server.api.get(backtest).json()["status"] != "queued")
        paced, busy = percentiles(server, 1.0), percentiles(server, 0.0)
        assert server.api.get(backtest).json()["status"] == "running", "The backtest ended too soon."
    print_table(
        ["Request", "CPU, ms", "Paced readers: median / 95th, ms", "Busy readers: median / 95th, ms"],
        [[name, f"{cpu[name]:.0f}", paced[name], busy[name]] for name in cpu],
    )


if __name__ == "__main__":
    main()
