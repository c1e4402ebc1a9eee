"""An order, the stock that it may go on, and the rules."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from importlib import import_module
from itertools import count
from typing import Any, Literal

from attrs import Factory, field, frozen

from cgpack.model.saggars import Saggars
from cgpack.model.space import Piece, Rules, Space

Handling = Literal["loaded", "cut"]
MILLIMETRES = {"mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8}
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@frozen(kw_only=True)
class Stock(Space):
    name: str
    cost: float = 1
    available: int | None = None
    material: str | None = None
    thickness: float = 0
    density: float = 0
    tare: float = 0


@frozen(kw_only=True, cache_hash=True)
class Item(Piece):
    quantity: int | None = None
    material: str | None = None
    thickness: float = 0
    recipe: int | None = None
    per_stack: int = 1
    due: date | None = None
    per_day: int | None = None
    value: float | None = None
    share: float | None = None
    saggar: str | None = None
    ready: date | None = None
    note: str | None = None
    saggars: int | None = None
    saggar_days: int | None = None

    def wanted(self, goal: str) -> float:
        """The ordered quantity; where none is given, 1, or no limit for `fill`."""
        if self.quantity is not None:
            return self.quantity
        return math.inf if goal == "fill" else 1

    def suits(self, stock: Stock) -> bool:
        """Whether the stock is of its material and thickness, as far as both state them."""
        pairs = (self.material, stock.material), (self.thickness, stock.thickness)
        return all(not mine or not theirs or mine == theirs for mine, theirs in pairs)

    def days_late(self, day: date) -> int:
        return max((day - self.due).days, 0) if self.due else 0

    def orientations(self, kind: str) -> list[tuple[float, ...]]:
        """Each way in which it may lie, as its size along every axis; for a circle, its bounding square."""
        return _kind_named(kind).orientations(self)


@frozen(kw_only=True)
class Booked:
    """What work outside the job takes on one day: loads of a stock, or the saggars of an item."""

    date: date
    loads: int = 0
    stock: str | None = None
    item: str | None = None
    stacks: int = 0
    pieces: int = 0


@frozen(kw_only=True)
class Schedule:
    start: date
    per_day: int
    days_off: tuple[date, ...] = ()
    weekdays_off: tuple[str, ...] = ()
    booked: tuple[Booked, ...] = ()

    def fires_on(self, day: date) -> bool:
        return day >= self.start and WEEKDAYS[day.weekday()] not in self.weekdays_off and day not in self._off

    def firing_days(self) -> Iterator[date]:
        """They never end."""
        return filter(self.fires_on, (self.start + timedelta(days) for days in count()))

    def room(self, day: date) -> int:
        """The loads that a firing day can still take."""
        return max(self.per_day - self._booked_loads[day], 0)

    @cached_property
    def _booked_loads(self) -> Counter[date]:
        loads: Counter[date] = Counter()
        for booked in self.booked:
            loads[booked.date] += booked.loads
        return loads

    @cached_property
    def _off(self) -> frozenset[date]:
        return frozenset(self.days_off)


@frozen(kw_only=True)
class Job:
    title: str | None = field(default=None, eq=False)  # a file's name by default, and renaming it changes no job
    kind: str
    units: str = "mm"
    handling: Handling | None = None  # as the job states it; `kinds.handling` guesses the rest
    stock: tuple[Stock, ...] = ()
    items: tuple[Item, ...] = ()
    rules: Rules = Factory(Rules)
    schedule: Schedule | None = None
    warnings: tuple[str, ...] = field(default=(), eq=False)  # from reading its file; they go on all paperwork
    seems_open: bool = field(default=False, eq=False)  # its table calls the quantities open, as in "Qty open"

    @cached_property
    def named(self) -> dict[str, Item]:
        return {item.name: item for item in self.items}

    @cached_property
    def saggars(self) -> dict[str, Saggars]:
        """By the item's name, where a schedule limits them."""
        if not self.schedule:
            return {}
        sharing = defaultdict(list)
        for item in self.items:
            sharing[item.saggar, None if item.saggar else item.name].append(item)
        taken = defaultdict(list)
        for booked in self.schedule.booked:
            taken[booked.item].append((booked.date, booked.stacks, booked.pieces))
        saggars: dict[str, Saggars] = {}
        for items in sharing.values():
            if limits := [limit for item in items for limit in (item.per_day, item.saggars) if limit]:
                names = tuple(item.name for item in items)
                owned = min((item.saggars for item in items if item.saggars), default=None)
                days = max(item.saggar_days or 1 for item in items) if owned else 1
                firings = (firing for name in names for firing in taken[name])
                still_out = tuple(firing for firing in firings if (self.schedule.start - firing[0]).days < days)
                shared = Saggars(items[0].saggar or names[0], min(limits), names, owned, days, still_out)
                saggars |= dict.fromkeys(names, shared)
        return saggars

    def worth(self, item: Item) -> float:
        """What `fill` gains by one placement."""
        return _kind_named(self.kind).size(item) if item.value is None else item.value


def weight_unit(units: str) -> str:
    return "lb" if units in ("in", "ft") else "kg"


def _kind_named(name: str) -> Any:
    """Kinds are built on the model, so it cannot import them. Two released methods look theirs up when called."""
    return import_module("cgpack.kinds.registry").KINDS[name]
