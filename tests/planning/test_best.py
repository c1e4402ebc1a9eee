"""The keeper, on bars of 10 and an order of two each of 4 and 6. Two bars are the least."""

import math
from datetime import date

import pytest
from attrs import evolve

import cgpack
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.best import Best
from cgpack.planning.finish.calendar import dated_plan
from cgpack.planning.finish.plans import Bounds, make_plan, with_bounds
from cgpack.planning.finish.ranking import clearly_better, rank, standing
from cgpack.planning.reductions.exact_sizes import Loosened
from cgpack.planning.reductions.version import Version
from cgpack.plans import published
from tests.planning.support import Holding, bar, plan_of
from tests.support import job

ORDER = job("bars", (10,), [(4, 2), (6, 2)])
TWO = plan_of(ORDER, bar(ORDER, "p0", "p1", count=2))
THREE = plan_of(ORDER, bar(ORDER, "p0", "p0"), bar(ORDER, "p1", count=2))
FOUR = plan_of(ORDER, bar(ORDER, "p0", count=2), bar(ORDER, "p1", count=2))
NONE = make_plan(ORDER, "solve", None)


def keeping(plan, bounds=0, **options):
    best, whole = Best(plan.goal, **options), Version(plan.job, None)
    best.follow(Holding(plan, bounds), whole)
    return best, whole


def verdict(plan):
    return plan.status, plan.objective, plan.bound


@pytest.mark.parametrize(
    ("plan", "bound", "expected"),
    [
        (THREE, 2, ("feasible", 3, 2)),
        (TWO, 2, ("optimal", 2, 2)),
        (NONE, 2, ("unknown", None, 2)),
        (NONE, math.inf, ("infeasible", None, None)),
    ],
)
def test_the_status_follows_from_the_plan_and_the_bound(plan, bound, expected):
    assert verdict(keeping(plan, bound)[0].plan()) == expected


@pytest.mark.parametrize(("closed", "status"), [(False, "feasible"), (True, "optimal")])
def test_only_a_closed_search_may_round_a_gap_away(closed, status):
    assert with_bounds(TWO, Bounds(2 - 4e-7, closed=closed)).status == status
    assert with_bounds(TWO, Bounds(2 - 4e-6, closed=closed)).status == "feasible"


def test_a_bound_that_a_plan_beats_is_dropped_and_reported(own_faults):
    plan = keeping(TWO, 3)[0].plan()
    assert verdict(plan) == ("feasible", 2, 0) and "beaten" in plan.notes[0] and own_faults
    own_faults.clear()


def test_it_shows_what_a_search_finds_as_it_finds_it():
    best, whole, search = Best("solve"), Version(ORDER, None), Holding(FOUR)
    best.follow(search, whole)
    assert best.state().objective == 4
    search.held = TWO
    assert best.state().objective == best.plan().objective == 2


def test_a_worse_offer_is_refused_and_a_better_one_kept():
    best, whole = keeping(THREE)
    assert not best.offer(FOUR, whole) and not best.offer(NONE, whole) and best.plan().objective == 3
    assert best.offer(TWO, whole) and best.state().objective == best.plan().objective == 2
    assert not best.offer(THREE, whole)


def test_a_search_can_overtake_an_offer():
    best, whole, search = Best("solve"), Version(ORDER, None), Holding(FOUR)
    best.follow(search, whole)
    best.offer(THREE, whole)
    search.held = TWO
    assert best.plan_for(whole).objective == 2 and not best.offer(THREE, whole)


def test_an_offer_wins_a_tie_in_its_version_and_the_first_version_between_them():
    best, whole = Best("solve"), Version(ORDER, None)
    reduced = Version(ORDER, None, whole)
    best.follow(Holding(evolve(THREE, notes=("search",))), reduced)
    assert best.offer(evolve(THREE, notes=("earlier",)), whole) and best.plan().notes == ("search",)
    assert best.offer(evolve(THREE, notes=("step",)), reduced) and best.plan().notes == ("step",)


def test_a_bound_counts_only_for_the_jobs_that_it_holds_for():
    best, whole = Best("solve"), Version(ORDER, None)
    tighter = Version(ORDER, None, whole, keeps_bounds=False)
    inner = Version(ORDER, None, tighter)
    best.follow(Holding(THREE, 3), inner)
    assert verdict(best.plan_for(inner)) == ("optimal", 3, 3) and best.bounds(tighter, 0).objective == 3
    assert verdict(best.plan()) == ("feasible", 3, 0)
    best.trust(Holding(TWO, 1), Version(ORDER, None, whole))
    best.trust(Holding(TWO, 2), Version(ORDER, None, whole))
    assert verdict(best.plan()) == ("feasible", 3, 2)  # the plans of those two do not count
    assert best.meets_bounds_of(inner) and not best.meets_bounds_of(whole)


def test_a_revoked_bound_is_gone_at_once():
    claimed = [2]
    best, _ = keeping(TWO, lambda lateness: Bounds(claimed[0]))
    assert best.plan().status == "optimal"
    claimed[0] = 1
    assert verdict(best.plan()) == ("feasible", 2, 1)


def test_no_plan_for_a_tighter_job_proves_nothing():
    best = Best("solve")
    tighter = Version(ORDER, None, Version(ORDER, None), keeps_bounds=False)
    best.follow(Holding(evolve(NONE, notes=("There is too little stock.",)), math.inf), tighter)
    assert (best.plan().status, best.plan().notes) == ("unknown", ("No plan was found within the stock available.",))


def test_a_cautious_plan_leaves_out_what_improvers_made():
    best, whole = Best("solve"), Version(ORDER, None)
    best.follow(Holding(FOUR), whole)
    best.offer(THREE, whole)
    best.offer(TWO, whole, improved=True)
    assert (best.plan().objective, best.plan(cautious=True).objective) == (2, 3)


def test_fill_wants_the_most_value_and_the_lowest_bound():
    eight, ten = (plan_of(ORDER, bar(ORDER, "p0", name), goal="fill") for name in ("p0", "p1"))
    best, whole = keeping(eight, 12, stock_limit=1)
    best.trust(Holding(eight, 10), whole)
    assert verdict(best.plan()) == ("feasible", 8, 10) and not best.meets_bounds_of(whole)
    assert best.offer(ten, whole) and not best.offer(eight, whole) and best.meets_bounds_of(whole)
    assert verdict(best.plan()) == ("optimal", 10, 10) and best.plan().stock_limit == 1


def test_with_no_bound_fill_is_bounded_by_all_that_could_fit():
    # Up to 2 + 1 fours, of which two are ordered, and 1 + 1 sixes.
    plan = evolve(plan_of(ORDER, bar(ORDER, "p0"), goal="fill"), stock_limit=1)
    assert with_bounds(plan, None).bound == 2 * 4 + 2 * 6


MIXED = job("bars", (10,), [(5, 3), (10, 1)])
FREE = plan_of(MIXED, bar(MIXED, "p0", "p0"), bar(MIXED, "p0"), bar(MIXED, "p1"))  # the second is a short load


def test_a_limit_on_patterns_holds_back_a_plan_and_says_what_it_cost():
    best, whole = keeping(THREE, 2, max_patterns=1)
    assert verdict(best.plan()) == ("unknown", None, 2) and best.plan_for(whole) is None
    assert best.plan().notes == (
        "No plan with at most 1 pattern was found, so raise that limit. With none, it takes 2.",
    )
    assert not best.offer(FOUR, whole)
    assert best.offer(plan_of(ORDER, bar(ORDER, "p0", "p1", count=4)), whole)
    assert best.plan().notes == ("The limit of 1 pattern cost 1 (33.3%): without it, 3 with 2 patterns.",)
    assert keeping(FREE, max_patterns=2)[0].plan().notes == ("The limit of 2 patterns cost nothing.",)


DATED = job("bars", (10,), [{"length": 5, "quantity": 2, "due": "2027-01-04"}], {"start": "2027-01-04", "per_day": 2})
MONDAY, TUESDAY = date(2027, 1, 4), date(2027, 1, 5)
ON_TIME = dated_plan(DATED, [(bar(DATED, "p0", count=2), MONDAY)])
LATE = dated_plan(DATED, [(bar(DATED, "p0", "p0"), TUESDAY)])


def test_lateness_comes_before_cost_and_the_bound_depends_on_it():
    best, whole = keeping(LATE, lambda lateness: Bounds(1 if lateness else 2))
    assert (best.state().lateness, verdict(best.plan())) == (2, ("feasible", 1, 1))
    assert not best.meets_bounds_of(whole)
    assert best.offer(ON_TIME, whole) and best.state().lateness == 0
    assert verdict(best.plan()) == ("optimal", 2, 2)


def test_ties_go_to_less_material_then_to_longer_remnants_then_to_fewer_layouts():
    order = job("bars", [(10,), (12,)], [(4, 2), (2, 2)])
    long = plan_of(order, bar(order, "p0", "p0", "p1", stock="s1"), bar(order, "p1"))
    even = plan_of(order, bar(order, "p0", "p1", count=2))  # remnants of 4 and 4
    uneven = plan_of(order, bar(order, "p0", "p0", "p1"), bar(order, "p1"))  # one of 8
    assert sorted([long, even, uneven], key=rank) == [uneven, even, long]
    assert standing(long) == standing(even) == (0, 0, 2)
    listed_twice = evolve(even, patterns=(evolve(even.patterns[0], count=1),) * 2)
    assert rank(even) < rank(listed_twice)


@pytest.mark.parametrize(
    ("lateness", "cost", "upset", "clearly"),
    [
        *((89, 200, 100, True), (90, 100, 1, False), (101, 1, 1, False)),
        *((100, 99, 5, True), (100, 99, 6, False), (100, 98, 40, True), (100, 98, 41, False), (100, 95, 100, True)),
    ],
)
def test_a_crew_relearns_a_plan_only_for_a_clear_gain(lateness, cost, upset, clearly):
    old = evolve(LATE, patterns=(evolve(LATE.patterns[0], count=100),), lateness=100, objective=100)
    assert clearly_better(evolve(LATE, lateness=lateness, objective=cost), old, upset) == clearly


def test_the_whole_job_is_the_root_of_its_versions():
    best, whole = Best("solve"), Version(ORDER, None)
    best.follow(Holding(TWO), Version(ORDER, None, Version(ORDER, None, whole)))
    assert best.whole is whole


def test_a_bound_for_rounded_sizes_may_be_out_by_a_hair():
    best, whole = keeping(TWO, 1)
    best.trust(Holding(TWO, 2 - 4e-7), Version(ORDER, None, whole))
    assert best.plan().status == "feasible"
    best.trust(Holding(TWO, 2 - 4e-7), Version(ORDER, None, Loosened(ORDER, None, whole)))
    assert verdict(best.plan()) == ("optimal", 2, 2)


def test_with_no_plan_only_a_bound_for_any_lateness_counts():
    """That no plan is on time does not show that there is none."""
    best, _ = keeping(make_plan(DATED, "solve", None), lambda lateness: Bounds(1 if lateness else math.inf))
    assert verdict(best.plan()) == ("unknown", None, 1)


def test_a_limit_can_cost_lateness_alone():
    order = evolve(DATED, items=(*DATED.items, evolve(DATED.items[0], name="p1", length=DATED.items[0].length - 1)))
    best, whole = keeping(
        dated_plan(order, [(bar(order, "p0", "p0"), MONDAY), (bar(order, "p1", "p1"), MONDAY)]), max_patterns=1
    )
    best.offer(dated_plan(order, [(bar(order, "p0", "p1"), day) for day in (MONDAY, TUESDAY)]), whole)
    assert best.plan().notes[0].startswith("The limit of 1 pattern cost 0 (0.0%) and 2 piece-days of lateness:")


def test_a_search_that_only_equals_an_earlier_plan_does_not_lose_its_remnant():
    order = job("rectangles", (100, 40), [(20, 20, 4)])
    square = Pattern("s0", 1, tuple(Placement("p0", x, y, length=20, width=20) for x in (0, 20) for y in (0, 20)))
    earlier = with_bounds(plan_of(order, square), None)
    assert cgpack.solve(order, rounds=1, improvers=[], start_from=published(earlier)).patterns[0].remnant == 60
