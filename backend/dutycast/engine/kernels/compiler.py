"""The decorators that compile kernels, and the cache that keeps them."""

import hashlib
import os
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import UserProvidedCacheLocator

Arguments = ParamSpec("Arguments")
Output = TypeVar("Output")

_FOLDER = Path(__file__).parent
_SIBLING_IMPORT = re.compile(r"^from dutycast\.engine\.kernels\.(\w+) import", re.MULTILINE)
# Enough to vectorise sums. Full fastmath would also assume that no value is NaN.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
# Numba's cache settings are global, and a worker's threads may import different kernels at once.
_SETTINGS_LOCK = threading.Lock()


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("dutycast") / "kernels")
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="dutycast-kernels-"))
    return root


@cache
def _fingerprint(module: str) -> str:
    """Numba misses a change to a callee in another file, so hash a module with all that it imports."""
    source = (_FOLDER / f"{module}.py").read_text(encoding="utf-8")
    imported = "".join(_fingerprint(sibling) for sibling in _SIBLING_IMPORT.findall(source))
    return hashlib.sha256((source + imported).encode()).hexdigest()[:16]


class AnywhereLocator(UserProvidedCacheLocator):  # type: ignore[misc]
    """Numba files compiled code under its source's path, so each new copy of one source would compile again."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return f"numba-{numba.__version__}"


def _compile(
    function: Callable[Arguments, Output], fast_math: set[str], allocates: bool
) -> Callable[Arguments, Output]:
    module = function.__module__.rpartition(".")[2]
    options = {"nogil": True, "error_model": "numpy", "fastmath": fast_math, "no_cfunc_wrapper": True}
    with _SETTINGS_LOCK:
        before = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{AnywhereLocator.__name__}"
        numba.config.CACHE_DIR = str(_cache_root() / f"{module}-{_fingerprint(module)}")
        try:
            compiled = numba.njit(cache=True, _nrt=allocates, **options)(function)
        finally:
            numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = before
    return cast(Callable[Arguments, Output], compiled)


def kernel(function: Callable[Arguments, Output]) -> Callable[Arguments, Output]:
    return _compile(function, _FAST_MATH, allocates=True)


def lean_kernel(function: Callable[Arguments, Output]) -> Callable[Arguments, Output]:
    """For a loop that makes no array. It counts no references, so it compiles and runs faster."""
    return _compile(function, _FAST_MATH, allocates=False)


def exact_kernel(function: Callable[Arguments, Output]) -> Callable[Arguments, Output]:
    """A lean kernel for arithmetic whose order matters."""
    return _compile(function, {"contract"}, allocates=False)
