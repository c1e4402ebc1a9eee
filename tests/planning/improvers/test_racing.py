"""The time goes to whichever is gaining."""

from attrs import evolve

import cgpack
from cgpack.engine.budget import Budget
from cgpack.planning.improvers.racing import Gain, Racer, race
from cgpack.plugin import Stop, batches, replaced
from cgpack_regroup import create as regroup
from tests.planning.improvers.test_improvers import BEST, ORDER, improver, solved_with
from tests.planning.support import bar, improved, one_to_a_unit, plan_of
from tests.support import job


def raced(*racers, won_after=99):
    """Each is a weight, and what it gains. It returns who ran, and for how many of 1000 rounds."""
    turns = []

    def racer(name, weight, gains):
        def run(budget):
            turns.append((name, budget.rounds))
            for _ in range(budget.rounds):
                budget.spend_round()
            return gains

        return Racer(run, weight)

    race(
        [racer(name, *each) for name, each in zip("abc", racers)], Budget(Stop(), 1000), lambda: len(turns) >= won_after
    )
    return turns


def test_the_share_of_one_that_gains_grows_fourfold_against_one_that_does_not():
    # The laps have 150, 298 and 552 rounds, and are shared 1 : 1, 1 : 4 and 1 : 16.
    assert raced((1, Gain.NONE), (1, Gain.ROOM)) == [
        ("a", 75),
        ("b", 75),
        ("a", 60),
        ("b", 238),
        ("a", 33),
        ("b", 519),
        ("a", 0),
    ]


def test_one_that_falls_far_behind_drops_out_and_the_search_has_the_rest_at_once():
    assert raced((0.95, Gain.COST), (0.05, Gain.NONE)) == [("a", 143), ("b", 7), ("a", 850)]


def test_a_gain_does_not_count_if_a_rival_saves_more_in_the_same_lap():
    assert raced((1, Gain.COST), (1, Gain.COST))[2:4] == [("a", 60), ("b", 238)]
    assert raced((1, Gain.COST), (1, Gain.ROOM))[2:4] == [("a", 149), ("b", 149)]


def test_a_proof_ends_the_race():
    assert [name for name, _ in raced((1, Gain.COST), (1, Gain.COST), won_after=2)] == ["a", "b"]


def test_a_rival_s_plan_is_adopted_and_proved_and_it_gets_one_more_turn_for_the_ties():
    statuses = []

    def improve(plan, turn):
        statuses.append(plan.status)
        yield evolve(plan, patterns=BEST)

    plan = solved_with(improver(improve, races=True))
    assert (plan.status, statuses) == ("optimal", ["feasible", "optimal"])


def test_a_limit_on_layouts_is_measured_against_what_the_rivals_find():
    plan = solved_with(improver(lambda plan, turn: [evolve(plan, patterns=BEST)], races=True), max_patterns=3)
    assert plan.objective == 2 and plan.notes == ("The limit of 3 patterns cost nothing.",)


def test_a_turn_can_solve_a_part_of_the_order_and_run_calls_side_by_side():
    seen = []

    def improve(plan, turn):
        part = turn.solve(evolve(plan.job, items=plan.job.items[:1]))
        seen.append(
            (part.objective, turn.cores, turn.side_by_side([lambda: 1, lambda: 2]), len(list(turn.stretches(3))))
        )
        return []

    cgpack.solve(ORDER, rounds=1, improvers=[improver(improve)])
    assert seen == [(1, 2, [1, 2], 3)]  # one round is 8 of effort


def test_units_that_may_not_trade_parts_are_in_other_batches():
    items = [{"length": 5, "material": "oak"}, {"length": 5, "quantity": 2}, {"length": 5, "material": "ash"}]
    order = job("bars", {"length": 20, "available": 5}, items)
    plan = plan_of(order, bar(order, "p0", "p1"), bar(order, "p1"), bar(order, "p2"))
    assert [(len(batch.units), batch.stock[0].available) for batch in batches(plan, plan.patterns)] == [(1, 3)] * 3


def test_a_replacement_merges_equal_units_and_never_overdraws_the_stock():
    order = job("bars", {"length": 24, "available": 3}, [(10, 2), (7, 4)])
    old = [bar(order, "p0", "p0"), bar(order, "p1", "p1", count=2)]
    new = [bar(order, "p0", "p1", "p1"), bar(order, "p1", "p0", "p1")]
    assert [pattern.count for pattern in replaced(plan_of(order, *old), old, new).patterns] == [2]
    assert replaced(plan_of(order, *old), old[:1], [bar(order, "p0")] * 2) is None


def test_regrouping_saves_units_of_any_kind():
    order = job("boxes", (50, 10, 10), [(5 + n / 10, 10, 10, 1) for n in range(40)])  # 278 in all, on 6 units
    assert improved(one_to_a_unit(order), regroup, rounds=20).objective <= 7


def test_units_that_were_merged_can_be_replaced_again_but_not_those_that_are_gone():
    old = [bar(ORDER, "p0", "p0"), bar(ORDER, "p1", "p1", count=2)]
    twins = [bar(ORDER, "p0", "p1", "p1"), bar(ORDER, "p1", "p0", "p1")]
    merged = replaced(plan_of(ORDER, *old), old, twins)
    assert replaced(merged, twins, old).stock_used == 3
    assert replaced(merged, old, twins) is None
