"""A nook lies between two faces. A part that meets both has its place fixed, with each edge exactly one kerf away."""

import math

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_abut.contact import FLUSH, contact, covers, gather, is_free
from cgpack_abut.records import (
    AT_X,
    AT_Y,
    FACES,
    FIRST,
    FIRST_AT,
    HIGH,
    LOW,
    NONE,
    NOOKS,
    OFFSET,
    OFFSETS,
    PERIMETER,
    PIECE,
    POSE,
    SECOND,
    SECOND_AT,
    WAY,
    WORK,
    Poses,
    Sheet,
    X,
    Y,
)

NARROWEST = 0.15  # the sine of a nook's angle
BY_WALLS = 0.7  # what an edge along a wall counts in the choice of a part, since it wastes no room
OPEN = 0.6  # of the reach: a face may begin so far from its nook's tip
PROBE = 0.03  # of the reach: where the tip is covered so far in, no part will do


@inner_kernel
def _reaches(face: Floats, tip: float, sign: float, reach: float) -> bool:
    """Whether the face lies along the nook's side, which runs from the tip in that direction."""
    low, high = (face[LOW] - tip, face[HIGH] - tip) if sign > 0 else (tip - face[HIGH], tip - face[LOW])
    return bool(high > FLUSH and low < reach)


@lean_kernel
def add_nooks(sheet: Sheet, poses: Poses, one: int, other: int, window: Floats) -> None:
    """Those between two parts, whose tips lie within the window."""
    own, theirs, normals = sheet.parts[one], sheet.parts[other], poses.normals
    sheet.counts[WORK] += 2
    for index in range(poses.counts[int(own[POSE]), FACES]):
        face = poses.faces[int(own[POSE]), index]
        a, b = normals[int(face[WAY]), 0], normals[int(face[WAY]), 1]
        at = face[OFFSET] + a * own[X] + b * own[Y]
        for their_index in range(index if one == other else poses.counts[int(theirs[POSE]), FACES]):
            its = poses.faces[int(theirs[POSE]), their_index]
            c, d = normals[int(its[WAY]), 0], normals[int(its[WAY]), 1]
            sine, its_at = a * d - b * c, its[OFFSET] + c * theirs[X] + d * theirs[Y]
            if abs(sine) < NARROWEST or sheet.counts[NOOKS] == len(sheet.nooks):
                continue
            x, y = (at * d - its_at * b) / sine, (a * its_at - c * at) / sine
            if not (window[0] <= x <= window[2] and window[1] <= y <= window[3]):
                continue
            if not _reaches(face, a * (y - own[Y]) - b * (x - own[X]), sine, OPEN * poses.reach):
                continue
            if _reaches(its, c * (y - theirs[Y]) - d * (x - theirs[X]), -sine, OPEN * poses.reach):
                nook = sheet.nooks[sheet.counts[NOOKS]]
                nook[FIRST], nook[FIRST_AT], nook[SECOND], nook[SECOND_AT] = face[WAY], at, its[WAY], its_at
                nook[AT_X], nook[AT_Y] = x, y
                sheet.counts[NOOKS] += 1


@lean_kernel
def best_in(sheet: Sheet, poses: Poses, nook: Floats, noise: float, best: Floats) -> bool:
    """Whether any part fits there. `best` is a part and then its score, and gives way to one that scores more."""
    first, second = int(nook[FIRST]), int(nook[SECOND])
    a, b, c, d = poses.normals[first, 0], poses.normals[first, 1], poses.normals[second, 0], poses.normals[second, 1]
    step, sine = PROBE * poses.reach / math.hypot(a + c, b + d), a * d - b * c
    probe_x, probe_y = nook[AT_X] + step * (a + c), nook[AT_Y] + step * (b + d)
    for place in range(1, gather(sheet, poses, probe_x, probe_y, FLUSH)):
        part = sheet.parts[sheet.near[place]]
        if covers(poses, int(part[POSE]), probe_x - part[X], probe_y - part[Y]):
            return False
    # A part may lie far from the tip of a narrow nook. Those places are left to other nooks.
    around, fits = gather(sheet, poses, nook[AT_X], nook[AT_Y], 1.5 * poses.reach), False
    for pose in range(len(poses.facts)):
        if poses.counts[pose, PIECE] < 0 or not sheet.wanted[poses.counts[pose, PIECE]]:
            continue
        box = poses.facts[pose]
        for pair in range(OFFSETS * OFFSETS):
            one, other = poses.offsets[pose, first, pair // OFFSETS], poses.offsets[pose, second, pair % OFFSETS]
            if one == NONE or other == NONE:
                continue
            at, its_at = nook[FIRST_AT] + one, nook[SECOND_AT] + other
            x, y = (at * d - its_at * b) / sine, (a * its_at - c * at) / sine
            right, up = x - nook[AT_X], y - nook[AT_Y]
            furthest = max(max(-right - box[0], right + box[2]), max(-up - box[1], up + box[3]))
            if furthest < 1.49 * poses.reach and is_free(sheet, poses, around, pose, x, y):
                score = contact(sheet, poses, around, pose, x, y, BY_WALLS) / box[PERIMETER]
                score += sheet.whims[pose] + noise * uniform(sheet.state)
                fits = True
                if score > best[3]:
                    best[POSE], best[X], best[Y], best[3] = pose, x, y, score
    return fits
