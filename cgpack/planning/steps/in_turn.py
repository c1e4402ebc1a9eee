"""Shares the time among a job's components: one after another here, or side by side on a cluster."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.calls import Cores
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.model.plan import Plan
from cgpack.planning.finish.plans import Bounds
from cgpack.planning.finish.ranking import standing
from cgpack.planning.reductions.components import Components
from cgpack.planning.searches.choice import order_planner
from cgpack.planning.searches.planner import Context, Planner, PlanSource, SearchState
from cgpack.plugin.registry import Plugin
from cgpack.plugin.stop import Stop
from cgpack.time_shares import ComponentShares


def search_in_turn(components: Components, budget: Budget) -> None:
    """The last round is for what earlier ones left: time that some did not need, and work that did not come back."""
    dispatcher, count = components.context.dispatcher, len(components.planners)
    if dispatcher.cluster.available and budget.timed and count >= max(dispatcher.cores.remote / 2, 2):
        _one_round(components, budget.fraction(ComponentShares.HERE))
        _on_cluster(components, budget)
    else:
        if count > 1 and ComponentShares.LONG_RUN_SECONDS < budget.stop.remaining() < math.inf:
            _one_round(components, budget.fraction(1, at_most=ComponentShares.FIRST_ROUND_SECONDS))
        _one_round(components, budget)
    _one_round(components, budget)


def _waiting(components: Components) -> list[Planner]:
    here = (planner for planner in components.planners if planner not in components.solved_elsewhere)
    return [planner for planner in here if not planner.state().ended]


def _one_round(components: Components, budget: Budget) -> None:
    """Each gets time in proportion to its items."""
    waiting = _waiting(components)
    items_left = sum(len(planner.job.items) for planner in waiting)
    for planner in waiting:
        if budget.spent() and not planner.job.schedule:  # its first steps cost no rounds, and hardly any time
            return
        planner.improve(budget.fraction(len(planner.job.items) / items_left))
        items_left -= len(planner.job.items)


def _on_cluster(components: Components, budget: Budget) -> None:
    """The plans made here stand until ones as good come back."""
    context, cluster = components.context, components.context.dispatcher.cluster
    starts = {planner: planner.plan() for planner in _waiting(components)}
    turns = max(math.ceil(len(starts) / context.dispatcher.cores.remote), 1)
    seconds = ComponentShares.CLUSTER * budget.stop.remaining() / turns
    task = _Task(context.plugins, context.seed, context.sequential, seconds)
    deadline = budget.fraction(ComponentShares.WAITING).stop
    futures = {planner: cluster.submit(task.solve, start) for planner, start in starts.items()}
    for planner, future in futures.items():
        solved = future and cluster.result(future, deadline)
        if solved and solved.plan().found and standing(solved.plan()) <= standing(starts[planner]):
            components.solved_elsewhere[planner] = solved


class _Solved(PlanSource):
    """What comes back from a worker."""

    def __init__(self, plan: Plan, bounds: Bounds) -> None:
        self.job, self._plan, self._bounds = plan.job, plan, bounds

    def state(self) -> SearchState:
        return SearchState(self._plan.objective, ended=True)

    def bounds(self, lateness: int) -> Bounds:
        return self._bounds

    def plan(self, cautious: bool = False) -> Plan:
        return self._plan


@frozen
class _Task:
    """What travels to a worker, where it runs on one thread."""

    plugins: Sequence[Plugin]
    seed: int
    sequential: bool
    seconds: float

    def solve(self, start: Plan) -> _Solved:
        with ThreadPoolExecutor(1) as executor:
            dispatcher = Dispatcher(Cores(executor, 1), self.seconds)
            planner = order_planner(start.job, Context(self.plugins, dispatcher, self.seed, start, self.sequential))
            planner.improve(Budget(Stop(self.seconds)))
        plan = planner.plan()
        return _Solved(evolve(plan, notes=(*plan.notes, *dispatcher.warnings)), planner.bounds(0))
