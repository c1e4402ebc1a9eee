"""Plans what is open, and books the plan in place of the last one."""

from collections.abc import Iterator, Sequence
from datetime import date

from attrs import evolve

from cgpack.errors import InputError, file_error, own_fault
from cgpack.kinds.checker import check_plan
from cgpack.model.limits import LOADS
from cgpack.model.plan import Plan
from cgpack.model.text import named_loads
from cgpack.planning.searches.earlier import kept_loads_note
from cgpack.plant.days import first_open_day, today
from cgpack.plant.file.database import PlantFile
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import PlantLoad, SavedPattern
from cgpack.plant.plans import moves
from cgpack.plant.plans.layouts import Layouts
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.sheets import excerpt, numbered
from cgpack.plant.plans.steady import Searches
from cgpack.report.figures import counted
from cgpack.time_shares import PlantShares

TRIES = 3


def replan(file: PlantFile, day: date | None, searches: Searches, afresh: bool) -> tuple[Plan, list[str]]:
    """The plan, and what moved. If the file changes during the search, the search is repeated briefly for it."""
    found = None
    for _ in range(TRIES):
        with file.reading() as ledger:
            work, old = OpenWork(ledger, first_open_day(ledger, day)), None if afresh else planned(ledger)
        found = searches.steadily(work.job, old or found)
        if not found.found:
            return found, []
        if old:  # the plant gives a fuller account
            found = evolve(found, notes=tuple(note for note in found.notes if note != kept_loads_note(old, found)))
        with file.changing() as ledger:
            if ledger.revision == work.revision:
                plan, moved = book(ledger, work, found, day)
                ledger.enter(
                    f"A plan of {counted(sum(map(len, plan.numbering.loads if plan.numbering else ())), 'load')}"
                )
                return plan, moved
        searches = searches.limited_to(PlantShares.AGAIN_SECONDS)
    raise file_error(file.path, "it kept changing while the plan was being made, so no plan was booked; plan again")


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
    plan = numbered(plan, ledger, [move.after for move in all_moves if move.after], work.lines)
    if not work.lines:
        plan = evolve(plan, notes=("Nothing is open.",))
    if fault := next(iter(check_plan(plan)), None):
        raise InputError(own_fault(f"the plan did not pass its check, and was not booked ({fault})"))
    days = {"today": str(day or today(ledger)), "clock": str(date.today())}
    ledger.set_setting("plan", days | {"moved": moved, "notes": list(plan.notes)})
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
    if day and (first := first_open_day(ledger, day)) > day:
        yield f"Loads are booked as done after {day}, so the plan begins on {first}."
    if missed := [load.number for load in old if load.day and load.day < schedule.start]:
        cause = f"Not booked, though planned for days that are past: {named_loads(missed)}"
        yield f"{cause}. That ware is planned again. If it was made, undo this plan and book it as done."
    released = ledger.loads_that_are("released")
    if waiting := [load.number for load in released if load.day and load.day < schedule.start]:
        yield f"Released for days that are past, and neither done nor cancelled: {named_loads(waiting)}."
