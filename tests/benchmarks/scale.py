"""Large orders, start-up times, and the gain of a cluster."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import mean, median_low

import cgpack
from cgpack.report.measures import Measures
from tests.benchmarks.bench import JOBS, header, job_named, row
from tests.benchmarks.plants import scaled

DATA = Path(__file__).parents[2] / "data"


def large_order(bench):
    """A generated order of 360 sizes and about 80,000 parts, over the range of kiln-36."""
    draw, usual = random.Random(0), job_named("kiln-36")
    items = [
        {"name": f"saggar-{n}", "diameter": round(140 + n * 280 / 359, 1), "quantity": draw.randint(45, 400)}
        for n in range(360)
    ]
    bench.warm_up(usual)
    header("Job", "Parts", "Limit", "Wagons", "Bound", "Fill", "Seconds")
    cases = (
        ("kiln-36", usual, 10),
        ("kiln-36 × 1000", scaled(usual, lambda: 1000), 10),
        ("360 sizes", usual | {"items": items}, 120),
    )
    for name, job, limit in cases:
        plan, seconds = bench.run(job, limit)
        parts = sum(item["quantity"] for item in job["items"])
        row(name, parts, limit, plan.stock_used, plan.bound, f"{Measures(plan).fill(*plan.patterns):.1%}", seconds)


def seconds_for(*words, **environment):
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "cgpack", *map(str, words)],
        env=os.environ | environment,
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - started


def start_up(_):
    header("Command", "A later run, seconds", "The first")
    row("--help", min(seconds_for("--help") for _ in range(3)), "")
    with tempfile.TemporaryDirectory() as folder:
        small = job_named("kiln-12") | {"items": [{"diameter": d, "quantity": 10} for d in (410, 345, 250)]}
        Path(folder, "small.json").write_text(json.dumps(small))
        seconds_for("solve", Path(folder, "small.json"))
        row("solve, 30 saggars, to a proof", seconds_for("solve", Path(folder, "small.json")), "")
        examples = [DATA / f"{name}.toml" for name in ("furnace", "bars", "panels", "coil", "pallets", "laser")]
        for path in JOBS / "kiln-24.toml", *examples:
            words = "solve", path, "--time-limit", 5
            first, _, later = (seconds_for(*words, NUMBA_CACHE_DIR=str(Path(folder, path.stem))) for _ in range(3))
            row(f"solve {path.name} --time-limit 5", later, first)


def commands(bench):
    """The kiln orders as whole commands, with the start of Python."""
    bench.warm_up(job_named("kiln-36"))
    header("Job", "Limit", "Wagons", "Each seed", "Seconds", "Cores busy")
    for name, limit in product(("kiln-12", "kiln-24", "kiln-36"), (1, 3, 10)):
        wagons, seconds, before = [], 0, sum(os.times()[2:4])
        for seed in range(bench.seeds):
            with tempfile.TemporaryDirectory() as folder:
                saved = Path(folder, "plan.json")
                seconds += seconds_for(
                    "solve", JOBS / f"{name}.toml", "--time-limit", limit, "--seed", seed, "-o", saved
                )
                plan = cgpack.read_plan(saved)
            busy = sum(os.times()[2:4])
            bench.judge(job_named(name), plan)
            before += sum(os.times()[2:4]) - busy  # the judge's time is not the solver's
            wagons.append(plan.stock_used)
        cores = (sum(os.times()[2:4]) - before) / seconds
        row(name, limit, median_low(wagons), ", ".join(map(str, wagons)), seconds / bench.seeds, cores)


def cluster(bench):
    """The worker has one thread, so it needs a machine of two cores."""
    from tests.cluster import workers

    job = job_named("kiln-36")
    bench.warm_up(job)
    header("kiln-36, 10 s", "Wagons, each seed", "Seconds inside the annealer")
    with workers(1) as (address, _):
        bench.run(job, 3, cluster=address)
        setups = {"one core": {"workers": 1}, "one core and a Dask worker": {"workers": 1, "cluster": address}}
        for label, options in (setups | {"two cores": {"workers": 2}}).items():
            plans = [bench.run(job, 10, seed=seed, **options)[0] for seed in range(bench.seeds)]
            inside = mean(plugin.seconds for plan in plans for plugin in plan.plugins if plugin.name == "anneal")
            row(label, ", ".join(str(plan.stock_used) for plan in plans), inside)


SUITES = {"large": (large_order, False), "start-up": (start_up, False), "cluster": (cluster, False)}
SUITES["commands"] = commands, False
