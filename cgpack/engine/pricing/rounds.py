"""One round of pricing: the pool first, then quick pricers, then dear ones."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count, product

import numpy as np
from attrs import Factory, define, frozen

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.master.lagrangian import geometric_ceiling
from cgpack.engine.master.lp import PRECISION
from cgpack.engine.master.node import Subproblem
from cgpack.engine.master.program import Column, Program, Source
from cgpack.engine.pricing.dispatcher import Answer, Claim, Dispatcher
from cgpack.engine.pricing.serving import PluginStatistics, PoolPricer
from cgpack.model.arrays import Floats, Ints
from cgpack.model.space import Layout
from cgpack.plugin.contract import Pace, Request

LARGEST_VALUE = 2**40
Call = tuple[Subproblem, PoolPricer]


@frozen(eq=False)
class Prices:
    """Duals as whole numbers: `scale` of them make one unit of cost."""

    rows: Ints
    scale: float
    margin: float  # the least gain that the LP can tell from none

    @classmethod
    def from_duals(cls, program: Program, duals: Floats) -> "Prices":
        scale = LARGEST_VALUE / max(float((duals * program.largest_entries).max()), 1e-6)
        return cls((duals * scale).astype(np.int64), scale / program.unit_cost, 4 * PRECISION * scale + 256)

    def beat(self, source: Source) -> int:
        """What a layout must earn for its reduced cost to be negative."""
        margin = self.margin / 100 if source.pool.coil else self.margin
        return min(max(int(source.cost * self.scale + source.charge(self.rows) + margin), 0), 2**62)


@define
class PricingResult:
    columns: list[Column] = Factory(list)
    claims: dict[Source, Claim] = Factory(dict)
    hopeful: set[Source] = Factory(set)  # where more effort or more time may find more
    gains: dict[PoolPricer, float] = Factory(dict)  # of the best column of each pricer that was asked

    def take(self, source: Source, columns: list[Column], answer: Answer) -> None:
        self.columns += columns
        if answer.claim and (source not in self.claims or answer.claim.bound < self.claims[source].bound):
            self.claims[source] = answer.claim
        if not answer.exhausted:
            self.hopeful.add(source)

    def delivered(self) -> dict[PluginStatistics, bool]:
        """A quick heuristic has not, if a search found something far better."""
        searched = max((gain for pricer, gain in self.gains.items() if pricer.pace == Pace.SEARCH), default=0)
        delivered = {pricer.statistics: False for pricer in self.gains}
        for pricer, gain in self.gains.items():
            least = tuning.OUTDONE * searched if pricer.pace == Pace.QUICK and not self.claims else 0
            delivered[pricer.statistics] |= gain > least
        return delivered

    @property
    def exhausted(self) -> bool:
        closed = {source for source, claim in self.claims.items() if claim.bound <= claim.request.beat}
        return self.hopeful <= closed


class Pricing:
    """Decides whom to ask. A plug-in that finds nothing while others deliver rests, twice as long each time."""

    def __init__(self, dispatcher: Dispatcher, seed: int) -> None:
        self.dispatcher = dispatcher
        self.random = np.random.default_rng(seed)
        self._rounds = count(1)
        self._quick_rounds = 0  # that quick pricers have ended
        self._failures: Counter[PluginStatistics] = Counter()
        self._rests_until: Counter[PluginStatistics] = Counter()

    def spawn(self) -> np.random.Generator:
        """Each request has its own generator, so that the order in which calls finish changes nothing."""
        return np.random.default_rng(self.random.integers(2**63))

    def from_pools(self, subproblems: Mapping[Source, Subproblem], prices: Prices) -> list[Column]:
        columns: list[Column] = []
        for source, subproblem in subproblems.items():
            if len(source.pool):
                worth = source.pool.worth(source.values(prices.rows))
                best = _best_allowed(subproblem, worth, np.flatnonzero(worth > prices.beat(source)), tuning.FROM_POOL)
                columns += map(source.column, best)
        return columns

    def from_plugins(
        self, subproblems: Mapping[Source, Subproblem], prices: Prices, effort: float, budget: Budget
    ) -> PricingResult:
        now, priced = next(self._rounds), PricingResult()
        self._ask_by_pace(subproblems, prices, effort, budget, priced, now)
        for plugin, success in priced.delivered().items():
            self._failures[plugin] = 0 if success else self._failures[plugin] + 1
            rest = 2 ** min(self._failures[plugin], tuning.LONGEST_REST) // 2
            self._rests_until[plugin] = now + min(rest, tuning.LONGEST_REST)
        return priced

    def _ask_by_pace(
        self,
        subproblems: Mapping[Source, Subproblem],
        prices: Prices,
        effort: float,
        budget: Budget,
        priced: PricingResult,
        now: int,
    ) -> None:
        """Stops at the first batch of calls that delivers."""
        shuffled = [subproblem for subproblem in subproblems.values() if not subproblem.source.spare]
        if len(shuffled) > 1:
            shuffled = [shuffled[place] for place in self.random.permutation(len(shuffled))]
        resting = {plugin for plugin, until in self._rests_until.items() if until > now}
        for from_rest, pace in product((False, True), Pace):
            if priced.columns and (from_rest or pace == Pace.PROOF):
                return
            calls = [call for call in self._calls(shuffled, pace) if (call[1].statistics in resting) == from_rest]
            while calls and not budget.stop():
                self._ask(calls[: tuning.BATCHES[pace]], prices, effort, budget, priced)
                calls = [] if priced.columns else calls[tuning.BATCHES[pace] :]
            trickling = pace == Pace.QUICK and not priced.claims and self._quick_rounds >= tuning.MOST_QUICK_ROUNDS
            if priced.columns and not trickling:
                if pace == Pace.QUICK:
                    self._quick_rounds += 1
                return
        if budget.stop():
            priced.hopeful.update(subproblems)

    def request(
        self, subproblem: Subproblem, values: Ints, beat: int, effort: float, budget: Budget, pace: Pace
    ) -> Request:
        known = [] if pace == Pace.QUICK else _starting_points(subproblem, values)
        if budget.timed and pace == Pace.SEARCH:
            effort = min(effort, max(budget.stop.remaining() * tuning.EFFORT_PER_SECOND, tuning.LEAST_EFFORT))
        caps, skip, subsets = subproblem.caps.copy(), subproblem.skip, subproblem.subsets
        return Request(np.maximum(values, 0), caps, beat, known, skip, subsets, effort, self.spawn(), budget.stop)

    def _calls(self, subproblems: list[Subproblem], pace: Pace) -> Iterator[Call]:
        for subproblem in subproblems:
            for pricer in self.dispatcher.pricers(subproblem.source.pool):
                if pricer.pace == pace:
                    yield subproblem, pricer

    def _ask(self, batch: list[Call], prices: Prices, effort: float, budget: Budget, priced: PricingResult) -> None:
        batch = [call for call in batch if self._undecided(*call, prices, priced)]
        in_relay = budget.timed and len(batch) == 1 and batch[0][1].runs_in_relay
        if batch and not in_relay and all(pricer.searches(effort) for _, pricer in batch):
            batch *= max(self.dispatcher.cores.count // len(batch), 1)
        requests = []
        for subproblem, pricer in batch:
            values, beat = subproblem.source.values(prices.rows), prices.beat(subproblem.source)
            request = self.request(subproblem, values, beat, effort, budget, pricer.pace)
            requests.append((pricer, request))
        answers = [self.dispatcher.ask_in_relay(*requests[0])] if in_relay else self.dispatcher.ask(requests)
        for (subproblem, pricer), answer in zip(batch, answers):
            columns, gain = _of_negative_reduced_cost(subproblem, answer.layouts, prices)
            priced.take(subproblem.source, columns, answer)
            priced.gains[pricer] = max(priced.gains.get(pricer, 0), gain)

    def _undecided(self, subproblem: Subproblem, pricer: PoolPricer, prices: Prices, priced: PricingResult) -> bool:
        """Whether a better pattern may exist, by what is known before asking."""
        source, beat = subproblem.source, prices.beat(subproblem.source)
        if source in priced.claims and priced.claims[source].bound <= beat:
            return False
        values = source.values(prices.rows)
        if pricer.pace == Pace.QUICK:
            return bool(subproblem.caps[values > 0].any())
        return geometric_ceiling(source.pool.geometry.ceilings, values, subproblem.caps, source.pool.coil) > beat


def _starting_points(subproblem: Subproblem, values: Ints) -> list[Layout]:
    pool = subproblem.source.pool
    wanted = min(int(np.count_nonzero(subproblem.caps * values > 0)) + tuning.SPARE_KNOWN, tuning.MOST_KNOWN)
    best = _best_allowed(subproblem, pool.worth(values), np.arange(len(pool)), wanted) if len(pool) else []
    return [pool.layouts[index] for index in best]


def _best_allowed(subproblem: Subproblem, worth: Ints | Floats, candidates: Ints, most: int) -> list[int]:
    candidates = candidates[np.argsort(-worth[candidates], kind="stable")]
    best: list[int] = []
    for start in range(0, len(candidates), 20 * most):
        chunk = candidates[start : start + 20 * most]
        best += chunk[subproblem.allowed(chunk)].tolist()
        if len(best) >= most:
            break
    return best[:most]


def _of_negative_reduced_cost(subproblem: Subproblem, layouts: list[int], prices: Prices) -> tuple[list[Column], float]:
    """The allowed layouts that earn enough, as columns; and by how much the best of them beats what it had to."""
    source = subproblem.source
    values = source.values(prices.rows)
    if (losing := values < 0).any():
        # Pricers see no negative values, so pieces that cost more than they earn are taken out here.
        caps = np.where(losing, 0, subproblem.caps)
        layouts = layouts + [kept for index in layouts if (kept := source.pool.trimmed(index, caps)) is not None]
    if not layouts:
        return [], 0
    indices = np.array(layouts)
    gains = source.pool.worth(values, indices) - prices.beat(source)
    better = (gains > 0) & subproblem.allowed(indices)
    return [source.column(index) for index in indices[better].tolist()], float(gains[better].max(initial=0))
