"""The room around a load's pinned parts, as stock that any search can fill."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from attrs import evolve, frozen

from cgpack.kinds.checker import as_layout, misplaced, pattern_faults
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.cutting import cuts_of
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.decimals import tidy
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Pattern, Placement, moved_parts
from cgpack.model.space import TOLERANCE, Zone
from cgpack.model.tolerance import for_plans
from cgpack.planning.finish.assembly import Queue

Parts = tuple[Placement, ...]
Shift = tuple[float, float, float]


@frozen
class Room:
    stock: Stock
    shift: Shift = (0, 0, 0)  # from its own origin to the load's
    parts: Parts = ()  # that lie in it now, in its own terms


@frozen
class OpenLoad:
    fixed: Pattern  # the pinned parts, and those that cannot move without them
    rooms: tuple[Room, ...]

    @property
    def as_laid(self) -> list[Pattern]:
        return [Pattern(room.stock.name, self.fixed.count, room.parts) for room in self.rooms if room.parts]

    def filled(self, patterns: Sequence[Pattern]) -> Iterator[Pattern]:
        """Its units, with what those patterns put in its rooms."""
        queues = {room.stock.name: Queue() for room in self.rooms}
        for pattern in patterns:
            if pattern.stock in queues:
                queues[pattern.stock].put(pattern.placements, pattern.count)
        left = self.fixed.count
        while left:
            run, parts = int(min([left, *(queue.repeats(1) for queue in queues.values())])), self.fixed.placements
            for room in self.rooms:
                parts += _moved(queues[room.stock.name].take(run)[0] or (), room.shift, 1)
            yield evolve(self.fixed, count=run, placements=parts)
            left -= run


def opened(job: Job, pattern: Pattern, name: str) -> OpenLoad:
    """For a legal pattern. Its rooms belong to the job `with_grown_zones`, and their names begin with `name`."""
    job = with_grown_zones(job)
    stock = job.stock_named[pattern.stock]
    if pattern.pinned or stock.coil or stock.run or not pattern.has_pins:
        return OpenLoad(pattern, ())
    # Some search must see to the order of two firings, and none that fills a room does.
    fixed = tuple(part for part in pattern.placements if part.pinned or part.item in job.fired_twice)
    around = _in_layers if kind_of(job).in_layers(stock) else _around
    fixed, rooms = around(job, stock, pattern.placements, fixed)
    spare = stock.max_weight - tally.weight(job, pattern)
    spare -= job.rules.spacer_weight if _adds_a_shelf(pattern, rooms) else 0
    if spare < 0:
        rooms = [room for room in rooms if not _adds_a_shelf(pattern, [room])]
    named = []
    for number, room in enumerate(rooms, 1):
        own = tally.weight(job, evolve(pattern, placements=room.parts)) + max(spare, 0) / len(rooms)
        limits = evolve(room.stock, available=pattern.count, max_weight=round(own, 7), per_day=None)
        named.append(evolve(room, stock=evolve(limits, name=f"{name}.{number}", cost=0, cost_per_kg=None)))
    return OpenLoad(evolve(pattern, placements=fixed), tuple(named))


def _adds_a_shelf(pattern: Pattern, rooms: Sequence[Room]) -> bool:
    return any(room.shift[2] > max(part.z for part in pattern.placements) + TOLERANCE for room in rooms)


def _in_layers(job: Job, stock: Stock, parts: Parts, pinned: Parts) -> tuple[Parts, list[Room]]:
    """Each shelf with pins is a room, and so is all that is above the highest. No shelf below that one may sink."""
    rules, highest = job.rules, max(part.z for part in pinned) + TOLERANCE
    below = sorted((part for part in parts if part.z <= highest), key=lambda part: part.z)
    fixed, rooms, shelves, top = list[Placement](), list[Room](), 0, 0.0
    for z, group in groupby(below, lambda part: round(part.z, 6)):
        shelf = tuple(group)
        tallest = max(shelf, key=lambda part: (job.named[part.item].height_of(part.holds), part in pinned))
        height = tidy(job.named[tallest.item].height_of(tallest.holds) + rules.headroom)
        shelves, top = shelves + 1, z + rules.rise(height)
        if not any(part in pinned for part in shelf):
            fixed += shelf
            continue
        staying = _moved([part for part in shelf if part in pinned or part is tallest], (0, 0, z), -1)
        flat, own = _around(job, evolve(stock, height=height, max_layers=1), _moved(shelf, (0, 0, z), -1), staying)
        fixed += _moved(flat, (0, 0, z), 1)
        rooms += [evolve(room, shift=(*room.shift[:2], z)) for room in own]
    above = [part for part in parts if part.z > highest]
    top = min((part.z for part in above), default=top)
    lowest = min(item.height for item in job.items) + rules.headroom
    if top + lowest <= stock.height + TOLERANCE and shelves < stock.max_layers:
        upper = evolve(stock, height=tidy(stock.height - top), max_layers=stock.max_layers - shelves)
        rooms.append(Room(upper, (0, 0, top), _moved(above, (0, 0, top), -1)))
    return tuple(fixed), rooms


def _around(job: Job, stock: Stock, parts: Parts, fixed: Parts) -> tuple[Parts, list[Room]]:
    """A part that no room could hold where it lies is fixed too, so that the load is never made worse."""
    for _ in range(2):
        loose = set(parts) - set(fixed)
        rooms = [
            _with_parts(job, room, [part for part in parts if part in loose]) for room in _rooms(job, stock, fixed)
        ]
        for room in rooms:
            loose -= {part for part in loose if _moved([part], room.shift, -1)[0] in room.parts}
        if not loose:
            return fixed, rooms
        fixed += tuple(part for part in parts if part in loose)
    return parts, _rooms(job, stock, parts)


def _with_parts(job: Job, room: Room, parts: Sequence[Placement]) -> Room:
    job = evolve(job, stock=(room.stock,))
    pattern = Pattern(room.stock.name, 1, _moved(parts, room.shift, -1))
    wrong = misplaced(job, pattern)
    pattern = evolve(pattern, placements=tuple(part for n, part in enumerate(pattern.placements) if n not in wrong))
    return room if any(pattern_faults(job, job.named, room.stock, pattern)) else evolve(room, parts=pattern.placements)


def _rooms(job: Job, stock: Stock, fixed: Parts) -> list[Room]:
    kind, rules = kind_of(job), job.rules
    if kind.axes == 1 or rules.cuts != "free":
        # In the sizes that the search had, so that what fitted exactly does so again.
        return list((_lengths_between if kind.axes == 1 else _offcuts)(for_plans(job), stock, fixed))
    if kind.drawn and not all(job.named[part.item].diameter for part in fixed):
        from cgpack.kinds.sheets.around import sheets_around  # it loads shapely

        problem, layout = as_layout(job, job.named, stock, Pattern(stock.name, 1, fixed))
        return [Room(sheet) for sheet in sheets_around(stock, rules, kind.polygons(problem, layout.spots), job.items)]
    return [Room(evolve(stock, keep_out=(*stock.keep_out, *dict.fromkeys(_zone(job, part) for part in fixed))))]


def _zone(job: Job, part: Placement) -> Zone:
    left, bottom, right, top, _ = kind_of(job).outline(job.named[part.item], part)
    # A true shape may lie around a zone, and then owes the part its clearance.
    gap = max(job.rules.gap, job.rules.clearance) if kind_of(job).drawn else job.rules.gap
    if diameter := job.named[part.item].diameter:
        return Zone(x=part.x, y=part.y, diameter=tidy(diameter + 2 * gap))
    length, width = tidy(right - left + 2 * gap), tidy(top - bottom + 2 * gap)
    return Zone(x=tidy(left - gap), y=tidy(bottom - gap), length=length, width=width)


def _lengths_between(job: Job, stock: Stock, fixed: Parts) -> Iterator[Room]:
    gap, margin = job.rules.gap, job.rules.margin
    taken = sorted((part.x - gap, part.x + job.named[part.item].length + gap) for part in fixed)
    for (_, start), (end, _) in pairwise([(0, margin), *taken, (stock.length - margin, 0)]):
        if end - start >= min(item.length for item in job.items) - TOLERANCE:
            yield Room(evolve(stock, length=tidy(end - start + 2 * margin)), (start - margin, 0, 0))


def _offcuts(job: Job, stock: Stock, fixed: Parts) -> Iterator[Room]:
    """What a saw leaves when it frees the fixed parts. Each is given a margin, which is not there."""
    job, pattern, margin = evolve(job, stock=(stock,)), Pattern(stock.name, 1, fixed), job.rules.margin
    if stock.outline or stock.diameter or any(pattern_faults(job, job.named, stock, pattern)):
        return
    problem, layout = as_layout(job, job.named, stock, pattern)
    for left, bottom, right, top in kind_of(job).offcuts(problem, layout.spots, cuts_of(job, pattern)):
        left, bottom = max(left, margin) - margin, max(bottom, margin) - margin
        length, width = min(right + margin, stock.length) - left, min(top + margin, stock.width) - bottom
        if min(length, width) - 2 * margin >= min(min(item.length, item.width) for item in job.items) - TOLERANCE:
            zones = tuple(evolve(zone, x=zone.x - left, y=zone.y - bottom) for zone in stock.keep_out)
            yield Room(evolve(stock, length=tidy(length), width=tidy(width), keep_out=zones), (left, bottom, 0))


def _moved(parts: Sequence[Placement], shift: Shift, sign: int) -> Parts:
    return moved_parts(parts, *(sign * by for by in shift))


def companions(job: Job, load: OpenLoad) -> set[str]:
    """Items that may join the load in any mix. Those that lie on it go first, and then the most wanted."""
    present = {part.item for pattern in (load.fixed, *load.as_laid) for part in pattern.placements}
    items, stock = [job.named[name] for name in present], job.stock_named[load.fixed.stock]
    kind, rules = kind_of(job), job.rules
    least = min(kind.size(job.named[part.item]) for part in load.fixed.placements)
    for item in sorted(job.items, key=lambda item: -item.wanted("solve") * kind.size(item)):
        recipes = [each.recipe for each in (*items, item) if each.recipe is not None]
        is_alike = item.suits(stock) and all(item.suits(other) for other in items)
        if item.name in present or not is_alike or len(items) >= (rules.items_per_pattern or math.inf):
            continue
        if not recipes or max(recipes) - min(recipes) <= rules.recipe_span:
            items.append(item)
    # To a search the fixed parts are holes in the sheet, and a true shape may lie around those.
    surrounds = kind.drawn and rules.nesting == "none"
    return {item.name for item in items if not (surrounds and kind.size(item) - kind.solid(item) >= least)}
