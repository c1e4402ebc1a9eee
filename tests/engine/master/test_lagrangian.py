"""At the prices A = 3 and B = 2, the order is worth 3 × 3 + 3 × 2 = 15. The best bar, ABB, earns 7."""

import math
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve

from cgpack.engine.master.lagrangian import geometric_ceiling, lagrangian_bound
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Row
from tests.engine.by_hand import A, B, bars, coil, ints, layered, order, uses


def bound(node, claims, prices=(3, 2), ceilings=None):
    return lagrangian_bound(node, node.subproblems(), ints(*prices), claims, ceilings or {})


def test_one_stock_gives_farley_s_bound():
    # 15/7 bars, at 2 each.
    source = bars(cost=2)
    assert bound(Node(order(source)), {source: 7}) == Fraction(30, 7)


def test_prices_of_nothing_prove_nothing():
    assert bound(Node(order(bars())), {}, prices=(0, 0)) == 0


def test_without_a_claim_the_ceilings_say_what_a_bar_can_earn():
    # At 4 and 3 the order is worth 21. Under its own ceiling a bar earns 10; under the one given, 2 A and 3 B earn 17.
    source = bars(ceilings=[[0.4, 0.3]])
    assert bound(Node(order(source)), {}, (4, 3)) == Fraction(21, 10)
    assert bound(Node(order(source)), {}, (4, 3), {source: np.array([[0.5, 0]])}) == Fraction(21, 17)


def test_a_dear_stock_supplies_what_a_scarce_one_cannot():
    # The one cheap bar earns 7 for a cost of 1. The other 8 take 8/7 bars at 3.
    cheap, dear = bars(limit=1), bars(cost=3)
    assert bound(Node(order(dear, cheap)), {cheap: 7, dear: 7}) == 1 + Fraction(24, 7)


def test_a_dear_stock_adds_nothing_if_the_cheap_one_is_enough():
    cheap, dear = bars(limit=3), bars(cost=3)
    assert bound(Node(order(dear, cheap)), {cheap: 7, dear: 7}) == Fraction(15, 7)


@pytest.mark.parametrize(("limit", "earns", "expected"), [(3, 5, 3), (2, 7, math.inf), (15, 1, 15), (9, 0, math.inf)])
def test_too_little_stock_proves_that_there_is_no_plan(limit, earns, expected):
    # Three bars of 5 just reach 15, and two of 7 fall short by 1.
    source = bars(limit=limit)
    assert bound(Node(order(source)), {source: earns}) == expected


def test_a_coil_has_no_end():
    source = coil(limit=1)
    assert bound(Node(order(source)), {source: Fraction(3, 4)}) == 20


def test_what_is_fixed_is_paid_for():
    # After ABB, AAB is left, which is worth 8.
    source = bars()
    assert bound(Node(order(source), fixed=uses(source, ABB=1)), {source: 7}) == 1 + Fraction(8, 7)


def test_a_column_that_branching_limits_is_a_scarce_stock():
    # ABB earns 7 once. The other 8 go on bars that earn 6, as AA and BBB do.
    source = bars()
    assert bound(Node(order(source), uppers=uses(source, ABB=1)), {source: 6}) == 1 + Fraction(8, 6)


def test_leaving_pieces_out_is_a_stock_too():
    # Two A are left out at 1 each, which covers 6. The other 9 take 9/7 bars at 10.
    source = bars(cost=10)
    program = order(source, rows=[evolve(A, slack=2, slack_cost=1), B])
    assert bound(Node(program), {source: 7}) == 2 + Fraction(90, 7)


def test_a_limit_is_paid_for_by_each_bar_and_given_back_in_all():
    # With at most two bars at a price of 1, the order owes 15 − 2, and a bar earns 7 − 1.
    source = bars(uses={2: -1})
    program = order(source, rows=[A, B, Row(floor=-2)])
    assert bound(Node(program), {source: 7}, (3, 2, 1)) == Fraction(13, 6)


def test_a_spare_source_is_ignored():
    spare, source = bars(spare=True), bars()
    assert bound(Node(order(spare, source)), {spare: 100, source: 7}) == Fraction(15, 7)


@pytest.mark.parametrize(
    ("link_price", "outer_claim", "expected"),
    [
        (0, None, Fraction(6, 4)),  # The link rises to 2, so that an outer bar earns 4.
        (1, 2, Fraction(6, 4)),  # The claim was made at 1. The rise of 1 on two places adds 2 to it.
        (5, 10, Fraction(6, 10)),  # A price that is high enough stays.
    ],
)
def test_an_inner_space_is_priced_at_what_it_can_earn(link_price, outer_claim, expected):
    # Six A at 1 are worth 6, and an inner bar earns 2.
    program, inner, outer = layered()
    claims = {inner: 2, outer: outer_claim} if outer_claim else {inner: 2}
    assert bound(Node(program), claims, (1, link_price)) == expected


def test_a_price_that_could_overflow_proves_nothing():
    program, inner, _ = layered()
    assert bound(Node(program), {inner: 2**46}, (1, 0)) > 0
    assert bound(Node(program), {inner: 2**46 + 1}, (1, 0)) == -math.inf


@pytest.mark.parametrize(
    ("values", "caps", "most"),
    [
        ((10, 4), (9, 9), 20),  # A earns 20 for a whole bar, and B 16.
        ((10, 4), (1, 9), 18),  # One A, and two B in the other half.
        ((10, 4), (1, 1), 14),  # All that there is, with room to spare.
        ((10, 6), (9, 1), 21),  # One B, and one and a half A.
        ((11, 6), (9, 1), 22),  # 22.5, and a pattern's worth is whole.
        ((-10, 1), (9, 9), 4),
        ((10, 4), (0, 9), 16),
        ((10, 0), (0, 9), 0),
    ],
)
def test_a_ceiling_is_a_fractional_knapsack(values, caps, most):
    assert geometric_ceiling(np.array([[1 / 2, 1 / 4]]), ints(*values), ints(*caps), coil=False) == most


def test_the_lowest_ceiling_counts():
    # The first allows two A, or 20. The second allows one A and all three B, which take no room, or 13.
    assert geometric_ceiling(np.array([[1 / 2, 1 / 4], [1, 0]]), ints(10, 1), ints(9, 3), coil=False) == 13


def test_on_a_coil_the_best_rate_counts_however_few_are_wanted():
    # The rates are 5 and 1 under the first ceiling, and 2.5 and 4 under the second.
    shares = np.array([[2.0, 4], [4, 1]])
    assert 4 < geometric_ceiling(shares, ints(10, 4), ints(1, 1), coil=True) < 4 + 1e-9
    assert geometric_ceiling(shares, ints(10, 4), ints(1, 0), coil=True) == pytest.approx(2.5)
