"""Spatial branch-and-bound: each centre lies in a box, and boxes are narrowed and halved until the question is settled.

`boxes[node, circle, axis]` is (low, high). Gap and margin are folded into the radii and the sides.
"""

import math

from cgpack.plugin import Floats, lean_kernel

FITS, DOES_NOT_FIT, UNDECIDED = range(3)


@lean_kernel
def _zone_distance(zones: Floats, z: int, x: float, y: float) -> float:
    across, along = max(zones[z, 0] - x, x - zones[z, 2], 0.0), max(zones[z, 1] - y, y - zones[z, 3], 0.0)
    return math.sqrt(across**2 + along**2) - zones[z, 4]


@lean_kernel
def _narrow(box: Floats, radii: Floats, middle: float, zones: Floats) -> bool:
    """Cut away what no solution can use. False if nothing is left. `middle` is a round space's radius, or 0."""
    for _ in range(6):
        gained = 0.0
        for i in range(len(radii)):
            for k in range(2 if middle else 0):
                aside = max(box[i, 1 - k, 0] - middle, middle - box[i, 1 - k, 1], 0.0)
                if aside > middle - radii[i]:
                    return False
                reach = math.sqrt((middle - radii[i]) ** 2 - aside**2)
                box[i, k, 0], box[i, k, 1] = max(box[i, k, 0], middle - reach), min(box[i, k, 1], middle + reach)
            for j in range(i):
                if radii[i] == radii[j]:  # twins keep their order along x
                    box[i, 0, 0], box[j, 0, 1] = max(box[i, 0, 0], box[j, 0, 0]), min(box[j, 0, 1], box[i, 0, 1])
                for k in range(2):
                    # However far apart they get on the other axis, this much is left to do on this one.
                    aside = max(box[i, 1 - k, 1] - box[j, 1 - k, 0], box[j, 1 - k, 1] - box[i, 1 - k, 0])
                    if aside >= radii[i] + radii[j]:
                        continue
                    need = math.sqrt((radii[i] + radii[j]) ** 2 - aside**2)
                    for first, second in ((i, j), (j, i)):
                        if box[first, k, 1] - box[second, k, 0] < need:
                            low, high = box[first, k, 0] + need, box[second, k, 1] - need
                            gained = max(gained, low - box[second, k, 0], box[first, k, 1] - high)
                            box[second, k, 0] = max(box[second, k, 0], low)
                            box[first, k, 1] = min(box[first, k, 1], high)
                            if box[second, k, 0] > box[second, k, 1]:
                                return False
            if box[i, 0, 0] > box[i, 0, 1] or box[i, 1, 0] > box[i, 1, 1]:
                return False
            for z in range(len(zones)):  # what a zone forbids is convex, so a box's corners decide
                farthest = -math.inf
                for corner in range(4):
                    farthest = max(farthest, _zone_distance(zones, z, box[i, 0, corner % 2], box[i, 1, corner // 2]))
                if farthest < radii[i] and radii[i] + zones[z, 4] > 0:
                    return False
        if gained < 0.01 * radii[-1]:
            break
    return True


@lean_kernel
def _middles_fit(box: Floats, radii: Floats, middle: float, zones: Floats, spare: float, centres: Floats) -> bool:
    for i in range(len(radii)):
        centres[i, 0] = x = (box[i, 0, 0] + box[i, 0, 1]) / 2
        centres[i, 1] = y = (box[i, 1, 0] + box[i, 1, 1]) / 2
        if middle and math.sqrt((x - middle) ** 2 + (y - middle) ** 2) + radii[i] + spare > middle:
            return False
        for j in range(i):
            if (x - centres[j, 0]) ** 2 + (y - centres[j, 1]) ** 2 < (radii[i] + radii[j] + 2 * spare) ** 2:
                return False
        for z in range(len(zones)):
            if _zone_distance(zones, z, x, y) < radii[i] + spare:
                return False
    return True


@lean_kernel
def decide(
    boxes: Floats, radii: Floats, middle: float, zones: Floats, spare: float, nodes: int, centres: Floats
) -> int:
    """Search depth first from `boxes[0]`. A refutation holds for the radii; a fit has `spare` more around each."""
    top, unsettled = 0, False
    for _ in range(nodes):
        if top < 0:
            return UNDECIDED if unsettled else DOES_NOT_FIT
        box = boxes[top]
        if not _narrow(box, radii, middle, zones):
            top -= 1
            continue
        if _middles_fit(box, radii, middle, zones, spare, centres):
            return FITS
        widest, circle, axis = 0.0, 0, 0
        for i in range(len(radii)):
            for k in range(2):
                if (box[i, k, 1] - box[i, k, 0]) * radii[i] > widest:
                    widest, circle, axis = (box[i, k, 1] - box[i, k, 0]) * radii[i], i, k
        if widest < 1e-4 * radii[-1] ** 2 or top + 1 == len(boxes):
            top, unsettled = top - 1, True
            continue
        top += 1
        for i in range(len(radii)):
            for corner in range(4):
                boxes[top, i, corner // 2, corner % 2] = box[i, corner // 2, corner % 2]
        box[circle, axis, 0] = boxes[top, circle, axis, 1] = (box[circle, axis, 0] + box[circle, axis, 1]) / 2
    return UNDECIDED
