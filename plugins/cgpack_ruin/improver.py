"""Gives each batch of the plan to a team, and offers what that finds."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from cgpack.plugin import (
    Batch,
    Job,
    Plan,
    Stock,
    Turn,
    batches,
    cost_of,
    covered,
    replaced,
)

if TYPE_CHECKING:
    from cgpack_ruin.team import Team

TAIL = 6  # the emptiest units of a large order


class RuinImprover:
    def __init__(self, job: Job, stock: Sequence[Stock], share: float, races: bool) -> None:
        """One that does not race sees only the last units of the plan."""
        self.share, self.races = share, races
        self._job, self._stock = job, {each.name for each in stock}
        self._teams: dict[object, Team] = {}

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        patterns = [pattern for pattern in plan.patterns if pattern.stock in self._stock]
        if not self.races:
            single = (pattern for pattern in patterns if pattern.count == 1)
            patterns = sorted(single, key=partial(covered, plan))[:TAIL]
        waiting = [batch for batch in batches(plan, patterns) if len(batch.units) > 1]
        while waiting:
            batch = waiting.pop()
            share = len(batch.units) / sum(len(each.units) for each in (batch, *waiting))
            # What is enough for the whole plan to meet its bound.
            enough = cost_of(self._job, batch.units) - ((plan.objective or 0) - (plan.bound or 0))
            units = batch.units
            for better in self._team(batch, turn).improve(batch.units, enough, turn.part(share)):
                if offer := replaced(plan, units, better):
                    plan, units = offer, better
                    yield plan

    def _team(self, batch: Batch, turn: Turn) -> "Team":
        """The same one in every turn, for as long as the batch has the same parts."""
        from cgpack_ruin.team import Team  # it loads numba

        parts = [part for unit in batch.units for part in unit.placements]
        stock = tuple(each for each in batch.stock if each.name in self._stock)
        key = stock, frozenset(Counter((part.item, part.holds) for part in parts).items())
        if key not in self._teams:
            self._teams[key] = Team(self._job, parts, stock, turn)
        return self._teams[key]
