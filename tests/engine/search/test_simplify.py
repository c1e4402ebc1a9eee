from types import SimpleNamespace

import pytest

from cgpack.engine.budget import Budget
from cgpack.engine.master.program import Row
from cgpack.engine.search.simplify import fewest_dies, fewest_layouts, merge_two, polish
from cgpack.plugin import Stop
from tests.engine.by_hand import bars, coil, column, order, relaxed, shared_for, uses, words


def search_with(program, solution, root=None):
    shared = shared_for(program)
    shared.incumbent.offer(solution)
    return SimpleNamespace(program=program, pricing=shared.pricing, incumbent=shared.incumbent, best_root=root)


def rows(a, b):
    return [Row(a, a, 4), Row(b, b, 3)]


def budget():
    return Budget(Stop(), rounds=10)


def test_two_patterns_become_their_mean():
    # AA and BB are two AB, which is found by trimming the known ABB.
    source = bars()
    column(source, "ABB")
    solution = uses(source, AA=1, BB=1)
    merged = merge_two(search_with(order(source, rows=rows(2, 2)), solution), solution, budget())
    assert words(merged) == {"AB": 2}


def test_a_merge_that_takes_more_bars_is_not_free():
    # Two AA and one BBB on three bars would be AAB, of 11.
    source = bars()
    column(source, "ABB")
    solution = uses(source, AA=2, BBB=1)
    search = search_with(order(source, rows=rows(4, 3)), solution)
    assert merge_two(search, solution, budget()) is None


@pytest.mark.parametrize(("each", "polished"), [(1, {"AA": 1, "BB": 1}), (2, {"AB": 4})])
def test_only_a_plan_that_repeats_its_patterns_is_polished(each, polished):
    source = bars()
    column(source, "ABB")
    search = search_with(order(source, rows=rows(2 * each, 2 * each)), uses(source, AA=each, BB=each))
    polish(search, budget())
    assert words(search.incumbent.solution) == polished


def test_of_equal_costs_the_fewest_layouts_win():
    source = bars()
    start = uses(source, AA=1, A=1, BBB=1)
    assert words(fewest_layouts(order(source), [*start, column(source, "AB")], start, budget())) == {"AB": 3}


def test_a_die_is_saved_at_the_cost_of_a_stroke():
    # The plan has a die for one last A and B. Rounding the LP's 1.5 AA up saves it.
    source = coil()
    search = search_with(order(source), uses(source, AA=1, AB=1, BB=1), relaxed(uses(source, AA=1.5, BBB=1)))
    assert words(fewest_dies(search)) == {"AA": 2, "BBB": 1}


def test_of_two_dies_that_are_alike_to_the_lp_the_smaller_wastes_less_in_its_last_stroke():
    # Two strokes of AA would cut four, and three are ordered.
    source = coil()
    search = search_with(order(source), uses(source, AA=1, A=1, BBB=1), relaxed(uses(source, AA=1.5, BBB=1)))
    assert words(fewest_dies(search)) == {"A": 3, "BBB": 1}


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
    monkeypatch.setattr("cgpack.engine.search.simplify.MERGES_TRIED", 0)
    source = bars((5, 5, 5))
    program = order(source, rows=[Row(2 * each, 2 * each, 5)] * 3)
    search = search_with(program, uses(source, AA=each, BB=each, CC=each), relaxed(uses(source, AB=2 * each)))
    polish(search, budget())
    assert len(search.incumbent.solution) == patterns and search.incumbent.cost == 3 * each


def test_without_an_lp_no_die_is_saved():
    source = coil()
    assert fewest_dies(search_with(order(source), uses(source, A=3, B=3))) is None
