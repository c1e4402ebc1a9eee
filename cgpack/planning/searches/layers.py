"""Plans jobs with layers or nests. One linked LP decides them together, wherever that is exact."""

import math
from collections.abc import Callable

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.model.job import Job
from cgpack.planning.formulate.constraints import Constraints, limits_whole_units
from cgpack.planning.formulate.heights import rounded_heights
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.formulate.whole_units import whole_unit_plugin
from cgpack.planning.searches import sequential, tallest_first
from cgpack.planning.searches.columns import ColumnPlanner
from cgpack.planning.searches.planner import Context, SearchState
from cgpack.planning.searches.stacking import within_weight
from cgpack.time_shares import LayerShares

ConstraintsFor = Callable[[Job], Constraints]


class LayeredPlanner(ColumnPlanner):
    """Where weight can bind or heights were rounded, the linked search only proposes, and this one has whole units."""

    def __init__(self, job: Job, constraints_for: ConstraintsFor, context: Context) -> None:
        self._constraints_for = constraints_for
        self._spaces, self._rounded = Spaces(context.plugins), rounded_heights(job)
        self._proposing: ColumnPlanner | None = None
        self._begun = False
        formulation = self._spaces.linked(constraints_for(job), self._rounded.up if self._rounded else None)
        if self._rounded or limits_whole_units(job):
            self._proposing = ColumnPlanner(formulation, context)
            plugin = whole_unit_plugin(context.plugins, context.dispatcher)
            formulation = self._spaces.whole(constraints_for(job), [plugin])
        super().__init__(formulation, context)

    def improve(self, budget: Budget) -> None:
        if self.formulation.goal == "solve" and tallest_first.applies(self.job) and self._may_gain(budget):
            self.complete(
                tallest_first.tallest_first(self.job, self.context, budget.fraction(LayerShares.TALLEST_FIRST))
            )
        if not self._begun:
            self._begun = True
            self._begin(budget)
        if self._may_gain(budget) and not self._weight_binds():
            self._search_linked(budget)
        if self._proposing and self._may_gain(budget):
            super().improve(budget)

    def state(self) -> SearchState:
        state = super().state()
        if self._proposing and not state.authors:
            return evolve(state, authors=self._proposing.state().authors)
        return state

    def _begin(self, budget: Budget) -> None:
        self.search.start(budget.fraction(LayerShares.START))
        self._search_linked(budget.fraction(LayerShares.FIRST_ADVANCE))
        if self._rounded and not budget.stop():
            stop = budget.fraction(LayerShares.BOUND).stop
            lower = self._spaces.linked(self._constraints_for(self.job), self._rounded.down)
            self.take_bound(lower.ceiling_bound(stop))
        # The baseline runs too, so that no plan is worse than it.
        if self.formulation.goal == "solve" and sequential.applies(self.job) and self._may_gain(budget):
            self.offer(sequential.sequential_units(self.job, self.context, budget.fraction(LayerShares.BASELINE)))

    def _search_linked(self, budget: Budget) -> None:
        if self._proposing is None:
            return super().improve(budget)
        self._proposing.improve(budget.fraction(LayerShares.LINKED))
        if not self._rounded:
            self.take_bound(self._proposing.bound)
        if units := self._proposing.units():
            self.offer(within_weight(self.job, units, self.context, budget.fraction(LayerShares.RESTACK)))

    def _weight_binds(self) -> bool:
        """Whether the linked search's best plan was lost on the way to whole units."""
        if self._proposing is None or not limits_whole_units(self.job):
            return False
        proposed, whole = self._proposing.state().objective, self.state().objective
        return proposed is not None and (whole is None or not math.isclose(proposed, whole))

    def _may_gain(self, budget: Budget) -> bool:
        return not (self.search.proved or budget.spent())
