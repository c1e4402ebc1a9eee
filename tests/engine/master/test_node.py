import math

from attrs import evolve

from cgpack.engine.master.node import Node
from cgpack.engine.master.program import UNLIMITED, Row
from tests.engine.by_hand import A, B, bars, column, layered, order, uses, words


def test_the_root_owes_the_whole_order():
    root = Node(order(bars()))
    assert root.is_root and root.cost == 0 and root.need.tolist() == [3, 3] and root.total() == math.inf


def test_any_decision_makes_a_node_no_root():
    program = order(source := bars())
    decided = Node(program, uses(source, A=1)), Node(program, uppers=uses(source, A=1)), Node(program, floors={0: 5})
    assert not any(node.is_root for node in decided)
    assert decided[2].need.tolist() == [5, 3] and program.floors.tolist() == [3, 3]


def test_fixing_pays_for_a_column_and_lowers_the_need():
    # Three ABB at 5 supply 3 A and 6 B, which is 3 B too many.
    node = Node(order(source := bars(cost=5)))
    node.fix(column(source, "ABB"), 1)
    node.fix(column(source, "ABB"), 2)
    assert words(node.fixed) == {"ABB": 3} and not node.is_root
    assert node.need.tolist() == node.room.tolist() == [0, -3] and node.total() == 15
    assert node.caps(source).tolist() == [0, 0]


def test_the_caps_are_what_is_left_or_what_fits():
    # Of 3 A and 5 useful B, AA leaves 1 and 5. But a bar takes at most 4 of a piece.
    source = bars(most=4)
    node = Node(order(source, rows=[A, evolve(B, useful=5)]), uses(source, AA=1))
    assert node.room.tolist() == [1, 5] and node.caps(source).tolist() == [1, 4]


def test_a_last_stack_counts_though_it_is_short():
    # Three A in stacks of two take two places.
    source = bars(supplies=[{0: 2}, {1: 3}])
    assert Node(order(source)).caps(source).tolist() == [2, 1]


def test_a_piece_is_capped_by_a_limit_that_it_draws_on():
    # Each A takes 2 of a limit of 4, which may be passed by 1. So there may be two, and one more after the first.
    source = bars(supplies=[{0: 1, 2: -2}, {1: 1}])
    program = order(source, rows=[evolve(A, useful=9), B, Row(floor=-4, slack=1)])
    assert Node(program).caps(source).tolist() == [2, 3]
    assert Node(program, uses(source, A=1)).caps(source).tolist() == [1, 3]
    assert Node(program).affords(column(source, "A")) == 2


def test_an_inner_space_can_be_used_as_often_as_it_is_offered():
    program, inner, outer = layered()
    assert Node(program).affords(column(inner, "AA")) == 0
    assert Node(program, uses(outer, AA=1)).affords(column(inner, "AA")) == 2
    assert Node(program).affords(column(inner, "AA"), unless=1) == UNLIMITED


def test_a_column_is_wanted_until_one_of_its_pieces_is_surplus():
    node = Node(order(source := bars(uses={2: -1}), rows=[Row(7, 7), Row(5, 5), Row(-1)]))
    assert [node.wants(column(source, word), node.room) for word in ("A", "AA", "ABB")] == [7, 3, 2]


def test_a_limited_column_has_the_room_that_is_not_fixed():
    source = bars()
    node = Node(order(source), fixed=uses(source, A=1, B=1), uppers=uses(source, A=3, B=1, AB=1, BB=0))
    assert words(node.limited()) == {"A": 2, "AB": 1}


def test_pricing_skips_a_limited_column_with_its_parts_and_what_passes_the_caps():
    # After AA, one A is left.
    source = bars()
    subproblem = Node(order(source), uses(source, AA=1), uses(source, ABB=0)).subproblems()[source]
    known = [column(source, word).index for word in ("AA", "ABB", "AB", "BBB")]
    assert subproblem.skip.tolist() == [[1, 2]] and subproblem.columns(known) == [column(source, "BBB")]


def test_the_total_charges_for_what_is_left_out_as_far_as_that_is_allowed():
    source = bars()
    program = order(source, rows=[evolve(A, slack=2, slack_cost=10), evolve(B, slack=1, slack_cost=100)])
    assert Node(program, uses(source, ABB=1)).total() == 1 + 2 * 10 + 100
    assert Node(program, uses(source, ABB=2)).total() == 2 + 10
    assert Node(program, uses(source, AB=1)).total() == math.inf
