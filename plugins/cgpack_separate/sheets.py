"""A plan's patterns as parts on a bench, and back."""

from collections.abc import Sequence

from attrs import fields

from cgpack.plugin import Job, Pattern, Piece, Placement, Problem, Spot, Stock
from cgpack_separate.bench import Bench, Part

PLACES = 60  # that may be added to what is laid out


class Sheets:
    def __init__(self, job: Job, stock: Stock, patterns: Sequence[Pattern]) -> None:
        """It knows the parts of these patterns."""
        self._stock = stock
        self._keys = list(dict.fromkeys((part.item, part.holds) for each in patterns for part in each.placements))
        self._pieces = {key: piece for piece, key in enumerate(self._keys)}
        items = (job.named[name] for name, _ in self._keys)
        pieces = tuple(Piece(**{field.name: getattr(item, field.name) for field in fields(Piece)}) for item in items)
        self.bench = Bench(Problem(job.kind, stock, pieces, job.rules), PLACES)
        self.bench.hold_square(True)

    def parts(self, pattern: Pattern) -> list[Part]:
        spots = (Spot(self._pieces[p.item, p.holds], p.x, p.y, 0, (p.angle, p.mirrored)) for p in pattern.placements)
        return [self.bench.part_at(spot) for spot in spots]

    def pattern(self, parts: Sequence[Part]) -> Pattern:
        placed = []
        for spot in sorted(map(self.bench.spot_of, parts), key=lambda spot: (spot.x, spot.y)):
            (item, holds), (angle, flip) = self._keys[spot.piece], spot.size
            x, y, angle = round(spot.x, 9), round(spot.y, 9), round(angle, 9) % 360
            placed.append(Placement(item, x, y, holds=holds, angle=angle, mirrored=bool(flip)))
        return Pattern(self._stock.name, 1, tuple(placed))
