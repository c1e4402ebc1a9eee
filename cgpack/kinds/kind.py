"""A kind of part is one object. To add one, give it a folder, with its class in the module `kind`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cgpack.model.arrays import Floats
from cgpack.model.decimals import exact, show
from cgpack.model.job import Job
from cgpack.model.plan import Cut, Placement
from cgpack.model.space import SIDES, Layout, Piece, Problem, Ring, Rules, Space, Spot


class Outline(NamedTuple):
    """A placed part from above: a box, grown by a radius. A disc has an empty box."""

    left: float
    bottom: float
    right: float
    top: float
    radius: float = 0


class Silhouette(NamedTuple):
    """A placed part's true shape, and the largest circle in it, which has room for a label."""

    outline: Sequence[Sequence[float]]
    holes: Sequence[Sequence[Sequence[float]]]
    middle: Sequence[float]
    radius: float


class Grown(NamedTuple):
    """Two of them that do not meet are legal. So is one within the stock less the margin, plus half the gap."""

    rings: list[Floats]  # the outline, and then the holes that may hold parts; about the piece's origin
    corners: Floats  # of the outline before it shrank by a hair: two parts that meet there fit exactly
    angles: tuple[float, ...] | None  # those allowed; None for any
    likely_angles: tuple[float, ...]  # all that are listed, or those of its least bounding rectangle


class Contours(NamedTuple):
    """What a machine cuts to make one piece."""

    length: float
    pierces: int
    area: float  # of the metal; of a bar, its length


class Fit(Enum):
    """Whether one piece has a place in a space. It is no yes or no, since a search that finds none proves nothing."""

    FOUND = "a place is known"
    OPEN = "none was found, and there may be one"
    RULED_OUT = "it is proved that there is none"

    def __bool__(self) -> bool:
        raise TypeError("compare a Fit: a plan needs FOUND, and a bound or a refusal needs RULED_OUT")


class Kind(ABC):
    """What is not abstract here holds for plain blocks, which may be taken out of a pattern at will."""

    name: str
    menu_words = ""  # that follow "The parts are" on the page; by default its name
    axes: int  # along which parts are placed side by side; with 2, they may also lie in layers

    # The keys that it takes.

    item_sizes: tuple[str, ...]
    keys: frozenset[str] = frozenset()  # of those that only some kinds take
    stock_only_keys: tuple[str, ...] = ()

    @property
    def stock_sizes(self) -> tuple[str, ...]:
        return SIDES[: self.axes]

    def suits_table(self, columns: Collection[str], stock: Collection[str]) -> int:
        """How likely an order table with these keys is of this kind. The highest wins, and 0 never does."""
        return 0

    def adopt_columns(self, columns: dict[str, Any]) -> None:  # noqa: B027
        """Rename the columns that this trade calls by another side's name."""

    def form_faults(self, piece: Piece) -> Iterator[str]:
        """What is wrong with an item whose keys are each right."""
        return iter(())

    # Sizes.

    drawn = False  # whether its parts have outlines of their own. Parts in holes then lie in the flat layout too.

    size_factor: float = 1  # between `exact_size` and `size`

    def orientations(self, piece: Piece) -> list[tuple[float, ...]]:
        """Each way in which it may lie, as its size along every axis."""
        return [self.sides(piece)]

    def spot_in(self, index: int, piece: Piece, turn: tuple[float, ...], x: float, y: float, z: float) -> Spot:
        """The spot at which the piece, in this orientation, has the lowest corner of its bounding box there."""
        return Spot(index, x + turn[0] / 2, y + turn[1] / 2, z) if self.centred else Spot(index, x, y, z, turn)

    def sides(self, thing: Piece | Space | Placement) -> tuple[float, ...]:
        return (thing.length, thing.width, thing.height)[: self.axes]

    def size(self, thing: Piece | Space) -> float:
        """The length, area or volume inside its outline."""
        return math.prod(self.sides(thing))

    def exact_size(self, piece: Piece) -> Fraction:
        return math.prod(map(exact, self.sides(piece)), start=Fraction(1))

    def solid(self, piece: Piece) -> float:
        """Its size, less any holes."""
        return self.size(piece)

    def least_size(self, piece: Piece, with_holes: bool) -> float:
        """`solid` or `size` for a proof: never more than the truth."""
        return self.solid(piece) if with_holes else self.size(piece)

    def diagonal(self, piece: Piece) -> float:
        """Of a flat piece: two whose positions are further apart than the larger of theirs cannot meet."""
        return piece.diameter or max(piece.length, piece.width)

    def in_layers(self, space: Space) -> bool:
        return self.axes == 2 and bool(space.height)

    # What is legal.

    def stand_ins(self, problem: Problem) -> Sequence[Sequence[int]]:
        """For each piece, those that fit into its very spot, the largest first. Empty if the kind has none."""
        return ()

    def turning_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        return iter(())

    @abstractmethod
    def placing_faults(self, problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
        """Of one layer, where there are layers."""

    def cuts(self, problem: Problem, spots: Sequence[Spot]) -> Sequence[Cut]:
        return ()

    def cut_faults(self, problem: Problem, spots: Sequence[Spot], cuts: Sequence[tuple[int, Cut]]) -> Iterator[str]:
        """Of the cuts that a plan lists for one layer, each with its number."""
        if cuts:
            yield f"{self.name} have no cuts"

    def offcuts(
        self, problem: Problem, spots: Sequence[Spot], cuts: Sequence[Cut]
    ) -> list[tuple[float, float, float, float]]:
        """The boards with no part that those cuts leave."""
        return []

    def hosts(self, problem: Problem, spots: Sequence[Spot]) -> dict[int, int]:
        """For each spot that lies in another's hole, that other."""
        return {}

    def in_the_clear(self, problem: Problem, spots: list[Spot]) -> list[Spot]:
        """For a drawn kind: those that lie within the stock, and off its zones."""
        raise NotImplementedError

    def grown(self, piece: Piece, rules: Rules, corners: int) -> Grown:
        """For a drawn kind."""
        raise NotImplementedError

    def core_rings(self, piece: Piece) -> list[Ring]:
        """For a drawn kind: an outline and holes that are surely all material."""
        raise NotImplementedError

    def is_removable(self, problem: Problem) -> bool:
        """Whether every part of a legal layout is legal."""
        return True

    def bearers(self, spots: Sequence[Spot]) -> Sequence[Collection[int]]:
        """For each spot, those that it cannot do without."""
        return [()] * len(spots)

    def stable(self, problem: Problem, spots: list[Spot]) -> list[Spot]:
        """Those of the spots that can stay, once others have been taken out."""
        return spots

    def allows_pricer(self, problem: Problem, pricer: object) -> bool:
        """For rules that the checker cannot see in a layout."""
        return True

    # What geometry proves, and the first layout.

    @abstractmethod
    def ceilings(self, problem: Problem) -> list[Floats]:
        """For one layer with no nesting. The first is in proportion to size."""

    @abstractmethod
    def grid(self, problem: Problem, piece: int, most: int) -> Layout:
        """Up to `most` of one piece, laid out plainly. An empty one proves nothing: ask `fit`."""

    grid_tries_all = False  # whether `grid` has a proof that it finds a place for one piece wherever there is one

    def fit(self, problem: Problem, piece: int) -> Fit:
        """By its size alone, whatever it weighs."""
        if self.grid(problem, piece, 1).spots:
            return Fit.FOUND
        return Fit.RULED_OUT if self.grid_tries_all else Fit.OPEN

    @abstractmethod
    def sample_problems(self) -> Iterator[Problem]:
        """Small ones under every rule, for testing plug-ins."""

    # Placed parts.

    often_loaded = False  # whether they are as often set on a carrier as cut from a sheet
    centred = False  # whether a position is a centre, and not a lowest corner
    position_keys: tuple[str, ...]  # that a table of placements shows
    position_words = "corners nearest 0"

    def spot_size(self, part: Placement) -> tuple[float, ...]:
        """What a spot keeps of a placement's size."""
        return self.sides(part)

    def placed_size(self, piece: Piece, spot: Spot) -> dict[str, Any]:
        """The other way round."""
        return dict(zip(SIDES, spot.size))

    def outline(self, piece: Piece, part: Placement) -> Outline:
        return Outline(part.x, part.y, part.x + part.length, part.y + part.width)

    def silhouette(self, piece: Piece, part: Placement) -> Silhouette | None:
        """None where `outline` says it all."""
        return None

    def polygons(self, problem: Problem, spots: Sequence[Spot], within: bool = False) -> list[Any]:
        """Of flat parts, for shapely. Curves lie just outside the material, or just `within` it."""
        import shapely

        return [shapely.box(spot.x, spot.y, spot.x + spot.size[0], spot.y + spot.size[1]) for spot in spots]

    def contours(self, piece: Piece) -> Contours:
        """For a kind that is cut."""
        return Contours(2 * (piece.length + piece.width), 1, self.size(piece))

    def straight_edges(self, piece: Piece, part: Placement) -> Floats:
        """Of a flat part's outline: a row (x, y, x, y) each, anticlockwise."""
        left, bottom, right, top, _ = self.outline(piece, part)
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)], float)
        return np.hstack([corners, np.roll(corners, -1, axis=0)])

    def size_in_words(self, piece: Piece) -> str:
        return " × ".join(map(show, self.sides(piece)))

    def close_up(self, job: Job, stock: Space, parts: list[Placement]) -> list[Placement]:
        """Close the holes that surplus has left."""
        return parts

    def loading_steps(self, parts: Sequence[Placement]) -> list[int] | None:
        """For parts listed from the floor up, the step in which each goes down; None if they lie side by side."""
        return None
