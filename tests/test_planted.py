"""Jobs with a known plan: no claim may be false for it. The suite `planted` has many more."""

import pytest

from cgpack.files import job_keys
from cgpack.kinds.registry import KINDS
from tests.planted.planter import planted
from tests.planted.verdicts import is_worse, verdict

ONCE_FAILED = [70, 122, 142, 182, 189, 318, 349, 534, 891, 1180, 1214, 1741, 2422, 4079, 11113, 13254, 17891]
PINS_ONCE_FAILED = [99, 132, 228, 1369, 1525, 12137]


@pytest.mark.parametrize("seed", [*range(60), *ONCE_FAILED, *PINS_ONCE_FAILED])
def test_planted_plans(seed):
    _, known, found = verdict(seed, rounds=2, pinning=1 if seed in PINS_ONCE_FAILED else 0.2)
    assert found.bound is not None and (known.goal != "fill" or found.bound >= known.objective * (1 - 1e-6))


@pytest.mark.parametrize("seed", [677, 737, 789])
def test_planted_plans_with_tight_weights_and_zones_are_found(seed):
    _, known, found = verdict(seed, rounds=60)
    assert not is_worse(found, known)


def test_every_kind_and_key_is_planted():
    tables = [planted(seed)[0] for seed in range(300) if seed < 100 or seed % 10 > 2]  # shapes are slow to plant
    assert {table["kind"] for table in tables} == set(KINDS)
    assert {table.get("handling") for table in tables} == {None, "loaded", "cut"}
    assert {key for table in tables for stock in table["stock"] for key in stock} == set(job_keys.STOCK)
    assert {key for table in tables for item in table["items"] for key in item} == set(job_keys.ITEM)
    assert {key for table in tables for key in table["rules"]} == set(job_keys.RULES)
    assert {key for table in tables for key in table.get("schedule", ())} == set(job_keys.SCHEDULE)
