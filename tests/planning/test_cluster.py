import os
import signal
import socket

import pytest
from attrs import evolve

import cgpack
from cgpack.planning.running import cores
from cgpack.plugin.registry import choose
from tests.cluster import workers as started_workers
from tests.support import DATA, job, placed

KILN = cgpack.read_job(DATA / "kiln.toml")


@pytest.fixture(scope="module")
def cluster():
    cgpack.solve(KILN, rounds=30)  # so that the workers find the kernels compiled
    with started_workers(2) as started:
        yield started


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_independent_parts_run_on_the_workers(cluster):
    address, client = cluster
    items = tuple(evolve(item, material="ab"[n % 2]) for n, item in enumerate(KILN.items))
    before = tasks_done(client)
    assert placed(cgpack.solve(evolve(KILN, items=items), 4, cluster=address)) == 980
    assert tasks_done(client) >= before + 2


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="it needs a way to freeze a process")
def test_frozen_workers_leave_the_search_to_this_machine(cluster):
    address, client = cluster
    before, workers, frozen = tasks_done(client), list(client.run(os.getpid).values()), []

    def freeze(_):
        if not frozen and tasks_done(client) > before + 4:
            frozen.extend(workers)
            for worker in frozen:
                os.kill(worker, signal.SIGSTOP)

    try:
        plan = cgpack.solve(KILN, 2.5, cluster=address, progress=freeze)
    finally:
        for worker in frozen:
            os.kill(worker, signal.SIGCONT)
    assert frozen and placed(plan) == 980 and plan.objective <= 43


@pytest.mark.parametrize("package", ["cgpack", "cgpack_anneal"])
@pytest.mark.parametrize(("other_code", "words"), [(False, "has no {0};"), (True, "has {0} .*; install {0} ")])
def test_a_worker_with_other_code_is_named(cluster, package, other_code, words, tmp_path):
    address, client = cluster
    (tmp_path / "__init__.py").write_text("")

    def pretend(folder):
        import importlib.util
        from types import SimpleNamespace

        real = importlib.util.find_spec

        def once(name):
            importlib.util.find_spec = real
            return folder and SimpleNamespace(submodule_search_locations=[folder])

        importlib.util.find_spec = lambda name, *more: once(name) if name == package else real(name, *more)

    client.run(pretend, str(tmp_path) if other_code else None)
    with pytest.raises(cgpack.InputError, match=words.format(package)):
        cgpack.solve(KILN, rounds=1, cluster=address)


def test_only_the_plug_ins_in_use_are_compared():
    assert cores._packages(choose(["bars", lambda problem: None])) == ["cgpack", "cgpack_bars"]


def test_a_worker_may_die_in_the_middle_of_a_solve(cluster):
    address, client = cluster
    before, victims = tasks_done(client), list(client.run(os.getpid).values())[:1]

    def stop_a_worker(_):
        if victims and tasks_done(client) > before + 4:
            os.kill(victims.pop(), 9)

    plan = cgpack.solve(KILN, 2.5, cluster=address, progress=stop_a_worker)
    assert not victims and placed(plan) == 980
    assert {plugin.name: plugin.set_aside for plugin in plan.plugins}["anneal"] is None


def test_no_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cores, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # it never listens
        with pytest.raises(cgpack.InputError, match="no Dask scheduler"):
            cgpack.solve(job("bars", (10,), [(5, 1)]), cluster=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
