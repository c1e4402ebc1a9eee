from types import SimpleNamespace

import pytest
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.master.program import Row
from cgpack.engine.search.simplify import _next_change, fewest_dies, fewest_layouts, layouts_in, merge_two, polish
from cgpack.plugin import Stop
from tests.engine.by_hand import bars, coil, column, ints, order, relaxed, shared_for, uses, words


def search_with(program, solution, root=None):
    shared = shared_for(program)
    shared.incumbent.offer(solution)
    return SimpleNamespace(program=program, pricing=shared.pricing, incumbent=shared.incumbent, best_root=root)


def rows(a, b):
    return [Row(a, a, 4), Row(b, b, 3)]


def budget():
    return Budget(Stop(), rounds=10)


def test_one_layout_that_is_put_to_two_uses_counts_once():
    source = bars()
    other_use = evolve(source, cost=2)
    assert layouts_in([column(source, "A"), column(other_use, "A"), column(source, "B")]) == 2


def test_two_patterns_become_their_mean():
    # AA and BB are two AB, which is found by trimming the known ABB.
    source = bars()
    column(source, "ABB")
    solution = uses(source, AA=1, BB=1)
    merged = merge_two(search_with(order(source, rows=rows(2, 2)), solution), solution, budget(), free=True)
    assert words(merged) == {"AB": 2}


def test_a_merge_that_takes_more_bars_is_not_free():
    # Two AA and one BBB on three bars would be AAB, of 11. On four they are AB.
    source = bars()
    column(source, "ABB")
    solution = uses(source, AA=2, BBB=1)
    search = search_with(order(source, rows=rows(4, 3)), solution)
    assert merge_two(search, solution, budget(), free=True) is None
    assert words(merge_two(search, solution, budget(), free=False)) == {"AB": 4}


@pytest.mark.parametrize(("need", "now", "then"), [((4, 3), 1, 2), ((4, 3), 2, 3), ((4, 3), 3, 4), ((10, 1), 5, 10)])
def test_the_next_number_of_uses_that_lightens_the_pattern(need, now, then):
    # 4 and 3 are 2 and 2 on two bars, 2 and 1 on three, and 1 and 1 on four.
    assert _next_change(ints(*need), now) == then


@pytest.mark.parametrize(("each", "polished"), [(1, {"AA": 1, "BB": 1}), (2, {"AB": 4})])
def test_only_a_plan_that_repeats_its_patterns_is_polished(each, polished):
    source = bars()
    column(source, "ABB")
    search = search_with(order(source, rows=rows(2 * each, 2 * each)), uses(source, AA=each, BB=each))
    polish(search, budget())
    assert words(search.incumbent.solution) == polished


@pytest.mark.parametrize(("most", "expected"), [(3, {"AA": 2, "BBB": 1}), (2, {"AA": 2, "BBB": 1}), (1, {"AB": 4})])
def test_cost_comes_first_within_the_limit_on_layouts(most, expected):
    # Four A and three B take three bars with two layouts, and four bars with one.
    source = bars()
    columns = uses(source, AA=0, BBB=0, AB=0)
    assert words(fewest_layouts(order(source, rows=rows(4, 3)), columns, None, most, budget())) == expected


def test_of_equal_costs_the_fewest_layouts_win():
    source = bars()
    start = uses(source, AA=1, A=1, BBB=1)
    assert words(fewest_layouts(order(source), [*start, column(source, "AB")], start, 3, budget())) == {"AB": 3}


def test_too_few_layouts_give_no_solution():
    source = bars()
    assert fewest_layouts(order(source), uses(source, AA=0, BBB=0), None, 1, budget()) is None


def test_a_die_is_saved_at_the_cost_of_a_stroke():
    # The plan has a die for one last A. Rounding the LP's 1.5 AA up saves it.
    source = coil()
    search = search_with(order(source), uses(source, AA=1, A=1, BBB=1), relaxed(uses(source, AA=1.5, BBB=1)))
    assert words(fewest_dies(search)) == {"AA": 2, "BBB": 1}


def test_a_short_run_goes_if_the_last_strokes_of_the_others_cover_it():
    source = coil()
    search = search_with(order(source), uses(source, A=3, B=3), relaxed(uses(source, AB=2.5, A=0.5, B=0.5)))
    assert words(fewest_dies(search)) == {"AB": 3}


@pytest.mark.parametrize(("strokes", "taken"), [(4, True), (5, False)])
def test_fewer_dies_may_cost_one_stroke_of_each_and_no_more(strokes, taken):
    # The plan costs 21, and a stroke of AB 7.
    source = coil()
    search = search_with(order(source), uses(source, A=3, B=3), relaxed(uses(source, AB=strokes)))
    assert fewest_dies(search) == (uses(source, AB=4) if taken else None)


def test_nothing_changes_if_no_die_is_saved_or_the_stock_is_no_coil():
    source = coil()
    assert fewest_dies(search_with(order(source), uses(source, AB=3), relaxed(uses(source, AB=3)))) is None
    source = bars()
    assert fewest_dies(search_with(order(source), uses(source, A=3, B=3), relaxed(uses(source, AB=3)))) is None


@pytest.mark.parametrize(("each", "patterns"), [(3, 3), (4, 2)])
def test_a_plan_of_long_runs_is_solved_again_over_the_lp_s_columns(monkeypatch, each, patterns):
    # AA, BB and CC are also twice AB and CC. That is tried from more than three bars to a pattern on.
    monkeypatch.setattr("cgpack.engine.search.simplify.FREE_TRIES", 0)
    source = bars((5, 5, 5))
    program = order(source, rows=[Row(2 * each, 2 * each, 5)] * 3)
    search = search_with(program, uses(source, AA=each, BB=each, CC=each), relaxed(uses(source, AB=2 * each)))
    polish(search, budget())
    assert len(search.incumbent.solution) == patterns and search.incumbent.cost == 3 * each


def test_a_merge_takes_more_bars_until_a_layout_is_found():
    # Three AA and one BBB need AAB on four bars or five, which does not fit. On six they are AB.
    source = bars(ceilings=[[0.1, 0.1]])
    column(source, "ABB")
    solution = uses(source, AA=3, BBB=1)
    search = search_with(order(source, rows=rows(6, 3)), solution)
    assert words(merge_two(search, solution, budget(), free=False)) == {"AB": 6}


def test_a_merge_may_not_pass_a_limit_on_the_stock():
    # As AB, they would take four bars, and there are three.
    source = bars(uses={2: -1})
    column(source, "ABB")
    solution = uses(source, AA=2, BBB=1)
    search = search_with(order(source, rows=[*rows(4, 3), Row(-3)]), solution)
    assert merge_two(search, solution, budget(), free=False) is None


def test_without_an_lp_no_die_is_saved():
    source = coil()
    assert fewest_dies(search_with(order(source), uses(source, A=3, B=3))) is None
