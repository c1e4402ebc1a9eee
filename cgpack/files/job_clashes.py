"""Keys of a job that are each right, and wrong together."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cgpack.errors import Place
from cgpack.files.fields import quote, suggestion
from cgpack.model.decimals import show
from cgpack.model.firing.calendar import WEEKDAYS
from cgpack.model.job import Item, Stock
from cgpack.model.space import Rules

Clash = tuple[Place, str]
RULES, SCHEDULE = Place().at("rules"), Place().at("schedule")


def clashes(
    stock: Sequence[Stock], items: Sequence[Item], rules: Rules, schedule: Mapping[str, Any]
) -> Iterator[Clash]:
    for noun, things in (("stock", stock), ("items", items)):
        repeated = [name for name, count in Counter(thing.name for thing in things).items() if count > 1]
        yield from ((Place(noun), f"the name {quote(name)} is used more than once") for name in repeated)
    for unit in stock:
        if unit.diameter and rules.layout == "squares":
            yield RULES.at("layout"), f'"squares" needs rectangular stock, and {quote(unit.name)} is round'
        if unit.coil and schedule:
            yield Place("schedule"), f"it counts stock units a day, and {quote(unit.name)} is a coil"
        if 0 < unit.height <= rules.headroom:
            yield RULES.at("headroom"), f"it leaves no room in {quote(unit.name)}, whose height is {show(unit.height)}"
    if rules.knives and not rules.most_strips:
        yield RULES.at("knives"), "one knife only trims the edge; a strip needs a second"
    if any(unit.run for unit in stock) and any(item.per_stack > 1 for item in items):
        yield Place("items"), "per_stack does not apply to slitting"
    if rules.post_heights and max(rules.post_heights) <= rules.headroom:
        yield RULES.at("headroom"), "it leaves no room under the tallest post"
    yield from ((Place("items"), cause) for cause in order_faults({item.name: item.after for item in items}))
    if schedule:
        yield from _calendar_clashes(schedule, stock, items)
        yield from _saggar_clashes(items)


def order_faults(after: Mapping[str, str | None]) -> Iterator[str]:
    """`after` has every item, with the one that it follows."""
    sound = {name for name, first in after.items() if first is None}
    for name, first in after.items():
        if first is not None and first not in after:
            yield f"{quote(name)} is to be fired after {quote(first)}, which is no item{suggestion(first, after)}"
        chain: dict[str, None] = {}
        while name in after and name not in sound and name not in chain:
            chain[name] = None
            name = after[name] or ""
        if name in chain:
            circle = [*list(chain)[list(chain).index(name) :], name]
            yield f"{' after '.join(map(quote, circle))}: no firing can come after itself"
        sound.update(chain)


def _calendar_clashes(schedule: Mapping[str, Any], stock: Sequence[Stock], items: Sequence[Item]) -> Iterator[Clash]:
    if set(schedule.get("weekdays_off", ())) == set(WEEKDAYS):
        yield SCHEDULE.at("weekdays_off"), "it names all seven days, so the kiln would never fire"
    unknown = {booked.item for booked in schedule.get("booked", ())} - {None, *(item.name for item in items)}
    yield from ((SCHEDULE.at("booked"), f"the job has no item {quote(name)}") for name in sorted(unknown))
    special, place = schedule.get("special_days", ()), SCHEDULE.at("special_days")
    names = [unit.name for unit in stock]
    for name in sorted({day.stock for day in special} - {None, *names}):
        yield place, f"the job has no stock {quote(name)}{suggestion(name, names)}"
    for (day, name), count in Counter((day.date, day.stock) for day in special).items():
        if count > 1:
            yield place, f"{day} is listed twice" + (f" for {quote(name)}" if name else "")


def _saggar_clashes(items: Sequence[Item]) -> Iterator[Clash]:
    stated: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for item in items:
        for key in ("per_day", "saggars", "saggar_days"):
            if item.saggar and getattr(item, key):
                stated[item.saggar, key].setdefault(getattr(item, key), item.name)
    for (saggar, key), figures in stated.items():
        if len(figures) > 1:
            listed = " and ".join(f"{figure} for {quote(name)}" for figure, name in figures.items())
            mend = "give them one figure, or each a saggar of its own"
            yield Place("items"), f"those that share the saggar {quote(saggar)} differ in {key}: {listed}; {mend}"
