import pytest
from attrs import evolve

from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Row
from cgpack.engine.master.restricted import RestrictedMaster
from tests.engine.by_hand import A, B, bars, column, order, relaxed, uses, words


def master_with(program, *patterns):
    master = RestrictedMaster(program)
    master.add(column(program.sources[0], word) for word in patterns)
    return master


def solve(master, **decisions):
    node = Node(master.program, **decisions)
    master.enter(node, node.subproblems())
    return master.solve(node, seconds=10)


def test_the_value_is_in_the_job_s_costs_and_the_duals_in_bars():
    # 1.5 AA and one BBB, at 4 each. An A is half a bar, and a B a third.
    lp = solve(master_with(order(bars(cost=4)), "AA", "BBB"))
    assert words(lp.amounts) == {"AA": 1.5, "BBB": 1} and lp.feasible and not lp.short
    assert [lp.value, *lp.duals] == pytest.approx([10, 1 / 2, 1 / 3])


def test_a_column_is_in_play_only_once():
    master = master_with(order(source := bars()), "AA", "AA")
    old, new = column(source, "AA"), column(source, "B")
    assert master.columns == [old] and master.missing([old, new, new]) == [new]


@pytest.mark.parametrize(("third_row", "penalty"), [(Row(0), 100), (Row(-1), 1e5), (Row(0, slack=1), 1e5)])
def test_a_row_that_nothing_supplies_is_short_at_a_penalty(third_row, penalty):
    lp = solve(master_with(order(bars(), rows=[A, B, third_row]), "AA"))
    assert not lp.feasible and lp.short == [1] and lp.value == pytest.approx(1.5 + 3 * penalty)


def test_a_row_that_may_fall_short_is_feasible_and_has_its_slack_s_cost_as_its_dual():
    # 1.5 AA at 10, and three B left out at 2.
    lp = solve(master_with(order(bars(cost=10), rows=[A, evolve(B, slack=3, slack_cost=2)]), "AA"))
    assert lp.feasible and lp.short == [1] and [lp.value, *lp.duals] == pytest.approx([21, 0.5, 0.2])


def test_a_node_s_decisions_hold_until_another_is_entered():
    master = master_with(order(source := bars()), "AA", "ABB", "BBB", "A")
    # After AA, one A is left, so AA is out. ABB and a third of BBB do the rest.
    lp = solve(master, fixed=uses(source, AA=1))
    assert words(lp.amounts) == {"ABB": 1, "BBB": 0.333333} and lp.value == pytest.approx(7 / 3)
    assert words(solve(master, uppers=uses(source, ABB=1)).amounts) == {"ABB": 1, "AA": 1, "BBB": 0.333333}
    assert words(solve(master, uppers=uses(source, ABB=0)).amounts) == {"AA": 1.5, "BBB": 1}
    assert words(solve(master).amounts) == {"AA": 0.75, "ABB": 1.5}


def test_a_limited_column_comes_into_play():
    master = master_with(order(source := bars()), "AA", "BBB")
    assert words(solve(master, uppers=uses(source, ABB=1)).amounts)["ABB"] == 1


@pytest.mark.parametrize(("amount", "whole"), [(2, True), (2 - 5e-7, True), (2 - 2e-6, False), (2 + 2e-6, False)])
def test_an_amount_is_whole_to_within_a_millionth(amount, whole):
    assert relaxed(uses(bars(), A=1, B=amount)).whole == whole


@pytest.mark.parametrize(("known", "kept"), [(80, 80), (81, 54)])
def test_idle_columns_retire_and_the_optimum_stays(known, kept):
    # One row keeps 4 + 50 columns, once there are half as many again. The oldest is the best, and must stay.
    program = order(bars([1], room=100, most=100), rows=[Row(2 * known)])
    master = master_with(program, *("A" * count for count in range(known, 0, -1)))
    assert solve(master).value == pytest.approx(2) and len(master.columns) == kept
    assert words(solve(master).amounts) == {"A" * known: 2}
