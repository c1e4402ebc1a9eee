"""The plug-ins of one solve: asks them, checks what they answer, and sets aside those that misbehave."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from attrs import Factory, evolve, frozen

from cgpack.engine.master.pool import Pool
from cgpack.engine.master.program import Cost
from cgpack.engine.pricing.calls import Cluster, Cores, Hung, Result, WatchedCall
from cgpack.engine.pricing.instances import PricerInstance, Recipe, Timed, ask
from cgpack.engine.pricing.relay import Relay, asks_the_same
from cgpack.engine.pricing.serving import PluginStatistics, PoolPricer
from cgpack.engine.tuning import BULKY
from cgpack.model.space import Layout
from cgpack.plugin.contract import Found, Pace, Proved, Request
from cgpack.plugin.problems import Problem, for_plugins
from cgpack.plugin.registry import PRICERS, Plugin
from cgpack.plugin.stop import CLOCK, Stop

# A call that ignores its stop has hung once it has taken this share of the time limit, within these seconds, ...
PATIENCE_SHARE, LEAST_PATIENCE, MOST_PATIENCE = 0.15, 0.5, 20
SLOWER = 5  # ... and so many times as long as any call of its plug-in before
HUNG = "it hung: a call went on long after it should have stopped"


@frozen(eq=False)
class Claim:
    """A plug-in's bound, kept with its request so that patterns found later can test it."""

    pricer: PoolPricer
    request: Request
    bound: Cost
    argument: str  # empty if it gave none


@frozen(eq=False)
class Answer:
    layouts: list[int] = Factory(list)  # in the pool
    claim: Claim | None = None
    exhausted: bool = True
    as_given: Sequence[Layout] = ()  # the pool keeps only one layout for each set of counts


class Dispatcher:
    def __init__(self, cores: Cores, time_limit: float = math.inf) -> None:
        self.cores = cores
        self._statistics: dict[tuple[str, str], PluginStatistics] = {}  # by entry point and name
        self.warnings: list[str] = []
        self.cluster = Cluster(cores.cluster, self.warnings)
        self.relay = Relay(cores, self.cluster)
        self._least_patience = min(max(PATIENCE_SHARE * time_limit, LEAST_PATIENCE), MOST_PATIENCE)
        self._watched: dict[WatchedCall[Any], PluginStatistics] = {}
        self.revoked = 0  # rises whenever bounds that were given can no longer be trusted
        self._pricers: dict[Pool, list[PoolPricer]] = {}

    def pricers(self, pool: Pool) -> list[PoolPricer]:
        """The plug-ins that serve the pool and are in good standing."""
        if pool not in self._pricers:
            problem = for_plugins(pool.geometry.problem)
            appointed = [self._appoint(plugin, pool, problem) for plugin in pool.plugins]
            self._pricers[pool] = [pricer for pricer in appointed if pricer]
        return [pricer for pricer in self._pricers[pool] if not pricer.statistics.set_aside]

    def statistics_of(self, plugin: Plugin) -> PluginStatistics:
        return self._statistics.setdefault((plugin.group, plugin.name), PluginStatistics(plugin.name, plugin.foreign))

    def statistics(self) -> list[PluginStatistics]:
        """Of those that were called or set aside; the pricers first."""
        listed = sorted(self._statistics.copy().items(), key=lambda entry: entry[0][0] != PRICERS)
        return [statistics for _, statistics in listed if statistics.calls or statistics.set_aside]

    def made_by_factory(self, plugin: Plugin, make: Callable[[], Result]) -> Result | None:
        """None if the plug-in is set aside, for this or from before."""
        statistics = self.statistics_of(plugin)
        if statistics.set_aside or plugin.factory is None:
            self.set_aside(statistics, plugin.failure)
            return None
        try:
            return self._made(statistics, make)
        except Hung:
            self.set_aside(statistics, "its factory hung")
        except (Exception, SystemExit) as error:
            self.set_aside(statistics, f"its factory raised {type(error).__name__}: {error}")
        return None

    def watched(self, statistics: PluginStatistics, stop: Stop, call: Callable[[], Result]) -> Result:
        """Raises `Hung` if the plug-in is not cgpack's own, and goes on long after the stop."""
        return self._result_of(WatchedCall(call), statistics, stop) if statistics.foreign else call()

    @contextmanager
    def for_one_question(self) -> Iterator[None]:
        """Afterwards, it lets go of the pricers of the pools that were first met in the block."""
        known = set(self._pricers)
        try:
            yield
        finally:
            for pool in set(self._pricers) - known:
                del self._pricers[pool]

    def ask(self, calls: Sequence[tuple[PoolPricer, Request]]) -> list[Answer]:
        """Quick pricers answer here, one after another; the others side by side, each on an instance of its own."""
        calls = [(pricer, evolve(request, articles=pricer.pool.articles)) for pricer, request in calls]
        self.relay.send_copies([call for call in calls if call[0].pace == Pace.SEARCH and _may_travel(call[1])])
        taken: Counter[PoolPricer] = Counter()
        sent: dict[int, Callable[[], Timed]] = {}
        for place, (pricer, request) in enumerate(calls):
            is_dear = pricer.pace != Pace.QUICK or pricer.searches(request.effort)
            if is_dear and len(calls) > 1 and self._has_instances(pricer, taken[pricer] + 1):
                sent[place] = self._send(pricer, pricer.instances[taken[pricer]], request)
                taken[pricer] += 1
        replies = {place: collect() for place, collect in sent.items()}
        answers = [
            self._accept(pricer, request, *(replies.get(place) or self._ask_here(pricer, request)))
            for place, (pricer, request) in enumerate(calls)
        ]
        self._take_in_relay()
        return answers

    def ask_in_relay(self, pricer: PoolPricer, request: Request) -> Answer:
        """Starts the search on every idle core, and answers with the first call to end, which may be an older one."""
        request = evolve(request, articles=pricer.pool.articles)
        self.relay.send_copies([(pricer, request)])
        self._has_instances(pricer, self.cores.count)  # with fewer, the calls take turns
        for random in request.random.spawn(self.relay.vacancies):
            self.relay.start(pricer, evolve(request, random=random))
        self.relay.wait_for_one()
        own = [(asked, answer) for by, asked, answer in self._take_in_relay() if by is pricer]
        trimmed = (pricer.pool.trimmed(index, request.caps) for _, answer in own for index in answer.layouts)
        layouts = [index for index in trimmed if index is not None]
        # What an older call says of its own request says nothing of this one.
        current = (answer for asked, answer in own if asks_the_same(asked, request))
        return evolve(next(current, Answer(exhausted=False)), layouts=layouts)

    def _take_in_relay(self) -> list[tuple[PoolPricer, Request, Answer]]:
        """What has been found meanwhile joins its pool."""
        ended = list(self.relay.ended())
        return [(pricer, request, self._accept(pricer, request, *timed)) for (pricer, request), timed in ended]

    def name_the_hung(self) -> None:
        """At the time limit, for a call whose patience would have run out a moment later."""
        for call, statistics in list(self._watched.items()):
            if CLOCK.now() - call.started > self._patience(statistics):
                self.set_aside(statistics, HUNG)

    def audit(self, claim: Claim) -> bool:
        """Whether the claim stands against every known pattern. If not, its plug-in loses every bound."""
        pool, request = claim.pricer.pool, claim.request
        limit = float(claim.bound) * (1 + 1e-9) if pool.coil else int(claim.bound)
        better = np.flatnonzero(pool.worth(request.values) > limit)
        if claim.bound < 0 or pool.allowed(better, request.caps, request.skip, request.skip_subsets).any():
            quoted = f" ({claim.argument})" if claim.argument else ""
            cause = f"a known pattern beats a bound that it gave{quoted}, so all its bounds are void"
            self.set_aside(claim.pricer.statistics, cause)
        return not claim.pricer.statistics.set_aside

    def _send(self, pricer: PoolPricer, instance: PricerInstance, request: Request) -> Callable[[], Timed]:
        """Starts the call, and returns what collects its answer."""
        if pricer.statistics.foreign:
            return partial(self._await, WatchedCall(ask, instance, request), pricer.statistics, request.stop)
        return self.cores.executor.submit(ask, instance, request).result

    def _ask_here(self, pricer: PoolPricer, request: Request) -> Timed:
        if pricer.statistics.set_aside:
            return pricer.statistics.set_aside, 0
        instance = pricer.instances[0]
        return self._send(pricer, instance, request)() if pricer.statistics.foreign else ask(instance, request)

    def _await(self, call: WatchedCall[Timed], statistics: PluginStatistics, stop: Stop) -> Timed:
        try:
            return self._result_of(call, statistics, stop)
        except Hung:
            return HUNG, CLOCK.now() - call.started

    def _result_of(self, call: WatchedCall[Result], statistics: PluginStatistics, stop: Stop) -> Result:
        self._watched[call] = statistics
        try:
            return call.result(stop, self._patience(statistics))
        finally:
            del self._watched[call]

    def _patience(self, statistics: PluginStatistics) -> float:
        return max(self._least_patience, SLOWER * statistics.longest)

    def _made(self, statistics: PluginStatistics, make: Callable[[], Result]) -> Result:
        """A factory gets no signal to stop, and may well take longer than a call."""
        return WatchedCall(make).result(Stop(0), 2 * self._least_patience) if statistics.foreign else make()

    def _appoint(self, plugin: Plugin, pool: Pool, problem: Problem) -> PoolPricer | None:
        def make() -> PoolPricer | None:
            assert plugin.factory
            instance = PricerInstance(
                Recipe(plugin.factory, problem, pool.geometry.ceilings[0] if pool.articles else None)
            )
            pricer = instance.plugin_pricer
            if pricer is None or not pool.geometry.allows_pricer(pricer):
                return None
            return PoolPricer(pool, self.statistics_of(plugin), Pace(getattr(pricer, "pace", Pace.QUICK)), [instance])

        return self.made_by_factory(plugin, make)

    def _has_instances(self, pricer: PoolPricer, count: int) -> bool:
        """Makes them if need be. A factory may fail on its second call."""
        with suppress(Exception):
            while len(pricer.instances) < count:
                make = partial(PricerInstance, pricer.instances[0].recipe)
                pricer.instances.append(self._made(pricer.statistics, make))
        return len(pricer.instances) >= count

    def _accept(self, pricer: PoolPricer, request: Request, reply: Found | Proved | str, seconds: float) -> Answer:
        statistics, pool = pricer.statistics, pricer.pool
        statistics.calls += 1
        statistics.seconds += seconds
        statistics.longest = max(statistics.longest, seconds)
        if isinstance(reply, str):
            self.set_aside(statistics, reply)
            return Answer()
        if request.stop() and _is_bulky(reply):
            reply = Found(reply.patterns[:1])  # checking them all would overrun the limit
        reply = evolve(reply, patterns=[layout for layout in reply.patterns if not pool.geometry.excuses(layout)])
        if (failure := _first_fault(pool, reply.patterns)) or statistics.set_aside:
            self.set_aside(statistics, failure)
            return Answer()
        known, pricer.exhausted = len(pool), reply.exhausted
        added = [pool.add(layout, statistics.name) for layout in reply.patterns if layout.spots]
        statistics.patterns += len(pool) - known
        layouts = [kept for index in added if (kept := pool.trimmed(index, request.caps)) is not None]
        if isinstance(reply, Found):
            return Answer(layouts, None, reply.exhausted, reply.patterns)
        statistics.bounds += 1
        bound = Fraction(reply.bound) if isinstance(reply.bound, int) else Fraction(reply.bound * (1 + 1e-14))
        claim = Claim(pricer, request, bound if pool.coil else math.floor(bound), reply.by)
        return Answer(layouts, claim, reply.exhausted) if self.audit(claim) else Answer(layouts)

    def set_aside(self, statistics: PluginStatistics, reason: str) -> None:
        if not statistics.set_aside:
            statistics.set_aside = reason
            if statistics.bounds:
                self.revoked += 1
            self.warnings.append(f"The plug-in {statistics.name!r} was set aside: {reason}")
            logging.getLogger("cgpack").warning(self.warnings[-1])


def _may_travel(request: Request) -> bool:
    """Not a call that wants any pattern at once, or whose answer is of use only to the one who asked."""
    return bool(request.effort) and request.shorten is None


def _is_bulky(reply: Found | Proved) -> bool:
    return sum(len(layout.spots) for layout in reply.patterns if isinstance(layout, Layout)) > BULKY


def _first_fault(pool: Pool, layouts: Sequence[Layout]) -> str:
    try:
        fault = next(filter(None, map(pool.geometry.fault, layouts)), "")
    except Exception as error:
        fault = f"it is not a well-formed Layout ({type(error).__name__}: {error})"
    return fault and f"it returned an illegal pattern: {fault}"
