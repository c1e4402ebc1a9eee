"""Hunts for false proofs, with jobs whose plans are known."""

import logging
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from cgpack.files.job_records import job_mapping
from tests.benchmarks.bench import header, row
from tests.conftest import OwnFaults
from tests.planted.verdicts import is_worse, verdict

JOBS, ROUNDS = 20_000, 3


def planted_plans(bench):
    """A false claim, or a fault that the solve survived, ends it."""
    jobs, worse, unplanned = Counter(), Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        for features, is_behind, is_found in pool.map(partial(_outcome, bench), range(JOBS), chunksize=20):
            jobs.update(features)
            worse.update(features if is_behind else ())
            unplanned.update(() if is_found else features)
    header("With", "Jobs", "Worse than planted", "Of those, no plan")
    for feature, count in jobs.most_common():
        row(feature, count, worse[feature], unplanned[feature])


def _judge(bench, table, plan):
    """An outside judge works out no stock's cost from its mass, and no sides from its outline."""
    has_derived = any(stock.keys() & {"cost_per_kg", "outline", "holes"} for stock in table["stock"])
    bench.judge(job_mapping(plan.job, with_derived=True) if has_derived else table, plan)


def _outcome(bench, seed):
    logging.getLogger("cgpack").addHandler(faults := OwnFaults())
    try:
        features, known, found = verdict(seed, ROUNDS, partial(_judge, bench))
        assert not faults.messages, faults.messages
    except Exception as error:
        raise SystemExit(f"The planted job {seed} fails: {error!r}") from error
    finally:
        logging.getLogger("cgpack").removeHandler(faults)
    return ["all", *features], is_worse(found, known), found.found


SUITES = {"planted": (planted_plans, False)}
