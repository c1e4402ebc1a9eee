"""A mapping with the keys of a job file, to a checked `Job` and back."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve, fields, has

from cgpack.files import job_keys as keys
from cgpack.files.fields import Faults, quote
from cgpack.kinds.handling import only_handling
from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import KINDS, takes
from cgpack.model.job import WEEKDAYS, Item, Job, Schedule, Stock
from cgpack.model.space import Rules, Zone

Table = dict[str, Any]


def job_from(given: Mapping[str, Any], faults: Faults, item_places: Sequence[str] = ()) -> Job:
    """`item_places` name the rows of an order table that the items came from."""
    top = faults.table(given, "", keys.JOB, required=["kind"])
    kind = KINDS.get(top.get("kind", ""))
    stock = [_stock(table, number, kind, faults) for number, table in enumerate(top.get("stock", ()), 1)]
    layered = kind is not None and any(kind.in_layers(unit) for unit in stock)
    items = []
    for index, table in enumerate(top.get("items", ())):
        place = item_places[index] if item_places else _place("item", index + 1, table)
        items.append(_item(table, index + 1, place, kind, layered, faults))
    rules = Rules(
        **_applicable(faults.table(top.get("rules", {}), "rules", keys.RULES), "rules", kind, faults, Rules())
    )
    if rules.max_cut < math.inf and rules.cuts == "free":
        rules = evolve(rules, cuts="guillotine")  # only a shear or a saw has a longest cut
    schedule = (
        faults.table(top["schedule"], "schedule", keys.SCHEDULE, ("start", "per_day")) if "schedule" in top else {}
    )
    for place, cause in _clashes(stock, items, rules, bool(schedule)):
        faults.add(place, cause)
    if schedule:
        for place, cause in _schedule_clashes(schedule, items):
            faults.add(place, cause)
    handling = top.get("handling")
    only = only_handling(kind, stock, rules) if kind else None
    if handling and only and handling != only.handling:
        faults.add("handling", f"it cannot be {handling!r}, because {only.reason}; leave it out")
    faults.raise_if_any()
    return Job(
        title=top.get("title"),
        kind=top["kind"],
        units=top.get("units", "mm"),
        handling=handling,
        stock=tuple(stock),
        items=tuple(items),
        rules=rules,
        schedule=Schedule(**schedule) if schedule else None,
    )


def job_mapping(job: Job) -> Table:
    """The whole job with its items inline, ready for JSON."""
    return {"kind": job.kind, "units": job.units, "stock": [], "items": []} | plain(evolve(job, warnings=()))


def plain(value: Any) -> Any:
    """A record as tables and lists, without the keys that have their default."""
    if has(type(value)):
        pairs = [(field, getattr(value, field.name)) for field in fields(type(value))]
        pairs.sort(key=lambda pair: pair[0].name != "name")
        return {field.name: plain(given) for field, given in pairs if given != field.default}
    if isinstance(value, tuple):
        return [plain(entry) for entry in value]
    return value.isoformat() if isinstance(value, date) else value


def _place(noun: str, number: int, table: Any) -> str:
    name = table.get("name") if isinstance(table, Mapping) else None
    return f"{noun} {number}" + (f" ({quote(name)})" if name else "")


def _applicable(table: Table, place: str, kind: Kind | None, faults: Faults, defaults: object) -> Table:
    """A key that the kind would ignore is a fault, because whoever wrote it expects an effect."""
    for key, value in table.items():
        if kind and not takes(kind, key) and value != getattr(defaults, key):
            faults.add(f"{place}, {key}", f"does not apply to {kind.name}")
    return table


def _stock(given: Any, number: int, kind: Kind | None, faults: Faults) -> Stock:
    place = _place("stock", number, given)
    needed: Sequence[str] = ()
    if kind and isinstance(given, Mapping):
        needed = kind.stock_sizes
        if given.get("coil") is True or given.get("diameter") is not None:
            needed = ()
    table = _applicable(faults.table(given, place, keys.STOCK, needed), place, kind, faults, Stock(name=""))
    excluded: Sequence[str]
    shape, excluded = "a round shelf", ("length", "width") if "diameter" in table else ()
    if table.get("coil"):
        shape = "a coil"
        excluded = ("length", "diameter", "height", "keep_out", "available", "max_weight", "max_layers")
    for key in excluded:
        if table.get(key, ()) != ():
            faults.add(f"{place}, {key}", f"{shape} has none")
    zones = [_zone(zone, f"{place}, keep_out {n}", faults) for n, zone in enumerate(table.get("keep_out", ()), 1)]
    table.setdefault("name", "stock" if number == 1 else f"stock-{number}")
    table["keep_out"] = tuple(zones)
    return Stock(**table)


def _zone(given: Any, place: str, faults: Faults) -> Zone:
    table = faults.table(given, place, keys.ZONE, ("x", "y"))
    if table and {key for key in given if key in ("diameter", "length", "width")} not in (
        {"diameter"},
        {"length", "width"},
    ):
        faults.add(place, "needs either a diameter, or a length and a width")
    return Zone(**{"x": 0, "y": 0} | table)


def _item(given: Any, number: int, place: str, kind: Kind | None, layered: bool, faults: Faults) -> Item:
    known = len(faults.found)
    table = faults.table(given, place, keys.ITEM, kind.item_sizes if kind else ())
    _applicable(table, place, kind, faults, Item())
    for key in table:
        if kind and key in kind.stock_only_keys:
            faults.add(f"{place}, {key}", f"does not apply to {kind.name}")
    if layered and table and given.get("height") is None:
        faults.add(place, "height is missing; the stock has a height, so parts are loaded in layers")
    if table.get("inner_diameter", 0) >= table.get("diameter", float("inf")):
        faults.add(f"{place}, inner_diameter", f"the bore must be smaller than the diameter of {table['diameter']}")
    if table.get("upright") == ():
        faults.add(f"{place}, upright", "must name at least one side")
    table.setdefault("name", f"item-{number}")
    item = Item(**table)
    if kind and len(faults.found) == known:
        for cause in kind.form_faults(item):
            faults.add(place, cause)
    return item


def _clashes(stock: list[Stock], items: list[Item], rules: Rules, scheduled: bool) -> Iterator[tuple[str, str]]:
    for noun, things in (("stock", stock), ("items", items)):
        repeated = [name for name, count in Counter(thing.name for thing in things).items() if count > 1]
        yield from ((noun, f"the name {quote(name)} is used more than once") for name in repeated)
    for unit in stock:
        if unit.diameter and rules.layout == "squares":
            yield "rules, layout", f'"squares" needs rectangular stock, and {quote(unit.name)} is round'
        if unit.coil and scheduled:
            yield "schedule", f"it counts stock units a day, and {quote(unit.name)} is a coil"


def _schedule_clashes(schedule: Table, items: list[Item]) -> Iterator[tuple[str, str]]:
    if set(schedule.get("weekdays_off", ())) == set(WEEKDAYS):
        yield "schedule, weekdays_off", "it names all seven days, so the kiln would never fire"
    stated: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for item in items:
        for key in ("per_day", "saggars", "saggar_days"):
            if item.saggar and getattr(item, key):
                stated[item.saggar, key].setdefault(getattr(item, key), item.name)
    for (saggar, key), figures in stated.items():
        if len(figures) > 1:
            listed = " and ".join(f"{figure} for {quote(name)}" for figure, name in figures.items())
            mend = "give them one figure, or each a saggar of its own"
            yield "items", f"those that share the saggar {quote(saggar)} differ in {key}: {listed}; {mend}"
