"""The job without what is pinned, and the way back."""

import math
from collections.abc import Sequence

from attrs import evolve

from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.registry import kind_of
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Goal, Pattern, Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.finish.goals import with_full_stacks
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.formulate.lots import has_inner_spaces
from cgpack.planning.reductions.past import without_pieces, without_units
from cgpack.planning.reductions.pins.held import Held
from cgpack.planning.reductions.pins.rooms import OpenLoad, companions, opened
from cgpack.planning.reductions.version import Version


class Pinned(Version):
    """A plan's bounds are for the whole job, as ever. What is proved for the plans that keep the pins is a note."""

    left_out: Plan

    def __init__(self, parent: Version, held: Held, goal: Goal) -> None:
        job, self._held = parent.job, held
        self._loads = [OpenLoad(pattern, ()) for pattern in held.patterns] if held.is_closed else open_loads(job, held)
        rooms = tuple(_of_its_material(job, load, room.stock) for load in self._loads for room in load.rooms)
        fixed = [load.fixed for load in self._loads]
        if held.dated:
            self.left_out = dated_plan(job, held.dated, redraw=False)
            rest = without_units(job, held.dated)
        else:
            self.left_out = Plan(goal=goal, status="feasible", objective=0, bound=0, patterns=tuple(fixed), job=job)
            rest = without_loads(job, fixed, goal)
        if rooms:
            rest = with_grown_zones(rest)
            rest = evolve(rest, stock=(*rest.stock, *rooms))
        patterns = (*held.others.patterns, *(pattern for load in self._loads for pattern in load.as_laid))
        start = evolve(held.others, patterns=patterns) if parent.start else None
        super().__init__(rest, start, parent, keeps_bounds=False)

    def restore(self, plan: Plan, job: Job) -> Plan:
        notes = [f"For the loads with no pins: {words[0].lower()}{words[1:]}" for words in plan.notes]
        if not plan.found:
            return evolve(make_plan(job, plan.goal, None), notes=(*notes, "Fewer pins may leave room for a plan."))
        notes = [self._what_is_proved(plan), *self._held.notes, *notes]
        if self._held.dated:
            return evolve(dated_plan(job, [*self._held.dated, *dated_units(plan)], redraw=False), notes=tuple(notes))
        patterns = with_full_stacks(plan) if plan.goal == "fill" else plan.patterns
        units = [unit for load in self._loads for unit in load.filled(patterns)]
        units += [pattern for pattern in patterns if pattern.stock in job.stock_named]
        return evolve(make_plan(job, plan.goal, units, redraw=False), notes=tuple(notes))

    def _what_is_proved(self, plan: Plan) -> str:
        count = self.left_out.stock_used
        note = "One load is held by pins." if count == 1 else f"{count} loads are held by pins."
        job = self.left_out.job
        if not self._held.is_closed and not all(_is_exact(job, load) for load in self._loads):
            return note
        # The job that is left may count fewer fired pieces as free than there are, and so prove too much.
        if job.fired_twice & tally.footprints(self._held.patterns).keys():
            return note
        is_as_pinned = not self._held.is_closed or all(pattern.pinned for pattern in self._held.patterns)
        given = "Given the pins" if is_as_pinned else "Given those loads as they are now"
        given += ", and their days" if self._held.dated else ""
        if plan.status == "optimal":
            return f"{note} {given}, this plan is the best possible."
        bound = show((plan.bound or 0) + objective_of(self.left_out))
        if self._held.dated:
            late = plan.lateness_bound + self.left_out.lateness
            return f"{note} {given}, no plan can go below {late} piece-days late, nor at this lateness below {bound}."
        return f"{note} {given}, no plan can {'exceed' if plan.goal == 'fill' else 'go below'} {bound}."


def open_loads(job: Job, held: Held) -> list[OpenLoad]:
    longest = max(job.stock_named, key=len)  # so that no stock has a room's name
    return [opened(job, pattern, f"{longest} {number}") for number, pattern in enumerate(held.patterns, 1)]


def without_loads(job: Job, patterns: Sequence[Pattern], goal: Goal) -> Job:
    return without_pieces(job, goal, tally.pieces_placed(patterns), tally.stock_counts(patterns))


def rooms_are_plain_stock(job: Job, held: Held) -> bool:
    """Whether anything that is legal in the rooms is legal on the loads, so that one search can fill all stock."""
    rules = job.rules
    if job.schedule or rules.cuts not in ("free", "guillotine") or rules.max_cut < math.inf:
        return False
    if rules.layout == "squares" or rules.knives or rules.items_per_pattern or rules.layer_heights == "equal":
        return False
    for load in open_loads(job, held):
        rooms = [_of_its_material(job, load, room.stock) for room in load.rooms[:1]]
        if not {item.name for item in job.items for room in rooms if item.suits(room)} <= companions(job, load):
            return False
    return True


def _of_its_material(job: Job, load: OpenLoad, room: Stock) -> Stock:
    for item in (job.named[part.item] for part in load.fixed.placements):
        room = evolve(room, material=room.material or item.material, thickness=room.thickness or item.thickness)
    return room


def _is_exact(job: Job, load: OpenLoad) -> bool:
    """Whether its rooms take all that the pins allow. Only then is their bound one for the pins."""
    if load.fixed.pinned:
        return True
    kind, stock = kind_of(job), job.stock_named[load.fixed.stock]
    is_plain = (
        kind.axes < 3
        and not (kind.drawn or stock.coil or stock.run or has_inner_spaces(job))
        and job.rules.cuts == "free"
    )
    shares_weight = len(load.rooms) > 1 and stock.max_weight < math.inf
    return is_plain and not shares_weight and all(part.pinned for part in load.fixed.placements)
