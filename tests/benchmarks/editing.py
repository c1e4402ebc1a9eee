"""How smooth a drag is on a full sheet, and what it costs to plan around pins."""

import math
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
from attrs import evolve

import cgpack
from cgpack.files.job_records import job_mapping
from tests.benchmarks.bench import JOBS, header, row
from tests.support import DATA

# Every callback for a frame is timed, and so is the time from one frame to the next.
STOPWATCH = """
const next = requestAnimationFrame.bind(window);
Object.assign(window, { frames_: [], scripts: [] });
window.requestAnimationFrame = (work) =>
  next(() => {
    const start = performance.now();
    work();
    scripts.push(performance.now() - start);
  });
(function tick(last) {
  next((now) => (last && frames_.push(now - last), tick(now)));
})();
"""


def _wavy(radius, teeth, corners):
    angles = np.arange(corners) * math.tau / corners
    reach = radius * (1 + 0.15 * np.cos(teeth * angles))
    return np.column_stack([reach * np.cos(angles), reach * np.sin(angles)]).round(3).tolist()


def full_sheet():
    """Generated: 500 parts, of 6 to 200 corners."""
    items = [
        {"name": "gear", "outline": _wavy(40, 10, 200), "holes": [_wavy(10, 0, 32)], "quantity": 150},
        {"name": "cam", "outline": _wavy(32, 3, 96), "quantity": 150},
        {"name": "bracket", "outline": [[0, 0], [90, 0], [90, 25], [25, 25], [25, 60], [0, 60]], "quantity": 200},
    ]
    stock = [{"name": "sheet", "length": 2500, "width": 1250}]
    return {"kind": "shapes", "stock": stock, "items": items, "rules": {"gap": 3, "margin": 5}}


def dragging(bench):
    from playwright.sync_api import sync_playwright

    from tests.web.conftest import Server

    bench.warm_up(job := full_sheet())
    plan, _ = bench.run(job, 10)
    assert plan.stock_used == 1
    header("Part", "Frames", "Median, ms", "99th percentile", "Longest", "Script, median", "Longest", "Drop to verdict")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(folder)
        try:
            server.open("plan.json", cgpack.write_plan(plan, Path(folder, "plan.json"))[0].read_text())
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_viewport_size({"width": 1440, "height": 900})
            page.add_init_script(STOPWATCH)
            page.goto(server.address)
            page.get_by_role("button", name="Edit this layout").click()
            for item, key in zip(job["items"], "ABC"):
                row(item["name"], *_one_drag(page, key))
        finally:
            server.close()


def _one_drag(page, key):
    """Twice round the sheet's middle, over parts and gaps alike."""
    page.wait_for_selector("#editor[aria-busy=false] .part")
    part, sheet = (page.locator(css).first.bounding_box() for css in (f".still text:text-is('{key}')", ".still"))
    page.mouse.move(part["x"] + part["width"] / 2, part["y"] + part["height"] / 2)
    page.mouse.down()
    page.evaluate("frames_.length = scripts.length = 0")
    for angle in np.linspace(0, 2 * math.tau, 600):
        across, up = 0.5 + 0.4 * math.cos(angle), 0.5 + 0.3 * math.sin(angle)
        page.mouse.move(sheet["x"] + across * sheet["width"], sheet["y"] + up * sheet["height"])
    frames, scripts = page.evaluate("[frames_, scripts]")
    started = time.perf_counter()
    page.mouse.up()
    page.wait_for_selector("#editor[aria-busy=false]")
    verdict = f"{time.perf_counter() - started:.2f} s"
    return (
        len(frames),
        *map(float, (*np.percentile(frames, (50, 99, 100)), *np.percentile(scripts, (50, 100)))),
        verdict,
    )


def pins(bench):
    """Three patterns lose all parts but one, which is pinned. The plan that they came from shows what is possible."""
    header("Order", "Loads with a pin", "Before", "Around the pins")
    paths = *(JOBS / f"{name}.toml" for name in ("kiln-24", "furnace-502", "month-95")), DATA / "panels.toml"
    for path in (*paths, DATA / "laser.toml", DATA / "pallets.toml"):
        bench.warm_up(job := job_mapping(cgpack.read_job(path)))
        plan, _ = bench.run(job, 10)
        chosen = sorted(plan.patterns, key=lambda pattern: abs(pattern.count - 2))[:3]
        start = evolve(plan, patterns=tuple(_one_pin(own) if own in chosen else own for own in plan.patterns))
        again, _ = bench.run(job, 10, start_from=start)
        figures = (f"{own.stock_used}" + (f" / {own.lateness}" if own.days else "") for own in (plan, again))
        row(path.stem, sum(pattern.count for pattern in chosen), *figures)


def _one_pin(pattern):
    floor = [part for part in pattern.placements if not part.z]
    return evolve(pattern, placements=(evolve(floor[len(floor) // 2], pinned=True),))


SUITES = {"dragging": (dragging, False), "pins": (pins, False)}
