import time
from concurrent.futures import ThreadPoolExecutor

import numba

from dutycast.engine.kernels import compiler, paths


def test_kernels_declared_on_several_threads_each_keep_their_cache_folder(monkeypatch):
    def folder_after_a_pause(function):
        time.sleep(0.02)
        return numba.config.CACHE_DIR

    monkeypatch.setattr(numba, "njit", lambda **options: folder_after_a_pause)
    before, functions = numba.config.CACHE_DIR, [paths.fill_paths.py_func, compiler.kernel] * 4
    alone = [compiler.kernel(one) for one in functions]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(compiler.kernel, functions)) == alone
    assert before == numba.config.CACHE_DIR
