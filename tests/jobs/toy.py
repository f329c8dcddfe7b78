"""A small kind with two stages of parts. Run as a module, this is a worker that knows it."""

import os
import signal
import tempfile
import time
from pathlib import Path

from dutycast.analyses.kind import Kind
from dutycast.analyses.registry import KINDS
from dutycast.data.request import Request
from dutycast.engine.threads import thread_count
from dutycast.errors import InputError
from dutycast.presentation.sections import View
from dutycast.records import Result
from dutycast.settings import Settings
from dutycast.worker.process import run_worker


class ToyRequest(Request):
    """Part n leaves a file `began-n-*` in `folder`, and then waits while a file `hold-n` is there."""

    folder: str = ""
    numbers: tuple[int, ...] = ()
    fault: str = ""


class ToyResult(Result):
    fourth_powers: list[int]
    total: float


def run(request, data, context):
    context.progress(0.1, "Preparing")
    numbers = list(request.numbers)
    for stage, span in (("squares", (0.2, 0.6)), ("squares again", (0.6, 1.0))):
        numbers = [output["n"] for output in context.parts(stage, [{"n": n} for n in numbers], span)]
    return ToyResult(fourth_powers=numbers, total=sum(each.values.sum() for each in data.values()))


def run_part(request, data, task, check):
    assert thread_count() == 1
    if request.fault == "input":
        raise InputError("odd", "That is odd.", "Try again.", series="duty", period="2020-04")
    if request.fault == "bug":
        raise KeyError("secret")
    if request.fault == "death":
        os.kill(os.getpid(), signal.SIGKILL)
    os.close(tempfile.mkstemp(prefix=f"began-{task['n']}-", dir=request.folder)[0])
    try:
        while Path(request.folder, f"hold-{task['n']}").exists():
            check()
            time.sleep(0.01)
    finally:
        Path(request.folder, f"ended-{task['n']}").touch()
    return {"n": task["n"] ** 2}


TOY = Kind(
    name="toy",
    title="Toy",
    request=ToyRequest,
    result=ToyResult,
    resolve=lambda request, data: request,
    run=run,
    view=lambda request, result: View(title="Toy", sections=[]),
    summary=lambda request, result: f"{len(result.fourth_powers)} numbers",
    run_part=run_part,
)

if __name__ == "__main__":
    KINDS[TOY.name] = TOY
    run_worker(os.environ["DUTYCAST_DATABASE_URL"], Settings(warm_up=False))
