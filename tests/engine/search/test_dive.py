import math

import pytest
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Row
from cgpack.engine.search.dive import _hope, _round_down, _round_up, dive, keep_trimmed
from cgpack.engine.search.steps import StoppingRule
from cgpack.kinds.geometry import Geometry
from cgpack.model.space import Layout, Piece, Problem, Rules, Space, Spot
from cgpack.plugin import Stop
from tests.engine.by_hand import bars, coil, column, layered, order, relaxed, shared_for, uses, word_of, words


def dived(program, amounts, value):
    shared = shared_for(program)
    shared.master.add(amounts)
    dive(shared, relaxed(amounts, value), StoppingRule(), Budget(Stop(), rounds=50))
    return shared.incumbent


def test_a_dive_makes_the_lp_whole():
    # Rounding down fixes one ABB. AAB is left, which takes two bars.
    source = bars()
    incumbent = dived(order(source), uses(source, AA=0.75, ABB=1.5), 2.25)
    assert incumbent.cost == 3 and words(incumbent.solution)["ABB"] == 1


def test_a_whole_start_is_offered_as_it_is():
    source = bars()
    assert words(dived(order(source), uses(source, AB=3), 3).solution) == {"AB": 3}


def test_a_step_that_loses_the_target_is_taken_back():
    # Two each of 5, 3 and 2 fill two bars only as ABC twice, or as AA and BBCC. AB wastes 2, and so costs a bar.
    source = bars((5, 3, 2))
    program = order(source, rows=[Row(2, 2, size) for size in (5, 3, 2)])
    incumbent = dived(program, uses(source, AB=0.9, AA=0.55, BBCC=0.55), 1.9)
    assert words(incumbent.solution) == {"AA": 1, "BBCC": 1}


def test_a_dive_with_no_time_to_price_still_offers_what_it_has_fixed(monkeypatch):
    shared = shared_for(order(source := bars(), rows=[Row(3, 3, 4), Row(7, 7, 3)]))
    shared.incumbent.offer(uses(source, A=3, B=7))
    monkeypatch.setattr(source.pool, "grid", lambda *_: None)  # so the LP of what is left has no solution
    monkeypatch.setattr(source.pool, "trimmed", lambda *_: None)
    dive(shared, relaxed(uses(source, ABB=2.9), 3.4), StoppingRule(), Budget(Stop(), rounds=0))
    assert shared.incumbent.cost == 4


def test_smaller_discs_take_the_places_of_those_that_are_no_longer_wanted():
    pieces = tuple(Piece(diameter=diameter) for diameter in (8, 10, 11, 9))
    geometry = Geometry(Problem("circles", Space(length=40, width=11), pieces))
    four = Layout([Spot(1, x, 5) for x in (5, 15, 25, 35)])
    # The 9 goes first, then the 8. The 11 is too large, so one place stays empty.
    assert geometry.handed_down(four, [1, 1, 5, 1]).spots == (Spot(1, 5, 5), Spot(3, 15, 5), Spot(0, 25, 5))
    assert geometry.handed_down(four, [0, 1, 5, 0]) is None
    in_rows = Geometry(evolve(geometry.problem, rules=Rules(layout="rows")))
    heavy = evolve(geometry.problem, pieces=(Piece(diameter=8, weight=2), *pieces[1:]))
    too_heavy = Geometry(evolve(heavy, space=evolve(heavy.space, max_weight=1)))
    assert in_rows.handed_down(four, [1, 1, 5, 1]) is too_heavy.handed_down(four, [1, 1, 5, 1]) is None


@pytest.mark.parametrize(("value", "hope"), [(28.9, 30), (29.1, 31)])
def test_the_dive_aims_a_tenth_of_a_bar_above_the_lp(value, hope):
    # A bar costs 10, so 1 is added before rounding up.
    assert hope < _hope(order(bars(cost=10)), relaxed({}, value)) < hope + 1e-5
    assert _hope(order(coil()), relaxed({}, value)) == math.inf


def test_rounding_down_fixes_the_whole_part_of_each_amount():
    node = Node(order(source := bars()))
    assert not _round_down(node, relaxed(uses(source, AA=0.999)))
    assert _round_down(node, relaxed(uses(source, AA=0.75, ABB=2.5, B=1 - 1e-7)))
    assert words(node.fixed) == {"ABB": 2, "B": 1}


def test_rounding_down_makes_no_surplus_that_cannot_be_taken_out():
    node = Node(order(source := bars(removable=False)))
    assert _round_down(node, relaxed(uses(source, ABB=2))) and words(node.fixed) == {"ABB": 1}


def test_rounding_down_fixes_no_more_inner_spaces_than_are_offered():
    # One outer bar offers two.
    program, inner, outer = layered()
    _round_down(node := Node(program), relaxed(uses(inner, AA=3) | uses(outer, AA=1.5)))
    assert node.fixed == uses(outer, AA=1) | uses(inner, AA=2)


@pytest.mark.parametrize(
    ("most", "refused", "fixed"),
    [(1, [], ["BBB"]), (1, ["BBB"], ["ABB"]), (2, [], ["BBB", "AA"])],  # after BBB, no ABB is wanted
)
def test_rounding_up_takes_the_largest_amounts(most, refused, fixed):
    node = Node(order(source := bars()))
    lp = relaxed(uses(source, A=0.1, AA=0.3, ABB=0.5, BBB=0.7))
    chosen = _round_up(node, lp, most, {column(source, word) for word in refused})
    assert chosen == [column(source, word) for word in fixed] and node.fixed == dict.fromkeys(chosen, 1)


def test_rounding_up_fills_an_inner_space_on_offer_before_it_opens_an_outer_one():
    program, inner, outer = layered()
    lp = relaxed(uses(outer, AA=0.9) | uses(inner, AA=0.1))
    assert _round_up(Node(program), lp, 1, set()) == [column(outer, "AA")]
    assert _round_up(Node(program, uses(outer, A=1)), lp, 1, set()) == [column(inner, "AA")]


def test_what_is_left_of_a_column_goes_into_the_pool():
    # After BB, one B is left.
    source = bars()
    keep_trimmed(Node(order(source), uses(source, BB=1)), [column(source, "ABB")])
    assert word_of(source.pool, len(source.pool) - 1) == "AB"


def test_a_column_whose_places_were_handed_down_goes_into_the_pool(monkeypatch):
    source = bars()
    smaller = source.pool.layouts[column(source, "BBB").index]
    monkeypatch.setattr(type(source.pool.geometry), "handed_down", lambda *_: Layout(smaller.spots[:2]))
    keep_trimmed(Node(order(source), uses(source, AA=1)), [column(source, "AA")])
    assert word_of(source.pool, len(source.pool) - 1) == "BB"


def test_a_stopped_dive_rounds_down_and_packs_the_rest_greedily():
    source = bars()
    shared = shared_for(order(source))
    shared.stop = Stop(0)
    dive(shared, relaxed(uses(source, AA=0.75, ABB=1.5), 2.25), StoppingRule(), Budget(Stop(), rounds=50))
    assert words(shared.incumbent.solution) == {"ABB": 1, "AA": 1, "B": 1}
