"""What becomes of a load: it is released, and then done or cancelled."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import suggestion
from cgpack.kinds.handling import is_cut, is_loaded_by_hand
from cgpack.model.text import named_loads
from cgpack.plant.days import today
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import PlantLoad
from cgpack.plant.intake.store import add_remnant
from cgpack.plant.plans.layouts import with_whole_strips
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.sheets import drawing_of, job_of
from cgpack.plant.second_firings import take_back_first_firings
from cgpack.report.figures import counted
from cgpack.report.store import remnants_as_stock

LONGEST_SLIP = timedelta(21)
LARGEST_NUMBER = 2**62  # that SQLite takes


def loads_named(ledger: Ledger, numbers: Iterable[int]) -> list[PlantLoad]:
    numbers = list(dict.fromkeys(numbers))
    if odd := [number for number in numbers if type(number) is not int or not 0 < number < LARGEST_NUMBER]:
        raise InputError(f"load: must be a whole number from 1 up, not {str(odd[0])[:30]}")
    loads = {number: ledger.loads.first("number = ?", number) for number in numbers}
    if missing := [number for number, load in loads.items() if load is None]:
        cause = "there is no such load"
        if min(missing) < ledger.loads.next_number():
            cause = "no longer in the plan; a later plan or an undo has dropped it"
        raise InputError(f"{named_loads(missing)}: {cause}")
    return [load for load in loads.values() if load]


def loads_through(ledger: Ledger, day: date, *states: str) -> list[PlantLoad]:
    if "schedule" not in ledger.setting("job"):
        raise InputError("through: the plant has no calendar, so its loads have no days; name them by their numbers")
    return [load for state in states for load in ledger.loads_that_are(state) if load.day and load.day <= day]


def release(ledger: Ledger, loads: Sequence[PlantLoad]) -> list[PlantLoad]:
    """Returns those that were not released already."""
    _require_state(loads, "released", ("planned", "released"))
    work = require_up_to_date(ledger, loads)
    planned = [load for load in loads if load.state == "planned"]
    if work and (unfed := work.unfed(ledger, planned)):
        cause = f"{named_loads(unfed)}: {next(iter(unfed.values()))}, since the loads for that are not released"
        raise InputError(cause, "Release those too. Nothing was changed.")
    planned = [with_whole_strips(ledger, load) for load in planned]
    for load in planned:
        ledger.loads.put(evolve(load, state="released"))
    return planned


def require_up_to_date(ledger: Ledger, loads: Sequence[PlantLoad]) -> OpenWork | None:
    """A load that was planned before a change could make a wrong part. Returns what it checked them against."""
    if not (planned := [load for load in loads if load.state == "planned"]):
        return None
    first = min((load.day for load in planned if load.day), default=today(ledger))
    work, by_cause = OpenWork(ledger, first), defaultdict(list)
    for number, cause in work.out_of_date(ledger, planned).items():
        by_cause[cause].append(number)
    if by_cause:
        faults = (f"{named_loads(numbers)}: out of date, since {cause}" for cause, numbers in by_cause.items())
        raise InputError(*faults, "Plan again first. Nothing was changed.")
    return work


def cancel(ledger: Ledger, loads: Sequence[PlantLoad]) -> None:
    _require_state(loads, "cancelled", ("released",))
    for load in loads:
        ledger.loads.put(evolve(load, state="cancelled"))


def book_done(ledger: Ledger, loads: Sequence[PlantLoad], days: Mapping[int, date], keeps_remnants: bool) -> list[str]:
    """It is history, so no rule is checked. Returns remarks."""
    _require_state(loads, "booked as done", ("planned", "released"))
    loads = [with_whole_strips(ledger, load) for load in loads]
    for load in loads:
        ledger.loads.put(evolve(load, state="done", day=load.day and days[load.number], made_on=days[load.number]))
    remarks = []
    for name, pieces in ledger.pieces(loads).items():
        line = ledger.line(name)
        ledger.lines.put(evolve(line, good=line.good + pieces))
        if (extra := min(line.good + pieces - line.quantity, pieces)) > 0:
            remarks.append(f"{name}: that is {extra} more than are now ordered.")
    by_pattern = defaultdict(list)
    for load in loads:
        by_pattern[load.pattern].append(load)
    for own in by_pattern.values():
        remarks += _use_up(ledger, own, keeps_remnants)
    return remarks


def require_plausible(ledger: Ledger, loads: Sequence[PlantLoad], on: date) -> None:
    """A slip in the year would close every day before it."""
    if on > max(today(ledger), *(load.day or date.min for load in loads), date.min) + LONGEST_SLIP:
        raise InputError(f"on: {on} is far ahead, and a load cannot have been made then")


def redate(ledger: Ledger, loads: Sequence[PlantLoad], on: date) -> None:
    for load in loads:
        ledger.loads.put(evolve(load, day=load.day and on, made_on=on))


def book_losses(ledger: Ledger, load: PlantLoad, short: Mapping[str, int], scrap: Mapping[str, int]) -> Iterator[str]:
    """For a load that is done. They add to what is booked on it already. Yields them in words."""
    pieces = ledger.pieces([load])
    for key, losses in (("short", short), ("scrap", scrap)):
        for given, count in losses.items():
            name = _line_in(ledger, load, pieces, given, key)
            left = pieces[name] - load.short.get(name, 0) - load.scrap.get(name, 0)
            if type(count) is not int or count < 0:
                raise InputError(f"{key}, {name}: must be a whole number from 0 up, not {count!r}")
            if count > left:
                raise InputError(f"{key}, {name}: load {load.number} has only {left} good ones, and not {count}")
            if count:
                load = evolve(load, **{key: dict(Counter(getattr(load, key)) + Counter({name: count}))})  # type: ignore[arg-type]
                line = ledger.line(name)
                scrapped = line.scrap + count if key == "scrap" else line.scrap
                ledger.lines.put(evolve(line, good=line.good - count, scrap=scrapped))
                ledger.loads.put(load)
                yield f"{count} of {name} {'short' if key == 'short' else 'scrapped'}"
                if key == "scrap":
                    yield from take_back_first_firings(ledger, line, count)


def _line_in(ledger: Ledger, load: PlantLoad, pieces: Mapping[str, int], given: str, key: str) -> str:
    """By its name; or by its article's, if the load has only one line of that."""
    if given in pieces:
        return given
    folded = str(given).strip().casefold()
    for name_of in (str, lambda name: ledger.line(name).article):
        if len(alike := [name for name in pieces if name_of(name).casefold() == folded]) == 1:
            return alike[0]
    raise InputError(f"{key}: load {load.number} has no {given!r}{suggestion(str(given), list(pieces))}")


def _use_up(ledger: Ledger, loads: Sequence[PlantLoad], keeps_remnants: bool) -> Iterator[str]:
    """For loads of one pattern. Wagons and baskets come back."""
    saved = ledger.pattern(loads[0].pattern)
    job = job_of(ledger, loads, {name: ledger.line(name) for name in saved.pieces})
    if is_loaded_by_hand(job):
        return
    entry = ledger.stock.first("name = ?", saved.stock)
    if entry and entry.available is not None:
        ledger.stock.put(evolve(entry, available=max(entry.available - len(loads), 0)))
        if entry.available < len(loads):
            yield f"{entry.name}: the store had only {entry.available} for {counted(len(loads), 'load')}; count it."
    # What might be the free end of a wagon must never be offered as a sheet.
    for remnant in remnants_as_stock(job, drawing_of(saved)) if keeps_remnants and is_cut(job) else ():
        entry = add_remnant(ledger, remnant, len(loads))
        yield f"Into the store: {len(loads)} × {entry.name}, from {named_loads(load.number for load in loads)}."


def _require_state(loads: Sequence[PlantLoad], action: str, states: Sequence[str]) -> None:
    wrong = defaultdict(list)
    for load in loads:
        if load.state not in states:
            wrong[load.state].append(load.number)
    if wrong:
        only = f"only a load that is {' or '.join(states)} can be {action}"
        raise InputError(*(f"{named_loads(numbers)}: {state}, and {only}" for state, numbers in wrong.items()))
