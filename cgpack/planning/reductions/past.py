"""Sets the days that `keep_through` keeps against the job as it is now. They are history, whatever has changed."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.kinds.checker import firing_faults, pattern_faults
from cgpack.model import tally
from cgpack.model.firing.calendar import WEEKDAYS, Booked, Schedule
from cgpack.model.firing.saggars import SaggarLedger
from cgpack.model.job import Item, Job
from cgpack.model.plan import Goal, Plan
from cgpack.planning.finish.calendar import DatedUnits, dated_plan, dated_units

WHICH = "give --quantities open if the quantities leave out what is fired, or else --quantities ordered"


@frozen
class Past:
    through: date
    units: DatedUnits
    later_job: Job
    later_plan: Plan  # what the earlier plan has for the later days


class Task(NamedTuple):
    """What `solve` is to plan."""

    job: Job
    earlier: Plan | None
    past: Past | None = None
    notes: tuple[str, ...] = ()


def require_meaning(quantities: str | None) -> None:
    if quantities not in (None, "ordered", "open"):
        raise InputError(f"quantities: must be ordered or open, not {quantities!r}")


def after_kept_days(job: Job, old: Plan | None, through: date, quantities: str | None) -> Task:
    """The plan has the kept days too, unless their loads are impossible in the job's present sizes and rules."""
    old = _keepable(job, old, through)
    assert job.schedule and old.job.schedule
    units = [(pattern, day) for pattern, day in dated_units(old) if day <= through]
    kept = dated_plan(old.job, units, redraw=False)
    fired = tally.pieces_placed(kept.patterns)
    # The earlier plan may itself have had only later days.
    forgotten = [booked for booked in old.job.schedule.booked if booked not in job.schedule.booked]
    is_open = (quantities or _meaning(job, old.job, fired, forgotten, through)) == "open"
    job = _with_fired(_without_booked(job, forgotten, takes_pieces=not is_open), old.job, fired, is_open)
    notes = ["The quantities are taken as open, so what the kept days hold is added to them."] if is_open else []

    later = dated_plan(old.job, [unit for unit in dated_units(old) if unit[1] > through], redraw=False)
    unused = (*old.reserve, *(evolve(pattern, count=0) for pattern in kept.patterns))
    rest = without_units(job, units, start=through + timedelta(1))
    past = Past(through, units, rest, evolve(later, reserve=unused))
    if (fault := next(_faults(job, kept), None)) is None:
        return Task(job, old, past, tuple(notes))
    notes.append(f"The kept days break the job as it is now ({fault}), but they are history.")
    if not any(_faults(loosened := _with_room_for(job, kept), kept)):
        notes[-1] += " The later days keep to the new limits; the job saved in this plan has those that all days keep."
        return Task(loosened, old, past, tuple(notes))
    notes[-1] += f" Their {fired.total()} pieces are taken off the order, and this plan has only the later days."
    saveable = evolve(rest, items=tuple(evolve(item, made=0) for item in rest.items))
    return Task(saveable, past.later_plan, None, tuple(notes))


def _keepable(job: Job, old: Plan | None, through: date) -> Plan:
    if old is None:
        raise InputError("keep through: it needs the plan whose days are kept; give --start-from too")
    if not job.schedule or not old.job.schedule:
        raise InputError(f"keep through: {'the earlier plan' if job.schedule else 'the job'} has no schedule")
    if (old.job.kind, old.job.units) != (job.kind, job.units):
        raise InputError(f"keep through: the earlier plan is of {old.job.kind} in {old.job.units}, and the job is not")
    if any(not 0 <= load.pattern < len(old.patterns) for day in old.days for load in day.loads):
        raise InputError(f"keep through {through}: a load of the earlier plan names no pattern")
    return old


def _meaning(job: Job, old: Job, fired: Counter[str], forgotten: Sequence[Booked], through: date) -> str:
    """What the quantities mean, where the user has not said. A wrong guess would fire ware twice, or never."""
    earlier = _pieces(forgotten)
    now = {name: job.named[name].wanted("solve") if name in job.named else 0 for name in fired + earlier}
    before = {name: old.named[name].wanted("solve") + earlier[name] for name in now if name in old.named}
    if all(now[name] == before[name] for name in before):
        return "ordered"
    is_all_taken_off = all(now[name] == before[name] - fired[name] - earlier[name] for name in before)
    if job.seems_open and is_all_taken_off:
        return "open"
    doubts = [
        f"item {name!r}: the kept days hold {pieces}, and {now[name] or 'none'} are now ordered"
        for name, pieces in fired.items()
        if pieces > now[name]
    ]
    if not doubts and job.seems_open:
        doubts.append("the table calls its quantities open, and they have not fallen by just what is fired")
    elif not doubts and is_all_taken_off:
        doubts.append("the quantities have fallen by just what is fired")
    if doubts:
        raise InputError(*(f"keep through {through}: {doubt}; {WHICH}" for doubt in doubts))
    return "ordered"


def _pieces(bookings: Sequence[Booked]) -> Counter[str]:
    pieces: Counter[str] = Counter()
    for booked in bookings:
        if booked.item:
            pieces[booked.item] += booked.pieces
    return pieces


def without_units(job: Job, units: DatedUnits, start: date = date.min) -> Job:
    """The job that is left to plan around them. It is not for saving, since no file has a key for what is `made`."""
    bookings = list(tally.as_booked(units))
    rest, made = _without_booked(job, bookings, start=start), _pieces(bookings)
    return evolve(rest, items=tuple(evolve(item, made=item.made + made[item.name]) for item in rest.items))


def _without_booked(job: Job, bookings: Sequence[Booked], takes_pieces: bool = True, start: date = date.min) -> Job:
    """What is left of the job once that work is done."""
    assert job.schedule
    pieces, used = _pieces(bookings if takes_pieces else ()), Counter[str]()
    for booked in bookings:
        used[booked.stock or ""] += booked.loads
    known = [booked for booked in bookings if booked.item is None or booked.item in job.named]
    schedule = evolve(job.schedule, start=max(job.schedule.start, start), booked=(*job.schedule.booked, *known))
    return evolve(without_pieces(job, "solve", pieces, used), schedule=schedule)


def without_pieces(job: Job, goal: Goal, pieces: Counter[str], used: Counter[str]) -> Job:
    """With so many pieces fewer to make, and so many units fewer of each stock."""
    items = (
        evolve(item, quantity=max(int(item.wanted(goal)) - pieces[item.name], 0))
        if pieces[item.name] and item.wanted(goal) < math.inf
        else item
        for item in job.items
    )
    stock = (s if s.available is None else evolve(s, available=max(s.available - used[s.name], 0)) for s in job.stock)
    return evolve(job, items=tuple(items), stock=tuple(stock))


def _with_fired(job: Job, old: Job, fired: Counter[str], is_open: bool) -> Job:
    """Its quantities then count what is fired, also of the items that it no longer lists."""
    items = dict(job.named)
    for name, pieces in fired.items():
        wanted = int(items[name].wanted("solve")) if name in items else 0
        if is_open or wanted < pieces:
            item = items.get(name) or evolve(old.named[name], saggar=None, after=None)
            items[name] = evolve(item, quantity=wanted + pieces if is_open else pieces)
    return evolve(job, items=tuple(items.values()))


def _faults(job: Job, kept: Plan) -> Iterator[str]:
    assert job.schedule
    stocks = {stock.name: stock for stock in job.stock}
    for name, count in tally.stock_counts(kept.patterns).items():
        if name not in stocks:
            yield f"there is no stock {name!r}"
            return
        if (available := stocks[name].available) is not None and count > available:
            yield f"they use {count} of {name!r}, and {available} are available"
    yield from firing_faults(job, kept)
    for pattern in kept.patterns:
        yield from pattern_faults(job, job.named, stocks[pattern.stock], pattern)


def _with_room_for(job: Job, kept: Plan) -> Job:
    """The job with each limit on counts and days raised to what the kept days took."""
    assert job.schedule
    stocks = {stock.name: stock for stock in job.stock}
    for name, count in tally.stock_counts(kept.patterns).items():
        stock = stocks.get(name) or evolve(kept.stocks[name], available=0)
        daily = (tally.stock_counts(tally.fired_on(kept.patterns, day))[name] for day in kept.days)
        if stock.per_day or not job.schedule.per_day:
            stock = evolve(stock, per_day=max(stock.per_day or 0, *daily))
        stocks[name] = stock if stock.available is None else evolve(stock, available=max(stock.available, count))
    items = tuple(_item_with_room(job, item, kept) for item in job.items)
    return evolve(job, stock=tuple(stocks.values()), items=items, schedule=_schedule_with_room(job.schedule, kept))


def _schedule_with_room(schedule: Schedule, kept: Plan) -> Schedule:
    dates = {day.date for day in kept.days}
    loads = [sum(load.count for load in day.loads) for day in kept.days]
    weekdays = {WEEKDAYS[day.weekday()] for day in dates}
    return evolve(
        schedule,
        start=min(schedule.start, *dates),
        per_day=schedule.per_day and max(schedule.per_day, *loads),
        special_days=tuple(day for day in schedule.special_days if day.date not in dates),
        days_off=tuple(day for day in schedule.days_off if day not in dates),
        weekdays_off=tuple(weekday for weekday in schedule.weekdays_off if weekday not in weekdays),
    )


def _item_with_room(job: Job, item: Item, kept: Plan) -> Item:
    for pattern, when in dated_units(kept):
        if holds := [part.holds for part in pattern.placements if part.item == item.name]:
            item = evolve(item, per_stack=max(item.per_stack, *holds), ready=item.ready and min(item.ready, when))
    if saggars := job.saggars.get(item.name):
        ledger = SaggarLedger(saggars)
        for day in kept.days:
            ledger.book(day.date, *tally.saggars_taken(job, tally.fired_on(kept.patterns, day)).get(saggars, (0, 0)))
        per_day = item.per_day and max(item.per_day, *(ledger.stacks(day.date) for day in kept.days))
        owned = item.saggars and max(item.saggars, *(ledger.in_use(day.date) for day in kept.days))
        item = evolve(item, per_day=per_day, saggars=owned)
    return item
