"""Numba's cache of machine code, mended: it never gives stale or damaged code, and does not hang on a closed folder.

Numba looks only at a function's own file, but copies the kernels and constants that it uses into its machine code.
"""

import hashlib
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.core import caching
from numba.core.dispatcher import Dispatcher


def keep_on_disk(compiled: Any) -> None:
    """With nowhere to write, or if these internals of numba's have changed, it is compiled in every run."""
    with suppress(RuntimeError, OSError, AttributeError):
        compiled._cache = _Cache(compiled.py_func)


@cache
def _stamp(module: str) -> bytes:
    """Of the module's whole package, those whose kernels it can reach, and the options that they are compiled with."""
    reached, waiting = set(), {module}
    while waiting:
        reached.add(name := waiting.pop())
        waiting |= _kernel_modules(name) - reached
    aids = {name for name in reached if name.startswith("cgpack.plugin.")}  # each stands alone
    packages = {name.partition(".")[0] for name in reached - aids} | aids | {"cgpack.plugin.kernels"}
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

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = repr(self._impl.locator.get_source_stamp()).encode() + _stamp(function.__module__)
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # the code is compiled, and the next run can try again
            super().save_overload(sig, data)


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
