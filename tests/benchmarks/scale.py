"""Large orders, long tables, start-up times, and the gain of a cluster."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, nullcontext
from itertools import product
from pathlib import Path
from statistics import mean, median_low

from openpyxl import Workbook

import cgpack
from cgpack.report.measures import Measures
from tests.benchmarks.bench import JOBS, ROOT, header, job_named, row
from tests.benchmarks.plants import scaled

MACHINES = 8  # that the cluster's suite makes of two cores


def large_order(bench):
    """A generated order of 360 sizes and about 80,000 parts, over the range of kiln-36."""
    draw, usual = random.Random(0), job_named("kiln-36")
    items = [
        {"name": f"saggar-{n}", "diameter": round(140 + n * 280 / 359, 1), "quantity": draw.randint(45, 400)}
        for n in range(360)
    ]
    singles = [{"name": f"saggar-{n}", "diameter": round(draw.uniform(140, 420), 1)} for n in range(2000)]
    bench.warm_up(usual)
    header("Job", "Parts", "Limit", "Wagons", "Bound", "Fill", "Seconds")
    cases = (
        ("kiln-36", usual, 10),
        ("kiln-36 × 1000", scaled(usual, lambda: 1000), 10),
        ("2,000 single discs", usual | {"items": [item | {"quantity": 1} for item in singles]}, 10),
        ("360 sizes", usual | {"items": items}, 120),
    )
    for name, job, limit in cases:
        plan, seconds = bench.run(job, limit)
        parts = sum(item["quantity"] for item in job["items"])
        row(name, parts, limit, plan.stock_used, plan.bound, f"{Measures(plan).fill(*plan.patterns):.1%}", seconds)


def seconds_for(*words, checkout=ROOT, **environment):
    return python_seconds(["-m", "cgpack", *words], checkout, **environment)


def python_seconds(words, checkout, **environment):
    environment = os.environ | environment | {"PYTHONPATH": os.pathsep.join([str(checkout), str(checkout / "plugins")])}
    started = time.perf_counter()
    subprocess.run([sys.executable, *map(str, words)], env=environment, cwd=checkout, check=True, capture_output=True)
    return time.perf_counter() - started


def start_up(bench):
    header("Command", "Code", "A later run, seconds", "The first")
    with tempfile.TemporaryDirectory() as folder:
        small = job_named("kiln-12") | {"items": [{"diameter": d, "quantity": 10} for d in (410, 345, 250)]}
        Path(folder, "small.json").write_text(json.dumps(small))
        for code, checkout in bench.checkouts().items():
            for label, *words in ("--help", "--help"), ("30 saggars, to a proof", "solve", Path(folder, "small.json")):
                row(label, code, min(seconds_for(*words, checkout=checkout) for _ in range(3)), "")
        # Each checkout reads its own examples, since later ones have keys that it does not know.
        examples = [Path("data", f"{name}.toml") for name in ("furnace", "bars", "panels", "coil", "pallets", "laser")]
        for path, (code, checkout) in product([JOBS / "kiln-24.toml", *examples], bench.checkouts().items()):
            words, cache = ("solve", path, "--time-limit", 5), str(Path(folder, code, path.stem))
            first, _, later = (seconds_for(*words, checkout=checkout, NUMBA_CACHE_DIR=cache) for _ in range(3))
            row(f"{path.name} --time-limit 5", code, later, first)


def commands(bench):
    """The kiln orders as whole commands, with the start of Python."""
    for checkout in bench.checkouts().values():
        seconds_for("solve", JOBS / "kiln-36.toml", "--rounds", 30, checkout=checkout)
    header("Job", "Limit", "Code", "Wagons", "Each seed", "Seconds", "Cores busy")
    for name, limit, (code, checkout) in product(
        ("kiln-12", "kiln-24", "kiln-36"), (1, 3, 10), bench.checkouts().items()
    ):
        runs = [_command(bench, name, limit, seed, checkout) for seed in range(bench.seeds)]
        wagons, seconds, busy = zip(*runs)
        row(name, limit, code, median_low(wagons), ", ".join(map(str, wagons)), mean(seconds), sum(busy) / sum(seconds))


def _command(bench, name, limit, seed, checkout):
    """Its wagons, its seconds, and its seconds on all cores."""
    with tempfile.TemporaryDirectory() as folder:
        saved, before = Path(folder, "plan.json"), sum(os.times()[2:4])
        words = "solve", JOBS / f"{name}.toml", "--time-limit", limit, "--seed", seed, "-o", saved
        seconds = seconds_for(*words, checkout=checkout)
        plan, busy = cgpack.read_plan(saved), sum(os.times()[2:4]) - before
    bench.judge(job_named(name), plan)
    return plan.stock_used, seconds, busy


def reading(bench):
    """A generated cut list of 20,000 rows, read by a Python that has just started."""
    draw, rows = random.Random(0), [["Part", "Length", "Width", "Qty", "Material"]]
    for number in range(20_000):
        sizes = draw.randint(50, 900), draw.randint(50, 600)
        rows.append([f"P-{number}", *sizes, draw.randint(1, 30), draw.choice(["oak", "ash"])])
    program = "import cgpack, sys; cgpack.read_job(sys.argv[1], {'stock': [{'length': 2800, 'width': 2070}]})"
    header("Table", "Code", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "order.csv").write_text("\n".join(",".join(map(str, cells)) for cells in rows))
        book = Workbook()
        for cells in rows:
            book.active.append(cells)
        book.save(Path(folder, "order.xlsx"))
        for name, (code, checkout) in product(("order.csv", "order.xlsx"), bench.checkouts().items()):
            row(name, code, min(python_seconds(["-c", program, Path(folder, name)], checkout) for _ in range(3)))


def cluster(bench):
    """Eight slow machines, made of two cores. Those that a run does not use spin, so that no other gets faster."""
    from tests.cluster import workers

    job, slower = job_named("kiln-36"), MACHINES / 2
    bench.warm_up(job)
    header("Workers beside this machine", "Wagons at 3 s, each seed", "At 10 s")
    for count in 0, 1, 3, 7:
        with workers(count) if count else nullcontext((None, None)) as (address, _):
            options = {"workers": 1, "cluster": address}
            bench.run(job, 10, **options)  # the workers load their kernels
            with spinning(MACHINES - 1 - count):
                runs = [
                    [bench.run(job, limit * slower, seed=seed, **options)[0] for seed in range(bench.seeds)]
                    for limit in (3, 10)
                ]
        row(count, *(", ".join(str(plan.stock_used) for plan in plans) for plans in runs))


@contextmanager
def spinning(count):
    spinners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


SUITES = {"large": (large_order, False), "start-up": (start_up, False), "cluster": (cluster, False)}
SUITES |= {"commands": (commands, False), "reading": (reading, False)}
