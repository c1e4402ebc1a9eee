"""Plans written by hand, and searches that only hold what they are given."""

from concurrent.futures import ThreadPoolExecutor

from cgpack.engine.pricing.calls import Cores
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.finish.plans import Bounds, make_plan
from cgpack.planning.searches.planner import Context, PlanSource, SearchState
from cgpack.plugin.registry import choose


def context(**more):
    return Context(choose(None), Dispatcher(Cores(ThreadPoolExecutor(1), 1)), 0, **more)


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
