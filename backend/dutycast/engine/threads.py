"""One pool of threads for the kernels, which release the GIL."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Output = TypeVar("Output")

_this_thread = threading.local()


@cache
def _pool_size() -> int:
    chosen = os.environ.get("DUTYCAST_THREADS", "")
    if chosen.isdigit() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool() -> ThreadPoolExecutor:
    # Work inside the pool stays on its thread: waiting there for the pool could deadlock.
    return ThreadPoolExecutor(_pool_size(), "kernel", lambda: setattr(_this_thread, "alone", True))


def thread_count() -> int:
    return 1 if getattr(_this_thread, "alone", False) else _pool_size()


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep the work that this thread starts on this thread."""
    before = getattr(_this_thread, "alone", False)
    _this_thread.alone = True
    try:
        yield
    finally:
        _this_thread.alone = before


def parallel_map(function: Callable[[Item], Output], items: Iterable[Item]) -> list[Output]:
    """Outputs come in the order of the items. Give each item its own generator, from `rng.spawn`."""
    if thread_count() == 1:
        return [function(item) for item in items]
    return list(_pool().map(function, items))
