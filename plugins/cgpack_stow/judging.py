"""How good a load is. Less is better, and each term is a share of the unit's size."""

import math

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack_stow.records import (
    BORNE,
    HAIR,
    HEIGHT,
    LENGTH,
    MASS,
    MAX_LOAD,
    NOWHERE,
    UNIT,
    WEIGHT,
    WIDTH,
    Hold,
    Stowage,
    X,
    Y,
    Z,
)

LIGHTER = 0.75  # a box that weighs less than this share of another should not bear it, and the lighter the less
# What counts beside the height of the centre of mass.
CRUSHING = 0.1  # for each box on a lighter one, by its `strain`
TOP, LEVEL, OFF_CENTRE, SPREAD = 0.7, 0.5, 2.5, 0.05  # on a pallet; `LEVEL` is for the height of the centre of volume
# In a vehicle: the root of the load's length, so that the last one gets the spare room; and its centre of volume.
METRES, FORWARD = 40.0, 3.0


@inner_kernel
def contact(lower: Floats, upper: Floats) -> float:
    """The area on which one rests on the other."""
    if lower[UNIT] != upper[UNIT] or abs(lower[Z] + lower[HEIGHT] - upper[Z]) > HAIR:
        return 0.0
    along = min(lower[X] + lower[LENGTH], upper[X] + upper[LENGTH]) - max(lower[X], upper[X])
    across = min(lower[Y] + lower[WIDTH], upper[Y] + upper[WIDTH]) - max(lower[Y], upper[Y])
    return along * across if min(along, across) > HAIR else 0.0


@inner_kernel
def strain(lower: float, upper: float) -> float:
    """Of one weight on another: 1 where the lower is half of what it should be."""
    return min(max(LIGHTER * upper / (lower + HAIR) - 1, 0.0), 3.0)


@lean_kernel
def sort_queue(stowage: Stowage, count: int) -> None:
    """By falling keys."""
    queue, keys = stowage.queue, stowage.keys
    for at in range(1, count):
        box, to = queue[at], at
        while to and keys[queue[to - 1]] < keys[box]:
            queue[to] = queue[to - 1]
            to -= 1
        queue[to] = box


@lean_kernel
def _crushing(stowage: Stowage, hold: Hold) -> float:
    """The strain of boxes on lighter ones; or `NOWHERE`, if one bears more than it may."""
    boxes, queue, facts, total = stowage.trial, stowage.queue, hold.facts, 0.0
    for box in range(len(boxes)):
        queue[box], stowage.keys[box], boxes[box, BORNE] = box, boxes[box, Z], 0
    sort_queue(stowage, len(boxes))
    for at in range(len(boxes)):
        box, held = queue[at], 0.0
        if boxes[box, BORNE] > max(facts[box, MAX_LOAD], 0.0) + HAIR:
            return NOWHERE
        for below in queue[at + 1 :]:
            held += contact(boxes[below], boxes[box])
        for below in queue[at + 1 : len(boxes) if held else 0]:
            share = contact(boxes[below], boxes[box]) / held
            boxes[below, BORNE] += share * (boxes[box, BORNE] + facts[box, WEIGHT])
            total += share * strain(facts[below, WEIGHT], facts[box, WEIGHT])
    return total


@lean_kernel
def badness(stowage: Stowage, hold: Hold) -> float:
    total = CRUSHING * _crushing(stowage, hold)
    for unit in range(hold.units):
        for axis in range(3):
            total += _along(stowage.trial, hold, unit, axis)
    return total


@inner_kernel
def _along(boxes: Floats, hold: Hold, unit: int, axis: int) -> float:
    low, high, by_mass, by_volume, mass, volume = 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for box in range(len(boxes)):
        if boxes[box, UNIT] == unit:
            start, size = boxes[box, axis] / hold.sides[axis], boxes[box, LENGTH + axis] / hold.sides[axis]
            own = boxes[box, LENGTH] * boxes[box, WIDTH] * boxes[box, HEIGHT]
            low, high = min(low, start), max(high, start + size)
            mass, volume = mass + hold.facts[box, MASS], volume + own
            by_mass += hold.facts[box, MASS] * (start + size / 2)
            by_volume += own * (start + size / 2)
    if not volume:
        return 0.0
    centre = by_mass / mass if mass else by_volume / volume
    if axis == Z:
        return centre + LEVEL * by_volume / volume + (0 if hold.is_vehicle else TOP * high)
    if axis == X and hold.is_vehicle:
        return METRES * math.sqrt(high) + FORWARD * by_volume / volume
    # The whole load is moved towards the middle afterwards, as far as it can go.
    return OFF_CENTRE * max(centre - low - 0.5, high - centre - 0.5, 0.0) + SPREAD * (high - low)
