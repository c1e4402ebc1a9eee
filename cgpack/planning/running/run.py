"""One call of a goal: its options, its cores and its clock, and the last check of its plan."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypedDict, TypeVar

from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.errors import InputError
from cgpack.model.job import Job
from cgpack.model.limits import PARTS_PER_PATTERN, QUANTITY
from cgpack.model.plan import Contribution, Plan
from cgpack.planning.best import Best
from cgpack.planning.finish.last_check import first_legal
from cgpack.planning.formulate.solvable import room_for
from cgpack.planning.running.cores import cores_for
from cgpack.planning.running.first_run import SCOUT_SECONDS, as_first_run, for_scouts, send_scouts
from cgpack.planning.running.supervision import Progress, search_on_thread
from cgpack.planning.searches.planner import Context
from cgpack.plugin.contract import Factory
from cgpack.plugin.improving import ImproverFactory
from cgpack.plugin.registry import IMPROVERS, Plugin, choose
from cgpack.plugin.stop import CLOCK, Stop

Published = TypeVar("Published", bound=Plan)
DEFAULT_SECONDS = 10
SECONDS_PER_PART = 7e-5
NOTICEABLE_SECONDS = 0.4  # finishing that takes longer is taken off the search, ...
LEAST_FOR_SEARCH = 0.25  # ... but leaves it this share
CORES_WITHOUT_CLOCK = 2  # fixed, so that the plan does not depend on the machine


class Options(TypedDict, total=False):
    """The keywords that every goal takes. docs/python.md describes them."""

    rounds: int | None
    workers: int | None
    cluster: str | None
    plugins: Iterable[str | Factory] | None
    improvers: Iterable[str | ImproverFactory] | None
    progress: Callable[[Progress], None] | None
    stop: Stop | None


@frozen
class Runner(Generic[Published]):
    time_limit: float | None
    seed: int
    publish: Callable[[Plan], Published]  # gives a plan its public class
    sequential: bool = False
    max_patterns: int | None = None
    rounds: int | None = None
    workers: int | None = None
    cluster: str | None = None
    plugins: Iterable[str | Factory] | None = None
    improvers: Iterable[str | ImproverFactory] | None = None
    progress: Callable[[Progress], None] | None = None
    stop: Stop | None = None

    def run(self, pipeline: Callable[["Run"], Plan]) -> Published:
        budget, plugins, improvers = self._budget(), choose(self.plugins), choose(self.improvers, IMPROVERS)
        with (
            cores_for(self.workers, self.cluster, plugins) as cores,
            as_first_run(budget, partial(self._send_scouts, pipeline, cores.count, plugins, improvers)),
        ):
            cores = cores if budget.timed else evolve(cores, count=CORES_WITHOUT_CLOCK, remote=0)
            dispatcher = Dispatcher(cores, budget.stop.remaining())
            context = Context(plugins, dispatcher, self.seed, None, self.sequential, self.max_patterns, improvers)
            plan = pipeline(Run(self, pipeline, context, budget))
        return self.publish(_warn_if_empty(plan))

    def _send_scouts(
        self,
        pipeline: Callable[["Run"], Plan],
        cores: int,
        plugins: list[Plugin],
        improvers: list[Plugin],
        package: str,
    ) -> None:
        """The pricers of that package are being compiled here."""
        scout = Runner(SCOUT_SECONDS, self.seed, self.publish, self.sequential, self.max_patterns, workers=1)
        scout = evolve(scout, plugins=for_scouts(plugins, package), improvers=for_scouts(improvers))
        send_scouts(partial(scout.run, pipeline), cores)

    def _budget(self) -> Budget:
        require_whole("seed", self.seed, least=0)
        require_whole("rounds", self.rounds, least=1)
        require_whole("workers", self.workers, least=1)
        require_time_limit(self.time_limit)
        default = math.inf if self.rounds else DEFAULT_SECONDS
        return Budget(Stop(default if self.time_limit is None else self.time_limit, self.stop), self.rounds or math.inf)


class Run:
    """What a pipeline gets. With no budget, it only makes the first plan."""

    def __init__(self, runner: Runner[Any], pipeline: Callable[["Run"], Plan], context: Context, budget: Budget | None):
        self.context = context
        self._runner, self._pipeline, self._budget = runner, pipeline, budget
        self._started = CLOCK.now()

    @contextmanager
    def beforehand(self, share: float) -> Iterator[Budget]:
        """For a search whose result the first plan builds on. Its time says nothing of what finishing will take."""
        started = CLOCK.now()
        yield self._budget.fraction(share) if self._budget else Budget(Stop(0))
        self._started += CLOCK.now() - started

    def supervise(
        self, best: Best, search: Callable[[Budget], None], finish: Callable[[Plan], Plan] = lambda plan: plan
    ) -> Plan:
        """Runs `search` until it ends or the time does, and returns the best plan, finished and checked."""
        if self._budget is None:
            return self._with_accounts(finish(best.plan()), best)

        def checked_plan() -> Plan:
            attempts = (
                lambda: self._with_accounts(finish(best.plan()), best),
                lambda: self._with_accounts(finish(best.plan(cautious=True)), best),
                self._first_plan_afresh,
            )
            return self._runner.publish(first_legal(attempts))

        runner, dispatcher = self._runner, self.context.dispatcher
        budget = self._less_finishing(self._budget, best.whole.job)
        ending = search_on_thread(search, best, budget, checked_plan, runner.progress, dispatcher.warnings)
        interrupted = ending.interrupted or bool(runner.stop and runner.stop())
        dispatcher.name_the_hung()
        plan = checked_plan()
        is_open = plan.status in ("feasible", "unknown")
        return evolve(plan, interrupted=interrupted and is_open, gaining=ending.gaining and plan.status == "feasible")

    def _first_plan_afresh(self) -> Plan:
        """The last resort: the whole pipeline again, with no search."""
        return self._pipeline(Run(self._runner, self._pipeline, self.context, budget=None))

    def _less_finishing(self, budget: Budget, job: Job) -> Budget:
        # Building and checking the last plan of a large job takes about twice as long as making the first.
        needed = max(2 * (CLOCK.now() - self._started), finishing_seconds(job))
        if not budget.timed or needed <= NOTICEABLE_SECONDS:
            return budget
        left = budget.stop.remaining()
        return Budget(Stop(max(left - needed, LEAST_FOR_SEARCH * left), budget.stop))

    def _with_accounts(self, plan: Plan, best: Best) -> Plan:
        """What each plug-in cost and gave, the warnings, and the good patterns that are not used."""
        dispatcher, authors = self.context.dispatcher, best.authors()
        contributions = []
        for own in dispatcher.statistics():
            seconds = None if self._runner.rounds else round(own.seconds, 3)
            counts = own.patterns, authors[own.name], own.bounds
            contributions.append(Contribution(own.name, own.calls, seconds, *counts, own.set_aside))
        reserves = list(self.context.reserves.values()) if plan.status == "feasible" else []
        stocks = plan.stocks  # the room around pinned parts is no stock of the job
        return evolve(
            plan,
            plugins=tuple(contributions),
            reserve=tuple(pattern for patterns in reserves for pattern in patterns if pattern.stock in stocks),
            notes=tuple(dict.fromkeys((*plan.warning_notes, *dispatcher.warnings, *plan.notes))),
        )


def finishing_seconds(job: Job) -> float:
    """A guess at what its plan takes to build, check and show. It grows with the parts in distinct patterns."""
    footprints = sum(item.wanted("solve") / item.per_stack for item in job.items)
    sample = job.items[:: 1 + len(job.items) // 20]
    rooms = [room_for(job, item, stock) for item in sample for stock in job.stock[:3] if not stock.coil]
    if not job.stock:  # one container has them all
        rooms = [int(footprints)]
    in_one = sum(rooms) / max(len(rooms), 1)
    patterns = 2 * len(job.items)
    return SECONDS_PER_PART * min(footprints, patterns * min(in_one, PARTS_PER_PATTERN.most))


def require_time_limit(seconds: float | None) -> None:
    if seconds is not None and not 0 <= seconds < math.inf:
        raise InputError(f"time limit: must be a finite number of seconds, 0 or more, not {seconds}")


def require_whole(name: str, number: int | None, least: int) -> None:
    if number is not None and (not isinstance(number, int) or number < least):
        raise InputError(f"{name}: must be a whole number from {least} up, not {number!r}")
    if name != "seed" and number is not None and number > QUANTITY.most:
        raise InputError(QUANTITY.refusal(f"{name}: it is {number}"))


def _warn_if_empty(plan: Plan) -> Plan:
    if any(item.wanted(plan.goal) for item in plan.job.items):
        return plan
    warning = "The order is empty: it has no items, or every quantity is 0."
    logging.getLogger("cgpack").warning(warning)
    return evolve(plan, notes=(*plan.notes, warning))
