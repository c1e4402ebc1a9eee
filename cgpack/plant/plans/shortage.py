"""When the stock does not suffice: how much is lacking, and a plan of what it allows."""

from collections import Counter
from collections.abc import Iterable, Iterator

from attrs import evolve

from cgpack.kinds.common.wording import few_names
from cgpack.kinds.worth import priced
from cgpack.model import tally
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Plan
from cgpack.planning.formulate.solvable import may_fit
from cgpack.plant.plans.steady import Searches
from cgpack.report.measures import Measures
from cgpack.time_shares import PlantShares

TO_BUY = "to buy: "  # before the name of stock that is not there
DEARER = 10  # than any stock that is there, so that all of that is used first


def with_shortage(failed: Plan, old: Plan | None, searches: Searches) -> Plan:
    """For a search that found no plan."""
    if all(unit.available is None for unit in failed.job.stock):
        return failed
    ample = _with_ample_stock(failed.job, old, searches)
    return evolve(failed, notes=tuple(_in_words(ample))) if ample.found and _lacking(ample) else failed


def within_stock(job: Job, old: Plan | None, searches: Searches) -> Plan:
    """A plan of as much as has its stock. The job of that plan has only so much."""
    homeless = [
        item.name for item in job.items if not any(item.suits(unit) and may_fit(job, item, unit) for unit in job.stock)
    ]
    notes = [f"Left out, since there is no stock that it fits: {few_names(homeless)}."] if homeless else []
    job = _without(job, Counter({name: job.named[name].quantity or 0 for name in homeless}))
    plan = searches.share(PlantShares.WHOLE).steadily(job, old)
    if not plan.found and (ample := _with_ample_stock(job, old, searches)).found:
        real = [pattern for pattern in ample.patterns if not pattern.stock.startswith(TO_BUY)]
        job = _without(job, _waiting(ample))
        plan = searches.limited_to(PlantShares.AGAIN_SECONDS).steadily(job, old)
        if not plan.found:  # the search that chose what must wait has shown that there is one
            plan = searches.limited_to(0).solve(job, evolve(ample, patterns=tuple(real)))
        notes += _in_words(ample) if _lacking(ample) else ()
    return evolve(plan, notes=(*notes, *plan.notes))


def _with_ample_stock(job: Job, old: Plan | None, searches: Searches) -> Plan:
    """The days are no matter here. Of each material, only the largest size can be bought."""
    job = priced(evolve(job, schedule=None))
    limited = [unit for unit in job.stock if unit.available is not None]
    largest = {(unit.material, unit.thickness): unit for unit in sorted(limited, key=lambda unit: unit.sides)}
    dear = DEARER * max(unit.cost for unit in job.stock) or 1
    bought = [evolve(unit, name=TO_BUY + unit.name, available=None, cost=dear) for unit in largest.values()]
    if old:
        old = evolve(old, days=(), job=evolve(old.job, stock=(*old.job.stock, *bought)))
        old = _fullest_first(old, largest.values())
    plan = searches.limited_to(PlantShares.AGAIN_SECONDS).steadily(evolve(job, stock=(*job.stock, *bought)), old)
    return _fullest_first(plan, largest.values())


def _fullest_first(plan: Plan, scarce: Iterable[Stock]) -> Plan:
    """The stock that is there gets the fullest loads. To the search they are all the same."""
    left, patterns = {unit.name: unit.available or 0 for unit in scarce}, []
    for pattern in sorted(plan.patterns, key=Measures(plan).fill, reverse=True):
        name = pattern.stock.removeprefix(TO_BUY)
        there = min(pattern.count, left.get(name, pattern.count))
        if name in left:
            left[name] -= there
        shares = (name, there), (TO_BUY + name, pattern.count - there)
        patterns += [evolve(pattern, stock=stock, count=count, short_of=None) for stock, count in shares if count]
    return evolve(plan, patterns=tuple(patterns))


def _lacking(ample: Plan) -> Counter[str]:
    return tally.stock_counts(pattern for pattern in ample.patterns if pattern.stock.startswith(TO_BUY))


def _waiting(ample: Plan) -> Counter[str]:
    lacking = _lacking(ample)
    return tally.pieces_placed(pattern for pattern in ample.patterns if pattern.stock in lacking)


def _without(job: Job, pieces: Counter[str]) -> Job:
    items = (evolve(item, quantity=(item.quantity or 0) - pieces[item.name]) for item in job.items)
    return evolve(job, items=tuple(items))


def _in_words(ample: Plan) -> Iterator[str]:
    lacking = ", ".join(f"{count} × {name.removeprefix(TO_BUY)}" for name, count in _lacking(ample).items())
    waiting = few_names([f"{pieces} of {name}" for name, pieces in _waiting(ample).items()])
    yield f"The stock does not suffice. With {lacking} more, it would. Until then, {waiting} must wait."
