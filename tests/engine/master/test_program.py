import math
from fractions import Fraction

from attrs import evolve

from cgpack.engine.master.program import Row
from tests.engine.by_hand import A, B, bars, coil, column, ints, layered, layout, order


def drawing_on_a_limit():
    """Each bar takes 1 of row 2. An A is a stack of two, and takes 3 more."""
    return bars(cost=7, uses={2: -1}, supplies=[{0: 2, 2: -3}, {1: 1}])


def test_a_column_adds_up_its_pieces_and_its_use():
    source = drawing_on_a_limit()
    made = column(source, "AAB")
    assert dict(made.entries) == {0: 4, 1: 1, 2: -7} and made.cost == 7 and column(source, "BAA") is made


def test_a_piece_earns_its_price_less_what_it_draws_on():
    source, prices = drawing_on_a_limit(), ints(10, 5, 4)
    assert source.values(prices).tolist() == [2 * 10 - 3 * 4, 5]
    assert bars(uses={0: 1, 2: -3}).charge(prices) == 3 * 4 - 10
    assert order(source, rows=[A, B, Row(-9)]).largest_entries.tolist() == [2, 1, 3]


def test_a_stroke_costs_its_length_or_its_area_exactly():
    source = coil(cost=3)
    stroke = evolve(layout(source, "A"), pitch=4.1)
    assert source.column(source.pool.add(stroke)).cost == Fraction(123, 10)
    assert source.column(source.pool.add(evolve(stroke, coil_width=10))).cost == 123


def test_only_the_textbook_s_problem_is_plain():
    assert order(bars()).is_plain
    assert not order(coil()).is_plain
    assert not order(bars(), rows=[A, evolve(B, slack=1)]).is_plain
    assert not order(drawing_on_a_limit(), rows=[A, B, Row(-9)]).is_plain


def test_a_pattern_stands_for_its_parts_only_if_pieces_can_go_and_draw_on_nothing():
    assert order(bars()).skip_subsets
    assert not order(bars(), bars(removable=False)).skip_subsets
    assert not order(drawing_on_a_limit(), rows=[A, B, Row(-9)]).skip_subsets


def test_bores_and_spare_sources_are_no_suppliers():
    source = bars()
    assert order(source, bars(spare=True), bars(optional=True)).suppliers == {0: [(source, 0)], 1: [(source, 1)]}


def test_inner_sources_come_first():
    program, inner, outer = layered()
    assert program.depth == {inner: 0, outer: 1}


def test_the_unit_of_cost_is_the_dearest_choice():
    assert order(bars(cost=3), bars(cost=5)).unit_cost == 5
    assert order(bars(cost=3), rows=[A, evolve(B, slack_cost=8)]).unit_cost == 8
    assert order(coil(cost=3)).unit_cost == 3 * 4  # a stroke of one A
    assert order(bars(cost=0)).unit_cost == 1


def test_a_bound_is_rounded_up_only_where_costs_are_whole():
    assert [order(bars()).round_up(bound) for bound in (2, 2.001, math.inf, -math.inf)] == [2, 3, math.inf, -math.inf]
    assert order(coil()).round_up(2.001) == 2.001
