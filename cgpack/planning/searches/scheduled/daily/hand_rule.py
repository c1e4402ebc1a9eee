"""The schedule that a foreman makes with no computer: the earliest due date first, in straight rows.

It needs no plug-in and next to no time, so no plan is ever worse than it.
"""

import math

import numpy as np

from cgpack.engine.master.pool import Pool
from cgpack.engine.master.program import Column, Source
from cgpack.kinds.common.zones import covering
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Ints
from cgpack.model.space import Layout, Problem, Spot, Zone
from cgpack.planning.searches.scheduled.daily.bookings import Bookings
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.plugin.stop import Stop


def complete_by_hand(bookings: Bookings, stop: Stop) -> bool:
    """False if the stock runs out, or the time."""
    kiln, day = bookings.kiln, 0
    while bookings.left.any():
        if stop() or not bookings.has_stock_for_all():
            return False
        if not bookings.free_units(day) or not (caps := bookings.caps(day)).any():
            day += 1
            continue
        column = _unit(bookings, day, kiln.by_urgency[caps[kiln.by_urgency] > 0], caps)
        bookings.book(column, [day], bookings.affords(column, day))
    return True


def _unit(bookings: Bookings, day: int, waiting: Ints, caps: Ints) -> Column:
    kiln = bookings.kiln
    sources = [source for source in bookings.open_sources(day) if waiting[0] in kiln.borne_by[source]]
    source = min(sources, key=lambda source: _price_of_room(kiln, source))
    pool, lots = source.pool, kiln.lots_of[source].tolist()
    pieces = {lot: piece for piece, lot in enumerate(lots)}
    order = [pieces[lot] for lot in waiting.tolist() if lot in pieces]
    needs, free = [kiln.supplies.needs[lot] for lot in lots], bookings.free_supplies(range(day, day + 1)).tolist()
    problem = pool.geometry.problem
    if problem.space.diameter or problem.space.outline or kind_of(problem).axes == 3:
        layout = _most_urgent_in_strips(pool, order, caps[lots])
    else:
        layout = _Rows(problem, order, caps[lots].tolist(), needs, free).layout()
    if layout.spots and not pool.geometry.fault(layout):
        column = bookings.cut_down(source.column(pool.add(layout)), range(day, day + 1), 1, waiting)
        if column:  # a box that gives way takes along those on it, and that may be all
            return column
    index = pool.grid(order[0], int(caps[waiting[0]]))
    assert index is not None
    return source.column(index)


def _most_urgent_in_strips(pool: Pool, order: list[int], caps: Ints) -> Layout:
    """Of as many pieces, in that order, as their sizes alone would let one unit take."""
    wanted, room = [0] * len(caps), 1.0
    for piece in order:
        share = float(pool.geometry.ceilings[0, piece])
        wanted[piece] = min(int(caps[piece]), math.ceil(room / share)) if share else int(caps[piece])
        if (room := room - wanted[piece] * share) <= 0:
            break
    return next(pool.geometry.in_strips(wanted), (Layout(()), 0))[0]


def _price_of_room(kiln: Kiln, source: Source) -> float:
    stock = kiln.stocks[kiln.stock_of[source]]
    height = stock.height if kind_of(kiln.job).in_layers(stock) else 1
    return stock.cost / (kind_of(kiln.job).size(stock) * height)


def _covers_any(zones: tuple[Zone, ...], x: float, y: float, turn: tuple[float, ...]) -> bool:
    """The exact test is slow for a single part, so it gets only the zones that are near."""
    near = tuple(
        zone
        for zone in zones
        if x - zone.length - zone.diameter < zone.x < x + turn[0] + zone.diameter
        and y - zone.width - zone.diameter < zone.y < y + turn[1] + zone.diameter
    )
    if not near:
        return False
    corner = np.array([[x, y]])
    return bool(covering(near, corner, corner + turn, 0)[0])


class _Rows:
    """Rows across the unit, each as deep as the most urgent piece that still fits, on one shelf after another."""

    def __init__(
        self, problem: Problem, order: list[int], caps: list[int], needs: list[list[tuple[int, int]]], free: list[int]
    ) -> None:
        """`needs` has for each piece its supplies, with what it takes of each; `free` is by supply."""
        self._problem, self._order, self._left = problem, order, caps
        self._needs, self._free = needs, free
        self._kind = kind_of(problem)
        self._turns = {piece: self._kind.orientations(problem.pieces[piece]) for piece in order}
        self._spare_weight = problem.space.max_weight
        self._articles: set[str] = set()

    def layout(self) -> Layout:
        problem, space = self._problem, self._problem.space
        if self._kind.axes == 1:
            return Layout(self._floor(0, math.inf))
        if not kind_of(problem).in_layers(space):
            return Layout(self._floor(0, math.inf))
        spots: list[Spot] = []
        z, shelves = 0.0, 0
        while shelves < space.max_layers and (layer := self._floor(z, space.height - z)):
            spots += layer
            z += problem.rules.rise(max(problem.pieces[spot.piece].height for spot in layer))
            shelves += 1
            self._spare_weight -= problem.rules.spacer_weight
        return Layout(spots)

    def _floor(self, z: float, room: float) -> list[Spot]:
        space, rules, pieces = self._problem.space, self._problem.rules, self._problem.pieces
        waiting = [piece for piece in self._order if pieces[piece].height <= room and self._left[piece]]
        if space.height and waiting:  # the most urgent piece sets the layer's height
            lead_piece = pieces[waiting[0]]
            waiting = [piece for piece in waiting if pieces[piece].height <= lead_piece.height]
            if rules.layer_heights == "equal":
                waiting = [piece for piece in waiting if pieces[piece].nominal_height == lead_piece.nominal_height]
        spots, x = [], rules.margin
        while lead := self._first(waiting, space.length - x - rules.margin, space.width - rules.margin - rules.margin):
            depth = lead[1][0]
            spots += [self._take(*lead, x, 0, 0)] if self._kind.axes == 1 else self._row(waiting, depth, x, z)
            x += depth + rules.gap
        return spots

    def _row(self, waiting: list[int], depth: float, x: float, z: float) -> list[Spot]:
        space, rules = self._problem.space, self._problem.rules
        spots, y = [], rules.margin
        while found := self._first(waiting, depth, space.width - rules.margin - y):
            piece, turn = found
            if not _covers_any(space.keep_out, x, y, turn):
                spots.append(self._take(piece, turn, x, y, z))
            y += turn[1] + rules.gap
        return spots

    def _first(self, waiting: list[int], length: float, width: float) -> tuple[int, tuple[float, ...]] | None:
        for piece in waiting:
            if not self._left[piece]:
                continue
            for turn in self._turns[piece]:
                fits = turn[0] <= length and (len(turn) == 1 or turn[1] <= width)
                if fits and self._affords(piece):
                    return piece, turn
        return None

    def _affords(self, piece: int) -> bool:
        for supply, takes in self._needs[piece]:
            if takes > self._free[supply]:
                return False
        own, is_mixed_enough = self._problem.pieces[piece], len(self._articles) == self._problem.rules.items_per_pattern
        return own.weight <= self._spare_weight and (own.name in self._articles or not is_mixed_enough)

    def _take(self, piece: int, turn: tuple[float, ...], x: float, y: float, z: float) -> Spot:
        self._left[piece] -= 1
        self._articles.add(self._problem.pieces[piece].name)
        for supply, takes in self._needs[piece]:
            self._free[supply] -= takes
        self._spare_weight -= self._problem.pieces[piece].weight
        return self._kind.spot_in(piece, self._problem.pieces[piece], turn, x, y, z)
