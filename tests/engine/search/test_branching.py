import pytest

from cgpack.engine.log import SearchLog
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Program, Row
from cgpack.engine.search.branching import Branch, branch_on_pattern, branch_on_stock
from tests.engine.by_hand import A, B, bars, layered, order, relaxed, uses, words


def on_pattern(program, amounts, fixed=None, for_proof=False):
    parent = Branch(fixed or {}, {}, bound=2, estimate=2.5, discrepancies=4)
    return branch_on_pattern(parent, Node(program, fixed), relaxed(amounts), for_proof, SearchLog())


def test_a_pattern_is_used_at_least_or_at_most_so_often():
    # One is fixed and the LP takes 1.5 more: at least 3, or at most 2.
    up, down = on_pattern(order(source := bars()), uses(source, A=1.5), fixed=uses(source, A=1))
    assert (words(up.fixed), up.uppers, up.discrepancies) == ({"A": 3}, {}, 4)
    assert (words(down.fixed), words(down.uppers), down.discrepancies) == ({"A": 1}, {"A": 2}, 5)
    assert up.bound == down.bound == 2


@pytest.mark.parametrize(("for_proof", "chosen"), [(False, {"AA": 1}), (True, {"ABB": 2})])
def test_a_plan_takes_the_amount_nearest_to_the_next_and_a_proof_the_most_pieces(for_proof, chosen):
    source = bars()
    up, _ = on_pattern(order(source), uses(source, ABB=1.5, AA=0.75, BBB=1), for_proof=for_proof)
    assert words(up.fixed) == chosen


def test_an_outer_space_goes_first():
    program, inner, outer = layered()
    up, _ = on_pattern(program, uses(inner, AA=0.9) | uses(outer, A=0.1))
    assert up.fixed == uses(outer, A=1)


def test_a_whole_solution_is_taken_or_forbidden():
    source = bars()
    up, down = on_pattern(order(source), uses(source, A=1e-7, ABB=2 + 1e-7))
    assert words(up.fixed) == {"ABB": 2} and words(down.uppers) == {"ABB": 1}
    assert on_pattern(order(source), {}) is None


@pytest.mark.parametrize(("amount", "branches"), [(1.5, True), (1.0002, True), (1.00005, False), (1, False)])
def test_a_stock_is_used_at_least_or_at_most_so_often(amount, branches):
    # Rows 2 and 3 count the first stock. With one bar fixed, it is used 2.5 times: at least 3, or at most 2.
    counted, other = bars(uses={2: 1, 3: -1}), bars()
    program = Program([A, B, Row(0), Row(-9)], [counted, other], tallies=[(2, 3)])
    node, lp = Node(program, uses(counted, A=1)), relaxed(uses(counted, B=amount) | uses(other, B=0.25))
    children = branch_on_stock(Branch({}, {}, 0, 0, floors={0: 3}), node, lp, SearchLog())
    if branches:
        assert [child.floors for child in children] == [{0: 3, 2: 3}, {0: 3, 3: -2}]
    else:
        assert children is None
