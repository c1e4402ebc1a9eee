"""Where a shelf's posts stand, for a stock that says only how many it has."""

import math
from itertools import combinations

from cgpack.model.decimals import show
from cgpack.model.job import MILLIMETRES
from cgpack.model.space import Space, Zone

INSET = 25  # mm from the shelf's edge to a post; the makers of kiln furniture advise 25 to 50


def post_zones(shelf: Space, units: str, count: int, diameter: float, inset: float | None = None) -> list[Zone]:
    """Raises `ValueError` if they do not fit."""
    edge = diameter / 2 + (INSET / MILLIMETRES[units] if inset is None else inset)
    centres = _round_the_rim(shelf, count, edge) if shelf.diameter else _along_the_long_sides(shelf, count, edge)
    if 2 * edge > min(shelf.sides[:2]) or any(math.dist(*pair) < diameter for pair in combinations(centres, 2)):
        raise ValueError(f"{count} posts with a diameter of {show(diameter)} do not fit; check the units")
    return [Zone(x=round(x, 3), y=round(y, 3), diameter=diameter) for x, y in centres]


def _round_the_rim(shelf: Space, count: int, edge: float) -> list[tuple[float, float]]:
    middle, reach = shelf.diameter / 2, shelf.diameter / 2 - edge
    angles = (2 * math.pi * post / count for post in range(count))
    return [(middle + reach * math.sin(angle), middle + reach * math.cos(angle)) for angle in angles]


def _along_the_long_sides(shelf: Space, count: int, edge: float) -> list[tuple[float, float]]:
    """From corner to corner. Of three, one stands in the middle of its side."""
    long, short = sorted(shelf.sides[:2], reverse=True)
    centres = []
    for posts, across in ((math.ceil(count / 2), edge), (count // 2, short - edge)):
        shares = [post / (posts - 1) for post in range(posts)] if posts > 1 else [0.5]
        centres += [(edge + share * (long - 2 * edge), across) for share in shares]
    return centres if shelf.length >= shelf.width else [(x, y) for y, x in centres]
