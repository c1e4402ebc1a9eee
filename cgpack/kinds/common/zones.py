"""Keep-out zones: whether a part covers one, and where a single part still fits."""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np
from attrs import evolve

from cgpack.model.arrays import Floats, Mask
from cgpack.model.job import Job
from cgpack.model.space import TOLERANCE, ZONE_SLACK, Space, Zone

Circle = tuple[float, float, float]


def covering(
    zones: tuple[Zone, ...], low: Floats, high: Floats, radius: Floats | float, slack: float = TOLERANCE
) -> Mask:
    """Which parts cover a zone. A part is the box from `low` to `high`, grown by `radius`; a disc has an empty box."""
    covers = np.zeros(len(low), bool)
    for zone in zones:
        across = np.maximum(zone.x - high[:, 0], low[:, 0] - zone.x - zone.length)
        along = np.maximum(zone.y - high[:, 1], low[:, 1] - zone.y - zone.width)
        apart = np.hypot(np.maximum(across, 0), np.maximum(along, 0)) + np.minimum(np.maximum(across, along), 0)
        covers |= apart < radius + zone.diameter / 2 - slack
    return covers


def clear_of(zones: tuple[Zone, ...], x: float, y: float, length: float, width: float) -> float:
    """The least x, from that one on, at which a box lies off the bounding boxes of all zones."""
    for zone in sorted(zones, key=lambda zone: zone.x - zone.diameter / 2):
        radius = zone.diameter / 2
        is_level = zone.y - radius < y + width and y < zone.y + zone.width + radius
        if is_level and zone.x - radius < x + length:
            x = max(x, zone.x + zone.length + radius)
    return x


def chord(space: Space, margin: float, start: float, depth: float, is_round: bool) -> tuple[float, float]:
    """Where a row of that depth may begin and end across a round shelf; its ends meet if it has no room."""
    middle, rounded = space.diameter / 2, depth / 2 if is_round else 0
    off_centre = abs(start + depth / 2 - middle) + depth / 2 - rounded
    reach = middle - margin - rounded
    half = math.sqrt(reach**2 - off_centre**2) + rounded if reach >= off_centre else 0
    return middle - half, middle + half


def with_grown_zones(job: Job) -> Job:
    """The same job with its `zone_gap` folded into the zones, so that no search or plug-in need know of it."""
    if not (gap := job.rules.zone_gap):
        return job
    stock = [evolve(unit, keep_out=tuple(z for zone in unit.keep_out for z in _grown(zone, gap))) for unit in job.stock]
    return evolve(job, stock=tuple(stock), rules=evolve(job.rules, zone_gap=0))


def _grown(zone: Zone, gap: float) -> Iterator[Zone]:
    """A rectangle grows round corners: it becomes two rectangles and four discs."""
    if zone.diameter:
        yield evolve(zone, diameter=zone.diameter + 2 * gap)
        return
    yield evolve(zone, x=zone.x - gap, length=zone.length + 2 * gap)
    yield evolve(zone, y=zone.y - gap, width=zone.width + 2 * gap)
    for x, y in product((zone.x, zone.x + zone.length), (zone.y, zone.y + zone.width)):
        yield Zone(x=x, y=y, diameter=2 * gap)


def free_place(space: Space, margin: float, size: tuple[float, float], radius: float) -> tuple[float, float] | None:
    """A legal place for one part, or None if there is none.

    The legal places form a region bounded by lines and arcs. If it is not empty, it has a point where two of them
    meet, or holds a whole circle of them; so only those points are tried.
    """
    edge = margin + radius
    xs, ys = [edge, space.sides[0] - edge - size[0]], [edge, space.sides[1] - edge - size[1]]
    centre = space.diameter / 2
    circles = [(centre, centre, centre - edge)] if space.diameter else []
    for zone in space.keep_out:
        reach = radius + zone.diameter / 2
        lefts, bottoms = (zone.x - size[0], zone.x + zone.length), (zone.y - size[1], zone.y + zone.width)
        xs += [lefts[0] - reach, lefts[1] + reach]
        ys += [bottoms[0] - reach, bottoms[1] + reach]
        circles += [(x, y, reach) for x in set(lefts) for y in set(bottoms) if reach]
    points = np.array([*product(xs, ys), *_crossings(xs, ys, circles)])
    legal = ((points >= edge - 1e-9) & (points <= np.array([xs[1], ys[1]]) + 1e-9)).all(axis=1)
    if space.diameter:
        legal &= np.hypot(*(points - centre).T) <= centre - edge + 1e-9
    points = points[legal]
    for zone in space.keep_out:
        points = points[~covering((zone,), points, points + size, radius, ZONE_SLACK)]
    return (float(points[0, 0]), float(points[0, 1])) if len(points) else None


def _crossings(xs: list[float], ys: list[float], circles: list[Circle]) -> Iterator[tuple[float, float]]:
    for x, y, radius in circles:
        yield x + radius, y
        for sign in (-1, 1):
            yield from ((at, y + sign * math.sqrt(radius**2 - (at - x) ** 2)) for at in xs if abs(at - x) <= radius)
            yield from ((x + sign * math.sqrt(radius**2 - (at - y) ** 2), at) for at in ys if abs(at - y) <= radius)
    for (x, y, radius), (u, v, other) in combinations(circles, 2):
        apart = math.hypot(u - x, v - y)
        if abs(radius - other) <= apart <= radius + other and apart:
            along = (radius**2 - other**2 + apart**2) / (2 * apart**2)
            aside = math.sqrt(max(radius**2 / apart**2 - along**2, 0))
            for side in (-aside, aside):
                yield x + along * (u - x) + side * (v - y), y + along * (v - y) - side * (u - x)
