"""The nest that goes out."""

import math
from pathlib import Path

import ezdxf
import pytest
import shapely
from attrs import evolve

import cgpack
from cgpack.model.plan import Placement
from tests.files.drawings.support import STOCK, circle, dxf, lines, plate, svg, text
from tests.support import DATA, run, solved

OWN_LAYERS = ("STOCK", "TEXT")


def nest(path, placement=None, **every_item):
    """Through a saved plan. Returns the part's entities."""
    plan = cgpack.solve(cgpack.read_job(path, STOCK | {"every_item": every_item}), rounds=1)
    if placement:
        plan = evolve(plan, patterns=(evolve(plan.patterns[0], placements=(placement,)),))
    plan = cgpack.read_plan(cgpack.write_plan(plan, path.with_name("plan.json"))[0])
    document = ezdxf.readfile(cgpack.write_plan(plan, path.with_name("nest.dxf"))[0])
    assert not document.audit().has_errors
    return [entity for entity in document.modelspace() if entity.dxf.layer not in OWN_LAYERS]


def test_the_nest_keeps_arcs_and_layers_and_cuts_holes_first(tmp_path):
    flags = "--stock", "600x400", "--quantity", 2, "--mirror", "--rounds", 2, "-o", tmp_path / "plan.json"
    assert run("solve", DATA / "drawings" / "bracket.dxf", *flags).exit_code == 0
    assert run("render", tmp_path / "plan.json", "-o", tmp_path / "nest.dxf").exit_code == 0
    cut = [each for each in ezdxf.readfile(tmp_path / "nest.dxf").modelspace() if each.dxf.layer not in OWN_LAYERS]
    assert [entity.dxf.layer for entity in cut] == ["BEND", *["CUT"] * 4] * 2
    assert sorted(entity.dxf.radius for entity in cut if entity.dxftype() == "CIRCLE") == pytest.approx([9] * 4)
    assert [abs(bulge) for (bulge,) in cut[4].get_points("b") if bulge] == pytest.approx([math.tan(math.pi / 8)] * 5)
    plan = cgpack.read_plan(tmp_path / "plan.json")
    assert "<polygon" in cgpack.write_plan(plan, tmp_path / "plan.svg")[0].read_text().replace("<path", "<polygon")


def test_each_entity_keeps_its_pen_and_no_mark_looks_like_a_cut(tmp_path):
    def draw(space):
        space.doc.layers.add("CUT", color=2)
        space.doc.layers.add("BEND", color=3, linetype="DASHED")
        plate(space, "CUT")
        circle(space, 20, 20, 5, layer="CUT")
        lines(space, [(50, 0), (50, 60)], layer="BEND")
        circle(space, 80, 20, 9, layer="ETCH", true_color=0x0000F0)
        lines(space, [(70, 40), (90, 50)], layer="CUT")

    entities = nest(dxf(tmp_path, draw))
    pens = [(each.dxf.layer, each.dxf.color, each.dxf.get("true_color"), each.dxf.linetype) for each in entities]
    assert pens == [
        ("BEND", 3, None, "DASHED"),
        ("ETCH", 5, 0x0000F0, "Continuous"),
        ("MARKS", 6, None, "BYLAYER"),
        *[("CUT", 2, None, "Continuous")] * 2,
    ]
    document = entities[0].doc
    assert document.layers.get("BEND").color == 3 != document.layers.get("TEXT").color
    assert document.linetypes.get("DASHED").simplified_line_pattern() == (4, 2)


@pytest.mark.parametrize(
    ("mirrored", "anchor", "rotation", "align"), [(False, (275, 260), 90, "LEFT"), (True, (275, 140), 90, "RIGHT")]
)
def test_engraved_text_moves_with_its_part_and_stays_legible(tmp_path, mirrored, anchor, rotation, align):
    path = dxf(tmp_path, lambda space: (plate(space), text(space, "K-27", 60, 25, 8, layer="ENGRAVE", color=5)))
    words, outline = nest(path, Placement("part", 300, 200, angle=90, mirrored=mirrored), mirror=True)
    assert (words.dxf.text, words.dxf.height, words.dxf.color, words.get_align_enum().name) == ("K-27", 8, 5, align)
    assert (*words.get_placement()[1].vec2, words.dxf.rotation % 360) == pytest.approx((*anchor, rotation))
    assert shapely.Polygon(outline.get_points("xy")).contains(shapely.Point(anchor))


def test_layer_names_become_legal_and_stay_apart(tmp_path):
    layer = '<g xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:groupmode="layer" i:label="{}">{}</g>'
    shapes = {"cut, 3/4": '<rect width="200" height="100"/>', "cut; 3:4": '<circle cx="50" cy="50" r="9"/>'}
    entities = nest(svg(tmp_path, "".join(layer.format(*pair) for pair in shapes.items())))
    assert {entity.dxf.layer for entity in entities} == {"cut_ 3_4", "cut_ 3_4_"}


@pytest.mark.parametrize("failing", range(4))
def test_a_failed_write_leaves_the_old_nests_as_they_were(tmp_path, monkeypatch, failing):
    plan = solved("rectangles", (100, 100), [(90, 90, 1), (80, 80, 1), (70, 70, 1)], rounds=2)
    old = {"nest-01.dxf": "old 1", "nest-03.dxf": "old 3"}
    for name, words in old.items():
        (tmp_path / name).write_text(words)
    replace, calls = Path.replace, iter(range(100))

    def fail_once(self, target):
        if next(calls) == failing:
            raise PermissionError(13, "it is open in another program")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", fail_once)
    with pytest.raises(PermissionError):
        cgpack.write_plan(plan, tmp_path / "nest.dxf")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old
    assert cgpack.write_plan(plan, tmp_path / "nest.dxf") == sorted(tmp_path.iterdir())
