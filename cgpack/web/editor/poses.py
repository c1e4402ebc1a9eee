"""Parts as the page's script knows them: a figure about its middle, and a pose that puts it somewhere."""

import math
from functools import lru_cache
from typing import Any

from attrs import evolve, frozen

from cgpack.kinds.registry import KINDS, kind_of
from cgpack.model.decimals import tidy
from cgpack.model.job import Item, Job
from cgpack.model.plan import Placement
from cgpack.model.space import TOLERANCE

Json = dict[str, Any]
HAIR = 0.2 * TOLERANCE  # figures shrink by it, so that two which touch lie apart


@frozen
class Pose:
    item: str
    x: float  # of its middle
    y: float
    z: float = 0
    angle: float = 0
    mirrored: bool = False
    holds: int = 1


def figure(job: Job, item: Item) -> Json:
    """A disc is one point with a radius. `angles` are None where any is allowed."""
    kind, (x, y) = kind_of(job), _middle(job.kind, item)
    if item.diameter:
        form = {"radius": item.diameter / 2 - HAIR, "bore": item.inner_diameter / 2, "rings": [[[0, 0]]]}
        return form | {
            "label": [0, 0, item.diameter / 2],
            "angles": [item.angles[0] if item.angles and item.rotate else 0],
        }
    if (shape := kind.silhouette(item, Placement("", -x, -y))) is None:
        right, top = item.length / 2 - HAIR, item.width / 2 - HAIR
        corners = [[-right, -top], [right, -top], [right, top], [-right, top]]
        angles = [0, 90][: len(kind.orientations(item))]
        return {"rings": [corners], "label": [0, 0, min(right, top)], "angles": angles}
    import shapely  # slow to load

    shrunk = shapely.Polygon(shape.outline, shape.holes).buffer(-HAIR, join_style="mitre")
    shrunk = max(shapely.get_parts(shrunk), key=lambda part: part.area)
    rings = [list(ring.coords)[:-1] for ring in (shrunk.exterior, *shrunk.interiors)]
    turning = {"angles": item.angles if item.rotate else [0], "mirror": item.mirror}
    return {"rings": rings, "label": [*shape.middle, shape.radius]} | turning


def pose_of(job: Job, part: Placement) -> Pose:
    item, kind = job.named[part.item], kind_of(job)
    if kind.drawn or kind.centred:
        right, up = _to_middle(job, item, part.angle, part.mirrored)
        return Pose(part.item, part.x + right, part.y + up, part.z, part.angle, part.mirrored, part.holds)
    is_turned = abs(part.length - item.length) > abs(part.length - item.width)
    return Pose(part.item, part.x + part.length / 2, part.y + part.width / 2, part.z, 90 * is_turned, False, part.holds)


def placement(job: Job, pose: Pose, in_layers: bool) -> Placement:
    item, kind = job.named[pose.item], kind_of(job)
    if kind.drawn or kind.centred:
        right, up = _to_middle(job, item, pose.angle, pose.mirrored)
        part = Placement(item.name, tidy(pose.x - right), tidy(pose.y - up), pose.z, holds=pose.holds)
        return evolve(part, angle=tidy(pose.angle % 360), mirrored=pose.mirrored) if kind.drawn else part
    length, width = (item.width, item.length) if round(pose.angle / 90) % 2 else (item.length, item.width)
    x, y, height = tidy(pose.x - length / 2), tidy(pose.y - width / 2), item.height_of(pose.holds) if in_layers else 0
    return Placement(item.name, x, y, pose.z, length, width, height, pose.holds)


def _to_middle(job: Job, item: Item, angle: float, mirrored: bool) -> tuple[float, float]:
    (x, y), cos, sin = _middle(job.kind, item), math.cos(math.radians(angle)), math.sin(math.radians(angle))
    x = -x if mirrored else x
    return x * cos - y * sin, x * sin + y * cos


@lru_cache(4096)
def _middle(kind: str, item: Item) -> tuple[float, float]:
    """Of its bounding box, from its origin."""
    left, bottom, right, top, _ = KINDS[kind].outline(item, Placement("", 0))
    return (left + right) / 2, (bottom + top) / 2
