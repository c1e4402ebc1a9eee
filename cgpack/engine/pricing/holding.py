"""Asks the plug-ins for one layout that holds a given set of pieces."""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.rounds import Pricing
from cgpack.model.arrays import Ints
from cgpack.model.space import Layout
from cgpack.plugin.contract import Pace, Request


def layout_holding(pricing: Pricing, pool: Pool, counts: Ints, budget: Budget) -> int | None:
    """Its index in the pool, or None if a short search finds none."""
    shares = pool.geometry.ceilings
    if (shares @ counts).max() > 1:
        return None
    values = (shares[0] * 2**30).astype(np.int64) + 1
    total, dispatcher = int(values @ counts), pricing.dispatcher
    for index in np.argsort(-pool.worth(np.where(counts > 0, values, 0)))[:20].tolist():
        pool.trimmed(index, counts)
    for pace in (Pace.QUICK, Pace.SEARCH):
        ranked = np.argsort(-pool.worth(values))
        within = ranked[pool.allowed(ranked, counts, np.zeros((0, len(counts)), np.int64), False)]
        known = [pool.layouts[index] for index in within[:8].tolist()]
        pricers = [pricer for pricer in dispatcher.pricers(pool) if pricer.pace == pace]
        if pace == Pace.SEARCH:
            pricers *= dispatcher.cores.count
        # Quick pricers are also asked for their near misses, from which the searches start.
        beat = total - 1 if pace == Pace.SEARCH else total // 2
        requests = (Request(values, counts, beat, known, random=pricing.spawn(), stop=budget.stop) for _ in pricers)
        dispatcher.ask(list(zip(pricers, requests)))
        for index in np.flatnonzero(pool.worth(values) == total).tolist():
            if (pool.row(index) == counts).all():
                return int(index)
    return None


def shortenings(
    pricing: Pricing, pool: Pool, layout: Layout, reach: Callable[[Layout], float], budget: Budget
) -> Iterator[Layout]:
    """The same pieces, each time nearer to one end. After each call, all cores go on from the shortest."""
    dispatcher, counts = pricing.dispatcher, layout.counts()
    effort = tuning.SHORTENING_EFFORT if budget.timed else tuning.MOST_EFFORT_WITHOUT_CLOCK
    while not budget.spent() and (pricers := [pricer for pricer in dispatcher.pricers(pool) if pricer.shortens]):
        budget.spend_round()
        request = Request(pool.most, pool.most, 0, effort=effort, stop=budget.stop, shorten=layout)
        calls = [(pricer, evolve(request, random=pricing.spawn())) for pricer in pricers * dispatcher.cores.count]
        answers = dispatcher.ask(calls)
        found = (given for answer in answers for given in answer.as_given if given.counts() == counts)
        if (shortest := min((layout, *found), key=reach)) is not layout:
            layout = shortest
            yield layout
        if all(answer.exhausted for answer in answers):
            return
