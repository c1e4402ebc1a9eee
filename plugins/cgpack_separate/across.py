"""Takes the emptiest sheet out of the plan, and finds room for its parts on the others."""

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
    leaves_remnants,
    mean_copies,
    reach,
    replaced,
)

if TYPE_CHECKING:
    from cgpack_separate.emptying import Emptying

SOME_COPIES = 30  # of one shape, in the mean; with more, patterns that repeat do better
LEADING, RIVAL = 0.6, 0.5  # shares of the time
FOR_SEARCH = 0.92  # of a turn; the rest lays out the last sheet
MOST_ON_A_SHEET = 150


class Across:
    races = True

    def __init__(self, job: Job) -> None:
        self.share = LEADING if mean_copies(job) <= FEW_COPIES else RIVAL
        self._begun: dict[object, Emptying] = {}

    @staticmethod
    def suits(job: Job) -> bool:
        return mean_copies(job) <= SOME_COPIES and any(_is_plain(job, stock) for stock in job.stock)

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        waiting = _rows_of_sheets(plan)
        while waiting:
            units = waiting.pop()
            own = turn.part(len(units) / sum(map(len, (units, *waiting))))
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

        key = units[0].stock, frozenset(Counter((p.item, p.holds) for unit in units for p in unit.placements).items())
        if key not in self._begun or self._begun[key].units > len(units):
            self._begun[key] = Emptying(plan.job, units, turn)
        return self._begun[key]


def _is_plain(job: Job, stock: Stock) -> bool:
    """Parts that move between sheets are not weighed."""
    is_weighed = stock.max_weight < math.inf and any(item.weight for item in job.items)
    return not (stock.coil or stock.height or is_weighed)


def _rows_of_sheets(plan: Plan) -> list[list[Pattern]]:
    """Each of one stock, and with parts that may share a sheet."""
    rows = []
    for stock in plan.job.stock:
        own = [each for each in plan.patterns if each.stock == stock.name and len(each.placements) <= MOST_ON_A_SHEET]
        if _is_plain(plan.job, stock):
            rows += [batch.units for batch in batches(plan, own) if len(batch.units) > 1]
    return rows
