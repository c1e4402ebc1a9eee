import math

import pytest

import cgpack
from tests.files.drawings.support import SQUARE, STOCK, area, dxf, items, lines, plate, svg
from tests.support import run


@pytest.fixture
def drawn(tmp_path):
    return lambda draw, units=4: dxf(tmp_path, draw, units)


def test_loose_doubled_lines_and_arcs_with_a_gap_make_one_part(drawn):
    def draw(space):
        lines(space, [(100, 60), (0, 60), (0, 0.01)])
        lines(space, [(0, 0), (100, 0), (0, 0)])
        space.add_arc((100, 30), 30, -90, 90)
        space.add_circle((50, 30), 10)
        space.add_text("M20").set_placement((50, 30))
        space.add_linear_dim((0, -20), (0, 0), (100, 0)).render()

    (part,) = items(drawn(draw))
    true = 6000 + math.pi * (450 - 100)
    assert true <= area(part) < 1.003 * true and len(part.holes) == 1


def test_blocks_mirrored_extrusions_and_curves(drawn):
    def draw(space):
        block = space.doc.blocks.new("half")
        block.add_lwpolyline([(0, 0, 0), (40, 0, 1)], "xyb", close=True)
        space.add_blockref("half", (0, 0), {"xscale": 2, "yscale": 2})
        space.add_circle((-200, 0), 10, {"extrusion": (0, 0, -1)})
        space.add_ellipse((300, 0), (30, 0), 0.5)

    assert [area(part) for part in items(drawn(draw))] == pytest.approx([math.pi * n for n in (800, 100, 450)], 0.004)


def test_the_unit_is_the_file_s_unless_one_is_given(drawn):
    path = drawn(lambda space: space.add_lwpolyline([(0, 0), (4, 0), (0, 3)], close=True), units=1)
    assert area(items(path)[0]) == pytest.approx(6 * 25.4**2) and area(items(path, file_units="cm")[0]) == 600
    assert "'part' is 101.6 × 76.2 mm; the drawing is in inches, as the file says" in run("inspect", path).output


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda space: (lines(space, [*SQUARE, (0, 5)]), space.add_circle((50, 30), 9)), r"does not close.*\(0, 5\)"),
        (lambda space: space.add_lwpolyline([(0, 0), (80, 80), (80, 0), (0, 80)], close=True), r"itself at \(40, 40\)"),
        (lambda space: (space.add_circle((0, 0), 5), space.add_circle((8, 0), 5)), "two contours cross at"),
        (lambda space: space.add_text("nothing"), "no lines"),
        (lambda space: (space.doc.add_xref_def("other.dxf", "x"), space.add_blockref("x", (0, 0))), "not in the file"),
        (lambda space: (space.doc.blocks.new("a").add_blockref("a", (0, 0)), space.add_blockref("a", (0, 0))), "depth"),
    ],
)
def test_a_faulty_drawing_is_refused_with_its_place(drawn, draw, cause):
    with pytest.raises(cgpack.InputError, match=cause):
        items(drawn(draw))


def test_a_frame_is_asked_about(drawn):
    def draw(space):
        space.add_lwpolyline(SQUARE, close=True)
        for centre, radius in (((25, 30), 20), ((25, 30), 5), ((70, 30), 15)):
            space.add_circle(centre, radius)

    with pytest.raises(cgpack.InputError, match="--frame drop"):
        items(drawn(draw))
    assert [len(part.holes) for part in items(drawn(draw), frame="drop")] == [1, 0]


def test_an_svg_is_scaled_and_turned_upright(tmp_path):
    (part,) = items(svg(tmp_path, '<g transform="translate(10 10)"><path d="M0 0 V60 H80 Z"/></g>'))
    assert set(part.outline) == {(0, 0), (40, 0), (0, 30)}


def test_an_svg_with_no_size_is_in_pixels_and_says_so(tmp_path):
    order = cgpack.read_job(svg(tmp_path, '<rect width="96" height="192"/>', ""), STOCK)
    assert area(order.items[0]) == pytest.approx(25.4 * 50.8) and "96 pixels" in order.warnings[0]


def test_an_svg_never_follows_a_link(tmp_path):
    with pytest.raises(cgpack.InputError, match="not in the file"):
        items(svg(tmp_path, '<use href="other.svg#a"/>'))


def test_a_table_names_a_drawing_in_each_row(tmp_path):
    svg(tmp_path, '<path d="M0 0 V60 H80 Z"/>')
    table = 'Part;DXF file;Qty;Angles;Diameter\nwedge;part.svg;12;"0, 180";\nwasher;;5;;40\n'
    (tmp_path / "order.csv").write_text(table)
    wedge, washer = items(tmp_path / "order.csv")
    assert (wedge.name, wedge.quantity, wedge.angles, area(wedge)) == ("wedge", 12, (0, 180), 600)
    assert (washer.diameter, washer.quantity) == (40, 5)


@pytest.mark.parametrize(
    ("draw", "areas"),
    [
        (lambda s: (plate(s, "Sketch1"), s.add_circle((30, 30), 10, {"layer": "Splines"})), [6000 - 100 * math.pi]),
        (lambda s: (plate(s), s.add_lwpolyline([(x + 100, y) for x, y in SQUARE], close=True)), [6000, 6000]),
        (
            lambda s: [
                lines(s, e) for e in ([(-1, 0), (101, 0)], [(100, -1), (100, 61)], [(101, 60), (0, 60), (0, -1)])
            ],
            [6000],
        ),
        (lambda s: (s.add_arc((0, 0), 10, 0, 200), s.add_arc((0, 0), 10, 170, 20)), [100 * math.pi]),
        (lambda s: (plate(s), lines(s, [(0, 0), (40, 0), (100, 0)])), [6000]),
        (lambda s: (lines(s, [(0, 0), (60, 0)]), lines(s, [(40, 0), *SQUARE[1:], (0, 0)])), [6000]),
        (lambda s: (plate(s), s.add_arc((30, 30), 10, 0, 358)), [6000 - 100 * math.pi]),
        (lambda s: (plate(s), s.add_circle((30, 30), 10), s.add_arc((30, 30), 10, 0, 90)), [6000 - 100 * math.pi]),
    ],
)
def test_untidy_drawings(drawn, draw, areas):
    parts = items(drawn(draw))
    assert list(map(area, parts)) == pytest.approx(areas, 0.001)
    assert not any(stroke.role == "mark" for part in parts for stroke in part.drawing)


def test_a_bend_line_that_overshoots_is_cut_to_the_part(drawn):
    (part,) = items(drawn(lambda s: (plate(s), lines(s, [(50, -9), (50, 69)], layer="IV_BendDown"))))
    assert set(part.drawing[0].points) == {(50, 0, 0), (50, 60, 0)}


def test_a_drawing_sheet_loses_its_border_and_title_block(drawn):
    def draw(space):
        for x, y, length, width in ((0, 0, 420, 297), (10, 10, 400, 277), (290, 10, 120, 40), (99, 99, 100, 60)):
            space.add_lwpolyline([(x, y), (x + length, y), (x + length, y + width), (x, y + width)], close=True)

    assert list(map(area, items(drawn(draw), frame="drop"))) == [6000]


@pytest.mark.parametrize(
    "body",
    [
        '<g transform="scale(4 1) rotate(45)"><circle cx="40" cy="40" r="20"/></g>',
        '<symbol id="s"><circle r="40"/></symbol><use href="#s" y="100"/><marker><rect width="9" height="9"/></marker>',
        '<rect width="100%" height="100%"/><circle cx="50" cy="50" r="40"/>',
        '<rect width="120" height="120" fill="none"/><circle cx="50" cy="50" r="40"/>',
        '<circle r="40"/><g id="Engrave"><circle r="9"/></g>',
    ],
)
def test_an_svg_is_read_as_it_is_shown(tmp_path, body):
    assert list(map(area, items(svg(tmp_path, body)))) == pytest.approx([400 * math.pi], 0.003)
