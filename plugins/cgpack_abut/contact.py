"""Whether a part may lie at a place, and how much of its edge it shares there."""

from cgpack.plugin import inner_kernel, lean_kernel
from cgpack_abut.records import (
    BOTTOM,
    CORNERS,
    FACES,
    HIGH,
    INNER_X,
    INNER_Y,
    IS_CUT,
    LEFT,
    LOW,
    OFFSET,
    PARTS,
    PIECE,
    POSE,
    RIGHT,
    TOP,
    WAY,
    WORK,
    Poses,
    Sheet,
    X,
    Y,
)

HAIR = 1e-7  # outlines are smaller than their faces by more than this
FLUSH = 1e-5  # between two faces that meet


@inner_kernel
def gather(sheet: Sheet, poses: Poses, x: float, y: float, reach: float) -> int:
    """Lists the parts around the point in `near`, with the walls first."""
    found = 0
    for part in range(sheet.counts[PARTS]):
        box, right, up = poses.facts[int(sheet.parts[part, POSE])], x - sheet.parts[part, X], y - sheet.parts[part, Y]
        sheet.near[found] = part
        if max(max(box[LEFT] - right, right - box[RIGHT]), max(box[BOTTOM] - up, up - box[TOP])) < reach:
            found += 1
    sheet.counts[WORK] += 1 + sheet.counts[PARTS] // 16
    return found


@inner_kernel
def covers(poses: Poses, pose: int, x: float, y: float) -> bool:
    box, corners, count = poses.facts[pose], poses.corners[pose], poses.counts[pose, CORNERS]
    inside = False
    if box[LEFT] < x < box[RIGHT] and box[BOTTOM] < y < box[TOP]:
        for corner in range(count):
            low, high = corners[corner, 1] - y, corners[corner + 1, 1] - y
            if (low > 0) != (high > 0):
                inside ^= x < corners[corner, 0] + low / (low - high) * (corners[corner + 1, 0] - corners[corner, 0])
    return inside


@lean_kernel
def _outlines_meet(poses: Poses, one: int, other: int, right: float, up: float) -> bool:
    """The one lies so far from the other. Edges that only touch count, or flush parts could slide into each other."""
    own, theirs, box = poses.corners[one], poses.corners[other], poses.facts[other]
    for corner in range(poses.counts[one, CORNERS]):
        x, y = own[corner, 0] + right, own[corner, 1] + up
        u, v = own[corner + 1, 0] + right, own[corner + 1, 1] + up
        left, bottom, far, top = min(x, u) - HAIR, min(y, v) - HAIR, max(x, u) + HAIR, max(y, v) + HAIR
        if far < box[LEFT] or left > box[RIGHT] or top < box[BOTTOM] or bottom > box[TOP]:
            continue
        for its in range(poses.counts[other, CORNERS]):
            p, q, r, s = theirs[its, 0], theirs[its, 1], theirs[its + 1, 0], theirs[its + 1, 1]
            if (max(p, r) < left) | (min(p, r) > far) | (max(q, s) < bottom) | (min(q, s) > top):
                continue
            first, second = (u - x) * (q - y) - (v - y) * (p - x), (u - x) * (s - y) - (v - y) * (r - x)
            third, fourth = (r - p) * (y - q) - (s - q) * (x - p), (r - p) * (v - q) - (s - q) * (u - p)
            if (
                max(min(first, second), min(third, fourth)) <= HAIR
                and min(max(first, second), max(third, fourth)) >= -HAIR
            ):
                return True
    return False


@lean_kernel
def is_free(sheet: Sheet, poses: Poses, around: int, pose: int, x: float, y: float) -> bool:
    """Of the first so many parts in `near`."""
    box, room = poses.facts[pose], poses.facts[0]
    sheet.counts[WORK] += 1
    if min(x + box[LEFT] - room[LEFT], room[RIGHT] - x - box[RIGHT]) < -HAIR:
        return False
    if min(y + box[BOTTOM] - room[BOTTOM], room[TOP] - y - box[TOP]) < -HAIR:
        return False
    for is_exact in range(2):  # most places fail at the quick look
        for place in range(1, around):
            part = sheet.parts[sheet.near[place]]
            other, right, up = int(part[POSE]), x - part[X], y - part[Y]
            its = poses.facts[other]
            if min(right + box[RIGHT] - its[LEFT], its[RIGHT] - right - box[LEFT]) < 2 * HAIR:
                continue
            if min(up + box[TOP] - its[BOTTOM], its[TOP] - up - box[BOTTOM]) < 2 * HAIR:
                continue
            sheet.counts[WORK] += 1 + is_exact * poses.counts[pose, CORNERS] // 4
            if is_exact and _outlines_meet(poses, pose, other, right, up):
                return False
            if not is_exact and covers(poses, other, right + box[INNER_X], up + box[INNER_Y]):
                return False
            if not is_exact and covers(poses, pose, its[INNER_X] - right, its[INNER_Y] - up):
                return False
    return True


@lean_kernel
def contact(sheet: Sheet, poses: Poses, around: int, pose: int, x: float, y: float, by_walls: float) -> float:
    """The length of its common lines, and that share of what it has along walls and zones."""
    total, box = 0.0, poses.facts[pose]
    for place in range(around):
        part = sheet.parts[sheet.near[place]]
        other, right, up = int(part[POSE]), x - part[X], y - part[Y]
        its = poses.facts[other]
        if min(right + box[RIGHT] - its[LEFT], its[RIGHT] - right - box[LEFT]) < -FLUSH:
            continue
        if min(up + box[TOP] - its[BOTTOM], its[TOP] - up - box[BOTTOM]) < -FLUSH:
            continue
        sheet.counts[WORK] += 2
        for index in range(poses.counts[pose, FACES]):
            face = poses.faces[pose, index]
            normal_x, normal_y = poses.normals[int(face[WAY]), 0], poses.normals[int(face[WAY]), 1]
            out, along = face[OFFSET] + normal_x * right + normal_y * up, normal_x * up - normal_y * right
            for their_index in range(poses.counts[other, FACES] if face[IS_CUT] else 0):
                theirs = poses.faces[other, their_index]
                if int(theirs[WAY]) == int(face[WAY]) ^ 1 and theirs[IS_CUT] and abs(out + theirs[OFFSET]) < FLUSH:
                    length = min(face[HIGH] + along, -theirs[LOW]) - max(face[LOW] + along, -theirs[HIGH])
                    if length >= poses.shortest_line:
                        total += length * (1.0 if poses.counts[other, PIECE] >= 0 else by_walls)
    return total
