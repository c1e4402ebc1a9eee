"""Chooses the sheets to lay anew, gives them to a nester on each core, and offers what is better."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from cgpack.plugin import (
    Job,
    Pattern,
    Plan,
    Turn,
    batches,
    common_length,
    covered,
    is_legal,
    replaced,
    salvage,
    size_of,
    width_of_a_cut,
)

if TYPE_CHECKING:
    from cgpack_abut.nester import Nest
    from cgpack_abut.pieces import Pieces

FOR_LINES, FOR_REMNANTS = 0.4, 0.06  # shares of the time
FEW_SHEETS = 6  # beyond them the share for lines falls, since more time may still save a sheet
FOR_HOLES = 0.3
FOR_ONE_TRY = 0.6  # of what is left; a try that gains ends the batch's trading
STRETCH = 5  # the effort between two looks at the clock
MOST_POSES = 600
MOST_TOGETHER = 16  # sheets. On more, the LP's patterns are denser than those that are made one after another.
MOST_ALONE = 6  # patterns of a batch
PART_USED = 0.8  # against the fullest sheet


class Abut:
    def __init__(self, job: Job) -> None:
        self._job, rules = job, job.rules
        sheets = sum((item.quantity or 0) * size_of(job, item) for item in job.items) / max(
            unit.area for unit in job.stock
        )
        self.share = max(FOR_LINES * min(FEW_SHEETS / (sheets or 1), 1) * rules.common_lines, FOR_REMNANTS)
        # A calendar, or a limit on articles or layouts, keeps each part on its own sheet.
        self._trades = rules.common_lines and not (job.schedule or rules.items_per_pattern or rules.max_patterns)

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        if self._job.rules.nesting != "none":
            plan = self._with_holes_filled(plan, turn.part(FOR_HOLES))
        stocks = {name for name, stock in plan.stocks.items() if stock.length and not stock.height}
        waiting = batches(plan, (pattern for pattern in plan.patterns if pattern.stock in stocks))
        while waiting and not turn.stop():
            units = sorted(waiting.pop().units, key=partial(covered, plan))
            own = turn.part(1 / (1 + len(waiting)))
            traded = self._traded(plan, units, own) if self._trades else None
            for offer in [traded] if traded else self._each_alone(plan, units, own):
                yield (plan := offer)

    def _with_holes_filled(self, plan: Plan, turn: Turn) -> Plan:
        """Parts move here with what lies in their holes. A sheet with room to spare has had no cause to use those."""
        emptiest = min(plan.patterns, key=partial(covered, plan), default=None)
        if emptiest is None or not plan.stocks[emptiest.stock].length or plan.stocks[emptiest.stock].height:
            return plan
        *_, shortest = emptiest, *turn.shorten(emptiest)
        shortest = evolve(emptiest, placements=shortest.placements, remnant=0, remnants=(), short_of=None)
        return evolve(plan, patterns=tuple(shortest if each is emptiest else each for each in plan.patterns))

    def _traded(self, plan: Plan, units: list[Pattern], turn: Turn) -> Plan | None:
        """The emptiest sheet has the room to spare. It joins those that share the least, and after a failure fewer."""
        emptiest, *others = units
        others.sort(key=partial(common_length, self._job))
        count = min(len(others), MOST_TOGETHER - 1)
        while count and not turn.stop():
            old = [*others[:count], emptiest]
            if better := self._bettered(old, turn.part(FOR_ONE_TRY)):
                return replaced(plan, old, better)
            count //= 2
        return None

    def _each_alone(self, plan: Plan, units: list[Pattern], turn: Turn) -> Iterator[Plan]:
        job, fullest = self._job, covered(plan, units[-1])
        loose = [unit for unit in units if unit is units[0] or covered(plan, unit) < PART_USED * fullest]
        unshared = sorted(units, key=partial(common_length, job)) if job.rules.common_lines else []
        chosen = list(dict.fromkeys((*loose, *unshared)))[:MOST_ALONE]
        for done, unit in enumerate(chosen):
            if not turn.stop() and (better := self._bettered([unit], turn.part(1 / (len(chosen) - done)))):
                patterns = (
                    evolve(better[0], count=each.count)
                    if (each.stock, each.placements) == (unit.stock, unit.placements)
                    else each
                    for each in plan.patterns
                )
                yield (plan := evolve(plan, patterns=tuple(patterns)))

    def _bettered(self, units: list[Pattern], turn: Turn) -> list[Pattern] | None:
        job = self._job
        if not (new := _laid_anew(job, units, turn)) or not all(is_legal(job, pattern) for pattern in new):
            return None
        saves_a_sheet = sum(pattern.count for pattern in new) < len(units)
        return new if saves_a_sheet or _salvage(job, new) > _salvage(job, units) else None


def _salvage(job: Job, patterns: Sequence[Pattern]) -> float:
    return sum(pattern.count * salvage(job, pattern) for pattern in patterns)


def _laid_anew(job: Job, units: list[Pattern], turn: Turn) -> list[Pattern] | None:
    """The same parts on no more of the same sheets. The last one's stock is filled last."""
    from cgpack_abut.nester import STEP, Nester  # it loads numba
    from cgpack_abut.pieces import Pieces
    from cgpack_abut.tables import poses_on

    pieces = Pieces(job, units)
    if len(pieces.poses) > MOST_POSES:
        return None
    wanted = np.sum([pieces.counts(unit) for unit in units], axis=0)
    counts = Counter(unit.stock for unit in units)
    slots = sorted(counts.items(), key=lambda slot: slot[0] == units[-1].stock)
    tables = {name: poses_on(job, job.stock_named[name], pieces.poses) for name in counts}
    nesters = [Nester(tables, len(wanted), width_of_a_cut(job), random) for random in turn.random.spawn(turn.cores)]
    searches = [nester.search(slots, wanted, turn.effort * STEP) for nester in nesters]
    for _ in turn.stretches(STRETCH):
        if not any(turn.side_by_side([partial(_goes_on, search) for search in searches])):
            break
    best = min((nester.best for nester in nesters if nester.best), key=nesters[0].rank, default=None)
    if best is None or best.left.any():
        return None
    return [_pattern(nest, pieces, tables[nest.stock][1]) for nest in best.nests]


def _goes_on(search: Iterator[None]) -> bool:
    return len(list(islice(search, STRETCH))) == STRETCH


def _pattern(nest: "Nest", pieces: "Pieces", fixed: int) -> Pattern:
    rows = sorted(nest.parts.tolist(), key=lambda row: row[1:])
    parts = (part for pose, x, y in rows for part in pieces.placed(pieces.poses[int(pose) - fixed], x, y))
    return Pattern(nest.stock, nest.count, tuple(parts))
