"""What happens to a job, for each goal: reduce, search, improve, finish.

Making a search makes its first plan, so there is one whatever the time limit. The later steps run on a thread of their
own. Whenever a plan is wanted, in mid-search or at the end, the keeper's best is finished and checked.
"""

from collections.abc import Callable
from functools import partial

from cgpack.engine.budget import Budget
from cgpack.kinds.handling import is_loaded_by_hand
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.goals import finish_fill, finish_order
from cgpack.planning.improvers.asking import Improvers
from cgpack.planning.improvers.tidying import tidy_up
from cgpack.planning.reductions.components import Components
from cgpack.planning.reductions.past import Past
from cgpack.planning.reductions.reduce import reduce
from cgpack.planning.reductions.version import Version
from cgpack.planning.running.run import Run
from cgpack.planning.searches.enclosing.enclosure import Sides
from cgpack.planning.searches.enclosing.planner import EnclosePlanner
from cgpack.planning.steps import proportions
from cgpack.planning.steps.in_turn import search_in_turn
from cgpack.planning.steps.least_material import has_ties, search_for_least_material
from cgpack.planning.steps.pattern_limit import PatternLimit
from cgpack.planning.steps.searches import Searches
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import TidyShares


def solve(run: Run, job: Job, earlier: Plan | None, past: Past | None, notes: tuple[str, ...] = ()) -> Plan:
    context = run.context
    best = Best("solve", max_patterns=context.max_patterns)
    by_hand = is_loaded_by_hand(job) and not context.sequential  # the baseline stays as its paper has it

    # Reduce.
    may_band = not (context.sequential or context.max_patterns)
    versions = reduce(job, "solve", earlier, past, may_band)
    searches = Searches(versions, best, context, Components)
    limits = {version: PatternLimit(free, version, best) for version, free in searches.all if context.max_patterns}
    best.last_resorts += [limit.cover for limit in limits.values()]

    def search_and_improve(budget: Budget) -> None:
        for version, components, whole_turn in searches.for_plans(budget):
            improvers, started = Improvers(version, best, context), CLOCK.now()
            turn = whole_turn.fraction(TidyShares.BEFORE) if by_hand and whole_turn.timed else whole_turn
            # Search.
            searching = improvers.leaving_time_in(turn)
            if limits:
                limits[version].search(_with_no_limit(version, components), searching)
            elif has_ties(version.job):
                search = partial(search_for_least_material, components, version, best)
                improvers.race(search, components.adopt, searching)
            else:
                improvers.race(partial(search_in_turn, components), components.adopt, searching)
            # Improve.
            for patterns, spare_time in improvers.take_turns(turn):
                components.adopt(patterns)
                search_in_turn(components, spare_time)
            if by_hand:
                tidy_up(version, best, context, whole_turn, CLOCK.now() - started)
        if searches.for_bounds:
            search_in_turn(searches.for_bounds, budget)

    # Finish.
    return run.supervise(best, search_and_improve, partial(finish_order, job=job, kept_days=bool(past), notes=notes))


def _with_no_limit(version: Version, components: Components) -> Callable[[Budget], None]:
    """The search and its rivals, before a keeper of their own that takes plans of any number of layouts."""
    best = Best("solve")
    best.follow(components, version)
    improvers = Improvers(version, best, components.context)
    return partial(improvers.race, partial(search_in_turn, components), components.adopt)


def fill(run: Run, job: Job, count: int, earlier: Plan | None) -> Plan:
    context = run.context
    best = Best("fill", stock_limit=count)
    in_proportion, by_hand = proportions.has_shares(job), is_loaded_by_hand(job)

    # Reduce.
    versions = reduce(job, "fill", earlier)
    # With shares, this search has the loosest caps. It gives the bound, but its plans may be out of proportion.
    loosest = partial(proportions.loosest_planner, count)
    searches = Searches(versions, best, context, loosest, gives_plans=not in_proportion)
    if in_proportion:
        proportions.offer_one_of_each(versions, count, best, context)

    def search_and_improve(budget: Budget) -> None:
        for version, planner, whole_turn in searches.for_plans(budget):
            improvers, started = Improvers(version, best, context), CLOCK.now()
            turn = whole_turn.fraction(TidyShares.BEFORE) if by_hand and whole_turn.timed else whole_turn
            # Search.
            searching = improvers.leaving_time_in(turn)
            if in_proportion:
                proportions.bisect_total(planner, version, count, best, searching)
            else:
                planner.improve(searching)
            # Improve.
            for patterns, spare_time in improvers.take_turns(turn):
                planner.adopt(patterns)
                planner.improve(spare_time)
            if by_hand:
                tidy_up(version, best, context, whole_turn, CLOCK.now() - started)
        if searches.for_bounds:
            searches.for_bounds.improve(budget)

    # Finish.
    return run.supervise(best, search_and_improve, partial(finish_fill, job=job))


def enclose(run: Run, job: Job, limits: Sides, method: str) -> Plan:
    """Its one search does it all: to shrink the best container is to improve the plan."""
    best = Best("enclose")
    planner = EnclosePlanner(job, limits, method, run.context)
    best.follow(planner, Version(job, None))
    return run.supervise(best, planner.improve)
