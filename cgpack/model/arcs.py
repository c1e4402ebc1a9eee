"""An arc as drawings give it: its two ends and its bulge, the tangent of a quarter of its angle."""

import math

Point = tuple[float, float]
MOST_CHORDS = 4096  # they stray by less than a millionth of the radius, and an absurd one would otherwise take hours


def arc_points(start: Point, end: Point, bulge: float, error: float) -> list[Point]:
    """From its start, without its end, on chords that stray from it by at most so much."""
    (x, y), (u, v) = start, end
    chord, angle = math.hypot(u - x, v - y), 4 * math.atan(bulge)
    if abs(bulge) * chord / 2 <= error / 100:
        return [start]
    radius, aside = chord / 2 / abs(math.sin(angle / 2)), (1 - bulge**2) / (4 * bulge)
    middle = (x + u) / 2 - aside * (v - y), (y + v) / 2 + aside * (u - x)
    step = max(2 * math.acos(max(1 - error / radius, 0.92)), abs(angle) / MOST_CHORDS)
    chords = math.ceil(abs(angle) / step)
    turns = (math.atan2(y - middle[1], x - middle[0]) + angle * n / chords for n in range(1, chords))
    return [start, *((middle[0] + radius * math.cos(t), middle[1] + radius * math.sin(t)) for t in turns)]
