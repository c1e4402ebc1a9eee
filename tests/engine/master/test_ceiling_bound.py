import math

import pytest
from attrs import evolve

from cgpack.engine.master import ceiling_bound as module
from cgpack.engine.master.ceiling_bound import ceiling_bound, plain_bound
from cgpack.engine.master.program import Row
from cgpack.plugin import Stop
from tests.engine.by_hand import A, B, bars, layered, order

BY_LENGTH = [[0.4, 0.3]]


def near(value):
    return pytest.approx(value, rel=1e-6)


def test_the_plain_bound_is_the_order_s_length_in_bars():
    # 3 × 4 + 3 × 3 = 21.
    assert plain_bound(order(bars(ceilings=BY_LENGTH))) == near(2.1)


def test_only_items_are_priced_by_their_size():
    # Six A, four to an outer bar. At its own size of 5, the link would have to be worth more than it is.
    program, inner, outer = layered()
    assert plain_bound(order(inner, outer, rows=[evolve(program.rows[0], size=1), program.rows[1]])) == near(1.5)


def test_items_that_may_be_left_out_are_priced_by_their_value():
    # The one free bar earns at most 2.5 A, worth 25 of the order's 3 × 10 + 3 × 1. So 8 are lost.
    rows = [evolve(A, slack=3, slack_cost=10), evolve(B, slack=3, slack_cost=1)]
    assert plain_bound(order(bars(cost=0, limit=1, ceilings=BY_LENGTH), rows=rows)) == near(8)


def test_an_order_with_no_sizes_has_a_bound_of_nothing():
    assert plain_bound(order(bars(), rows=[Row(3), Row(3)])) == 0


def test_the_lp_finds_better_prices_than_the_sizes():
    # Three A of 6 and one B of 3. By size, AB earns 9 of 21. With B for nothing, each A needs a bar.
    program = order(bars((6, 3), ceilings=[[0.6, 0.3], [1, 0]]), rows=[Row(3, 3, 6), Row(1, 1, 3)])
    assert plain_bound(program) == near(21 / 9)
    assert ceiling_bound(program, Stop()) == near(3)


def test_a_mean_of_two_ceilings_proves_what_neither_does():
    # Four of each. AABB costs 3, and AA or BB alone costs 2. So 6 is best, at prices that are both above 0.
    both = bars(cost=3, ceilings=[[0, 0.5], [0.5, 0]])
    alone = [bars([5], cost=2, supplies=[{row: 1}], ceilings=[[0.5]]) for row in (0, 1)]
    assert ceiling_bound(order(*alone, both, rows=[Row(4), Row(4)]), Stop()) == near(6)


def test_the_lp_knows_of_limits_and_of_pieces_that_are_left_out():
    # One bar at 2 holds 10 of the 21. Leaving out A costs 5 for each 4 of length, and B 6 for each 3.
    # So all B are cut, and a quarter of an A. The other 2.75 A cost 13.75.
    rows = [evolve(A, slack=3, slack_cost=5), evolve(B, slack=3, slack_cost=6), Row(floor=-1)]
    assert ceiling_bound(order(bars(cost=2, uses={2: -1}, ceilings=BY_LENGTH), rows=rows), Stop()) == near(15.75)


def test_too_little_stock_gives_an_infinite_bound():
    source = bars(uses={2: -1}, limit=2, ceilings=BY_LENGTH)
    assert ceiling_bound(order(source, rows=[A, B, Row(floor=-2)]), Stop()) == math.inf


def test_a_spare_source_is_ignored():
    program = order(bars(cost=0, spare=True), bars(ceilings=BY_LENGTH))
    assert ceiling_bound(program, Stop()) == near(2.1)


def test_it_proves_nothing_once_it_is_stopped_or_if_nothing_is_ordered():
    assert ceiling_bound(order(bars()), Stop(0)) == 0
    assert ceiling_bound(order(bars(), rows=[Row(-1), Row(-1)]), Stop()) == 0


@pytest.mark.parametrize(("ceilings", "most", "expected"), [(1, 20, 2.1), (1, 19, 0), (11, 22, 2.1), (11, 21, 0)])
def test_too_large_an_lp_is_not_tried(monkeypatch, ceilings, most, expected):
    # Each of the two pieces counts for ten entries, or for one under each ceiling.
    monkeypatch.setattr(module, "MOST_ENTRIES", most)
    assert ceiling_bound(order(bars(ceilings=BY_LENGTH * ceilings)), Stop()) == near(expected)
