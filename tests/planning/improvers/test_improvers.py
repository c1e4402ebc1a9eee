"""Improvers: what they may change, and that none can spoil a plan or hold up a solve."""

import importlib
import json
import threading

import numpy as np
import pytest
from attrs import evolve

import cgpack
from cgpack.engine.budget import Budget
from cgpack.engine.pricing import dispatcher
from cgpack.files.plans import plan_json
from cgpack.model.plan import Day, Load
from cgpack.planning.best import Best
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.improvers.asking import Improvers
from cgpack.planning.improvers.offers import checked_offer
from cgpack.planning.reductions.version import Version
from cgpack.plugin import ContractError, Pattern, Placement, Stop, check_improver, covered
from cgpack.plugin.registry import IMPROVERS, choose
from cgpack_remnants import create as remnants
from tests.planning.support import bar, context, plan_of
from tests.support import ROOT, job, mapping, run

TUTORIAL = ROOT / "plugins" / "tutorial_improver"
ORDER = job("bars", (24,), [(10, 2), (7, 4)])  # the first plan takes three bars, and two are enough
BEST = (bar(ORDER, "p0", "p1", "p1", count=2),)


def improver(improve, **attributes):
    def mine(job, goal):
        return type("Mine", (), {"improve": staticmethod(improve), **attributes})()

    return mine


def offering(**changes):
    return improver(lambda plan, turn: [evolve(plan, **changes)])


def solved_with(*improvers, order=ORDER, **options):
    """With no pricers, the search cannot better its first plan."""
    plan = cgpack.solve(order, rounds=3, plugins=[], improvers=improvers, **options)
    assert cgpack.check_plan(plan) == []
    return plan


def test_a_better_plan_is_taken_and_its_figures_are_worked_out_again():
    assert solved_with().objective == 3
    plan = solved_with(offering(patterns=BEST, objective=-5, bound=99, status="infeasible", notes=("mine",)))
    assert (plan.status, plan.objective, plan.bound, plan.notes) == ("optimal", 2, 2, ())
    assert [(each.name, each.calls, each.patterns, each.used) for each in plan.plugins] == [("mine", 1, 1, 1)]


def test_a_worse_plan_is_passed_over_and_is_no_fault():
    plan = solved_with(offering(patterns=(bar(ORDER, "p0", count=2), bar(ORDER, "p1", count=4))))
    assert plan.objective == 3 and plan.plugins[0].set_aside is None


def test_numpy_numbers_are_saved_as_plain_ones():
    parts = tuple(evolve(part, x=np.float32(part.x), holds=np.int64(1)) for part in BEST[0].placements)
    plan = solved_with(offering(patterns=[Pattern("s0", np.int64(2), list(parts))]))
    assert json.loads(plan_json(plan))["patterns"][0]["count"] == 2


def moved(**change):
    return (evolve(BEST[0], placements=(evolve(BEST[0].placements[0], **change), *BEST[0].placements[1:])),)


@pytest.mark.parametrize(
    ("factory", "words"),
    [
        (offering(patterns=moved(x=1)), "pattern 1: p1 at (10) is too close"),
        (offering(patterns=moved(item="other")), "an item that the job does not have"),
        (offering(patterns=moved(x="left")), "not well-formed"),
        (offering(patterns=(evolve(BEST[0], stock="other"),)), "names a stock"),
        (offering(patterns=(evolve(BEST[0], count=1),)), "'p0': 1 placed, 2 ordered"),
        (offering(patterns=(evolve(BEST[0], count=2.0),)), "not well-formed"),
        (offering(patterns=(*BEST, Pattern("s0", 1, ()))), "pattern 2 is empty"),
        (offering(days=(Day(None, ()),)), "its job has no schedule"),
        (offering(reserve=moved(x=1)), "a pattern in reserve"),
        (
            improver(lambda plan, turn: [evolve(plan, patterns=(*plan.patterns, evolve(plan.patterns[0], count=0)))]),
            "count is 0",
        ),
        (improver(lambda plan, turn: [BEST]), "must yield a Plan"),
        (improver(lambda plan, turn: plan), "must yield its plans, and it returned Plan"),
        (improver(lambda plan, turn: 1 / 0), "it raised ZeroDivisionError"),
        (improver(lambda plan, turn: exit()), "it raised SystemExit"),
        (improver(None, share=2), "share must be"),
        (lambda job, goal: 1 / 0, "its factory raised"),
    ],
)
def test_a_fault_sets_it_aside_and_costs_nothing(factory, words):
    plan = solved_with(factory)
    assert plan.objective == 3 and words in plan.plugins[0].set_aside and "was set aside" in plan.summary()
    with pytest.raises(ContractError):
        check_improver(factory, [ORDER])


def test_what_it_offered_before_a_fault_stands():
    def improve(plan, turn):
        yield evolve(plan, patterns=BEST)
        raise ValueError("late")

    plan = solved_with(improver(improve))
    assert plan.objective == 2 and "late" in plan.plugins[0].set_aside


def test_one_that_hangs_is_named_and_the_next_has_its_turn(monkeypatch):
    monkeypatch.setattr(dispatcher, "MOST_PATIENCE", 0.2)
    never = threading.Event()

    def stuck(job, goal):
        return improver(lambda plan, turn: never.wait(), share=0.5)(job, goal)

    plan = solved_with(offering(patterns=BEST), stuck)
    never.set()
    assert plan.objective == 2 and {each.name: bool(each.set_aside) for each in plan.plugins} == {
        "mine": False,
        "stuck": True,
    }


def test_one_that_offers_for_ever_is_stopped():
    offers = []

    def improve(plan, turn):
        while True:
            offers.append(turn.effort)
            yield plan

    assert solved_with(improver(improve)).objective == 3 and len(offers) == 1000 and 0 < offers[0] <= 3 * 8


def turns_of(plan, *factories, budget=None):
    best, version = Best(plan.goal), Version(plan.job, None)
    best.offer(plan, version)
    improvers = Improvers(version, best, context(improvers=choose(factories, IMPROVERS)))
    return improvers, best, list(improvers.take_turns(budget or Budget(Stop(), 100)))


def test_its_turn_ends_with_the_first_offer_after_the_stop():
    stop, offers = Stop(), []

    def improve(plan, turn):
        for number in range(5):
            offers.append(number)
            yield plan
            stop.interrupt()

    turns_of(plan_of(ORDER, *BEST), improver(improve), budget=Budget(stop))
    assert offers == [0, 1]


def test_time_is_shared_as_they_ask_and_the_hungriest_goes_first():
    efforts = []

    def asking(share):
        return improver(
            lambda plan, turn: efforts.append((share, turn.effort, turn.part(0.5).effort)) or [], share=share
        )

    improvers, _, _ = turns_of(plan_of(ORDER, *BEST), asking(0.125), asking(0.375))
    assert improvers.leaving_time_in(Budget(Stop(), 100)).rounds == 50
    assert efforts == [(0.375, 75 * 8, 38 * 8), (0.125, 100 * 8, 50 * 8)]  # the first used none of its rounds
    greedy, _, _ = turns_of(plan_of(ORDER, *BEST), asking(1))
    assert greedy.leaving_time_in(Budget(Stop(), 100)).rounds == 10


def test_a_pattern_in_reserve_goes_to_the_pool_and_the_search_makes_a_plan_of_it():
    handing = improver(lambda plan, turn: [evolve(plan, reserve=BEST)], share=0.5)
    plan = cgpack.solve(ORDER, rounds=10, plugins=[], improvers=[handing])
    assert plan.objective == 2


def test_it_can_move_loads_between_days_but_never_sees_those_that_are_kept():
    item = {"length": 6, "quantity": 2, "due": "2027-01-09"}
    order, seen = job("bars", (10,), [item], {"start": "2027-01-04", "per_day": 1}), []
    old = solved_with(order=order)

    def crowd(plan, turn):
        seen.append([str(day.date) for day in plan.days])
        yield evolve(plan, days=(Day(plan.days[0].date, (Load(0, plan.stock_used),)),))

    assert "more loads than the kiln takes" in solved_with(improver(crowd), order=order).plugins[0].set_aside
    assert solved_with(improver(crowd), order=order, start_from=old, keep_through="2027-01-04").days == old.days
    assert seen == [["2027-01-04", "2027-01-05"], ["2027-01-05"]]


def test_it_serves_fill_too():
    goals = []

    def mine(job, goal):
        goals.append(goal)
        return offering(patterns=(evolve(BEST[0], count=1),))(job, goal)

    plan = cgpack.fill(ORDER, rounds=1, plugins=[], improvers=[mine])
    assert (plan.objective, plan.status, goals) == (24, "optimal", ["fill"])


def test_under_rows_only_one_that_keeps_them_is_asked():
    order = job("circles", (100, 100), [(30, 2)], layout="rows")
    asked = [solved_with(improver(lambda *_: [], **flag), order=order).plugins for flag in ({}, {"in_rows": True})]
    assert [len(plugins) for plugins in asked] == [0, 1]


SHEET = job("rectangles", (100, 40), [(20, 20, 4)], cuts="guillotine")
IN_A_ROW = Pattern("s0", 1, tuple(Placement("p0", 25 * n, 0, length=20, width=20) for n in range(4)))


def test_remnant_packing_turns_a_row_of_four_into_a_square():
    plan = plan_of(SHEET, IN_A_ROW)
    assert covered(plan, IN_A_ROW) == 0.4 and plan.patterns[0].remnant == 0
    (packed,) = turns_of(plan, remnants)[1].plan().patterns
    assert packed.remnant == 60 and packed.cuts


def test_the_last_sheet_of_every_material_is_packed():
    items = [{"length": 20, "width": 20, "quantity": 4, "thickness": n + 1} for n in range(6)]
    order = job("rectangles", (100, 40), items, cuts="guillotine")
    rows = [tuple(evolve(part, item=item.name) for part in IN_A_ROW.placements) for item in order.items]
    plan = plan_of(order, *(evolve(IN_A_ROW, placements=row) for row in rows))
    assert [pattern.remnant for pattern in turns_of(plan, remnants)[1].plan().patterns] == [60] * 6


def test_a_nested_part_moves_with_its_ring():
    order = job("circles", (200, 50), [{"diameter": 50, "inner_diameter": 30}, (20, 1)], nesting="single", gap=1)
    plan = plan_of(order, Pattern("s0", 1, (Placement("p0", 150, 25), Placement("p1", 152, 25))))
    assert covered(plan, plan.patterns[0]) == pytest.approx(np.pi * 25**2 / 10_000)
    assert turns_of(plan, remnants)[1].plan().patterns[0].placements == (
        Placement("p0", 25, 25),
        Placement("p1", 27, 25),
    )


def test_a_sheet_that_is_laid_out_anew_is_no_short_load():
    order = evolve(SHEET, items=(evolve(SHEET.items[0], quantity=7, weight=1),), rules=evolve(SHEET.rules, cuts="free"))
    order = evolve(order, stock=(evolve(order.stock[0], max_weight=4),))
    plan = plan_of(order, IN_A_ROW, evolve(IN_A_ROW, placements=IN_A_ROW.placements[:3]))
    assert plan.layouts == 1
    packed = turns_of(plan, remnants)[1].plan()
    assert packed.layouts == 2 and cgpack.check_plan(packed) == []


def test_choosing_pricers_leaves_the_improvers_on_and_a_flag_chooses_them(tmp_path):
    (tmp_path / "job.json").write_text(json.dumps(mapping("rectangles", (100, 40), [(20, 20, 3)])))

    def names(*flags):
        run("solve", tmp_path / "job.json", "--rounds", 2, "--plugins", "blocks", "-o", tmp_path / "plan.json", *flags)
        return [plugin.name for plugin in cgpack.read_plan(tmp_path / "plan.json").plugins]

    assert "remnants" in names() and "remnants" not in names("--improvers", "none")
    assert (
        "installed are abut, across, regroup, remnants"
        in run("solve", tmp_path / "job.json", "--improvers", "x").stderr
    )
    assert run("plugins", "--improvers").stdout.startswith("abut") and "remnants" not in run("plugins").stdout


def test_remnant_packing_conforms():
    assert check_improver(remnants, [SHEET, ORDER]) == 1


@pytest.mark.parametrize(("factory", "words"), [(lambda job, goal: None, "declined"), (offering(), "bettered no plan")])
def test_the_kit_wants_some_plan_bettered(factory, words):
    with pytest.raises(ContractError, match=words):
        check_improver(factory, [ORDER])


def test_the_tutorial_is_quoted_whole_conforms_and_saves_a_bar(monkeypatch):
    assert (TUTORIAL / "cgpack_merge.py").read_text() in (ROOT / "docs" / "improvers.md").read_text("utf-8")
    monkeypatch.syspath_prepend(TUTORIAL)
    merge = importlib.import_module("cgpack_merge").create
    assert check_improver(merge) >= 20
    wasteful = plan_of(ORDER, bar(ORDER, "p0", "p1", "p1"), bar(ORDER, "p0"), bar(ORDER, "p1", "p1"))
    assert turns_of(wasteful, merge)[1].plan().objective == 2


def test_a_real_gain_or_a_large_share_sends_the_search_on():
    three = plan_of(ORDER, bar(ORDER, "p0", "p0"), bar(ORDER, "p1", "p1", count=2))
    assert turns_of(three, improver(lambda plan, turn: [plan], share=0.05))[2] == []
    ((patterns, _),) = turns_of(three, improver(lambda plan, turn: [evolve(plan, patterns=BEST)], share=0.05))[2]
    assert patterns == list(BEST)
    ((patterns, spare),) = turns_of(three, improver(lambda plan, turn: 1 / 0, share=0.1))[2]
    assert (patterns, spare.rounds) == ([], 100)


def test_with_no_plan_to_improve_the_search_has_their_time():
    ((patterns, spare),) = turns_of(make_plan(ORDER, "solve", None), improver(None, share=0.01))[2]
    assert (patterns, spare.rounds) == ([], 100)


def test_a_greedy_one_that_fails_hands_its_rounds_back():
    order = job("rectangles", (100, 70), [(21 + 3 * n, 40 - 2 * n, 9) for n in range(9)], cuts="guillotine")

    def calls(rounds, improvers):
        plan = cgpack.solve(order, rounds=rounds, improvers=improvers)
        return sum(plugin.calls for plugin in plan.plugins if not plugin.set_aside)

    assert calls(10, improver(lambda plan, turn: 1 / 0, share=0.9)) > calls(1, ["none"])


def test_two_of_one_name_do_not_share_their_fate():
    plan = solved_with(improver(lambda plan, turn: 1 / 0), offering(patterns=BEST))
    assert plan.objective == 2
    assert {each.name: bool(each.set_aside) for each in plan.plugins} == {"mine": True, "mine (2)": False}


def test_a_new_short_load_stays_one():
    order = job("bars", (24,), [(10, 2), (7, 3)])
    short = evolve(bar(order, "p0", "p1"), short_of=np.int64(0))
    three = plan_of(order, bar(order, "p0", "p0"), bar(order, "p1", "p1"), bar(order, "p1"))
    plan = turns_of(three, offering(patterns=(bar(order, "p0", "p1", "p1"), short)))[1].plan()
    assert (plan.objective, plan.layouts, type(plan.patterns[1].short_of)) == (2, 1, int)


@pytest.mark.parametrize(("y", "layouts"), [(0, 1), (20, 2)])
def test_an_old_short_load_stays_one_only_if_its_new_layout_has_its_places(y, layouts):
    order = evolve(SHEET, items=(evolve(SHEET.items[0], quantity=7),))
    three = evolve(IN_A_ROW, placements=IN_A_ROW.placements[:3])
    old = plan_of(order, IN_A_ROW, three)
    parts = (*(evolve(part, y=y) for part in three.placements), evolve(IN_A_ROW.placements[3], x=70, y=y))
    plan, new = checked_offer(old, evolve(old, patterns=(evolve(IN_A_ROW, placements=parts), old.patterns[1])))
    assert (old.layouts, plan.layouts, len(new)) == (1, layouts, 1)


def test_a_pattern_that_fits_only_in_shaved_sizes_is_passed_over():
    order = job("bars", (25,), [(10 + 1 / 3, 2), (7, 4)])

    def tight(overlap):
        def improve(plan, turn):
            first, *others = bar(plan.job, "p0", "p1", "p1").placements
            parts = (first, *(evolve(part, x=part.x - overlap) for part in others))
            yield evolve(plan, patterns=(Pattern("s0", 2, parts),))

        return solved_with(improver(improve), order=order)

    assert tight(0).objective == 2
    plan = tight(0.99e-6)
    assert (plan.objective, plan.plugins[0].set_aside, plan.notes) == (3, None, ())


def test_fill_may_not_take_more_saggars_than_there_are():
    order = job("bars", (24,), [{"length": 6, "quantity": 4, "saggars": 2}], {"start": "2027-01-04", "per_day": 1})
    plan = cgpack.fill(order, rounds=1, improvers=offering(patterns=(bar(order, "p0", "p0", "p0"),)))
    assert plan.objective == 12 and "more saggars" in plan.plugins[-1].set_aside


def test_the_loads_of_an_earlier_plan_move_only_for_a_clear_gain_and_the_note_stays_true():
    items = [{"length": length, "quantity": count, "due": "2027-01-09"} for length, count in ((10, 2), (7, 4))]
    order = job("bars", (24,), items, {"start": "2027-01-04", "per_day": 1})
    old = solved_with(order=order)

    def swap(plan, turn):
        first, second, third = plan.days
        yield evolve(plan, days=(Day(first.date, third.loads), second, Day(third.date, first.loads)))

    def save(plan, turn):
        yield evolve(plan, patterns=BEST, days=[Day(day.date, (Load(0, 1),)) for day in plan.days[:2]])

    assert solved_with(improver(swap), order=order).days != old.days
    assert solved_with(improver(swap), order=order, start_from=old).days == old.days
    plan = solved_with(improver(save), order=order, start_from=old)
    assert (plan.objective, plan.notes) == (2, ("Of the earlier plan's 3 loads, 0 keep their layout and day.",))


def test_the_kit_takes_no_shuffle_for_a_gain_and_names_the_job_briefly():
    with pytest.raises(ContractError, match="bettered no plan"):
        check_improver(improver(lambda plan, turn: [evolve(plan, patterns=plan.patterns[::-1])]), [ORDER])
    with pytest.raises(ContractError, match=r"on solve for 1 items of rectangles, cuts = 'guillotine'$"):
        check_improver(improver(lambda plan, turn: 1 / 0), [SHEET])


def test_an_offer_that_was_passed_over_does_not_go_to_the_pool():
    worse = (bar(ORDER, "p0", count=2), bar(ORDER, "p1", count=4))
    three = plan_of(ORDER, bar(ORDER, "p0", "p0"), bar(ORDER, "p1", "p1", count=2))
    offers = improver(lambda plan, turn: [evolve(plan, patterns=each) for each in (BEST, worse)])
    assert turns_of(three, offers)[2][0][0] == list(BEST)


def test_a_load_must_name_one_of_the_offers_patterns():
    order = job("bars", (24,), [(10, 2)], {"start": "2027-01-04", "per_day": 1})
    stray = improver(lambda plan, turn: [evolve(plan, days=(Day(plan.days[0].date, (Load(1, 1),)),))])
    assert "names no pattern" in solved_with(stray, order=order).plugins[0].set_aside


def test_an_offer_for_fill_needs_no_days():
    order = job("bars", (24,), [(10, 2), (7, 4)], {"start": "2027-01-04", "per_day": 1})
    plan = cgpack.fill(order, rounds=1, plugins=[], improvers=offering(patterns=(evolve(BEST[0], count=1),)))
    assert (plan.objective, len(plan.days)) == (24, 1)


def test_a_turn_repacks_one_unit_of_each_pattern_and_leaves_layers_alone():
    def repacked(order, pattern):
        found = []

        def improve(plan, turn):
            found.extend([turn.repack([pattern, pattern], order.stock[0]), *turn.shorten(pattern)])
            return []

        turns_of(plan_of(order, pattern), improver(improve))
        return [each and (each.count, len(each.placements)) for each in found]

    assert repacked(SHEET, evolve(IN_A_ROW, count=3)) == [(1, 8)]
    layered = job("rectangles", (100, 40, 9), [{"length": 20, "width": 20, "height": 3, "quantity": 4}])
    assert repacked(layered, IN_A_ROW) == [None]
