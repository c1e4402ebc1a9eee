"""Searches for a plan that looks like the last one, and gives that up only for one that is clearly better."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from attrs import evolve

from cgpack.goals import solve
from cgpack.kinds.checker import is_legal
from cgpack.kinds.cutting import kept_share, salvage, with_cuts_and_remnant
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.plans import Bounds, with_bounds
from cgpack.planning.finish.ranking import rank
from cgpack.planning.running.run import DEFAULT_SECONDS
from cgpack.plans import published
from cgpack.plugin.stop import CLOCK
from cgpack.report.measures import Measures
from cgpack.time_shares import PlantShares

CLEARLY_CHEAPER = 0.98  # with no calendar only drawings change, so less must be gained than with one
CLEARLY_MORE_SALVAGE = 0.9  # likewise, for true remnants and common lines
WELL_FILLED = 0.85  # against the fullest unit; a unit with less is worth packing again with new parts


class Searches:
    """Several solves within one time limit."""

    def __init__(self, time_limit: float | None, seed: int, options: dict[str, Any]) -> None:
        self._limit = DEFAULT_SECONDS if time_limit is None and options.get("rounds") is None else time_limit
        self._seed, self._options, self._started = seed, options, CLOCK.now()

    def limited_to(self, seconds: float) -> "Searches":
        return Searches(self._limit and min(self._limit, seconds), self._seed, self._options)

    def share(self, share: float) -> "Searches":
        """Of the time that is left."""
        left = self._left()
        return Searches(left and left * share, self._seed, self._options)

    def solve(self, job: Job, start: Plan | None = None) -> Plan:
        if not job.items:
            return Plan(goal="solve", status="optimal", objective=0, bound=0, job=job)
        return solve(job, self._left(), self._seed, start_from=published(start) if start else None, **self._options)

    def steadily(self, job: Job, old: Plan | None) -> Plan:
        # The search of a calendar keeps loads of its own accord. A die is found again, and has no loads to keep.
        is_limited = self._options.get("max_patterns") or job.rules.max_patterns
        if not old or job.schedule or is_limited or any(stock.coil for stock in job.stock):
            return self.solve(job, old)
        adapted = self._adapted(job, old)
        fresh = self.solve(job, adapted or old)
        if not (adapted and fresh.found) or _clearly_better(fresh, adapted):
            return _as_drawn_before(fresh, old)
        plan = with_bounds(evolve(fresh, patterns=adapted.patterns), Bounds(fresh.bound or 0, closed=True))
        if (fresh.objective or 0) < (plan.objective or 0):
            saving = 1 - (fresh.objective or 0) / (plan.objective or 1)
            note = f"A wholly new plan would cost {saving:.1%} less. To take it, plan afresh."
            return evolve(plan, notes=(*plan.notes, note))
        return plan

    def _adapted(self, job: Job, old: Plan) -> Plan | None:
        """The old loads that can stay, and a plan for the rest."""
        kept = _still_wanted(job, old)
        if (rest := _without(job, kept)).items:
            kept = _well_filled(old, kept, rest)
            rest = _without(job, kept)
        quietly = Searches(self._left(), self._seed, self._options | {"progress": None})
        found = quietly.share(PlantShares.NEW_WORK).solve(rest, old)
        if not found.found:
            return None
        new = [evolve(pattern, short_of=None) for pattern in _as_drawn_before(found, old).patterns]
        return with_bounds(evolve(found, job=job, patterns=(*kept, *new)), None)

    def _left(self) -> float | None:
        """A limit that makes no sense goes on to `solve`, which says so."""
        if self._limit is None or not self._limit > 0:
            return self._limit
        return max(self._limit - (CLOCK.now() - self._started), 0)


def _still_wanted(job: Job, old: Plan) -> list[Pattern]:
    pieces = Counter({item.name: int(item.wanted("solve")) for item in job.items})
    stock = {unit.name: old.stock_used if unit.available is None else unit.available for unit in job.stock}
    kept = []
    for pattern in sorted(old.patterns, key=Measures(old).fill, reverse=True):
        each = tally.pieces_placed([evolve(pattern, count=1)])
        count = min(pattern.count, stock.get(pattern.stock, 0), *(pieces[name] // n for name, n in each.items()))
        if count and _can_run(job, old.job, pattern):
            kept.append(with_cuts_and_remnant(job, evolve(pattern, count=count, short_of=None)))
            pieces -= tally.pieces_placed(kept[-1:])
            stock[pattern.stock] -= count
    return kept


def _can_run(job: Job, old: Job, pattern: Pattern) -> bool:
    """The checker cannot see whether a layout is in rows."""
    return job.rules.layout == old.rules.layout and is_legal(job, pattern)


def _well_filled(old: Plan, kept: Sequence[Pattern], rest: Job) -> list[Pattern]:
    """Without those that have room, and that some of the rest could join."""
    fill = Measures(old).fill
    fullest = max(map(fill, old.patterns))

    def could_take_more(pattern: Pattern) -> bool:
        own, stock = old.job.named[pattern.placements[0].item], old.stocks[pattern.stock]
        stock = evolve(stock, material=stock.material or own.material, thickness=stock.thickness or own.thickness)
        has_room = kept_share(stock, pattern) or fill(pattern) < WELL_FILLED * fullest or len(old.patterns) == 1
        return bool(has_room) and any(item.suits(stock) for item in rest.items)

    return [pattern for pattern in kept if not could_take_more(pattern)]


def _without(job: Job, patterns: Sequence[Pattern]) -> Job:
    placed, used = tally.pieces_placed(patterns), tally.stock_counts(patterns)
    items = (evolve(item, quantity=int(item.wanted("solve")) - placed[item.name]) for item in job.items)
    stock = (s if s.available is None else evolve(s, available=s.available - used[s.name]) for s in job.stock)
    return evolve(job, items=tuple(item for item in items if item.quantity), stock=tuple(stock))


def _clearly_better(fresh: Plan, adapted: Plan) -> bool:
    """Where stock has no prices, it is by the material saved that a remnant is worth using."""
    ((*_, cost), ties), ((*_, old_cost), old_ties) = rank(fresh), rank(adapted)
    saves_material = ties.material < CLEARLY_CHEAPER * old_ties.material
    salvages_more = ties.material <= old_ties.material and CLEARLY_MORE_SALVAGE * ties.salvage < old_ties.salvage
    return cost < CLEARLY_CHEAPER * old_cost or (cost <= old_cost and (saves_material or salvages_more))


def _is_about_as_good(job: Job, before: Pattern, now: Pattern) -> bool:
    if job.rules.common_lines or job.rules.min_remnant:
        return salvage(job, before) >= CLEARLY_MORE_SALVAGE * salvage(job, now)
    stock = job.stock_named[now.stock]
    return kept_share(stock, before) >= CLEARLY_CHEAPER * kept_share(stock, now)


def _as_drawn_before(plan: Plan, old: Plan) -> Plan:
    """A unit that holds what an old one did gets that one's drawing, unless its own is clearly better."""
    known = {tally.contents(pattern): pattern for pattern in old.patterns}
    patterns = []
    for pattern in plan.patterns:
        before = known.get(tally.contents(pattern))
        if before and _can_run(plan.job, old.job, before):
            before = with_cuts_and_remnant(plan.job, evolve(before, count=pattern.count))
            pattern = before if _is_about_as_good(plan.job, before, pattern) else pattern
        patterns.append(evolve(pattern, short_of=None))
    return evolve(plan, patterns=tuple(patterns))
