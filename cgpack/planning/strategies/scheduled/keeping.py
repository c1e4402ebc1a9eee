"""`keep_through`: the days that are fired or loaded stay as they are, and the rest is planned as a job of its own."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.errors import InputError
from cgpack.kinds.checker import day_faults, pattern_faults, saggar_faults
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units, days_spanned
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.finish.verdict import judged
from cgpack.planning.strategies.earlier import usable_start
from cgpack.planning.strategies.plain import Context, Planner, SearchState
from cgpack.planning.strategies.scheduled.planner import geometric_bounds

BOUND_FRACTION = 0.1  # of the budget, for the bounds of the whole job


class KeepingPlanner:
    """Its bounds are for the whole job, as ever. What is proved for the plans that keep those days is a note."""

    def __init__(
        self, job: Job, context: Context, through: date, planner_for: Callable[[Job, Context], Planner]
    ) -> None:
        old = context.start_from
        assert old and job.schedule
        self._job, self._through, self._context = job, through, context
        self._units = [(pattern, day) for pattern, day in dated_units(old) if day <= through]
        self._kept = dated_plan(job, self._units, redraw=False)
        later = dated_plan(old.job, [unit for unit in dated_units(old) if unit[1] > through], redraw=False)
        unused = (*old.reserve, *(evolve(pattern, count=0) for pattern in self._kept.patterns))
        start = usable_start(evolve(later, reserve=unused), job)
        self._rest = planner_for(self._what_is_left(), evolve(context, start_from=start))
        self._bounds = 0.0, 0

    def improve(self, budget: Budget) -> None:
        rest = self._rest.plan()
        horizon = days_spanned(self._whole(rest)) if rest.found else 1
        self._bounds = geometric_bounds(self._job, self._context, horizon, budget.fraction(BOUND_FRACTION).stop)
        self._rest.improve(budget)

    def state(self) -> SearchState:
        rest, kept = self._rest.state(), self._kept
        if rest.objective is None:
            return evolve(rest, bound=self._bounds[0])
        objective, lateness = rest.objective + (kept.objective or 0), (rest.lateness or 0) + kept.lateness
        return SearchState(objective, self._bounds[0], False, rest.authors, lateness)

    def plan(self) -> Plan:
        rest, kept = self._rest.plan(), self._kept
        note = f"The days through {self._through} are kept as they were, with {kept.stock_used} loads."
        if not rest.found:
            return evolve(make_plan(self._job, "solve", None, self._bounds[0]), notes=(*rest.notes, note))
        # A day that is kept empty is a limit too, so the later days' bounds hold only if no firing day is kept.
        assert self._job.schedule
        keeps_nothing = next(self._job.schedule.firing_days()) > self._through
        bound, lateness_bound = (rest.bound or 0, rest.lateness_bound) if keeps_nothing else self._bounds
        least = show((rest.bound or 0) + (kept.objective or 0))
        if rest.status == "optimal":
            note += " Given those, this plan is the best possible, and more time would gain nothing."
        else:
            note += f" Given those, no plan can go below {rest.lateness_bound + kept.lateness} piece-days late"
            note += f", nor at this lateness below a cost of {least}."
        fired_late = [f"Of the lateness, {kept.lateness} piece-days lie in the kept days."] if kept.lateness else []
        later = [f"For the later days alone: {words[0].lower()}{words[1:]}" for words in rest.notes]
        return evolve(judged(self._whole(rest), bound, lateness_bound), notes=(note, *fired_late, *later))

    def _whole(self, rest: Plan) -> Plan:
        return dated_plan(self._job, [*self._units, *dated_units(rest)], redraw=False)

    def _what_is_left(self) -> Job:
        job, schedule = self._job, self._job.schedule
        assert schedule
        fired, used = tally.pieces_placed(self._kept.patterns), tally.stock_counts(self._kept.patterns)
        items = [evolve(item, quantity=int(item.wanted("solve")) - fired[item.name]) for item in job.items]
        stock = [s if s.available is None else evolve(s, available=s.available - used[s.name]) for s in job.stock]
        start = max(schedule.start, self._through + timedelta(1))
        before = tuple(
            (day, name, pieces)
            for pattern, day in self._units
            for name, pieces in tally.pieces_placed([pattern]).items()
            if name in job.saggars and (start - day).days < job.saggars[name].days
        )
        schedule = evolve(schedule, start=start, fired_before=before)
        return evolve(job, items=tuple(items), stock=tuple(stock), schedule=schedule)


def require_keepable(job: Job, old: Plan | None, through: date) -> None:
    if old is None:
        raise InputError("keep through: it needs the plan whose days are kept; give --start-from too")
    if not job.schedule or not old.job.schedule:
        raise InputError(f"keep through: {'the earlier plan' if job.schedule else 'the job'} has no schedule")
    if (old.job.kind, old.job.units) != (job.kind, job.units):
        raise InputError(f"keep through: the earlier plan is of {old.job.kind} in {old.job.units}, and the job is not")
    if faults := list(dict.fromkeys(_faults(job, old, through))):
        raise InputError(*(f"keep through {through}: {fault}" for fault in faults))


def _faults(job: Job, old: Plan, through: date) -> Iterator[str]:
    assert job.schedule
    days, stocks = [day for day in old.days if day.date <= through], {stock.name: stock for stock in job.stock}
    if any(not 0 <= load.pattern < len(old.patterns) for day in old.days for load in day.loads):
        yield "a load of the earlier plan names no pattern"
        return
    patterns = [pattern for day in days for pattern in tally.fired_on(old.patterns, day)]
    fired, used = tally.pieces_placed(patterns), tally.stock_counts(patterns)
    for name, pieces in fired.items():
        ordered = job.named[name].wanted("solve") if name in job.named else 0
        if pieces > ordered:
            mend = "the order must still list what is fired"
            yield f"item {name!r}: the kept days hold {pieces}, and {ordered or 'none'} are now ordered; {mend}"
    for name, count in used.items():
        available = stocks[name].available if name in stocks else 0
        if available is not None and count > available:
            yield f"stock {name!r}: the kept days use {count}, and the job has {available or 'none'}"
    if not (fired.keys() <= job.named.keys() and used.keys() <= stocks.keys()):
        return
    if days and days[0].date < job.schedule.start:
        yield f"the kept days begin on {days[0].date}, so the schedule's start must not be later"
        return
    for day in days:
        yield from day_faults(job, job.schedule, old.patterns, day)
    yield from saggar_faults(job, old.patterns, days)
    for number in sorted({load.pattern for day in days for load in day.loads}):
        pattern = old.patterns[number]
        if fault := next(pattern_faults(job, job.named, stocks[pattern.stock], pattern), None):
            yield f"pattern {number + 1} is kept, but breaks the job as it is now: {fault}"
