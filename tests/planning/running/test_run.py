"""A run with a search that is written by hand: what it reports, and what it returns when a step goes wrong."""

import threading

import pytest
from attrs import evolve

from cgpack.errors import InputError
from cgpack.planning.best import Best
from cgpack.planning.reductions.version import Version
from cgpack.planning.running.run import SECONDS_PER_PART, Runner, finishing_seconds
from cgpack.plugin import Stop
from tests.planning.support import Holding, bar, plan_of
from tests.support import job

ORDER = job("bars", (10,), [(4, 4)])
TWO, FOUR = plan_of(ORDER, bar(ORDER, "p0", "p0", count=2)), plan_of(ORDER, bar(ORDER, "p0", count=4))
OVERFULL = plan_of(ORDER, bar(ORDER, *["p0"] * 4))


def ran(search=lambda holding, budget: None, bound=1, careful=None, time_limit=None, **options):
    """The first plan has four bars."""

    def pipeline(run):
        best, holding = Best("solve"), Holding(FOUR, bound, careful)
        best.follow(holding, Version(ORDER, None))
        return run.supervise(best, lambda budget: search(holding, budget))

    return Runner(time_limit, 0, lambda plan: plan, plugins=[], improvers=[], **options).run(pipeline)


def finding(plan):
    return lambda holding, budget: setattr(holding, "held", plan)


@pytest.mark.parametrize(
    ("options", "seconds", "rounds"),
    [({}, 10, None), ({"time_limit": 5}, 5, None), ({"rounds": 3}, None, 3), ({"rounds": 3, "time_limit": 5}, 5, 3)],
)
def test_the_budget_is_ten_seconds_unless_rounds_or_seconds_are_given(options, seconds, rounds):
    given = []
    ran(lambda _, budget: given.extend([budget.stop.remaining(), budget.rounds]), workers=1, **options)
    assert given[1] == (rounds or float("inf")) and (seconds / 2 < given[0] <= seconds if seconds else given[0] > 1e9)


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"time_limit": float("inf")}, {"rounds": 0}, {"workers": 0}])
def test_a_limit_that_cannot_be_is_refused(options):
    with pytest.raises(InputError, match="must be"):
        ran(**options)


@pytest.mark.parametrize(("careful", "objective"), [(TWO, 2), (None, 4)])
def test_a_spoilt_plan_gives_way_to_the_last_good_one_or_else_to_the_first(careful, objective, own_faults):
    plan = ran(finding(OVERFULL), careful=careful)
    assert plan.objective == objective and "finishing spoilt the plan" in plan.notes[0] and len(plan.notes) == 1
    own_faults.clear()


@pytest.mark.parametrize(("bound", "stopped", "interrupted"), [(1, True, True), (2, True, False), (1, False, False)])
def test_a_plan_counts_as_interrupted_only_if_it_was_stopped_short_of_a_proof(bound, stopped, interrupted):
    stop = Stop()

    def search(holding, budget):
        holding.held = TWO
        if stopped:
            stop.interrupt()

    plan = ran(search, bound, stop=stop, time_limit=100)
    assert (plan.interrupted, plan.gaining) == (interrupted, False)


def test_progress_has_the_best_plan_and_its_bound():
    reports, seen = [], threading.Event()

    def progress(report):
        reports.append((report.objective, report.bound, report.plan().objective, report.seconds < 100))
        seen.set()

    ran(lambda *_: seen.wait(5), bound=1.5, progress=progress)
    assert reports[0] == (4, 1.5, 4, True)


def test_the_time_to_finish_grows_with_the_parts_in_distinct_patterns():
    def parts(quantity, **keys):
        item = evolve(ORDER.items[0], quantity=quantity, **keys)
        return finishing_seconds(evolve(ORDER, items=(item,))) / SECONDS_PER_PART

    assert [parts(3), parts(6, per_stack=2), parts(1000)] == pytest.approx([3, 3, 4])  # two patterns of two
