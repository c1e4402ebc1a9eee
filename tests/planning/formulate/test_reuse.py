"""What of an earlier plan is found again in a changed job."""

from attrs import evolve

from cgpack.planning.formulate.constraints import Constraints
from cgpack.planning.formulate.lots import lots_of
from cgpack.planning.formulate.reuse import Reuser, surviving_patterns
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.reductions.matching import with_present_names
from tests.planning.support import bar, plan_of
from tests.support import job

OLD = job("bars", (30,), [(10, 4), (7, 2)])
PATTERN = bar(OLD, "p0", "p0", "p1", count=2)


def reused(order, *patterns):
    reuser = Reuser(Spaces([]).linked(Constraints(order, lots_of(order, "solve"))))
    return [(dict(column.entries), count) for column, count in reuser.solution(patterns).items()]


def test_a_pattern_keeps_what_is_still_ordered_and_legal():
    assert reused(OLD, PATTERN, PATTERN) == [({0: 2, 1: 1}, 4)]
    assert reused(job("bars", (30,), [(10, 1)]), PATTERN) == [({0: 1}, 2)]
    assert reused(job("bars", (25,), [(10, 4), (7, 2)]), PATTERN) == []
    assert reused(OLD, evolve(PATTERN, stock="gone")) == []


def test_a_stack_becomes_the_shortest_that_holds_it():
    order = job("bars", {"length": 30, "max_weight": 9}, [{"length": 10, "quantity": 9, "per_stack": 3, "weight": 1}])
    (part,) = bar(order, "p0").placements
    stacks = [evolve(bar(order, "p0"), placements=(evolve(part, holds=holds),)) for holds in (1, 2, 4)]
    assert reused(order, *stacks) == [({0: 1}, 1), ({0: 2}, 1), ({0: 3}, 1)]


def test_a_pattern_is_also_offered_without_the_parts_that_changed_size():
    def surviving(order):
        return [[part.item for part in each.placements] for each in surviving_patterns(plan_of(OLD, PATTERN), order)]

    assert surviving(OLD) == [["p0", "p0", "p1"]]
    assert surviving(job("bars", (30,), [(10, 4), (8, 2)])) == [["p0", "p0", "p1"], ["p0", "p0"]]
    assert surviving(job("circles", (30, 30), [(10, 4)])) == []


def test_rows_of_one_article_are_matched_by_what_they_order_and_never_by_guess():
    def order(*rows):
        return job("bars", (30,), [{"name": name, "length": 5, "quantity": 1, "note": note} for name, note in rows])

    def renamed(before, now):
        plan = with_present_names(plan_of(before, bar(before, *before.named)), now)
        return [part.item for part in plan.patterns[0].placements]

    before = order(("a (row 2)", "x"), ("a (row 3)", "y"), ("b (row 4)", "x"), ("b (row 5)", "y"))
    now = order(("a (row 2)", "z"), ("a (row 3)", "x"), ("a (row 4)", "y"), ("b", "y"))
    assert renamed(before, now) == ["a (row 3)", "a (row 4)", "b (row 4), as it was", "b"]
    assert renamed(order(("a", "y")), order(("a (row 2)", "x"), ("a (row 3)", "y"))) == ["a (row 3)"]
