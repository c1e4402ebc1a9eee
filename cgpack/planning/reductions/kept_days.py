"""`keep_through`: the days that are fired or loaded stay as they are, and the rest is planned as a job of its own."""

from collections.abc import Iterator
from datetime import date, timedelta

from attrs import evolve

from cgpack.errors import InputError
from cgpack.kinds.checker import day_faults, pattern_faults, saggar_faults
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.finish.causes import causes_of_lateness
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.reductions.version import Version


class KeptDays(Version):
    """A plan's bounds are for the whole job, as ever. What is proved for the plans that keep those days is a note."""

    left_out: Plan

    def __init__(self, parent: Version, old: Plan | None, through: date) -> None:
        job = parent.job
        _require_keepable(job, old, through)
        assert old and job.schedule
        self._through = through
        self._units = [(pattern, day) for pattern, day in dated_units(old) if day <= through]
        self.left_out = dated_plan(job, self._units, redraw=False)
        later = dated_plan(old.job, [unit for unit in dated_units(old) if unit[1] > through], redraw=False)
        unused = (*old.reserve, *(evolve(pattern, count=0) for pattern in self.left_out.patterns))
        start = evolve(later, reserve=unused) if parent.start else None
        # A day that is kept empty is a limit too, so the later days' bounds hold only if no firing day is kept.
        keeps_nothing = next(job.schedule.firing_days()) > through
        super().__init__(self._what_is_left(job), start, parent, keeps_bounds=keeps_nothing)

    def restore(self, plan: Plan, job: Job) -> Plan:
        kept = self.left_out
        note = f"The days through {self._through} are kept as they were, with {kept.stock_used} loads."
        if not plan.found:
            return evolve(make_plan(job, "solve", None), notes=(*plan.notes, note))
        if plan.status == "optimal":
            note += " Given those, this plan is the best possible, and more time would gain nothing."
        else:
            least = show((plan.bound or 0) + (kept.objective or 0))
            note += f" Given those, no plan can go below {plan.lateness_bound + kept.lateness} piece-days late"
            note += f", nor at this lateness below a cost of {least}."
        notes = [note]
        if kept.lateness:
            notes.append(f"Of the lateness, {kept.lateness} piece-days lie in the kept days.")
        for words in (*causes_of_lateness(plan), *plan.notes):
            notes.append(f"For the later days alone: {words[0].lower()}{words[1:]}")
        whole = dated_plan(job, [*self._units, *dated_units(plan)], redraw=False)
        return evolve(whole, notes=tuple(notes))

    def _what_is_left(self, job: Job) -> Job:
        assert job.schedule
        fired, used = tally.pieces_placed(self.left_out.patterns), tally.stock_counts(self.left_out.patterns)
        items = [evolve(item, quantity=int(item.wanted("solve")) - fired[item.name]) for item in job.items]
        stock = [s if s.available is None else evolve(s, available=s.available - used[s.name]) for s in job.stock]
        start = max(job.schedule.start, self._through + timedelta(1))
        still_out = tuple(
            (day, name, pieces)
            for pattern, day in self._units
            for name, pieces in tally.pieces_placed([pattern]).items()
            if name in job.saggars and (start - day).days < job.saggars[name].days
        )
        schedule = evolve(job.schedule, start=start, fired_before=still_out)
        return evolve(job, items=tuple(items), stock=tuple(stock), schedule=schedule)


def _require_keepable(job: Job, old: Plan | None, through: date) -> None:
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
