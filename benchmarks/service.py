"""A forecast of the UK data through the API, Postgres and a warm worker: its time, and the stack's memory."""

import tempfile
from functools import partial
from pathlib import Path

import psutil

from benchmarks.common import one_blas_thread, print_table, seconds, statsmodels_ms_dar, uk_logs, uk_path
from benchmarks.support.server import Server

MODELS = {"The default": {}, "MS-VECM(3)": {"family": "MS-VECM", "lags": 3, "rank": 1}}


def megabytes(server: Server) -> float:
    """Resident memory summed over the stack, which counts shared pages more than once."""
    supervisor = psutil.Process(server.process.pid)
    return (
        sum(process.memory_info().rss for process in [supervisor, *supervisor.children(recursive=True)]) / 1e6
    )


def forecast(server: Server, request: dict[str, object]) -> None:
    run = server.wait_for_run(server.submit(request))
    assert run["status"] == "succeeded", run
    server.api.get(f"/runs/{run['id']}/result").raise_for_status()


def main() -> None:
    one_blas_thread()
    peer = seconds(partial(statsmodels_ms_dar, uk_logs("uk_1998_2022")[:, 0], 3, 20))
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder) / "home", "--no-demo") as server:
        series = [{"name": each["name"]} for each in server.import_file(uk_path("uk_1998_2022"))["series"]]
        server.wait_until_ready()
        rows = []
        for label, model in MODELS.items():
            taken = seconds(
                partial(forecast, server, {"series": series, "model": model, "fiscal_year_start": 4}), 5
            )
            rows.append([label, f"{taken:.2f} s", f"{taken / peer:.1f}", f"{megabytes(server):.0f} MB"])
    print_table(
        ["Model", "Submission to result", "In statsmodels MS-dAR(3) fits", "Memory of the stack"], rows
    )


if __name__ == "__main__":
    main()
