"""What happens to a job, for each goal: reduce, search, improve, finish.

Making a search makes its first plan, so there is one whatever the time limit. The later steps run on a thread of their
own. Whenever a plan is wanted, in mid-search or at the end, the keeper's best is finished and checked.
"""

from collections.abc import Callable
from functools import partial

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.errors import InputError
from cgpack.kinds.handling import is_loaded_by_hand
from cgpack.model.job import Job
from cgpack.model.plan import EDITED, Goal, Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.goals import finish_fill, finish_order
from cgpack.planning.improvers.asking import Improvers
from cgpack.planning.improvers.tidying import tidy_up
from cgpack.planning.reductions.components import Components
from cgpack.planning.reductions.past import Past
from cgpack.planning.reductions.pins.held import Held, held_by_pins
from cgpack.planning.reductions.pins.version import rooms_are_plain_stock
from cgpack.planning.reductions.reduce import reduce
from cgpack.planning.reductions.version import Version
from cgpack.planning.running.run import Run
from cgpack.planning.searches.choice import fill_planner
from cgpack.planning.steps import proportions
from cgpack.planning.steps.in_turn import search_in_turn
from cgpack.planning.steps.least_material import has_ties, search_for_least_material
from cgpack.planning.steps.searches import Searches
from cgpack.planning.steps.topping_up import topped_up, with_gaps_filled
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import GoalShares, TidyShares


def solve(job: Job, earlier: Plan | None, past: Past | None, notes: tuple[str, ...], run: Run) -> Plan:
    context = run.context
    if earlier and EDITED in earlier.notes:
        with run.beforehand(GoalShares.GAPS) as budget:
            earlier = with_gaps_filled(earlier, job, context, budget)
    held = _held(run, past.later_job if past else job, "solve", past.later_plan if past else earlier)
    if held and context.max_patterns:
        layouts = len({evolve(pattern, count=0) for pattern in held.patterns})
        context = evolve(context, max_patterns=max(context.max_patterns - layouts, 1))
    best = Best("solve", max_patterns=context.max_patterns)
    by_hand = is_loaded_by_hand(job) and not context.sequential  # the baseline stays as its paper has it

    # Reduce.
    may_band = not (context.sequential or context.max_patterns)
    versions = reduce(job, "solve", earlier, past, held, may_band)
    searches = Searches(versions, best, context, Components)
    limits = {}
    if context.max_patterns:
        from cgpack.planning.steps.pattern_limit import PatternLimit  # slow to load

        limits = {version: PatternLimit(free, version, best) for version, free in searches.all}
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


def _held(run: Run, job: Job, goal: Goal, earlier: Plan | None) -> Held | None:
    """The loads with pins. Their rooms are filled now, unless the search can fill them as it does any stock."""
    held = held_by_pins(earlier, job, goal)
    if held is None or (goal == "solve" and not run.context.max_patterns and rooms_are_plain_stock(job, held)):
        return held
    with run.beforehand(GoalShares.TOPPING_UP) as budget:
        return topped_up(held, job, goal, run.context, budget)


def _with_no_limit(version: Version, components: Components) -> Callable[[Budget], None]:
    """The search and its rivals, before a keeper of their own that takes plans of any number of layouts."""
    best = Best("solve")
    best.follow(components, version)
    improvers = Improvers(version, best, components.context)
    return partial(improvers.race, partial(search_in_turn, components), components.adopt)


def fill(job: Job, count: int, earlier: Plan | None, run: Run) -> Plan:
    context = run.context
    in_proportion, by_hand = proportions.has_shares(job), is_loaded_by_hand(job)
    if in_proportion and earlier and earlier.has_pins:
        raise InputError("pins: fill cannot keep pins and shares at once; unpin the plan, or leave the shares out")

    # Reduce.
    held, all_units = _held(run, job, "fill", earlier), count
    if held and (count := all_units - sum(pattern.count for pattern in held.patterns)) < 0:
        raise InputError(f"count: {all_units - count} units have pins, and only {all_units} are to be filled")
    best, versions = Best("fill", stock_limit=count), reduce(job, "fill", earlier, held=held)
    # With shares, this search has the loosest caps. It gives the bound, but its plans may be out of proportion.
    loosest = partial(proportions.loosest_planner, count)
    searches = Searches(versions, best, context, loosest, gives_plans=not in_proportion)
    if unpinned := versions.for_geometry:
        best.trust(fill_planner(unpinned.job, all_units, evolve(context, reserves={})), unpinned)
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
    return run.supervise(best, search_and_improve, lambda plan: finish_fill(evolve(plan, stock_limit=all_units), job))


def enclose(job: Job, limits: tuple[float, float, float], method: str, run: Run) -> Plan:
    """Its one search does it all: to shrink the best container is to improve the plan."""
    from cgpack.planning.searches.enclosing.planner import EnclosePlanner

    best = Best("enclose")
    planner = EnclosePlanner(job, limits, method, run.context)
    best.follow(planner, Version(job, None))
    return run.supervise(best, planner.improve)
