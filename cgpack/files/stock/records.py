"""One entry of a job's stock, checked, and with the keys that follow from others."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from cgpack.errors import Place
from cgpack.files import job_keys as keys
from cgpack.files.fields import Faults, size
from cgpack.files.stock.posts import post_zones
from cgpack.kinds.kind import Kind
from cgpack.kinds.sheets.outlines import at_origin, outline_fault
from cgpack.model.decimals import show, tidy
from cgpack.model.job import Stock, area_bought, kilograms_per_area
from cgpack.model.space import Zone, ring_bounds

Table = dict[str, Any]
NEAR = 1e-3  # the share by which a key that follows from others may differ, as when a spreadsheet has rounded it
_NOT_ON_A_COIL = ("length", "diameter", "height", "keep_out", "available", "max_weight", "max_layers", "posts")


def stock_from(given: Any, number: int, kind: Kind | None, units: str, faults: Faults) -> Stock:
    place, known = keys.stock_place(number, given), len(faults.found)
    needed: Sequence[str] = ()
    if kind and isinstance(given, Mapping):
        needed = kind.stock_sizes
        if given.get("coil") is True or given.get("diameter") is not None or given.get("outline") is not None:
            needed = ()
        given = {key: value for key, value in given.items() if (key, value) != ("posts", {})}  # as an emptied form has
    table = keys.applicable(faults.table(given, place, keys.STOCK, needed), place, kind, faults, Stock(name=""))
    _refuse_keys_of_other_forms(table, place, faults)
    table.setdefault("name", "stock" if number == 1 else f"stock-{number}")
    table["keep_out"] = tuple(_zone(zone, n, place, faults) for n, zone in enumerate(table.get("keep_out", ())))
    posts = table.pop("posts", None)
    stock = Stock(**table)
    if kind is None or len(faults.found) > known:
        return stock
    if stock.outline or stock.holes:
        stock = _with_sides_of_outline(stock, place, faults)
        stock = stock if kind.drawn else at_origin(stock)  # cuts and rows begin at the origin
    if stock.cost_per_kg is not None:
        stock = _with_cost_of_mass(stock, table.get("cost"), units, place, faults)
    try:
        return evolve(stock, keep_out=(*stock.keep_out, *post_zones(stock, units, **posts))) if posts else stock
    except ValueError as error:
        faults.add(place.at("posts"), str(error))
        return stock


def _refuse_keys_of_other_forms(table: Table, place: Place, faults: Faults) -> None:
    excluded: Sequence[str]
    if table.get("coil"):
        form, excluded = "a coil", (*_NOT_ON_A_COIL, "outline", "holes")
    elif "outline" in table:
        form, excluded = "stock with an outline", ("diameter", "posts")
    elif "diameter" in table:
        form, excluded = "a round shelf", ("length", "width", "holes")
    else:
        return
    for key in excluded:
        if table.get(key, ()) != ():
            faults.add(place.at(key), f"{form} has none")


def _with_sides_of_outline(stock: Stock, place: Place, faults: Faults) -> Stock:
    """A rectangle with holes needs no outline."""
    outline = stock.outline or ((0, 0), (stock.length, 0), (stock.length, stock.width), (0, stock.width))
    left, bottom, right, top = ring_bounds(outline)
    outlined = evolve(stock, outline=outline, length=tidy(right - left), width=tidy(top - bottom))
    if cause := outline_fault(outline, stock.holes):
        faults.add(place.at("outline"), f"its outline and holes do not make one sheet: {cause}")
        return outlined
    for key in ("length", "width"):
        stated, true = getattr(stock, key), getattr(outlined, key)
        if stated and not math.isclose(stated, true, rel_tol=NEAR):
            faults.add(place.at(key), f"it is {show(stated)}, and the outline's is {show(true)}; leave one of them out")
        try:
            size(true)
        except ValueError as error:
            faults.add(place.at("outline"), f"its {key}: {error}")
    return outlined


def _with_cost_of_mass(stock: Stock, stated: float | None, units: str, place: Place, faults: Faults) -> Stock:
    assert stock.cost_per_kg is not None
    area = 0 if stock.height else area_bought(stock, units)
    mass = area * kilograms_per_area(units, stock.thickness, stock.density)
    cost = tidy(float(f"{mass * stock.cost_per_kg:.6g}"))
    if not area:
        faults.add(place.at("cost_per_kg"), "only sheets and coil have a mass; give the cost of one")
    elif not mass:
        lacking = " and ".join(key for key in ("thickness", "density") if not getattr(stock, key))
        faults.add(place.at("cost_per_kg"), f"it needs the stock's {lacking}")
    elif stated is not None and not math.isclose(stated, cost, rel_tol=NEAR):
        faults.add(place.at("cost"), f"it is {show(stated)}, and cost_per_kg makes it {cost:g}; leave one of them out")
    return evolve(stock, cost=cost)


def _zone(given: Any, index: int, stock: Place, faults: Faults) -> Zone:
    place = Place(f"{stock.words}, keep_out {index + 1}", (*stock.path, "keep_out", index))
    table = faults.table(given, place, keys.ZONE, ("x", "y"))
    if table and given.keys() & {"diameter", "length", "width"} not in ({"diameter"}, {"length", "width"}):
        faults.add(place, "needs either a diameter, or a length and a width")
    return Zone(**{"x": 0, "y": 0} | table)
