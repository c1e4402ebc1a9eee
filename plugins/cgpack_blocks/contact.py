"""How much of a block's surface would touch the walls and the blocks already placed.

All blocks for a space go into the same corner of it, so what lies around is measured from that corner, once.
"""

from cgpack.plugin import Floats, Ints, inner_kernel
from cgpack_blocks.records import PLACED, PLACED_COUNT, STRIDE, Hold

NEAR = 0.04  # a face counts as covered by what is within this share of the block's size
LEAST_SHARE = 0.01


@inner_kernel
def starts_low(state: Floats, space: int, hold: Hold, k: int) -> bool:
    """Blocks go into the space's corner that is nearest to a corner of the hold."""
    return state[space + k] <= hold.room[k] - state[space + 3 + k] or (k == 2 and hold.stacked)


@inner_kernel
def survey(state: Floats, space: int, hold: Hold, patches: Floats, counts: Ints) -> None:
    """Lists what lies against each face of the space: the three at the corner, then the three opposite.

    A patch is (distance from the corner, from and to along the next axis, from and to along the third).
    """
    for k in range(3):
        before, beyond = _seen(state, space, hold, k, 0.0, hold.room[k])
        for face, distance in ((k, -before), (3 + k, beyond)):
            counts[face] = 0
            _add(patches, counts, face, distance, 0.0, hold.room[(k + 1) % 3], 0.0, hold.room[(k + 2) % 3])
    length, width, height = sides(state, space)
    for other in range(PLACED, PLACED + STRIDE * int(state[PLACED_COUNT]), STRIDE):
        x_from, x_to = _seen(state, space, hold, 0, state[other], state[other + 3])
        y_from, y_to = _seen(state, space, hold, 1, state[other + 1], state[other + 4])
        z_from, z_to = _seen(state, space, hold, 2, state[other + 2], state[other + 5])
        in_x, in_y = (x_to > 0) & (x_from < length), (y_to > 0) & (y_from < width)
        in_z = (z_to > 0) & (z_from < height)
        if in_y & in_z:
            _add_if_near(patches, counts, 0, length, x_from, x_to, y_from, y_to, z_from, z_to)
        elif in_z & in_x:
            _add_if_near(patches, counts, 1, width, y_from, y_to, z_from, z_to, x_from, x_to)
        elif in_x & in_y:
            _add_if_near(patches, counts, 2, height, z_from, z_to, x_from, x_to, y_from, y_to)


@inner_kernel
def sides(state: Floats, space: int) -> tuple[float, float, float]:
    return state[space + 3] - state[space], state[space + 4] - state[space + 1], state[space + 5] - state[space + 2]


@inner_kernel
def most_covered(x: float, y: float, z: float, length: float, width: float, height: float, flat: bool) -> float:
    """A quick upper bound on `covered_share`: a far face can be covered only if it is near the end of the space."""
    lid = 0.0 if flat else x * y
    far = y * z if length - x <= NEAR * x else 0.0
    far += z * x if width - y <= NEAR * y else 0.0
    far += lid if height - z <= NEAR * z else 0.0
    return 0.5 + 0.5 * far / (y * z + z * x + lid) + LEAST_SHARE


@inner_kernel
def covered_share(x: float, y: float, z: float, patches: Floats, counts: Ints, flat: bool) -> float:
    covered = _covered(patches, counts, 0, x, y, z) + _covered(patches, counts, 1, y, z, x)
    surface = 2 * (y * z + z * x)
    if not flat:
        covered += _covered(patches, counts, 2, z, x, y)
        surface += 2 * x * y
    return min(covered / surface + LEAST_SHARE, 1.0)


@inner_kernel
def _covered(patches: Floats, counts: Ints, k: int, depth: float, along: float, across: float) -> float:
    area = 0.0
    for face, reach in ((k, NEAR * depth), (3 + k, (1 + NEAR) * depth)):
        for patch in range(counts[face]):
            first = min(along, patches[face, patch, 2]) - patches[face, patch, 1]
            second = min(across, patches[face, patch, 4]) - patches[face, patch, 3]
            shared = max(first, 0.0) * max(second, 0.0)
            area += shared if patches[face, patch, 0] <= reach else 0.0
    return area


@inner_kernel
def _seen(state: Floats, space: int, hold: Hold, k: int, low: float, high: float) -> tuple[float, float]:
    """A stretch of an axis, as seen from the corner."""
    if starts_low(state, space, hold, k):
        return low - state[space + k], high - state[space + k]
    return state[space + 3 + k] - high, state[space + 3 + k] - low


@inner_kernel
def _add_if_near(
    patches: Floats, counts: Ints, k: int, side: float, start: float, end: float, a: float, b: float, c: float, d: float
) -> None:
    if -NEAR * side <= end <= 0:
        _add(patches, counts, k, -end, a, b, c, d)
    elif side <= start <= (1 + NEAR) * side:
        _add(patches, counts, 3 + k, start, a, b, c, d)


@inner_kernel
def _add(patches: Floats, counts: Ints, face: int, distance: float, a: float, b: float, c: float, d: float) -> None:
    patch = counts[face]
    patches[face, patch, 0] = distance
    patches[face, patch, 1], patches[face, patch, 2] = max(a, 0.0), b
    patches[face, patch, 3], patches[face, patch, 4] = max(c, 0.0), d
    counts[face] += 1
