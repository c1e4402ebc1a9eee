"""The stock that is left once a plan is cut."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator

from attrs import evolve

from cgpack.kinds.cutting import kept_of
from cgpack.kinds.handling import is_loaded_by_hand
from cgpack.kinds.sheets.outlines import at_origin
from cgpack.model import tally
from cgpack.model.decimals import show, tidy
from cgpack.model.job import Job, Stock, area_bought, kilograms_per_area
from cgpack.model.plan import Pattern, Plan, Remnant
from cgpack.model.space import TOLERANCE, Zone, ring_bounds

CODE_SIGNS = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"  # none that can be taken for another
CODE_LENGTH = 4


def stock_left(plan: Plan) -> Iterator[Stock]:
    """Wagons and baskets come back. Whatever is used up stays in the list, with none available."""
    job, used = plan.job, tally.stock_counts(plan.patterns)
    remnants: Counter[Stock] = Counter()
    for pattern in plan.patterns:
        for remnant in remnants_as_stock(job, pattern):
            remnants[remnant] += pattern.count
    for stock in job.stock:
        if stock.available is None or is_loaded_by_hand(job):
            yield stock
        else:
            yield evolve(stock, available=stock.available - used[stock.name])
    names = {stock.name for stock in job.stock}
    for stock, count in remnants.items():
        numbered = (f"{stock.name} ({number})" for number in range(2, len(names) + 3))
        names.add(name := next(name for name in (stock.name, *numbered) if name not in names))
        yield evolve(stock, name=name, available=count)


def remnants_as_stock(job: Job, pattern: Pattern) -> list[Stock]:
    """Each costs its share of the unit that it came from, unless the stock has no costs."""
    if not (pattern.remnant or pattern.remnants):
        return []
    whole, items = job.stock_named[pattern.stock], [job.named[part.item] for part in pattern.placements]
    material = whole.material or next((item.material for item in items if item.material), None)
    thickness = whole.thickness or max((item.thickness for item in items), default=0)
    pieces = []
    for remnant in kept_of(whole, pattern):
        piece = evolve(_shaped_as(job, whole, remnant), material=material, thickness=thickness)
        pieces.append(evolve(piece, name=_name_of(piece), cost=_cost_of(job, piece, whole)))
    return pieces


def _shaped_as(job: Job, whole: Stock, remnant: Remnant) -> Stock:
    """A rectangle is booked in whole millimetres, except across the whole sheet."""
    left, bottom, right, top = ring_bounds(remnant.outline)
    length, width = tidy(right - left), tidy(top - bottom)
    zones = [zone for zone in whole.keep_out if _reaches(zone, remnant)]
    if not remnant.is_rectangle:
        shaped = evolve(whole, length=length, width=width, outline=remnant.outline, holes=remnant.holes)
        return at_origin(evolve(shaped, keep_out=tuple(zones)))
    if job.units == "mm":
        length, width = math.floor(length) or length, math.floor(width) or width
    if math.isclose(top - bottom, whole.width, abs_tol=20 * TOLERANCE):
        width = whole.width
    moved = (evolve(zone, x=tidy(zone.x - left), y=tidy(zone.y - bottom)) for zone in zones)
    return evolve(whole, length=length, width=width, outline=(), holes=(), keep_out=tuple(moved))


def _reaches(zone: Zone, remnant: Remnant) -> bool:
    if remnant.is_rectangle:
        (left, bottom, right, top), radius = ring_bounds(remnant.outline), zone.diameter / 2
        is_level = zone.y - radius < top and zone.y + zone.width + radius > bottom
        return is_level and zone.x - radius < right and zone.x + zone.length + radius > left
    from cgpack.kinds.sheets.remnants import reaches  # it loads shapely

    return reaches(zone, remnant)


def _name_of(piece: Stock) -> str:
    """Many shapes have the same length and width, so each gets a code, which is on its label too."""
    size = "x".join(show(round(side, 1) if piece.outline else side) for side in (piece.length, piece.width) if side)
    digest = hashlib.sha256(repr((piece.outline, piece.holes)).encode()).digest()[:CODE_LENGTH]
    code = "".join(CODE_SIGNS[byte % len(CODE_SIGNS)] for byte in digest) if piece.outline else ""
    return " ".join(filter(None, ["remnant", piece.material, size, code]))


def _cost_of(job: Job, piece: Stock, whole: Stock) -> float:
    if piece.cost_per_kg is not None:
        mass = area_bought(piece, job.units) * kilograms_per_area(job.units, piece.thickness, piece.density)
        return mass * piece.cost_per_kg
    if all(stock.cost == 1 for stock in job.stock):
        return 1
    return float(f"{whole.cost * (piece.area or piece.length) / (whole.area or whole.length):.4g}")
