"""Processes share the compiling."""

import logging
import os
import subprocess
import sys

import pytest
from filelock import FileLock, Timeout

import cgpack
from cgpack.planning.running import run
from cgpack.plugin.kernels import COMPILES
from tests.support import DATA, job

SOURCE = "from cgpack.plugin import lean_kernel\n@lean_kernel\ndef seven():\n    return 7\n"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """A kernel that is not on disk."""
    (tmp_path / f"{tmp_path.name}.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    return __import__(tmp_path.name).seven


def test_a_scout_leaves_a_kernel_that_another_process_is_compiling(fresh, monkeypatch):
    files = fresh._cache._files
    lock = FileLock(os.path.join(files.cache_path, f"{files._impl.filename_base}.lock"))
    monkeypatch.setattr(COMPILES, "waits_for_others", False)
    with lock, pytest.raises(Timeout):
        fresh()
    assert fresh() == 7
    with lock.acquire(0):  # it has let go of its own claim
        assert lock.is_locked


def test_a_first_run_sends_scouts_once_with_cgpack_s_own_plug_ins_and_says_what_it_cost(fresh, monkeypatch, caplog):
    def foreign(_):
        fresh()

    sent = []
    monkeypatch.setattr(run, "send_scouts", lambda solve, cores: sent.append((solve.func.__self__, cores)))
    with caplog.at_level(logging.INFO, "cgpack"):
        cgpack.solve(
            job("bars", (10,), [(4, 7), (3.5, 9), (7, 2), (2.7, 3)]),
            1,
            workers=3,
            plugins=[foreign, "coil"],
            improvers=[],
        )
    ((scout, cores),) = sent
    assert (scout.plugins, scout.workers, cores) == (["coil"], 1, 3) and "Compiling took" in caplog.text


def test_a_run_that_cannot_keep_its_machine_code_says_so(fresh, monkeypatch, caplog):
    monkeypatch.setattr(COMPILES, "misses", 0)
    fresh._cache._files = None
    with caplog.at_level(logging.INFO, "cgpack"):
        assert fresh() == 7
    assert "in every run, until NUMBA_CACHE_DIR" in caplog.text and "once" not in caplog.text


def test_a_scout_compiles_what_the_job_needs(tmp_path):
    script = f"""
import threading
from functools import partial
import cgpack
from cgpack.planning.running.first_run import send_scouts
send_scouts(partial(cgpack.solve, cgpack.read_job({str(DATA / "kiln.toml")!r}), 0.2, workers=1, plugins="rows"), 2)
next(thread for thread in threading.enumerate() if thread.name == "scout").join()
"""
    subprocess.run([sys.executable, "-c", script], env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, check=True)
    assert list(tmp_path.rglob("*best_blocks*.nbc"))
