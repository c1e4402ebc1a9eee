"""A file is read as a viewer shows it."""

import math
from pathlib import Path

import ezdxf
import pytest

import cgpack
from tests.files.drawings.support import SQUARE, area, box, circle, dxf, figures, items, lines, plate, reading, svg

PAGE = 'width="200mm" height="100mm" viewBox="0 0 200 100"'
PLATE = '<rect x="10" y="10" width="100" height="50" fill="none" stroke="black"/>'
FILLS_ARE_CUT = {"layers": {"filled": "cut"}}
HOLE = '<circle cx="30" cy="30" r="5" {}/>'


def test_entities_that_share_a_handle_are_all_read():
    found = reading(Path(__file__).parent / "samples" / "repeated-handles.dxf")
    assert figures(found) == [(260, 130, 3, 0)]
    assert found.drawings[0].drawn == found.drawings[0].read == (260, 130)


def in_block(space, state):
    getattr(space.doc.layers.add("Holes"), state)()
    block = space.doc.blocks.new("holes", base_point=(5, 5))
    circle(block, 5, 5, 5, layer="CUT")
    circle(block, 25, 5, 5)
    plate(space)
    space.add_blockref("holes", (20, 20), {"layer": "Holes"})


def periodic(space):
    plate(space)
    corners = [(30, 20), (70, 20), (70, 40), (30, 40)]
    spline = space.add_open_spline(corners + corners[:3], knots=range(11))
    spline.closed = True


def upright(space):
    lines(space, [(x, 7, z) for x, z in (*SQUARE, SQUARE[0])])
    space.add_circle((-40, 30, 7), 8, {"extrusion": (0, 1, 0)})


def array(space):
    circle(space.doc.blocks.new("hole"), 0, 0, 3)
    plate(space)
    space.add_blockref("hole", (20, 10), {"rotation": 90}).grid((1, 4), (0, 12))


@pytest.mark.parametrize(
    ("draw", "holes"),
    [
        (lambda s: (plate(s), s.add_arc((50, 25), 10, 152.2, 512.2)), 1),
        (lambda s: (plate(s), s.add_ellipse((50, 25), (10, 0), 0.5, 1, 1 + math.tau)), 1),
        (lambda s: in_block(s, "on"), 2),
        (lambda s: in_block(s, "off"), 1),
        (lambda s: in_block(s, "freeze"), 0),
        (periodic, 1),
        (upright, 1),
        (array, 4),
        (lambda s: plate(s.doc.paperspace()), 0),
        (lambda s: (plate(s), box(s.doc.paperspace(), 0, 0, 297, 210)), 0),
        (lambda s: setattr(s.add_spline(SQUARE, degree=1), "closed", True), 0),
        (lambda s: s.add_hatch().paths.add_polyline_path(SQUARE), 0),
    ],
)
def test_a_dxf_is_read_as_it_is_shown(tmp_path, draw, holes):
    found = reading(dxf(tmp_path, draw))
    assert figures(found) == [(100, 60, holes, 0)] and not found.doubts


def test_a_closed_spline_through_points_has_no_corner_at_its_seam(tmp_path):
    points = [(50 * math.cos(n * math.pi / 6), 50 * math.sin(n * math.pi / 6)) for n in range(12)]
    (part,) = items(dxf(tmp_path, lambda space: setattr(space.add_spline(points), "closed", True)))
    radii = [math.dist(point[:2], (50, 50)) for point in part.drawing[0].points]
    assert min(radii) > 49.95 and max(radii) < 50.05


@pytest.mark.parametrize(("code", "millimetres"), [(9, 0.0254), (10, 914.4), (13, 0.001), (21, 304.8006096)])
def test_every_stated_unit_holds(tmp_path, code, millimetres):
    path = dxf(tmp_path, lambda space: box(space, 0, 0, 100 / millimetres, 60 / millimetres), units=code)
    assert area(items(path)[0]) == pytest.approx(6000, 1e-7)


@pytest.mark.parametrize("saving", ["binary", "no markers", "old line ends"])
def test_a_dxf_may_be_saved_in_other_ways(tmp_path, saving):
    path = dxf(tmp_path, periodic)
    tags = path.read_bytes().splitlines()
    if saving == "binary":
        ezdxf.readfile(path).saveas(path, fmt="bin")
    elif saving == "no markers":
        path.write_bytes(b"\n".join(b"\n".join(tag) for tag in zip(tags[::2], tags[1::2]) if tag[0] != b"100"))
    else:
        path.write_bytes(b"\r".join(tags) + b"\r\x1a")
    assert figures(reading(path)) == [(100, 60, 1, 0)]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: data.index(b"CIRCLE") - 4], "ends before its entities do"),
        (lambda data: data.replace(b"7.5", b"7x5"), "a CIRCLE .*cannot be read"),
        (lambda data: data.replace(b"7.5", b"nan"), "'nan' is no finite number"),
        (lambda data: data.replace(b"\nCIRCLE", b"\nREGION"), "a REGION, which cannot be read"),
    ],
)
def test_a_hole_is_never_lost_to_damage(tmp_path, damage, cause):
    path = dxf(tmp_path, lambda space: (plate(space), circle(space, 30, 30, 7.5)))
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(cgpack.InputError, match=cause):
        items(path)


@pytest.mark.parametrize(
    ("body", "holes"),
    [
        (HOLE.format('class="c" fill="none"') + "<style>.c{stroke:black}</style>", 1),
        ("<style>#g1 g > circle{stroke:#000}</style><g id='g1'><g>" + HOLE.format('fill="none"') + "</g></g>", 1),
        ("<style>circle{display:none!important}</style>" + HOLE.format('style="display:inline"'), 0),
        ('<flowRoot><flowRegion><rect x="20" y="20" width="30" height="10"/></flowRegion></flowRoot>', 0),
        ('<g opacity="0">' + HOLE.format("") + "</g>", 0),
        ('<g visibility="hidden">' + HOLE.format('visibility="visible"') + '<circle cx="60" cy="30" r="5"/></g>', 1),
        (HOLE.format('fill="none" stroke="black" stroke-opacity="0"'), 0),
        (HOLE.format('fill="white"'), 0),
        (
            "<switch><foreignObject requiredExtensions='x'/>"
            + HOLE.format("")
            + "<circle cx='60' cy='30' r='5'/></switch>",
            1,
        ),
        ('<clipPath id="c"><rect width="9" height="9"/></clipPath>' + HOLE.format('clip-path="url(#c)"'), 0),
        ('<path d=""/><path/><rect width="0" height="0"/><circle r="0"/><polygon points=""/>', 0),
    ],
)
def test_only_what_a_browser_paints_is_read(tmp_path, body, holes):
    found = reading(svg(tmp_path, '<rect width="200" height="100" fill="white"/>' + PLATE + body, PAGE), FILLS_ARE_CUT)
    assert figures(found) == [(100, 50, holes, 0)] and not found.doubts


@pytest.mark.parametrize(
    ("body", "size"),
    [
        ('<rect width="50%" height="50%"/>', PAGE),
        (
            '<rect width="50" height="50"/>',
            'width="400mm" height="100mm" viewBox="0 0 200 100" preserveAspectRatio="none"',
        ),
        (
            '<rect width="50" height="25"/>',
            'width="400mm" height="100mm" viewBox="0 0 200 100" preserveAspectRatio="xMinYMin slice"',
        ),
        ('<svg width="100" height="50" viewBox="0 0 10 5"><rect width="10" height="5"/></svg>', PAGE),
        (
            '<symbol id="s" viewBox="0 0 2 1"><path d="M0 0H2V1H0"/></symbol><use href="#s" width="100" height="80"/>',
            PAGE,
        ),
        ('<rect width="10cm" height="50mm"/>', 'width="20cm" height="10cm"'),
        ('<path d="M0 0H100V50H0"/>', PAGE),
    ],
)
def test_an_svg_has_the_size_that_a_browser_gives_it(tmp_path, body, size):
    assert figures(reading(svg(tmp_path, body, size))) == [(100, 50, 0, 0)]


def test_white_on_a_fill_is_a_hole_in_it(tmp_path):
    body = '<rect width="100" height="50" fill="#336"/><path d="M20 10h40v25z" fill="#fff"/>'
    assert figures(reading(svg(tmp_path, body, PAGE))) == [(100, 50, 1, 0)]


def test_black_on_black_is_a_hole_with_a_warning(tmp_path):
    found = reading(svg(tmp_path, '<rect width="100" height="50"/>' + HOLE.format(""), PAGE))
    assert figures(found) == [(100, 50, 1, 0)] and "the same fill" in found.job.warnings[0]


def test_an_svg_in_shift_jis_keeps_its_words(tmp_path):
    body = f'{PLATE}<g id="engrave"><text x="20" y="40" font-size="10">部品</text></g>'
    words = '<?xml version="1.0" encoding="Shift_JIS"?>' + svg(tmp_path, "", PAGE).read_text().replace(
        "></", f">{body}</"
    )
    (tmp_path / "part.svg").write_bytes(words.encode("shift_jis"))
    engraved = items(tmp_path / "part.svg")[0].drawing[0]
    assert (engraved.text, engraved.points) == ("部品", ((10, 20, 0), (17, 20, 0)))


def test_a_circle_of_an_absurd_size_is_read_in_few_steps(tmp_path):
    found = reading(
        dxf(tmp_path, lambda space: (plate(space), circle(space, 9e9, 0, 1e9, layer="DIM", linetype="DASHED")))
    )
    assert figures(found) == [(100, 60, 0, 0)] and found.drawings[0].drawn == (1e10, 2e9)


def test_clones_and_blocks_are_counted_before_they_are_spelt_out(tmp_path):
    path = '<path id="p" d="M' + " ".join(f"{n},{n % 2}" for n in range(2000)) + '"/>'
    with pytest.raises(cgpack.InputError, match='the limit "vertices"'):
        items(svg(tmp_path, f"<defs>{path}</defs>" + 60 * '<use href="#p"/>'))

    def draw(space):
        circle(space.doc.blocks.new("hole"), 0, 0, 1)
        space.add_blockref("hole", (0, 0)).grid((30_000, 30_000), (3, 3))

    with pytest.raises(cgpack.InputError, match='the limit "drawing entities"'):
        items(dxf(tmp_path, draw))
