"""The best angle, pitch and width for one blank."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from attrs import evolve

from cgpack.kinds.press.lanes import Choice, Coil, Lanes
from cgpack.kinds.registry import KINDS
from cgpack.kinds.shapes.growing import grown
from cgpack.kinds.shapes.outlines import allowed_angles, posed
from cgpack.model.arrays import Floats
from cgpack.model.space import Layout, Piece, Rules, Spot

FAIR, FINE = 32, 400  # corners of the outline: to find the angle, and to lay it out
ANGLE_STEP, STARTS, HALVINGS = 3, 2, 9
MOST_EDGE_ANGLES = 8
HALF_TURN_HANDICAP = 1 - 1e-4  # of two dies that are as good, the one with no half turn is taken


class Strip(NamedTuple):
    """Its layout is of the piece 0."""

    angle: float
    layout: Layout


def best_strip(kind: str, piece: Piece, rules: Rules, width: float, fewest: int, most: int) -> Strip | None:
    """On a coil of that width, or of any if it is 0; with a number of lanes in that range."""
    coil = Coil(width, 2 * rules.margin - rules.gap, fewest, most)
    strips = [_blank(kind, piece, rules).best(coil)]
    if piece.mirror and piece.outline and allowed_angles(piece) is not None:  # at any angle, its image is no better
        image = evolve(piece, outline=tuple((-x, y) for x, y in piece.outline), holes=())
        if strip := _blank(kind, image, rules).best(coil):
            spots = [spot._replace(size=(spot.size[0], 1)) for spot in strip.layout.spots]
            strips.append(Strip(strip.angle, evolve(strip.layout, spots=spots)))
    return max(filter(None, strips), key=lambda strip: len(strip.layout.spots) / strip.layout.feed, default=None)


def rates_by_angle(kind: str, piece: Piece, rules: Rules, lanes: int) -> dict[float, float]:
    """Pieces for each unit of area, on a coil that is slit to order. At all angles, allowed or not."""
    if piece.angles and any((angle + 180) % 360 in piece.angles for angle in piece.angles):
        piece = evolve(piece, angles=None)  # its half turn is allowed
    blank, coil = _blank(kind, piece, rules), Coil(0, 2 * rules.margin - rules.gap, lanes, lanes)
    return {angle: _rate(blank.choose(angle, FAIR, coil, 1)) for angle in range(0, 180, ANGLE_STEP)}


def _rate(choice: tuple[Choice, Lanes, bool] | None) -> float:
    return choice[0].rate if choice else 0


class _Blank:
    def __init__(self, kind: str, piece: Piece, rules: Rules) -> None:
        self._kind, self._given, self._rules = KINDS[kind], piece, evolve(rules, nesting="none")
        self._piece = piece if self._kind.drawn else evolve(piece, angles=(0, 90, 180, 270))
        if piece.diameter and rules.layout == "squares":
            self._piece = Piece(length=piece.diameter, width=piece.diameter, rotate=False)
        self._allowed = allowed_angles(self._piece)
        self._lanes = lru_cache(400)(self._lanes_at)
        self.best = lru_cache(100)(self._best)

    def choose(self, angle: float, corners: int, coil: Coil, looks: int) -> tuple[Choice, Lanes, bool] | None:
        may_turn = self._allowed is None or any(abs((each - angle) % 360 - 180) < 1e-6 for each in self._allowed)
        may_alternate = may_turn and self._piece.outline and coil.most > 1
        options = []
        for half_turn in (False, True) if may_alternate else (False,):
            lanes = self._lanes(angle, corners, half_turn)
            if choice := lanes.best(coil, looks):
                options.append((choice, lanes, half_turn))
        return max(options, key=lambda option: option[0].rate * (HALF_TURN_HANDICAP if option[2] else 1), default=None)

    def _best(self, coil: Coil) -> Strip | None:
        angles = sorted(self._angles(), key=lambda angle: -round(_rate(self.choose(angle, FAIR, coil, 0)), 12))
        starts = [
            angles[0],
            *[a for a in angles if abs((a - angles[0] + 90) % 180 - 90) > 2 * ANGLE_STEP][: STARTS - 1],
        ]
        if self._allowed is None and not self._piece.diameter:
            starts += [self._refined(start, coil) for start in starts]
        found = {angle: self.choose(angle, FINE, coil, 5) for angle in starts}
        angle = max(found, key=lambda angle: _rate(found[angle]) * (1 - 1e-4 * starts.index(angle)))
        return (chosen := found[angle]) and Strip(angle, self._layout(angle, coil, *chosen))

    def _angles(self) -> list[float]:
        if self._allowed is not None or self._piece.diameter:
            return list(self._allowed or [0])[: 1 if self._piece.diameter else None]
        hull = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(self._ring(FINE))))
        edges = sorted(np.diff(hull, axis=0).tolist(), key=lambda edge: -math.hypot(*edge))[:MOST_EDGE_ANGLES]
        along = [round(-math.degrees(math.atan2(y, x)) + turn, 6) % 180 for turn in (0, 90) for x, y in edges]
        return list(dict.fromkeys([0, 90, *along, *range(0, 180, ANGLE_STEP)]))

    def _refined(self, angle: float, coil: Coil) -> float:
        for halving in range(1, HALVINGS + 1):
            near = angle, round(angle - ANGLE_STEP / 2**halving, 6), round(angle + ANGLE_STEP / 2**halving, 6)
            angle = max(near, key=lambda each: _rate(self.choose(each, FAIR, coil, 2 + halving // 4)))
        return angle

    def _ring(self, corners: int) -> Floats:
        ring = grown(self._piece, self._rules, corners).rings[0]
        return ring if shapely.LinearRing(ring).is_ccw else ring[::-1]

    def _lanes_at(self, angle: float, corners: int, half_turn: bool) -> Lanes:
        return Lanes(posed(self._ring(corners), (angle, 0)), half_turn)

    def _layout(self, angle: float, coil: Coil, choice: Choice, lanes: Lanes, half_turn: bool) -> Layout:
        """With the lanes in the middle of the coil."""
        pitch, width = _rounded_up(choice.pitch), coil.width or _rounded_up(choice.width)
        edge = (width - choice.width + coil.edges) / 2
        places = lanes.places(choice, pitch)
        partner = angle + 180 if half_turn else angle
        spots = [self._spot(x, y + edge, (partner if second else angle) % 360) for x, y, second in places]
        return Layout(tuple(spots), pitch, 0 if coil.width else width)

    def _spot(self, x: float, y: float, angle: float) -> Spot:
        if self._kind.drawn:
            return Spot(0, x, y, 0, (angle, 0))
        if self._piece.diameter:
            return Spot(0, x, y)
        corners = posed(np.array([[0, 0], [self._piece.length, self._piece.width]], float), (angle, 0))
        left, bottom = corners.min(axis=0).tolist()
        turn = (self._piece.width, self._piece.length) if angle % 180 else (self._piece.length, self._piece.width)
        return self._kind.spot_in(0, self._given, turn, x + left, y + bottom, 0)


_blank = lru_cache(256)(_Blank)


def _rounded_up(length: float) -> float:
    """To five digits, as a die is made."""
    places = 4 - math.floor(math.log10(length))
    return float(math.ceil(length * 10.0**places) / 10.0**places)
