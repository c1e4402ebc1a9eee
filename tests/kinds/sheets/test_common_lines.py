"""Straight edges one kerf apart."""

import ezdxf
import pytest
from attrs import evolve
from pytest import approx

import cgpack
from cgpack.kinds.cutting import common_length
from cgpack.kinds.registry import kind_of
from cgpack.model.plan import Pattern, Placement
from cgpack.plugin import edges, grown
from tests import shop
from tests.support import DATA, job, solved

PLATE = shop.plate(200, 100) | {"quantity": 2}


def pair(x, y, angle=0):
    return Pattern("s0", 1, (Placement("p0", 0, 0), Placement("p0", x, y, angle=angle)))


@pytest.mark.parametrize(
    ("x", "y", "length"), [(202, 0, 100), (50, 102, 150), (202.01, 0, 0), (202, 90, 10), (202, 91, 0), (202, 102, 0)]
)
def test_what_two_plates_share(x, y, length):
    assert common_length(job("shapes", (900, 900), [PLATE], gap=2, common_lines=True), pair(x, y)) == approx(length)


def test_two_gussets_share_their_slanted_edge_and_nothing_without_the_rule():
    order = job("shapes", (900, 900), [shop.gusset(400, 300, 0)], gap=5, common_lines=True)
    assert common_length(order, pair(403, 304, 180)) == approx(500)
    assert common_length(evolve(order, rules=evolve(order.rules, common_lines=False)), pair(403, 304, 180)) == 0


def test_the_dxf_has_closed_parts_each_line_once_and_all_holes_first(tmp_path):
    plan = solved("shapes", (900, 900), [PLATE], rounds=1, gap=2, common_lines=True)
    (path,) = cgpack.write_plan(evolve(plan, patterns=(pair(202, 0),)), tmp_path / "nest.dxf")
    drawing = ezdxf.readfile(path)
    cuts = [entity for entity in drawing.modelspace() if entity.dxf.layer not in ("STOCK", "TEXT")]
    assert [entity.dxf.layer for entity in cuts] == [*["HOLES"] * 8, "COMMON_LINES", "PARTS", "PARTS"]
    assert sorted([cuts[8].dxf.start.vec2, cuts[8].dxf.end.vec2]) == [(201, 0), (201, 100)]
    assert cuts[-1].closed and cuts[-2].closed and drawing.layers.get("COMMON_LINES").is_off()


def test_simplifying_a_rounded_part_leaves_its_long_edges_in_place():
    order = job("shapes", (900, 900), [{"file": str(DATA / "drawings/bracket.dxf")}], gap=2, common_lines=True)
    ends = edges([grown("shapes", order.items[0], order.rules, 24).corners])
    for height in (-1, 71):
        level = ends[(abs(ends[:, 1] - height) < 1e-6) & (abs(ends[:, 3] - height) < 1e-6)]
        assert abs(level[:, 2] - level[:, 0]).max(initial=0) > 100


def test_the_search_shares_over_a_fifth_of_the_cut_on_one_sheet():
    plan = cgpack.solve(cgpack.read_job(shop.order(1, 6, 4, 8, common_lines=True)), rounds=20)
    own = sum(item.quantity * kind_of(plan.job).contours(item).length for item in plan.job.items)
    assert plan.stock_used == 1 and cgpack.check_plan(plan) == []
    assert common_length(plan.job, plan.patterns[0]) > 0.22 * own
