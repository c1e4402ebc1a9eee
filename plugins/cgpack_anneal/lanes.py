"""Relaxes eight trial packings side by side, one in each lane of the processor's vectors.

That is rough, in single precision and with steps of a fixed length, but it tells which trials are hopeless about ten
times sooner than `relax` does. The trials come from one packing, so one list of neighbours serves them all.
"""

import numpy as np

from cgpack.plugin import inner_kernel, lean_kernel
from cgpack_anneal.records import Arena, Lanes, Menu, Packing
from cgpack_anneal.vectors import WIDTH, Vector, any_positive, every, load, positive, root, store

# The rows of `Lanes.circles`.
X, Y, RADIUS, PUSH_X, PUSH_Y, STRESS, SPEED_X, SPEED_Y, SIZE = range(9)
ENERGY, EARLIER_ENERGY = range(2)  # the rows of `Lanes.energies`; the second is from two steps before
ABSENT = -1e3  # as a radius: it touches nothing
HAIR = 1e-6
STEPS = 6  # between two looks at the lanes
STEP, MOMENTUM = 0.25, 0.8  # of Nesterov's method, for contacts of stiffness 1
SKIN = 0.25  # neighbours are listed up to this far apart, in mean radii


def empty_lanes(places: int, zones: int) -> Lanes:
    circles, energies = np.zeros((places, SIZE + 1, WIDTH), np.float32), np.zeros((1, 2, WIDTH), np.float32)
    circles[:, RADIUS] = ABSENT
    pairs = np.zeros((places * (places // 2 + zones + 1), 2), np.uint32)
    filled, ages = np.zeros((2, WIDTH), np.int64)
    return Lanes(circles, energies, pairs, filled, ages, np.zeros(WIDTH), np.zeros(WIDTH))


@inner_kernel
def put(packing: Packing, lanes: Lanes, lane: int) -> None:
    circles = lanes.circles
    for i in range(packing.filled[0]):
        circles[i, X, lane], circles[i, Y, lane] = packing.centres[2 * i], packing.centres[2 * i + 1]
        circles[i, RADIUS, lane], circles[i, SIZE, lane] = packing.radii[i], packing.sizes[i]
        circles[i, SPEED_X, lane] = circles[i, SPEED_Y, lane] = 0
    for i in range(packing.filled[0], lanes.filled[lane]):
        circles[i, RADIUS, lane] = ABSENT
    lanes.filled[lane] = packing.filled[0]


@inner_kernel
def take(lanes: Lanes, lane: int, menu: Menu, packing: Packing) -> None:
    circles = lanes.circles
    for size in range(len(packing.used)):
        packing.used[size] = 0
    packing.filled[0] = lanes.filled[lane]
    for i in range(packing.filled[0]):
        size = int(circles[i, SIZE, lane])
        packing.sizes[i], packing.radii[i], packing.stress[i] = size, menu.radii[size], circles[i, STRESS, lane]
        packing.centres[2 * i], packing.centres[2 * i + 1] = circles[i, X, lane], circles[i, Y, lane]
        packing.used[size] += 1


@lean_kernel
def advance(lanes: Lanes, arena: Arena, count: int, mean_radius: float) -> None:
    """A few steps downhill for the first `count` circles of every lane."""
    circles, step, momentum = lanes.circles, every(STEP), every(MOMENTUM)
    between_circles, listed = _list_neighbours(lanes, arena, count, SKIN * mean_radius)
    for steps_left in range(STEPS - 1, -1, -1):
        energy = _against_walls(lanes, arena, count)
        energy += _against_each_other(lanes, between_circles)
        energy += _against_zones(lanes, arena, between_circles, listed)
        store(lanes.energies, 0, EARLIER_ENERGY if steps_left > 1 else ENERGY, energy)
        for i in range(count):
            for axis in range(2):
                push = step * load(circles, i, PUSH_X + axis)
                speed = momentum * load(circles, i, SPEED_X + axis) + push
                store(circles, i, SPEED_X + axis, speed)
                store(circles, i, X + axis, load(circles, i, X + axis) + momentum * speed + push)


@inner_kernel
def _list_neighbours(lanes: Lanes, arena: Arena, count: int, skin: float) -> tuple[int, int]:
    """Those that are near in any lane. Every pair is written and only a near one is counted, which needs no branch."""
    circles, pairs, listed = lanes.circles, lanes.pairs, 0
    for i in range(count):
        x, y, reach = load(circles, i, X), load(circles, i, Y), load(circles, i, RADIUS) + every(skin)
        for j in range(i):
            across, along = x - load(circles, j, X), y - load(circles, j, Y)
            both = positive(reach + load(circles, j, RADIUS))
            pairs[listed, 0], pairs[listed, 1] = i, j
            listed += any_positive(both * both - across * across - along * along)
    between_circles = listed
    for i in range(count):
        for zone in range(len(arena.zones)):
            across, along = _off_zone(lanes, arena, i, zone)
            both = positive(load(circles, i, RADIUS) + every(arena.zones[zone, 4] + skin))
            pairs[listed, 0], pairs[listed, 1] = i, zone
            listed += any_positive(both * both - across * across - along * along)
    return between_circles, listed


@inner_kernel
def _against_walls(lanes: Lanes, arena: Arena, count: int) -> Vector:
    """The sum of squared overlaps. The pushes and stresses begin anew."""
    circles, energy = lanes.circles, every(0)
    length, width, middle = every(arena.length), every(arena.width), every(arena.length / 2)
    for i in range(count):
        x, y, radius = load(circles, i, X), load(circles, i, Y), load(circles, i, RADIUS)
        if arena.is_round:
            apart = _length(middle - x, middle - y)
            depth = positive(apart + radius - middle)
            across, along = depth / apart * (middle - x), depth / apart * (middle - y)
        else:
            left, right = positive(radius - x), positive(x + radius - length)
            low, high = positive(radius - y), positive(y + radius - width)
            across, along, depth = left - right, low - high, left + right + low + high
        store(circles, i, PUSH_X, across)
        store(circles, i, PUSH_Y, along)
        store(circles, i, STRESS, depth)
        energy += across * across + along * along
    return energy


@inner_kernel
def _against_each_other(lanes: Lanes, between_circles: int) -> Vector:
    circles, energy = lanes.circles, every(0)
    for pair in range(between_circles):
        i, j = lanes.pairs[pair, 0], lanes.pairs[pair, 1]
        across, along = load(circles, i, X) - load(circles, j, X), load(circles, i, Y) - load(circles, j, Y)
        apart = _length(across, along)
        depth = positive(load(circles, i, RADIUS) + load(circles, j, RADIUS) - apart)
        push = depth / apart
        _press(lanes, i, push * across, push * along, depth)
        _press(lanes, j, every(0) - push * across, every(0) - push * along, depth)
        energy += depth * depth
    return energy


@inner_kernel
def _against_zones(lanes: Lanes, arena: Arena, between_circles: int, listed: int) -> Vector:
    energy = every(0)
    for pair in range(between_circles, listed):
        i, zone = lanes.pairs[pair, 0], lanes.pairs[pair, 1]
        across, along = _off_zone(lanes, arena, i, zone)
        apart = _length(across, along)
        depth = positive(load(lanes.circles, i, RADIUS) + every(arena.zones[zone, 4]) - apart)
        _press(lanes, i, depth / apart * across, depth / apart * along, depth)
        energy += depth * depth
    return energy


@inner_kernel
def _off_zone(lanes: Lanes, arena: Arena, i: int, zone: int) -> tuple[Vector, Vector]:
    """From the nearest point of the zone's box to the circle's centre. Within the box, a hair away from its middle."""
    x, y, zones = load(lanes.circles, i, X), load(lanes.circles, i, Y), arena.zones
    across = positive(x - every(zones[zone, 2])) - positive(every(zones[zone, 0]) - x)
    along = positive(y - every(zones[zone, 3])) - positive(every(zones[zone, 1]) - y)
    middle_x, middle_y = every((zones[zone, 0] + zones[zone, 2]) / 2), every((zones[zone, 1] + zones[zone, 3]) / 2)
    return across + every(HAIR) * (x - middle_x), along + every(HAIR) * (y - middle_y)


@inner_kernel
def _press(lanes: Lanes, i: int, across: Vector, along: Vector, depth: Vector) -> None:
    circles = lanes.circles
    store(circles, i, PUSH_X, load(circles, i, PUSH_X) + across)
    store(circles, i, PUSH_Y, load(circles, i, PUSH_Y) + along)
    store(circles, i, STRESS, load(circles, i, STRESS) + depth)


@inner_kernel
def _length(across: Vector, along: Vector) -> Vector:
    """Never quite 0, so that it can divide."""
    return root(across * across + along * along + every(1e-18))
