"""What is kept of a unit, the cuts that free its parts, and the lines that they share.

The first two depend on each other, so they are made together.
"""

import logging
import math
from collections.abc import Sequence
from functools import lru_cache

from attrs import evolve

from cgpack.kinds.checker import as_layout, reach
from cgpack.kinds.handling import is_cut, leaves_remnants
from cgpack.kinds.legality import layers
from cgpack.kinds.registry import kind_of
from cgpack.kinds.sheets.common_lines import CommonLine, common_lines
from cgpack.model.decimals import tidy
from cgpack.model.job import MILLIMETRES, Job, Stock
from cgpack.model.plan import HEAD_CUT, Cut, Pattern, Placement, Plan, Remnant
from cgpack.model.space import TOLERANCE, Layout, Problem

SMALLEST_REMNANT = 0.1  # of the stock's side, unless `min_remnant` is given; anything shorter is scrap
SMALL_REMNANTS = 0.2  # the power of its share of a sheet, by which a remnant's area is discounted
RIM = 0.1  # of the least remnant's shorter side: so much is lost along each edge, which makes a plain shape worth more
WIDTH_OF_A_CUT = 120  # mm. It is several times what a cut costs, since whoever asks for common lines wants them.
Box = tuple[float, float, float, float]  # left, bottom, right and top


def with_cuts_and_remnant(job: Job, pattern: Pattern) -> Pattern:
    """For a legal pattern."""
    stock = job.stock_named[pattern.stock]
    may_keep = (kind_of(job).axes == 1 or leaves_remnants(job)) and stock.length and not stock.height
    pattern = evolve(pattern, remnant=_end_strip(job, stock, pattern) if may_keep else 0, remnants=())
    pattern = evolve(pattern, cuts=cuts_of(job, pattern))
    if not (may_keep and stock.width and pattern.placements):
        return pattern
    if job.rules.min_remnant:
        return _with_remnants(job, stock, pattern, job.rules.min_remnant, None)
    if not is_cut(job) or (strip := _odd_strip(job, stock, pattern)) is None:
        return pattern
    return _with_remnants(job, stock, pattern, (SMALLEST_REMNANT * stock.length, SMALLEST_REMNANT * stock.width), strip)


def kept_of(stock: Stock, pattern: Pattern) -> tuple[Remnant, ...]:
    """Its remnants, whichever key has them. Those of a bar have no width."""
    if pattern.remnants or not pattern.remnant:
        return pattern.remnants
    _, bottom, right, top = _box_of(stock)
    start = tidy(right - pattern.remnant)
    return (Remnant(((start, bottom), (right, bottom), (right, top), (start, top))),)


def kept_share(stock: Stock, pattern: Pattern) -> float:
    """Of the unit's length or area."""
    if pattern.remnants:
        return math.fsum(remnant.area for remnant in pattern.remnants) / stock.area
    return pattern.remnant and pattern.remnant * (stock.width or 1) / (stock.area or stock.length)


def cuts_of(job: Job, pattern: Pattern) -> tuple[Cut, ...]:
    """Of a legal guillotine pattern: in order, layer by layer. None runs through its remnant."""
    if job.rules.cuts == "free" or pattern.pitch:
        return ()
    stock = job.stock_named[pattern.stock]
    cuts = _cuts(job, stock, pattern)
    if not (_crosses_remnant(stock, pattern, cuts) and _blade_spans(job, stock)):
        return cuts
    head = evolve(stock, length=tidy(reach(job, pattern.placements)))
    return Cut(HEAD_CUT, head.length, 0, head.length, head.width), *_cuts(job, head, pattern)


def lines_in_common(job: Job, parts: Sequence[Placement]) -> list[CommonLine]:
    """Between these parts of one layer, if the rules ask for them."""
    if not job.rules.common_lines:
        return []
    edges = [kind_of(job).straight_edges(job.named[part.item], part) for part in parts]
    return common_lines(edges, job.rules.gap, MILLIMETRES[job.units])


def common_length(job: Job, pattern: Pattern) -> float:
    """What common lines save on one sheet."""
    if not job.rules.common_lines or pattern.pitch or not is_cut(job) or job.stock_named[pattern.stock].height:
        return 0
    items = tuple(job.named[name] for name in dict.fromkeys(part.item for part in pattern.placements))
    return _common_length(Job(kind=job.kind, units=job.units, items=items, rules=job.rules), pattern.placements)


def salvage(job: Job, pattern: Pattern) -> float:
    """What one sheet's remnants and common lines are worth together, as an area of new metal."""
    stock = job.stock_named[pattern.stock]
    pattern = pattern if pattern.remnant or pattern.remnants else with_cuts_and_remnant(job, pattern)
    largest, rim = max(unit.area for unit in job.stock), RIM * min(job.rules.min_remnant or [0])
    areas = (max(remnant.area - rim * remnant.perimeter, 0) for remnant in kept_of(stock, pattern))
    kept = (area * (area / largest) ** SMALL_REMNANTS for area in areas if largest)
    return math.fsum(kept) + common_length(job, pattern) * width_of_a_cut(job)


def width_of_a_cut(job: Job) -> float:
    """Of the strip of metal that is worth as much as the time to cut along it."""
    return WIDTH_OF_A_CUT / MILLIMETRES[job.units]


def without_cut_remnants(plan: Plan) -> Plan:
    """In a plan of an earlier release, cuts can run through a remnant. The sheet may have been cut that way."""
    patterns = list(plan.patterns)
    for index, pattern in enumerate(plan.patterns):
        cuts = (pattern.cuts or cuts_of(plan.job, pattern)) if pattern.remnant else ()
        if cuts and _crosses_remnant(plan.job.stock_named[pattern.stock], pattern, cuts):
            patterns[index] = evolve(pattern, remnant=0)
            cause = f"The cuts of pattern {index + 1} run through its remnant, so that is left out"
            logging.getLogger("cgpack").warning(f"{cause}. To have it cut off first, plan again with --start-from.")
    return evolve(plan, patterns=tuple(patterns))


@lru_cache(4096)
def _common_length(job: Job, parts: tuple[Placement, ...]) -> float:
    """Remembered, since every comparison of two plans asks for it."""
    return math.fsum(math.dist(line.start, line.end) for line in lines_in_common(job, parts))


def _cuts(job: Job, stock: Stock, pattern: Pattern) -> tuple[Cut, ...]:
    problem, layout = as_layout(job, job.named, stock, pattern)
    return tuple(cut for layer in layers(layout.spots).values() for cut in kind_of(job).cuts(problem, layer))


def _crosses_remnant(stock: Stock, pattern: Pattern, cuts: tuple[Cut, ...]) -> bool:
    start = stock.length - pattern.remnant + 4 * TOLERANCE  # a cut's ends are sums of several sizes
    return any(max(cut.x1, cut.x2) > start for cut in cuts)


def _end_strip(job: Job, stock: Stock, pattern: Pattern) -> float:
    left = _box_of(stock)[2] - reach(job, pattern.placements) - job.rules.gap
    if least := job.rules.min_remnant:
        is_kept = all(side >= need - TOLERANCE for side, need in zip(sorted((left, stock.width)), sorted(least)))
    else:
        is_kept = left >= SMALLEST_REMNANT * stock.length
    return tidy(math.floor(left * 1000 + 1e-6) / 1000) if is_kept and _blade_spans(job, stock) else 0


def _odd_strip(job: Job, stock: Stock, pattern: Pattern) -> Box | None:
    """One that a length cannot describe: at the far end with a piece missing, or else along the far side."""
    left, bottom, right, top = _box_of(stock)
    if pattern.remnant:
        strip = right - pattern.remnant, bottom, right, top
        if not (stock.outline or stock.keep_out):
            return None
        from cgpack.kinds.sheets.remnants import is_whole

        return None if is_whole(stock, strip) else strip
    outlines = (kind_of(job).outline(job.named[part.item], part) for part in pattern.placements)
    start = max(outline.top + outline.radius for outline in outlines) + job.rules.gap
    return (left, start, right, top) if top - start >= SMALLEST_REMNANT * stock.width else None


def _with_remnants(job: Job, stock: Stock, pattern: Pattern, least: tuple[float, ...], within: Box | None) -> Pattern:
    remnants = _remnants(*as_layout(job, job.named, stock, pattern), pattern.cuts, least, within)
    if remnants or not pattern.remnant:
        return evolve(pattern, remnants=remnants)
    spoilt = evolve(pattern, remnant=0)  # by flaws, or by what is missing
    return _with_remnants(job, stock, evolve(spoilt, cuts=cuts_of(job, spoilt)), least, within)


@lru_cache(4096)
def _remnants(
    problem: Problem, layout: Layout, cuts: tuple[Cut, ...], least: tuple[float, ...], within: Box | None
) -> tuple[Remnant, ...]:
    """Remembered, since each plan of a search has most of the last one's sheets."""
    from cgpack.kinds.sheets import remnants  # it loads shapely

    kind = kind_of(problem)
    if problem.rules.cuts == "free" and within:
        return tuple(remnants.strip_remnants(problem.space, within, least))
    if problem.rules.cuts == "free":
        parts = kind.polygons(problem, layout.spots)
        return tuple(remnants.true_remnants(problem.space, parts, problem.rules.gap, least))
    boards = kind.offcuts(problem, layout.spots, cuts)
    if within:
        boards = [box for box in boards if box[2] > within[0] + TOLERANCE and box[3] > within[1] + TOLERANCE]
    return tuple(remnants.kept_boards(problem.space, boards, least)[: 1 if within else None])


def _box_of(stock: Stock) -> Box:
    left, bottom = stock.corner
    return left, bottom, tidy(left + stock.length), tidy(bottom + stock.width)


def _blade_spans(job: Job, stock: Stock) -> bool:
    return stock.width <= job.rules.max_cut + TOLERANCE
