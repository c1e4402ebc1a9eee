"""Takes a sheet out of the plan, and finds room for its parts on the others."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cgpack.plugin import (
    FEW_COPIES,
    Job,
    Pattern,
    Plan,
    Stock,
    Turn,
    batches,
    covered,
    leaves_remnants,
    mean_copies,
    reach,
    replaced,
    size_of,
)

if TYPE_CHECKING:
    from cgpack_separate.emptying import Emptying

SOME_COPIES = 30  # of one shape, in the mean; with more, patterns that repeat do better
LEADING, RIVAL = 0.6, 0.5  # shares of the time
FOR_SEARCH = 0.92  # of a turn; the rest lays out the last sheet
MOST_ON_A_SHEET = 150
FULL = 0.85  # of a sheet: no more is hoped for, when it is to take the parts of another stock


class Across:
    races = True

    def __init__(self, job: Job) -> None:
        self.share = LEADING if mean_copies(job) <= FEW_COPIES else RIVAL
        self._begun: dict[object, Emptying] = {}

    @staticmethod
    def suits(job: Job) -> bool:
        return mean_copies(job) <= SOME_COPIES and any(_is_plain(job, stock) for stock in job.stock)

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        waiting = list(_tasks(plan))
        while waiting:
            units = waiting.pop()
            own = turn.part(len(units) / sum(map(len, (units, *waiting))))
            # Where stocks are mixed, a sheet can be in two tasks, and the first may have changed it.
            if {unit.placements for unit in units} - {pattern.placements for pattern in plan.patterns}:
                continue
            better = self._emptying(plan, units, turn).run(own.part(FOR_SEARCH), own)
            if better and len(better) == len(units) and leaves_remnants(plan.job):
                better[-1] = [better[-1], *own.shorten(better[-1])][-1]
                if reach(plan.job, better[-1].placements) > min(reach(plan.job, unit.placements) for unit in units):
                    continue  # it would lose this material's remnant, which a gain on another could hide
            if better and (offer := replaced(plan, units, better)):
                yield (plan := offer)

    def _emptying(self, plan: Plan, units: list[Pattern], turn: Turn) -> "Emptying":
        """It goes on where it stopped, unless others have bettered the plan since."""
        from cgpack_separate.emptying import Emptying  # it loads numba

        parts = Counter((part.item, part.holds) for unit in units for part in unit.placements)
        key = units[0].stock, units[-1].stock, frozenset(parts.items())
        if key not in self._begun or self._begun[key].units > len(units):
            self._begun[key] = Emptying(plan.job, units, turn)
        return self._begun[key]


def _is_plain(job: Job, stock: Stock) -> bool:
    """Parts that move between sheets are not weighed."""
    is_weighed = stock.max_weight < math.inf and any(item.weight for item in job.items)
    return not (stock.coil or stock.height or is_weighed)


def _tasks(plan: Plan) -> Iterator[list[Pattern]]:
    """Each is a sheet to be emptied, and then the sheets of one stock that may take its parts.

    The sheet is the one that costs the most for what it holds, of those for which the others seem to have room.
    """
    job = plan.job
    plain = (each for each in plan.patterns if _is_plain(job, plan.stocks[each.stock]))
    for batch in batches(plan, (each for each in plain if len(each.placements) <= MOST_ON_A_SHEET)):
        areas = [covered(plan, unit) * size_of(job, plan.stocks[unit.stock]) for unit in batch.units]
        dearest = sorted(range(len(areas)), key=lambda unit: -plan.stocks[batch.units[unit].stock].cost / areas[unit])
        for stock in batch.stock:
            own = [index for index, unit in enumerate(batch.units) if unit.stock == stock.name]
            room = sum(FULL * size_of(job, stock) - areas[index] for index in own)
            # One of their own takes its room with it. Where none can go, the dearest of their own is made emptier.
            hopeful = [
                index for index in dearest if room >= (FULL * size_of(job, stock) if index in own else areas[index])
            ]
            givers = (index for index in (*hopeful, *(index for index in dearest if index in own)) if own != [index])
            if (giver := next(givers, None)) is not None:
                yield [batch.units[giver], *(batch.units[index] for index in own if index != giver)]
