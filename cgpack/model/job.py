"""An order, the stock that it may go on, and the rules."""

import math
from collections import defaultdict
from datetime import date
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

from attrs import Factory, evolve, field, frozen

from cgpack.model.firing.calendar import Capacity, Schedule
from cgpack.model.firing.saggars import Saggars
from cgpack.model.firing.second_firings import Feed
from cgpack.model.space import Piece, Rules, Space

if TYPE_CHECKING:
    from cgpack.model.plan import HousePattern

Handling = Literal["loaded", "cut"]
MILLIMETRES = {"mm": 1, "cm": 10, "dm": 100, "m": 1000, "in": 25.4, "ft": 304.8}
KILOGRAMS = {"kg": 1, "g": 0.001, "t": 1000, "lb": 0.45359237, "oz": 0.028349523125}
PRICE_KEYS = ("cost", "cost_per_kg", "cut_speed", "pierce_seconds")  # of stock; no layout depends on them
HEAVIEST = 25  # g/cm³. Nothing is denser, so a larger figure is in kg/m³.


@frozen(kw_only=True, cache_hash=True)
class Stock(Space):
    name: str
    cost: float = 1
    available: int | None = None
    material: str | None = None
    thickness: float = 0
    density: float = 0
    tare: float = 0
    per_day: int | None = None
    cost_per_kg: float | None = None  # with it, `cost` follows from the mass
    cut_speed: float | None = None  # in the job's unit for each minute
    pierce_seconds: float | None = None
    run: int = 0  # of a master coil for slitting: its metres or feet. Its `length` is what lies across the knives.


@frozen(kw_only=True)
class Rates:
    per_hour: float | None = None
    scrap_credit: float = 0  # the share of its cost that scrap earns back
    markup: float = 0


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
    stack_step: float = 0
    after: str | None = None
    wait_days: int = 1
    rush: bool = False
    form: int = field(default=0, eq=False)  # in a reduced job: it is the same for items of one size as they were given
    made: int = field(default=0, eq=False)  # in a reduced job: its pieces in the loads that are left out

    def wanted(self, goal: str) -> float:
        """The ordered quantity; where none is given, 1, or no limit for `fill`."""
        if self.quantity is not None:
            return self.quantity
        return math.inf if goal == "fill" else 1

    def suits(self, stock: "Stock | Item") -> bool:
        """Whether the stock is of its material and thickness, as far as both state them."""
        pairs = (self.material, stock.material), (self.thickness, stock.thickness)
        return all(not mine or not theirs or mine == theirs for mine, theirs in pairs)

    def height_of(self, holds: int) -> float:
        """Of a stack of so many. Without a `stack_step`, the height is that of any stack."""
        return round(self.height + (holds - 1) * self.stack_step, 9) if self.stack_step else self.height

    def as_stack(self, holds: int) -> "Item":
        """One piece that stands for a stack of so many."""
        if holds == 1:
            return self
        single = self.height if self.stack_step else 0
        return evolve(self, weight=round(self.weight * holds, 9), height=self.height_of(holds), single_height=single)

    def days_late(self, day: date) -> int:
        return max((day - self.due).days, 0) if self.due else 0

    def orientations(self, kind: str) -> list[tuple[float, ...]]:
        """Each way in which it may lie, as its size along every axis; for a circle, its bounding square."""
        return _kind_named(kind).orientations(self)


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
    rates: Rates = field(default=Rates(), eq=False)  # no plan depends on them
    house_patterns: tuple["HousePattern", ...] = field(default=(), eq=False)  # they make no plan legal or illegal
    warnings: tuple[str, ...] = field(default=(), eq=False)  # from reading its file; they go on all paperwork
    seems_open: bool = field(default=False, eq=False)  # its table calls the quantities open, as in "Qty open"

    @cached_property
    def named(self) -> dict[str, Item]:
        return {item.name: item for item in self.items}

    @cached_property
    def stock_named(self) -> dict[str, Stock]:
        return {stock.name: stock for stock in self.stock}

    @cached_property
    def is_slitting(self) -> bool:
        """Its parts are bars across a master coil. A quantity is then a run, and so is what a placement holds."""
        return any(stock.run for stock in self.stock)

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

    @cached_property
    def capacity(self) -> Capacity:
        assert self.schedule
        return Capacity(self.schedule, {stock.name: stock.per_day for stock in self.stock})

    @cached_property
    def feeds(self) -> list[Feed]:
        """One for each item that follows another. Several that follow the same also share one, since no piece can go
        to two of them."""
        followers = defaultdict(list)
        for item in self.items if self.schedule else ():
            if item.after and (item.wanted("solve") or item.made):
                followers[item.after].append(item)
        groups = [[item] for own in followers.values() for item in own]
        groups += [own for own in followers.values() if len(own) > 1]
        return [self._feed(group) for group in groups if any(item.wanted("solve") for item in group)]

    @cached_property
    def fired_twice(self) -> frozenset[str]:
        """The items at either end of a feed."""
        return frozenset(name for feed in self.feeds for name in (feed.first, *feed.waits))

    def _feed(self, followers: list[Item]) -> Feed:
        assert self.schedule and followers[0].after
        first, needed = self.named[followers[0].after], int(sum(item.wanted("solve") for item in followers))
        booked = tuple((each.date, each.pieces) for each in self.schedule.booked if each.item == first.name)
        waits = {item.name: item.wait_days for item in followers if item.wanted("solve")}
        # The quantities alone hide what is waiting, where more of the first firing is ordered than these need.
        waiting = first.made - sum(item.made for item in followers)
        return Feed(first.name, waits, needed, max(needed - int(first.wanted("solve")), waiting, 0), booked)

    def worth(self, item: Item) -> float:
        """What `fill` gains by one placement."""
        return _kind_named(self.kind).size(item) if item.value is None else item.value


def without_limits(job: Job) -> Job:
    """On how simple its loads must be."""
    layout = "free" if job.rules.layout == "rows" else job.rules.layout
    return evolve(job, rules=evolve(job.rules, items_per_pattern=None, max_patterns=None, layout=layout))


def weight_unit(units: str) -> str:
    return "lb" if units in ("in", "ft") else "kg"


def run_unit(units: str) -> str:
    """For lengths along a coil."""
    return "ft" if units in ("in", "ft") else "m"


def kilograms_per_area(units: str, thickness: float, density: float) -> float:
    return thickness * MILLIMETRES[units] ** 3 * density / (1e9 if density > HEAVIEST else 1e6)


def area_bought(stock: Stock, units: str) -> float:
    """What its `cost` is for."""
    if stock.run:
        return stock.length * stock.run * MILLIMETRES[run_unit(units)] / MILLIMETRES[units]
    return stock.width or 1 if stock.coil else stock.area


def _kind_named(name: str) -> Any:
    """Kinds are built on the model, so it cannot import them. Two released methods look theirs up when called."""
    return import_module("cgpack.kinds.registry").KINDS[name]
