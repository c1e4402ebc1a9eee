"""What true shapes leave of a sheet, as sheets with outlines of their own."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely
from attrs import evolve

from cgpack.kinds.shapes.outlines import inscribed_circle
from cgpack.kinds.sheets.outlines import Sheet
from cgpack.kinds.sheets.room import MITRED, polygons_of, sheet_polygon
from cgpack.model.space import Piece, Ring, Rules

ROUND_SIDES = 32  # to a quarter of a round shelf
MOST_SHEETS = 6  # the largest. Each is a pricing problem, and a full sheet has dozens of small gaps.
AMPLE = 0.9  # of the thinnest part's thickness: a narrower strip is surely of no use


def sheets_around(sheet: Sheet, rules: Rules, parts: Sequence[Any], pieces: Sequence[Piece]) -> Iterator[Sheet]:
    """The margin holds at their edges, so a later part keeps the larger of the gap and the margin from these."""
    radius = sheet.diameter / 2
    metal = shapely.Point(radius, radius).buffer(radius, ROUND_SIDES) if radius else sheet_polygon(sheet)
    if rules.nesting == "none":
        parts = [shapely.Polygon(part.exterior) for part in parts]
    apart = rules.gap if rules.nesting == "none" else max(rules.gap, rules.clearance)
    taken = shapely.buffer(parts, max(apart - rules.margin, 0), **MITRED)
    free = metal.difference(shapely.union_all(taken))
    # The lanes between close parts would make an outline of thousands of corners.
    narrowest = rules.margin + AMPLE * min(inscribed_circle(piece)[2] for piece in pieces)
    useful = free.buffer(-narrowest, **MITRED).buffer(2 * narrowest, **MITRED)
    gaps = (gap for gap in polygons_of(free.intersection(useful)) if not gap.buffer(-narrowest).is_empty)
    for gap in sorted(gaps, key=lambda gap: -gap.area)[:MOST_SHEETS]:
        left, bottom, right, top = gap.bounds
        outline, *holes = (_ring(ring) for ring in (gap.exterior, *gap.interiors))
        yield evolve(sheet, length=right - left, width=top - bottom, diameter=0, outline=outline, holes=tuple(holes))


def _ring(ring: Any) -> Ring:
    return tuple((x, y) for x, y in ring.coords[:-1])
