"""Moves parts from the emptiest sheet to others that have room, so that one remnant is long."""

from functools import partial

from attrs import evolve

from cgpack.plugin import Pattern, Plan, Turn, batches, covered, replaced, size_of

FEW_SHEETS = 8  # with more, only those that are cut once give or take parts: few layouts are worth more
TAKERS = 3  # the next emptiest
MOST_PARTS = 200  # on a sheet; with more, no short search finds room for another
MISSES = 3  # sizes of part that one taker may refuse


def gathered(plan: Plan, turn: Turn) -> Plan:
    is_small = plan.stock_used <= FEW_SHEETS
    patterns = [each for each in plan.patterns if (is_small or each.count == 1) and _is_sheet(plan, each)]
    for batch in batches(plan, patterns):
        giver, *takers = old = sorted(batch.units, key=partial(covered, plan))[: 1 + TAKERS]
        for place, taker in enumerate(takers):
            giver, takers[place] = _handed_over(plan, giver, taker, turn)
        if giver is not old[0]:
            plan = replaced(plan, old, [*takers, giver] if giver.placements else takers) or plan
    return plan


def _is_sheet(plan: Plan, pattern: Pattern) -> bool:
    stock = plan.stocks[pattern.stock]
    return bool(stock.length) and not stock.height and len(pattern.placements) <= MOST_PARTS


def _handed_over(plan: Plan, giver: Pattern, taker: Pattern, turn: Turn) -> tuple[Pattern, Pattern]:
    """The largest parts first; and after a refusal, only one of half that size."""
    job, stock = plan.job, plan.stocks[taker.stock]
    largest, misses = (1 - covered(plan, taker)) * size_of(job, stock), 0
    for part in sorted(giver.placements, key=lambda part: -size_of(job, job.named[part.item])):
        size = size_of(job, job.named[part.item])
        if size > largest or misses == MISSES or turn.stop():
            continue
        if fuller := turn.repack([taker, evolve(giver, placements=(part,))], stock):
            giver = evolve(giver, placements=tuple(other for other in giver.placements if other is not part))
            taker = fuller
        else:
            largest, misses = size / 2, misses + 1
    return giver, taker
