"""Each fault of a layout, at both sides of its limit. The checker allows 1e-6 at every contact."""

import math

import pytest
from attrs import evolve

from cgpack.kinds.legality import layers, layout_faults
from cgpack.kinds.rectangles.replay import cut_faults
from cgpack.model.plan import Cut
from cgpack.model.space import Layout, Piece, Problem, Rules, Space, Spot, Zone

SHEET = Space(length=100, width=60)
ROOM = evolve(SHEET, height=30)
ROD = Piece(name="rod", length=10)
DISC = Piece(name="disc", diameter=10, height=10, weight=3)
RING = Piece(name="ring", diameter=40, inner_diameter=30)
TILE = Piece(name="tile", length=10, width=10)
CUBE = Piece(name="cube", length=10, width=10, height=10, weight=4)
SQUARE = Piece(name="square", outline=((0, 0), (10, 0), (10, 10), (0, 10)))
FRAME = Piece(name="frame", outline=((0, 0), (40, 0), (40, 40), (0, 40)), holes=(((5, 5), (35, 5), (35, 35), (5, 35)),))
FLAT = {"circles": DISC, "rectangles": TILE, "boxes": CUBE, "shapes": SQUARE}


def faults(kind, space, pieces, spots, pitch=0, coil_width=0, **rules):
    layout = Layout([Spot(*spot) for spot in spots], pitch, coil_width)
    return list(layout_faults(Problem(kind, space, tuple(pieces), Rules(**rules)), layout))


def at_corners(kind, space, corners, **rules):
    """Parts of 10 each way, each given by the lowest corner of its bounding box."""
    size = {"rectangles": (10, 10), "boxes": (10, 10, 10)}.get(kind, ())
    shift = 5 if kind == "circles" else 0
    return faults(kind, space, [FLAT[kind]], [(0, x + shift, y + shift, 0, size) for x, y in corners], **rules)


def assert_limit(faults_when_past_by, words, allowed=1e-6):
    assert faults_when_past_by(0) == faults_when_past_by(0.9 * allowed) == []
    (fault,) = faults_when_past_by(1.1 * allowed)
    assert words in fault


@pytest.mark.parametrize("kind", FLAT)
@pytest.mark.parametrize(("margin", "words"), [(0, "crosses the edge"), (2, "crosses the margin")])
def test_each_edge(kind, margin, words):
    def placed(x, y):
        return at_corners(kind, ROOM if kind == "boxes" else SHEET, [(x, y)], margin=margin)

    assert_limit(lambda by: placed(margin - by, 20), words)
    assert_limit(lambda by: placed(90 - margin + by, 20), words)
    assert_limit(lambda by: placed(20, margin - by), words)
    assert_limit(lambda by: placed(20, 50 - margin + by), words)


@pytest.mark.parametrize("kind", FLAT)
@pytest.mark.parametrize(("gap", "words"), [(0, "overlap"), (3, "are too close")])
def test_two_neighbours(kind, gap, words):
    # A true shape is shrunk by the tolerance, so two of them gain it twice.
    space, allowed = ROOM if kind == "boxes" else SHEET, 2e-6 if kind == "shapes" else 1e-6
    assert_limit(lambda by: at_corners(kind, space, [(20, 20), (30 + gap - by, 20)], gap=gap), words, allowed)
    assert_limit(lambda by: at_corners(kind, space, [(20, 30 + gap - by), (20, 20)], gap=gap), words, allowed)


@pytest.mark.parametrize("kind", FLAT)
@pytest.mark.parametrize("zone", [Zone(x=50, y=25, diameter=20), Zone(x=40, y=15, length=20, width=20)])
@pytest.mark.parametrize(("gap", "words"), [(0, "covers a keep-out zone"), (3, "closer than the zone_gap")])
def test_a_zone(kind, zone, gap, words):
    # Both zones reach from 40 to 60, and from 15 to 35.
    space = evolve(ROOM if kind == "boxes" else SHEET, keep_out=(zone,))
    assert_limit(lambda by: at_corners(kind, space, [(30 - gap + by, 20)], zone_gap=gap), words)
    assert_limit(lambda by: at_corners(kind, space, [(60 + gap - by, 20)], zone_gap=gap), words)
    assert_limit(lambda by: at_corners(kind, space, [(45, 35 + gap - by)], zone_gap=gap), words)


def test_the_rim_of_a_round_shelf():
    # A radius of 52, less the margin, is 50. The square's far corner lies 30 and 40 from the middle.
    shelf = Space(diameter=104)
    assert_limit(lambda by: faults("circles", shelf, [DISC], [(0, 52, 97 + by)], margin=2), "margin")
    assert not at_corners("shapes", shelf, [(72, 82)], margin=2)
    assert at_corners("shapes", shelf, [(72, 82.00001)], margin=2) == ["square at (72, 82.00001) crosses the margin"]


def test_the_ends_of_a_bar_and_the_kerf():
    def cut(*places, **rules):
        return faults("bars", Space(length=50), [ROD], [(0, x) for x in places], **rules)

    assert_limit(lambda by: cut(-by), "crosses the end")
    assert_limit(lambda by: cut(2 - by, margin=2), "crosses the margin")
    assert_limit(lambda by: cut(38 + by, margin=2), "crosses the margin")
    assert_limit(lambda by: cut(13 - by, 0, gap=3), "too close to the part before it")


def test_every_piece_that_lies_within_a_long_one_is_named():
    found = faults("bars", Space(length=50), [evolve(ROD, length=40), ROD], [(0, 0), (1, 5), (1, 25)])
    assert found == [f"rod at ({x}) is too close to the part before it" for x in (5, 25)]


@pytest.mark.parametrize("spot", [(-1, 5, 5), (1, 5, 5), (0, math.inf, 5), (0, 5, math.nan), (0, 5, 5, math.inf)])
def test_a_spot_must_be_of_a_piece_and_somewhere(spot):
    assert faults("circles", SHEET, [DISC], [spot]) == ["a piece is unknown, or a coordinate is not finite"]


def test_an_empty_layout_is_legal():
    assert faults("circles", SHEET, [DISC], []) == []


def test_the_weight_counts_the_shelves_between_layers():
    # Three discs of 3, and one shelf of 2.
    def load(space, z, limit):
        spots = [(0, 5, 5), (0, 15, 5), (0, 25, 5, z)]
        return faults("circles", evolve(space, max_weight=limit), [DISC], spots, spacer_weight=2)

    assert_limit(lambda by: load(ROOM, 10, 11 - by), "it weighs 11, more than the max_weight")
    assert_limit(lambda by: load(SHEET, 0, 9 - by), "it weighs 9,")


def test_three_layers_have_two_shelves():
    assert_limit(lambda by: stacked(0, 10, 20, space=evolve(ROOM, max_weight=13 - by), spacer_weight=2), "weighs 13")


def test_boxes_stand_on_no_shelves():
    spots = [(0, 0, 0, z, (10, 10, 10)) for z in (0, 10)]
    assert not faults("boxes", evolve(ROOM, max_weight=8), [CUBE], spots, spacer_weight=2)


# Layers.


def stacked(*floors, space=ROOM, **rules):
    return faults("circles", space, [DISC], [(0, 5, 5, z) for z in floors], **rules)


def test_spots_are_sorted_into_layers_to_six_decimals():
    spots = [Spot(0, 0, 0, z) for z in (10.0000004, 0, 10, 10.000001)]
    assert [(z, len(layer)) for z, layer in layers(spots).items()] == [(0, 1), (10, 2), (10.000001, 1)]


def test_a_layer_clears_the_floor_the_one_below_and_the_lid():
    assert not stacked(0) and not stacked(0, 12 - 1e-6, spacer=2) and not stacked(20 + 1e-6)
    for found in (stacked(-3e-6), stacked(0, 12 - 3e-6, spacer=2), stacked(20 + 3e-6)):
        assert len(found) == 1 and "hits the one below it, or the lid" in found[0]
    assert_limit(lambda by: stacked(20, space=evolve(ROOM, height=30 - by)), "or the lid", allowed=2e-6)
    assert_limit(lambda by: stacked(0, 12, spacer=2 + by), "hits the one below", allowed=2e-6)


def test_the_tallest_part_sets_a_layer_s_height():
    pieces, floor = [DISC, evolve(DISC, height=15)], [(0, 5, 5), (1, 15, 5)]
    assert not faults("circles", ROOM, pieces, [*floor, (0, 5, 5, 15)])
    assert faults("circles", ROOM, pieces, [*floor, (0, 5, 5, 14)])
    assert faults("circles", evolve(ROOM, height=14), pieces, floor)
    assert faults("circles", ROOM, pieces, floor, layer_heights="equal") == ["the layer at z = 0 mixes heights"]
    assert not stacked(0, 10, layer_heights="equal")


def test_the_parts_of_each_layer_must_lie_apart():
    assert stacked(0, 10, 10) == ["disc at (5, 5, 10) and disc at (5, 5, 10) overlap"]


def test_the_number_of_layers():
    assert not stacked(0, 10, space=evolve(ROOM, max_layers=2))
    assert stacked(0, 10, 20, space=evolve(ROOM, max_layers=2)) == ["it has 3 layers, more than the max_layers of 2"]
    assert stacked(10, space=SHEET) == ["it has layers, but the stock has no height"]


def test_nothing_stands_above_a_part_that_no_post_clears():
    assert not stacked(0, post_heights=(9,))
    assert_limit(lambda by: stacked(0, 15, post_heights=(10 - by,)), "taller than every post")


# Coil.

COIL, SLIT = Space(width=10, coil=True), Space(coil=True)


@pytest.mark.parametrize(("space", "pitch"), [(COIL, 0), (COIL, -10), (COIL, math.inf), (SHEET, 10), (SHEET, -10)])
def test_only_a_coil_has_a_pitch(space, pitch):
    assert at_corners("circles", space, [(0, 0)], pitch=pitch) == ["a pattern has a pitch on a coil, and only there"]


@pytest.mark.parametrize(("space", "width"), [(SLIT, 0), (SLIT, -10), (SLIT, math.inf), (COIL, 10), (COIL, -10)])
def test_only_a_coil_that_is_slit_to_order_has_a_width_of_its_own(space, width):
    (fault,) = at_corners("circles", space, [(0, 0)], pitch=10, coil_width=width)
    assert "coil_width" in fault


def test_a_pitch_and_a_width_may_be_small():
    assert not faults("circles", SLIT, [Piece(diameter=0.5)], [(0, 0, 0.25)], pitch=0.5, coil_width=0.5)


@pytest.mark.parametrize("kind", ["circles", "rectangles", "shapes"])
def test_a_coil_has_edges_and_no_ends(kind):
    assert not at_corners(kind, COIL, [(-50, 0)], pitch=13, gap=3)
    assert "too close" in at_corners(kind, COIL, [(-50, 0)], pitch=12.99999, gap=3)[0]
    assert not at_corners(kind, SLIT, [(0, 0)], pitch=10, coil_width=10)
    assert "edge" in at_corners(kind, SLIT, [(0, 0)], pitch=10, coil_width=9.99999)[0]


def test_a_part_must_clear_those_of_strokes_far_behind():
    # At a pitch of 20, five strokes bring the first part from 200 to 300.
    assert not at_corners("circles", COIL, [(200, 0), (310, 0)], pitch=20)
    assert at_corners("circles", COIL, [(200, 0), (309, 0)], pitch=20)


def test_a_short_pitch_is_followed_for_many_strokes():
    # 200 strokes of 0.5 bring the first part to 100.
    def lane(x):
        return faults("circles", COIL, [Piece(diameter=0.25)], [(0, 0, 5), (0, x, 5)], pitch=0.5)

    assert not lane(100.25) and lane(100.1)


def test_two_lanes_keep_the_gap_from_stroke_to_stroke():
    # Three strokes bring the second part level with the first. Their centres are then 31 apart.
    def lanes(gap):
        return at_corners("circles", Space(width=60, coil=True), [(200, 0), (80, 31)], pitch=40, gap=gap)

    assert not lanes(21) and lanes(21.1)


def test_a_stroke_that_reaches_too_far_is_not_followed():
    # Two parts on 100,001 strokes are more than four times the 50,000 parts of a pattern.
    found = at_corners("circles", COIL, [(0, 0), (1_999_990, 0)], pitch=20)
    assert found == ["its parts reach over too many strokes"]


# Circles and nests.


def test_bounding_squares_must_not_meet_at_a_corner():
    assert_limit(lambda by: at_corners("circles", SHEET, [(0, 0), (10 - by, 9)], layout="squares"), "too close")
    assert_limit(lambda by: at_corners("circles", SHEET, [(0, 0), (6 - 0.6 * by, 8 - 0.8 * by)]), "overlap")


@pytest.mark.parametrize("rules", [{"gap": 2}, {"gap": 5, "nest_clearance": 2}])
def test_a_disc_keeps_the_clearance_in_a_bore(rules):
    # 8 off the middle, its far side is at 13, and the bore's wall at 15.
    def nested(by):
        return faults("circles", SHEET, [RING, DISC], [(1, 38 + by, 30), (0, 30, 30)], nesting="single", **rules)

    assert_limit(nested, "ring at (30, 30) and disc at (38")


def test_a_ring_s_wall_stands_in_for_the_gap():
    # The disc is 5 from the next ring, through its host's wall. Both rings are too close, and it is not.
    spots = [(0, 20, 30), (1, 30, 30), (0, 60, 30)]
    found = faults("circles", SHEET, [RING, DISC], spots, nesting="single", gap=6, nest_clearance=0)
    assert found == ["ring at (20, 30) and ring at (60, 30) are too close"]


def test_neighbours_in_one_bore_owe_the_gap():
    def pair(by):
        spots = [(0, 30, 30), (1, 24, 30), (1, 36 - by, 30)]
        return faults("circles", SHEET, [RING, DISC], spots, nesting="multiple", gap=2)

    assert_limit(pair, "are too close")


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_single_nesting_goes_to_any_depth(order):
    pieces = [RING, Piece(diameter=28, inner_diameter=20), DISC]
    assert not faults("circles", SHEET, pieces, [(piece, 30, 30) for piece in order], nesting="single")


# True shapes.


def test_a_shape_keeps_the_clearance_in_a_hole():
    def nested(by, order=1, nesting="single"):
        spots = [(0, 10, 10), (1, 17 - by, 25)][::order]
        return faults("shapes", SHEET, [FRAME, SQUARE], spots, nesting=nesting, nest_clearance=2)

    assert_limit(nested, "overlap", allowed=2e-6)
    assert not nested(0, order=-1) and nested(0, nesting="none")


@pytest.mark.parametrize(("allowed", "angle"), [(90, 90), (270, -90), (0, 360)])
def test_a_shape_lies_at_one_of_its_angles(allowed, angle):
    piece = evolve(SQUARE, angles=(allowed, 45))
    for sign in (1, -1):
        assert_limit(
            lambda by, sign=sign: faults("shapes", SHEET, [piece], [(0, 30, 30, 0, (angle + sign * by, 0))]), "degrees"
        )
    assert faults("shapes", SHEET, [piece], [(0, 30, 30, 0, (angle + 180, 0))])


def test_a_shape_is_mirrored_only_if_it_may_be():
    spots = [(0, 30, 30, 0, (17, 1))]
    assert not faults("shapes", SHEET, [evolve(SQUARE, mirror=True)], spots)
    assert faults("shapes", SHEET, [SQUARE], spots) == ["square at (30, 30) may not be mirrored"]


# Rectangles and their cuts.


def test_a_rectangle_has_its_own_size():
    assert_limit(lambda by: faults("rectangles", SHEET, [TILE], [(0, 0, 0, 0, (10, 10 - by))]), "may not lie as 10 ×")
    assert faults("rectangles", SHEET, [TILE], [(0, 0, 0)]) == ["tile at (0, 0) may not lie as a part of no size"]


def test_the_blade_must_span_the_sheet():
    def cut(blade):
        return at_corners("rectangles", SHEET, [(0, 0)], cuts="guillotine", max_cut=blade)

    assert not cut(60) and cut(59.99) == ["guillotine cuts of at most 59.99 cannot free its parts"]


def replayed(*lines, **rules):
    """Two strips of 10 × 60, at x = 0 and x = 12, with a kerf of 2."""
    problem = Problem("rectangles", SHEET, (), Rules(gap=2, **rules))
    spots = [Spot(0, x, 0, 0, (10, 60)) for x in (0, 12)]
    return list(cut_faults(problem, spots, list(enumerate((Cut(1, *line) for line in lines), 1))))


def test_a_listed_cut_runs_from_edge_to_edge():
    words = "cut 1 does not run straight from edge to edge"
    assert_limit(lambda by: replayed((10, 0, 10, 60 - by)), words, allowed=4e-6)
    assert_limit(lambda by: replayed((10, 60, 10, by)), words, allowed=4e-6)
    assert_limit(lambda by: replayed((10, 0, 10 + by, 60)), words, allowed=4e-6)
    assert words in replayed((100, 0, 100, 60))[0] and words in replayed((-2, 0, -2, 60))[0]


def test_a_listed_cut_and_its_kerf_miss_the_parts():
    assert_limit(lambda by: replayed((10 - by, 0, 10 - by, 60)), "cut 1 runs through a part", allowed=4e-6)
    assert_limit(lambda by: replayed((10 + by, 0, 10 + by, 60)), "cut 1 runs through a part", allowed=4e-6)
    assert replayed((0, 30, 100, 30)) == ["cut 1 runs through a part"]


def test_a_listed_cut_is_no_longer_than_the_blade():
    assert_limit(lambda by: replayed((10, 0, 10, 60), max_cut=60 - by), "longer than the max_cut", allowed=4e-6)


def test_the_listed_cuts_free_every_part():
    assert replayed((22, 0, 22, 60)) == ["its cuts do not free every part"]
    assert not replayed((22, 0, 22, 60), (10, 0, 10, 60), (24, 30, 100, 30))  # the last one cuts up the waste


@pytest.mark.parametrize("turned", [False, True])
def test_cuts_are_followed_into_the_pieces_that_they_make(turned):
    def cut(*lines):
        # Two tiles of 10 lie at x = 52 and x = 64, in a strip from y = 22 to 32. The kerf is 2, and the blade 60.
        def pair(x, y):
            return (y, x) if turned else (x, y)

        length, width = pair(100, 60)
        problem = Problem("rectangles", Space(length=length, width=width), (), Rules(gap=2, max_cut=60))
        spots = [Spot(0, *pair(x, 22), 0, (10, 10)) for x in (52, 64)]
        cuts = [Cut(1, *pair(*line[:2]), *pair(*line[2:])) for line in lines]
        return list(cut_faults(problem, spots, list(enumerate(cuts, 1))))

    strip = (50, 0, 50, 60), (52, 20, 100, 20), (52, 32, 100, 32)
    assert not cut(*strip, (62, 22, 62, 32), (74, 22, 74, 32))
    assert cut(*strip) == ["its cuts do not free every part"]
    assert cut(*strip, (62, 20, 62, 32)) == ["cut 4 does not run straight from edge to edge of a piece"]


def test_a_kerf_may_hang_over_the_near_edge():
    # A trim of 1 is shaved off by a kerf of 2 that begins at −1.
    problem, spots = Problem("rectangles", SHEET, (), Rules(gap=2)), [Spot(0, 1, 0, 0, (10, 60))]
    assert not list(cut_faults(problem, spots, [(1, Cut(1, -1, 0, -1, 60))]))


# Boxes.


def piled(corners, pieces=(CUBE,), space=ROOM, **rules):
    """Each corner is (x, z), or (x, z, piece)."""
    spots = [(piece[0] if piece else 0, x, 0, z, (10, 10, 10)) for x, z, *piece in corners]
    return faults("boxes", space, pieces, spots, **rules)


def test_a_box_stays_between_floor_and_lid_whatever_the_margin():
    def lifted(z):
        return faults("boxes", ROOM, [CUBE], [(0, 2, 2, z, (10, 10, 10))], support=0, margin=2)

    assert_limit(lambda by: lifted(-by), "crosses")
    assert_limit(lambda by: lifted(20 + by), "crosses")


def test_a_box_rests_on_the_floor_or_on_another_with_no_gap():
    assert_limit(lambda by: piled([(0, by)]), "is not supported")
    assert_limit(lambda by: piled([(0, 10 + by), (0, 0)], gap=3), "is not supported")
    assert_limit(lambda by: piled([(0, 0), (0, 10 - by)], support=0), "overlap")


def test_the_share_of_a_base_that_is_carried():
    # 4 along leaves 60 of 100. A millionth of that is 6e-6 further along.
    assert_limit(lambda by: piled([(0, 0), (4 + by, 10)], support=0.6), "is not supported", allowed=6e-6)
    assert not piled([(0, 0), (10, 0), (4, 10)])


def test_a_load_is_shared_by_the_areas_of_contact():
    # Two boxes of 4 stand on a bridge, of which the weak box carries 3 in 10.
    def bridged(by):
        pieces = CUBE, evolve(CUBE, name="weak", max_load=2.4 - by)
        return piled([(0, 0), (10, 0, 1), (3, 10), (3, 20)], pieces)

    assert_limit(bridged, "weak at (10, 0, 0) bears 2.4, more than its max_load")


def test_nothing_rests_on_a_box_that_is_not_stackable():
    pieces = CUBE, evolve(CUBE, stackable=False)
    assert_limit(lambda by: piled([(0, 0, 1), (10 - by, 10)], pieces, support=0), "is not stackable")
    assert not piled([(0, 0), (0, 10, 1)], pieces)


@pytest.mark.parametrize(
    ("keys", "legal"),
    [
        ({"rotate": False}, {(1, 2, 3)}),
        ({}, {(1, 2, 3), (2, 1, 3)}),
        ({"upright": ("width",)}, {(1, 3, 2), (3, 1, 2)}),
    ],
)
def test_a_box_stands_only_as_it_may(keys, legal):
    box = Piece(length=1, width=2, height=3, **keys)
    turns = (1, 2, 3), (2, 1, 3), (1, 3, 2), (3, 1, 2), (2, 3, 1), (3, 2, 1)
    assert {turn for turn in turns if not faults("boxes", ROOM, [box], [(0, 0, 0, 0, turn)])} == legal
