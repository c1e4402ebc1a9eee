"""Moves one part to its least loss, and all parts until none overlaps."""

import math

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_separate.collide import loss_at, sheet_start, turn
from cgpack_separate.records import (
    ANGLE,
    ANY_ANGLE,
    LEAST,
    LEFT,
    MISSES,
    PENALTY,
    PITCH,
    RIGHT,
    SHEETS,
    SIZE,
    TOP,
    Nest,
    Shapes,
    X,
    Y,
)

NEARBY, ANYWHERE = 20, 40  # poses sampled for one move
STARTS = 2  # the best of them, from which it descends
ROUGH, FINE = 0.02, 0.001  # of a part's size: the steps at which a first and the last descent end
NOWHERE = 1e290
WAYS = (1, 0, 0), (0, 1, 0), (1, 1, 0), (1, -1, 0), (0, 0, 1)  # of a step: in x, in y and in the angle


@inner_kernel
def _try(nest: Nest, shapes: Shapes, part: int, pose: Floats, enough: float, pull: float) -> float:
    """The cost of the pose, which is first pushed within the room. With a pull, a free pose costs by where it is."""
    parts, room, trial = nest.parts, nest.room, len(nest.parts) - 1
    if parts[trial, ANGLE] != pose[ANGLE] or nest.shapes[trial] != nest.shapes[part]:
        turn(nest, shapes, trial, nest.shapes[part], pose[ANGLE])
    for axis in range(2):
        start = 0.0 if axis else sheet_start(room, pose[X])
        low, high = start + room[axis] - parts[trial, LEFT + axis], start + room[2 + axis] - parts[trial, RIGHT + axis]
        if low > high:
            return NOWHERE
        parts[trial, axis] = pose[axis] = min(max(pose[axis], low), high)
    if not pull:
        return loss_at(nest, shapes, part, trial, enough, False)
    far = 10 * (pose[X] + parts[trial, RIGHT] - room[2]) + pose[Y] + parts[trial, TOP] - room[3] - 1e-9
    if far >= enough:
        return NOWHERE
    return loss_at(nest, shapes, part, trial, max(enough, 0.0), False) or far


@lean_kernel
def _descend(
    nest: Nest, shapes: Shapes, part: int, best: Floats, trial: Floats, first: float, last: float, pull: float
) -> None:
    """Along the axes, the diagonals and the angle. `best` is a pose with its cost; steps are shares of the size."""
    shape = nest.shapes[part]
    size, step = min(shapes.facts[shape, SIZE], 2 * shapes.facts[shape, PENALTY]), first
    ways = 5 if shapes.facts[shape, ANY_ANGLE] else 4
    way = int(uniform(nest.state) * ways)
    while step > last and (pull or best[3] > 0):
        gained = False
        in_x, in_y, in_angle = WAYS[way]
        for sign in (step, -step):
            trial[X] = best[X] + sign * size * in_x
            trial[Y] = best[Y] + sign * size * in_y
            trial[ANGLE] = best[ANGLE] + sign * in_angle
            trial[3] = _try(nest, shapes, part, trial, best[3], pull)
            if trial[3] < best[3]:
                for k in range(4):
                    best[k] = trial[k]
                gained = True
                break
        step = min(step * 1.1, first) if gained else step * 0.7
        if not gained:
            way = (way + 1 + int(uniform(nest.state) * (ways - 1))) % ways


@lean_kernel
def _corner_to_corner(nest: Nest, shapes: Shapes, shape: int, pose: Floats) -> None:
    """Put a corner of the shape on a corner of some part. No descent ever arrives at an exact fit, but this does."""
    other = int(uniform(nest.state) * nest.counts[1])
    pose[X], pose[Y] = nest.parts[other, X], nest.parts[other, Y]
    for own, angle, sign in ((nest.shapes[other], nest.parts[other, ANGLE], 1), (shape, pose[ANGLE], -1)):
        corner = int(uniform(nest.state) * shapes.corners.shape[1])
        x, y = shapes.corners[own, corner, 0], shapes.corners[own, corner, 1]
        pose[X] += sign * (x * math.cos(angle) - y * math.sin(angle))
        pose[Y] += sign * (x * math.sin(angle) + y * math.cos(angle))


@lean_kernel
def move(nest: Nest, shapes: Shapes, part: int, poses: Floats, anywhere: int, pull: float) -> float:
    """`poses` is scratch: the best starts, and one more to try. Returns the cost where the part ends."""
    shape, parts, room, state, trial = nest.shapes[part], nest.parts, nest.room, nest.state, poses[STARTS]
    size, angle = shapes.facts[shape, SIZE], parts[part, ANGLE]
    for start in range(STARTS):
        poses[start, 3] = NOWHERE
    for sample in range(1 + NEARBY + anywhere):
        if sample <= NEARBY:
            for axis in range(2):
                spread = parts[part, RIGHT + axis] - parts[part, LEFT + axis] if sample else 0.0
                trial[axis] = parts[part, axis] + (uniform(state) - 0.5) * spread
        else:
            for axis in range(2):
                trial[axis] = room[axis] + uniform(state) * (room[2 + axis] - room[axis])
            trial[X] += int(uniform(state) * room[SHEETS]) * room[PITCH]
        if sample > NEARBY // 2 and sample % 4 == 0:  # turning is dear, so each angle serves several places
            angle = shapes.angles[shape, int(uniform(state) * shapes.counts[shape, 1])]
            if shapes.facts[shape, ANY_ANGLE] and uniform(state) < 0.6:
                angle = 2 * math.pi * uniform(state)
        trial[ANGLE] = angle
        if sample > NEARBY and sample % 2:
            _corner_to_corner(nest, shapes, shape, trial)
        trial[3] = _try(nest, shapes, part, trial, poses[STARTS - 1, 3], pull)
        if trial[3] < poses[STARTS - 1, 3]:
            alike = abs(trial[X] - poses[0, X]) + abs(trial[Y] - poses[0, Y]) < size / 10 and angle == poses[0, ANGLE]
            for k in range(4):
                if trial[3] < poses[0, 3] and not alike:
                    poses[1, k] = poses[0, k]
            row = 0 if trial[3] < poses[0, 3] else 1
            for k in range(4 if row == 0 or not alike else 0):
                poses[row, k] = trial[k]
        if poses[0, 3] == 0:
            break
    if poses[0, 3] == NOWHERE:
        return NOWHERE
    for start in range(STARTS):
        if poses[start, 3] < NOWHERE and poses[0, 3] != 0:
            _descend(nest, shapes, part, poses[start], trial, 0.25, ROUGH, pull)
    best = poses[0] if poses[0, 3] <= poses[1, 3] else poses[1]
    _descend(nest, shapes, part, best, trial, ROUGH, FINE, pull)
    turn(nest, shapes, part, shape, best[ANGLE])
    parts[part, X], parts[part, Y] = best[X], best[Y]
    loss_at(nest, shapes, part, part, NOWHERE, True)
    return best[3]


@lean_kernel
def _sweep(nest: Nest, shapes: Shapes, poses: Floats) -> float:
    """Move each part that overlaps; then pairs that still do gain weight, and the others lose it. Returns the loss."""
    moving, count, losses, weights = nest.counts[0], nest.counts[1], nest.losses, nest.weights
    first, backwards = int(uniform(nest.state) * moving), uniform(nest.state) < 0.5
    for index in range(moving):
        part, overlaps = (first + (moving - index if backwards else index)) % moving, False
        for other in range(count):
            overlaps |= losses[part, other] > 0
        if overlaps:
            move(nest, shapes, part, poses, ANYWHERE, 0.0)
    worst = total = 0.0
    for part in range(moving):
        for other in range(part, count):
            worst, total = max(worst, losses[part, other]), total + losses[part, other]
    for part in range(moving):
        for other in range(part, count):
            factor = 1.2 + 0.8 * losses[part, other] / worst if losses[part, other] else 0.95
            weights[part, other] = weights[other, part] = min(max(weights[part, other] * factor, 1.0), 1e9)
    return total


@lean_kernel
def sweeps(nest: Nest, shapes: Shapes, poses: Floats, patience: int, until: int) -> None:
    progress = nest.progress
    while progress[LEAST] > 0 and progress[MISSES] < patience and nest.state[1] < until:
        loss = _sweep(nest, shapes, poses)
        if loss < 0.98 * progress[LEAST]:
            progress[MISSES] = 0
        elif loss >= progress[LEAST]:
            progress[MISSES] += 1
        if loss < progress[LEAST]:
            progress[LEAST] = loss
            for part in range(nest.counts[0]):
                for k in range(3):
                    nest.kept[part, k] = nest.parts[part, k]


@lean_kernel
def push_in(nest: Nest, shapes: Shapes, poses: Floats) -> bool:
    """Bring each part within the room, and note what overlaps."""
    parts, room = nest.parts, nest.room
    for part in range(nest.counts[0]):
        for axis in range(2):
            low, high = room[axis] - parts[part, LEFT + axis], room[2 + axis] - parts[part, RIGHT + axis]
            parts[part, axis] = min(max(parts[part, axis], low), high)
            if low > high and move(nest, shapes, part, poses, ANYWHERE, 0.0) == NOWHERE:
                return False
    for part in range(nest.counts[0]):
        loss_at(nest, shapes, part, part, NOWHERE, True)
    return True
