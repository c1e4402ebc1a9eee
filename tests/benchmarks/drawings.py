"""Reading drawings: published ones with known parts, any folder of DXFs, and files that are past a limit."""

import csv
import math
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import cgpack
from tests.benchmarks.bench import header, row
from tests.files.drawings import saving

LIBRARY = Path("/usr/share/librecad")
MEASURED = """
import resource, sys, cgpack
doubts = cgpack.inspect_job(sys.argv[1]).doubts
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, doubts[0].cause.rpartition("; ")[2])
"""


def outcome(reading):
    levels = {doubt.level for doubt in reading.doubts}
    return next((level for level in ("fault", "question", "warning") if level in levels), "read")


def published(bench):
    folder = bench.data / "shapes" / "drawings"
    header("Drawing", "Parts, known", "Parts", "Outcome", "Seconds")
    for known in csv.DictReader((folder / "known.csv").read_text().splitlines()):
        started, reading = time.perf_counter(), cgpack.inspect_job(folder / known["file"])
        parts = len(reading.job.items) if reading.job else "refuse"
        row(known["file"], known["parts"], parts, outcome(reading), time.perf_counter() - started)


def generated(bench):
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1000):
            part = saving.random_part(chance := random.Random(seed))
            saving.save(part, chance, path := Path(folder, "part.dxf"))
            reading = cgpack.inspect_job(path)
            found = [(reading.drawings[0].read, len(item.holes)) for item in reading.job.items] if reading.job else []
            is_right = len(found) == 1 and found[0][1] == len(part.circles) + len(part.slots)
            is_right = is_right and math.dist(found[0][0], (part.length, part.width)) < 0.05
            outcomes[outcome(reading), "right" if is_right else "wrong" if found else ""] += 1
    header("Outcome", "The part", "Drawings")
    for key, count in outcomes.most_common():
        row(*key, count)


def library(bench):
    """Hardly any is a part. None may crash the reader, or have an entity with no fate."""
    outcomes, slowest = Counter(), 0
    for path in sorted(LIBRARY.rglob("*.dxf")):
        started, reading = time.perf_counter(), cgpack.inspect_job(path)
        slowest = max(slowest, time.perf_counter() - started)
        is_lost = not reading.drawings or any("not understood" in pen.left_out for pen in reading.drawings[0].pens)
        outcomes["not accounted for" if is_lost else outcome(reading)] += 1
    header("Outcome", "Drawings")
    for key, count in outcomes.most_common():
        row(key, count)
    row("Slowest, seconds", slowest)


def _dxf(entities, blocks=""):
    return f"0 SECTION 2 BLOCKS {blocks}0 ENDSEC 0 SECTION 2 ENTITIES {entities}0 ENDSEC 0 EOF ".replace(" ", "\n")


def _svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">{body}</svg>'


def _too_large():
    line, zigzag = "0 LINE 8 0 10 {0} 20 0 11 {0} 21 1 ", " ".join(f"{n},{n % 2}" for n in range(4000))
    lines = "".join(map(line.format, range(49_000)))
    spline = "0 SPLINE 8 0 70 0 71 3 " + "40 0 " * 4 + "40 1 " * 4 + "10 0 20 0 10 9 20 9 10 0 20 9 10 9 20 0 "
    doubling = "".join(f"0 BLOCK 2 b{n} " + f"0 INSERT 2 b{n + 1} " * 9 + "0 ENDBLK " for n in range(18))
    yield "lines.dxf", _dxf(line.format(1) * 600_000)
    yield "polyline.dxf", _dxf("0 LWPOLYLINE " + "10 1 20 2 " * 1_900_000)
    yield "vertices.dxf", _dxf("0 POLYLINE " + "0 VERTEX 10 1 20 2 " * 1_000_000)
    yield "splines.dxf", _dxf(spline * 20_000)
    yield "lines-then-splines.dxf", _dxf(lines + spline * 900)
    yield "fit-points.dxf", _dxf("0 SPLINE 70 0 71 3 " + "".join(f"11 {n} 21 {n % 2 * 9} " for n in range(90_000)))
    yield "blocks.dxf", _dxf("0 INSERT 2 b0 ", f"{doubling}0 BLOCK 2 b18 {line.format(1)}0 ENDBLK ")
    yield "many-blocks.dxf", _dxf("", "".join(f"0 BLOCK 2 b{n} 0 ENDBLK " for n in range(700_000)))
    yield "array.dxf", _dxf("0 INSERT 2 b 70 30000 71 30000 44 1 45 1 ", f"0 BLOCK 2 b {line.format(1)}0 ENDBLK ")
    yield "clones.svg", _svg(f'<path id="p" d="M{zigzag}"/>' + '<use href="#p"/>' * 9000)
    yield "elements.svg", _svg("<g/>" * 4_900_000)
    yield "path.svg", _svg('<path d="M0 0' + "h1" * 9_000_000 + '"/>')
    yield "curves.svg", _svg('<path d="M0 0' + "c9 9 0 9 9 0" * 24_000 + '"/>')
    yield "ellipses.svg", _svg('<ellipse rx="9" ry="5"/>' * 49_000)


def limits(bench):
    header("File", "Seconds", "MB", "Refusal")
    with tempfile.TemporaryDirectory() as folder:
        for name, words in _too_large():
            Path(folder, name).write_text(words)
            started = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-c", MEASURED, Path(folder, name)], capture_output=True, text=True, timeout=60
            )
            row(name, time.perf_counter() - started, *done.stdout.strip().split(" ", 1))


SUITES = {
    "drawings": (published, True),
    "generated-drawings": (generated, False),
    "drawing-library": (library, False),
    "drawing-limits": (limits, False),
}
