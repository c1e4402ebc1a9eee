"""Plants that are small enough to work by hand."""

from collections import Counter
from datetime import date

import cgpack
from tests.support import mapping

MONDAY = date(2077, 1, 4)  # a plant goes by the clock, so these days must still be to come


def saw(folder, items=((4, 6),), stock=None, schedule=None, **rules):
    """Bars of 10. By default six parts of 4, which is three bars, each with a remnant of 2."""
    stock = stock or {"name": "bar", "length": 10, "cost": 10, "available": 8}
    return cgpack.Plant.new(folder / "saw.plant", mapping("bars", stock, items, schedule, **rules))


def kiln(folder, *items, per_day=2):
    """A wagon takes two stacks. By default 48 plates in stacks of 4, which is six wagons in three days."""
    items = items or [{"name": "plate", "quantity": 48, "due": "2077-01-08"}]
    items = [{"diameter": 100, "per_stack": 4} | item for item in items]
    wagon, schedule = {"name": "wagon", "length": 200, "width": 100}, {"start": MONDAY, "per_day": per_day}
    return cgpack.Plant.new(folder / "kiln.plant", mapping("circles", wagon, items, schedule))


def plan(plant, today=MONDAY, **options):
    found = plant.plan(today=today, **{"rounds": 8, "plugins": ["bars", "rows", "guillotine"]} | options)
    assert not found.found or cgpack.check_plan(found) == []
    return found


def table(folder, *rows, name="orders.csv"):
    (folder / name).write_text("\n".join(rows) + "\n", "utf-8")
    return folder / name


def lines(plant, *keys):
    """By default quantity, good, scrap, released and open."""
    keys = keys or ("quantity", "good", "scrap", "released", "open")
    return {line["name"]: tuple(line[key] for key in keys) for line in plant.status()["lines"]}


def loads(plant, state="planned"):
    return {load["number"]: load for load in plant.status()["loads"] if load["state"] == state}


def by_day(plant, state="planned"):
    """The loads, by the day of the month."""
    return Counter(int(load["date"][-2:]) for load in loads(plant, state).values())


def store(plant):
    return {unit["name"]: (unit["available"], unit["reserved"]) for unit in plant.status()["stock"]}
