"""Fills a sheet nook by nook, and betters it by taking out the parts in a window and filling that again."""

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_abut.contact import FLUSH, contact, gather
from cgpack_abut.nooks import add_nooks, best_in
from cgpack_abut.records import (
    AREA,
    AT_X,
    AT_Y,
    BOTTOM,
    FIXED,
    INNER_X,
    INNER_Y,
    LEFT,
    NONE,
    NOOKS,
    PARTS,
    PIECE,
    POSE,
    RIGHT,
    TOP,
    WORK,
    Poses,
    Sheet,
    X,
    Y,
)

RIVALS = 2  # the nooks whose best parts are compared
WHOLE, TAIL = 0.01, 0.05  # the chances that a ruin takes all parts, or all beyond some line
WHIM, NOISE = 0.25, 0.1  # the most that chance adds to the score of a pose in one refill, and of one place
FOR_VALUE, FOR_SIZE = 0.6, 0.3  # likewise, for the highest value of an area, and for the largest part


@lean_kernel
def _worth(sheet: Sheet, poses: Poses, part: Floats) -> float:
    """What a part that is not on the sheet would add: its value, and its common lines."""
    pose, x, y = int(part[POSE]), part[X], part[Y]
    x_within, y_within = x + poses.facts[pose, INNER_X], y + poses.facts[pose, INNER_Y]
    around = gather(sheet, poses, x_within, y_within, poses.reach + FLUSH)
    piece = poses.counts[pose, PIECE]
    value = sheet.values[piece] - sheet.pulls[piece] * (x_within + y_within / 20)
    return float(value + contact(sheet, poses, around, pose, x, y, 0.0))


@inner_kernel
def _copy(source: Floats, target: Floats) -> None:
    for column in range(len(target)):
        target[column] = source[column]


@lean_kernel
def _draw_whims(sheet: Sheet, poses: Poses) -> None:
    largest = richest = 1e-300
    for pose in range(len(poses.facts)):
        piece = poses.counts[pose, PIECE]
        if piece >= 0 and sheet.wanted[piece]:
            largest = max(largest, poses.facts[pose, AREA])
            richest = max(richest, sheet.values[piece] / poses.facts[pose, AREA])
    whim, for_size = WHIM * uniform(sheet.state), FOR_SIZE * uniform(sheet.state)
    for pose in range(len(poses.facts)):
        piece, area = poses.counts[pose, PIECE], poses.facts[pose, AREA]
        if piece >= 0:
            sheet.whims[pose] = FOR_VALUE * sheet.values[piece] / area / richest + for_size * area / largest
            sheet.whims[pose] += whim * uniform(sheet.state)


@lean_kernel
def _refill(sheet: Sheet, poses: Poses, window: Floats, best: Floats) -> float:
    """Returns the worth of what it adds."""
    counts, nooks, gain = sheet.counts, sheet.nooks, 0.0
    middle_x, middle_y = (window[0] + window[2]) / 2, (window[1] + window[3]) / 2
    around = gather(sheet, poses, middle_x, middle_y, max(window[2] - middle_x, window[3] - middle_y) + FLUSH)
    counts[NOOKS] = 0
    for one in range(around):
        for other in range(one + 1):
            add_nooks(sheet, poses, sheet.near[one], sheet.near[other], window)
    _draw_whims(sheet, poses)
    noise, upwards = NOISE * uniform(sheet.state) ** 2, (1e-3, 1e-3, 1.0, 1e3)[int(4 * uniform(sheet.state))]
    while counts[NOOKS] and counts[PARTS] < len(sheet.parts):
        best[3], rivals = NONE, 0
        while rivals < min(RIVALS, counts[NOOKS]):
            first = rivals
            for nook in range(rivals, counts[NOOKS]):
                if nooks[nook, AT_X] + upwards * nooks[nook, AT_Y] < nooks[first, AT_X] + upwards * nooks[first, AT_Y]:
                    first = nook
            counts[WORK] += counts[NOOKS] // 16
            for column in range(nooks.shape[1]):
                nooks[rivals, column], nooks[first, column] = nooks[first, column], nooks[rivals, column]
            if best_in(sheet, poses, nooks[rivals], noise, best):
                rivals += 1
            else:
                counts[NOOKS] -= 1
                _copy(nooks[counts[NOOKS]], nooks[rivals])
        if rivals:
            gain += _worth(sheet, poses, best)
            _copy(best, sheet.parts[counts[PARTS]])
            counts[PARTS] += 1
            facts = poses.facts[int(best[POSE])]
            sheet.wanted[poses.counts[int(best[POSE]), PIECE]] -= 1
            for place in range(gather(sheet, poses, best[X] + facts[INNER_X], best[Y] + facts[INNER_Y], poses.reach)):
                add_nooks(sheet, poses, counts[PARTS] - 1, sheet.near[place], poses.facts[0])
    return gain


@lean_kernel
def _ruin(sheet: Sheet, poses: Poses, window: Floats) -> float:
    """Takes out the parts in a window that it draws, widens that to all that they covered, and returns their worth."""
    room, counts, loss, chance = poses.facts[0], sheet.counts, 0.0, uniform(sheet.state)
    centre = sheet.parts[int(uniform(sheet.state) * counts[PARTS])]
    for axis in range(2):
        at = centre[X + axis] + poses.facts[int(centre[POSE]), INNER_X + axis]
        if chance > 0.5:  # a sheet is worst along its far edges
            at = room[RIGHT + axis] if (chance > 0.75) == axis else at
        half = poses.reach * (0.3 + 2.5 * uniform(sheet.state) ** 3)
        window[axis], window[2 + axis] = at - half, at + half
        if chance < WHOLE + TAIL:
            is_cut_off = chance >= WHOLE and (chance < WHOLE + TAIL / 2) == axis
            window[axis], window[2 + axis] = at if is_cut_off else room[LEFT + axis], room[RIGHT + axis]
    left, bottom, right, top = window[0], window[1], window[2], window[3]
    for place in range(counts[PARTS] - 1, counts[FIXED] - 1, -1):
        part = sheet.parts[place]
        box = poses.facts[int(part[POSE])]
        if left <= part[X] + box[INNER_X] <= right and bottom <= part[Y] + box[INNER_Y] <= top:
            for axis in range(2):
                window[axis] = min(window[axis], part[X + axis] + box[LEFT + axis])
                window[2 + axis] = max(window[2 + axis], part[X + axis] + box[RIGHT + axis])
            counts[PARTS] -= 1
            last = sheet.parts[counts[PARTS]]
            for column in range(3):
                part[column], last[column] = last[column], part[column]
            sheet.wanted[poses.counts[int(last[POSE]), PIECE]] += 1
            loss += _worth(sheet, poses, last)
    for axis in range(2):
        window[axis] = max(window[axis] - poses.reach / 4, room[LEFT + axis]) - FLUSH
        window[2 + axis] = min(window[2 + axis] + poses.reach / 4, room[RIGHT + axis]) + FLUSH
    return loss


@lean_kernel
def better_sheet(sheet: Sheet, poses: Poses, until: int, scratch: Floats) -> float:
    """Ruins and refills at least once, and until so much work is done. Returns the gain in worth."""
    counts, window, best, total = sheet.counts, scratch[0], scratch[1], 0.0
    while True:
        before = counts[PARTS]
        for part in range(before):
            _copy(sheet.parts[part], sheet.kept[part])
        if before == counts[FIXED]:
            gain = 0.0
            for side in (LEFT, BOTTOM, RIGHT, TOP):
                window[side] = poses.facts[0, side] + (FLUSH if side >= RIGHT else -FLUSH)
        else:
            gain = -_ruin(sheet, poses, window)
        gain += _refill(sheet, poses, window, best)
        if gain < 0:
            for part in range(counts[FIXED], counts[PARTS]):
                sheet.wanted[poses.counts[int(sheet.parts[part, POSE]), PIECE]] += 1
            for part in range(counts[FIXED], before):
                _copy(sheet.kept[part], sheet.parts[part])
                sheet.wanted[poses.counts[int(sheet.parts[part, POSE]), PIECE]] -= 1
            counts[PARTS] = before
        total += max(gain, 0.0)
        if counts[WORK] >= until:
            return total


@lean_kernel
def common_length(sheet: Sheet, poses: Poses) -> float:
    total = 0.0
    for place in range(sheet.counts[FIXED], sheet.counts[PARTS]):
        pose, x, y = int(sheet.parts[place, POSE]), sheet.parts[place, X], sheet.parts[place, Y]
        around = gather(
            sheet, poses, x + poses.facts[pose, INNER_X], y + poses.facts[pose, INNER_Y], poses.reach + FLUSH
        )
        total += contact(sheet, poses, around, pose, x, y, 0.0) / 2
    return total
