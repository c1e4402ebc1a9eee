import math

import pytest

from cgpack.engine.log import SearchLog
from cgpack.engine.master.program import Row
from cgpack.engine.search.incumbent import Incumbent
from tests.engine.by_hand import bars, coil, order, uses, words


def holding(source, **counts):
    incumbent = Incumbent(order(source), SearchLog())
    incumbent.offer(uses(source, **counts))
    return incumbent


def test_only_a_cheaper_solution_takes_its_place():
    incumbent = holding(source := bars(), A=3, BBB=1)
    incumbent.offer(uses(source, A=3, B=3))
    assert incumbent.cost == 4
    incumbent.offer(uses(source, AB=3, AA=0))
    assert incumbent.cost == 3 and list(map(words, incumbent.history)) == [{"A": 3, "BBB": 1}, {"AB": 3}]


def test_a_tie_goes_to_fewer_patterns_or_to_one_that_wins_ties():
    incumbent = holding(source := bars(), AA=1, A=1, BBB=1)
    incumbent.offer(uses(source, AA=1, ABB=1, B=1))
    assert "BBB" in words(incumbent.solution)
    incumbent.offer(uses(source, AB=3))
    assert words(incumbent.solution) == {"AB": 3}
    incumbent.offer(uses(source, AA=1, ABB=1, B=1), wins_ties=True)
    assert "ABB" in words(incumbent.solution)


def test_of_failed_attempts_the_nearest_is_remembered():
    # They leave 3, 2 and 3 pieces unmet. A surplus of B does not make up for A.
    incumbent = holding(source := bars(), ABB=1)
    assert incumbent.least_need.tolist() == [2, 1]
    incumbent.offer(uses(source, AB=2))
    incumbent.offer(uses(source, BBB=3))
    assert incumbent.solution is None and incumbent.cost == math.inf and incumbent.least_need.tolist() == [1, 1]


def test_surplus_is_cut_away_only_where_it_cannot_be_taken_out_later():
    assert words(holding(bars(), ABB=3).solution) == {"ABB": 3}
    assert words(holding(bars(removable=False), ABB=3).solution) == {"ABB": 1, "AB": 1, "A": 1}


def test_it_can_be_replaced_by_a_dearer_solution():
    incumbent = holding(source := bars(), AB=3)
    incumbent.replace(uses(source, A=3, B=3))
    assert incumbent.cost == 6 and incumbent.history[-1] == incumbent.solution == uses(source, A=3, B=3)


def test_with_whole_costs_a_better_solution_costs_one_less():
    incumbent = holding(bars(), AB=3)
    assert incumbent.target == pytest.approx(2.000001, abs=1e-12)
    assert not incumbent.meets(2) and incumbent.meets(2.001)
    assert not incumbent.beats(3) and incumbent.beats(3.000000001)


def test_the_allowance_on_the_target_stays_below_one_unit_of_cost():
    assert holding(bars(cost=10**7), AB=3).target == 3 * 10**7 - 0.5


def test_on_a_coil_a_bound_is_met_or_beaten_only_beyond_rounding():
    # Three strokes of 7.
    incumbent = holding(coil(), AB=3)
    assert incumbent.meets(21 * (1 - 0.9e-7)) and not incumbent.meets(21 * (1 - 1.1e-7))
    assert incumbent.beats(21 * (1 + 1.1e-6)) and not incumbent.beats(21 * (1 + 0.9e-6))


@pytest.mark.parametrize(("parts", "bulky"), [(10_000, False), (10_001, True)])
def test_a_plan_is_bulky_by_the_parts_of_its_patterns(parts, bulky):
    source = bars([1], room=parts)
    incumbent = Incumbent(order(source, rows=[Row(parts)]), SearchLog())
    assert not incumbent.is_bulky
    incumbent.offer(uses(source, **{"A" * parts: 2}))
    assert incumbent.is_bulky == bulky
