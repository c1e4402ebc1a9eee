"""Keeps a state's list of maximal free spaces."""

from cgpack.plugin import Floats, Ints, inner_kernel, lean_kernel
from cgpack_blocks.records import LEFT, MOST_SPACES, PLACED, PLACED_COUNT, SPACE_COUNT, SPACES, STRIDE, Hold
from cgpack_blocks.sieve import level

CUT = 6  # the list of the spaces that a box cuts into, after those for its six sides


@inner_kernel
def copy(source: Floats, target: Floats) -> None:
    for start, end in (
        (0, SPACES + STRIDE * int(source[SPACE_COUNT])),
        (PLACED, PLACED + STRIDE * int(source[PLACED_COUNT])),
        (LEFT, len(source)),
    ):
        for k in range(start, end):
            target[k] = source[k]


@inner_kernel
def drop(state: Floats, space: int) -> None:
    state[SPACE_COUNT] -= 1
    last = SPACES + STRIDE * int(state[SPACE_COUNT])
    for k in range(STRIDE):
        state[space + k] = state[last + k]


@inner_kernel
def nearest_space(state: Floats, hold: Hold) -> int:
    """The offset of the largest space closest to a corner of the hold. Free room then gathers in the middle."""
    best, least, largest = -1, 0.0, 0.0
    for space in range(SPACES, SPACES + STRIDE * int(state[SPACE_COUNT]), STRIDE):
        distance, volume = 0.0, 1.0
        for k in range(3):
            from_far_side = hold.room[k] - state[space + 3 + k]
            distance += state[space + k] if k == 2 and hold.stacked else min(state[space + k], from_far_side)
            volume *= state[space + 3 + k] - state[space + k]
        if best < 0 or distance < least or (distance == least and volume > largest):
            best, least, largest = space, distance, volume
    return best


@lean_kernel
def carve(state: Floats, hold: Hold, box: Floats, fresh: Floats, counts: Ints) -> None:
    """Replace each space that the box cuts into by its parts on each side. `box[6]` is what its top bears.

    A part can lie only within another on the same side of the box, or within an old space that ends at that side.
    So `fresh` has a list for each side, which starts with `counts[side]` old spaces.
    """
    for side in range(6):
        counts[side] = 0
    cut = 0
    for space in range(SPACES + STRIDE * (int(state[SPACE_COUNT]) - 1), SPACES - 1, -STRIDE):
        apart, side = 0.0, -1
        for k in range(3):
            apart = max(apart, max(state[space + k] - box[3 + k], box[k] - state[space + 3 + k]))
        if apart > 0:
            continue
        for k in range(3):
            side = k if state[space + 3 + k] == box[k] else 3 + k if state[space + k] == box[3 + k] else side
        row, place = (side, counts[side]) if side >= 0 else (CUT, cut)
        for field in range(STRIDE):
            fresh[row, place, field] = state[space + field]
        if side >= 0:
            counts[side] += 1
        else:
            cut += 1
            drop(state, space)
    for side in range(6):
        _keep_maximal(state, fresh, side, counts[side], _add_parts(hold, box, fresh, side, counts[side], cut))


@inner_kernel
def _add_parts(hold: Hold, box: Floats, fresh: Floats, side: int, made: int, cut: int) -> int:
    for space in range(cut):
        for field in range(STRIDE):
            fresh[side, made, field] = fresh[CUT, space, field]
        fresh[side, made, (side + 3) % 6] = box[side]
        if side == 5 and hold.stacked:
            for field in range(2):
                fresh[side, made, field], fresh[side, made, 3 + field] = box[field], box[3 + field]
            fresh[side, made, 6] = box[6]
        length, width = fresh[side, made, 3] - fresh[side, made, 0], fresh[side, made, 4] - fresh[side, made, 1]
        if length > 0 and width > 0:
            least = hold.least_heights[level(length, hold.room[0]), level(width, hold.room[1])]
            if fresh[side, made, 5] - fresh[side, made, 2] >= least:
                made += 1
    return made


@inner_kernel
def _keep_maximal(state: Floats, fresh: Floats, side: int, old: int, made: int) -> None:
    for new in range(old, made):
        covered = False
        for other in range(made):
            beyond, same = 0.0, True  # a maximum is much quicker than six branches
            for k in range(3):
                beyond = max(beyond, fresh[side, other, k] - fresh[side, new, k])
                beyond = max(beyond, fresh[side, new, 3 + k] - fresh[side, other, 3 + k])
            if beyond <= 0:
                for field in range(6):
                    same &= fresh[side, other, field] == fresh[side, new, field]
                if other < new or not same:
                    covered = True
                    break
        if not covered and state[SPACE_COUNT] < MOST_SPACES:
            for field in range(STRIDE):
                state[SPACES + STRIDE * int(state[SPACE_COUNT]) + field] = fresh[side, new, field]
            state[SPACE_COUNT] += 1
