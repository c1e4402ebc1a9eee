"""Orders with one or two of each part: published ones, and generated ones for every kind of part and of stock."""

import csv
import json
from itertools import groupby

from tests import distinct
from tests.benchmarks.bench import header, row

SECONDS = 10


def published(bench):
    folder = bench.data / "short-runs"
    cases = csv.DictReader((folder / "known.csv").read_text().splitlines())
    header("Set", "Best known", "PackingSolver", "cgpack", "Bound", "Cases", "Behind the peer on")
    for name, own in groupby(cases, lambda case: case["set"]):
        own = list(own)
        jobs = [json.loads((folder / name / f"{case['instance']}.json").read_text()) for case in own]
        bench.run(jobs[0], 2)
        plans = [bench.run(job, SECONDS)[0] for job in jobs]
        peers = [bench.peer(job, SECONDS).get("stock_used") if "length" in job["stock"][0] else None for job in jobs]
        behind = [case["instance"] for case, plan, peer in zip(own, plans, peers) if peer and peer < plan.stock_used]
        known = sum(int(case["best_known"] or 0) for case in own)
        totals = sum(plan.stock_used for plan in plans), round(sum(plan.bound for plan in plans))
        each = " ".join(str(plan.stock_used) for plan in plans)
        row(name, known or "", sum(filter(None, peers)) or "", *totals, each, ", ".join(behind))


def generated(bench):
    header("600 different parts", "First fit", "At 10 s", "Bound", "Seconds")
    for name in distinct.CASES:
        job = distinct.order(name)
        bench.run(distinct.order(name, 60), 0.5)
        first, (plan, seconds) = bench.run(job, 0)[0], bench.run(job, SECONDS)
        row(name, first.stock_used, plan.stock_used, round(plan.bound), seconds)


SUITES = {"short-runs": (published, True), "all-different": (generated, False)}
