"""Compiled hot loops."""

import logging
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from cgpack.plugin.stop import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])


OPTIONS: dict[str, Any] = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
}


WAITING = "cgpack:waiting"  # an event of numba's kind: for a kernel that another process is compiling


class Compiles:
    """How this process shares the compiling with others."""

    on_first_miss: Callable[[str], None] | None = None  # called once, with the package of a kernel that is not on disk
    waits_for_others = True  # or else a call raises `filelock.Timeout` while another process compiles its kernel


COMPILES = Compiles()


def kernel(function: Function) -> Function:
    """Compile with numba on first use, release the GIL, and keep the machine code on disk.

    The compile is announced, and the solver's clock stands still while it runs.
    """
    import numba

    return _kept(numba.njit(**OPTIONS)(function), is_lean=False)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no array and returns none. It counts no references, which can take half of the time."""
    from cgpack.plugin.kernel_compiler import LeanKernel

    return _kept(LeanKernel(function, OPTIONS), is_lean=True)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that is copied into those that call it, which saves passing its arrays."""
    from cgpack.plugin.kernel_compiler import LeanKernel

    return _kept(LeanKernel(function, OPTIONS | {"forceinline": True}), is_lean=True)


def _kept(compiled: Any, is_lean: bool) -> Any:
    from cgpack.plugin.kernel_cache import keep_on_disk

    _watch_compiles()
    keep_on_disk(compiled, is_lean)
    return compiled


@cache
def _watch_compiles() -> None:
    from numba.core import event

    class Watcher(event.Listener):
        """Numba also holds its lock to load and save machine code. That is left out only if it compiles too."""

        guard, depth, since = threading.Lock(), 0, 0.0

        def on_start(self, happening: Any) -> None:
            with self.guard:
                self.since, self.depth = self.since if self.depth else time.monotonic(), self.depth + 1
                if happening.kind != "numba:compiler_lock":
                    CLOCK.pause(self.since)
                    _announce()

        def on_end(self, _: Any) -> None:
            with self.guard:
                self.depth = max(self.depth - 1, 0)
                if not self.depth:
                    CLOCK.resume()

    watcher = Watcher()
    for kind in "numba:compile", "numba:compiler_lock", WAITING:
        event.register(kind, watcher)


@cache
def _announce() -> None:
    words = "Compiling for this machine, once. This run may pass its time limit."
    logging.getLogger("cgpack").info(words, extra={"compiling": True})
