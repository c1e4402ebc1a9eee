"""Puts units on firing days."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import takewhile

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model import tally
from cgpack.model.decimals import tidy
from cgpack.model.job import Item, Job
from cgpack.model.limits import DAYS
from cgpack.model.plan import Day, Load, Pattern, Plan
from cgpack.model.saggars import SaggarLedger
from cgpack.planning.finish.listing import list_patterns

DatedUnits = Sequence[tuple[Pattern, date]]


def dated_plan(job: Job, units: DatedUnits, redraw: bool = True) -> Plan:
    """The plan that fires these units on these days. It claims no bound. Without `redraw`, no part is moved."""
    patterns, lines = list_patterns(job, [pattern for pattern, _ in units], redraw)
    loads: dict[date, Counter[int]] = defaultdict(Counter)
    for line, (pattern, day) in zip(lines, units):
        loads[day][line] += pattern.count
    if len(loads) > DAYS.most:
        raise _too_long()
    days = tuple(Day(day, tuple(Load(*load) for load in sorted(loads[day].items()))) for day in sorted(loads))
    cost = tidy(tally.cost(job, patterns))
    plan = Plan(goal="solve", status="feasible", objective=cost, bound=0, patterns=patterns, days=days, job=job)
    return evolve(plan, late=tally.late_pieces(plan), lateness=tally.piece_days_late(plan))


def with_days_of(plan: Plan, dated: Plan) -> Plan:
    """The plan of any goal, with the calendar that `dated_plan` made for its units."""
    plan = evolve(plan, patterns=dated.patterns, days=dated.days, late=dated.late, lateness=dated.lateness)
    return evolve(plan, status="feasible") if dated.lateness else plan


def dated_units(plan: Plan) -> list[tuple[Pattern, date]]:
    return [(pattern, day.date) for day in plan.days for pattern in tally.fired_on(plan.patterns, day)]


def days_spanned(plan: Plan) -> int:
    """The firing days from the schedule's start to the plan's last, used or not."""
    assert plan.job.schedule
    last = plan.days[-1].date if plan.days else date.min
    return sum(1 for _ in takewhile(lambda day: day <= last, plan.job.schedule.firing_days()))


def within_saggars(job: Job, pattern: Pattern) -> bool:
    """Whether one such unit can be fired at all."""
    needs = tally.saggars_taken(job, [evolve(pattern, count=1)])
    return all(SaggarLedger(saggars).repeats(date.max, *need) for saggars, need in needs.items())


def earliest_days(job: Job, units: Sequence[tuple[Pattern, int]]) -> DatedUnits:
    """Each unit on the earliest day that has room, taken by the period beside it and then by due date."""
    assert job.schedule
    firing_days, dates = job.schedule.firing_days(), list[date]()
    fired: Counter[int] = Counter()
    ledgers = {saggars: SaggarLedger(saggars) for saggars in job.saggars.values()}
    dated, first_open = [], 0
    for pattern, _ in sorted(units, key=lambda unit: (unit[1], _urgency(job, unit[0]))):
        needs = tally.saggars_taken(job, [evolve(pattern, count=1)])
        ready = max(job.named[part.item].ready or date.min for part in pattern.placements)
        left, day = pattern.count, first_open
        while left:
            if day >= DAYS.most:
                raise _too_long()
            if day == len(dates):
                dates.append(next(firing_days))
            room = job.schedule.room(dates[day]) - fired[day] if dates[day] >= ready else 0
            limits = [ledgers[saggars].repeats(dates[day], *need) for saggars, need in needs.items()]
            if count := min(left, room, *limits):
                dated.append((evolve(pattern, count=count), dates[day]))
                fired[day] += count
                for saggars, (stacks, pieces) in needs.items():
                    ledgers[saggars].book(dates[day], stacks * count, pieces * count)
            if day == first_open and fired[day] == job.schedule.room(dates[day]):
                first_open += 1
            left, day = left - count, day + 1
    return dated


def in_an_endless_kiln(
    job: Job, items: Iterable[Item], holds: Callable[[Item], int], short_stacks: bool = True
) -> Iterator[tuple[Item, date, int]]:
    """The pieces that each day fires if only dates and saggars hold them up, taken by due date.

    A stack holds so many. Without `short_stacks` only an item's last is shorter, and it takes a full one's saggars.
    """
    assert job.schedule
    ledgers = {saggars: SaggarLedger(saggars) for saggars in job.saggars.values()}
    for item in sorted(items, key=lambda item: item.due or date.max):
        left, full, saggars = int(item.wanted("solve")), holds(item), job.saggars.get(item.name)
        schedule = evolve(job.schedule, start=max(job.schedule.start, item.ready or date.min))
        for number, day in enumerate(schedule.firing_days()):
            if not left:
                break
            if number >= DAYS.most:  # no plan is that long
                yield item, date.max, left
                break
            taken = left if short_stacks else math.ceil(left / full) * full
            if saggars:
                ledger = ledgers[saggars]
                taken = int(min(taken, ledger.free_stacks(day) * full, ledger.free_pieces(day)))
                if not short_stacks:
                    taken -= taken % full
                ledger.book(day, math.ceil(taken / full), taken)
            if pieces := min(taken, left):
                yield item, day, pieces
                left -= pieces


def _urgency(job: Job, pattern: Pattern) -> tuple[date, int]:
    """Its earliest due date, and then the more pieces that have it, the sooner."""
    dues = [job.named[part.item].due or date.max for part in pattern.placements]
    first = min(dues)
    return first, -sum(part.holds for part, due in zip(pattern.placements, dues) if due == first)


def _too_long() -> InputError:
    return InputError(DAYS.refusal(f"schedule: the order takes more than {DAYS.most:,} days"))
