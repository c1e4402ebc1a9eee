"""Finds the loads that an earlier plan pins, and sets them against the job as it is now."""

from collections.abc import Iterator, Sequence
from datetime import date

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.kinds.checker import days_add_up, firing_faults, is_legal, misplaced, pattern_faults
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Goal, Pattern, Plan
from cgpack.planning.finish.calendar import DatedUnits, dated_plan, dated_units, earliest_days, within_saggars

Unit = tuple[Pattern, date | None]  # it has a day if the plan is made day by day
MEND = "unpin it, or change the job"
MOVED = "The pinned loads could not keep their days, so they take the earliest that have room."


@frozen
class Held:
    """Legal loads that are in every plan from now on. Their loose parts, which have no pin, may still change."""

    units: Sequence[Unit]
    others: Plan  # the earlier plan without them
    notes: tuple[str, ...] = ()
    is_closed: bool = False  # nothing more on them may change

    @property
    def patterns(self) -> list[Pattern]:
        return [pattern for pattern, _ in self.units]

    @property
    def dated(self) -> DatedUnits:
        return [(pattern, day) for pattern, day in self.units if day]


def held_by_pins(old: Plan | None, job: Job, goal: Goal) -> Held | None:
    """None if nothing is pinned. A pin that the job cannot keep is refused, and never dropped."""
    if old is None or not old.has_pins:
        return None
    if (old.job.kind, old.job.units) != (job.kind, job.units):
        raise InputError(f"pins: the earlier plan is of {old.job.kind} in {old.job.units}, and the job is not; {MEND}")
    if any(not 0 <= load.pattern < len(old.patterns) for day in old.days for load in day.loads):
        raise InputError("pins: a load of the earlier plan names no pattern")
    old = evolve(old, patterns=tuple(_as_far_as_legal(old, job, goal)))
    is_dated = bool(job.schedule) and goal == "solve"
    units = units_of(old if is_dated and days_add_up(old) else evolve(old, days=()))
    staying = [unit for unit in units if unit[0].has_pins]
    staying += _first_firings(job, staying, units)
    held = Held(staying, with_units(old, [unit for unit in units if unit not in staying]))
    return _on_firing_days(held, job) if is_dated else held


def units_of(plan: Plan) -> Sequence[Unit]:
    return dated_units(plan) if plan.days else [(pattern, None) for pattern in plan.patterns]


def with_units(plan: Plan, units: Sequence[Unit]) -> Plan:
    """Each is a pattern of its own, since a plan that is only started from need not be legal, or tidy."""
    days = tally.days_of((index, pattern.count, day) for index, (pattern, day) in enumerate(units) if day)
    return evolve(
        plan, patterns=tuple(evolve(pattern, short_of=None) for pattern, _ in units), days=days, numbering=None
    )


def _as_far_as_legal(old: Plan, job: Job, goal: Goal) -> Iterator[Pattern]:
    """Each pattern with pins loses the loose parts that the job no longer orders, or no longer allows there."""
    pins = [_pins_of(pattern) for pattern in old.patterns if pattern.has_pins]
    _require_enough(job, goal, pins)
    pinned = tally.pieces_placed(pins)
    left = {item.name: item.wanted(goal) - pinned[item.name] for item in job.items}
    for index, pattern in enumerate(old.patterns):
        if not pattern.has_pins:
            yield pattern
            continue
        place = f"pattern {old.pattern_name(index)}: it is pinned, but"
        if fault := next(_strangers(job, _pins_of(pattern)), None):
            raise InputError(f"{place} {fault}; {MEND}")
        ordered = _within_order(pattern, left)
        wrong = misplaced(job, ordered)
        in_place = (
            part for n, part in enumerate(ordered.placements) if n not in wrong or part.pinned or pattern.pinned
        )
        options = ordered, evolve(ordered, placements=tuple(in_place)), _pins_of(pattern)
        legal = next((each for each in options if is_legal(job, each) and within_saggars(job, each)), None)
        if legal is None:
            faults = pattern_faults(job, job.named, job.stock_named[pattern.stock], options[-1])
            raise InputError(f"{place} {next(faults, 'it takes more saggars than there are')}; {MEND}")
        yield evolve(legal, short_of=None, cuts=(), remnant=0, remnants=())


def _pins_of(pattern: Pattern) -> Pattern:
    return evolve(pattern, placements=tuple(part for part in pattern.placements if pattern.pinned or part.pinned))


def _strangers(job: Job, pattern: Pattern) -> Iterator[str]:
    yield from (f"the job has no item {part.item!r}" for part in pattern.placements if part.item not in job.named)
    if pattern.stock not in job.stock_named:
        yield f"the job has no stock {pattern.stock!r}"
    if pattern.count < 1 or not pattern.placements:
        yield "it is empty"


def _require_enough(job: Job, goal: Goal, patterns: Sequence[Pattern]) -> None:
    pieces, units = tally.pieces_placed(patterns), tally.stock_counts(patterns)
    faults = [
        f"item {item.name!r}: {pieces[item.name]} are pinned, and {item.wanted(goal)} ordered; unpin some"
        for item in job.items
        if pieces[item.name] > item.wanted(goal)
    ]
    faults += [
        f"stock {stock.name!r}: {units[stock.name]} have pins, and {stock.available} are available; unpin some"
        for stock in job.stock
        if stock.available is not None and units[stock.name] > stock.available
    ]
    if faults:
        raise InputError(*faults)


def _within_order(pattern: Pattern, left: dict[str, float]) -> Pattern:
    """Its loose parts are taken from the pieces that are left."""
    parts = []
    for part in pattern.placements:
        if pattern.pinned or part.pinned:
            parts.append(part)
        elif left.get(part.item, 0) >= part.holds * pattern.count:
            left[part.item] -= part.holds * pattern.count
            parts.append(part)
    return evolve(pattern, placements=tuple(parts))


def _first_firings(job: Job, pinned: Sequence[Unit], units: Sequence[Unit]) -> list[Unit]:
    """A pinned second firing needs its first in time. A search cannot promise that, so those loads stay too.

    So do the second firings before it, since a job's account of what is fired serves them in the order of their days.
    """
    staying = list(pinned)
    for pattern, day in staying if job.feeds else ():  # it grows, since a first firing may follow another
        firsts = {job.named[part.item].after for part in pattern.placements} - {None}
        linked = {item.name for item in job.items if item.name in firsts or item.after in firsts}
        for unit in units:
            is_in_time = day is None or unit[1] is None or unit[1] <= day
            if is_in_time and unit not in staying and any(part.item in linked for part in unit[0].placements):
                if any(_strangers(job, unit[0])) or not is_legal(job, unit[0]):
                    raise InputError(f"pins: the first firing of pinned ware is in a load that breaks the job; {MEND}")
                staying.append(unit)
    if len(staying) > len(pinned):
        _require_enough(job, "solve", [pattern for pattern, _ in staying])
    return staying[len(pinned) :]


def _on_firing_days(held: Held, job: Job) -> Held:
    if held.dated and keeps_calendar(job, held.dated):
        return held
    units = earliest_days(job, [(pattern, 0) for pattern in held.patterns])
    if units is None or not keeps_calendar(job, units):
        raise InputError("pins: a second firing is pinned, and the plan lacks its first; unpin it, or pin both")
    return evolve(held, units=units, notes=(MOVED,) if held.dated else ())


def keeps_calendar(job: Job, units: DatedUnits) -> bool:
    return not any(firing_faults(job, dated_plan(job, units, redraw=False)))
