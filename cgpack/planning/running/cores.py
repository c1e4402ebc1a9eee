"""Where pricing runs: on threads here, or on the workers of a Dask cluster. Both are a plain `Executor`."""

import logging
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from cgpack.engine.pricing.calls import Cores
from cgpack.errors import InputError
from cgpack.plugin.registry import PRICERS, Plugin, installed
from cgpack.plugin.stop import Stop

CONNECT_SECONDS = 5
GREETING_SECONDS = 2  # for every worker to say which code it has


@contextmanager
def cores_for(workers: int | None, cluster: str | None, plugins: Sequence[Plugin] = ()) -> Iterator[Cores]:
    count = min(workers or _local_cores(), 256)
    executor = ThreadPoolExecutor(count, "cgpack-pricing")
    try:
        if cluster:
            with _dask(cluster, _packages(plugins)) as (remote, threads):
                yield Cores(executor, count, remote, threads)
        else:
            yield Cores(executor, count)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)


def _local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _packages(plugins: Sequence[Plugin]) -> list[str]:
    """Those that a worker imports for itself. A factory that is not installed may travel whole."""
    factories = [plugin.factory for plugin in plugins if plugin.factory and plugin in installed(PRICERS).values()]
    return ["cgpack", *sorted({factory.__module__.partition(".")[0] for factory in factories} - {"cgpack"})]


@contextmanager
def _dask(address: str, packages: list[str]) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'cluster: it needs Dask; install cgpack with its extra, as in pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cluster: no Dask scheduler answers at {address} ({error})") from None
    with client:
        if not (threads := client.nthreads()):
            raise InputError(f"cluster: the scheduler at {address} has no workers")
        answering = _answering(client, list(threads), packages)
        if not answering:
            raise InputError(f"cluster: no worker of the scheduler at {address} answers; they are frozen or busy")
        only = {"workers": answering} if len(answering) < len(threads) else {}
        yield client.get_executor(pure=False, **only), sum(threads[worker] for worker in answering)


def _answering(client: Any, workers: list[str], packages: list[str]) -> list[str]:
    """Those that answer. One with other code would price by other rules, so that is an error."""

    def installation() -> dict[str, str]:
        """It is nested so that it travels whole, to a worker that may have no cgpack to import it from."""
        import hashlib
        from importlib import metadata, util
        from pathlib import Path

        found = {}
        for package in packages:
            if spec := util.find_spec(package):
                files = [file for at in spec.submodule_search_locations or () for file in Path(at).rglob("*.py")]
                sources = [b"".join(file.read_bytes().split()) for file in files or [Path(spec.origin or "")]]
                version = next((f"{each.version} " for each in metadata.distributions(name=package)), "")
                digest = hashlib.sha256(b"".join(sorted(sources))).hexdigest()
                found[package] = f"{package} {version}(code {digest[:8]})"
        return found

    greetings = {worker: client.submit(installation, workers=[worker], pure=False) for worker in workers}
    mine, deadline, answering, faults = installation(), Stop(GREETING_SECONDS), [], []
    for worker, greeting in greetings.items():
        try:
            theirs = greeting.result(timeout=max(deadline.remaining(), 0.2))
        except Exception:  # a timeout, or the worker's loss
            logging.getLogger("cgpack").warning(f"The worker at {worker} does not answer, and is not used.")
            continue
        answering.append(worker)
        others = [package for package in mine if theirs.get(package) != mine[package]]
        for package in ["cgpack"] if "cgpack" in others else others:  # it brings most of the plug-ins
            has, wanted = theirs.get(package, f"no {package}"), mine[package]
            faults.append(f"cluster: the worker at {worker} has {has}; install {wanted} there, as it is here")
    if faults:
        raise InputError(*faults)
    return answering
