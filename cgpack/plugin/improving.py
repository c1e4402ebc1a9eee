"""The contract for improvers: a factory turns a job into an improver, and an improver offers better plans."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

import numpy as np

from cgpack.kinds.checker import as_layout
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import tidy
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.plugin.stop import Stop

Result = TypeVar("Result")


class Turn(Protocol):
    """The time that an improver has, and the help of the pricers."""

    @property
    def stop(self) -> Stop:
        """Return soon once `stop()` is true."""

    @property
    def effort(self) -> float:
        """The work that the turn allows, in hundredths of a second. With no time limit, it is the only limit."""

    @property
    def random(self) -> np.random.Generator:
        """Use no other, so that seeds repeat."""

    @property
    def searched(self) -> float:
        """The seconds that the search has taken."""

    @property
    def cores(self) -> int:
        """How many calls can run side by side. With no time limit it is 2, so that seeds repeat on any machine."""

    def side_by_side(self, calls: Sequence[Callable[[], Result]]) -> list[Result]:
        """Their results. They run on threads, so only kernels, which release the GIL, gain by it."""

    def solve(self, job: Job) -> Plan:
        """The search's plan for a job with no schedule, such as a part of the order. It may take the whole turn."""

    def stretches(self, effort: float) -> Iterator[None]:
        """Once for each stretch of so much effort: until the stop, or with no clock until its effort is spent."""

    def part(self, share: float, seconds: float = math.inf) -> "Turn":
        """That share of what is left of the turn; against the clock, at most so many seconds."""

    def repack(self, patterns: Sequence[Pattern], stock: Stock) -> Pattern | None:
        """One legal unit of the stock with the parts of one unit of each pattern; None if a short search finds none."""

    def shorten(self, pattern: Pattern) -> Iterator[Pattern]:
        """The same parts, each time nearer to one end, for as long as a pricer that `shortens` gains."""


class Improver(Protocol):
    def improve(self, plan: Plan, turn: Turn) -> Iterable[Plan]: ...


ImproverFactory = Callable[[Job, str], Improver | None]


def nests_of(job: Job, pattern: Pattern, stock: Stock) -> list[list[int]]:
    """The placements that lie on the stock itself, each followed by those that are nested in it, as indexes."""
    problem, layout = as_layout(job, job.named, stock, pattern)
    hosts = kind_of(job).hosts(problem, layout.spots)
    nests = {index: [index] for index in range(len(pattern.placements)) if index not in hosts}
    for guest in hosts:
        outermost = guest
        while outermost in hosts:
            outermost = hosts[outermost]
        nests[outermost].append(guest)
    return list(nests.values())


def covered(plan: Plan, pattern: Pattern) -> float:
    """The share of one unit that lies within its parts' outlines; with layers, by volume. Not for a coil."""
    job, stock, kind = plan.job, plan.stocks[pattern.stock], kind_of(plan.job)
    if kind.in_layers(stock):
        stacks = ((job.named[part.item], part.holds) for part in pattern.placements)
        return sum(kind.solid(item) * item.height_of(holds) for item, holds in stacks) / kind.size(stock) / stock.height
    parts = pattern.placements
    outer = parts if job.rules.nesting == "none" else [parts[nest[0]] for nest in nests_of(job, pattern, stock)]
    return sum(kind.size(job.named[part.item]) for part in outer) / kind.size(stock)


def boxed(job: Job, part: Placement, turn: tuple[float, ...], x: float, y: float) -> Placement:
    """The flat part in one of its item's `orientations`, with the lowest corner of its bounding box there."""
    kind, item = kind_of(job), job.named[part.item]
    spot = kind.spot_in(0, item, turn, x, y, 0)
    return Placement(part.item, tidy(spot.x), tidy(spot.y), holds=part.holds, **kind.placed_size(item, spot))


def size_of(job: Job, thing: Item | Stock) -> float:
    """The length, area or volume within its outline."""
    return kind_of(job).size(thing)
