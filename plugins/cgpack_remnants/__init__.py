"""Gathers the spare room, and packs part-used sheets to one end, so that what is left is one piece worth keeping."""

from collections.abc import Iterator

from attrs import evolve

from cgpack.plugin import Job, Pattern, Plan, Turn, covered, is_legal, leaves_remnants, reach
from cgpack_remnants.gathering import gathered

MOST_SHEETS, MOST_PARTS = 4, 5000  # one try with more parts would take longer than all the time for this
PART_USED = 0.75  # a sheet that is covered less than this
LOOSE = 0.85  # likewise, for true shapes, against the fullest sheet
HALVINGS, CLOSE_ENOUGH = 7, 0.005  # the second, of the sheet's length
SECONDS, SHARE_OF_SEARCH = 0.5, 0.1  # all that it takes, but for true shapes: a quick solve must stay quick


class RemnantPacker:
    share = 0.04
    in_rows = True  # the pricers lay the parts out, and they keep that rule

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        given = plan
        if plan.job.kind != "shapes" and not plan.job.schedule:  # true shapes have `across` for this
            plan = gathered(plan, turn.part(0.5, SECONDS + SHARE_OF_SEARCH * turn.searched))
        patterns = list(plan.patterns)
        fills = {index: covered(plan, pattern) for index, pattern in enumerate(patterns) if _may_pack(plan, pattern)}
        packings = _drawn_tight(plan, fills, turn) if plan.job.kind == "shapes" else _halved(plan, fills, turn)
        for index, packed in packings:
            patterns[index] = packed
            yield (given := evolve(plan, patterns=tuple(patterns)))
        if given.patterns != tuple(patterns):
            yield plan


def create(job: Job, goal: str) -> RemnantPacker | None:
    """Gathers the spare room at one end of one sheet, for a remnant that is worth keeping."""
    return RemnantPacker() if goal == "solve" and leaves_remnants(job) else None


def _may_pack(plan: Plan, pattern: Pattern) -> bool:
    stock = plan.stocks[pattern.stock]
    return bool(stock.length) and not stock.height and len(pattern.placements) <= MOST_PARTS


def _emptiest(plan: Plan, fills: dict[int, float]) -> list[int]:
    """A few, and the last sheet of every material."""
    by_fill, lasts = sorted(fills, key=fills.__getitem__), _last_sheets(plan, fills)
    return [index for place, index in enumerate(by_fill) if place < MOST_SHEETS or index in lasts]


def _last_sheets(plan: Plan, fills: dict[int, float]) -> set[int]:
    """The emptiest of each material and thickness."""
    lasts = {}
    for index in sorted(fills, key=fills.__getitem__, reverse=True):
        item = plan.job.named[plan.patterns[index].placements[0].item]
        lasts[item.material, item.thickness] = index
    return set(lasts.values())


def _drawn_tight(plan: Plan, fills: dict[int, float], turn: Turn) -> Iterator[tuple[int, Pattern]]:
    """Nests of true shapes take far longer to draw tight, and it gains far more. Last sheets get the most time."""
    lasts = _last_sheets(plan, fills)
    loose = [index for index in _emptiest(plan, fills) if index in lasts or fills[index] < LOOSE * max(fills.values())]
    for left, index in reversed(list(enumerate(loose, 1))):
        for shorter in turn.part(1 / (left if index in lasts else left**2)).shorten(plan.patterns[index]):
            yield index, shorter


def _halved(plan: Plan, fills: dict[int, float], turn: Turn) -> Iterator[tuple[int, Pattern]]:
    part_used = [index for index in _emptiest(plan, fills) if fills[index] < PART_USED]
    seconds = SECONDS + SHARE_OF_SEARCH * turn.searched
    for done, index in enumerate(part_used):
        # Each has its own seconds, since the first may spend them all on loading a kernel.
        own = turn.part(1 / (len(part_used) - done), seconds / len(part_used))
        if packed := _on_shortest_sheet(plan, plan.patterns[index], fills[index], own):
            yield index, packed


def _on_shortest_sheet(plan: Plan, pattern: Pattern, fill: float, turn: Turn) -> Pattern | None:
    """Halve the interval in which the shortest sheet that holds the parts must lie."""
    job, stock, best = plan.job, plan.stocks[pattern.stock], None
    short, long = fill * stock.length, reach(job, pattern.placements) + job.rules.margin
    for _ in range(HALVINGS):
        if turn.stop() or long - short < CLOSE_ENOUGH * stock.length:
            break
        length = round((short + long) / 2, 3)
        packed = turn.repack([pattern], evolve(stock, length=length))
        if packed is None:
            short = length
            continue
        long = min(reach(job, packed.placements) + job.rules.margin, length)
        if is_legal(job, packed):  # the whole sheet may need a longer cut than the short one did
            best = evolve(packed, count=pattern.count)
    return best
