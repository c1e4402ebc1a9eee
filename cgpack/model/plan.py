"""The answer to a job."""

import math
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Literal

from attrs import Factory, evolve, field, frozen

from cgpack.model.decimals import tidy
from cgpack.model.job import Job, Stock
from cgpack.model.space import Ring, ring_area

Goal = Literal["solve", "fill", "enclose"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
HEAD_CUT = 0  # the stage of the cut that takes the remnant off, before all others
WARNING = "Warning: "  # begins the note that is made of a job's warning
EDITED = "This plan was changed by hand."  # its note, until the next search


@frozen
class Placement:
    """One part, or a stack of `holds` pieces: a circle's centre, or a lowest corner and the size as placed."""

    item: str
    x: float
    y: float = 0
    z: float = 0
    length: float = 0
    width: float = 0
    height: float = 0
    holds: int = 1
    angle: float = 0  # of a true shape, about its origin at (x, y), after it is mirrored
    mirrored: bool = False
    pinned: bool = False  # a search that starts from its plan leaves it where it is


@frozen
class Cut:
    """A straight cut through one board. The blade takes the gap on the far side of this line."""

    stage: int
    x1: float
    y1: float
    x2: float
    y2: float
    z: float = 0


@frozen
class Remnant:
    """A piece of a sheet that is kept, where it lies on that sheet."""

    outline: Ring
    holes: tuple[Ring, ...] = ()

    @property
    def area(self) -> float:
        return ring_area(self.outline) - sum(map(ring_area, self.holes))

    @property
    def perimeter(self) -> float:
        return math.fsum(
            math.dist(*ends) for ring in (self.outline, *self.holes) for ends in pairwise((*ring, ring[0]))
        )

    @property
    def is_rectangle(self) -> bool:
        """With its sides along the sheet's."""
        return not self.holes and len(self.outline) == 4 and all(len(set(own)) <= 2 for own in zip(*self.outline))


@frozen
class Pattern:
    """One whole stock unit, made `count` times. On a coil, one stroke of length `pitch`."""

    stock: str
    count: int
    placements: tuple[Placement, ...]
    pitch: float = 0
    short_of: int | None = None  # the index of the pattern whose layout it follows, with places left empty
    remnant: float = 0  # the length at the far end that stays whole
    cuts: tuple[Cut, ...] = ()
    coil_width: float = 0  # of a coil that is slit to order
    remnants: tuple[Remnant, ...] = ()  # if it has any, they are all that is kept, and include the strip `remnant`
    pinned: bool = False  # a search that starts from its plan leaves it whole, with its count

    @property
    def has_pins(self) -> bool:
        return self.pinned or any(part.pinned for part in self.placements)

    @property
    def feed(self) -> float:
        """What the stock's cost is for: one unit, a stroke's length, or its area if the coil is slit to order."""
        return (self.pitch or 1) * (self.coil_width or 1)


@frozen(kw_only=True)
class HousePattern:
    """A layout that a planner has drawn, for any search to use."""

    name: str
    stock: str
    placements: tuple[Placement, ...] = ()
    sizes: tuple[tuple[str, str], ...] = ()  # of its items, in words, by which other articles find their places


@frozen
class Load:
    pattern: int
    count: int


@frozen
class Day:
    date: date
    loads: tuple[Load, ...]


@frozen
class Container:
    length: float
    width: float
    height: float


@frozen
class Contribution:
    """What one plug-in cost and what it gave."""

    name: str
    calls: int = 0
    seconds: float | None = None  # absent under `rounds`, where the same seed gives the same file
    patterns: int = 0
    used: int = 0
    bounds: int = 0
    set_aside: str | None = None


@frozen
class Numbering:
    """What a plant file calls the things in one of its plans, so that the crew meets the same names every day."""

    patterns: tuple[str, ...]  # as 12 for a layout, and 12a for another way to fill its places
    loads: tuple[tuple[int, ...], ...]  # of each pattern, in the order of their days
    items: tuple[int, ...]  # the place of each item's letter and colour, from 0
    excerpt: bool = False  # it has only some loads, picked for the floor, and so no bound worth showing


@frozen(kw_only=True, repr=False)
class Plan:
    """Patterns with counts, and a proved bound on what any other plan could reach."""

    goal: Goal
    status: Status
    objective: float | None
    bound: float | None
    stock_limit: int | None = None
    container: Container | None = None
    patterns: tuple[Pattern, ...] = ()
    days: tuple[Day, ...] = ()
    late: dict[str, int] = Factory(dict)
    lateness: int = 0
    lateness_bound: int = 0
    interrupted: bool = False  # the search was stopped before its limit
    gaining: bool = False  # it was still finding better plans in the last third of its time
    notes: tuple[str, ...] = ()
    plugins: tuple[Contribution, ...] = ()
    job: Job
    reserve: tuple[Pattern, ...] = ()  # good patterns that are not used, for a later search to start from
    numbering: Numbering | None = None
    stated_stock_used: int | None = field(default=None, eq=False)  # as a file gave it, for the checker

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def has_pins(self) -> bool:
        return any(pattern.has_pins for pattern in self.patterns)

    @property
    def is_excerpt(self) -> bool:
        """It holds only some of a plant's loads."""
        return self.numbering is not None and self.numbering.excerpt

    @property
    def warning_notes(self) -> tuple[str, ...]:
        """The first of its notes. They doubt the order itself, and so go on all paperwork."""
        return tuple(f"{WARNING}{words}." for words in self.job.warnings)

    @property
    def stock_used(self) -> int:
        return sum(pattern.count for pattern in self.patterns)

    @property
    def layouts(self) -> int:
        """The distinct patterns, not counting short-loaded copies."""
        return sum(pattern.short_of is None for pattern in self.patterns)

    @property
    def stocks(self) -> dict[str, Stock]:
        """The stock that patterns may name."""
        if box := self.container:
            return {"container": Stock(name="container", length=box.length, width=box.width, height=box.height)}
        return {stock.name: stock for stock in self.job.stock}

    def pattern_name(self, index: int) -> int | str:
        """What the paperwork calls it."""
        return self.numbering.patterns[index] if self.numbering else index + 1

    def load_numbers(self, index: int, day: Day | None = None) -> tuple[int, ...]:
        """Of a pattern, on that day or on all. Only a plant's loads have any."""
        numbers = self.numbering.loads[index] if self.numbering else ()
        if day is None or not numbers:
            return numbers
        counts = [(each.date, load.count) for each in self.days for load in each.loads if load.pattern == index]
        first = sum(count for when, count in counts if when < day.date)
        return numbers[first : sum(count for when, count in counts if when <= day.date)]

    def __repr__(self) -> str:
        return f"<Plan {self.status}: objective {self.objective}, bound {self.bound}, {len(self.patterns)} patterns>"


def moved_parts(parts: Sequence[Placement], right: float, up: float, higher: float = 0) -> tuple[Placement, ...]:
    if not (right or up or higher):
        return tuple(parts)
    return tuple(evolve(part, x=tidy(part.x + right), y=tidy(part.y + up), z=tidy(part.z + higher)) for part in parts)


def unpinned(pattern: Pattern) -> Pattern:
    return evolve(pattern, pinned=False, placements=tuple(evolve(part, pinned=False) for part in pattern.placements))


def without_pins(plan: Plan) -> Plan:
    return evolve(plan, patterns=tuple(map(unpinned, plan.patterns))) if plan.has_pins else plan
