"""Brings the store up to date from a table of stock."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import suggestion, whole
from cgpack.files.job_records import stock_mapping
from cgpack.files.jobs import STORE, JobReader
from cgpack.model.decimals import tidy
from cgpack.model.job import Stock
from cgpack.model.limits import QUANTITY
from cgpack.model.space import ring_bounds
from cgpack.model.text import named_loads
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, StoreEntry, digest_of
from cgpack.plant.intake.answers import Form
from cgpack.plant.intake.changes import Changes, differences, in_words
from cgpack.plant.intake.orders import Choices
from cgpack.plant.intake.settings import bare_job, job_keys

# What makes two pieces of stock the same thing, whatever they are called or cost.
SUBSTANCE = ("length", "width", "diameter", "height", "thickness", "material", "coil", "keep_out", "outline", "run")
MOST_DELIVERIES = 20  # that are known again if they come twice
# The names that stock gets for want of one: from its row in a table, which may be another tomorrow; or from a job.
_ROW, _USUAL = re.compile(r".*, row \d+"), re.compile(r"stock(-\d+| [\d.x]+)?")


class IncomingStock:
    """A table, or the stock's keys as a job lists them."""

    def __init__(self, ledger: Ledger, source: Sequence[Any], answers: Mapping[str, Any]) -> None:
        tables = [entry[STORE] for entry in source if isinstance(entry, Mapping) and STORE in entry]
        self.form = Form(ledger, Path(tables[0]), answers, "stock_columns") if tables else None
        self.name = Path(tables[0]).name if tables else "a list"
        job = {key: value for key, value in job_keys(ledger).items() if key != "schedule"}  # which is about all stock
        job |= {"stock": list(source), "items": [], "table": self.form.answers if self.form else answers}
        self.reader = JobReader(job, {})


def take_stock(ledger: Ledger, incoming: IncomingStock, choices: Choices) -> Changes:
    """A count is what lies on the premises now, reserved or not; or with `add`, what has come."""
    units, given = incoming.reader.job().stock, incoming.reader.given["stock"]
    stated, changes = {key for keys in given for key in keys}, Changes()
    are_named = ["name" in keys and not _ROW.fullmatch(str(keys["name"])) for keys in given]
    entries = list(_entries(ledger, units, are_named))
    tables, digest = ledger.setting("store"), _digest(units, choices.add)
    is_repeat = all(entry and digest in tables.get(entry.name, ()) for entry in entries)
    # Its counts are from before whatever has been cut since, and would bring that stock back.
    if incoming.form and is_repeat and not choices.again:
        stated.discard("available")
        changes.notes.append("This table has come in already, so the counts stay as they are.")
        changes.is_repeat = True
    names = []
    for unit, entry in zip(units, entries):
        if entry:
            _update(ledger, entry, unit, stated, choices.add, changes)
        else:
            entry = add_stock(ledger, unit)
            changes.new[entry.name] = f"{size_in_words(_size(unit))}, {_count(unit.available)}"
        names.append(entry.name)
    if incoming.form:
        remember_table(ledger, incoming.form, names, units, choices.add)
    if incoming.form and not choices.add:
        # The office's list knows nothing of the remnants.
        others = [entry for entry in ledger.stock.where("NOT is_remnant") if entry.name not in names]
        _account_for_the_rest(ledger, others, choices.close_gone, changes)
    changes.notes += _shortages(ledger)
    bare_job(ledger)
    return changes


def remember_table(ledger: Ledger, form: Form, names: Sequence[str], units: Sequence[Stock], add: bool = False) -> None:
    """Each stock remembers the table that last counted it, and the deliveries since."""
    form.remember(ledger)
    tables, digest = ledger.setting("store"), _digest(units, add)
    for name in names:
        if digest not in tables.get(name, ()):
            tables[name] = [*tables.get(name, ()), digest][-MOST_DELIVERIES:] if add else [digest]
    ledger.set_setting("store", tables)


def add_stock(ledger: Ledger, unit: Stock, is_remnant: bool = False) -> StoreEntry:
    usual = size_in_words(_size(unit)) if _ROW.fullmatch(unit.name) else unit.name
    names = (f"{usual} ({number})" if number > 1 else usual for number in range(1, QUANTITY.most))
    name = next(name for name in names if not ledger.stock.first("name = ?", name))
    number, size = ledger.stock.next_number(), ledger.define(_size(unit))
    entry = StoreEntry(number=number, name=name, size=size, available=unit.available, is_remnant=is_remnant)
    ledger.stock.put(entry)
    return entry


def add_remnant(ledger: Ledger, remnant: Stock, count: int) -> StoreEntry:
    """It joins any that are just like it."""
    entry = ledger.stock.first("size = ? AND is_remnant AND available IS NOT NULL", ledger.define(_size(remnant)))
    if entry is None:
        return add_stock(ledger, evolve(remnant, available=count), is_remnant=True)
    ledger.stock.put(entry := evolve(entry, available=(entry.available or 0) + count))
    return entry


def edit_stock(ledger: Ledger, before: Sequence[Keys], after: Sequence[Keys]) -> list[str]:
    """Makes the store differ as the two lists do, and says how. A count that is the same in both is left alone."""
    old, words = {unit["name"]: unit for unit in before}, []
    for unit in after:
        was, entry = old.pop(unit["name"], {}), ledger.stock.first("name = ?", unit["name"])
        if unit != was:
            size = ledger.define({key: value for key, value in unit.items() if key not in ("name", "available")})
            is_recounted = entry is None or not was or unit.get("available") != was.get("available")
            entry = entry or StoreEntry(number=ledger.stock.next_number(), name=unit["name"], size=size, available=None)
            available = unit.get("available") if is_recounted else entry.available
            ledger.stock.put(evolve(entry, size=size, available=available))
            words.append(f"{unit['name']}: {', '.join(differences(was, unit)) if was else 'new'}")
    for name in old:
        if entry := ledger.stock.first("name = ?", name):
            ledger.stock.remove(entry)
            words.append(f"{name}: removed")
    return words


def set_count(ledger: Ledger, name: str, available: Any) -> None:
    if (entry := ledger.stock.first("name = ?", name)) is None:
        hint = suggestion(name, [entry.name for entry in ledger.stock_in_store()[:30]] or ["none"])
        raise InputError(f"stock: the store has none named {name!r}{hint}")
    try:
        ledger.stock.put(evolve(entry, available=None if available is None else whole(0, QUANTITY)(available)))
    except ValueError as error:
        raise InputError(f"stock {name!r}, available: {error}") from None
    bare_job(ledger)


def size_in_words(keys: Keys) -> str:
    sides = [in_words(keys[key]) for key in ("length", "width", "diameter", "height", "thickness") if key in keys]
    if "outline" in keys:
        sides[:0] = (f"{side:.5g}" for side in sides_of(keys))
    form = "coil" if keys.get("coil") or "run" in keys else "shaped" if "outline" in keys else None
    return " ".join(filter(None, [form, " × ".join(sides), keys.get("material")]))


def sides_of(keys: Keys) -> tuple[float, float]:
    if "outline" not in keys:
        return keys.get("length", 0), keys.get("width", 0)
    left, bottom, right, top = ring_bounds(keys["outline"])
    return tidy(right - left), tidy(top - bottom)


def _size(unit: Stock) -> Keys:
    return {key: value for key, value in stock_mapping(unit).items() if key not in ("name", "available")}


def _digest(units: Sequence[Stock], add: bool) -> str:
    return digest_of(add, [(_size(unit), unit.available) for unit in units])


def _count(available: int | None) -> str:
    return "no limit" if available is None else f"{available} available"


def _entries(ledger: Ledger, units: Sequence[Stock], are_named: Sequence[bool]) -> Iterator[StoreEntry | None]:
    """Each one's entry in the store: by its name, or if either has none of its own, by what it is."""
    waiting = {entry.name: entry for entry in ledger.stock.where("1")}
    by_name = [waiting.pop(unit.name, None) if is_named else None for unit, is_named in zip(units, are_named)]
    for unit, is_named, entry in zip(units, are_named, by_name):
        theirs = _size(unit)
        for other in () if entry else waiting.values():
            ours = ledger.definition(other.size)
            is_unnamed = other.is_remnant or other.name.startswith(size_in_words(ours)) or _USUAL.fullmatch(other.name)
            if (is_unnamed or not is_named) and all(ours.get(key) == theirs.get(key) for key in SUBSTANCE):
                entry = waiting.pop(other.name)
                break
        yield entry


def _update(ledger: Ledger, entry: StoreEntry, unit: Stock, stated: set[str], add: bool, changes: Changes) -> None:
    """What the table has no column for stays as it is."""
    before = ledger.definition(entry.size)
    if stated & {"length", "diameter", "coil", "outline"}:
        stated = stated | {"length", "width", "diameter", "coil"}
    if (unit.length, unit.width) != sides_of(before) or "outline" in stated:
        stated = stated | {"outline", "holes"}
    if stated & {"cost", "cost_per_kg"}:
        stated = stated | {"cost", "cost_per_kg"}
    if "posts" in stated:
        stated = stated | {"keep_out"}
    keys = {key: value for key, value in before.items() if key not in stated} | _size(unit)
    if "outline" in keys:  # a table that only counts the piece may give its length and width
        keys = {key: value for key, value in keys.items() if key not in ("length", "width")}
    if (
        add
        and entry.available
        and (others := [key for key in SUBSTANCE if key in before and keys.get(key) != before[key]])
    ):
        cause = f"its {others[0]} is not that of the {entry.available} in store; give the delivery a name of its own"
        raise InputError(f"stock {entry.name!r}: {cause}")
    available = unit.available if "available" in stated else entry.available
    if add and "available" in stated:
        available = None if entry.available is None else entry.available + (unit.available or 0)
    ledger.stock.put(evolve(entry, size=ledger.define(keys), available=available))
    if words := ", ".join(differences(before | {"available": entry.available}, keys | {"available": available})):
        changes.changed[entry.name] = words
    else:
        changes.unchanged += 1


def _account_for_the_rest(ledger: Ledger, entries: Sequence[StoreEntry], close: bool, changes: Changes) -> None:
    for entry in entries:
        if entry.available != 0:
            changes.gone[entry.name] = f"{_count(entry.available)}; {'now there is none' if close else 'it stays'}"
            if close and ledger.definition(entry.size).get("coil"):  # which has no count
                ledger.stock.remove(entry)
            elif close:
                ledger.stock.put(evolve(entry, available=0))
    if changes.gone and not close:
        changes.hints.append("If the stock that is gone is no longer there, give --gone close.")


def _shortages(ledger: Ledger) -> Iterator[str]:
    released = ledger.loads_that_are("released")
    for name, reserved in ledger.stock_taken(released).items():
        entry = ledger.stock.first("name = ?", name)
        if entry and entry.available is not None and entry.available < reserved:
            loads = named_loads(load.number for load in released if ledger.pattern(load.pattern).stock == name)
            yield f"{name}: {reserved} are reserved for {loads}, and only {entry.available} are there."
