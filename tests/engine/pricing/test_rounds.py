"""Where a unit of cost is 6 and the prices are 3 and 2, AA and BBB break even, and ABB gains 1."""

from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Row
from cgpack.engine.pricing.rounds import Prices, _of_negative_reduced_cost
from tests.engine.by_hand import A, B, bars, column, ints, order, shared_for, uses

PRICES = Prices(ints(3, 2), scale=6, margin=0)


def test_a_layout_must_earn_its_cost_its_charge_and_the_margin():
    assert Prices(ints(3, 2, 5), scale=6, margin=1).beat(bars(cost=2, uses={2: -1})) == 12 + 5 + 1


def test_the_pool_gives_only_columns_that_gain():
    source = bars()
    uses(source, AA=0, ABB=0, BBB=0)
    root = Node(program := order(source))
    assert shared_for(program).pricing.from_pools(root.subproblems(), PRICES) == [column(source, "ABB")]


def test_the_gain_is_that_of_the_best_layout_that_is_allowed():
    # On a longer bar, AAB gains 2. But once AA is fixed, only one A is left.
    source = bars(room=11)
    layouts = [column(source, word).index for word in ("AA", "ABB", "AAB")]
    root, node = (Node(order(source), fixed).subproblems()[source] for fixed in ({}, uses(source, AA=1)))
    assert _of_negative_reduced_cost(root, layouts, PRICES) == ([column(source, "ABB"), column(source, "AAB")], 2)
    assert _of_negative_reduced_cost(node, layouts, PRICES) == ([column(source, "ABB")], 1)
    assert (
        _of_negative_reduced_cost(root, layouts[:1], PRICES) == _of_negative_reduced_cost(root, [], PRICES) == ([], 0)
    )


def test_a_piece_that_costs_more_than_it_earns_is_taken_out():
    # A earns 3 and pays 5 for a limit. So ABB earns 6, and BB 8.
    source = bars(supplies=[{0: 1, 2: -1}, {1: 1}])
    root = Node(order(source, rows=[A, B, Row(-9)])).subproblems()[source]
    found = _of_negative_reduced_cost(root, [column(source, "ABB").index], Prices(ints(3, 4, 5), 6, 0))
    assert found == ([column(source, "BB")], 2)
