"""Short ways to draw a file and to read it."""

from itertools import pairwise

import ezdxf
import shapely

import cgpack

STOCK = {"stock": [{"length": 1000, "width": 500}]}
SQUARE = [(0, 0), (100, 0), (100, 60), (0, 60)]


def dxf(folder, draw, units=4, name="part.dxf"):
    document = ezdxf.new(units=units)
    document.linetypes.add("DASHED", [6, 4, -2])
    document.linetypes.add("CENTER", [20, 12, -3, 2, -3])
    draw(document.modelspace())
    document.saveas(folder / name)
    return folder / name


def svg(folder, body, size='width="200mm" height="100mm" viewBox="0 0 400 200"'):
    (folder / "part.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>')
    return folder / "part.svg"


def lines(space, corners, **attributes):
    for start, end in pairwise(corners):
        space.add_line(start, end, attributes)


def box(space, x, y, length, width, **attributes):
    corners = [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]
    space.add_lwpolyline(corners, close=True, dxfattribs=attributes)


def plate(space, layer="0", **attributes):
    box(space, 0, 0, 100, 60, layer=layer, **attributes)


def circle(space, x, y, radius, **attributes):
    space.add_circle((x, y), radius, attributes)


def text(space, words, x, y, height=3, **attributes):
    space.add_text(words, height=height, dxfattribs=attributes).set_placement((x, y))


def reading(path, drawings=None, **every_item):
    return cgpack.inspect_job(path, STOCK | {"every_item": every_item, "drawings": drawings or {}})


def items(path, **every_item):
    return cgpack.read_job(path, STOCK | {"every_item": every_item}).items


def area(item):
    return shapely.Polygon(item.outline, item.holes).area


def figures(found):
    """For each part: its length and width, and how many holes and marks it has."""
    assert found.job, [doubt.message for doubt in found.doubts]
    sizes = (shapely.Polygon(item.outline).bounds[2:] for item in found.job.items)
    marks = (sum(stroke.role == "mark" for stroke in item.drawing) for item in found.job.items)
    holes = (len(item.holes) for item in found.job.items)
    return [(round(x), round(y), *counts) for (x, y), *counts in zip(sizes, holes, marks)]


def answered(path, flag):
    """Reads it again, with the answer of that flag to its one question."""
    (question,) = (doubt for doubt in reading(path).doubts if doubt.level != "warning")
    (answer,) = (answer for answer in question.answers if answer.flag == flag)
    return cgpack.inspect_job(path, STOCK | dict(answer.overrides))
