"""The circles within a shape, by which the depth of an overlap is measured."""

import math

from cgpack.plugin import Floats, lean_kernel
from cgpack_separate.records import POLES

FEWEST_POLES, ENOUGH_COVER = 8, 0.78
WITHIN = 0.999  # of a pole's radius, so that no rounding takes it outside


@lean_kernel
def find_poles(edges: Floats, points: Floats, area: float, poles: Floats) -> None:
    """Each is the largest that the earlier ones leave room for, around one of the points. Those lie within the shape.

    `points` has a third column for scratch. Poles that are not needed keep their radius of 0.
    """
    for point in points:
        nearest = math.inf
        for edge in edges:
            run, rise, x, y = edge[2] - edge[0], edge[3] - edge[1], point[0] - edge[0], point[1] - edge[1]
            along = min(max((x * run + y * rise) / (run * run + rise * rise + 1e-300), 0.0), 1.0)
            nearest = min(nearest, (x - along * run) ** 2 + (y - along * rise) ** 2)
        point[2] = math.sqrt(nearest)
    covered = 0.0
    for pole in range(POLES):
        best = 0
        for index in range(len(points)):
            if points[index, 2] > points[best, 2]:
                best = index
        x, y, radius = points[best, 0], points[best, 1], points[best, 2]
        if radius <= 0 or (covered > ENOUGH_COVER * area and pole >= FEWEST_POLES):
            return
        poles[0, pole], poles[1, pole], poles[2, pole] = x, y, WITHIN * radius
        covered += math.pi * radius * radius
        for point in points:
            point[2] = min(point[2], math.sqrt((point[0] - x) ** 2 + (point[1] - y) ** 2) - radius)
