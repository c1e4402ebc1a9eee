"""The one keeper of plans and bounds. It can be asked at any moment, also from another thread than the search's."""

import math
from collections import Counter
from collections.abc import Callable

from attrs import evolve, frozen

from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.plan import Goal, Plan
from cgpack.planning.finish.plans import Bounds, make_plan, with_bounds
from cgpack.planning.finish.ranking import Standing, rank, standing, standing_of
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.planner import ANY_LATENESS, PlanSource, Prover, SearchState

_NOTHING = SearchState(None)


@frozen
class _Offer:
    plan: Plan
    authors: Counter[str]
    improved: bool  # by a plug-in


class Best:
    """Every plan and every bound is for one version of the job. Between versions, the first one met wins a full tie.

    All versions that have plans must leave the same loads out, so that their plans can be compared as they are.
    """

    def __init__(self, goal: Goal, stock_limit: int | None = None, max_patterns: int | None = None) -> None:
        self.goal, self.stock_limit, self._max_patterns = goal, stock_limit, max_patterns
        self._offers: dict[Version, list[_Offer]] = {}  # the best first
        self._searches: dict[Version, PlanSource] = {}
        self._provers: list[tuple[Version, Prover]] = []
        self.last_resorts: list[Callable[[], None]] = []  # each may offer a plan, if none is within `max_patterns`

    @property
    def whole(self) -> Version:
        return next(iter(self._offers)).lineage()[-1]

    def follow(self, search: PlanSource, version: Version, gives_plans: bool = True) -> None:
        """Its plans and its bounds count from now on, as it finds them."""
        self._offers.setdefault(version, [])
        if gives_plans:
            self._searches[version] = search
        self.trust(search, version)

    def trust(self, prover: Prover, version: Version) -> None:
        """Only its bounds count."""
        self._provers.append((version, prover))

    def offer(self, plan: Plan, version: Version, authors: Counter[str] | None = None, improved: bool = False) -> bool:
        """Whether it is kept, which it is unless the version has a better one. Its patterns must have been checked."""
        if not plan.found or not self._is_within_limit(plan):
            return False
        held = self._best_for(version)
        if held and rank(held) < rank(plan):
            return False
        offer = _Offer(plan, self.authors() if authors is None else authors, improved)
        older = [each for each in self._offers.get(version, []) if improved and not each.improved]
        self._offers[version] = [offer, *older]
        return True

    def state(self) -> SearchState:
        """Of the best plan, with the loads that the reductions have left out."""
        state = self._best_state()
        for loads in filter(None, (version.left_out for version in next(iter(self._offers)).lineage())):
            if state.objective is not None:
                objective, lateness = state.objective + objective_of(loads), (state.lateness or 0) + loads.lateness
                state = evolve(state, objective=objective, lateness=lateness)
        return state

    def standing(self) -> Standing:
        return self._standing(self._best_state())

    def authors(self) -> Counter[str]:
        return self._best_state().authors

    def bounds(self, version: Version, lateness: int) -> Bounds | None:
        """The strongest that hold for that version's plans of such lateness."""
        provers = [(own, prover) for own, prover in self._provers if own.proves_for(version)]
        if not provers:
            return None
        known = [prover.bounds(lateness) for _, prover in provers]
        is_rounded = any(each.is_rounded for own, _ in provers for each in own.lineage())
        strongest = min if self.goal == "fill" else max
        objective, late = strongest(bounds.objective for bounds in known), max(bounds.lateness for bounds in known)
        is_closed = is_rounded or any(bounds.closed for bounds in known)
        return Bounds(objective, late, is_closed, max(bounds.rush_lateness for bounds in known))

    def meets_bounds_of(self, version: Version) -> bool:
        """Whether no plan of that version could beat the best."""
        state = self._best_state()
        bounds = self.bounds(version, state.lateness or 0)
        if state.objective is None or bounds is None or (state.lateness or 0) > bounds.lateness:
            return False
        if state.rush_lateness > bounds.rush_lateness:
            return False
        gap = bounds.objective - state.objective if self.goal == "fill" else state.objective - bounds.objective
        return gap <= bounds.allowance * state.objective

    def plan_for(self, version: Version) -> Plan | None:
        """That version's best, with its own bounds."""
        plan = self._best_for(version)
        return plan and self._bounded(plan, version)

    def plan(self, cautious: bool = False) -> Plan:
        """The best of all, as a plan for the whole job. If `cautious`, of those least likely to fail the check."""
        plan, version = self._chosen(cautious)
        for own in version.lineage():
            plan = self._bounded(plan, own)
            if own.parent:
                plan = own.restore(plan, own.parent.job)
        return plan

    def _chosen(self, cautious: bool) -> tuple[Plan, Version]:
        plans = [(plan, version) for version in list(self._offers) for plan in self._plans(version, cautious)]
        unlimited, version = min(plans, key=lambda pair: _rank_between_versions(pair[0]))
        if not unlimited.found:
            return plans[-1]  # the version that is least reduced knows best why
        if not self._max_patterns or not unlimited.patterns:
            return unlimited, version
        within = [pair for pair in plans if pair[0].found and self._is_within_limit(pair[0])]
        if not within and self.last_resorts:
            self.last_resorts.pop(0)()
            return self._chosen(cautious)
        no_plan = make_plan(version.job, self.goal, None), version
        plan, version = min(within, key=lambda pair: standing(pair[0]), default=no_plan)
        return evolve(plan, notes=(*plan.notes, _cost_of_limit(self._max_patterns, plan, unlimited))), version

    def _plans(self, version: Version, cautious: bool = False) -> list[Plan]:
        """The best first. An offer wins a tie with the search, since it came from a later step."""
        offers = self._offers.get(version, [])
        plans = [offer.plan for offer in offers if not (cautious and offer.improved)]
        if search := self._searches.get(version):
            plans.append(search.plan(cautious))
        return sorted(plans, key=rank)

    def _best_for(self, version: Version) -> Plan | None:
        offers, search = self._offers.get(version), self._searches.get(version)
        if offers and search and standing(offers[0].plan) <= self._standing(search.state()):
            return offers[0].plan  # which saves building the search's plan
        return next((plan for plan in self._plans(version) if plan.found and self._is_within_limit(plan)), None)

    def _best_state(self) -> SearchState:
        states = []
        for version, offers in list(self._offers.items()):
            for offer in offers[:1]:
                plan = offer.plan
                lateness, rush = plan.lateness if plan.days else None, tally.rush_days_late(plan)
                states.append(SearchState(plan.objective, lateness, offer.authors, rush_lateness=rush))
            if search := self._searches.get(version):
                states.append(search.state())
        return min(states, key=self._standing, default=_NOTHING)

    def _standing(self, state: SearchState) -> Standing:
        return standing_of(self.goal, state.objective, state.lateness, state.rush_lateness)

    def _is_within_limit(self, plan: Plan) -> bool:
        return plan.layouts <= (self._max_patterns or math.inf)

    def _bounded(self, plan: Plan, version: Version) -> Plan:
        bounds = self.bounds(version, plan.lateness if plan.found else ANY_LATENESS)
        bounded = with_bounds(evolve(plan, stock_limit=self.stock_limit), bounds)
        if plan.status == "infeasible" and bounded.status != "infeasible":  # its notes tell of a proof that is void
            return evolve(bounded, notes=("No plan was found within the stock available.",))
        return bounded


def _rank_between_versions(plan: Plan) -> tuple[Standing, float, float, float]:
    """An earlier plan is of another version than the search that starts from it, and must not lose its remnants."""
    own, ties = rank(plan)
    return own, ties.material, ties.salvage, ties.remnants


def _cost_of_limit(most: int, plan: Plan, unlimited: Plan) -> str:
    limit = "1 pattern" if most == 1 else f"{most} patterns"
    if plan.objective is None or unlimited.objective is None:
        return f"No plan with at most {limit} was found, so raise that limit. With none, it takes {unlimited.layouts}."
    if standing(plan) == standing(unlimited):
        return f"The limit of {limit} cost nothing."
    extra = max(plan.objective - unlimited.objective, 0)
    words = f"The limit of {limit} cost {show(extra)} ({extra / (unlimited.objective or 1):.1%})"
    if plan.lateness != unlimited.lateness:
        words += f" and {plan.lateness - unlimited.lateness} piece-days of lateness"
    return f"{words}: without it, {show(unlimited.objective)} with {unlimited.layouts} patterns."
