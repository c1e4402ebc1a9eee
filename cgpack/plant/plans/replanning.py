"""Plans what is open, and books the plan in place of the last one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from attrs import evolve

from cgpack.errors import InputError, file_error, own_fault
from cgpack.kinds.checker import check_plan
from cgpack.model.limits import LOADS
from cgpack.model.plan import Pattern, Plan
from cgpack.model.text import named_loads
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.searches.earlier import kept_loads_note
from cgpack.plant.days import first_open_day, today
from cgpack.plant.file.database import PlantFile
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import PlantLoad, SavedPattern
from cgpack.plant.plans import moves
from cgpack.plant.plans.layouts import Layouts
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.sheets import drawing_of, excerpt, numbered
from cgpack.plant.plans.shortage import with_shortage, within_stock
from cgpack.plant.plans.steady import Searches
from cgpack.plant.second_firings import lacking_first_firings
from cgpack.report.figures import counted
from cgpack.time_shares import PlantShares

TRIES = 3
FAR_AHEAD = timedelta(14)  # a first day that is so far off, and was not asked for, is likely a slip


def replan(file: PlantFile, day: date | None, searches: Searches, afresh: bool, partly: bool) -> tuple[Plan, list[str]]:
    """The plan, and what moved. If the file changes during the search, the search is repeated briefly for it."""
    last: tuple[Plan, list[PlantLoad]] | None = None  # what was found, and the loads that were planned then
    for _ in range(TRIES):
        with file.reading() as ledger:
            work, loads = OpenWork(ledger, first_open_day(ledger, day)), ledger.loads_that_are("planned")
            start = (last and _still_to_plan(ledger, *last)) or (None if afresh else planned(ledger))
        found = within_stock(work.job, start, searches) if partly else searches.steadily(work.job, start)
        if not found.found:
            return with_shortage(found, start, searches), []
        if start:  # the plant gives a fuller account
            told = kept_loads_note(start, found)
            found = evolve(found, notes=tuple(note for note in found.notes if note != told))
        with file.changing() as ledger:
            if ledger.revision == work.revision:
                plan, moved = book(ledger, work, found, day)
                ledger.enter(f"A plan of {counted(len(ledger.loads_that_are('planned')), 'load')}")
                return plan, moved
        last, searches = (found, loads), searches.limited_to(PlantShares.AGAIN_SECONDS)
    raise file_error(file.path, "it kept changing while the plan was being made, so no plan was booked; plan again")


def _still_to_plan(ledger: Ledger, found: Plan, before: Sequence[PlantLoad]) -> Plan | None:
    """What a search found, less the loads that have gone to the floor since. None if another plan has been booked."""
    now, was = ledger.loads_that_are("planned"), {load.number: load for load in before}
    if any(was.pop(load.number, None) != load for load in now):
        return None
    gone = Counter((frozenset(drawing_of(ledger.pattern(load.pattern)).placements), load.day) for load in was.values())
    units: list[tuple[Pattern, Any]] = [*dated_units(found)] or [(pattern, None) for pattern in found.patterns]
    left = []
    for pattern, day in units:
        taken = min(pattern.count, gone[key := (frozenset(pattern.placements), day)])
        gone[key] -= taken
        if taken < pattern.count:
            left.append((evolve(pattern, count=pattern.count - taken, short_of=None), day))
    if found.days:
        return dated_plan(found.job, left, redraw=False)
    return evolve(found, patterns=tuple(pattern for pattern, _ in left)) if left else None


def planned(ledger: Ledger) -> Plan | None:
    loads = ledger.loads_that_are("planned")
    return excerpt(ledger, loads) if loads else None


def book(ledger: Ledger, work: OpenWork, plan: Plan, day: date | None) -> tuple[Plan, list[str]]:
    """The plan must be one of the work that is open now."""
    old = ledger.loads_that_are("planned")
    faults, warnings = work.out_of_date(ledger, old), list(_warnings(ledger, work, old, day))
    all_moves = moves.moves(ledger, old, list(_loads(plan, Layouts(ledger, work, old).saved(plan))))
    moved = [*warnings, *moves.Account(ledger, all_moves, faults).in_words()]
    for before, after in all_moves:
        if after:
            ledger.loads.put(after)
        elif before:
            ledger.loads.remove(before)
    plan = numbered(plan, ledger, [move.after for move in all_moves if move.after], work.named)
    if not work.lines:
        plan = evolve(plan, notes=("Nothing is open.",))
    if fault := next(iter(check_plan(plan)), None):
        raise InputError(own_fault(f"the plan did not pass its check, and was not booked ({fault})"))
    ledger.set_setting("plan", {"today": str(day or today(ledger)), "notes": [*moved, *plan.notes]})
    return plan, moved


def _loads(plan: Plan, saved: Sequence[SavedPattern]) -> Iterator[PlantLoad]:
    """In the order of their days and layouts, and with no numbers yet."""
    if (total := sum(1 if pattern.pitch else pattern.count for pattern in plan.patterns)) > LOADS.most:
        raise InputError(LOADS.refusal(f"the plan has {total:,} loads"))
    uses: list[tuple[date | None, int, int]]
    uses = [(day.date, load.pattern, load.count) for day in plan.days for load in day.loads]
    uses = uses or [(None, index, pattern.count) for index, pattern in enumerate(plan.patterns)]
    uses.sort(key=lambda use: (use[0] or date.min, saved[use[1]].layout, saved[use[1]].number))
    for day, index, count in uses:
        load = PlantLoad(number=0, state="planned", day=day, pattern=saved[index].number)
        yield from [evolve(load, strokes=count)] if plan.patterns[index].pitch else [load] * count


def _warnings(ledger: Ledger, work: OpenWork, old: Sequence[PlantLoad], day: date | None) -> Iterator[str]:
    if not (schedule := work.job.schedule):
        return
    first = first_open_day(ledger, day)
    if day and first > day:
        yield f"Loads are booked as done after {day}, so the plan begins on {first}."
    elif not day and first > date.today() + FAR_AHEAD:
        yield f"The plan begins on {first}, since a plan or a booking has named so late a day. --today names another."
    if missed := [load.number for load in old if load.day and load.day < schedule.start]:
        cause = f"Not booked, though planned for days that are past: {named_loads(missed)}"
        yield f"{cause}. That ware is planned again. If it was made, undo this plan and book it as done."
    released = ledger.loads_that_are("released")
    yield from lacking_first_firings(ledger)
    if firsts := work.undercounted():
        cause = f"The plan does not count all that is already fired of {', '.join(firsts)}, so ware may wait needlessly"
        yield f"{cause}. To mend that, give each later firing a line of the first with just its own quantity."
    if waiting := [load.number for load in released if load.day and load.day < schedule.start]:
        yield f"Released for days that are past, and neither done nor cancelled: {named_loads(waiting)}."
