"""Checks that an installed dutycast serves its demo: from a wheel, then from the last commit by pip.

Usage: python scripts/check_install.py PATH_TO_UV
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

ROOT = Path(__file__).resolve().parents[1]
# Only ends a hang, and allows for compiling the kernels.
PATIENCE = 600


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, cwd=ROOT, stdout=subprocess.DEVNULL)


def require(holds: object, fault: str) -> None:
    if not holds:
        sys.exit(f"The installed dutycast is broken: {fault}")


def check_dashboard(client: httpx.Client, programs: Path) -> None:
    (packaged,) = programs.parent.glob("lib/*/site-packages/dutycast/bundled/frontend")
    named = re.findall(r'(?:src|href)="(/static/[^"]+)"', client.get("/").raise_for_status().text)
    require(named, "the first page names no script")
    scripts = [f"/static/{file.relative_to(packaged)}" for file in packaged.rglob("*.js")]
    for path in {*named, *scripts, "/static/plotly.min.js"}:
        require(client.get(path).is_success, f"{path} is not served")


def check_demo(client: httpx.Client) -> None:
    run_id = client.get("/api/v1/runs?kind=forecast").raise_for_status().json()["items"][0]["id"]
    deadline = time.monotonic() + PATIENCE
    while not (state := client.get(f"/api/v1/runs/{run_id}").json())["finished_at"]:
        require(time.monotonic() < deadline, "the demo did not finish")
        time.sleep(0.2)
    require(state["status"] == "succeeded", f"the demo failed: {state['error']}")
    require(client.get(f"/api/v1/runs/{run_id}/view").json()["sections"], "the demo has no view")


def check_serving(programs: Path, home: Path) -> None:
    """Outside the checkout, and with only the new environment on the PATH, so with no Node."""
    inherited = {
        key: value for key, value in os.environ.items() if not key.startswith(("DUTYCAST_", "PYTHON"))
    }
    with subprocess.Popen(
        [programs / "dutycast", "serve", "--port", "0", "--home", home],
        cwd=home.parent,
        env={**inherited, "PATH": str(programs)},
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            require(address, "it did not start")
            with httpx.Client(base_url=address[0], timeout=PATIENCE, trust_env=False) as client:
                check_dashboard(client, programs)
                check_demo(client)
        finally:
            server.terminate()
    require(server.returncode == 0, f"it stopped with status {server.returncode}")


def main(uv: str) -> None:
    with tempfile.TemporaryDirectory(prefix="dutycast-install-") as name:
        folder, began = Path(name), time.monotonic()
        programs, locked = folder / "venv" / "bin", folder / "locked.txt"
        run(uv, "build", "--quiet", "--wheel", "--out-dir", folder)
        run(uv, "venv", "--quiet", "--python", sys.executable, programs.parent)
        # The wheel's own metadata choose the packages, and the lock their versions, which uv has cached.
        run(uv, "export", "--quiet", "--frozen", "--no-hashes", "--no-emit-project", "--output-file", locked)
        target = ("--quiet", "--python", programs / "python")
        run(uv, "pip", "install", *target, "--constraints", locked, "pip", *folder.glob("*.whl"))
        check_serving(programs, folder / "from-wheel")
        print(f"The wheel serves the demo ({time.monotonic() - began:.0f} s).", flush=True)

        run(uv, "pip", "uninstall", *target, "dutycast")
        run(programs / "pip", "install", "--quiet", "--disable-pip-version-check", f"git+{ROOT.as_uri()}")
        check_serving(programs, folder / "from-git")
        print(f"So does `pip install git+file://...` ({time.monotonic() - began:.0f} s in all).")


if __name__ == "__main__":
    main(sys.argv[1])
