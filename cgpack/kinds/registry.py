"""The kinds, by name. Each is the subclass of `Kind` that a folder here defines in its module `kind`."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules

from cgpack import kinds
from cgpack.kinds.kind import Kind
from cgpack.model.job import Job
from cgpack.model.space import Problem


def _found() -> Iterator[Kind]:
    for folder in iter_modules(kinds.__path__, f"{kinds.__name__}."):
        module = f"{folder.name}.kind"
        if folder.ispkg and find_spec(module):
            for value in vars(import_module(module)).values():
                if isinstance(value, type) and issubclass(value, Kind) and value.__module__ == module:
                    yield value()


KINDS: dict[str, Kind] = {kind.name: kind for kind in _found()}
_KEYS_OF_SOME = frozenset().union(*(kind.keys for kind in KINDS.values()))


def kind_of(thing: Job | Problem) -> Kind:
    return KINDS[thing.kind]


def kind_of_drawings() -> Kind:
    """For parts that come from files, where the job names no kind."""
    return max(KINDS.values(), key=lambda kind: kind.suits_table({"file"}, ()))


def takes(kind: Kind, key: str) -> bool:
    return key in kind.keys or key not in _KEYS_OF_SOME
