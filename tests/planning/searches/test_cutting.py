from functools import cache

import numpy as np
import pytest

import cgpack
import cgpack_guillotine
from cgpack.model import tally
from cgpack.plugin import Piece, Problem, Rules, Space
from cgpack.report.measures import Measures
from tests.support import DATA, filled, job, placed, request, solved

CUTS = ["free", "guillotine", "three-stage", "two-stage"]


@pytest.mark.parametrize("cuts", CUTS)
def test_no_kerf_is_owed_at_the_edge(cuts):
    plan = solved("rectangles", (1003, 500), [(500, 500, 2)], gap=3, cuts=cuts)
    assert (plan.stock_used, plan.status) == (1, "optimal")


@pytest.mark.parametrize("cuts", CUTS[:2])
@pytest.mark.parametrize("sides", [(114, 120), (120, 114)])
def test_as_good_as_by_hand(cuts, sides):
    plan = filled("rectangles", sides, [(24, 18)], cuts=cuts)
    assert (placed(plan), plan.status) == (31, "optimal")


def test_what_a_part_lacks_is_named():
    with pytest.raises(cgpack.InputError, match=r"'p0'.*150.*has 100"):
        solved("rectangles", (100, 100), [(150, 50, 1)])
    with pytest.raises(cgpack.InputError, match="margin of 1"):
        solved("rectangles", (48, 96), [(3, 96, 1)], margin=1)


@pytest.mark.parametrize(("cuts", "sheets"), [("free", 1), ("guillotine", 2)])
def test_the_pinwheel(cuts, sheets):
    assert solved("rectangles", (100, 100), [(60, 40, 4)], cuts=cuts).stock_used == sheets


def test_the_rolling_direction():
    assert (
        solved("rectangles", (100, 60), [{"length": 60, "width": 50, "quantity": 2, "rotate": False}]).stock_used == 2
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_dynamic_program_agrees_with_plain_recursion(seed):
    random, cuts = np.random.default_rng(seed), CUTS[1 + seed % 3]
    sizes, values = random.integers(2, 12, (4, 2)).tolist(), random.integers(1, 99, 4).tolist()

    @cache
    def best(length, width, stages, axis):
        if not stages:
            return max((v for (a, b), v in zip(sizes, values) if a <= length and b <= width), default=0)
        boards = (
            ((n, width), (length - n, width)) if axis else ((length, n), (length, width - n))
            for n in range(1, length if axis else width)
        )
        return max(
            [best(length, width, stages - 1, 1 - axis), *(sum(best(*b, stages, axis) for b in pair) for pair in boards)]
        )

    rules = Rules(cuts=cuts)
    optimum = max(best(23, 17, int(min(rules.stages, 9)), axis) for axis in (0, 1))
    pieces = tuple(Piece(length=a, width=b, rotate=False) for a, b in sizes)
    asked = request(values, [999] * 4)
    pricer = cgpack_guillotine.create(Problem("rectangles", Space(length=23, width=17), pieces, rules))
    first = max(map(asked.worth, pricer.price(asked).patterns))
    reply = pricer.price(request(values, [999] * 4, first))  # three stages come first, and more once they are beaten
    assert reply.bound == optimum == max(map(asked.worth, reply.patterns), default=first)


def test_room_that_a_capped_piece_cannot_use_goes_to_another():
    # One 6 × 4 and four 3 × 2 fill the sheet. Without its cap the first would be taken twice.
    pieces = Piece(length=6, width=4, rotate=False), Piece(length=3, width=2, rotate=False)
    problem, asked = (
        Problem("rectangles", Space(length=12, width=4), pieces, Rules(cuts="three-stage")),
        request([100, 10], [1, 9]),
    )
    reply = cgpack_guillotine.create(problem).price(asked)
    assert max(map(asked.worth, reply.patterns)) == 140 <= reply.bound


@pytest.mark.parametrize("cuts", CUTS[1:])
def test_making_the_cuts_in_order_frees_every_part(cuts):
    plan = solved(
        "rectangles", (250, 125), [(118, 39.5, 5), (79, 41, 7), (26, 18, 9)], cuts=cuts, gap=0.5, margin=2, rounds=20
    )
    for pattern in plan.patterns:
        boards = [(0, 0, 250, 125)]
        for cut in pattern.cuts:
            axis = int(cut.y1 == cut.y2)
            at, ends = (cut.x1, (cut.y1, cut.y2)) if axis == 0 else (cut.y1, (cut.x1, cut.x2))
            (board,) = (b for b in boards if (b[1 - axis], b[3 - axis]) == ends and b[axis] - 0.5 < at < b[axis + 2])
            boards.remove(board)
            boards += [(*board[: axis + 2], at, *board[axis + 3 :]), (*board[:axis], at + 0.5, *board[axis + 1 :])]
        assert {(p.x, p.y, p.x + p.length, p.y + p.width) for p in pattern.placements} <= set(boards)


@pytest.mark.parametrize("cuts", CUTS)
def test_keep_out_zones(cuts):
    stock = {"length": 100, "width": 50, "keep_out": [{"x": 20, "y": 0, "length": 20, "width": 50}]}
    assert placed(filled("rectangles", stock, [(20, 25)], cuts=cuts)) == 8


def test_rectangles_stack_in_layers():
    plan = solved("rectangles", (100, 100, 25), [{"length": 50, "width": 50, "height": 10, "quantity": 9}], spacer=5)
    assert (plan.stock_used, plan.status) == (2, "optimal")


def test_each_thickness_goes_to_its_own_stock():
    plan = cgpack.solve(cgpack.read_job(DATA / "blanks.toml"), rounds=20)
    on_thick = {part.item for pattern in plan.patterns if pattern.stock == "sheet 5 mm" for part in pattern.placements}
    assert on_thick == {"base"} and tally.stock_counts(plan.patterns)["offcut 3 mm"] <= 2


@pytest.mark.parametrize(("kind", "item"), [("rectangles", (100, 100, 6)), ("circles", (100, 3))])
def test_a_part_used_sheet_is_packed_to_one_end(kind, item):
    stock = {"length": 1000, "width": 300, "thickness": 2, "density": 8}
    (pattern,) = solved(kind, stock, [item]).patterns
    assert pattern.remnant == pytest.approx(800 if kind == "rectangles" else 900, abs=5)


def test_mass():
    plan = solved("rectangles", {"length": 1000, "width": 500, "thickness": 2, "density": 8}, [(500, 400, 1)])
    assert "8.0 kg bought, 3.2 kg used, 0.0 kg scrapped, 4.8 kg left as remnant" in plan.summary()


def test_three_staggered_rows_on_a_coil():
    plan = solved("circles", {"coil": True, "width": 280.7}, [(100, 3000)], gap=2, margin=2)
    (stroke,) = plan.patterns
    assert (stroke.count, stroke.pitch, plan.objective) == (1000, 102, 102_000)
    assert Measures(plan).fill(stroke) == pytest.approx(0.823, abs=5e-4) and 90_000 < plan.bound <= plan.objective
    assert "1000 strokes at a pitch of 102 mm = 102 m" in plan.summary()


def test_the_master_picks_the_width_and_the_last_stroke_is_short():
    coils = [{"coil": True, "width": 100, "cost": 1}, {"coil": True, "width": 120, "cost": 1.1}]
    plan = cgpack.solve(
        job("rectangles", coils, [{"length": 50, "width": 40, "quantity": 302, "rotate": False}]), rounds=50
    )
    assert plan.patterns[0].stock == "s1" and plan.objective <= 101 * 55 and placed(plan) == 302


@pytest.mark.parametrize(("across", "up"), [(3, 1), (7, 3), (21, 2)])
def test_parts_with_long_decimals_that_fill_a_sheet_need_no_trim(across, up):
    plan = solved("rectangles", (1000, 500), [(1000 / across, 500 / up, across * up)], cuts="guillotine", rounds=5)
    assert cgpack.check_plan(plan) == []
    assert [len(pattern.cuts) for pattern in plan.patterns] == [across * up - 1]  # each cut makes one more piece


def test_a_trim_of_a_ten_thousandth_is_still_cut():
    plan = solved("rectangles", (1000, 500), [(333.3333, 500, 3)], cuts="guillotine", rounds=5)
    assert [cut.x1 for cut in plan.patterns[0].cuts] == [333.3333, 666.6666, 999.9999]
