"""Turns the rectangles that lie askew to the nearest right angle, and separates what then overlaps."""

import math
from collections.abc import Iterator

from attrs import evolve

from cgpack.plugin import Job, Pattern, Plan, Turn, reach, size_of

PATIENCE, MOST_WORK = 40, 150_000  # for one try
TRIES = 3  # with all of a sheet's rectangles at once; then each is tried by itself
MOST_PARTS = 400
BOXY = 0.9


class Square:
    share = 0.02

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        patterns = list(plan.patterns)
        for index, pattern in enumerate(patterns):
            if not turn.stop() and _is_worth_a_try(plan, pattern) and (squared := _squared(plan, pattern, turn)):
                patterns[index] = evolve(squared, count=pattern.count)
        if tuple(patterns) != plan.patterns:
            yield evolve(plan, patterns=tuple(patterns))


def may_lie_askew(job: Job, name: str) -> bool:
    """Whether it turns freely, and is about a rectangle. It is a quick look, so that most plans load no kernel."""
    item = job.named[name]
    least_box = min(map(math.prod, item.orientations(job.kind)))
    return item.rotate and not item.angles and size_of(job, item) > BOXY * least_box


def _is_worth_a_try(plan: Plan, pattern: Pattern) -> bool:
    job, stock = plan.job, plan.stocks[pattern.stock]
    if not stock.length or stock.height or len(pattern.placements) > MOST_PARTS:
        return False
    return any(may_lie_askew(job, name) for name in {part.item for part in pattern.placements if part.angle % 90})


def _squared(plan: Plan, pattern: Pattern, turn: Turn) -> Pattern | None:
    from cgpack_separate.sheets import Sheets

    job = plan.job
    sheets = Sheets(job, plan.stocks[pattern.stock], [pattern])
    bench, given = sheets.bench, sheets.parts(pattern)
    bench.seed(turn.random)
    room, parts = bench.room.copy(), given
    if pattern.remnant or pattern.remnants:
        room[2] = min(room[2], reach(job, pattern.placements) + job.rules.gap / 2)
    singly = [[place] for place, part in enumerate(parts) if bench.squared(part) != part]
    for places in [range(len(parts))] * TRIES + singly:
        trial = [bench.squared(part) if place in places else part for place, part in enumerate(parts)]
        if trial != parts and bench.crowd(trial, [], room) and bench.separate(PATIENCE, MOST_WORK, turn.stop):
            parts = bench.moving()
    return None if parts is given else sheets.pattern(parts)
