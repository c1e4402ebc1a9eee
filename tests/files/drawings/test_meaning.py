"""What the evidence settles is read, and what has two readings is asked."""

import random

import pytest

import cgpack
from tests.files.drawings import saving
from tests.files.drawings.support import (
    SQUARE,
    answered,
    area,
    box,
    circle,
    dxf,
    figures,
    lines,
    plate,
    reading,
    svg,
    text,
)
from tests.support import run

TRIANGLE = [(50, 15), (85, 15), (70, 45), (50, 15)]
FLAP = [(100, 0), (130, 0), (130, 60), (100, 60)]


def holed(space, layer="0"):
    plate(space, layer)
    circle(space, 20, 20, 5, layer=layer)


def hidden_hole(space):
    for y in (15, 25):
        lines(space, [(120, y), (124, y)], linetype="DASHED")


def exploded_dimension(space, words):
    lines(space, [(0, -1), (0, -17)])
    lines(space, [(100, -1), (100, -17)])
    lines(space, [(0, -15), (100, -15)])
    for tip, back in ((0, 3), (100, 97)):
        lines(space, [(back, -14.5), (tip, -15), (back, -15.5), (back, -14.5)])
    text(space, words, 47, -14)


def isometric(space):
    corners = [(200, 0), (330, 75), (252, 120), (122, 45), (200, 0)]
    lines(space, corners)
    space.add_ellipse((200, 40), (8, 0), 0.577)


def bolted(space):
    holed(space)
    for x in (45, 85):
        circle(space, x, 30, 3)
    circle(space, 65, 30, 20)


def sheet(space, words=("Drawn", "Scale 1:1", "Material")):
    box(space, -100, -100, 400, 277)
    lines(space, [(180, -100), (180, -60), (300, -60)])
    for number, each in enumerate(words):
        lines(space, [(180 + 40 * number, -100), (180 + 40 * number, -60)])
        text(space, each, 185 + 40 * number, -80)


@pytest.mark.parametrize("seed", range(60))
def test_a_part_is_the_same_however_it_is_saved(tmp_path, seed):
    chance = random.Random(seed)
    part = saving.random_part(chance)
    ways = saving.save(part, chance, tmp_path / "part.dxf")
    found = reading(tmp_path / "part.dxf")
    assert figures(found) == [(part.length, part.width, len(part.circles) + len(part.slots), 0)], ways
    assert part.area - 1 <= area(found.job.items[0]) <= 1.005 * part.area


@pytest.mark.parametrize(
    ("draw", "expected", "warning"),
    [
        (lambda s: (plate(s), circle(s, 20, 20, 5, layer="Dimple holes")), (1, 0), ""),
        (lambda s: (holed(s, "Center plate"), circle(s, 50, 30, 28, layer="Centerlines")), (1, 0), ""),
        (lambda s: (holed(s, "DECOUPE"), box(s, 40, 10, 50, 40, layer="MARQUAGE")), (1, 1), ""),
        (lambda s: (holed(s), lines(s, TRIANGLE, linetype="DASHED")), (1, 3), ""),
        (lambda s: (holed(s), lines(s, [(60, 0), (60, 60)], linetype="CENTER")), (1, 1), ""),
        (lambda s: (holed(s), lines(s, [(-5, 30), (105, 30)], linetype="CENTER")), (1, 0), ""),
        (lambda s: (holed(s), lines(s, [(20, -4), (20, 64)], layer="BEND")), (1, 2), ""),
        (lambda s: (holed(s), holed(s)), (1, 0), ""),
        (lambda s: (holed(s), sheet(s)), (1, 0), ""),
        (lambda s: (holed(s), box(s, 120, 0, 4, 60), hidden_hole(s)), (1, 0), ""),
        (lambda s: (holed(s), box(s, 0.1, 0.1, 99.8, 59.8)), (1, 0), "drawn twice"),
        (lambda s: (holed(s), circle(s, 20, 20, 9)), (1, 1), "counterbore"),
        (lambda s: (holed(s), circle(s, 70, 20, 2, layer="3")), (2, 0), "on the layer '3' are taken for holes"),
        (lambda s: (holed(s), lines(s, [(20, 30), (80, 30)])), (1, 1), "kept as marks"),
        (lambda s: (holed(s), lines(s, [(60, 0), (60, 60)]), text(s, "UP 90° R1", 61, 30)), (1, 1), ""),
        (lambda s: (holed(s), box(s, 30, 9, 60, 42), text(s, "UP 90° R1", 40, 10)), (1, 4), "kept as marks"),
        (lambda s: (holed(s), s.add_arc((20, 20), 6, 100, 10)), (1, 0), ""),
        (lambda s: (holed(s), exploded_dimension(s, "100"), isometric(s)), (1, 0), "taken for a view"),
        (lambda s: (holed(s), circle(s, 70, 30, 9, layer="Center")), (1, 0), "taken for notes"),
        (lambda s: (holed(s), circle(s, 300, 0, 0.3)), (1, 0), "taken for a view or a symbol"),
        (bolted, (3, 0), ""),
        (lambda s: (holed(s), text(s, "K-27", 50, 30)), (1, 0), "not engraved"),
        (lambda s: (holed(s), text(s, "K-27", 95, 30, layer="ENGRAVE")), (1, 0), "does not lie within a part"),
        (lambda s: (holed(s), text(s, "WWW", 90, 30, layer="ENGRAVE")), (1, 0), "does not lie within a part"),
        (lambda s: (holed(s), text(s, "jig", 60, 0.5, layer="ENGRAVE")), (1, 0), "does not lie within a part"),
        (lambda s: (holed(s), text(s, "JIG", 60, 0.5, layer="ENGRAVE")), (1, 1), None),
        (lambda s: (holed(s), text(s, "K-27", 12, 19, layer="ENGRAVE")), (1, 0), "does not lie within a part"),
        (lambda s: (holed(s), s.add_point((20, 20), {"layer": "ENGRAVE"})), (1, 0), None),
        (
            lambda s: (holed(s), lines(s, [(20, 20), (-9, -20), (120, -20), (120, 80), (80, 20)], layer="gewinde")),
            (1, 0),
            "on no part",
        ),
        (lambda s: (lines(s, [*SQUARE, (0, 0.2)]), circle(s, 20, 20, 5)), (1, 0), "a gap of 0.2 at"),
    ],
)
def test_evidence_settles_it(tmp_path, draw, expected, warning):
    found = reading(dxf(tmp_path, draw))
    assert figures(found) == [(100, 60, *expected)]
    assert [warning in doubt.message for doubt in found.doubts] == ([True] if warning else [])


def dimensioned(space):
    holed(space)
    space.add_linear_dim((0, -20), (0, 0), (100, 0), override={"dimlfac": 2}).render()


@pytest.mark.parametrize(
    ("draw", "answers"),
    [
        (
            lambda s: (holed(s), lines(s, TRIANGLE, color=5)),
            {"--mark-colour blue": [(100, 60, 1, 3)], "--cut-colour blue": [(100, 60, 2, 0)]},
        ),
        (
            lambda s: (plate(s, "1"), lines(s, TRIANGLE, layer="2")),
            {"--ignore-layer 2": [(100, 60, 0, 0)], "--cut-layer 2": [(100, 60, 1, 0)]},
        ),
        (
            lambda s: (holed(s), box(s, 200, 0, 70, 50, layer="Text")),
            {"--cut-layer Text": [(100, 60, 1, 0), (70, 50, 0, 0)]},
        ),
        (
            lambda s: (plate(s, "Frame"), circle(s, 20, 20, 9)),
            {"--cut-layer Frame": [(100, 60, 1, 0)], "--ignore-layer Frame": [(18, 18, 0, 0)]},
        ),
        (
            lambda s: (holed(s), lines(s, FLAP)),
            {"--open-lines cut": [(100, 60, 1, 0), (30, 60, 0, 0)], "--open-lines mark": [(130, 60, 1, 1)]},
        ),
        (
            lambda s: (lines(s, [*SQUARE, (0, 0)]), lines(s, [(70, 0), (70, 60)])),
            {"--open-lines cut": [(70, 60, 0, 0), (30, 60, 0, 0)]},
        ),
        (
            lambda s: (holed(s), box(s, 120, 0, 4, 60)),
            {"--views drop": [(100, 60, 1, 0)], "--views keep": [(100, 60, 1, 0), (4, 60, 0, 0)]},
        ),
        (
            lambda s: (lines(s, [(0, 5), (5, 0), *SQUARE[1:], (0, 5)]), circle(s, 20, 20, 5), box(s, 10, 10, 50, 40)),
            {
                "--islands holes": [(100, 60, 1, 1)],
                "--islands parts": [(100, 60, 1, 0), (10, 10, 0, 0)],
                "--islands scrap": [(100, 60, 1, 0)],
            },
        ),
        (lambda s: (lines(s, [*SQUARE, (0, 5)]), circle(s, 20, 20, 5)), {"--close-gaps 5.1": [(100, 60, 1, 0)]}),
        (
            lambda s: (lines(s, [(100, 0), (100, 60), (0, 60), (0, 0)]), circle(s, 20, 20, 9)),
            {"--open-lines ignore": [(18, 18, 0, 0)]},
        ),
        (
            lambda s: (circle(s, 20, 20, 9), sheet(s, ("A side", "B side", "C side"))),
            {"--frame drop": [(18, 18, 0, 0)]},
        ),
        (lambda s: (holed(s), lines(s, [(60, 0), (60, 60)])), {"--open-lines mark": [(100, 60, 1, 1)]}),
        (lambda s: (holed(s), box(s, 40, 9, 50, 42, layer="NO CUT")), {'--ignore-layer "NO CUT"': [(100, 60, 1, 0)]}),
        (lambda s: (holed(s), exploded_dimension(s, "250")), {"--file-scale 2.5": [(250, 150, 1, 0)]}),
        (lambda s: (holed(s), circle(s, 20, 20, 9), lines(s, FLAP)), {"--open-lines mark": [(130, 60, 1, 2)]}),
        (dimensioned, {"--file-scale 2": [(200, 120, 1, 0)], "--file-scale 1": [(100, 60, 1, 0)]}),
        (lambda s: (holed(s), sheet(s, ("Drawn", "Scale 1:5", "Date"))), {"--file-scale 5": [(500, 300, 1, 0)]}),
    ],
)
def test_two_readings_are_asked_about(tmp_path, draw, answers):
    path = dxf(tmp_path, draw)
    assert {flag: figures(answered(path, flag)) for flag in answers} == answers


def test_no_answer_about_a_fold_lets_holes_pass_for_parts(tmp_path):
    path = dxf(tmp_path, lambda space: (lines(space, [*SQUARE, (0, 5)]), circle(space, 20, 20, 5)))
    assert not any(reading(path, open_lines=answer).job for answer in ("cut", "mark"))


def test_a_drawing_that_looks_like_inches_is_asked_about(tmp_path):
    path = dxf(tmp_path, lambda space: (box(space, 0, 0, 7.25, 4.25), circle(space, 1, 1, 0.125)), units=0)
    assert figures(answered(path, "--assume-units in")) == [(184, 108, 1, 0)]
    assert figures(reading(dxf(tmp_path, holed), {"assume_units": "in"})) == [(100, 60, 1, 0)]
    assert "over 1500 mm long" in reading(dxf(tmp_path, holed, units=0), {"assume_units": "in"}).job.warnings[0]


@pytest.mark.parametrize("words", [["QTY: 12"], ["12 off"], ["Anzahl", "12"]])
def test_a_count_in_the_drawing_holds_unless_the_order_has_one(tmp_path, words):
    path = dxf(tmp_path, lambda s: (holed(s), [text(s, each, 20 * n, 70) for n, each in enumerate(words)]))
    (item,), (warning,) = (job := reading(path).job).items, job.warnings
    assert item.quantity == 12 and "taken for its quantity" in warning
    assert reading(path, quantity=5).job.items[0].quantity == 5


def test_an_answer_for_all_files_holds_only_for_those_that_ask(tmp_path):
    framed = dxf(tmp_path, lambda space: (holed(space), box(space, -9, -9, 150, 90)), name="framed.dxf")
    files = [
        {"file": str(path)} for path in (framed, dxf(tmp_path, holed), dxf(tmp_path, dimensioned, name="small.dxf"))
    ]
    found = cgpack.inspect_job({"items": files, "every_item": {"frame": "drop", "file_scale": 2}})
    assert figures(found) == [(100, 60, 1, 0), (100, 60, 1, 0), (200, 120, 1, 0)]


def test_an_answer_to_one_file_s_question_does_not_overturn_another_s_reading(tmp_path):
    joined = dxf(tmp_path, lambda space: (holed(space), lines(space, FLAP)), name="joined.dxf")
    scribed = dxf(tmp_path, lambda space: (holed(space), lines(space, [(40, 30), (80, 30)])))
    found = cgpack.inspect_job(
        {"items": [{"file": str(joined)}, {"file": str(scribed)}], "every_item": {"open_lines": "cut"}}
    )
    assert figures(found) == [(100, 60, 1, 0), (30, 60, 0, 0), (100, 60, 1, 1)] and len(found.doubts) == 1
    assert reading(scribed, open_lines="cut").job.items[0].drawing[0].role == "slit"


def test_one_question_serves_all_files_and_its_answer_is_kept(tmp_path):
    files = [dxf(tmp_path, lambda s: (holed(s), lines(s, TRIANGLE, layer="Größe 2")), name=f"{n}.dxf") for n in "ab"]
    asked = run("inspect", *files)
    assert asked.exit_code == 2 and asked.output.count("Question") == 1 and "a.dxf, b.dxf: " in asked.output
    assert run("inspect", *files, "--mark-layer", "GRÖSSE 2", "-o", tmp_path / "shop.toml").exit_code == 0
    assert run("inspect", *files, "--mark-colour", 5, "-o", tmp_path / "shop.toml").exit_code == 2
    again = run("inspect", *files, "--answers", tmp_path / "shop.toml", "-o", tmp_path / "read.svg")
    assert again.exit_code == 0 and "as given  3 in marks" in again.output and '"5" = "mark"' in again.output
    assert (tmp_path / "read.svg").read_text("utf-8").count("left out") == 2


def test_a_picture_never_overwrites_its_drawing(tmp_path):
    before = (path := svg(tmp_path, '<rect width="90" height="60"/>')).read_bytes()
    refused = run("inspect", path, "-o", path)
    assert refused.exit_code == 2 and "it is an input" in refused.output and path.read_bytes() == before


def test_every_entity_is_accounted_for(tmp_path):
    def draw(space):
        dimensioned(space)
        circle(space, 20, 20, 5)
        lines(space, [(60, 0), (60, 60)], layer="BEND", color=3)
        space.doc.layers.add("old").off()
        circle(space, 50, 50, 3, layer="old")
        space.add_point((500, 500))

    (drawing,) = reading(dxf(tmp_path, draw)).drawings
    pens = {(pen.layer, pen.colour): (pen.outlines, pen.holes, pen.marks, pen.left_out) for pen in drawing.pens}
    assert pens == {
        ("0", "black"): (1, 1, 0, {"a dimension": 1, "drawn twice": 1, "a point": 1}),
        ("BEND", "green"): (0, 0, 1, {}),
        ("old", "black"): (0, 0, 0, {"hidden": 1}),
    }
    assert (drawing.drawn, drawing.read) == ((100, 80), (100, 60))
