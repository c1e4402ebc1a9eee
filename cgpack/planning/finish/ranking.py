"""What "better" means for each goal. Less is better in every rank."""

import math
from datetime import date
from typing import NamedTuple

from cgpack.kinds.cutting import salvage
from cgpack.kinds.handling import leaves_remnants
from cgpack.kinds.registry import kind_of
from cgpack.kinds.worth import material_of
from cgpack.model import tally
from cgpack.model.job import Stock
from cgpack.model.plan import Goal, Pattern, Plan

# A crew has already learnt an earlier plan. A new one must cut the lateness to this share of it, ...
CLEARLY_LESS_LATE = 0.9
# ... or save loads. Saving one is worth changing so many others, and saving several is worth so many for each.
CHANGES_FOR_ONE, CHANGES_FOR_EACH = 5, 20
NOTICEABLE = 0.02  # piece-days for each piece of the order; a smaller gain is within what seeds differ by
Standing = tuple[float, float, float]


class Ties(NamedTuple):
    """What decides between plans of one standing, in this order."""

    material: float
    salvage: float  # minus the worth of true remnants and common lines, where the rules ask for them
    remnants: float  # minus their squared lengths, since one long remnant is worth more than two short ones
    layouts: int
    shelves: int
    last_day: date


def standing_of(goal: Goal, objective: float | None, lateness: int | None, rush_lateness: int) -> Standing:
    """The lateness of rush orders, then all lateness, and then cost; or the most value; or the least volume."""
    if objective is None:
        return math.inf, math.inf, math.inf
    if goal == "fill":
        return 0, 0, -objective
    return rush_lateness, lateness or 0, objective


def standing(plan: Plan) -> Standing:
    return standing_of(plan.goal, plan.objective, plan.lateness, tally.rush_days_late(plan))


def rank(plan: Plan) -> tuple[Standing, Ties]:
    stocks = plan.stocks
    sizes = {name: material_of(plan.job, stock) for name, stock in stocks.items()}
    material = sum(pattern.count * pattern.feed * sizes[pattern.stock] for pattern in plan.patterns)
    remnants = sum(pattern.count * worth_of_remnants(stocks[pattern.stock], pattern) for pattern in plan.patterns)
    is_asked = (plan.job.rules.common_lines or plan.job.rules.min_remnant) and leaves_remnants(plan.job)
    saved = sum(pattern.count * salvage(plan.job, pattern) for pattern in plan.patterns) if is_asked else 0
    layered = (pattern for pattern in plan.patterns if kind_of(plan.job).in_layers(stocks[pattern.stock]))
    shelves = sum(pattern.count * tally.shelves(pattern) for pattern in layered)
    last_day = plan.days[-1].date if plan.days else date.min
    # A short load of boxes that follows a full one is a wall along one edge. Stowed by itself, it is low and level.
    layouts = 0 if kind_of(plan.job).axes == 3 else plan.layouts
    without_dust = float(f"{material:.12g}")
    return standing(plan), Ties(without_dust, -float(f"{saved:.6g}"), -round(remnants, 3), layouts, shelves, last_day)


def worth_of_remnants(stock: Stock, pattern: Pattern) -> float:
    """One of any shape counts as the strip that has its area."""
    return sum((remnant.area / stock.width) ** 2 for remnant in pattern.remnants) or pattern.remnant**2


def clearly_better(plan: Plan, other: Plan, upset: int) -> bool:
    """It changes so many more of the loads that are learnt than the other does."""
    if tally.rush_days_late(plan) != tally.rush_days_late(other):
        return standing(plan) < standing(other)
    noticeable = NOTICEABLE * sum(item.wanted("solve") for item in plan.job.items)
    if plan.lateness < min(CLEARLY_LESS_LATE * other.lateness, other.lateness - noticeable):
        return True
    saved = other.stock_used * (1 - (plan.objective or 0) / (other.objective or 1))  # in loads of the mean cost
    worth = saved * CHANGES_FOR_EACH if round(saved, 6) >= 2 else saved * CHANGES_FOR_ONE
    return plan.lateness <= other.lateness and saved > 0 and upset <= round(worth, 6)
