"""True shapes as polygons that a search can work on."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cgpack.kinds.kind import Grown
from cgpack.kinds.registry import KINDS, kind_of_drawings
from cgpack.kinds.sheets.common_lines import SHORTEST
from cgpack.model.arrays import Floats
from cgpack.model.job import MILLIMETRES, Job
from cgpack.model.plan import Placement
from cgpack.model.space import Piece, Rules, Space

if TYPE_CHECKING:
    from cgpack.kinds.press.strips import Strip


def grown(kind: str, piece: Piece, rules: Rules, corners: int = 64) -> Grown:
    """Grown by half the gap, and simplified outwards to about so many corners."""
    return KINDS[kind].grown(piece, rules, corners)


def best_strip(kind: str, piece: Piece, rules: Rules, width: float, fewest: int, most: int) -> "Strip | None":
    """The best die for the piece, with so many lanes, on a coil of that width; with 0, on one slit to order."""
    from cgpack.kinds.press import strips  # slow to load

    return strips.best_strip(kind, piece, rules, width, fewest, most)


def room_for_grown(space: Space, rules: Rules) -> Any:
    """A shapely geometry. A `grown` part that lies within it keeps the margin of a rectangular or outlined sheet."""
    from cgpack.kinds.sheets.room import room_for_grown_parts  # slow to load

    return room_for_grown_parts(space, rules)


def straight_edges(piece: Piece) -> Floats:
    """Of a true shape's or a rectangle's outline, about its origin: a row (x, y, x, y) each, anticlockwise."""
    return kind_of_drawings().straight_edges(piece, Placement(piece.name, 0))


def shortest_common_line(job: Job) -> float:
    return SHORTEST / MILLIMETRES[job.units]


def edges(rings: Sequence[Floats]) -> Floats:
    """A row (x, y, x, y) for each."""
    return np.vstack([np.hstack([ring, np.roll(ring, -1, axis=0)]) for ring in rings])
