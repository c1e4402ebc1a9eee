"""Ceilings for circles. docs/bounds.md gives the argument for each."""

import math
from collections.abc import Iterator

import numpy as np

from cgpack.model.arrays import Floats
from cgpack.model.space import TOLERANCE, Problem

MOST_THRESHOLDS = 24  # sizes for which to count "this size or larger"
TYPICAL_RADII, HALVINGS = 9, 24
# For a typical radius of 1: how far the walls move in, and the prices of a turn inside and at a wall. Any values
# give a ceiling. These are the best for one size, for a kiln's mix, and for a wide mix.
CELL_SETTINGS = np.array([(0.134, 0.115, 0.315), (0.12, 0.14, 0.175), (0.1, 0.1, 0.15)])


def circle_ceilings(problem: Problem) -> Iterator[Floats]:
    space, rules = problem.space, problem.rules
    # Shrunk by the tolerance, so that the ceilings also cover layouts that are only just accepted.
    diameters = np.array([piece.diameter for piece in problem.pieces]) + rules.gap - 2 * TOLERANCE
    length, width = (side - 2 * rules.margin + rules.gap for side in space.sides[:2])
    areas = math.pi * diameters**2 / 4
    sizes = np.unique(diameters)
    if space.diameter:
        yield areas / (math.pi * length**2 / 4)
    else:
        yield areas / (length * width * florian_density(sizes[0] / sizes[-1]))
        yield from cell_ceilings(diameters / 2, length, width)
    for size in sizes[np.unique(np.linspace(0, len(sizes) - 1, MOST_THRESHOLDS).round().astype(int))]:
        most = most_in_disc(length, size) if space.diameter else most_in_rectangle(length, width, size)
        yield np.where(diameters >= size, 1 / max(most, 1), 0.0)


def florian_density(ratio: float) -> float:
    """The most that discs can cover when the smallest radius is `ratio` times the largest."""
    covered = math.pi * ratio**2 + 2 * (1 - ratio**2) * math.asin(ratio / (1 + ratio))
    return covered / (2 * ratio * math.sqrt(1 + 2 * ratio))


def most_in_rectangle(length: float, width: float, diameter: float) -> int:
    """The most discs of at least this diameter: Oler's inequality, and Füredi's zigzag where it applies."""
    long, short = max(length, width) / diameter - 1, min(length, width) / diameter - 1
    if short < 0:
        return 0
    most = _oler(long * short, 2 * (long + short))
    if short <= math.sqrt(3) / 2:
        # Centres in so narrow a band are at least this far apart along it.
        most = min(most, math.floor(long / math.sqrt(1 - short**2) + 1e-9) + 1)
    return most


def most_in_disc(room: float, diameter: float) -> int:
    """The most discs of at least this diameter in a round space."""
    reach = (room / diameter - 1) / 2  # how far a centre may be from the middle, in diameters
    if reach < 0.5:
        return 1
    if reach < 1:
        # No disc can sit in the middle with another beside it, so they take angles of a ring.
        return math.floor(math.pi / math.asin(0.5 / reach) + 1e-9)
    return _oler(math.pi * reach**2, 2 * math.pi * reach)


def _oler(area: float, perimeter: float) -> int:
    return math.floor(2 / math.sqrt(3) * area + perimeter / 2 + 1 + 1e-9)


def cell_ceilings(radii: Floats, length: float, width: float) -> Iterator[Floats]:
    """Ceilings that count the waste between discs and along the walls: Oler's inequality, for any mix of sizes.

    The power diagram cuts the rectangle, with its walls moved in a little, into one convex cell per disc. A cell
    turns through 2π, and the cells that meet at a vertex turn through π there. So a disc's share is 2π times the
    least area that it needs for each unit of turn, once the turns are given a price.
    """
    typical = np.unique(np.geomspace(radii.min(), radii.max(), TYPICAL_RADII).round(9))
    scale, settings = np.repeat(typical, len(CELL_SETTINGS))[:, None], np.tile(CELL_SETTINGS, (len(typical), 1))
    insets = settings[:, :1] * scale
    inside = _area_per_turn(radii**2, settings[:, 1:2] * scale**2, math.pi / 3)
    at_wall = _area_per_turn(radii * np.maximum(radii - insets, 0), settings[:, 2:] * scale**2, math.pi / 2)
    for rates, inset in zip(np.minimum(inside, at_wall), insets[:, 0].tolist()):
        # The argument holds for the packing without the discs that get no share.
        counted = rates > 0
        if counted.any() and min(length, width) > 2 * inset:
            corner = ((radii - inset) ** 2 - rates * math.pi / 2)[counted].min()
            whole = (length - 2 * inset) * (width - 2 * inset) - 4 * corner
            if whole > 0:
                yield 2 * math.pi * rates / whole


def _area_per_turn(kite: Floats, price: Floats, even_turn: float) -> Floats:
    """The greatest rate, or else 0, with kite · tan(φ/2) + price · (even_turn − φ) ≥ rate · φ for every turn φ."""
    low = np.zeros(np.broadcast_shapes(kite.shape, price.shape))
    high = low + kite
    for _ in range(HALVINGS):
        rate = (low + high) / 2
        tightest = 2 * np.arccos(np.sqrt(np.minimum(kite / (2 * (rate + price)), 1)))
        holds = kite * np.tan(tightest / 2) + price * (even_turn - tightest) >= rate * tightest * (1 + 1e-12)
        low, high = np.where(holds, rate, low), np.where(holds, high, rate)
    return low
