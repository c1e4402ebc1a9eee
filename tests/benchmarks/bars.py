"""The BPPLIB sets, whose optima are published."""

import csv
from statistics import mean

import cgpack
from cgpack.files.job_records import job_mapping
from tests.benchmarks.bench import header, row

FEW, PEER_SAMPLE = 20, 5  # the peer gets a small set whole, and of a larger one so many cases, evenly spaced


def bar_set(bench, name):
    known = list(csv.DictReader((bench.data / "bars" / name / "known.csv").read_text().splitlines()))
    jobs = [job_mapping(cgpack.read_job(bench.data / "bars" / name / case["instance"])) for case in known]
    bench.warm_up(jobs[0])
    runs = [bench.run(job, 60) for job in jobs]
    assert all(plan.bound <= int(case["optimum"]) <= plan.objective for (plan, _), case in zip(runs, known))
    proved = [seconds for plan, seconds in runs if plan.status == "optimal"]
    optimal = sum(plan.objective == int(case["optimum"]) for (plan, _), case in zip(runs, known))
    sample = slice(None) if len(jobs) <= FEW else slice(0, len(jobs), len(jobs) // PEER_SAMPLE + 1)
    peers = [bench.peer(job, 10) for job in jobs[sample]]
    peer = ""
    if all(peers):
        closed = sum(answer["stock_used"] == answer["bound"] for answer in peers)
        theirs, ours = mean(answer["seconds"] for answer in peers), mean(seconds for _, seconds in runs[sample])
        peer = f"{closed} of {len(peers)} proved, mean {theirs:.2g} s against {ours:.2g} s"
    header("Set", "Cases", "Optimum found", "Proved", "Within 10 s", "Mean seconds", "PackingSolver, 10 s")
    row(name, len(runs), optimal, len(proved), sum(s <= 10 for s in proved), mean(s for _, s in runs), peer)


SUITES = {
    name: (lambda bench, name=name: bar_set(bench, name), True)
    for name in ("falkenauer_u", "falkenauer_t", "scholl3", "waescher", "hard28")
}
