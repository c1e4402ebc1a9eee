"""A random part whose true figures are known, and the many ways in which it may be saved."""

import cmath
import math
from itertools import pairwise
from typing import NamedTuple

import ezdxf
from ezdxf.math import Matrix44, bulge_to_arc

UNITS = {4: 1, 1: 25.4, 5: 10, 6: 1000, 9: 0.0254}
QUARTER = math.tan(math.pi / 8)


class Part(NamedTuple):
    length: float
    width: float
    outline: list  # x, y and bulge
    circles: list  # x, y and radius
    slots: list  # as the outline
    area: float


def random_part(random):
    """A plate whose corners are square, cut, rounded or notched, with round holes and slots on a grid."""
    length, width = random.randrange(90, 260), random.randrange(60, 140)
    outline, area = [], length * width
    corners = [0, length, complex(length, width), 1j * width]
    for corner, way in zip(corners, (1, 1j, -1, -1j)):
        size, style = random.uniform(4, 12), random.choice(["square", "cut", "round", "notch"])
        before, after = corner + 1j * way * size, corner + way * size
        points, lost = {
            "square": ([(corner, 0)], 0),
            "cut": ([(before, 0), (after, 0)], 0.5),
            "round": ([(before, QUARTER), (after, 0)], 1 - math.pi / 4),
            "notch": ([(before, 0), (before + way * size, 0), (after, 0)], 1),
        }[style]
        outline += [(complex(at).real, complex(at).imag, bulge) for at, bulge in points]
        area -= lost * size**2
    places = [(length * across, width * up) for across in (0.25, 0.5, 0.75) for up in (0.35, 0.65)]
    circles, slots = [], []
    for x, y in random.sample(places, random.randrange(5)):
        radius = random.uniform(2, 5)
        area -= math.pi * radius**2
        if random.random() < 0.7:
            circles.append((x, y, radius))
        else:
            slots.append(
                [(x - 4, y - radius, 0), (x + 4, y - radius, 1), (x + 4, y + radius, 0), (x - 4, y + radius, 1)]
            )
            area -= 16 * radius
    return Part(length, width, outline, circles, slots, area)


def save(part, random, path):
    """Returns the words for the ways that were chosen."""
    ways = {
        way for way in ("exploded", "doubled", "gaps", "block", "mirrored", "old", "handles") if random.random() < 0.35
    }
    ways |= {way for way in NOTES if random.random() < 0.3}
    units = 4 if "old" in ways else random.choice([4, 4, *UNITS])
    document = ezdxf.new("R12") if "old" in ways else ezdxf.new(units=units)
    document.linetypes.add("CENTER", [20, 12, -3, 2, -3])
    document.linetypes.add("HIDDEN", [6, 4, -2])
    space = document.modelspace()
    own = document.blocks.new("PART", base_point=(7, 9)) if "block" in ways else space
    _draw_part(own, part, ways, random)
    if "mirrored" in ways:
        for entity in own:
            entity.transform(Matrix44.scale(-1, 1, 1) @ Matrix44.translate(part.length, 0, 0))
        part = part._replace(circles=[(part.length - x, y, radius) for x, y, radius in part.circles])
    if "block" in ways:
        space.add_blockref("PART", (7, 9))
    layer = random.choice(["0", "0", "7", "Bemaßung", "gewinde"])
    for way in sorted(ways & NOTES.keys()):
        NOTES[way](space, part, {"layer": layer}, random)
    if "old" not in ways:
        shift = Matrix44.translate(random.uniform(-900, 900), random.uniform(-900, 900), 0)
        for entity in space:
            entity.transform(shift @ Matrix44.scale(1 / UNITS[units]))
    document.saveas(path)
    if "handles" in ways:
        lines = path.read_bytes().splitlines()
        pairs = ((code, b"2F" if code.strip() == b"5" else value) for code, value in zip(lines[::2], lines[1::2]))
        path.write_bytes(b"\r\n".join(line for pair in pairs for line in pair))
    return [*sorted(ways), f"layer {layer}", f"units {units}"]


def _draw_part(space, part, ways, random):
    for x, y, radius in part.circles:
        if "exploded" in ways:
            space.add_arc((x, y), radius, 30, 210)
            space.add_arc((x, y), radius, 210, 30)
        else:
            space.add_circle((x, y), radius)
    pieces = []
    for ring in (part.outline, *part.slots):
        edges = list(pairwise([*ring, ring[0]]))
        if "exploded" in ways:
            pieces += edges
        else:
            space.add_polyline2d(ring, format="xyb", close=True)
        if "doubled" in ways:
            pieces += random.sample(edges, 2)
    random.shuffle(pieces)
    for (x, y, bulge), (u, v, _) in pieces:
        if bulge:
            centre, first, last, radius = bulge_to_arc((x, y), (u, v), bulge)
            space.add_arc(centre, radius, math.degrees(first), math.degrees(last))
        else:
            miss = random.uniform(-0.004, 0.004) if "gaps" in ways else 0
            space.add_line(*random.sample([(x + miss, y - miss), (u, v)], 2))


def _line(space, start, end, pen):
    space.add_line((start.real, start.imag), (end.real, end.imag), pen)


def _text(space, words, at, pen, height=3.5, rotation=0):
    space.add_text(words, height=height, rotation=rotation, dxfattribs=pen).set_placement((at.real, at.imag))


def _arrow(space, tip, way, style, pen):
    corners = [tip, tip - 3 * way * cmath.rect(1, 0.2), tip - 3 * way * cmath.rect(1, -0.2)]
    if style == "filled":
        space.add_solid([(at.real, at.imag) for at in corners], pen)
    elif style == "closed":
        space.add_polyline2d([(at.real, at.imag) for at in corners], close=True, dxfattribs=pen)
    elif style == "open":
        _line(space, tip, corners[1], pen)
        _line(space, tip, corners[2], pen)
    elif style == "tick":
        _line(space, tip - 1 - 1j, tip + 1 + 1j, pen)


def _dimensions(space, part, pen, random):
    style = random.choice(["filled", "closed", "open", "tick", "none"])
    offset, overshoot = random.choice([0, 1]), random.choice([0, 2])
    for start, way, out, size in ((0j, 1, -1j, part.length), (0j, 1j, -1, part.width)):
        ends = [start + 12 * out, start + way * size + 12 * out]
        _line(space, *ends, pen)
        for end, pointing in zip(ends, (-way, way)):
            _line(space, end - (12 - offset) * out, end + overshoot * out, pen)
            _arrow(space, end, pointing, style, pen)
        _text(space, f"{size}", sum(ends) / 2 + 1j * way, pen, rotation=90 if way == 1j else 0)


def _leaders(space, part, pen, random):
    for number, (x, y, radius) in enumerate(part.circles):
        tip, knee = complex(x, y + radius), complex(x + 9, part.width + 8 + 6 * number)
        _line(space, tip, knee, pen)
        _line(space, knee, knee + 14, pen)
        _arrow(space, tip, (tip - knee) / abs(tip - knee), random.choice(["filled", "closed", "open", "none"]), pen)
        _text(space, "M8", knee + 2 + 1j, pen)


def _centre_lines(space, part, pen, random):
    pen = pen | {"linetype": random.choice(["CENTER", "Continuous"])}
    for x, y, radius in part.circles:
        for way in (1, 1j):
            _line(space, complex(x, y) - way * (radius + 2), complex(x, y) + way * (radius + 2), pen)


def _box(space, corner, size, pen, is_exploded):
    corners = [corner, corner + size.real, corner + size, corner + 1j * size.imag]
    if is_exploded:
        for start, end in pairwise([*corners, corner]):
            _line(space, start, end, pen)
    else:
        space.add_polyline2d([(at.real, at.imag) for at in corners], close=True, dxfattribs=pen)


def _side_view(space, part, pen, random):
    _box(space, complex(part.length + 25), complex(5, part.width), {}, random.random() < 0.5)
    for y in (0.3 * part.width, 0.4 * part.width):
        _line(space, complex(part.length + 25, y), complex(part.length + 30, y), {"linetype": "HIDDEN"})


def _title_block(space, corner, pen, random):
    _box(space, corner, 120 + 30j, pen, random.random() < 0.5)
    _line(space, corner + 15j, corner + 120 + 15j, pen)
    _line(space, corner + 60, corner + 60 + 30j, pen)
    for words, at in (
        ("Bracket", 3 + 5j),
        ("Material: S235", 63 + 5j),
        ("Drawn: AB", 3 + 20j),
        ("Scale 1:1", 63 + 20j),
    ):
        _text(space, words, corner + at, pen)


def _sheet(space, part, pen, random):
    if random.random() < 0.75:
        _box(space, -50 - 90j, 420 + 297j, pen, random.random() < 0.5)
        _box(space, -40 - 80j, 400 + 277j, pen, random.random() < 0.5)
    _title_block(space, 240 - 80j, pen, random)
    _text(space, "Deburr all edges", -30 - 60j, pen)


NOTES = {
    "dimensions": _dimensions,
    "leaders": _leaders,
    "centre lines": _centre_lines,
    "side view": _side_view,
    "sheet": _sheet,
}
