"""Among plans of one cost, the one that takes the least material."""

from collections import defaultdict
from fractions import Fraction

from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.worth import material_of
from cgpack.model.decimals import common_step, exact
from cgpack.model.job import Job
from cgpack.planning.best import Best
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.reductions.components import Components
from cgpack.planning.reductions.version import Version
from cgpack.planning.steps.in_turn import search_in_turn
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import GoalShares

SHADES = 1000  # steps in which material counts


def has_ties(job: Job) -> bool:
    """Whether stocks of different sizes cost the same. With a schedule, the dates take all the time."""
    sizes = defaultdict(set)
    for stock in job.stock:
        sizes[stock.cost, stock.coil].add(material_of(job, stock))
    return not job.schedule and any(len(found) > 1 for found in sizes.values())


def search_for_least_material(components: Components, version: Version, best: Best, budget: Budget) -> None:
    """The least cost comes first. Then a second search starts from that plan; its bounds are for other costs."""
    started = CLOCK.now()
    search_in_turn(components, budget.fraction(GoalShares.LEAST_COST))
    if budget.stop() or not (cheapest := components.plan()).found:
        return
    context = evolve(components.context, start_from=cheapest, reserves={})
    second = Components(shaded(version.job, cheapest.stock_used), context)
    seconds = GoalShares.LEAST_MATERIAL_CAP.after(CLOCK.now() - started)
    search_in_turn(second, budget.fraction(GoalShares.LEAST_MATERIAL, seconds))
    if (lightest := second.plan()).found:
        best.offer(evolve(make_plan(version.job, "solve", lightest.patterns), notes=cheapest.notes), version)


def shaded(job: Job, units: int) -> Job:
    """To each cost it adds so little for material that, in a plan of so many units, only ties can change."""
    step = common_step(exact(stock.cost) for stock in job.stock) or Fraction(1)
    largest = max(material_of(job, stock) for stock in job.stock)
    more_than_units = 10 ** len(str(units))
    stocks = []
    for stock in job.stock:
        shade = Fraction(round(SHADES * material_of(job, stock) / largest), SHADES * more_than_units)
        stocks.append(evolve(stock, cost=float(exact(stock.cost) + step * shade)))
    return evolve(job, stock=tuple(stocks))
