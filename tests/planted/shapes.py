"""Tight nests of true shapes, with geometry of their own. Parts touch each other, the edges, their hosts and flaws."""

import math
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from attrs import asdict, define, evolve
from shapely import affinity

import cgpack
from cgpack.model.arcs import arc_points
from cgpack.model.plan import Placement

FORMS = ("rectangle", "disc", "ring", "oval", "wedge", "ell", "sliver", "frame", "drawn")
FAMILIES = (FORMS, FORMS, FORMS, ("disc", "ring"), ("rectangle",), ("drawn",))
SIDES = 2048
CLOSE = 2e-5  # to a drawn curve: far closer than the outline that cgpack draws around it
BULGE = math.tan(math.pi / 8)  # of a quarter circle
CURVED = {  # x, y and bulge, for a length and a width
    "disc": lambda a, b: [(0, 0, 1), (b, 0, 1)],
    "slot": lambda a, b: [(0, 0, 0), (a, 0, 1), (a, b, 0), (0, b, 1)],
    "fillet": lambda a, b: [(0, 0, 0), (a, 0, 0), (a, b / 2, BULGE), (a - b / 2, b, 0), (0, b, 0)],
    "wave": lambda a, b: [(0, 0, 0), (a, 0, 0.4), (a, b, 0), (0, b, -0.4)],
}


@define(eq=False)
class Part:
    name: str
    shape: shapely.Polygon  # the true one, as it lies
    x: float = 0
    y: float = 0
    angle: float = 0
    mirrored: bool = False

    def moved(self, right, up):
        return evolve(self, shape=affinity.translate(self.shape, right, up), x=self.x + right, y=self.y + up)

    @property
    def filled(self):
        return shapely.Polygon(self.shape.exterior)


class Nester:
    """`planter` has the job's items, rules and random numbers."""

    def __init__(self, planter):
        self.planter, self.draw, self.scale = planter, planter.draw, planter.scale
        self.rules, self.family = planter.rules, planter.draw.choice(FAMILIES)
        self.gap, self.margin = self.rules["gap"], self.rules["margin"]
        self.truths = {}  # by name: the outline and holes of a drawn part, true to its curves

    def unit(self, may_coil):
        """The stock's keys, and the placements."""
        draw, has = self.draw, self.planter.has
        parts = self._rows(1 if has("one part", 0.35) else 3)
        if self.rules.get("nesting", "none") != "none":
            parts += [guest for part in parts if draw.random() < 0.7 for guest in self._guest(part)]
        whole = shapely.GeometryCollection([part.shape for part in parts])
        left, bottom, right, top = whole.bounds
        stock = {"length": right - left + 2 * self.margin, "width": top - bottom + 2 * self.margin}
        shift = self.margin - left, self.margin - bottom
        if has("round", 0.2):
            centre = shapely.minimum_bounding_circle(whole).centroid
            radius = np.hypot(*(shapely.get_coordinates(whole) - centre.coords[0]).T).max() + self.margin
            stock, shift = {"diameter": 2 * float(radius)}, (radius - centre.x, radius - centre.y)
        parts = [part.moved(*map(float, shift)) for part in parts]
        if not may_coil and has("zone", 0.5):
            stock |= {"keep_out": zones} if (zones := self._zones(parts, stock)) else {}
        return stock, [Placement(p.name, p.x, p.y, angle=p.angle, mirrored=p.mirrored) for p in parts]

    def _rows(self, most):
        parts, y = [], 0
        kinds = [self._part(self.draw.choice(self.family)) for _ in range(2)]
        for _ in range(self.draw.randint(1, min(most, 2))):
            x, row = 0, []
            for part in self.draw.choices(kinds, k=self.draw.randint(1, most)):
                part = self._posed(part)
                left, bottom, _, _ = part.shape.bounds
                row.append(self._slid(part.moved(x - left, y - bottom), row))
                x = max(each.shape.bounds[2] for each in row) + self.gap
            y = max(each.shape.bounds[3] for each in row) + self.gap
            parts += row
        return parts

    def _slid(self, part, row):
        """Back along the row until it touches."""
        others = shapely.GeometryCollection([other.filled for other in row])
        shapely.prepare(others)
        free, blocked = 0, part.shape.bounds[0] - row[-1].shape.bounds[0] if row else 0
        while blocked - free > 1e-4:
            half = (free + blocked) / 2
            meets = shapely.dwithin(others, part.moved(-half, 0).filled, self.gap + 1e-4)
            free, blocked = (free, half) if meets else (half, blocked)
        return part.moved(-free, 0)

    def _posed(self, part):
        item, draw = self.planter.items[part.name], self.draw
        square = self.family == ("rectangle",) and draw.random() < 0.8
        free = [0, 90] if square else [0, 90, 180, 45, round(draw.uniform(0, 360), 2)]
        angle = draw.choice(item.get("angles", free)) if item.get("rotate", True) else 0
        mirrored = item.get("mirror", False) and draw.random() < 0.7
        shape = affinity.scale(part.shape, -1 if mirrored else 1, 1, origin=(0, 0))
        return Part(part.name, affinity.rotate(shape, angle, origin=(0, 0)), 0, 0, angle, mirrored)

    def _part(self, form):
        draw = self.draw
        self.planter.features.append(form)
        b = self.scale(draw.randint(10, 30))
        a, wall = b + self.scale(draw.randint(1, 30)), self.scale(draw.randint(1, 3))
        keys = {
            "rectangle": lambda: {"length": a, "width": b},
            "disc": lambda: {"diameter": b},
            "ring": lambda: {"diameter": a, "inner_diameter": a - 2 * wall},
            "oval": lambda: {"length": a, "width": b, "oval": True},
            "wedge": lambda: {"outline": [[0, 0], [a, 0], [0, b]]},
            "ell": lambda: {"outline": [[0, 0], [a, 0], [a, wall], [wall, wall], [wall, b], [0, b]]},
            "sliver": lambda: {"outline": [[b, b], [b + a, b + a], [b + a - wall, b + a + wall], [b - wall, b + wall]]},
            "frame": lambda: {"outline": _box(0, 0, a, b), "holes": [_box(wall, wall, a - wall, b - 2 * wall)]},
            "drawn": lambda: self._drawn(a, b),
        }[form]()
        if self.planter.has("angles", 0.4):
            keys["angles"] = draw.choice([[0, 90, 180, 270], [0, 180], [90, 270], [45], [30, 135.5]])
        if self.planter.has("mirror", 0.4):
            keys["mirror"] = True
        return self._named(keys)

    def _named(self, keys):
        name, shape = self.planter.named(keys), _true_shape(keys)
        if "drawing" in keys:
            holes = [list(hole.coords) for hole in shape.interiors]
            self.truths[name] = {"outline": list(shape.exterior.coords), "holes": holes, "drawing": []}
        return Part(name, shape)

    def _drawn(self, a, b):
        """As the reader of drawings gives it."""
        document = ezdxf.new(units=4)
        name = self.draw.choice(list(CURVED))
        document.modelspace().add_lwpolyline(CURVED[name](a, b), "xyb", close=True)
        if self.draw.random() < 0.5:
            document.modelspace().add_circle((b / 2, 0 if name == "disc" else b / 2), b / 4)
        if name != "disc" and round(a / b * 100) % 2:  # a bend line, drawn a little beyond the part
            document.modelspace().add_line((0.85 * b, -b / 20), (0.85 * b, 1.05 * b), {"layer": "BEND"})
        with tempfile.TemporaryDirectory() as folder:
            document.saveas(path := Path(folder, "part.dxf"))
            table = {"kind": "shapes", "items": [{"file": str(path), "file_units": "mm"}]}
            (item,) = cgpack.read_job(table).items
        strokes = [asdict(stroke, filter=lambda key, _: key.name in _STROKE_KEYS) for stroke in item.drawing]
        return {"outline": item.outline, "holes": item.holes, "drawing": strokes}

    def _guest(self, host):
        """A disc as large as the hole allows."""
        clearance = self.rules.get("nest_clearance", self.gap)
        for hole in host.shape.interiors:
            centre, room = _middle(hole)
            if (diameter := 2 * (room - clearance)) > self.scale(1):
                form = (
                    {"diameter": diameter} if "disc" in self.family else {"length": diameter / 2, "width": diameter / 2}
                )
                guest = self._posed(self._named(form))
                yield guest.moved(centre.x - guest.shape.centroid.x, centre.y - guest.shape.centroid.y)

    def _zones(self, parts, stock):
        """Each grows until it touches a part. Some begin in a hole."""
        draw, zones = self.draw, []
        material = shapely.GeometryCollection([part.shape for part in parts])
        sides = stock.get("length", stock.get("diameter")), stock.get("width", stock.get("diameter"))
        starts = [_middle(hole)[0] for part in parts for hole in part.shape.interiors][:2]
        starts += [shapely.Point([draw.uniform(0, side) for side in sides]) for _ in range(3)]
        for centre in starts:
            radius = (material.distance(centre) - self.rules.get("zone_gap", 0)) * draw.choice([1, 1, 0.6])
            if radius < self.scale(1):
                continue
            if draw.random() < 0.5:
                zones.append({"x": centre.x, "y": centre.y, "diameter": 2 * radius})
            else:
                half = radius / math.sqrt(2)
                zones.append({"x": centre.x - half, "y": centre.y - half, "length": 2 * half, "width": 2 * half})
        return zones


_STROKE_KEYS = "role", "layer", "points", "closed"


def _middle(hole):
    centre = shapely.Polygon(hole).centroid
    return centre, hole.distance(centre)


def _box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def _ellipse(length, width):
    turns = np.arange(SIDES) * math.tau / SIDES
    return np.column_stack([length / 2 * np.cos(turns), width / 2 * np.sin(turns)])


def _true_shape(keys):
    """A polygon so close to the curves that the checker cannot tell, or else just outside them."""
    outside = 1 / math.cos(math.pi / SIDES)
    if "drawing" in keys:
        rings = {role: [] for role in ("outline", "hole")}
        for stroke in (stroke for stroke in keys["drawing"] if stroke["role"] in rings):
            pairs = zip(stroke["points"], [*stroke["points"][1:], stroke["points"][0]])
            rings[stroke["role"]].append([p for a, b in pairs for p in arc_points(a[:2], b[:2], a[2], CLOSE)])
        return shapely.Polygon(rings["outline"][0], rings["hole"]).buffer(CLOSE, join_style="mitre")
    if "outline" in keys:
        return shapely.Polygon(keys["outline"], keys.get("holes", []))
    if "diameter" in keys:
        bore, diameter = keys.get("inner_diameter"), keys["diameter"] * outside
        return shapely.Polygon(_ellipse(diameter, diameter), [_ellipse(bore, bore)] if bore else [])
    if keys.get("oval"):
        return shapely.Polygon(_ellipse(keys["length"], keys["width"]))
    return shapely.Polygon(_box(0, 0, keys["length"], keys["width"]))
