"""Patterns fill spaces: the records that the engine, the checker and the plug-ins share.

A size that does not apply is 0.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import Literal, NamedTuple

from attrs import field, frozen

from cgpack.model.decimals import tidy
from cgpack.model.pens import Colour

SIDES = ("length", "width", "height")
Ring = tuple[tuple[float, float], ...]
TOLERANCE = 1e-6  # distances hold to within this much of the job's unit
ZONE_SLACK = 0.4 * TOLERANCE  # what a search may use of it at a zone; the rest is for sizes that were rounded


@lru_cache(4096)
def ring_area(ring: Ring) -> float:
    return abs(math.fsum(a[0] * b[1] - a[1] * b[0] for a, b in zip(ring, (*ring[1:], ring[0])))) / 2


def ring_bounds(ring: Ring) -> tuple[float, float, float, float]:
    """Left, bottom, right and top."""
    xs, ys = zip(*ring)
    return min(xs), min(ys), max(xs), max(ys)


def moved_ring(ring: Ring, right: float, up: float) -> Ring:
    return tuple((tidy(x + right), tidy(y + up)) for x, y in ring)


@frozen(kw_only=True)
class Zone:
    """A place that no part may cover: a disc around (x, y), or a rectangle with its lowest corner there."""

    x: float
    y: float
    diameter: float = 0
    length: float = 0
    width: float = 0


@frozen(kw_only=True, cache_hash=True)
class Space:
    """Anything that holds pieces: a wagon, a sheet, a bar, a layer, the bore of a ring."""

    length: float = 0
    width: float = 0
    diameter: float = 0
    height: float = 0
    coil: bool = False
    keep_out: tuple[Zone, ...] = ()
    max_weight: float = math.inf
    max_layers: float = math.inf
    outline: Ring = ()  # of a sheet of any shape. Its length and its width are then those of the bounding box.
    holes: tuple[Ring, ...] = ()

    @property
    def corner(self) -> tuple[float, float]:
        """The lowest of its bounding box. In the spaces that a search gets, it is always the origin."""
        return ring_bounds(self.outline)[:2] if self.outline else (0, 0)

    @property
    def area(self) -> float:
        """Of its floor."""
        if self.outline:
            return ring_area(self.outline) - sum(map(ring_area, self.holes))
        return math.pi * self.diameter**2 / 4 if self.diameter else self.length * self.width

    @property
    def is_slit(self) -> bool:
        """Whether it is a coil that each pattern may have in a width of its own."""
        return self.coil and not self.width

    @property
    def sides(self) -> tuple[float, float, float]:
        """The bounding box."""
        return self.diameter or self.length, self.diameter or self.width, self.height


@frozen
class Stroke:
    """A line of a part's own drawing, with its true arcs."""

    role: str  # "outline", "hole", "mark", or "slit" for an open line that is cut
    layer: str
    points: tuple[tuple[float, float, float], ...]  # x, y, and the bulge of the arc to the next
    closed: bool = False
    colour: Colour | None = None
    line_type: str | None = None
    dashes: tuple[float, ...] = ()  # of that line type: a dash is positive, a gap negative, and a dot 0
    text: str | None = None  # to engrave. It stands at the first point, runs towards the second, and is that high.
    align: str = "left"  # where on the text that first point lies
    stretch: float = 1  # of its letters' width


@frozen(kw_only=True, cache_hash=True)
class Piece:
    """Anything that takes up room: an ordered part, or another space."""

    name: str = ""
    diameter: float = 0
    inner_diameter: float = 0
    length: float = 0
    width: float = 0
    height: float = 0
    single_height: float = 0  # of one of its pieces, where it is a stack that is taller than that
    weight: float = 0
    rotate: bool = True
    upright: tuple[str, ...] | None = None
    max_load: float = math.inf
    stackable: bool = True  # False: nothing may rest on it, however light
    outline: Ring = ()
    holes: tuple[Ring, ...] = ()
    oval: bool = False
    angles: tuple[float, ...] | None = None
    mirror: bool = False
    drawing: tuple[Stroke, ...] = ()  # what is really cut. `outline` and `holes` lie just outside its material.

    @property
    def nominal_height(self) -> float:
        """What `layer_heights = "equal"` compares."""
        return self.single_height or self.height

    @property
    def is_fragile(self) -> bool:
        return self.max_load < math.inf or not self.stackable


@frozen(kw_only=True)
class Rules:
    gap: float = 0
    margin: float = 0
    layout: Literal["free", "squares", "rows"] = "free"
    cuts: Literal["free", "guillotine", "three-stage", "two-stage"] = "free"
    nesting: Literal["none", "single", "multiple"] = "none"
    nest_clearance: float | None = None
    recipe_span: int = 0
    layer_heights: Literal["mixed", "equal"] = "mixed"
    spacer: float = 0
    support: float | None = None
    post_heights: tuple[float, ...] = ()
    spacer_weight: float = 0
    zone_gap: float = 0
    least: Literal["cost", "material"] = "cost"
    items_per_pattern: int | None = None
    max_cut: float = math.inf
    lanes: int | None = None
    headroom: float = 0
    max_patterns: int | None = None  # it guides `solve`, and makes no plan illegal
    min_remnant: tuple[float, ...] = ()  # two sides
    common_lines: bool = False
    knives: int | None = None

    @property
    def most_strips(self) -> int | None:
        """Each has a knife behind it, and an edge trim takes one more."""
        return self.knives and self.knives - (1 if self.margin else 0)

    @property
    def clearance(self) -> float:
        return self.gap if self.nest_clearance is None else self.nest_clearance

    @property
    def least_support(self) -> float:
        return 1 if self.support is None else self.support

    @property
    def stages(self) -> float:
        """How often the direction of cuts may change, plus one; without limit unless cuts are staged."""
        return {"two-stage": 2, "three-stage": 3}.get(self.cuts, math.inf)

    def post_for(self, height: float) -> float:
        """The shortest post that clears a layer of this height. Infinite if none does: it can only go on top."""
        if not self.post_heights:
            return height
        return min((post for post in self.post_heights if post >= height - TOLERANCE), default=math.inf)

    def rise(self, height: float) -> float:
        """From the floor of a layer of this height to the floor of the next."""
        return self.post_for(height) + self.spacer


@frozen
class Problem:
    """One space, the pieces that may go in it, and the rules."""

    kind: str
    space: Space
    pieces: tuple[Piece, ...]
    rules: Rules = Rules()


class Spot(NamedTuple):
    """Where one piece lies: a circle's centre, or anything else's lowest corner and its size as placed.

    A true shape has its origin there, and its `size` is its angle in degrees, and 1 if it is mirrored.
    """

    piece: int
    x: float
    y: float = 0
    z: float = 0
    size: tuple[float, ...] = ()


@frozen
class Layout:
    """A pattern for one space. On a coil it repeats at every `pitch`. It gives the width of one slit to order."""

    spots: tuple[Spot, ...] = field(converter=tuple[Spot, ...])
    pitch: float = 0
    coil_width: float = 0

    @property
    def feed(self) -> float:
        """What the stock's cost is for: one unit, a stroke's length, or its area if the coil is slit to order."""
        return (self.pitch or 1) * (self.coil_width or 1)

    def counts(self) -> dict[int, int]:
        """How many of each piece it holds."""
        return Counter(spot.piece for spot in self.spots)
