"""Saved loads as a plan, which every output can be made from."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import Faults
from cgpack.files.job_records import job_from
from cgpack.files.plans import pattern_from
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.forms import Forms
from cgpack.model import tally
from cgpack.model.firing.calendar import Schedule
from cgpack.model.job import Job
from cgpack.model.plan import Day, Load, Numbering, Pattern, Plan
from cgpack.model.text import named_loads
from cgpack.planning.finish.plans import with_bounds
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, Line, PlantLoad, SavedPattern, as_loaded
from cgpack.plant.intake.lines import free_letters


def drawing_of(saved: SavedPattern) -> Pattern:
    """For one unit."""
    pattern = pattern_from(json.loads(saved.drawing), f"pattern {saved.name}", 0, faults := Faults())
    faults.raise_if_any()
    return pattern


def excerpt(ledger: Ledger, loads: Sequence[PlantLoad]) -> Plan:
    """These loads in the sizes and under the rules that they were planned with, whatever has changed since."""
    _require_alike(ledger, loads)
    lines = {name: ledger.line(name) for name in ledger.pieces(loads)}
    job = job_of(ledger, loads, lines)
    if all(load.day for load in loads) and (daily := Counter(load.day for load in loads if load.day)):
        job = evolve(job, schedule=Schedule(start=min(daily), per_day=max(daily.values())))
    plan = numbered(Plan(goal="solve", status="feasible", objective=0, bound=0, job=job), ledger, loads, lines)
    assert plan.numbering
    plan = evolve(plan, numbering=evolve(plan.numbering, excerpt=True), notes=plan.warning_notes)
    return with_bounds(evolve(plan, late=tally.late_pieces(plan), lateness=tally.piece_days_late(plan)), None)


def job_of(ledger: Ledger, loads: Sequence[PlantLoad], lines: Mapping[str, Line]) -> Job:
    """An order of just what they hold, with no calendar and no limit on stock."""
    settings, pieces = ledger.setting("job"), ledger.pieces(loads)
    saved = [ledger.pattern(number) for number in dict.fromkeys(load.pattern for load in loads)]
    parts = {name: part for pattern in saved for name, part in pattern.parts.items()}
    items = []
    for line in sorted(lines.values(), key=lambda line: line.number):
        terms = {key: line.terms.get(key) for key in ("due", "note", "rush")}
        items.append({"name": line.name, "quantity": pieces[line.name]} | ledger.definition(parts[line.name]) | terms)
    stock = {ledger.definition(pattern.size)["name"]: ledger.definition(pattern.size) for pattern in saved}
    stock = {name: keys | {"per_day": None} for name, keys in stock.items()}
    keys: Keys = {key: settings.get(key) for key in ("title", "kind", "units", "rates")}
    keys |= ledger.definition(saved[0].rules) if saved else {}
    job = job_from(keys | {"stock": list(stock.values()), "items": items}, Faults(str(ledger.path)))
    if changed := [name for name, line in lines.items() if line.part != parts[name]]:
        warning = f"these loads were planned before a change to {few_names(changed)}, and do not have it"
        return evolve(job, warnings=(warning,))
    return job


def numbered(plan: Plan, ledger: Ledger, loads: Sequence[PlantLoad], lines: Mapping[str, Line]) -> Plan:
    """The plan with these loads as its patterns and days, in the order of their layouts."""
    alike: dict[str, list[PlantLoad]] = defaultdict(list)
    for load in sorted(loads, key=lambda load: (load.day or date.min, load.number)):
        alike[ledger.pattern(load.pattern).name].append(load)
    saved = [ledger.pattern(own[0].pattern) for own in alike.values()]
    saved.sort(key=lambda pattern: (pattern.layout, -sum(pattern.pieces.values()), pattern.name))
    patterns = [evolve(drawing_of(each), count=sum(load.strokes for load in alike[each.name])) for each in saved]
    forms, fullest = Forms(plan.job), dict[int, int]()
    for index, each in enumerate(saved):
        first = fullest.setdefault(each.layout, index)
        if first != index and forms.follows(patterns[index], patterns[first]):
            patterns[index] = evolve(patterns[index], short_of=first)
    numbers = tuple(tuple(load.number for load in alike[each.name]) for each in saved)
    letters = _letters([lines[item.name] for item in plan.job.items])
    days = _days([alike[each.name] for each in saved]) if plan.job.schedule else ()
    numbering = Numbering(tuple(each.name for each in saved), numbers, tuple(letters))
    return evolve(plan, patterns=tuple(patterns), days=tuple(days), numbering=numbering)


def _days(by_pattern: Iterable[Iterable[PlantLoad]]) -> Iterator[Day]:
    daily: dict[date, Counter[int]] = defaultdict(Counter)
    for index, loads in enumerate(by_pattern):
        for load in loads:
            daily[load.day or date.min][index] += 1
    for day in sorted(daily):
        yield Day(day, tuple(Load(*load) for load in daily[day].items()))


def _letters(lines: Sequence[Line]) -> Iterator[int]:
    """A finished line gives its letter up. If it is open again, another may have it."""
    owners = {line.letter: line.name for line in sorted(lines, key=lambda line: line.number)}
    spare = free_letters(list(owners))
    return (line.letter if owners[line.letter] == line.name else next(spare) for line in lines)


def _require_alike(ledger: Ledger, loads: Sequence[PlantLoad]) -> None:
    """One plan has one size for each name, and one set of rules."""
    seen: dict[object, Any] = {}
    odd = set()
    for pattern in map(ledger.pattern, dict.fromkeys(load.pattern for load in loads)):
        stock = ledger.definition(pattern.size)
        own: dict[object, Any] = {("part", name): part for name, part in pattern.parts.items()}
        own |= {("stock", stock["name"]): as_loaded(stock), "rules": ledger.definition(pattern.rules)["rules"]}
        if any(seen.get(key, value) != value for key, value in own.items()):
            odd.add(pattern.number)
        else:
            seen |= own
    if odd:
        others = named_loads(load.number for load in loads if load.pattern in odd)
        raise InputError(f"{others}: planned with other sizes or rules than the rest; write their sheets separately")
