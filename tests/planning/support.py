"""Plans written by hand, and searches that only hold what they are given."""

from concurrent.futures import ThreadPoolExecutor

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.calls import Cores
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.kinds.checker import check_plan
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.best import Best
from cgpack.planning.finish.plans import Bounds, make_plan, with_bounds
from cgpack.planning.improvers.asking import Improvers
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.choice import order_planner
from cgpack.planning.searches.planner import Context, PlanSource, SearchState
from cgpack.plugin.registry import IMPROVERS, choose
from cgpack.plugin.stop import Stop


def context(**more):
    return Context(choose(None), Dispatcher(Cores(ThreadPoolExecutor(2), 2 if "improvers" in more else 1)), 0, **more)


def improved(plan, factory, rounds=3):
    """By that improver alone, with no search. It must not be set aside."""
    best, version, own = (
        Best(plan.goal, plan.stock_limit),
        Version(plan.job, None),
        context(improvers=choose([factory], IMPROVERS)),
    )
    best.offer(plan, version)
    improvers = Improvers(version, best, own)
    improvers.race(lambda budget: None, lambda patterns: None, Budget(Stop(), rounds))
    list(improvers.take_turns(Budget(Stop(), rounds)))
    assert own.dispatcher.warnings == [] and check_plan(best.plan()) == []
    return best.plan()


def first_plan(job):
    return with_bounds(order_planner(job, context()).plan(), None)


def one_to_a_unit(job):
    patterns = first_plan(job).patterns
    alone = [Pattern(each.stock, each.count, (evolve(part, z=0),)) for each in patterns for part in each.placements]
    return plan_of(job, *alone)


def bar(job, *names, count=1, stock="s0"):
    """The parts end to end."""
    parts, at = [], 0
    for name in names:
        parts.append(Placement(name, at, length=job.named[name].length))
        at += job.named[name].length
    return Pattern(stock, count, tuple(parts))


def plan_of(job, *patterns, goal="solve"):
    return make_plan(job, goal, patterns)


class Holding(PlanSource):
    """`bounds` is a number, or a function of the lateness."""

    def __init__(self, plan, bounds=0, careful=None):
        self.job, self.held, self._bounds, self._careful = plan.job, plan, bounds, careful

    def state(self):
        return SearchState(self.held.objective, self.held.lateness if self.held.days else None)

    def bounds(self, lateness):
        return self._bounds(lateness) if callable(self._bounds) else Bounds(self._bounds)

    def plan(self, cautious=False):
        return self._careful if cautious and self._careful else self.held
