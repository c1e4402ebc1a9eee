"""How good a load is. Less is better, and each term is a share of the unit's size."""

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack_stow.records import (
    BORNE,
    HAIR,
    HEIGHT,
    LENGTH,
    MASS,
    MAX_LOAD,
    NOWHERE,
    WEIGHT,
    WIDTH,
    Hold,
    Stowage,
    X,
    Y,
    Z,
)

LIGHTER = 0.75  # a box that weighs less than this share of another should not bear it
# What counts beside the height of the centre of mass.
CRUSHING = 1.0  # the share of the mass that rests on lighter boxes
TOP, LEVEL, OFF_CENTRE, SPREAD = 0.7, 0.5, 1.0, 0.05  # on a pallet; `LEVEL` is for the height of the centre of volume
METRES, FORWARD = 20.0, 3.0  # in a vehicle: the far end of the load, and its centre of volume


@inner_kernel
def contact(lower: Floats, upper: Floats) -> float:
    """The area on which one rests on the other."""
    if abs(lower[Z] + lower[HEIGHT] - upper[Z]) > HAIR:
        return 0.0
    along = min(lower[X] + lower[LENGTH], upper[X] + upper[LENGTH]) - max(lower[X], upper[X])
    across = min(lower[Y] + lower[WIDTH], upper[Y] + upper[WIDTH]) - max(lower[Y], upper[Y])
    return along * across if min(along, across) > HAIR else 0.0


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
    """The mass that rests on lighter boxes; or `NOWHERE`, if one bears more than it may."""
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
            if facts[below, WEIGHT] < LIGHTER * facts[box, WEIGHT]:
                total += share * facts[box, MASS]
    return total


@lean_kernel
def badness(stowage: Stowage, hold: Hold) -> float:
    boxes, masses = stowage.trial, hold.facts[:, MASS]
    total = CRUSHING * _crushing(stowage, hold)
    for axis in range(3):
        low, high, by_mass, by_volume, volume = NOWHERE, 0.0, 0.0, 0.0, 0.0
        for box in range(len(boxes)):
            start, size = boxes[box, axis] / hold.sides[axis], boxes[box, LENGTH + axis] / hold.sides[axis]
            own = boxes[box, LENGTH] * boxes[box, WIDTH] * boxes[box, HEIGHT]
            low, high, volume = min(low, start), max(high, start + size), volume + own
            by_mass += masses[box] * (start + size / 2)
            by_volume += own * (start + size / 2)
        if axis == Z:
            total += by_mass + LEVEL * by_volume / volume + (0 if hold.is_vehicle else TOP * high)
        elif axis == X and hold.is_vehicle:
            total += METRES * high + FORWARD * by_volume / volume
        else:  # the whole load is moved towards the middle afterwards, as far as it can go
            total += OFF_CENTRE * max(by_mass - low - 0.5, high - by_mass - 0.5, 0.0) + SPREAD * (high - low)
    return total
