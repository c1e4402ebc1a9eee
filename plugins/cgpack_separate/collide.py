"""Whether two parts overlap, exactly; and how badly, by their poles."""

import math

import numpy as np

from cgpack.plugin import Floats, Ints, inner_kernel
from cgpack_separate.records import (
    ANGLE,
    BOTTOM,
    CENTRE,
    LEFT,
    PENALTY,
    PITCH,
    POLES,
    RADIUS,
    RIGHT,
    SHEETS,
    SIZE,
    TOP,
    Nest,
    Shapes,
    X,
    Y,
)

QUICK_POLES = 3  # of each part, tried before the edges
TOUCH = 2e-8  # counts as crossing, or two parts that share the line of an edge could slide through each other


@inner_kernel
def turn(nest: Nest, shapes: Shapes, place: int, shape: int, angle: float) -> None:
    parts, source, target = nest.parts, shapes.edges, nest.edges
    cos, sin = math.cos(angle), math.sin(angle)
    left = bottom = 1e300
    right = top = -1e300
    for edge in range(shapes.counts[shape, 0]):
        for end in (0, 2):
            x = source[shape, edge, end] * cos - source[shape, edge, end + 1] * sin
            y = source[shape, edge, end] * sin + source[shape, edge, end + 1] * cos
            target[place, edge, end], target[place, edge, end + 1] = x, y
            left, right = min(left, x), max(right, x)
            bottom, top = min(bottom, y), max(top, y)
    for pole in range(POLES):
        x, y = shapes.poles[shape, 0, pole], shapes.poles[shape, 1, pole]
        nest.poles[place, 0, pole] = x * cos - y * sin
        nest.poles[place, 1, pole] = x * sin + y * cos
        nest.poles[place, 2, pole] = shapes.poles[shape, 2, pole]
    nest.shapes[place], parts[place, ANGLE] = shape, angle
    parts[place, LEFT], parts[place, RIGHT] = left, right
    parts[place, BOTTOM], parts[place, TOP] = bottom, top


@inner_kernel
def _holds(edges: Floats, place: int, count: int, x: float, y: float) -> bool:
    inside = False
    for edge in range(count):
        low, high = edges[place, edge, 1], edges[place, edge, 3]
        if (low > y) != (high > y):
            start = edges[place, edge, 0]
            inside ^= x < start + (y - low) / (high - low) * (edges[place, edge, 2] - start)
    return inside


@inner_kernel
def _straddles(x: float, y: float, u: float, v: float, p: float, q: float, r: float, s: float) -> bool:
    """Whether the edge from (p, q) to (r, s) reaches the line through (x, y) and (u, v)."""
    first, second = (u - x) * (q - y) - (v - y) * (p - x), (u - x) * (s - y) - (v - y) * (r - x)
    touch = TOUCH * (abs(u - x) + abs(v - y))
    return (min(first, second) <= touch) & (max(first, second) >= -touch)


@inner_kernel
def _edges_cross(edges: Floats, parts: Floats, near: Ints, a: int, count_a: int, b: int, count_b: int) -> bool:
    """Only edges within the other's bounding box are compared. It works about b's centre."""
    dx, dy = parts[a, X] - parts[b, X], parts[a, Y] - parts[b, Y]
    left, right = parts[a, LEFT] + dx - TOUCH, parts[a, RIGHT] + dx + TOUCH
    bottom, top = parts[a, BOTTOM] + dy - TOUCH, parts[a, TOP] + dy + TOUCH
    found = 0
    for edge in range(count_b):
        x, y, u, v = edges[b, edge, 0], edges[b, edge, 1], edges[b, edge, 2], edges[b, edge, 3]
        near[found] = edge
        if (max(x, u) >= left) & (min(x, u) <= right) & (max(y, v) >= bottom) & (min(y, v) <= top):
            found += 1
    for edge in range(count_a if found else 0):
        x, y, u, v = edges[a, edge, 0] + dx, edges[a, edge, 1] + dy, edges[a, edge, 2] + dx, edges[a, edge, 3] + dy
        if (max(x, u) < parts[b, LEFT] - TOUCH) | (min(x, u) > parts[b, RIGHT] + TOUCH):
            continue
        if (max(y, v) < parts[b, BOTTOM] - TOUCH) | (min(y, v) > parts[b, TOP] + TOUCH):
            continue
        for index in range(found):
            other = near[index]
            p, q, r, s = edges[b, other, 0], edges[b, other, 1], edges[b, other, 2], edges[b, other, 3]
            if _straddles(x, y, u, v, p, q, r, s) and _straddles(p, q, r, s, x, y, u, v):
                # Edges on one line straddle each other, however far apart they are.
                apart = max(min(x, u) - max(p, r), min(p, r) - max(x, u), min(y, v) - max(q, s), min(q, s) - max(y, v))
                if apart <= TOUCH:
                    return True
    return False


@inner_kernel
def pair_loss(
    parts: Floats, edges: Floats, poles: Floats, near: Ints, shapes: Shapes, a: int, b: int, shape_a: int, shape_b: int
) -> float:
    """0 if they lie apart. Their bounding boxes are known to meet."""
    dx, dy = parts[a, X] - parts[b, X], parts[a, Y] - parts[b, Y]
    meet = False
    for i in range(QUICK_POLES):
        for j in range(QUICK_POLES):
            across, along = poles[a, 0, i] + dx - poles[b, 0, j], poles[a, 1, i] + dy - poles[b, 1, j]
            meet |= across * across + along * along < (poles[a, 2, i] + poles[b, 2, j]) ** 2
    count_a, count_b = shapes.counts[shape_a, 0], shapes.counts[shape_b, 0]
    # With no edges crossing, they overlap if either outline lies on the other's material. A point within a part
    # would not show that: it may lie in a hole that the part covers.
    if not (
        meet
        or _edges_cross(edges, parts, near, a, count_a, b, count_b)
        or _holds(edges, b, count_b, edges[a, 0, 0] + dx, edges[a, 0, 1] + dy)
        or _holds(edges, a, count_a, edges[b, 0, 0] - dx, edges[b, 0, 1] - dy)
    ):
        return 0.0
    soft, total = np.float32(max(shapes.facts[shape_a, SIZE], shapes.facts[shape_b, SIZE]) / 100), np.float32(0)
    for i in range(shapes.counts[shape_a, 2]):
        x, y, radius = np.float32(poles[a, 0, i] + dx), np.float32(poles[a, 1, i] + dy), poles[a, 2, i]
        for j in range(POLES):
            gap_x, gap_y = x - poles[b, 0, j], y - poles[b, 1, j]
            depth = radius + poles[b, 2, j] - np.sqrt(gap_x * gap_x + gap_y * gap_y)
            # Poles that do not quite meet count a little, so that there is always a way downhill.
            depth = max(depth, soft * soft / (soft + soft - min(depth, soft)))
            total += depth * min(radius, poles[b, 2, j])
    return math.sqrt((math.pi * total + soft * soft) * shapes.facts[shape_a, PENALTY] * shapes.facts[shape_b, PENALTY])


@inner_kernel
def sheet_start(room: Floats, x: float) -> float:
    """Of the sheet that is nearest to x. A part that is moved far enough goes over the wall, and onto the next."""
    sheet = math.floor((x - (room[0] + room[2]) / 2) / room[PITCH] + 0.5)
    return float(min(max(sheet, 0), room[SHEETS] - 1) * room[PITCH])


@inner_kernel
def rim_loss(nest: Nest, shapes: Shapes, place: int) -> float:
    shape, radius, furthest = nest.shapes[place], nest.room[RADIUS], 0.0
    x, y = nest.parts[place, X] - nest.room[CENTRE], nest.parts[place, Y] - nest.room[CENTRE]
    x -= sheet_start(nest.room, nest.parts[place, X])
    for edge in range(shapes.counts[shape, 0]):
        furthest = max(furthest, (nest.edges[place, edge, 0] + x) ** 2 + (nest.edges[place, edge, 1] + y) ** 2)
    if furthest <= radius * radius:
        return 0.0
    size = shapes.facts[shape, SIZE]
    return 2 * math.sqrt((math.sqrt(furthest) - radius + size / 100) * size) * shapes.facts[shape, PENALTY]


@inner_kernel
def loss_at(nest: Nest, shapes: Shapes, part: int, place: int, enough: float, record: bool) -> float:
    """The weighted loss of a part in the pose that `place` holds. It stops counting at `enough`."""
    parts, edges, poles, near, kinds, weights = nest.parts, nest.edges, nest.poles, nest.near, nest.shapes, nest.weights
    left, right = parts[place, X] + parts[place, LEFT], parts[place, X] + parts[place, RIGHT]
    bottom, top = parts[place, Y] + parts[place, BOTTOM], parts[place, Y] + parts[place, TOP]
    total = 0.0
    nest.state[1] += 1
    for other in range(nest.counts[1]):
        loss, x, y = 0.0, parts[other, X], parts[other, Y]
        if other == part:
            loss = rim_loss(nest, shapes, place) if nest.room[RADIUS] else 0.0
        elif (
            (x + parts[other, LEFT] < right)
            & (x + parts[other, RIGHT] > left)
            & (y + parts[other, BOTTOM] < top)
            & (y + parts[other, TOP] > bottom)
        ):
            loss = pair_loss(parts, edges, poles, near, shapes, place, other, kinds[place], kinds[other])
        if record:
            nest.losses[part, other] = nest.losses[other, part] = loss
        if loss:
            total += loss * weights[part, other]
            if total >= enough:
                break
    return total
