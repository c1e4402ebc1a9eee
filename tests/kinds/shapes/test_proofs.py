"""A part leaves a stock, and a job is refused, only by a proof."""

import math
import random

import numpy as np
import pytest
import shapely
from shapely import affinity

import cgpack
from cgpack.kinds.kind import Fit
from cgpack.kinds.press.strips import best_strip
from cgpack.kinds.shapes.calipers import roomiest_angle
from cgpack.kinds.shapes.core import core
from cgpack.model.arcs import polygon_beside
from cgpack.planning.formulate.solvable import fit_of
from tests.files.drawings.support import circle, dxf
from tests.support import job, mapping, solved

ELL = {"outline": [[0, 0], [90, 0], [90, 20], [20, 20], [20, 60], [0, 60]]}
FRAME = {"outline": [[0, 0], [60, 0], [60, 60], [0, 60]], "holes": [[[10, 10], [30, 10], [30, 30], [10, 30]]]}
BAR = {"length": 120, "width": 10}


def sheet(length, width, *zones):
    keys = ("x", "y", "diameter"), ("x", "y", "length", "width")
    return {"length": length, "width": width, "keep_out": [dict(zip(keys[len(zone) - 3], zone)) for zone in zones]}


def fit(stock, item, **rules):
    order = job("shapes", stock, [item], **rules)
    return fit_of(order, order.items[0], order.stock[0])


@pytest.mark.parametrize(
    ("stock", "item", "expected"),
    [
        (sheet(90, 60, (20, 20, 70, 40)), ELL | {"angles": [0]}, Fit.FOUND),  # round the missing corner
        (sheet(90, 60, (19.9, 20, 70, 40)), ELL, Fit.RULED_OUT),
        (sheet(90, 60, (0, 20, 70, 40)), ELL | {"angles": [0, 180]}, Fit.RULED_OUT),
        (sheet(90, 60, (0, 20, 70, 40)), ELL | {"angles": [0, 180], "mirror": True}, Fit.FOUND),
        (sheet(90, 60, (0, 20, 70, 40)), ELL | {"mirror": True}, Fit.FOUND),
        (sheet(100, 100, (47, 53, 20)), FRAME | {"angles": [0]}, Fit.FOUND),  # the flaw just fills the hole
        (sheet(100, 100, (47, 53, 20.5)), FRAME | {"angles": [0]}, Fit.RULED_OUT),
        (sheet(100, 100, (50, 50, 20)), {"length": 45, "width": 45}, Fit.RULED_OUT),
        (sheet(100, 100, (50, 50, 5)), BAR, Fit.RULED_OUT),  # only a diagonal is long enough
        (sheet(100, 100, (20, 20, 20)), BAR, Fit.FOUND),
        (sheet(150, 50, (0, 25, 45, 25), (105, 0, 45, 25)), BAR, Fit.FOUND),  # only from 10 to 20 degrees
        ({"diameter": math.hypot(120, 10)}, BAR, Fit.FOUND),
        ({"diameter": 120.4}, BAR, Fit.RULED_OUT),
        ({"length": 130 / math.sqrt(2), "width": 130 / math.sqrt(2)}, BAR, Fit.FOUND),
        ({"length": 91.9, "width": 91.9}, BAR, Fit.RULED_OUT),
        ({"coil": True, "width": 9.99}, BAR, Fit.RULED_OUT),
        ({"length": 200, "width": 200, "height": 5}, BAR | {"height": 6}, Fit.RULED_OUT),
    ],
)
def test_whether_one_part_fits(stock, item, expected):
    assert fit(stock, item) is expected


def test_a_fit_is_no_yes_or_no():
    with pytest.raises(TypeError, match="RULED_OUT"):
        bool(Fit.OPEN)


def test_an_oval_fits_askew_where_only_its_true_curve_does():
    side = math.hypot(100, 40) / math.sqrt(2)
    assert fit((side, side), {"length": 100, "width": 40, "oval": True, "angles": [45]}) is Fit.FOUND


@pytest.mark.parametrize("seed", range(20))
def test_calipers_find_what_a_fine_scan_does(seed):
    draw = random.Random(seed)
    hull = shapely.MultiPoint([(draw.uniform(0, 90), draw.uniform(0, 30)) for _ in range(7)]).convex_hull
    length, width = draw.uniform(50, 90), draw.uniform(30, 70)

    def room(angle):
        left, bottom, right, top = affinity.rotate(hull, angle).bounds
        return min(length - (right - left), width - (top - bottom))

    angle, best = roomiest_angle(hull, length, width)
    assert best == pytest.approx(room(angle))
    assert best - 0.3 < max(map(room, np.arange(0, 180, 0.25))) <= best + 1e-9


@pytest.mark.parametrize("way", [1, -1])
def test_polygons_lie_to_either_side_of_a_contour_and_keep_its_size(way):
    """A square of 10, with a half disc added on the right, and one taken out on the left."""
    contour = [(0, 0, 0), (10, 0, way), (10, 10 * way, 0), (0, 10 * way, -way)]
    outer, inner = (shapely.Polygon(polygon_beside(contour, 0.01, outside)) for outside in (True, False))
    assert 99.7 < inner.area < 100 < outer.area < 100.3 and outer.buffer(1e-9).contains(inner)
    assert outer.bounds == pytest.approx(inner.bounds) == (0, min(0, 10 * way), 15, max(0, 10 * way))


def drawn(folder, draw, stock, quantity=1, **keys):
    return cgpack.read_job(mapping("shapes", stock, [{"file": str(dxf(folder, draw)), "quantity": quantity} | keys]))


def disc(space):
    circle(space, 0, 0, 50)


def test_drawn_discs_that_just_fit_side_by_side(tmp_path):
    plan = cgpack.solve(drawn(tmp_path, disc, (200, 101), quantity=10), rounds=2)
    assert (plan.stock_used, plan.status) == (5, "optimal")


def test_a_panel_with_a_round_corner_fits_a_sheet_of_its_own_size(tmp_path):
    def panel(space):
        corners = [(0, 0, 0), (2500, 0, 0), (2500, 1200, math.tan(math.pi / 8)), (2450, 1250, 0), (0, 1250, 0)]
        space.add_lwpolyline(corners, "xyb", close=True)

    assert cgpack.solve(drawn(tmp_path, panel, (2500, 1250)), rounds=2).status == "optimal"
    with pytest.raises(cgpack.InputError, match="it needs a width of 1250, and 's0' has 1249"):
        cgpack.solve(drawn(tmp_path, panel, (2500, 1249.99)), rounds=2)


def test_a_bound_holds_for_the_true_curves(tmp_path):
    """Three discs of 100 fit a shelf of 215.4701, which the polygons around them do not."""
    assert cgpack.solve(drawn(tmp_path, disc, {"diameter": 215.4701}, quantity=3), rounds=2).bound == 1


def test_a_core_has_the_holes_of_the_drawing(tmp_path):
    (ring,) = drawn(tmp_path, lambda space: (disc(space), circle(space, 0, 0, 30)), (200, 200)).items
    assert core(ring).area < math.pi * (50**2 - 30**2) < shapely.Polygon(ring.outline, ring.holes).area
    assert core(ring).area == pytest.approx(math.pi * (50**2 - 30**2), rel=1e-3)


@pytest.mark.parametrize("schedule", [None, {"start": "2027-01-04", "per_day": 1}])
def test_a_part_with_no_known_place_is_neither_refused_nor_called_infeasible(tmp_path, schedule):
    table = mapping("shapes", {"diameter": 100}, [{"file": str(dxf(tmp_path, disc))}], schedule)
    plan = cgpack.solve(cgpack.read_job(table), rounds=2)
    assert plan.status == "unknown" and "No place was found on any stock for p0" in plan.notes[0]


def test_a_listed_angle_is_not_ruled_out_for_want_of_a_known_place(tmp_path):
    order = drawn(tmp_path, disc, {"diameter": 100}, angles=[0])
    assert fit_of(order, order.items[0], order.stock[0]) is Fit.OPEN


def test_a_refusal_names_the_angles():
    with pytest.raises(cgpack.InputError, match="only at an angle that is not among its angles"):
        solved("shapes", (100, 100), [BAR | {"angles": [0, 90]}])


def test_a_die_takes_the_mirror_image_where_that_is_better():
    """At 45 degrees the blank lies across the coil, and its image along it."""
    blank = {"outline": [[0, 0], [100, 100], [90, 110], [-10, 10]], "angles": [45], "mirror": True, "quantity": 30}
    plan = solved("shapes", {"coil": True, "width": 43}, [blank], rounds=3)
    assert [len(pattern.placements) for pattern in plan.patterns] == [3]
    die = best_strip("shapes", plan.job.items[0], plan.job.rules, width=43, fewest=1, most=3)
    assert [spot.size[1] for spot in die.layout.spots] == [1, 1, 1]
