"""One nest under the hands of the kernels: parts are put in and taken out, and then separated."""

import math
from collections.abc import Sequence

import numpy as np

from cgpack.plugin import Floats, Problem, Spot, Stop
from cgpack_separate.collide import turn
from cgpack_separate.moves import NEARBY, NOWHERE, STARTS, move, push_in, sweeps
from cgpack_separate.prepare import Shape, piece_shape, shapes_beyond_outline, tabled, zone_shape
from cgpack_separate.records import ANY_ANGLE, CENTRE, LEAST, MISSES, PITCH, RADIUS, RIGHT, SHEETS, Nest, X

WORK = 10_000  # poses tried, for each unit of effort
WALL = 1.1  # from one sheet to the next in a row of them, in lengths of a sheet
Part = tuple[int, float, float, float]  # its shape, where its centre lies, and its angle in radians


class Bench:
    def __init__(self, problem: Problem, places: int) -> None:
        rules, space = problem.rules, problem.space
        flips = [(0, 1) if piece.mirror else (0,) for piece in problem.pieces]
        self.variants = [(piece, flip) for piece, allowed in enumerate(flips) for flip in allowed]
        self.shapes = [piece_shape(problem.pieces[piece], rules, bool(flip)) for piece, flip in self.variants]
        zones = [zone_shape(zone, rules.gap) for zone in space.keep_out]
        zones += shapes_beyond_outline(space, rules) if space.outline else []
        self._zones: list[Part] = [
            (len(self.shapes) + n, zone.centre[0], zone.centre[1], 0.0) for n, zone in enumerate(zones)
        ]
        self._table = tabled([*self.shapes, *zones])
        self._nest, self._poses = Nest.empty(places + len(zones), self._table), np.zeros((STARTS + 1, 4))
        self._spare = places  # that may be added after `lay_out`
        self._angles = [piece.angles if piece.rotate else (0,) for piece in problem.pieces]
        edge = rules.margin - rules.gap / 2
        self.room = np.array([edge, edge, space.sides[0] - edge, space.sides[1] - edge])
        self.pitch = self._nest.room[PITCH] = WALL * space.sides[0] + rules.gap
        if space.diameter:
            self._nest.room[[CENTRE, RADIUS]] = space.diameter / 2, space.diameter / 2 - edge
        self._places = {variant: shape for shape, variant in enumerate(self.variants)}
        # Those that may turn freely, and need not: a round shelf has no edge to be square to.
        self.rectangles = [n for n, shape in enumerate(self.shapes) if not space.diameter and self._fits_square(shape)]

    def _fits_square(self, shape: Shape) -> bool:
        if not shape.is_rectangle:
            return False
        cos, sin = math.cos(shape.angles[0]), math.sin(shape.angles[0])
        sides = np.ptp(shape.edges[:, :2] @ np.array([[cos, sin], [-sin, cos]]), axis=0)
        return bool((np.sort(sides) <= np.sort(self.room[2:] - self.room[:2])).all())

    def squared(self, part: Part) -> Part:
        """At the nearest right angle, if it is one of the `rectangles`."""
        shape, x, y, angle = part
        square = self.shapes[shape].angles[0]
        nearest = square + round((angle - square) / (math.pi / 2)) * math.pi / 2
        return (shape, x, y, nearest) if shape in self.rectangles and abs(nearest - angle) > 1e-9 else part

    def hold_square(self, is_held: bool) -> None:
        """Whether rectangles that move keep to right angles."""
        self._table.facts[self.rectangles, ANY_ANGLE] = not is_held

    @property
    def work(self) -> int:
        return int(self._nest.state[1])

    def waste(self, work: int) -> None:
        """For a try that came to nothing before it reached the kernels, so that such tries end too."""
        self._nest.state[1] += work

    def seed(self, random: np.random.Generator) -> None:
        self._nest.state[:] = random.integers(2**62), 0
        self._nest.shapes[-1] = -1

    def lay_out(self, moving: Sequence[Part], standing: Sequence[Part], room: Floats, sheets: int = 1) -> None:
        """The parts are known to lie apart. Each further sheet lies one `pitch` further along."""
        zones = [shifted(zone, sheet * self.pitch) for sheet in range(sheets) for zone in self._zones]
        parts = [*moving, *standing, *zones]
        if len(parts) + self._spare > len(self._nest.losses):
            old, self._nest = self._nest, Nest.empty(len(parts) + 2 * self._spare, self._table)
            self._nest.room[:], self._nest.state[:], self._nest.shapes[-1] = old.room, old.state, -1
        nest = self._nest
        nest.room[:4], nest.room[SHEETS], nest.counts[:] = room, sheets, (len(moving), len(parts))
        for place, part in enumerate(parts):
            self._put(place, part)
        nest.losses[: len(parts), : len(parts)], nest.weights[: len(parts), : len(parts)] = 0, 1

    def add(self, part: Part, samples: int, must_be_free: bool) -> bool:
        """Where it overlaps least; or where it is free and nearest to the origin, if there is such a place."""
        nest = self._nest
        place, count = nest.counts.tolist()
        # The first part that stands makes way, so that those which move stay in front.
        for table in (nest.shapes, nest.parts, nest.edges, nest.poles):
            table[count] = table[place]
        for table, blank in ((nest.losses, 0), (nest.weights, 1)):
            table[count, : count + 1] = table[: count + 1, count] = np.append(table[place, :count], blank)
            table[place, : count + 1] = table[: count + 1, place] = blank
        nest.counts[:] += 1
        self._put(place, part)
        cost = move(nest, self._table, place, self._poses, samples, float(must_be_free))
        if cost < (1e-300 if must_be_free else NOWHERE):
            return True
        for table in (nest.shapes, nest.parts, nest.edges, nest.poles):
            table[place] = table[count]
        nest.losses[place, :] = nest.losses[:, place] = 0
        nest.counts[:] -= 1
        return False

    def add_at(self, part: Part) -> bool:
        """If it is free there, or very near."""
        return self.add(part, -NEARBY, must_be_free=True)

    def last(self) -> Part:
        """The part that was added last."""
        place = self._nest.counts[0] - 1
        x, y, angle = self._nest.parts[place, :3].tolist()
        return int(self._nest.shapes[place]), x, y, angle

    def crowd(self, moving: Sequence[Part], standing: Sequence[Part], room: Floats) -> bool:
        """As `lay_out`, for parts that may overlap or lie beyond the room. False if one is too large for it."""
        self.lay_out(moving, standing, room)
        return push_in(self._nest, self._table, self._poses)

    def separate(self, patience: int, most_work: float, stop: Stop) -> bool:
        """It gives up after so many sweeps in a row without a lower loss, and keeps the poses of the least."""
        end, progress = self.work + most_work, self._nest.progress
        progress[:] = math.inf, 0
        while progress[LEAST] and progress[MISSES] < patience and self.work < end and not stop():
            until = math.ceil(min(end, self.work + WORK))  # rounded down, it might ask for no work at all
            sweeps(self._nest, self._table, self._poses, patience, until)
        return not progress[LEAST]

    def least_loss(self) -> tuple[float, list[Part]]:
        """Of the last separation."""
        return float(self._nest.progress[LEAST]), self._moving_at(self._nest.kept)

    def losses(self) -> Floats:
        """Of the parts that move, as they lie."""
        moving, count = self._nest.counts.tolist()
        return np.asarray(self._nest.losses[:moving, :count].sum(axis=1))

    def remove(self, place: int) -> None:
        """The others keep their poses and their losses, but not their places."""
        nest = self._nest
        kept = np.delete(np.arange(nest.counts[1]), place)
        for table in (nest.shapes, nest.parts, nest.edges, nest.poles):
            table[: len(kept)] = table[kept]
        for table in (nest.losses, nest.weights):
            table[: len(kept), : len(kept)] = table[np.ix_(kept, kept)]
        nest.counts[:] -= 1

    def sheet_of(self, part: Part) -> int:
        """In a row of sheets, the one whose middle is nearest. A part's centre can lie on an edge, or just past it."""
        middle = float(self.room[0] + self.room[2]) / 2
        return round((part[1] - middle) / self.pitch)

    def far_ends(self) -> Floats:
        """Of the parts that move."""
        parts = self._nest.parts[: self._nest.counts[0]]
        return parts[:, X] + parts[:, RIGHT]

    def moving(self) -> list[Part]:
        return self._moving_at(self._nest.parts)

    def part_at(self, spot: Spot) -> Part:
        degrees, flip = spot.size or (0, 0)
        shape, angle = self._places[spot.piece, int(flip)], math.radians(degrees)
        dx, dy = self._offset(shape, angle)
        return shape, spot.x + dx, spot.y + dy, angle

    def spot_of(self, part: Part) -> Spot:
        shape, x, y, angle = part
        (piece, flip), (dx, dy), degrees = self.variants[shape], self._offset(shape, angle), math.degrees(angle) % 360
        if listed := self._angles[piece]:
            degrees = min(listed, key=lambda each: abs((each - degrees + 180) % 360 - 180))
        return Spot(piece, x - dx, y - dy, 0, (degrees, flip))

    def _moving_at(self, poses: Floats) -> list[Part]:
        shapes = self._nest.shapes[: self._nest.counts[0]].tolist()
        return [(shape, *pose) for shape, pose in zip(shapes, poses[: len(shapes), :3].tolist())]

    def _offset(self, shape: int, angle: float) -> tuple[float, float]:
        (x, y), cos, sin = self.shapes[shape].centre.tolist(), math.cos(angle), math.sin(angle)
        return x * cos - y * sin, x * sin + y * cos

    def _put(self, place: int, part: Part) -> None:
        turn(self._nest, self._table, place, part[0], float(part[3]))
        self._nest.parts[place, :2] = part[1:3]


def shifted(part: Part, along: float) -> Part:
    return part[0], part[1] + along, part[2], part[3]
