"""Compiled hot loops. The solver's clock stands still while they are loaded or compiled."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

from cgpack.plugin.stop import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS: dict[str, Any] = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
}


class Compiles:
    """How this process shares the compiling with others."""

    misses = 0  # kernels that were not on disk
    on_first_miss: Callable[[str], None] | None = None  # called once, with the package of such a kernel
    waits_for_others = True  # or else a call raises `filelock.Timeout` while another process compiles its kernel

    def missed(self, package: str | None) -> None:
        """With no package, the machine code cannot be kept."""
        if not self.misses:
            why = "for this machine, once" if package else "in every run, until NUMBA_CACHE_DIR names a writable folder"
            words = f"Compiling {why}. This run may pass its time limit."
            logging.getLogger("cgpack").info(words, extra={"compiling": True})
        self.misses += 1
        tell, self.on_first_miss = self.on_first_miss, None
        if tell and package:
            tell(package)


COMPILES = Compiles()


def kernel(function: Function) -> Function:
    """Compile with numba on first use, release the GIL, and keep the machine code on disk."""
    return _compiled(function, is_lean=False)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no array and returns none. It counts no references, which can take half of the time."""
    return _compiled(function, is_lean=True)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that is copied into those that call it, which saves passing its arrays."""
    return _compiled(function, is_lean=True, forceinline=True)


def _compiled(function: Function, is_lean: bool, **more: Any) -> Function:
    numba = _numba()
    from cgpack.plugin.kernel_cache import keep_on_disk
    from cgpack.plugin.kernel_compiler import LeanKernel

    compiled = LeanKernel(function, {}, OPTIONS | more) if is_lean else numba.njit(**OPTIONS)(function)
    keep_on_disk(compiled, is_lean)
    return cast(Function, compiled)


@cache
def _numba() -> Any:
    with CLOCK.paused():
        import numba
        from numba.core import event

    class Watcher(event.Listener):
        def on_start(self, _: Any) -> None:
            CLOCK.pause()

        def on_end(self, _: Any) -> None:
            CLOCK.resume()

    event.register("numba:compiler_lock", Watcher())  # it is held to compile, and to load machine code
    return numba
