"""Calls to searches that nobody waits for. They run on while the LP works, here or on a cluster.

Their duals are a round or more old when they end. That costs little, since the duals are smoothed, and barely move
late in a search. Whatever they find joins the pool, which is priced at the duals of the day.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from attrs import evolve

from cgpack.engine.pricing.calls import Cluster, Cores
from cgpack.engine.pricing.instances import Timed, ask_any, ask_elsewhere
from cgpack.engine.pricing.serving import PoolPricer
from cgpack.plugin.contract import Request
from cgpack.plugin.stop import Stop

REMOTE_EFFORT = 20  # a call must far outlast its way over the network


class Call(NamedTuple):
    pricer: PoolPricer
    request: Request


class Relay:
    def __init__(self, cores: Cores, cluster: Cluster) -> None:
        self._cores, self._cluster = cores, cluster
        self._here: dict[Future[Timed], Call] = {}
        self._away: dict[Future[Timed], Call] = {}
        self._wanted: set[Future[Timed]] = set()  # those here that have not been called off

    @property
    def vacancies(self) -> int:
        """One call more than there are cores stands in line, for a core that falls idle while the LP works."""
        places = self._cores.count + 1 if self._cores.count > 1 else 1
        return places - sum(not future.done() for future in self._wanted)

    def start(self, pricer: PoolPricer, request: Request) -> None:
        request = evolve(request, stop=Stop(parent=request.stop))
        future = self._cores.executor.submit(ask_any, pricer.instances, request)
        self._here[future] = Call(pricer, request)
        self._wanted.add(future)

    def send_copies(self, calls: Sequence[tuple[PoolPricer, Request]]) -> None:
        """Each idle thread of the cluster gets one of these calls, for longer and with a seed of its own."""
        idle = self._cores.remote - len(self._away)
        for pricer, request in islice(cycle(calls), idle if self._cluster.available else 0):
            random = request.random.spawn(1)[0]
            longer = evolve(request, effort=max(request.effort, REMOTE_EFFORT), random=random)
            if future := self._cluster.submit(ask_elsewhere, pricer.instances[0].recipe, longer):
                self._away[future] = Call(pricer, longer)

    def wait_for_one(self) -> None:
        wait(self._wanted, return_when=FIRST_COMPLETED)

    def call_off(self) -> None:
        """The calls here end as soon as they can, and nobody waits for them."""
        for future in self._wanted:
            self._here[future].request.stop.interrupt()
        self._wanted.clear()

    def ended(self) -> Iterator[tuple[Call, Timed]]:
        for calls in self._here, self._away:
            for future in [future for future in calls if future.done()]:
                call = calls.pop(future)
                self._wanted.discard(future)
                if timed := future.result() if calls is self._here else self._cluster.outcome(future):
                    yield call, timed


def asks_the_same(one: Request, other: Request) -> bool:
    """But for its effort and its seed."""
    tables = (one.values, other.values), (one.caps, other.caps), (one.skip, other.skip)
    return one.beat == other.beat and all(np.array_equal(*pair) for pair in tables)
