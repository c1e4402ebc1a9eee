"""Puts units on firing days."""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import takewhile
from typing import NamedTuple

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model import tally
from cgpack.model.decimals import tidy
from cgpack.model.firing.saggars import SaggarLedger
from cgpack.model.firing.second_firings import FeedLedger
from cgpack.model.job import Item, Job
from cgpack.model.limits import DAYS
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.listing import list_patterns

DatedUnits = Sequence[tuple[Pattern, date]]


def dated_plan(job: Job, units: DatedUnits, redraw: bool = True) -> Plan:
    """The plan that fires these units on these days. It claims no bound. Without `redraw`, no part is moved."""
    patterns, lines = list_patterns(job, [pattern for pattern, _ in units], redraw)
    days = tally.days_of((line, pattern.count, day) for line, (pattern, day) in zip(lines, units))
    if len(days) > DAYS.most:
        raise _too_long()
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


def earliest_days(job: Job, units: Sequence[tuple[Pattern, int]]) -> DatedUnits | None:
    """Each unit on the earliest day that has room, taken by the period beside it and then by urgency.

    None if each that is left waits for a first firing that is in another of them.
    """
    calendar, urgency = _Calendar(job), urgencies(job)
    waiting = deque(pattern for pattern, _ in sorted(units, key=lambda unit: (unit[1], _urgency(urgency, unit[0]))))
    misses = 0
    while waiting:
        if misses == len(waiting):
            return None
        pattern = waiting.popleft()
        left = calendar.book_early(pattern)
        misses = misses + 1 if left == pattern.count else 0
        if left:
            waiting.append(evolve(pattern, count=left))
    return calendar.units


class _Calendar:
    def __init__(self, job: Job) -> None:
        assert job.schedule
        self.units: list[tuple[Pattern, date]] = []
        self._job, self._firing_days = job, job.schedule.firing_days()
        self._dates: list[date] = []
        self._loads: Counter[tuple[date, str | None]] = Counter()
        self._saggars = {saggars: SaggarLedger(saggars) for saggars in job.saggars.values()}
        self._feeds = FeedLedger(job.feeds)
        self._first_open = 0

    def book_early(self, pattern: Pattern) -> int:
        """Returns how many of its units must wait for first firings that are not booked yet."""
        job, unit = self._job, evolve(pattern, count=1)
        needs, pieces = tally.saggars_taken(job, [unit]), tally.pieces_placed([unit])
        ready = max(job.named[name].ready or date.min for name in pieces)
        left, number = pattern.count, self._first_open
        while left and self._feeds.repeats([date.max], pieces):
            day = self._date(number)
            room = min(self._room(day, None), self._room(day, pattern.stock)) if day >= ready else 0
            by_saggars = (self._saggars[saggars].repeats(day, *need) for saggars, need in needs.items())
            if count := int(min(left, room, self._feeds.repeats([day], pieces), *by_saggars)):
                self._book(evolve(pattern, count=count), day)
            if number == self._first_open and not self._room(day, None):
                self._first_open += 1
            left, number = left - count, number + 1
        return left

    def _book(self, pattern: Pattern, day: date) -> None:
        self.units.append((pattern, day))
        self._loads.update({(day, None): pattern.count, (day, pattern.stock): pattern.count})
        self._feeds.book(day, tally.pieces_placed([pattern]))
        for saggars, taken in tally.saggars_taken(self._job, [pattern]).items():
            self._saggars[saggars].book(day, *taken)

    def _room(self, day: date, stock: str | None) -> int:
        return self._job.capacity.room(day, stock) - self._loads[day, stock]

    def _date(self, number: int) -> date:
        if number >= DAYS.most:
            raise _too_long()
        if number == len(self._dates):
            self._dates.append(next(self._firing_days))
        return self._dates[number]


class Urgency(NamedTuple):
    """Less is more urgent."""

    can_yield: bool  # it is no rush order
    needed_by: int  # the ordinal of a day


def urgencies(job: Job) -> dict[str, Urgency]:
    """By the item's name. A first firing is as urgent as the firings that wait for it."""
    own = {item.name: Urgency(not item.rush, (item.due or date.max).toordinal()) for item in job.items}
    for item in job.items if job.feeds else ():
        while item.after and item.wanted("solve"):
            second, first = own[item.name], own[item.after]
            needed_by = min(first.needed_by, second.needed_by - item.wait_days)
            own[item.after] = Urgency(first.can_yield and second.can_yield, needed_by)
            item = job.named[item.after]
    return own


def earliest_day(job: Job, item: Item) -> date:
    """For any of its pieces, in a kiln of any size."""
    assert job.schedule
    first = job.named[item.after] if item.after else None
    ready = item.ready or date.min
    # It must wait only if none of its pieces has had that firing already.
    if first and item.wanted("solve") <= first.wanted("solve") and item.made >= first.made:
        ready = max(ready, earliest_day(job, first) + timedelta(item.wait_days))
    return next(evolve(job.schedule, start=max(job.schedule.start, ready)).firing_days())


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


def _urgency(urgencies: Mapping[str, Urgency], pattern: Pattern) -> tuple[Urgency, int]:
    """That of its most urgent ware, and then the more pieces of that, the sooner."""
    first = min(urgencies[part.item] for part in pattern.placements)
    return first, -sum(part.holds for part in pattern.placements if urgencies[part.item] == first)


def _too_long() -> InputError:
    return InputError(DAYS.refusal(f"schedule: the order takes more than {DAYS.most:,} days"))
