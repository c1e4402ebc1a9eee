"""Ceilings that can be worked by hand. Each row is one ceiling, with a share for each piece."""

import math

import numpy as np
import pytest

from cgpack.kinds.ceilings import ceilings
from cgpack.kinds.common import block_ceilings
from cgpack.kinds.common.block_ceilings import dual_feasible
from cgpack.model.space import Piece, Problem, Rules, Space

RING = Piece(diameter=10, inner_diameter=6, height=5)  # its metal is π (25 − 9)
PLATE = Piece(length=4, width=3, rotate=False)


def shares(kind, space, pieces, **rules):
    return ceilings(Problem(kind, space, tuple(pieces), Rules(**rules)))


def of_bars(room, *lengths, **rules):
    return shares("bars", Space(length=room), [Piece(length=length) for length in lengths], **rules)


def just_below(found, exact, by=1e-11):
    """A share may be too small by a hair, and never too large."""
    exact = np.array(exact)
    return found.shape == exact.shape and bool(((found <= exact) & (found >= exact * (1 - by))).all())


def test_the_rounding_functions_of_fekete_and_schepers():
    # Step k counts the whole (k + 1)ths of the room in a size, as kths. An exact multiple keeps its share.
    rows = [row.tolist() for row in dual_feasible(np.array([3, 4, 5, 6, 7]), room=12, steps=2)]
    assert rows == [[3 / 12, 4 / 12, 5 / 12, 6 / 12, 7 / 12], [0, 0, 0, 1 / 2, 1], [0, 1 / 3, 1 / 2, 1 / 2, 1 / 2]]


def test_a_bar_has_its_length_and_four_roundings():
    expected = [[0.4, 0.3], [0, 0], [1 / 2, 0], [1 / 3, 1 / 3], [0.4, 1 / 4]]
    assert just_below(of_bars(10, 4, 3), expected)
    assert of_bars(10, 4, 3)[0, 0] < 0.4


@pytest.mark.parametrize(("room", "reached"), [(9, 7), (10, 10), (11, 10), (12, 12), (23, 22)])
def test_room_that_no_sum_of_sizes_reaches_does_not_count(room, reached):
    # Sums of 5 and 7 are 5, 7, 10, 12, 14, 15, 17, 19, 20, 21, 22, 24, ...
    assert just_below(of_bars(room, 5, 7)[0], [5 / reached, 7 / reached])


@pytest.mark.parametrize(("most", "reached"), [(22, 10), (21, 11)])
def test_the_sums_are_not_worked_out_if_that_is_too_much_work(monkeypatch, most, reached):
    monkeypatch.setattr(block_ceilings, "MOST_BITS", most)
    assert just_below(of_bars(11, 5, 7)[0], [5 / reached, 7 / reached])


def test_the_kerf_grows_pieces_and_room_and_the_margin_shrinks_the_room():
    # 4 + 1 and 3 + 1, in 14 − 2 + 1.
    assert just_below(of_bars(14, 4, 3, gap=1, margin=1)[0], [5 / 13, 4 / 13])


def test_a_piece_that_fits_nowhere_takes_more_than_all():
    assert just_below(of_bars(10, 5, 11)[0], [1 / 2, 2])
    assert just_below(of_bars(10, 11)[0], [2])


def test_a_rectangle_has_a_rounding_for_each_side():
    # Above half of both sides, it takes the whole sheet. The unit square lets sums reach every length.
    found = shares("rectangles", Space(length=10, width=10), [Piece(length=6, width=6), Piece(length=1, width=1)])
    assert len(found) == 5 * 5 and just_below(found[0], [0.36, 0.01]) and just_below(found[6], [1, 0])


def test_a_piece_counts_as_it_lies_best():
    # By halves, 6 × 4 on 10 × 7 takes all. Turned, its length of 4 is below half, and it counts for nothing.
    sheet, dot = Space(length=10, width=7), Piece(length=1, width=1)
    assert just_below(shares("rectangles", sheet, [Piece(length=6, width=4, rotate=False), dot])[6], [1, 0])
    assert just_below(shares("rectangles", sheet, [Piece(length=6, width=4), dot])[6], [0, 0])


def test_a_box_has_two_roundings_for_each_side():
    found = shares("boxes", Space(length=4, width=6, height=8), [Piece(length=2, width=2, height=2)])
    assert len(found) == 3 * 3 * 3 and just_below(found[0], [1 / 24])


def of_weights(limit, *weights):
    """The ceilings that come after the bar's own five."""
    return shares("bars", Space(length=10, max_weight=limit), [Piece(length=1, weight=w) for w in weights])[5:]


def test_weight_is_one_more_side_with_six_roundings():
    found = of_weights(2.5, 1.5, 0.5, 0)
    assert len(found) == 7 and just_below(found[0], [0.6, 0.2, 0]) and just_below(found[1], [1, 0, 0])


def test_weight_gives_no_ceiling_without_a_limit_or_without_weights():
    assert len(of_weights(math.inf, 1)) == len(of_weights(5, 0)) == 0


def test_extreme_weights_stay_within_whole_numbers():
    assert just_below(of_weights(5, 1e30)[0], [11 / 5])  # any share above 1 will do
    assert just_below(of_weights(0, 1)[0], [1])
    assert just_below(of_weights(2e16, 0.5), [[0.5 / 2e16]])  # in tenths, the limit is too large
    assert len(of_weights(1e17, 1e16)) == 7 and just_below(of_weights(2e17, 1e16), [[0.05]])


def test_with_nesting_only_the_metal_of_a_ring_counts():
    found = shares("circles", Space(length=20, width=10), [RING], nesting="single")
    assert found.tolist() == [[pytest.approx(16 * math.pi / 200 * (1 - 1e-6), rel=1e-9)]]


def test_without_nesting_or_without_a_bore_the_whole_disc_counts():
    sheet = Space(length=20, width=10)
    assert shares("circles", sheet, [RING]).max() == pytest.approx(1 / 2, rel=1e-4)
    assert shares("circles", sheet, [Piece(diameter=10)], nesting="single").max() == pytest.approx(1 / 2, rel=1e-4)


def test_layers_count_by_volume_by_their_rise_and_by_their_number():
    # The part is 12 of the floor's 108, and 12 of the 8 × 12 that sums can reach. It rises 5 + 1 in a room of 20 + 1.
    basket = Space(length=9, width=12, height=20, max_layers=2)
    found = shares("rectangles", basket, [Piece(length=4, width=3, height=5, rotate=False)], spacer=1)
    assert just_below(found[:3], [[12 / 108 * 5 / 20], [12 / 96 * 6 / 21], [12 / 96 / 2]], by=2e-6)


def test_a_layer_s_sharper_ceilings_serve_the_whole_stack():
    # Only one part of 6 × 7 goes on a floor of 10 × 10, so it takes a whole layer, and that a quarter of the stack.
    found = shares("rectangles", Space(length=10, width=10, height=20), [Piece(length=6, width=7, height=5)])
    assert found.max() == pytest.approx(1 / 4, rel=1e-5)


def test_a_layer_s_shelf_weighs_with_its_ware():
    # Parts of 10 fill a layer each. Two of them and the shelf between weigh 50, which is just the limit.
    basket, part = Space(length=10, width=10, height=99, max_weight=50), Piece(length=10, width=10, height=1, weight=10)
    assert shares("rectangles", basket, [part], spacer_weight=30).max() == pytest.approx(1 / 2, rel=1e-5)


def test_nested_layers_count_by_their_metal():
    found = shares("circles", Space(length=20, width=10, height=20), [RING], nesting="single", spacer=1)
    assert just_below(found, 16 * math.pi / 200 * np.array([[5 / 20], [6 / 21]]), by=2e-6)


def test_on_a_coil_a_share_is_a_length():
    # 4 × 3 on a width of 6 takes 2 of the length. The sheet is 100,000 parts long, and 4 of those are its ends.
    found = shares("rectangles", Space(width=6, coil=True), [PLATE])
    assert found[0, 0] == pytest.approx(2 * (1 - 4 / 100_000), rel=1e-9)


def test_the_ends_of_a_coil_s_sheet_allow_for_the_gap_and_the_margins():
    # The longest is 4 + 1 + 2 × 2 = 9. Parts of 5 × 4 fill 899,995 of its 900,000 − 3, and 8 of its 11 − 3 across.
    found = shares("rectangles", Space(width=11, coil=True), [PLATE], gap=1, margin=2)
    assert found[0, 0] == pytest.approx(5 / 899_995 * 4 / 8 * (900_000 - 36), rel=1e-9)


def test_few_lanes_make_a_stroke_as_long_as_its_parts():
    # Turned, it is 3 long. With the gap that is 4, for two lanes.
    coil, plate = Space(width=60, coil=True), Piece(length=4, width=3)
    found = shares("rectangles", coil, [plate], gap=1, lanes=2)
    assert found[-1, 0] == pytest.approx(2 - 1e-6, abs=1e-12)
    assert len(found) == len(shares("rectangles", coil, [plate], gap=1)) + 1


def test_on_a_coil_that_is_slit_to_order_a_share_is_the_metal_s_area():
    found = shares("circles", Space(coil=True), [RING])
    assert found.tolist() == [[pytest.approx(16 * math.pi * (1 - 1e-5), rel=1e-9)]]
