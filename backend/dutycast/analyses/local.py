"""Run an analysis in this process, with no server, database or queue."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from threadpoolctl import threadpool_limits

from dutycast.analyses.kind import Kind
from dutycast.data.request import Data, Request
from dutycast.engine.threads import parallel_map
from dutycast.records import Json, Result

Report = Callable[[float, str], None]


def _as_stored(value: Json) -> Json:
    """The queue keeps tasks and outputs as JSON, so a local run must see the same lists and string keys."""
    stored: Json = json.loads(json.dumps(value))
    return stored


@dataclass(frozen=True)
class LocalContext:
    kind: Kind[Any, Any]
    request: Request
    data: Data
    report: Report | None = None

    def progress(self, fraction: float, message: str) -> None:
        if self.report is not None:
            self.report(fraction, message)

    def parts(self, stage: str, tasks: Sequence[Json], span: tuple[float, float]) -> list[Json]:
        run_part = self.kind.run_part
        if run_part is None:
            raise TypeError(f"The kind '{self.kind.name}' has parts but no run_part.")
        start, end = span
        finished = count(1)

        def run_one(task: Json) -> Json:
            output = _as_stored(run_part(self.request, self.data, _as_stored(task), lambda: None))
            self.progress(start + (end - start) * next(finished) / len(tasks), stage)
            return output

        self.progress(start, stage)
        return parallel_map(run_one, tasks)


def run_locally(
    kind: Kind[Any, Any], request: Request, data: Data, report: Report | None = None
) -> tuple[Request, Result]:
    """Returns the request with its defaults filled in, and its result."""
    # Only libraries that are already loaded can be limited, and scipy carries its own BLAS.
    import scipy.linalg  # noqa: F401

    with threadpool_limits(limits=1, user_api="blas"):
        resolved = kind.resolve(request, data)
        return resolved, kind.run(resolved, data, LocalContext(kind, resolved, data, report))
