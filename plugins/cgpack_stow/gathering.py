"""Leaves the spare floor of several vehicles in one, by solving the emptiest again with a shorter one among them."""

from functools import partial

from attrs import evolve

from cgpack.plugin import Pattern, Plan, Turn, batch_of, batches, covered, is_vehicle, reach, replaced

VEHICLES, HALVINGS = 3, 3
FULL = 0.97  # of a vehicle's volume: no more is hoped for


def with_short_last_vehicle(plan: Plan, turn: Turn) -> Plan:
    for stock in plan.job.stock:
        own = [pattern for pattern in plan.patterns if pattern.stock == stock.name and is_vehicle(plan.job, stock)]
        # A batch lists every unit, and an order may fill very many.
        for batch in batches(plan, (evolve(pattern, count=min(pattern.count, VEHICLES)) for pattern in own)):
            old = sorted(batch.units, key=partial(covered, plan))[:VEHICLES]
            if len(old) > 1 and (new := _shortened(plan, old, turn)):
                plan = replaced(plan, old, new) or plan
    return plan


def _shortened(plan: Plan, units: list[Pattern], turn: Turn) -> list[Pattern] | None:
    """Halve the interval in which the last vehicle's least length must lie."""
    job, stock, found = plan.job, plan.stocks[units[0].stock], None
    order = batch_of(plan, units).as_order(job)
    least = max(sum(covered(plan, unit) for unit in units) - FULL * (len(units) - 1), 0) * stock.length
    most = min(reach(job, unit.placements) for unit in units) + job.rules.margin
    for left in range(HALVINGS, 0, -1):
        length = round((least + most) / 2)
        if turn.stop() or not 2 * job.rules.margin < length < most:
            break
        short = evolve(stock, name=f"{stock.name}, short", length=length, available=1, cost=1)
        full = evolve(stock, available=len(units) - 1, cost=1)
        solved = turn.part(1 / left).solve(evolve(order, stock=(full, short)))
        if solved.found:
            found = [evolve(pattern, stock=stock.name) for pattern in solved.patterns]
            most = min(reach(job, pattern.placements) for pattern in found) + job.rules.margin
        else:
            least = length
    return found
