"""The conformance kit for improvers. It gives one its turns as a solve would, and reports what would set it aside."""

from collections.abc import Iterable, Iterator
from datetime import date

from attrs import asdict, evolve

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.dispatcher import HUNG, Dispatcher
from cgpack.kinds.checker import is_legal
from cgpack.kinds.registry import KINDS
from cgpack.kinds.worth import objective_of
from cgpack.model.firing.calendar import Schedule
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Pattern, Plan
from cgpack.model.space import Rules
from cgpack.planning.best import Best
from cgpack.planning.finish.ranking import rank
from cgpack.planning.improvers.asking import Improvers
from cgpack.planning.reductions.version import Version
from cgpack.planning.running.cores import cores_for
from cgpack.planning.searches.choice import fill_planner, order_planner
from cgpack.planning.searches.planner import Context
from cgpack.plugin.conformance import ContractError
from cgpack.plugin.improving import ImproverFactory
from cgpack.plugin.registry import IMPROVERS, PRICERS, choose, installed
from cgpack.plugin.stop import Stop

ROUNDS = 2
HASTY_SECONDS = 0.05  # for the turn that shows whether it minds its stop
PATIENT_AS_AT = 20  # seconds: it is taken to hang when it would be in a solve with this limit


def put_on_trial(factory: ImproverFactory, jobs: Iterable[Job] | None, seed: int) -> int:
    pricers = [plugin for plugin in installed(PRICERS).values() if not plugin.foreign]
    served, bettered = [], False
    with cores_for(1, None) as cores:
        dispatcher = Dispatcher(cores, PATIENT_AS_AT)
        context = Context(pricers, dispatcher, seed, improvers=choose([factory], IMPROVERS))
        statistics = dispatcher.statistics_of(context.improvers[0])

        def give_turn(plan: Plan, budget: Budget) -> bool:
            """Whether it bettered the plan."""
            best, version = Best(plan.goal, plan.stock_limit), Version(plan.job, None)
            best.offer(plan, version)
            improvers = Improvers(version, best, context)
            if plan.goal == "solve":
                improvers.race(lambda budget: None, lambda patterns: None, budget)
            list(improvers.take_turns(budget))
            if fault := statistics.set_aside:
                advice = "" if budget.timed or fault != HUNG else ". With no clock, count the work against turn.effort"
                raise ContractError(f"{fault}{advice}\non {plan.goal} for {_in_words(plan.job)}")
            return rank(best.plan()) < rank(plan)

        for job in _sample_jobs() if jobs is None else jobs:
            for plan in _plans(job, context):
                calls = statistics.calls
                bettered |= give_turn(plan, Budget(Stop(), ROUNDS))
                if statistics.calls > calls:
                    served.append((job, plan))
        if not bettered:
            raise ContractError("it bettered no plan" if served else "it declined every job")
        give_turn(served[0][1], Budget(Stop(HASTY_SECONDS)))
    return len({id(job) for job, _ in served})


def _in_words(job: Job) -> str:
    usual = asdict(Rules())
    rules = [f"{key} = {value!r}" for key, value in asdict(job.rules).items() if value != usual[key]]
    return ", ".join([f"{len(job.items)} items of {job.kind}", *rules, *(["a schedule"] if job.schedule else [])])


def _sample_jobs() -> Iterator[Job]:
    for kind in KINDS.values():
        for problem in kind.sample_problems():
            stock = Stock(name="stock", **asdict(problem.space, recurse=False))
            nameless = (Item(**asdict(piece, recurse=False), quantity=2) for piece in problem.pieces)
            items = tuple(evolve(item, name=f"part {n}") for n, item in enumerate(nameless, 1))
            job = Job(kind=kind.name, stock=(stock,), items=items, rules=problem.rules)
            yield job
            if problem.rules == Rules() and not stock.coil:
                yield evolve(job, schedule=Schedule(start=date(2030, 1, 1), per_day=1))


def _plans(job: Job, context: Context) -> Iterator[Plan]:
    """Those that need no search, for each goal that the job can have; and one that wastes all it can."""
    if (first := order_planner(job, context).plan()).found:
        yield first
    if job.schedule:
        return
    if not any(stock.coil for stock in job.stock):
        yield evolve(fill_planner(job, 1, context).plan(), stock_limit=1)
    parts = [(pattern, evolve(part, z=0)) for pattern in first.patterns for part in pattern.placements]
    alone = [Pattern(p.stock, p.count, (part,), p.pitch, coil_width=p.coil_width) for p, part in parts]
    if all(stock.available is None for stock in job.stock) and all(is_legal(job, pattern) for pattern in alone):
        wasteful = evolve(first, patterns=tuple(alone))
        yield evolve(wasteful, objective=objective_of(wasteful))
