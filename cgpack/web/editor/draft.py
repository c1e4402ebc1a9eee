"""A plan while a planner changes it. It may break the rules, and lack parts, until the checker has passed it."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache
from itertools import islice

from attrs import define, evolve

from cgpack.errors import InputError
from cgpack.kinds.checker import is_legal
from cgpack.kinds.claims import short_load_faults
from cgpack.kinds.cutting import with_cuts_and_remnant
from cgpack.kinds.forms import Forms
from cgpack.kinds.registry import kind_of
from cgpack.kinds.simpler import in_kind_of
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.decimals import tidy
from cgpack.model.job import Job, Stock
from cgpack.model.limits import DAYS
from cgpack.model.plan import EDITED, Goal, Pattern, Placement, Plan
from cgpack.planning.finish.plans import Bounds, with_bounds
from cgpack.planning.reductions.matching import with_present_names


@define(eq=False)
class Line:
    """One pattern, and how many of it each day has. With no calendar, they all stand under None."""

    pattern: Pattern
    days: Counter[date | None]
    follows: "Line | None" = None


class Draft:
    def __init__(self, old: Plan | None, job: Job, fired_through: date | None, keeps_bound: bool) -> None:
        """It is a plan for the job as it is now. What that no longer has is left out."""
        self.job, self._fired_through = job, fired_through or date.min
        self._old = old = old if old and old.patterns else None
        self._goal: Goal = old.goal if old else "solve"
        self._keeps_bound = keeps_bound
        self.lines = _lines_of(in_kind_of(job, old), job) if old else []

    def open_days(self, line: Line) -> Counter[date | None]:
        """Those that are not fired yet."""
        return Counter({day: count for day, count in line.days.items() if day is None or day > self._fired_through})

    def single_out(self, line: Line, day: date | None, most: float) -> Line:
        """A line of just so many of its open loads: those of that day first, and then the earliest."""
        taken, open_days = Counter[date | None](), self.open_days(line)
        if not open_days:
            raise InputError("That load is marked as fired, so it stays as it was.")
        for when in sorted(open_days, key=lambda when: (when != day, when)):
            taken[when] = int(min(open_days[when], most - taken.total()))
        if +taken == line.days:
            return line
        line.days -= taken
        self.lines.append(Line(line.pattern, +taken, line.follows or line))
        return self.lines[-1]

    def new_line(self, stock: Stock, count: int = 1) -> Line:
        """With a calendar, on the first days that have room."""
        days = Counter[date | None]({} if self.job.schedule else {None: count})
        for day in islice(self.job.schedule.firing_days(), DAYS.most) if self.job.schedule else ():
            if days.total() == count:
                break
            used = [(line.pattern.stock, line.days[day]) for line in self.lines if line.pattern.placements]
            room = self.job.capacity.room(day) - sum(loads for _, loads in used)
            own = self.job.capacity.room(day, stock.name) - sum(loads for name, loads in used if name == stock.name)
            days[day] = max(min(room, own, count - days.total()), 0) if day > self._fired_through else 0
        self.lines.append(Line(Pattern(stock.name, count, ()), +days))
        return self.lines[-1]

    def change_part(
        self, line: Line, index: int, change: Callable[[Placement], Placement | None], all_alike: bool
    ) -> None:
        """None takes it off. With `all_alike`, so it is in the short loads that have a part in that place."""
        forms, target = Forms(self.job), line.pattern.placements[index]
        followers = [own for own in self.lines if all_alike and own.follows is line and own.days == self.open_days(own)]
        for own in (line, *followers):
            parts = list(own.pattern.placements)
            same = (n for n, part in enumerate(parts) if (forms.place(part), part.z) == (forms.place(target), target.z))
            if (place := index if own is line else next(same, None)) is not None:
                parts[place : place + 1] = filter(None, [change(parts[place])])
                self.lay(own, parts)

    def lay(self, line: Line, parts: Sequence[Placement]) -> None:
        if self.job.rules.cuts != "free":  # under a saw, the checker would not see that two layouts now differ
            line.follows = None
        stacked = on_shelves(self.job, self.job.stock_named[line.pattern.stock], parts)
        line.pattern = evolve(line.pattern, placements=stacked)

    def waiting(self) -> dict[str, float]:
        """The pieces of each item that are ordered and not placed."""
        placed = tally.pieces_placed(evolve(line.pattern, count=line.days.total()) for line in self.lines)
        return {item.name: item.wanted(self._goal) - placed[item.name] for item in self.job.items}

    def index_of(self, line: Line) -> int | None:
        """In its plan, which has no empty patterns."""
        return self._loaded().index(line) if line.pattern.placements else None

    def plan(self) -> Plan | None:
        lines, old, job = self._loaded(), self._old, self.job
        if not lines:
            return None
        patterns = [_finished(job, evolve(line.pattern, count=1, short_of=None)) for line in lines]
        plan = Plan(goal=self._goal, status="feasible", objective=0, bound=0, job=job)
        plan = evolve(plan, patterns=tuple(evolve(own, count=line.days.total()) for own, line in zip(patterns, lines)))
        loads = ((n, count, day) for n, line in enumerate(lines) for day, count in line.days.items() if day)
        plan = evolve(plan, patterns=_with_short_loads(plan, lines), days=tally.days_of(loads))
        plan = evolve(plan, late=tally.late_pieces(plan), lateness=tally.piece_days_late(plan))
        if old:
            plan = evolve(plan, stock_limit=old.stock_limit, reserve=old.reserve, plugins=old.plugins)
        return self._with_bound(evolve(plan, notes=(*plan.warning_notes, EDITED)))

    def _loaded(self) -> list[Line]:
        return [line for line in self.lines if line.pattern.placements]

    def _with_bound(self, plan: Plan) -> Plan:
        """What was proved holds for every plan of the same job that is no later, whoever makes it."""
        old = self._old
        if not (old and self._keeps_bound and old.bound is not None and plan.lateness <= old.lateness):
            return with_bounds(plan, None)
        objective = tidy(objective_of(plan))
        is_beaten = old.bound < objective if plan.goal == "fill" else objective < old.bound
        if is_beaten or plan.lateness < old.lateness_bound or tally.unplanned(plan):  # by a plan that is not whole yet
            return evolve(plan, objective=objective, bound=old.bound, lateness_bound=old.lateness_bound)
        return with_bounds(plan, Bounds(old.bound, old.lateness_bound))


def _lines_of(old: Plan, job: Job) -> list[Line]:
    if old.container or (old.job.kind, old.job.units) != (job.kind, job.units):
        raise InputError("The plan was made for other parts or units. Solve again, and edit the new plan.")
    if bool(old.days) != bool(job.schedule):
        raise InputError("The calendar was added or taken away since the plan was made. Search longer first.")
    days: dict[int, Counter[date | None]] = defaultdict(Counter)
    for day in old.days:
        for load in day.loads:
            days[load.pattern][day.date] += load.count
    lines = []
    for index, pattern in enumerate(with_present_names(old, job).patterns):
        parts = (part for part in pattern.placements if part.item in job.named and pattern.stock in job.stock_named)
        lines.append(Line(evolve(pattern, placements=tuple(parts)), days[index] or Counter({None: pattern.count})))
    for line in lines:
        line.follows = None if line.pattern.short_of is None else lines[line.pattern.short_of]
    return lines


def on_shelves(job: Job, stock: Stock, parts: Sequence[Placement]) -> tuple[Placement, ...]:
    """Each shelf stands on the one below it. The parts' z only says which is above which."""
    if not kind_of(job).in_layers(stock):
        return tuple(parts)
    floor, floors = 0.0, {}
    for z in sorted({round(part.z, 6) for part in parts}):
        needed = max(job.named[part.item].height_of(part.holds) for part in parts if round(part.z, 6) == z)
        rise = job.rules.rise(needed + job.rules.headroom)
        # Where no post is tall enough, the checker will say so.
        floors[z], floor = tidy(floor), floor + (rise if rise < math.inf else needed + job.rules.spacer)
    return tuple(evolve(part, z=floors[round(part.z, 6)]) for part in parts)


@lru_cache(1024)
def _finished(job: Job, pattern: Pattern) -> Pattern:
    """Remembered, since an edit leaves most patterns as they were."""
    if is_legal(job, pattern):
        return with_cuts_and_remnant(job, pattern)
    return evolve(pattern, cuts=(), remnant=0, remnants=())


def _with_short_loads(plan: Plan, lines: Sequence[Line]) -> tuple[Pattern, ...]:
    """A load follows its layout for as long as it has only that one's places."""
    patterns = []
    for pattern, line in zip(plan.patterns, lines):
        claimed = (
            evolve(pattern, short_of=lines.index(line.follows)) if line.follows in lines and line.follows else pattern
        )
        patterns.append(pattern if any(short_load_faults(plan, claimed)) else claimed)
    return tuple(patterns)
