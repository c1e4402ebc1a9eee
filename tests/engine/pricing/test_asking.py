"""What becomes of a pricer's answer. A bar of 10 holds AA, ABB or BBB, which are worth 8, 10 and 9."""

from types import SimpleNamespace

import numpy as np
import pytest

from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.pricing.holding import layout_holding, shortenings
from cgpack.engine.pricing.instances import PricerInstance, Recipe, ask
from cgpack.engine.pricing.rounds import Prices
from cgpack.model.space import Layout, Spot
from cgpack.plugin import Found, Pace, Proved, Reply, Stop
from tests.engine.by_hand import Trying, bars, coil, column, ints, layout, order, served, shared_for, word_of, words
from tests.support import request


def saying(reply, **attributes):
    return SimpleNamespace(price=lambda request: reply, **attributes)


def reply_to(pricer, beat, *skipped):
    asked = request((40, 30), (9, 9), beat, skip=np.array(skipped, np.int64).reshape(-1, 2))
    return ask(PricerInstance(Recipe(lambda _: pricer, None)), asked)[0]


@pytest.mark.parametrize(
    ("beat", "skipped", "counts", "bound"),
    [
        (85, [], [{0: 1, 1: 2}], 100),
        (85, [(2, 0)], [{0: 1, 1: 2}], 100),
        (85, [(1, 2)], [{1: 3}], None),
        (75, [(1, 2), (0, 3)], [{0: 2}], None),
        (85, [(1, 2), (0, 3)], [], 85),
        (100, [(1, 2)], [{0: 1, 1: 2}], 100),
    ],
)
def test_a_pricer_that_ignores_skips_is_led_around_them(beat, skipped, counts, bound):
    reply = reply_to(Trying(bars()), beat, *skipped)
    assert ([dict(each.counts()) for each in reply.patterns], reply.bound) == (counts, bound)


@pytest.mark.parametrize("bound", [103, 200])
def test_nothing_is_proved_around_skips_by_a_pricer_that_ignores_caps_or_misses_its_bound(bound):
    reply = reply_to(saying(Proved([layout(bars(), "ABB")], bound=bound, by="guessing")), 85, (1, 2))
    assert reply == Found(exhausted=True)


def test_a_bound_stays_whole_and_one_that_says_nothing_is_none():
    assert reply_to(saying(Reply(bound=2**60 + 1)), 0) == Proved([], bound=2**60 + 1, by="")
    assert reply_to(saying(Reply(bound=np.inf)), 0) == Found([])


def answer_of(source, *pricers):
    dispatcher = shared_for(order(served(source, *pricers))).pricing.dispatcher
    answers = [dispatcher.ask([(each, request((4, 3), (9, 9)))])[0] for each in dispatcher.pricers(source.pool)]
    return answers[-1], dispatcher


def test_an_answer_joins_the_pool_and_the_accounts():
    column(source := bars(), "AA")
    reply = Proved([layout(source, word) for word in ("AA", "ABB", "BBB")], bound=10.9, by="hand")
    answer, dispatcher = answer_of(source, saying(reply))
    assert [word_of(source.pool, index) for index in answer.layouts] == ["AA", "ABB", "BBB"]
    assert (answer.claim.bound, answer.claim.argument, answer.exhausted, dispatcher.revoked) == (10, "hand", False, 0)
    dispatcher.ask([(answer.claim.pricer, answer.claim.request)])
    assert [(each.calls, each.patterns, each.bounds) for each in dispatcher.statistics()] == [(2, 2, 2)]


@pytest.mark.parametrize(
    ("make", "bound", "stands"),
    [(bars, 10, True), (bars, 9.9, False), (coil, 1.0, True), (coil, 1.5, True), (coil, 0.999, False)],
)
def test_a_bound_that_a_known_pattern_beats_is_void(make, bound, stands):
    column(source := make(), "ABB")
    answer, dispatcher = answer_of(source, saying(Proved(bound=bound, by="hand")))
    assert (answer.claim is not None, dispatcher.revoked, len(dispatcher.warnings)) == (stands, not stands, not stands)
    assert not stands or bound <= answer.claim.bound < bound + 1e-9


@pytest.mark.parametrize(("bound", "stands"), [(0, True), (-1, False)])
def test_no_bound_is_below_the_empty_pattern(bound, stands):
    assert (answer_of(bars(), saying(Proved(bound=bound, by="hand")))[0].claim is not None) == stands


def test_one_illegal_pattern_spoils_the_whole_answer():
    source = bars()
    answer, dispatcher = answer_of(source, saying(Found([layout(source, "AA"), layout(source, "AAA")])))
    assert (answer.layouts, len(source.pool), dispatcher.revoked, dispatcher.pricers(source.pool)) == ([], 0, 0, [])


@pytest.mark.parametrize("pace", [Pace.QUICK, Pace.SEARCH])
@pytest.mark.parametrize(("counts", "word"), [((1, 2), "ABB"), ((0, 2), "BB"), ((2, 1), None)])
def test_a_layout_that_holds_just_these_pieces(pace, counts, word):
    source = bars()
    pricer = Trying(source, pace, proves=False)
    pricing = shared_for(order(served(source, pricer))).pricing
    index = layout_holding(pricing, source.pool, ints(*counts), Budget(Stop(), 1))
    assert (None if index is None else word_of(source.pool, index), len(pricer.asked)) == (word, 1 if word else 0)


def test_shortening_goes_on_from_the_shortest_and_takes_no_layout_that_lost_a_piece():
    def price(request):
        x = max(request.shorten.spots[0].x - 2, 1)
        return Found([Layout([Spot(0, x)]), Layout([Spot(1, 0)])], exhausted=x == 1)

    source, budget = served(bars(), SimpleNamespace(price=price, shortens=True), saying(None)), Budget(Stop(), 9)
    pricing = shared_for(order(source)).pricing
    found = shortenings(pricing, source.pool, Layout([Spot(0, 6)]), lambda each: each.spots[0].x, budget)
    assert ([each.spots[0].x for each in found], budget.rounds) == ([4, 2, 1], 6)


@pytest.mark.parametrize(("cost", "found", "asked"), [(9, ["ABB"], [1, 0]), (10, [], [1, 0])])
def test_a_search_is_not_asked_once_a_quick_pricer_has_found_a_column_or_proved_that_there_is_none(cost, found, asked):
    source = bars()
    pricers = Trying(source), Trying(source, Pace.SEARCH, proves=False)
    program = order(served(source, *pricers))
    prices, budget = Prices(ints(4, 3), cost, 0), Budget(Stop(), 1)
    priced = shared_for(program).pricing.from_plugins(Node(program).subproblems(), prices, 1, budget)
    assert (list(words(dict.fromkeys(priced.columns, 1))), [len(each.asked) for each in pricers]) == (found, asked)
