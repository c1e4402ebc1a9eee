"""Numba's cache of machine code, mended: it never gives stale or damaged code, and does not hang on a closed folder.

Numba looks only at a function's own file, but copies the kernels and constants that it uses into its machine code.
"""

import hashlib
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.core import caching
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

from cgpack.plugin.kernels import COMPILES

LONGEST_WAIT = 20  # seconds, for another process to compile a kernel; it may be frozen, or have failed


def keep_on_disk(compiled: Any, is_lean: bool) -> None:
    compiled._cache = _OnDisk(compiled.py_func, _stamp(compiled.py_func.__module__), is_lean)


class _OnDisk(caching.NullCache):
    """It looks for its folder only when Python calls the kernel. Most are only called by other kernels."""

    def __init__(self, function: Callable[..., Any], stamp: bytes, is_lean: bool) -> None:
        self._function, self._stamp, self._is_lean = function, stamp, is_lean

    @cached_property
    def _files(self) -> Any:
        """With nowhere to write, or if these internals of numba's have changed, it is compiled in every run."""
        with suppress(RuntimeError, OSError, AttributeError):
            return _Cache(self._function, self._stamp)
        return None

    def load_overload(self, sig: Any, context: Any) -> Any:
        """On a miss it claims the kernel until that is saved, so that no two processes compile the same."""
        if self._files is None:
            return COMPILES.missed(None)  # no scout could hand its code over
        if loaded := self._load(sig, context):
            return loaded
        from filelock import FileLock

        COMPILES.missed(self._function.__module__.partition(".")[0])
        self._claim = FileLock(Path(self._files.cache_path, f"{self._files._impl.filename_base}.lock"))
        try:
            self._claim.acquire(LONGEST_WAIT if COMPILES.waits_for_others else 0)
        except (OSError, NotImplementedError):  # it is late, or the folder has no locks
            if not COMPILES.waits_for_others:
                raise
        if loaded := self._load(sig, context):
            self._claim.release()
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        if self._files:
            with suppress(OSError):  # the code is compiled, and the next run can try again
                self._files.save_overload(sig, data)
            self._claim.release()

    def _load(self, sig: Any, context: Any) -> Any:
        if not self._is_lean:
            return self._files.load_overload(sig, context)
        # Numba would first import all that it can compile, which takes a seventh of a second.
        rtsys.initialize(context)
        with self._files._guard_against_spurious_io_errors():
            return self._files._load_overload(sig, context)


@cache
def _stamp(module: str) -> bytes:
    """Of the module's whole package, those whose kernels it can reach, and the options that they are compiled with."""
    reached, waiting = set(), {module}
    while waiting:
        reached.add(name := waiting.pop())
        waiting |= _kernel_modules(name) - reached
    aids = {name for name in reached if name.startswith("cgpack.plugin.")}  # each stands alone
    packages = (
        {name.partition(".")[0] for name in reached - aids}
        | aids
        | {"cgpack.plugin.kernels", "cgpack.plugin.kernel_compiler"}
    )
    return b"".join(_digest(package) for package in sorted(packages))


def _kernel_modules(module: str) -> set[str]:
    """Where the kernels come from that a module has imported, by name or with their module."""
    values = list(getattr(sys.modules.get(module), "__dict__", {}).values())
    values += [inner for value in values if type(value) is ModuleType for inner in list(vars(value).values())]
    return {value.py_func.__module__ for value in values if Dispatcher in type(value).__mro__}


@cache
def _digest(package: str) -> bytes:
    """Taken once, at import, since an upgrade may replace the files while the old code is still running."""
    module = sys.modules.get(package)
    files = [file for folder in getattr(module, "__path__", ()) for file in sorted(Path(folder).rglob("*.py"))]
    files = files or [Path(getattr(module, "__file__", None) or "")]
    return hashlib.sha256(b"\0".join(file.read_bytes() for file in files if file.is_file())).digest()


class _ProbedOnce:
    """Numba probes with `tempfile`, which on Windows tries 2³¹ names in a folder that refuses them."""

    get_cache_path: Callable[[], str]

    def ensure_cache_path(self) -> None:
        (folder := Path(self.get_cache_path())).mkdir(parents=True, exist_ok=True)
        (probe := folder / uuid.uuid4().hex).write_bytes(b"")
        probe.unlink()


class _Places(caching.CompileResultCacheImpl):
    _locator_classes: Any = tuple(
        type(locator.__name__, (_ProbedOnce, locator), {})
        for locator in caching.CompileResultCacheImpl._locator_classes
    )


class _Cache(caching.FunctionCache):
    _impl_class = _Places

    def __init__(self, function: Callable[..., Any], stamp: bytes) -> None:
        super().__init__(function)
        stamp += repr(self._impl.locator.get_source_stamp()).encode()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)


class _CheckedFiles(caching.IndexDataCacheFile):
    """Damaged machine code can still unpickle, and then crashes the process; so each file ends with a checksum."""

    def _dump(self, obj: Any) -> bytes:
        data = bytes(super()._dump(obj))
        return data + self._checksum(data)  # pickle ignores what follows its end

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling can raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        data = Path(self._data_path(name)).read_bytes()
        return super()._load_data(name) if data[-4:] == self._checksum(data[:-4]) else None

    def _checksum(self, data: bytes) -> bytes:
        """With the stamp in it, since a new index is written first and names the old code until that is replaced."""
        return zlib.crc32(self._source_stamp + data).to_bytes(4)
