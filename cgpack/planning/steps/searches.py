"""Starts a search for each version of the job, and gives each its turn."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.model.job import Job
from cgpack.planning.best import Best
from cgpack.planning.finish.calendar import days_spanned
from cgpack.planning.reductions.reduce import Versions
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.earlier import still_legal
from cgpack.planning.searches.geometric import ArticleBound, GeometricBounds
from cgpack.planning.searches.planner import Context, PlanSource
from cgpack.time_shares import GoalShares

Search = TypeVar("Search", bound=PlanSource)
EARLIER_STANDS = "The search found nothing better than the earlier plan, which stands."


class Searches(Generic[Search]):
    def __init__(
        self,
        versions: Versions,
        best: Best,
        context: Context,
        start: Callable[[Job, Context], Search],
        *,
        gives_plans: bool = True,
    ) -> None:
        self._versions, self._best = versions, best
        self._searches = {version: start(version.job, _context_for(version, context)) for version in versions.for_plans}
        for version, search in self._searches.items():
            best.follow(search, version, gives_plans)

        rest = versions.rest
        if earlier := still_legal(rest.start, rest.job, best.goal, best.stock_limit):
            best.offer(evolve(earlier, notes=(EARLIER_STANDS,)), rest)

        if best.goal == "solve" and rest.job.rules.items_per_pattern:
            best.trust(ArticleBound(rest.job), rest)

        bounding = evolve(context, max_patterns=None, reserves={})
        self.for_bounds: Search | None = None
        self._geometry: GeometricBounds | None = None
        if versions.for_bounds:
            self.for_bounds = start(versions.for_bounds.job, bounding)
            best.trust(self.for_bounds, versions.for_bounds)
        if versions.for_geometry and best.goal == "solve":
            self._geometry = GeometricBounds(versions.for_geometry.job, bounding)
            best.trust(self._geometry, versions.for_geometry)

    @property
    def all(self) -> list[tuple[Version, Search]]:
        return list(self._searches.items())

    def for_plans(self, budget: Budget) -> Iterator[tuple[Version, Search, Budget]]:
        """Each with its share of the budget. Some is left over if there is a search `for_bounds`."""
        if self._geometry:
            horizon = days_spanned(self._best.plan()) if self._versions.rest.job.schedule else 0
            self._geometry.tighten(max(horizon, 1), budget.fraction(GoalShares.GEOMETRY).stop)
        if self.for_bounds:
            budget = budget.fraction(GoalShares.PLANS)
        for place, (version, search) in enumerate(self._searches.items()):
            if place == 0 or not self._best.meets_bounds_of(version):
                yield version, search, budget.fraction(self._versions.for_plans[version])


def _context_for(version: Version, context: Context) -> Context:
    """Unused patterns are saved with the plan as they are, so those of another kind are not."""
    is_own_kind = version.job.kind == version.lineage()[-1].job.kind
    return evolve(context, start_from=version.start, reserves=context.reserves if is_own_kind else {})
