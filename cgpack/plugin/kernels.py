"""Compiled hot loops."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

from cgpack.plugin.stop import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile with numba on first use, release the GIL, and keep the machine code on disk.

    The compile is announced, and the solver's clock stands still while it runs.
    """
    return _compiled(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no array and returns none, and so counts no references. Those can take half of the time."""
    return _compiled(function, _nrt=False)


def private_kernel(function: Function) -> Function:
    """A lean kernel that only other kernels call. It compiles sooner, and a call from Python would crash."""
    return _compiled(function, _nrt=False, no_cpython_wrapper=True)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that is copied into those that call it, which saves passing its arrays."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Function, **options: Any) -> Function:
    import numba

    from cgpack.plugin.kernel_cache import keep_on_disk

    _watch_compiles()
    options |= {
        "nogil": True,
        "no_cfunc_wrapper": True,
        "error_model": "numpy",
        "fastmath": {"reassoc", "contract", "nsz"},
    }
    compiled = numba.njit(**options)(function)
    keep_on_disk(compiled)
    return cast(Function, compiled)


@cache
def _watch_compiles() -> None:
    from numba.core import event

    class Watcher(event.Listener):
        """Numba also holds its lock to load and save machine code. That is left out only if it compiles too."""

        guard, depth, since, announced = threading.Lock(), 0, 0.0, False

        def on_start(self, happening: Any) -> None:
            with self.guard:
                self.since, self.depth = self.since if self.depth else time.monotonic(), self.depth + 1
                if happening.kind == "numba:compile":
                    CLOCK.pause(self.since)
                    if not self.announced:
                        self.announced = True
                        logging.getLogger("cgpack").info(
                            "Compiling for this machine, once. The time limit waits for it.", extra={"compiling": True}
                        )

        def on_end(self, _: Any) -> None:
            with self.guard:
                self.depth = max(self.depth - 1, 0)
                if not self.depth:
                    CLOCK.resume()

    watcher = Watcher()
    event.register("numba:compile", watcher)
    event.register("numba:compiler_lock", watcher)
