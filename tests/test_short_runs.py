"""No order of different parts may end with a plan that first fit beats."""

from itertools import pairwise

import numpy as np
import pytest

import cgpack
from cgpack.engine.budget import Budget
from cgpack.planning.reductions.bands import Bands
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.tallest_first import applies, tallest_first
from cgpack.plugin import Pattern, Placement, Stop, covered
from cgpack.plugin.aids.dice import uniform
from cgpack.plugin.kernels import kernel
from tests import distinct
from tests.planning.support import context, first_plan, plan_of
from tests.support import job

# The least that first fit covers of its fuller units. Parts lie by their bounding boxes, and a shelf has a rim.
FILLS = {
    "five-articles": 0.1,
    "cartons": 0.3,
    "discs-in-layers": 0.3,
    "brackets-in-layers": 0.3,
    "plates-in-layers": 0.55,
}


@pytest.mark.parametrize("name", distinct.CASES)
def test_the_plan_that_needs_no_search_is_a_first_fit(name):
    plan = first_plan(cgpack.read_job(distinct.order(name, 150)))
    fills = sorted(covered(plan, pattern) for pattern in plan.patterns)
    least = FILLS.get(name, 0.4 if name.startswith(("discs", "brackets")) else 0.6)
    assert cgpack.check_plan(plan) == [] and fills[len(fills) // 2] >= least


def test_first_fit_on_a_round_shelf_by_hand():
    # Strips of 10 begin where the chord is 10 long, at y = 0.7; the chords of the three are then 10, 31.5 and 22.
    plan = first_plan(job("shapes", {"diameter": 35}, [{"length": 10, "width": 10 - n / 1000} for n in range(6)]))
    assert [len(pattern.placements) for pattern in plan.patterns] == [6]


def test_first_fit_puts_the_tall_parts_in_one_layer():
    items = [{"length": 10, "width": 10 - n / 100, "height": 30 - n if n % 2 else 10 - n} for n in range(8)]
    plan = first_plan(job("rectangles", (20, 20, 39), items))
    assert plan.stock_used == 1 and {part.z for part in plan.patterns[0].placements} == {0, 29}


def test_layers_of_many_heights_are_searched_tallest_first():
    # Seven discs go on a shelf that first fit gives five, and the three layers are 40, 33 and 26 high.
    items = [{"diameter": 10 - n / 1000, "height": 40 - 8 * n % 21} for n in range(21)]
    order = job("circles", {"diameter": 30.5, "height": 99}, items)
    (unit,) = tallest_first(order, context(), Budget(Stop(), 12))
    assert first_plan(order).objective == 2 and {part.z for part in unit.placements} == {0, 40, 73}
    assert applies(order) and cgpack.solve(order, rounds=12).objective == 1


def test_a_load_that_follows_another_only_within_its_bands_is_no_short_load():
    order = job("circles", {"diameter": 1400}, [(400 + n / 10, 1) for n in range(140)])
    bands = Bands(Version(order, None))
    one, twin = next(pair for pair in pairwise(bands.job.items) if pair[0].diameter == pair[1].diameter)
    plan = plan_of(bands.job, *(Pattern("s0", 1, (Placement(item.name, 700, 700),)) for item in (one, twin)))
    assert (plan.layouts, bands.restore(plan, order).layouts) == (1, 2)


def test_the_spare_room_of_a_few_sheets_of_discs_is_gathered():
    # First fit puts 8 and 7 on them, which is optimal. Staggered rows hold 10 at least.
    plan = cgpack.solve(job("circles", {"length": 48, "width": 28, "name": "sheet"}, [(10, 15)]), rounds=30)
    assert plan.objective == 2 and min(len(pattern.placements) for pattern in plan.patterns) <= 3


def test_random_numbers_stay_in_range_when_two_draws_are_compiled_together():
    @kernel
    def extremes(state):
        low, high = 1.0, 0.0
        for _ in range(1000):
            one, other = uniform(state), uniform(state)
            low, high = min(low, one, other), max(high, one, other)
        return low, high

    low, high = extremes(np.array([1]))
    assert 0 <= low < 0.01 and 0.99 < high < 1


def test_stacks_that_grow_are_first_fit_and_searched_as_tall_as_they_can_be():
    items = [{"diameter": 10, "height": 20 + n, "quantity": 4, "per_stack": 3, "stack_step": 2} for n in range(10)]
    order = job("circles", {"length": 50, "width": 20, "height": 70}, items)
    (unit,) = tallest_first(order, context(), Budget(Stop(), 4))
    assert first_plan(order).objective == 1 and sorted(part.holds for part in unit.placements) == [1] * 10 + [3] * 10
