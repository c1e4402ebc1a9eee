"""A mapping with the keys of a job file, to a checked `Job` and back."""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve, fields, has

from cgpack.errors import Place
from cgpack.files import job_keys as keys
from cgpack.files.fields import Faults
from cgpack.files.job_clashes import RULES, SCHEDULE, clashes
from cgpack.files.stock.records import stock_from
from cgpack.files.stock.slitting import as_bars
from cgpack.kinds.handling import only_handling
from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import KINDS
from cgpack.model.firing.calendar import Schedule
from cgpack.model.job import Item, Job, Rates, Stock
from cgpack.model.space import Rules

Table = dict[str, Any]
JOB = Place()
PLAIN_ITEM = Item()


def job_from(given: Mapping[str, Any], faults: Faults, item_places: Sequence[Place] = ()) -> Job:
    """`item_places` name the rows of an order table that the items came from."""
    top = faults.table(as_bars(given, faults, item_places), JOB, keys.JOB, required=["kind"])
    kind = KINDS.get(top.get("kind", ""))
    units = top.get("units", "mm")
    stock = [stock_from(table, number, kind, units, faults) for number, table in enumerate(top.get("stock", ()), 1)]
    layered = kind is not None and any(kind.in_layers(unit) for unit in stock)
    items = []
    for number, table in enumerate(top.get("items", ()), 1):
        place = item_places[number - 1] if item_places else keys.item_place(number, table)
        items.append(_item(table, number, place, kind, layered, faults))
    rules = _rules(top.get("rules", {}), kind, faults)
    schedule = {}
    if "schedule" in top:
        each_has_its_own = stock and all(unit.per_day for unit in stock)
        required = ["start"] if each_has_its_own else ["start", "per_day"]
        schedule = faults.table(top["schedule"], SCHEDULE, keys.SCHEDULE, required)
    for place, cause in clashes(stock, items, rules, schedule):
        faults.add(place, cause)
    rates = Rates(**faults.table(top.get("rates", {}), JOB.at("rates"), keys.RATES))
    handling = top.get("handling")
    only = only_handling(kind, stock, rules) if kind else None
    if handling and only and handling != only.handling:
        faults.add(JOB.at("handling"), f"it cannot be {handling!r}, because {only.reason}; leave it out")
    faults.raise_if_any()
    return Job(
        title=top.get("title"),
        kind=top["kind"],
        units=units,
        handling=handling,
        stock=tuple(stock),
        items=tuple(items),
        rules=rules,
        schedule=Schedule(**schedule) if schedule else None,
        rates=rates,
        house_patterns=top.get("house_patterns", ()),
    )


def job_mapping(job: Job, with_derived: bool = False) -> Table:
    """The whole job with its items inline, ready for JSON. Keys that follow from others are for readers alone."""
    table = plain(evolve(job, warnings=(), seems_open=False))
    if not with_derived:
        table["stock"] = list(map(stock_mapping, job.stock))
    elif job.is_slitting:  # a placement holds many metres, as a stack holds many pieces
        table["items"] = [
            item | {"per_stack": max(stock.run for stock in job.stock)} for item in table.get("items", ())
        ]
    return {"kind": job.kind, "units": job.units, "stock": [], "items": []} | dict(table)


def stock_mapping(stock: Stock) -> Table:
    """Without the keys that follow from others, since they would not follow when those are edited."""
    derived = {"length", "width"} if stock.outline else set()
    if stock.cost_per_kg is not None:
        derived.add("cost")
    return {key: value for key, value in plain(stock).items() if key not in derived}


def plain(value: Any) -> Any:
    """A record as tables and lists, without the keys that have their default."""
    if has(type(value)):
        pairs = [(field, getattr(value, field.name)) for field in fields(type(value))]
        pairs.sort(key=lambda pair: pair[0].name != "name")
        return {field.name: plain(given) for field, given in pairs if given != field.default}
    if isinstance(value, tuple):
        return [plain(entry) for entry in value]
    return value.isoformat() if isinstance(value, date) else value


def _rules(given: Any, kind: Kind | None, faults: Faults) -> Rules:
    table = faults.table(given, RULES, keys.RULES)
    rules = Rules(**keys.applicable(table, RULES, kind, faults, Rules()))
    if rules.max_cut < math.inf and rules.cuts == "free":
        return evolve(rules, cuts="guillotine")  # only a shear or a saw has a longest cut
    return rules


def _item(given: Any, number: int, place: Place, kind: Kind | None, layered: bool, faults: Faults) -> Item:
    known = len(faults.found)
    table = faults.table(given, place, keys.ITEM, kind.item_sizes if kind else ())
    keys.applicable(table, place, kind, faults, PLAIN_ITEM)
    for key in table:
        if kind and key in kind.stock_only_keys:
            faults.add(place.at(key), f"does not apply to {kind.name}")
    if layered and table and given.get("height") is None:
        faults.add(place.about("height"), "height is missing; the stock has a height, so parts are loaded in layers")
    if table.get("inner_diameter", 0) >= table.get("diameter", float("inf")):
        faults.add(place.at("inner_diameter"), f"the bore must be smaller than the diameter of {table['diameter']}")
    if table.get("upright") == ():
        faults.add(place.at("upright"), "must name at least one side")
    table.setdefault("name", f"item-{number}")
    item = Item(**table)
    if kind and len(faults.found) == known:
        for cause in kind.form_faults(item):
            faults.add(place, cause)
    return item
