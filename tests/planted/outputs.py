"""What a plan's files must agree on: the cuts, the remnants, the store, the labels and the DXF."""

import math
import tempfile
from collections import Counter
from pathlib import Path

import ezdxf
import openpyxl
import pypdfium2
import shapely
from ezdxf import path as paths
from pytest import approx

import cgpack
from cgpack.kinds.checker import reach
from cgpack.kinds.handling import is_loaded_by_hand
from cgpack.kinds.registry import kind_of
from cgpack.model import tally

NO_PARTS = "STOCK", "TEXT", "KEEP_OUT", "REMNANTS", "COMMON_LINES"


def check_remnants(plan):
    """Neither a part, nor the kerf beside it, nor a cut lies on one."""
    for pattern in plan.patterns:
        if pattern.remnant:
            start = plan.stocks[pattern.stock].length - pattern.remnant + 1e-5
            assert reach(plan.job, pattern.placements) + plan.job.rules.gap <= start, "a kerf lies on a remnant"
            assert all(max(cut.x1, cut.x2) <= start for cut in pattern.cuts), "a cut runs through a remnant"
        for kept in (shapely.Polygon(remnant.outline, remnant.holes) for remnant in pattern.remnants):
            clear = min(kept.distance(ring) for part in pattern.placements for ring in _rings(plan.job, part)[:1])
            is_in_a_hole = clear == 0 and any(item.holes or item.inner_diameter for item in plan.job.items)
            assert is_in_a_hole or clear >= plan.job.rules.gap - 1e-3, "a kerf lies on a remnant"


def check_files(plan):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        assert cgpack.read_plan(cgpack.write_plan(plan, folder / "plan.json")[0]).patterns == plan.patterns
        _check_cuts(plan, cgpack.write_plan(plan, folder / "plan.xlsx")[0])
        _check_labels(plan, cgpack.write_plan(plan, folder / "plan.labels.pdf")[0])
        for pattern, path in zip(plan.patterns, cgpack.write_plan(plan, folder / "plan.dxf"), strict=True):
            _check_dxf(plan, pattern, path)
        if not plan.container:
            _check_store(plan, cgpack.write_plan(plan, folder / "left.stock.csv")[0])


def _check_cuts(plan, path):
    book = openpyxl.load_workbook(path)
    rows = list(book["Cuts"].values)[1:] if "Cuts" in book else []
    listed = [(n, c.stage, c.x1, c.y1, c.x2, c.y2, c.z) for n, p in enumerate(plan.patterns, 1) for c in p.cuts]
    assert [(row[0], *row[2:8]) for row in rows] == [approx(cut, abs=1e-5) for cut in listed]


def _check_labels(plan, path):
    """One for each piece, or on a coil for each lane."""
    with pypdfium2.PdfDocument(path) as document:
        lines = Counter(line for page in document for line in page.get_textpage().get_text_bounded().split())
    wanted = tally.pieces_placed(pattern for pattern in plan.patterns if not pattern.pitch)
    wanted.update(part.item for pattern in plan.patterns if pattern.pitch for part in pattern.placements)
    assert {name: lines[name] for name in wanted} == wanted, "the labels are not the pieces"


def _check_dxf(plan, pattern, path):
    """Every part of a flat pattern is there once, whole, and where the plan has it. No mark leaves its part."""
    kind, stock = kind_of(plan.job), plan.stocks[pattern.stock]
    if kind.axes != 2 or stock.height:
        return
    drawn = [entity for entity in ezdxf.readfile(path).modelspace() if entity.dxf.layer not in NO_PARTS]
    points = {entity: [point.vec2 for point in paths.make_path(entity).flattening(1e-4)] for entity in drawn}
    contours = [shapely.Polygon(points[entity]).buffer(0) for entity in drawn if entity.dxf.layer != "BEND"]
    rings = [ring for part in pattern.placements for ring in _rings(plan.job, part)]
    assert len(contours) <= len(rings), "the DXF cuts more than the parts"
    for ring in rings:
        stray = min(ring.symmetric_difference(contour).area for contour in contours)
        assert stray < 0.02 * ring.area, "the DXF lacks a contour"
    for mark in (shapely.LineString(points[entity]) for entity in drawn if entity.dxf.layer == "BEND"):
        assert any(ring.buffer(1e-4).covers(mark) for ring in rings), "a mark runs beyond its part"


def _rings(job, part):
    """Its outline, and then its holes."""
    item = job.named[part.item]
    if shape := kind_of(job).silhouette(item, part):
        return list(map(shapely.Polygon, [shape.outline, *shape.holes]))
    if item.diameter:
        sizes = filter(None, (item.diameter, item.inner_diameter))
        return [shapely.Point(part.x, part.y).buffer(size / 2, quad_segs=64) for size in sizes]
    return [shapely.box(part.x, part.y, part.x + part.length, part.y + part.width)]


def _check_store(plan, path):
    """It opens as tomorrow's stock, and holds today's, less what is used, and the remnants."""
    job, used = plan.job, tally.stock_counts(plan.patterns)
    left = cgpack.read_job({"kind": job.kind, "units": job.units, "stock": str(path), "rules": {}}).stock
    for before, after in zip(job.stock, left):
        comes_back = before.available is None or is_loaded_by_hand(job)
        assert after.available == (before.available if comes_back else before.available - used[before.name])
        assert (after.name, after.sides, after.material) == (before.name, approx(before.sides), before.material)
        assert len(after.keep_out) == len(before.keep_out), "the store has lost a flaw"
        assert after.area == approx(before.area) and after.run == before.run
    booked = left[len(job.stock) :]
    kept = sum(pattern.count * (len(pattern.remnants) or bool(pattern.remnant)) for pattern in plan.patterns)
    assert sum(stock.available for stock in booked) == kept
    for pattern in plan.patterns:
        for area in (shapely.Polygon(remnant.outline, remnant.holes).area for remnant in pattern.remnants):
            assert any(area - stock.length - stock.width - 1 <= stock.area <= area * 1.000001 for stock in booked)
        if pattern.remnant and not pattern.remnants:
            assert any(_is_remnant(stock, plan.stocks[pattern.stock], pattern.remnant) for stock in booked)


def _is_remnant(stock, whole, length):
    """No larger than it is, and with every flaw that reaches into it."""
    start = whole.length - length
    flaws = [(zone.x - start, zone.y) for zone in whole.keep_out if zone.x + zone.length + zone.diameter / 2 > start]
    has_flaws = [(zone.x, zone.y) for zone in stock.keep_out] == [approx(flaw, abs=1e-5) for flaw in flaws]
    return length - 1 < stock.length <= length and math.isclose(stock.width, whole.width, abs_tol=1e-5) and has_flaws
