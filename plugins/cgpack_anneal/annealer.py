"""Runs annealing chains: on a whole layout, or on one window of a large one after another."""

import math

import numpy as np

from cgpack.plugin import Floats, Request
from cgpack_anneal.chain import anneal
from cgpack_anneal.records import Arena, Circles, Menu, Packing, Scratch, Tuning

WORK_PER_CALL = 300_000  # circles × iterations of relaxation, between looks at the stop signal
CHAIN_WORK, LEAST_CHAIN_WORK = 3000, 30_000  # the first is for each circle
GREEDY_CHAINS, GREED = 0.2, 0.01  # the share of chains that first aim too high, and by how much
MANY_SIZES = 50
PLACES = 200  # the most circles that move at once
# The circles that move in a window, and its work. Mixed sizes gain by a swap, but equal ones only by a whole circle.
MIXED_WINDOW, EQUAL_WINDOW = (11, 9000), (60, 180_000)
FENCE = 4  # circles around a window that may be in the way, for each one in it
WINDOWS, WINDOW_SAMPLES = 20, 50  # tried on one layout; and points, of which the roomiest is the middle of a window
OVERLAP = 2e-7  # in the job's unit
# Mixed sizes offer so many moves that it pays to judge each hastily. One size needs patience, and a cooler chain.
MIXED = Tuning(temperature=0.0002, relative_temperature=0.1, patience=2.0, rise=1e-3)
EQUAL = Tuning(temperature=0.0, relative_temperature=0.02, patience=25.0, rise=1e-9)


class Annealer:
    """Circles come and go as sizes of the menu."""

    def __init__(self, arena: Arena, least_radius: float) -> None:
        self._arena = arena
        self.places = min(arena.places(least_radius), PLACES)
        self._scratch = Scratch.empty(self.places, len(arena.zones) + FENCE * EQUAL_WINDOW[0])

    @property
    def work(self) -> float:
        return float(self._scratch.work[0])

    def reset(self, random: np.random.Generator) -> None:
        self._scratch.random[0], self._scratch.work[0] = random.integers(2**62), 0

    def whole(self, request: Request, menu: Menu, start: Circles) -> Circles | None:
        """A layout that beats the request."""
        # Among many sizes a gain is easy to find, and the LP needs many patterns more than it needs the best ones.
        length = CHAIN_WORK * max(len(start[0]), 4) * request.effort**0.5 * min(MANY_SIZES / len(menu.radii), 1)
        return self._chain(request, menu, self._arena, start, float(request.beat), max(length, LEAST_CHAIN_WORK))

    def in_windows(self, request: Request, menu: Menu, start: Circles) -> Circles:
        """A layout that is worth at least as much as the start."""
        for _ in range(WINDOWS if len(menu.radii) > 1 else 1):
            start = start if request.stop() else self._window(request, menu, start) or start
        return start

    def _window(self, request: Request, menu: Menu, start: Circles) -> Circles | None:
        """Only the circles near one point move. Those around them stand still, as zones."""
        sizes, centres = start
        arena, radii = self._arena, menu.radii[sizes]
        point = self._roomy_point(request.random, centres, radii)
        order = np.argsort(np.abs(centres - point).max(axis=1) - radii)
        count, length = MIXED_WINDOW if len(menu.radii) > 1 else EQUAL_WINDOW
        moving, fixed, beyond = order[:count], order[count:], order[count + FENCE * count :]
        reach = np.abs(centres[moving] - point).max()
        window = np.clip([*(point - reach), *(point + reach)], 0, [arena.length, arena.width] * 2)
        fence = np.column_stack([centres, centres, radii])[fixed[: FENCE * count]]
        arena = arena._replace(zones=np.vstack([arena.zones, fence]), window=window)
        caps = menu.caps - np.bincount(sizes[fixed], minlength=len(menu.caps))
        rest = menu._replace(caps=caps, max_weight=float(menu.max_weight - menu.weights[sizes[fixed]].sum()))
        self._scratch.work[0] += 20 * len(sizes)
        target = float(menu.values[sizes[moving]].sum()) * (1 + 1e-6)
        found = self._chain(request, rest, arena, (sizes[moving], centres[moving]), target, length)
        if found is None:
            return None
        apart = np.linalg.norm(found[1][:, None] - centres[beyond], axis=2)
        if (apart < menu.radii[found[0], None] + radii[beyond]).any():
            return None
        return np.concatenate([found[0], sizes[fixed]]), np.vstack([found[1], centres[fixed]])

    def _roomy_point(self, random: np.random.Generator, centres: Floats, radii: Floats) -> Floats:
        arena = self._arena
        points = random.random((WINDOW_SAMPLES, 2)) * (arena.length, arena.width)
        across, along = (points[:, axis, None] - centres[:, axis] for axis in (0, 1))
        room = (np.sqrt(across**2 + along**2) - radii).min(axis=1)
        if arena.is_round:
            is_inside = np.linalg.norm(points - arena.length / 2, axis=1) < arena.length / 2
            room = np.where(is_inside, room, 0)
        return np.asarray(points[room.argmax()])

    def _chain(
        self, request: Request, menu: Menu, arena: Arena, start: Circles, target: float, length: float
    ) -> Circles | None:
        current = Packing.of(start, menu, self.places)
        trial, best = (Packing.empty(self.places, len(menu.radii)) for _ in range(2))
        state, tuning = np.array([target, math.inf, 0]), EQUAL if len(menu.radii) == 1 else MIXED

        def run(work: float) -> bool:
            end, success = self.work + work, False
            while self.work < end and not request.stop():
                state[2] = min(end, self.work + WORK_PER_CALL)
                success |= anneal(current, trial, best, menu, arena, self._scratch, state, tuning)
            return success

        found = False
        if len(menu.radii) > 1 and request.random.random() < GREEDY_CHAINS:
            # MaxNSA: take on more value at the price of overlap, and then repair by giving it back.
            state[0] = target * (1 + GREED)
            found = run(length / 3)
            state[0] = state[0] if found else target
        found |= run(length)
        return best.circles() if found else None
