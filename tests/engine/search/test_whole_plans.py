"""The ways from a poor plan to a good one. Three A and three B need three bars, and two A and four B need two."""

import math

import numpy as np
import pytest
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.program import Row
from cgpack.engine.search import emptying
from cgpack.engine.search.correction import suits
from cgpack.engine.search.pool_mip import improve_from_pool, integer_model, promising_columns, solve_model
from cgpack.engine.search.steps import NodeResult
from cgpack.engine.search.tree import Tree
from cgpack.engine.search.turns import Search
from cgpack.plugin import Pace, Stop
from tests.engine.by_hand import Trying, bars, layered, order, relaxed, served, shared_for, uses, words

TWO_BARS = [Row(2, 2, 4), Row(4, 4, 3)]


def three_bars(*pricer, **keys):
    source = bars()
    shared = shared_for(order(served(source, Trying(source, *pricer, **keys)), rows=TWO_BARS))
    shared.incumbent.offer(uses(source, AA=1, BBB=1, B=1))
    return source, shared


def test_columns_are_promising_by_their_reduced_cost():
    # At duals of 0.4 and 0.3, ABB loses nothing, BBB 0.1 and AA 0.2.
    source = bars()
    uses(source, AA=0, BBB=0, ABB=0)
    root = evolve(relaxed({}), duals=np.array([0.4, 0.3]))

    def promising(gap, most):
        return list(words(dict.fromkeys(promising_columns(order(source), root, gap, most), 1)))

    assert promising(1, 9) == ["ABB", "BBB", "AA"] and promising(0.15, 9) == promising(1, 2) == ["ABB", "BBB"]


def test_the_mip_over_the_pool_finds_a_plan_that_just_meets_the_target():
    source, shared = three_bars()
    uses(source, ABB=0)
    improve_from_pool(shared.incumbent, evolve(relaxed({}, 2), duals=np.array([0.4, 0.3])), Budget(Stop(), 1))
    assert words(shared.incumbent.solution) == {"ABB": 2}


@pytest.mark.parametrize(("removable", "solution"), [(True, {"ABB": 3}), (False, None)])
def test_the_mip_makes_no_surplus_where_parts_cannot_be_taken_out(removable, solution):
    source = bars(removable=removable)
    found = solve_model(*integer_model(order(source), list(uses(source, ABB=0))), Budget(Stop(), 1))
    assert (found and words(found)) == solution


def test_emptying_swaps_pieces_until_the_emptiest_unit_is_not_needed():
    _, shared = three_bars(Pace.SEARCH, proves=False)
    emptying.Emptying(shared.incumbent, shared.pricing).run(Budget(Stop(), 50), patience=20)
    assert words(shared.incumbent.solution) == {"ABB": 2}


def test_emptying_gives_up_after_so_many_fruitless_passes_and_gathers_what_it_moved():
    source = bars()
    shared = shared_for(order(served(source, Trying(source, Pace.SEARCH, proves=False))))
    shared.incumbent.offer(uses(source, AB=3))
    emptier, budget = emptying.Emptying(shared.incumbent, shared.pricing), Budget(Stop(), 50)
    emptier.run(budget, patience=1)
    emptier.gather(lambda *_: [])
    assert (budget.rounds, shared.incumbent.cost) == (46, 3)  # two passes over two units
    assert min(map(len, words(shared.incumbent.solution))) == 1


def test_emptying_and_value_correction_are_for_plain_orders_of_few_units():
    source, shared = three_bars()
    assert emptying.applies(shared.incumbent) and not emptying.applies(shared_for(order(source)).incumbent)

    def order_of(rows, each):
        return order(bars([1] * rows), rows=[Row(each, each, 1)] * rows)

    assert suits(order_of(8, 2)) and not any(map(suits, (order_of(7, 2), order_of(8, 3), layered()[0])))


@pytest.mark.parametrize(("proves", "bound"), [(True, 3), (False, 1)])
def test_a_finished_tree_proves_only_what_its_pricer_proves(proves, bound):
    # Three A fit no bar together, so they need two, and with three B the LP says 2.25.
    source = bars(ceilings=[[0, 0]])
    shared = shared_for(order(served(source, Trying(source, proves=proves))))
    shared.incumbent.offer(uses(source, AB=3))
    tree = Tree(shared, NodeResult(bound=1, estimate=None, converged=True, exhausted=True, effort=1))
    tree.grow(1, Budget(Stop(), 0))
    assert (tree.finished, tree.bound) == (False, 1)
    tree.grow(1, Budget(Stop(), 50))
    assert (tree.finished, math.ceil(tree.bound)) == (True, bound)


@pytest.mark.parametrize(("outside", "bound", "warnings"), [(0, 1, 0), (1.5, 2, 0), (4, 1, 1)])
def test_a_bound_from_outside_counts_unless_a_plan_beats_it(outside, bound, warnings, own_faults):
    program = order(bars(ceilings=[[0.1, 0.1]]))
    search = Search(program, shared_for(program).pricing.dispatcher, 0, SearchLog())
    search.outside_bound = outside
    assert (search.incumbent.cost, search.bound, len(search.dispatcher.warnings)) == (3, bound, warnings)
    own_faults.clear()
