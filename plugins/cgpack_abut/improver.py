"""Chooses the sheets to lay anew, and offers what is better."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from attrs import evolve

from cgpack.plugin import (
    Job,
    Pattern,
    Plan,
    Stock,
    Turn,
    batch_of,
    batches,
    common_length,
    covered,
    is_legal,
    replaced,
    salvage,
    size_of,
)

FOR_LINES, FOR_A_RACK, FOR_REMNANTS = 0.4, 0.15, 0.06  # shares of the time
FEW_SHEETS = 6  # beyond them the share for lines falls, since more time may still save a sheet
FOR_HOLES = 0.3
FOR_ONE_TRY = 0.6  # of what is left; a try that gains ends the batch's trading
FOR_OFFCUTS = 0.25
FILLS = 0.95, 0.75, 0.55, 0.3  # of an offcut, that are worth a try
MOST_TOGETHER = 16  # sheets. On more, the LP's patterns are denser than those that are made one after another.
MOST_ALONE = 6  # patterns of a batch
PART_USED = 0.8  # against the fullest sheet
WELL_FILLED = 0.8  # of a sheet; what it holds less than that counts as wasted
MOST_OFFCUTS = 6  # in place of one sheet

Step = Callable[[Plan, list[Pattern], Turn], Iterator[Plan]]  # it gets the units of one batch, the emptiest first


class Abut:
    def __init__(self, job: Job) -> None:
        self._job, rules = job, job.rules
        sheets = sum((item.quantity or 0) * size_of(job, item) for item in job.items) / max(
            unit.area for unit in job.stock
        )
        self._has_rack = not (job.schedule or rules.max_patterns) and any(unit.available for unit in job.stock)
        for_lines = FOR_LINES * min(FEW_SHEETS / (sheets or 1), 1) * rules.common_lines
        self.share = max(for_lines, FOR_A_RACK if self._has_rack else FOR_REMNANTS)
        # A calendar, or a limit on articles or layouts, keeps each part on its own sheet.
        self._trades = rules.common_lines and not (job.schedule or rules.items_per_pattern or rules.max_patterns)

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        if self._job.rules.nesting != "none":
            plan = self._with_holes_filled(plan, turn.part(FOR_HOLES))
        closer = turn.part(1 - FOR_OFFCUTS) if self._has_rack else turn
        for offer in _batch_by_batch(self._laid_closer, plan, closer):
            yield (plan := offer)
        # Trading empties the last sheet further, so an offcut may hold its parts only afterwards.
        if self._has_rack:
            yield from _batch_by_batch(self._onto_offcuts, plan, turn)

    def _laid_closer(self, plan: Plan, units: list[Pattern], turn: Turn) -> Iterator[Plan]:
        traded = self._traded(plan, units, turn) if self._trades else None
        yield from [traded] if traded else self._each_alone(plan, units, turn)

    def _onto_offcuts(self, plan: Plan, units: list[Pattern], turn: Turn) -> Iterator[Plan]:
        """The search sees only a short list of a long rack, and a sheet need not be begun for a few parts."""
        unit = max(units, key=lambda each: plan.stocks[each.stock].cost * (1 - covered(plan, each) / WELL_FILLED))
        homes = _cheaper_homes(plan, unit)
        while homes and not turn.stop():
            new = _legally_laid(self._job, [unit], homes.pop(0), turn.part(1 / (1 + len(homes))))
            if new and (offer := replaced(plan, [unit], new)):
                yield offer
                return

    def _with_holes_filled(self, plan: Plan, turn: Turn) -> Plan:
        """Parts move here with what lies in their holes. A sheet with room to spare has had no cause to use those."""
        emptiest = min(_on_sheets(plan), key=partial(covered, plan), default=None)
        if emptiest is None:
            return plan
        *_, shortest = emptiest, *turn.shorten(emptiest)
        shortest = evolve(emptiest, placements=shortest.placements, remnant=0, remnants=(), short_of=None)
        return evolve(plan, patterns=tuple(shortest if each is emptiest else each for each in plan.patterns))

    def _traded(self, plan: Plan, units: list[Pattern], turn: Turn) -> Plan | None:
        """The emptiest sheet has the room to spare. It joins those that share the least, and after a failure fewer."""
        emptiest, *others = units
        others.sort(key=partial(common_length, self._job))
        count = min(len(others), MOST_TOGETHER - 1)
        while count and not turn.stop():
            old = [*others[:count], emptiest]
            if better := self._bettered(old, turn.part(FOR_ONE_TRY)):
                return replaced(plan, old, better)
            count //= 2
        return None

    def _each_alone(self, plan: Plan, units: list[Pattern], turn: Turn) -> Iterator[Plan]:
        job, fullest = self._job, covered(plan, units[-1])
        loose = [unit for unit in units if unit is units[0] or covered(plan, unit) < PART_USED * fullest]
        unshared = sorted(units, key=partial(common_length, job)) if job.rules.common_lines else []
        chosen = list(dict.fromkeys((*loose, *unshared)))[:MOST_ALONE]
        for done, unit in enumerate(chosen):
            if not turn.stop() and (better := self._bettered([unit], turn.part(1 / (len(chosen) - done)))):
                patterns = (
                    evolve(better[0], count=each.count)
                    if (each.stock, each.placements) == (unit.stock, unit.placements)
                    else each
                    for each in plan.patterns
                )
                yield (plan := evolve(plan, patterns=tuple(patterns)))

    def _bettered(self, units: list[Pattern], turn: Turn) -> list[Pattern] | None:
        job = self._job
        if not (new := _legally_laid(job, units, [unit.stock for unit in units], turn)):
            return None
        saves_a_sheet = sum(pattern.count for pattern in new) < len(units)
        return new if saves_a_sheet or _salvage(job, new) > _salvage(job, units) else None


def _batch_by_batch(step: Step, plan: Plan, turn: Turn) -> Iterator[Plan]:
    waiting = batches(plan, _on_sheets(plan))
    while waiting and not turn.stop():
        units = sorted(waiting.pop().units, key=partial(covered, plan))
        for offer in step(plan, units, turn.part(1 / (1 + len(waiting)))):
            yield (plan := offer)


def is_sheet(stock: Stock) -> bool:
    """Not a coil, a disc or a wagon."""
    return bool(stock.length and not stock.height)


def _on_sheets(plan: Plan) -> list[Pattern]:
    return [pattern for pattern in plan.patterns if is_sheet(plan.stocks[pattern.stock])]


def _salvage(job: Job, patterns: Sequence[Pattern]) -> float:
    return sum(pattern.count * salvage(job, pattern) for pattern in patterns)


def _legally_laid(job: Job, units: list[Pattern], sheets: Sequence[str], turn: Turn) -> list[Pattern] | None:
    from cgpack_abut.laying import laid_anew  # it loads numba

    new = laid_anew(job, units, sheets, turn)
    return new if new and all(is_legal(job, pattern) for pattern in new) else None


def _cheaper_homes(plan: Plan, unit: Pattern) -> list[list[str]]:
    """Sets of free stock that cost less than the unit's own and may hold its parts: one, from small to large, and
    last several."""
    own = plan.stocks[unit.stock]
    need = covered(plan, unit) * own.area
    cheaper = (stock for stock in batch_of(plan, [unit]).stock if is_sheet(stock) and stock.cost < own.cost)
    offcuts = sorted((stock for stock in cheaper for _ in range(stock.available or 1)), key=lambda stock: stock.area)
    homes = [[stock for stock in offcuts if fill * stock.area >= need][:1] for fill in FILLS]
    several: list[Stock] = []
    for stock in reversed(offcuts):
        if len(several) < MOST_OFFCUTS and sum(each.cost for each in several) + stock.cost < own.cost:
            several.append(stock)
    homes += [home for home in (offcuts[-1:], several) if FILLS[0] * sum(stock.area for stock in home) >= need]
    return [list(names) for names in dict.fromkeys(tuple(stock.name for stock in home) for home in homes if home)]
