"""The keys of a job, what their values may be, and the kinds that they apply to."""

from collections.abc import Mapping
from typing import Any

from cgpack.errors import Place
from cgpack.files.fields import (
    Converter,
    Faults,
    amount,
    as_given,
    coordinate,
    day,
    distance,
    finite,
    flag,
    fraction,
    list_of,
    one_of,
    quote,
    size,
    text,
    whole,
)
from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import KINDS, takes
from cgpack.model import limits
from cgpack.model.firing.calendar import WEEKDAYS, Booked, SpecialDay
from cgpack.model.job import MILLIMETRES
from cgpack.model.pens import ALIGNS, colour_of
from cgpack.model.plan import HousePattern, Placement
from cgpack.model.space import SIDES, Ring, Stroke


def item_place(number: int, table: Any) -> Place:
    return Place(_named("item", number, table), ("row", number))


def stock_place(number: int, table: Any) -> Place:
    return Place(_named("stock", number, table), ("stock", number - 1))


def _named(noun: str, number: int, table: Any) -> str:
    name = table.get("name") if isinstance(table, Mapping) else None
    return f"{noun} {number}" + (f" ({quote(name)})" if name else "")


def applicable(
    table: dict[str, Any], place: Place, kind: Kind | None, faults: Faults, defaults: object
) -> dict[str, Any]:
    """A key that the kind would ignore is a fault, because whoever wrote it expects an effect."""
    for key, value in table.items():
        if kind and not takes(kind, key) and value != getattr(defaults, key, None):
            faults.add(place.at(key), f"does not apply to {kind.name}")
    return table


def _weekday(value: object) -> str:
    """As sat, Sat or Saturday."""
    name = text(value).strip().lower()
    return one_of(*WEEKDAYS)(name[:3] if name in _FULL_WEEKDAYS else name)


def ring(value: object) -> Ring:
    points = list_of(list_of(coordinate), limits.VERTICES)(value)
    if len(set(points)) < 3 or any(len(point) != 2 for point in points):
        raise ValueError("must be a list of at least three points, as [[0, 0], [40, 0], [0, 30]]")
    return points


def _stroke(value: object) -> Stroke:
    keys = {"role": one_of("outline", "hole", "mark", "slit"), "layer": text, "closed": flag}
    keys |= {"colour": colour_of, "line_type": text, "dashes": list_of(finite), "text": text, "align": one_of(*ALIGNS)}
    keys["stretch"] = amount
    keys["points"] = list_of(list_of(coordinate), limits.VERTICES)
    table = _entry(value, "a stroke", keys, "role", "layer", "points")
    if len(table["points"]) < 2 or any(len(point) != 3 for point in table["points"]):
        raise ValueError("a stroke has two or more points, each as [x, y, bulge]")
    return Stroke(**table)


def _booked(value: object) -> Booked:
    keys: dict[str, Converter] = {"date": day, "stock": text, "item": text}
    keys |= dict.fromkeys(("loads", "stacks", "pieces"), whole(0, limits.QUANTITY))
    table = _entry(value, "an entry", keys, "date")
    if ("item" in table) != bool(table.get("stacks") or table.get("pieces")):
        raise ValueError(f"the entry for {table['date']} must give an item together with its stacks or pieces")
    return Booked(**table)


def _special_day(value: object) -> SpecialDay:
    keys: dict[str, Converter] = {"date": day, "per_day": whole(0, limits.QUANTITY), "stock": text}
    return SpecialDay(**_entry(value, "an entry", keys, "date", "per_day"))


def _posts(value: object) -> dict[str, Any]:
    keys: dict[str, Converter] = {"count": whole(3, limits.ZONES), "diameter": size, "inset": distance}
    return _entry(value, "posts", keys, "count", "diameter")


def _two_sides(value: object) -> tuple[float, ...]:
    if len(sides := list_of(size)(value)) != 2:
        raise ValueError("must be the two sides of a rectangle, as [300, 200]")
    return sides


def _speed(value: object) -> float:
    if not (speed := amount(value)):
        raise ValueError("must be more than 0")
    return speed


def _markup(value: object) -> float:
    if (markup := amount(value)) >= 5:
        raise ValueError(f"it is a share, and no percentage; for {markup:g}%, give {markup / 100:g}")
    return markup


def _house_pattern(value: object) -> HousePattern:
    keys = {"name": text, "stock": text, "placements": list_of(_placement, limits.PARTS_PER_PATTERN)}
    table = _entry(value, "a house pattern", keys | {"sizes": list_of(list_of(text))}, "name", "stock")
    if any(len(pair) != 2 for pair in table.get("sizes", ())):
        raise ValueError('each of its sizes is a name and a size, as ["lid", "Ø120"]')
    return HousePattern(**table)


def _placement(value: object) -> Placement:
    return Placement(**_entry(value, "a placement", PLACEMENT, "item", "x"))


def _entry(value: object, noun: str, keys: dict[str, Converter], *required: str) -> dict[str, Any]:
    table = (faults := Faults()).table(value, noun, keys, required)
    if faults.found:
        raise ValueError(faults.found[0].message)
    return table


_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
JOB: dict[str, Converter] = {
    "title": text,
    "kind": one_of(*KINDS),
    "units": one_of(*MILLIMETRES),
    "handling": one_of("loaded", "cut"),
    "stock": list_of(as_given, limits.STOCKS),
    "items": list_of(as_given, limits.ROWS),
    "rules": as_given,
    "schedule": as_given,
    "rates": as_given,
    "house_patterns": list_of(_house_pattern, limits.STOCKS),
}
PLACEMENT: dict[str, Converter] = {"item": text, "holds": whole(), "mirrored": flag, "pinned": flag}
PLACEMENT |= dict.fromkeys(("x", "y", "z", "angle", *SIDES), finite)
RATES: dict[str, Converter] = {"per_hour": amount, "scrap_credit": fraction, "markup": _markup}
STOCK: dict[str, Converter] = {
    "name": text,
    **dict.fromkeys(("length", "width", "diameter", "height", "thickness"), size),
    "coil": flag,
    "keep_out": list_of(as_given, limits.ZONES),
    "cost": amount,
    "available": whole(0, limits.QUANTITY),
    "max_weight": amount,
    "max_layers": whole(1, limits.QUANTITY),
    "material": text,
    "density": amount,
    "tare": amount,
    "per_day": whole(1, limits.QUANTITY),
    "posts": _posts,
    "outline": ring,
    "holes": list_of(ring, limits.VERTICES),
    "cost_per_kg": amount,
    "cut_speed": _speed,
    "pierce_seconds": amount,
    "run": whole(1, limits.RUN),
}
ZONE: dict[str, Converter] = {"x": coordinate, "y": coordinate, "diameter": size, "length": size, "width": size}
ITEM: dict[str, Converter] = {
    "name": text,
    "quantity": whole(0, limits.QUANTITY),
    **dict.fromkeys(("diameter", "length", "width", "height", "thickness"), size),
    "inner_diameter": distance,
    "weight": amount,
    "material": text,
    "recipe": whole(),
    "rotate": flag,
    "upright": list_of(one_of(*SIDES)),
    "per_stack": whole(1, limits.PER_STACK),
    "due": day,
    "per_day": whole(1, limits.QUANTITY),
    "value": amount,
    "share": fraction,
    "max_load": amount,
    "stackable": flag,
    "saggar": text,
    "saggars": whole(1, limits.QUANTITY),
    "saggar_days": whole(1, limits.SAGGAR_DAYS),
    "ready": day,
    "stack_step": distance,
    "after": text,
    "wait_days": whole(0, limits.WAIT_DAYS),
    "rush": flag,
    "note": text,
    "outline": ring,
    "holes": list_of(ring, limits.VERTICES),
    "oval": flag,
    "angles": list_of(finite, limits.ANGLES),
    "mirror": flag,
    "drawing": list_of(_stroke, limits.ENTITIES),
}
RULES: dict[str, Converter] = {
    "gap": distance,
    "margin": distance,
    "layout": one_of("free", "squares", "rows"),
    "cuts": one_of("free", "guillotine", "three-stage", "two-stage"),
    "nesting": one_of("none", "single", "multiple"),
    "nest_clearance": distance,
    "recipe_span": whole(0),
    "layer_heights": one_of("mixed", "equal"),
    "spacer": distance,
    "headroom": distance,
    "support": fraction,
    "post_heights": list_of(size, limits.POSTS),
    "spacer_weight": amount,
    "zone_gap": distance,
    "least": one_of("cost", "material"),
    "items_per_pattern": whole(1, limits.QUANTITY),
    "max_patterns": whole(1, limits.QUANTITY),
    "max_cut": size,
    "lanes": whole(1, limits.PARTS_PER_PATTERN),
    "min_remnant": _two_sides,
    "common_lines": flag,
    "knives": whole(1, limits.PARTS_PER_PATTERN),
}
SCHEDULE: dict[str, Converter] = {
    "start": day,
    "per_day": whole(1, limits.QUANTITY),
    "days_off": list_of(day, limits.DAYS),
    "weekdays_off": list_of(_weekday),
    "special_days": list_of(_special_day, limits.DAYS),
    "booked": list_of(_booked),
}
