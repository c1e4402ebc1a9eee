"""What a plan is judged by."""

import math

from attrs import evolve

from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Plan


def material_of(job: Job, stock: Stock) -> float:
    """The length, area or volume of one unit; of a coil, for each unit of feed."""
    return stock.width or 1 if stock.coil else kind_of(job).size(stock) * (stock.run or 1)


def priced(job: Job) -> Job:
    """With what is to be least as each stock's cost."""
    if job.rules.least == "cost":
        return job
    stock = tuple(evolve(unit, cost=material_of(job, unit)) for unit in job.stock)
    return evolve(job, stock=stock, rules=evolve(job.rules, least="cost"))


def objective_of(plan: Plan) -> float:
    if box := plan.container:
        return box.length * box.width * box.height
    if plan.goal != "fill":
        return tally.cost(priced(plan.job), plan.patterns)
    values = {item.name: plan.job.worth(item) for item in plan.job.items}
    return math.fsum(pattern.count * values[part.item] for pattern in plan.patterns for part in pattern.placements)
