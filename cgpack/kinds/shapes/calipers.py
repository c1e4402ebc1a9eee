"""The angle at which a convex outline best fits a rectangle, exactly, by rotating calipers."""

import math
from typing import Any

import numpy as np
import shapely

from cgpack.model.arrays import Floats
from cgpack.model.decimals import tidy

QUARTER = math.pi / 2


def roomiest_angle(shape: Any, length: float, width: float) -> tuple[float, float]:
    """The angle in degrees that leaves the most room along the tighter side, and that room. The length may be infinite.

    Between two angles at which an edge lies along an axis, the same corners reach furthest, so each side's room is a
    sine curve that sags. The lesser of two such is greatest at an end, or where they cross.
    """
    hull = shapely.orient_polygons(shape.convex_hull)
    corners = shapely.get_coordinates(hull)[:-1] @ np.array([1, 1j])
    normals = np.angle((np.roll(corners, -1) - corners) * -1j) % math.tau
    corners, normals = corners[np.argsort(normals)], np.sort(normals)

    def span(turns: Floats) -> Any:
        """Turned by so much, the real part of it is the extent along the length."""
        right, left = (np.searchsorted(normals, (way - turns) % math.tau) % len(corners) for way in (0, math.pi))
        return corners[right] - corners[left]

    square = np.unique(-normals % QUARTER)
    turns = np.concatenate([square, square + QUARTER])
    if length < math.inf:
        between = (turns + np.append(turns[1:], turns[0] + math.pi)) / 2
        excess = span(between) + 1j * span(between - QUARTER)  # of the length over the width
        aside = np.arccos(((length - width) / np.maximum(abs(excess), 1e-300)).clip(-1, 1))
        turns = np.concatenate([turns, aside - np.angle(excess), -aside - np.angle(excess)])
    along, across = ((span(each) * np.exp(1j * each)).real for each in (turns, turns - QUARTER))
    room = np.minimum(length - along, width - across)
    best = int(room.round(9).argmax())
    return tidy(math.degrees(turns[best]) % 180), float(room[best])
