"""The best lanes of one blank at one angle. Every second lane holds its partner: itself, or its half turn."""

import math
from typing import NamedTuple

import numpy as np

from cgpack.kinds.press.sliding import clearing
from cgpack.model.arrays import Floats

OFFSETS, FINER_OFFSETS = 12, 9  # to either side; and around the best, in each closer look
HAIR, SNAP = 1e-8, 1e-5  # the second keeps a lane that begins at 0 from going round to a whole pitch
CLEARLY_BETTER = 1.0003  # more lanes make a dearer die, so they must raise the rate by this factor


class Coil(NamedTuple):
    width: float  # 0 if it is slit to order
    edges: float  # what its margins add to the width of the grown blanks
    fewest: int  # lanes
    most: int


class Choice(NamedTuple):
    rate: float  # pieces for each unit of area
    lanes: int
    pitch: float
    width: float
    steps: tuple[int, int]  # in the table: to the partner, and from it to the next lane


class Lanes:
    """A table of the least pitch, for each offset of the partner across the coil."""

    def __init__(self, ring: Floats, half_turn: bool) -> None:
        self._ring, self._partner = ring, -ring if half_turn else ring
        self._height = float(np.ptp(ring[:, 1])) + HAIR
        self._level = float(ring[:, 1].min() - self._partner[:, 1].min())
        self._least_pitch = float(clearing(ring, ring, np.zeros(1))[0])
        self._table = np.zeros((0, 3))  # the offset, how far the partner lies ahead, and the pitch
        self._spacing = self._height / OFFSETS
        self._add(np.arange(-OFFSETS, OFFSETS + 1, dtype=float) / OFFSETS * self._height)

    def best(self, coil: Coil, closer_looks: int = 0) -> Choice | None:
        choice, spacing = self._best(coil), self._spacing
        for _ in range(closer_looks):
            if choice is None or coil.most == 1:
                break
            around = self._table[list(choice.steps), :1] + np.linspace(-spacing, spacing, FINER_OFFSETS)
            self._add(around.ravel().clip(-self._height, self._height))
            choice, spacing = self._best(coil), spacing * 2 / (FINER_OFFSETS - 1)
        return choice

    def places(self, choice: Choice, pitch: float) -> list[tuple[float, float, bool]]:
        """For each lane: its origin, with the lowest point of all at y = 0, and whether it holds the partner."""
        (up, ahead, _), (down, behind, _) = self._table[list(choice.steps)].tolist()
        x, y, places = HAIR - self._ring[:, 0].min(), 0.0, []
        for lane in range(choice.lanes):
            second = lane % 2 == 1
            left = (self._partner if second else self._ring)[:, 0].min()
            places.append(((x + left + SNAP) % pitch - SNAP - left, y + self._level if second else y, second))
            x, y = (x - behind, y - down) if second else (x + ahead, y + up)
        lowest = min(y - self._level if second else y for _, y, second in places) + self._ring[:, 1].min()
        return [(float(x), float(y - lowest), second) for x, y, second in places]

    def _add(self, offsets: Floats) -> None:
        offsets = np.setdiff1d(offsets, self._table[:, 0])
        if len(offsets):
            ahead = clearing(self._ring, self._partner, offsets + self._level)
            pitches = ahead + clearing(self._partner, self._ring, -offsets - self._level)
            rows = [offsets, np.where(np.isfinite(pitches), ahead, 0), np.maximum(pitches, self._least_pitch)]
            self._table = np.vstack([self._table, np.column_stack(rows)])

    def _best(self, coil: Coil) -> Choice | None:
        """Over all pairs of steps. Two steps together must clear the blank's height, so only neighbours can meet."""
        offsets, pitches, height = self._table[:, 0], self._table[:, 2], self._height
        first, second = np.nonzero((offsets[:, None] * offsets <= 0) & (abs(offsets[:, None] - offsets) >= height))
        up, down = abs(offsets[first]), abs(offsets[second])
        room = coil.width - coil.edges - height + 2 * HAIR if coil.width else math.inf
        pairs = np.floor(min(room, 1e30) / (up + down))
        fits_another = pairs * (up + down) + up <= room
        fitting = np.minimum(2 * pairs + np.where(fits_another, 2, 1), coil.most)
        best = None
        for lanes in [fitting] if coil.width else [np.full(len(up), n) for n in range(coil.fewest, coil.most + 1)]:
            pitch = np.where(lanes > 1, pitches[first], self._least_pitch)
            pitch = np.where(lanes > 2, np.maximum(pitch, pitches[second]), pitch)
            width = height + lanes // 2 * up + (lanes - 1) // 2 * down + coil.edges
            rates = np.where(lanes >= coil.fewest, lanes / pitch / (coil.width or width), 0)
            at = int((rates * (1 - 1e-4 * np.log(lanes.clip(1)))).argmax())  # of equals, the fewest lanes
            if rates[at] > (CLEARLY_BETTER * best.rate if best else 0):
                steps = int(first[at]), int(second[at])
                best = Choice(float(rates[at]), int(lanes[at]), float(pitch[at]), float(width[at]), steps)
        return best
