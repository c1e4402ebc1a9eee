"""What `solve`, `fill` and `enclose` have in common: options, cores, and the last check."""

import logging
import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypedDict

from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.errors import InputError
from cgpack.model.job import Job
from cgpack.model.limits import PARTS_PER_PATTERN, QUANTITY
from cgpack.model.plan import WARNING, Contribution, Plan
from cgpack.planning.executors import cores_for
from cgpack.planning.finish.last_check import Finished, first_legal
from cgpack.planning.formulate.solvable import room_for
from cgpack.planning.strategies.plain import Context, Planner
from cgpack.planning.supervision import Progress, supervise
from cgpack.plugin.contract import Factory
from cgpack.plugin.registry import choose
from cgpack.plugin.stop import CLOCK, Stop

Prepare = Callable[[Context], Planner]
Amend = Callable[[Plan], Finished]
DEFAULT_SECONDS = 10
SECONDS_PER_PART = 7e-5
CORES_WITHOUT_CLOCK = 2  # fixed, so that the plan does not depend on the machine


class Options(TypedDict, total=False):
    """The keywords that every goal takes. docs/python.md describes them."""

    rounds: int | None
    workers: int | None
    cluster: str | None
    plugins: Iterable[str | Factory] | None
    progress: Callable[[Progress], None] | None
    stop: Stop | None


@frozen(kw_only=True)
class Solver:
    time_limit: float | None
    seed: int
    rounds: int | None = None
    workers: int | None = None
    cluster: str | None = None
    plugins: Iterable[str | Factory] | None = None
    progress: Callable[[Progress], None] | None = None
    stop: Stop | None = None

    def __call__(self, job: Job, prepare: Prepare, amend: Amend[Finished]) -> Finished:
        budget, plugins = self._budget(), choose(self.plugins)
        with cores_for(self.workers, self.cluster, plugins) as cores:
            dispatcher = Dispatcher(
                cores if budget.timed else evolve(cores, count=CORES_WITHOUT_CLOCK), budget.stop.remaining()
            )
            context = Context(plugins, dispatcher, self.seed)
            started = CLOCK.now()
            planner = prepare(context)
            # Building and checking the last plan of a large job takes about twice as long as preparing the first.
            needed = max(2 * (CLOCK.now() - started), finishing_seconds(job))
            if budget.timed and needed > 0.4:
                left = budget.stop.remaining()
                budget = Budget(Stop(max(left - needed, left / 4), budget.stop))
            finish = partial(_finish, planner, context, prepare, budget.timed, amend)
            ending = supervise(planner, budget, finish, self.progress, dispatcher.warnings)
            interrupted = ending.interrupted or bool(self.stop and self.stop())
            dispatcher.name_the_hung()
            plan = finish()
        interrupted = interrupted and plan.status in ("feasible", "unknown")
        gaining = ending.gaining and plan.status == "feasible"
        return _warn_if_empty(evolve(plan, interrupted=interrupted, gaining=gaining))

    def _budget(self) -> Budget:
        require_whole("seed", self.seed, least=0)
        require_whole("rounds", self.rounds, least=1)
        require_whole("workers", self.workers, least=1)
        if self.time_limit is not None and not 0 <= self.time_limit < math.inf:
            raise InputError(f"time limit: must be a finite number of seconds, 0 or more, not {self.time_limit}")
        default = math.inf if self.rounds else DEFAULT_SECONDS
        return Budget(Stop(default if self.time_limit is None else self.time_limit, self.stop), self.rounds or math.inf)


def finishing_seconds(job: Job) -> float:
    """A guess at what its plan takes to build, check and show. It grows with the parts in distinct patterns."""
    footprints = sum(item.wanted("solve") / item.per_stack for item in job.items)
    sample = job.items[:: 1 + len(job.items) // 20]
    rooms = [room_for(job, item, stock) for item in sample for stock in job.stock[:3] if not stock.coil]
    in_one = sum(rooms) / len(rooms) if rooms else footprints * (not job.stock)
    patterns = 2 * len(job.items)
    return SECONDS_PER_PART * min(footprints, patterns * min(in_one, PARTS_PER_PATTERN.most))


def require_whole(name: str, number: int | None, least: int) -> None:
    if number is not None and (not isinstance(number, int) or number < least):
        raise InputError(f"{name}: must be a whole number from {least} up, not {number!r}")
    if name != "seed" and number is not None and number > QUANTITY.most:
        raise InputError(QUANTITY.refusal(f"{name}: it is {number}"))


def _finish(planner: Planner, context: Context, prepare: Prepare, timed: bool, amend: Amend[Finished]) -> Finished:
    def as_found() -> Finished:
        return _published(planner, context, timed, amend)

    def with_caution() -> Finished:
        context.caution.raised = True
        return as_found()

    def without_search() -> Finished:
        return _published(prepare(context), context, timed, amend)

    if (plan := first_legal([as_found, with_caution, without_search])) is None:
        raise RuntimeError("cgpack could build no plan that passes its own check, not even with no search")
    return plan


def _published(planner: Planner, context: Context, timed: bool, amend: Amend[Finished]) -> Finished:
    plan, authors, dispatcher = planner.plan(), planner.state().authors, context.dispatcher
    reserve = tuple(pattern for patterns in list(context.reserves.values()) for pattern in patterns)
    contributions = tuple(
        Contribution(
            r.name, r.calls, round(r.seconds, 3) if timed else None, r.patterns, authors[r.name], r.bounds, r.set_aside
        )
        for r in list(dispatcher.statistics_by_name.values())
        if r.calls or r.set_aside
    )
    finished = amend(evolve(plan, plugins=contributions, reserve=reserve if plan.status == "feasible" else ()))
    warnings = (f"{WARNING}{words}." for words in finished.job.warnings)
    return evolve(finished, notes=tuple(dict.fromkeys((*warnings, *dispatcher.warnings, *finished.notes))))


def _warn_if_empty(plan: Finished) -> Finished:
    if any(item.wanted(plan.goal) for item in plan.job.items):
        return plan
    warning = "The order is empty: it has no items, or every quantity is 0."
    logging.getLogger("cgpack").warning(warning)
    return evolve(plan, notes=(*plan.notes, warning))
