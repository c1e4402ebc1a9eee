"""Calls that run on while the LP works. The test says when each one ends."""

from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from cgpack.engine.pricing.calls import Cores
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.engine.pricing.instances import PricerInstance, Recipe, ask_any
from cgpack.plugin import Found, Pace, Request
from cgpack.plugin.registry import Plugin
from tests.engine.by_hand import bars, ints, layout, word_of

SOURCE = bars()


class Search:
    pace = Pace.SEARCH

    def price(self, request):
        return Found([layout(SOURCE, "ABB" if request.effort < 10 else "BBB")], exhausted=True)


class ByHand:
    """Each call that is sent lets the oldest one end, once so many are out."""

    def __init__(self, at_once):
        self.out, self.requests, self._at_once = [], [], at_once

    def submit(self, function, instance, request):
        self.requests.append(request)
        self.out.append((future := Future(), lambda: function(instance, request)))
        if len(self.out) == self._at_once:
            self.end_one()
        return future

    def end_one(self):
        future, call = self.out.pop(0)
        future.set_result(call())


def dispatching(cores):
    pool, dispatcher = bars().pool, Dispatcher(cores)
    pool.plugins = [Plugin("search", lambda _: Search())]
    return dispatcher, *dispatcher.pricers(pool)


def request(most_b=9):
    return Request(ints(3, 2), ints(9, most_b), 0)


@pytest.fixture
def here():
    return ByHand(at_once=3)


def test_one_call_more_than_the_cores_is_out_and_each_has_its_own_seed(here):
    dispatcher, pricer = dispatching(Cores(here, 2))
    for _ in range(3):
        assert dispatcher.ask_in_relay(pricer, request()).exhausted
    assert len(here.requests) == 5 and len(pricer.instances) == 2
    assert len({each.random.random() for each in here.requests[:3]}) == 3


def test_an_older_call_s_layouts_are_cut_to_the_present_caps_and_its_exhaustion_counts_for_nothing(here):
    dispatcher, pricer = dispatching(Cores(here, 2))
    dispatcher.ask_in_relay(pricer, request())
    answer = dispatcher.ask_in_relay(pricer, request(most_b=1))
    assert [word_of(pricer.pool, index) for index in answer.layouts] == ["AB"] and not answer.exhausted


def test_calls_that_are_called_off_are_told_to_stop(here):
    dispatcher, pricer = dispatching(Cores(here, 2))
    dispatcher.ask_in_relay(pricer, asked := request())
    dispatcher.relay.call_off()
    assert [each.stop() for each in here.requests] == [False, True, True] and not asked.stop()
    assert dispatcher.relay.vacancies == 3


def test_a_call_takes_the_first_pricer_that_is_not_at_work():
    busy, free = (PricerInstance(Recipe(lambda _: Search(), None)) for _ in range(2))
    busy.plugin_pricer = None
    with busy.at_work, ThreadPoolExecutor(1) as executor:
        reply, _ = executor.submit(ask_any, [busy, free], request()).result(10)
    assert reply.exhausted


def test_the_cluster_is_never_waited_for_and_what_it_finds_joins_the_pool(here):
    dispatcher, pricer = dispatching(Cores(here, 2, cluster := ByHand(at_once=0), remote=2))
    for _ in range(2):
        dispatcher.ask([(pricer, request())])
    assert len(cluster.out) == 2 and len(pricer.pool) == 1
    cluster.end_one()
    for _ in range(2):
        dispatcher.ask([(pricer, request())])
    assert word_of(pricer.pool, 1) == "BBB" and len(cluster.requests) == 3
