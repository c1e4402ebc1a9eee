"""The master's half of the search: given the layouts, how often each is loaded in each period."""

import math
from typing import NamedTuple

from cgpack.model.arrays import Floats, Ints
from cgpack.plugin.aids.dice import uniform
from cgpack.plugin.kernels import inner_kernel, lean_kernel


class Needs(NamedTuple):
    """In footprints, by article and period."""

    most: Floats  # that its saggars allow in the period
    ready: Floats  # by the period's end, in all
    due: Floats  # likewise; in the last period, the whole order
    prices: Floats  # of each that is due and not made by then
    firsts: Ints  # by article: the one whose firing it follows, or -1
    fed_by: Ints  # how many periods of that firing are long enough ago
    on_hand: Floats  # by article: what has had it outside the job
    gives: Floats  # by article: its footprints for each of the first firing's


class Loading(NamedTuple):
    places: Floats  # by layout and article
    costs: Floats  # of one load, by layout and period
    stocks: Ints  # by layout
    counts: Ints  # by layout and period
    room: Ints  # what is left, by period: in all, and then of each stock
    stock_left: Ints
    supply: Floats  # the places that the loads have, by article and period
    penalties: Floats  # by article: the price of what it lacks


@inner_kernel
def _penalty(needs: Needs, supply: Floats, article: int) -> float:
    made = penalty = 0.0
    fed, counted = needs.on_hand[article], 0
    for period in range(supply.shape[1]):
        while counted < needs.fed_by[article, period]:
            fed += needs.gives[article] * supply[needs.firsts[article], counted]
            counted += 1
        made = min(made + min(supply[article, period], needs.most[article, period]), needs.ready[article, period], fed)
        penalty += needs.prices[article, period] * max(needs.due[article, period] - made - 1e-6, 0.0)
    return penalty


@lean_kernel
def _add(loading: Loading, needs: Needs, layout: int, period: int, count: int) -> float:
    """Returns the change in cost. A negative count takes loads away."""
    stock, change = loading.stocks[layout], count * loading.costs[layout, period]
    loading.counts[layout, period] += count
    loading.room[period, 0] -= count
    loading.room[period, 1 + stock] -= count
    loading.stock_left[stock] -= count
    for article in range(loading.places.shape[1] if count else 0):
        loading.supply[article, period] += count * loading.places[layout, article]
    for article in range(loading.places.shape[1] if count else 0):
        first = needs.firsts[article]
        if loading.places[layout, article] or (first >= 0 and loading.places[layout, first]):
            penalty = _penalty(needs, loading.supply, article)
            change += penalty - loading.penalties[article]
            loading.penalties[article] = penalty
    return change


@lean_kernel
def anneal_counts(loading: Loading, needs: Needs, moves: int, temperature: float, random: Ints) -> None:
    """A move takes some loads away, adds some, or both. The temperature falls to nothing."""
    layouts, periods = loading.counts.shape
    for article in range(len(loading.penalties)):
        loading.penalties[article] = _penalty(needs, loading.supply, article)
    for move in range(moves):
        source, then = int(uniform(random) * layouts), int(uniform(random) * periods)
        for _ in range(periods - 1):
            then = then if loading.counts[source, then] else (then + 1) % periods
        target = source if uniform(random) < 0.3 else int(uniform(random) * layouts)
        when = then if uniform(random) < 0.5 else int(uniform(random) * periods)
        # Mostly one load, but an order of millions needs long strides.
        stride = int((2 + loading.counts[source, then]) ** (uniform(random) ** 2))
        draw, stock = uniform(random), loading.stocks[target]
        taken = min(stride, loading.counts[source, then]) if draw < 0.8 else 0
        change = _add(loading, needs, source, then, -taken)
        added = min(stride, loading.room[when, 0], loading.room[when, 1 + stock], loading.stock_left[stock])
        added = max(added, 0) if draw > 0.2 else 0
        change += _add(loading, needs, target, when, added)
        if change > -temperature * (1 - move / moves) * math.log(uniform(random) + 1e-12):
            _add(loading, needs, target, when, -added)
            _add(loading, needs, source, then, taken)
