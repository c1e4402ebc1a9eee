"""Finds the installed plug-ins."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from attrs import evolve, frozen

from cgpack.errors import InputError

PRICERS, IMPROVERS = "cgpack.patterns", "cgpack.improvers"  # the entry points
_KEYWORDS = {PRICERS: "plugins", IMPROVERS: "improvers"}  # by which they are chosen
AnyFactory = Callable[..., Any]


@frozen
class Plugin:
    name: str
    factory: AnyFactory | None
    failure: str = ""  # why it has no factory
    foreign: bool = False  # it did not come with cgpack, so its calls are watched in case they hang
    group: str = PRICERS

    @property
    def description(self) -> str:
        lines = (self.factory.__doc__ or "").strip().splitlines() if self.factory else [self.failure]
        return lines[0] if lines else ""


_entry_points = cache(entry_points)  # it reads every installed package


@cache
def installed(group: str) -> dict[str, Plugin]:
    entries = sorted(_entry_points().select(group=group), key=lambda entry: entry.name)
    return {entry.name: _loaded(entry) for entry in entries}


def choose(wanted: Iterable[str | AnyFactory] | None, group: str = PRICERS) -> list[Plugin]:
    """The plug-ins named, or all. A factory that is not installed may stand in place of a name."""
    known = installed(group)
    if wanted is None:
        return list(known.values())
    choices = wanted.split(",") if isinstance(wanted, str) else [wanted] if callable(wanted) else list(wanted)
    if group == IMPROVERS and choices == ["none"]:
        return []
    chosen = []
    for choice in choices:
        if not isinstance(choice, str):
            chosen.append(Plugin(_name_of(choice), choice, foreign=True, group=group))
        elif choice.strip() in known:
            chosen.append(known[choice.strip()])
        else:
            raise InputError(f"{_KEYWORDS[group]}: none is called {choice!r}; installed are {', '.join(known)}")
    return list(_named_apart(dict.fromkeys(chosen)))


def _named_apart(plugins: Iterable[Plugin]) -> Iterator[Plugin]:
    """A plug-in is set aside by its name, and must not take another with it."""
    seen: Counter[str] = Counter()
    for plugin in plugins:
        seen[plugin.name] += 1
        yield plugin if seen[plugin.name] == 1 else evolve(plugin, name=f"{plugin.name} ({seen[plugin.name]})")


def _loaded(entry: EntryPoint) -> Plugin:
    try:
        factory = entry.load()
    except (Exception, SystemExit) as error:
        return Plugin(entry.name, None, f"it failed to import: {type(error).__name__}: {error}", group=entry.group)
    if not callable(factory):
        return Plugin(entry.name, None, f"its entry point {entry.value} is not callable", group=entry.group)
    foreign = entry.dist is None or entry.dist.name != "cgpack"
    return Plugin(entry.name, factory, foreign=foreign, group=entry.group)


def _name_of(factory: AnyFactory) -> str:
    """Every plug-in calls its factory `create`, so that one goes by the name of its module."""
    name = getattr(factory, "__name__", type(factory).__name__)
    return factory.__module__.rpartition(".")[2] if name == "create" else name
