import math

import numpy as np
import pytest

from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Row
from cgpack.engine.search.greedy import complete, without_surplus
from cgpack.plugin import Stop
from tests.engine.by_hand import LINK, A, B, bars, column, layered, order, uses, words


def grids_only(source, values, caps):
    return []


def offering(*patterns):
    def choose(source, values, caps):
        offered = (column(source, word).index for word in patterns)
        return [index for index in offered if (source.pool.row(index) <= caps).all()]

    return choose


def completed(program, choose=None, fixed=None, stop=None):
    return complete(Node(program, fixed), program.sizes, choose, stop)


def test_with_no_search_the_longest_pieces_go_first():
    assert words(completed(order(bars()))) == {"AA": 1, "ABB": 1, "B": 1}


def test_what_is_fixed_stays():
    source = bars()
    assert words(completed(order(source), fixed=uses(source, AB=2))) == {"AB": 3}


def test_a_grid_is_used_as_often_as_it_leaves_no_surplus():
    # Seven A are three AA and one A. The most valuable row goes first.
    program = order(bars(), rows=[Row(7, 7, 4), B])
    assert list(words(completed(program, grids_only)).items()) == [("AA", 3), ("A", 1), ("BBB", 1)]
    assert list(words(complete(Node(program), np.array([1.0, 2]), grids_only))) == ["BBB", "AA", "A"]


def test_the_pattern_that_earns_most_is_taken():
    # ABB earns 10, and AA 8. After it, AAB is left: AA, and then a grid of one B.
    assert list(words(completed(order(bars()), offering("AA", "ABB")))) == ["ABB", "AA", "B"]


def test_once_it_is_stopped_it_ends_without_the_search():
    assert words(completed(order(bars()), offering("AB"))) == {"AB": 3}
    assert words(completed(order(bars()), offering("AB"), stop=Stop(0))) == {"AA": 1, "ABB": 1, "B": 1}


@pytest.mark.parametrize("choose", [None, grids_only])
@pytest.mark.parametrize(("long_cost", "takes_long"), [(14, True), (16, False)])
def test_the_stock_that_is_cheapest_for_a_piece_is_taken(choose, long_cost, takes_long):
    # A short bar holds two for 10, so a long one, which holds three, is worth 15.
    short, long = bars([4], room=8, cost=10), bars([4], room=12, cost=long_cost)
    solution = completed(order(short, long, rows=[Row(6, 6, 4)]), choose)
    assert solution == (uses(long, AAA=2) if takes_long else uses(short, AA=3))


@pytest.mark.parametrize("choose", [None, grids_only])
def test_scarce_stock_is_used_up_and_no_more(choose):
    cheap, dear = bars([4], uses={1: -1}), bars([4], cost=2)
    solution = completed(order(cheap, dear, rows=[Row(6, 6, 4), Row(-1)]), choose)
    assert solution == uses(cheap, AA=1) | uses(dear, AA=2)


def test_what_has_no_room_is_left_unmet():
    program = order(bars(uses={2: -1}), rows=[A, B, Row(-1)])
    solution = completed(program)
    assert words(solution) == {"AA": 1} and Node(program, solution).total() == math.inf


def test_no_bar_holds_more_of_a_piece_than_it_may():
    assert words(completed(order(bars([4], most=1), rows=[A]))) == {"A": 3}


def test_inner_spaces_are_filled_first_and_then_given_room():
    program, inner, outer = layered()
    assert completed(program) == uses(inner, AA=3) | uses(outer, AA=1, A=1)


def test_where_parts_may_be_left_out_the_poorest_layers_give_way_when_the_units_run_out():
    # Five A make the layers AA, AA and A. The one unit has room for two layers.
    inner, outer = bars([4], cost=0, uses={1: -1}, link=1), bars([5], uses={2: -1}, supplies=[{1: 1}])
    program = order(inner, outer, rows=[Row(5, 5, 4, slack=5, slack_cost=1), LINK, Row(-1)])
    assert completed(program) == uses(inner, AA=2) | uses(outer, AA=1)


def test_what_lay_in_a_layer_that_gives_way_goes_with_it():
    # Each layer holds one A, whose bore holds one B. The one unit has room for two of the three layers.
    bore = bars([3], room=3, cost=0, uses={2: -1}, supplies=[{1: 1}], link=2, optional=True)
    layer = bars([4], room=4, cost=0, uses={3: -1}, supplies=[{0: 1, 2: 1}], link=3)
    unit = bars([5], uses={4: -1}, supplies=[{3: 1}])
    wanted = [Row(3, 3, size, slack=3, slack_cost=1) for size in (4, 3)]
    program = order(bore, layer, unit, rows=[*wanted, Row(0), LINK, Row(-1)])
    solution = completed(program, lambda source, *_: [column(bore, "A").index] if source is bore else [])
    assert solution == uses(bore, A=2) | uses(layer, A=2) | uses(unit, AA=1)


def test_a_bore_is_filled_as_soon_as_its_host_is_placed():
    # Each A has a bore, which holds one B. So two of the three B need no bar.
    bore = bars([3], room=3, cost=0, uses={2: -1}, supplies=[{1: 1}], link=2, optional=True)
    outer = bars(supplies=[{0: 1, 2: 1}, {1: 1}])
    program = order(bore, outer, rows=[Row(2, 2, 4), B, Row(0)])
    expected = uses(outer, AA=1, B=1) | uses(bore, A=2)
    assert completed(program, lambda source, *_: [column(bore, "A").index] if source is bore else []) == expected


def test_surplus_is_cut_away_and_what_is_missing_is_added():
    # Of two BBB, one is surplus. The two AA are one A too many.
    source = bars(removable=False)
    assert words(without_surplus(order(source), uses(source, BBB=2, AA=2))) == {"BBB": 1, "AA": 1, "A": 1}
    assert words(without_surplus(order(source), uses(source, BBB=2))) == {"BBB": 1, "AA": 1, "A": 1}


def test_a_stack_that_is_too_high_gives_way_to_a_lower_one():
    # A is a stack of two pieces, and B is one of the same. Three pieces are one of each.
    source = bars((4, 4), supplies=[{0: 2}, {0: 1}], removable=False)
    assert words(without_surplus(order(source, rows=[A]), uses(source, AA=1))) == {"AB": 1}


def test_a_stack_earns_and_supplies_all_its_pieces():
    # In stacks of two, AA is four pieces, and beats the three of a longer bar.
    stacks, singles = bars([4], supplies=[{0: 2}]), bars([4], room=12)
    program = order(singles, stacks, rows=[Row(8, 8, 4)])
    assert completed(program, grids_only) == uses(stacks, AA=2)
    assert completed(order(stacks, rows=program.rows)) == uses(stacks, AA=2)


def test_a_chooser_gets_values_in_proportion_to_worth_and_stack_and_the_caps_that_are_left():
    asked = []
    program = order(bars(supplies=[{0: 3}, {1: 1}]), rows=[Row(6, 6, 4), B])
    completed(program, lambda _, values, caps: asked.append((values[0] / values[1], caps.tolist())))
    assert asked == [(pytest.approx(3 * 4 / 3), [2, 3]), (pytest.approx(4), [0, 3])]


def test_only_the_first_eight_stocks_are_compared():
    # Each costs less than the one before.
    sources = [bars([4], cost=cost) for cost in range(9, 0, -1)]
    assert completed(order(*sources, rows=[Row(2, 2, 4)]), grids_only) == uses(sources[7], AA=1)


def test_a_row_gets_what_it_needs_though_it_could_use_more():
    assert words(completed(order(bars([4]), rows=[Row(2, 9, 4)]), grids_only)) == {"AA": 1}


def test_cutting_to_size_uses_a_pattern_no_more_often_than_it_was():
    source = bars(removable=False)
    assert words(without_surplus(order(source), uses(source, AB=1))) == {"AB": 1, "AA": 1, "BB": 1}
