"""Straight edges that face each other one kerf apart, and so are cut once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cgpack.kinds.common.pairs import overlapping_batches
from cgpack.model.arrays import Floats

SHORTEST = 10  # mm; a shorter stretch is not worth the change of path
STRAY = 0.005  # mm, by which two edges may miss being one kerf apart


class CommonLine(NamedTuple):
    """Along the middle of the kerf."""

    start: tuple[float, float]
    end: tuple[float, float]
    parts: tuple[int, int]


def common_lines(edges: Sequence[Floats], kerf: float, millimetres: float) -> list[CommonLine]:
    """`edges` has each part's, a row (x, y, x, y) each, with its metal on their left. The unit is so many mm."""
    owners = np.repeat(np.arange(len(edges)), list(map(len, edges)))
    ends = np.vstack([np.zeros((0, 4)), *edges]).view(complex)
    shortest, stray = (SHORTEST - STRAY) / millimetres, STRAY / millimetres
    is_long = abs(ends[:, 1] - ends[:, 0]) >= shortest
    ends, owners = ends[is_long], owners[is_long]
    lengths = abs(ends[:, 1] - ends[:, 0])
    headings = (ends[:, 1] - ends[:, 0]) / lengths
    ends = ends - 1j * headings[:, None] * kerf / 2  # outwards, into the middle of the kerf
    points = np.stack([ends.real, ends.imag], axis=-1)
    lines = []
    for one, other in overlapping_batches(points.min(axis=1) - stray, points.max(axis=1) + stray) if len(ends) else ():
        # The other edge in the axes of the one. It must run the opposite way.
        finish, begin = ((ends[other] - ends[one, :1]) / headings[one, None]).T
        low, high = np.maximum(begin.real, 0), np.minimum(finish.real, lengths[one])
        is_shared = (np.maximum(abs(begin.imag), abs(finish.imag)) <= stray) & (high - low >= shortest)
        for index in np.flatnonzero(is_shared & (owners[one] != owners[other])).tolist():
            start, end = (complex(ends[one[index], 0] + at[index] * headings[one[index]]) for at in (low, high))
            parts = int(owners[one[index]]), int(owners[other[index]])
            lines.append(CommonLine((start.real, start.imag), (end.real, end.imag), parts))
    return lines


def nesting_depths(parts: Sequence[Any]) -> list[int]:
    """For each of these polygons, how many others have it in a hole."""
    import shapely

    filled = shapely.polygons(shapely.get_exterior_ring(parts))
    _, guests = shapely.STRtree(filled).query(filled, "contains")
    return (np.bincount(guests, minlength=len(parts)) - 1).tolist()
