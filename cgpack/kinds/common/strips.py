"""First fit, with no search: strips across the width, each filled along the length, widest piece first."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from attrs import evolve
from sortedcontainers import SortedList

from cgpack.kinds.common.zones import chord, clear_of
from cgpack.kinds.kind import Kind
from cgpack.model.limits import PARTS_PER_PATTERN
from cgpack.model.space import Layout, Piece, Problem, Space, Spot, Zone

SLACK = 1e-9
MOST_MISSES = 12  # pieces passed over before a strip counts as full
NUDGE = 0.02  # of the width: the step by which an empty strip moves into a round shelf, or past a zone
MOST_LOOKS = 200  # at boxes, for one that can stand on another
FOR_A_LAYER = 0.9  # floors' worth of the tallest pieces, from which a layer is filled first
Sized = TypeVar("Sized", Piece, Space, Zone)
Turn = tuple[float, ...]
Entry = tuple[float, int, Turn]  # a piece's size across the strip (for a bar, along it), itself, and how it lies


def in_strips(kind: Kind, problem: Problem, wanted: list[int], mixed_towers: bool) -> Iterator[tuple[Layout, int]]:
    """Layouts with their counts, for those of the wanted pieces that it can place. Nothing, on a coil."""
    if problem.space.coil:
        return
    # A blade that is shorter than the sheet must cut the strips off across it.
    is_across = problem.space.length > problem.rules.max_cut
    packer = _StripPacker(kind, _transposed(problem) if is_across else problem, wanted, mixed_towers and kind.axes == 3)
    while (layout := packer.next_layout()).spots:
        count = packer.repeat(layout)
        if is_across:
            layout = Layout([Spot(spot.piece, spot.y, spot.x, spot.z, spot.size[::-1]) for spot in layout.spots])
        yield layout, count


def _transposed(problem: Problem) -> Problem:
    def swapped(thing: Sized) -> Sized:
        return evolve(thing, length=thing.width, width=thing.length)

    zones = tuple(evolve(swapped(zone), x=zone.y, y=zone.x) for zone in problem.space.keep_out)
    return evolve(
        problem, space=evolve(swapped(problem.space), keep_out=zones), pieces=tuple(map(swapped, problem.pieces))
    )


class _StripPacker:
    def __init__(self, kind: Kind, problem: Problem, wanted: list[int], mixed_towers: bool) -> None:
        self._mixed_towers = mixed_towers
        self._kind, self._problem, self._left, self._bars = kind, problem, list(wanted), kind.axes == 1
        self._is_plain = not (problem.space.diameter or problem.space.keep_out)
        self._entries: dict[int, Entry] = {}
        margins = 2 * problem.rules.margin, 2 * problem.rules.margin, 0
        room = [side - margin + SLACK for side, margin in zip(problem.space.sides, margins)]
        for index, piece in enumerate(problem.pieces):
            turns = kind.orientations(piece) if wanted[index] else ()
            if fitting := [turn for turn in turns if all(a <= b for a, b in zip(turn, room))]:
                tightest = min(map(math.prod, fitting)) * (1 + SLACK)
                turn = max(turn for turn in fitting if math.prod(turn) <= tightest)
                self._entries[index] = turn[0 if self._bars else 1], index, turn
        self._waiting = SortedList(self._entries.values())
        self._by_height = sorted(self._entries, key=lambda piece: -problem.pieces[piece].height)
        self._spare_weight = 0.0
        self._articles: set[str] = set()  # in the layout at hand

    def next_layout(self) -> Layout:
        rules, space, pieces = self._problem.rules, self._problem.space, self._problem.pieces
        self._articles, self._spare_weight = set(), space.max_weight + SLACK
        if not self._kind.in_layers(space):
            return Layout(self._floor([self._waiting], 0, PARTS_PER_PATTERN.most))
        spots: list[Spot] = []
        z, layers = 0.0, 0
        while layers < space.max_layers and (choices := self._under(space.height - z)):
            if not (layer := self._floor(choices, z, PARTS_PER_PATTERN.most - len(spots))):
                break
            spots += layer
            z += rules.rise(max(pieces[spot.piece].height for spot in layer))
            layers += 1
            self._spare_weight -= rules.spacer_weight
        return Layout(spots)

    def repeat(self, layout: Layout) -> int:
        """How often the layout is used, this time included."""
        counts = layout.counts()
        again = min(self._left[piece] // count for piece, count in counts.items())
        if not again:
            return 1
        for piece, count in counts.items():
            self._take(piece, again * count, self._waiting)
        return 1 + again

    def _under(self, lid: float) -> list[SortedList]:
        """The tallest pieces that fit, as many as a layer can take; and then those that may fill its gaps."""
        pieces, area = self._problem.pieces, FOR_A_LAYER * self._kind.size(self._problem.space)
        self._by_height = [piece for piece in self._by_height if self._left[piece]]
        fitting = [piece for piece in self._by_height if pieces[piece].height <= lid + SLACK]
        if fitting and self._problem.rules.layer_heights == "equal":
            fitting = [piece for piece in fitting if pieces[piece].nominal_height == pieces[fitting[0]].nominal_height]
        tallest = 0
        while tallest < len(fitting) and area > 0:
            area -= self._left[fitting[tallest]] * math.prod(self._entries[fitting[tallest]][2])
            tallest += 1
        return [SortedList(map(self._entries.get, own)) for own in (fitting[:tallest], fitting[tallest:]) if own]

    def _floor(self, choices: list[SortedList], z: float, most: int) -> list[Spot]:
        rules, far = self._problem.rules, self._problem.space.sides[1]
        spots: list[Spot] = []
        y = rules.margin
        while any(choices) and (y < far or (self._bars and not spots)):
            strip = self._strip(choices, y, z, most - len(spots))
            if not strip and self._is_plain:
                break
            spots += strip
            y += self._entries[strip[0].piece][0] + rules.gap if strip else NUDGE * far
        return spots

    def _strip(self, choices: list[SortedList], y: float, z: float, most: int) -> list[Spot]:
        rules, space = self._problem.rules, self._problem.space
        spots: list[Spot] = []
        x, width = rules.margin, space.sides[1] - rules.margin - y
        for waiting in choices:
            misses = 0
            while misses < MOST_MISSES and len(spots) < most:
                room = space.length - rules.margin - x if self._bars else width
                if (place := waiting.bisect((room + SLACK, math.inf)) - 1 - self._skipped(misses)) < 0:
                    break
                across, index, turn = waiting[place]
                at = self._place(index, turn, x, y)
                if at is None or not self._column(index, turn, z):
                    misses += 1
                    continue
                width = width if spots else across  # the first piece sets the width
                spots += self._tower(index, at, 0 if self._bars else y, z, waiting)
                x = at + turn[0] + rules.gap
        return spots

    @staticmethod
    def _skipped(misses: int) -> int:
        """Ever more, since among hundreds of pieces the next is much like the last."""
        return max(misses, (misses - 3) ** 3 // 2)

    def _place(self, index: int, turn: Turn, x: float, y: float) -> float | None:
        """The first from `x` on, in the strip at `y`."""
        space, margin = self._problem.space, self._problem.rules.margin
        end = space.sides[0] - margin
        if space.diameter:
            start, end = chord(space, margin, y, turn[1], bool(self._problem.pieces[index].diameter))
            x = max(x, start)
        if space.keep_out:
            x = clear_of(space.keep_out, x, y, turn[0], turn[1])
        return x if x + turn[0] <= end + SLACK else None

    def _tower(self, index: int | None, x: float, y: float, z: float, waiting: SortedList) -> Iterator[Spot]:
        """Only boxes stand on one another: first those of one kind, and then ever smaller ones."""
        while index is not None:
            piece, turn = self._problem.pieces[index], self._entries[index][2]
            stacked = self._column(index, turn, z)
            yield from (self._kind.spot_in(index, piece, turn, x, y, z + level * turn[-1]) for level in range(stacked))
            self._spare_weight -= stacked * piece.weight
            self._articles.add(piece.name)
            self._take(index, stacked, waiting)
            z += stacked * turn[-1]
            index = self._next_box(turn, z, waiting) if self._mixed_towers and not piece.is_fragile else None

    def _next_box(self, below: Turn, z: float, waiting: SortedList) -> int | None:
        narrower = islice(waiting.irange(maximum=(below[1], math.inf), reverse=True), MOST_LOOKS)
        fitting = [
            (turn[0] * turn[1], index)
            for _, index, turn in narrower
            if turn[0] <= below[0] and self._column(index, turn, z)
        ]
        return max(fitting)[1] if fitting else None

    def _column(self, index: int, turn: Turn, z: float) -> int:
        """How many of the piece go on one place, from that height up."""
        piece = self._problem.pieces[index]
        if piece.name not in self._articles and len(self._articles) == self._problem.rules.items_per_pattern:
            return 0
        most = min(self._left[index], (self._problem.space.height - z + SLACK) / turn[2] if len(turn) == 3 else 1)
        if piece.weight:
            most = min(most, max(self._spare_weight, 0) / piece.weight, 1 + piece.max_load / piece.weight)
        return int(most if piece.stackable else min(most, 1))

    def _take(self, piece: int, count: int, waiting: SortedList) -> None:
        self._left[piece] -= count
        if not self._left[piece]:
            waiting.remove(self._entries[piece])
