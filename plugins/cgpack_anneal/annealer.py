"""Runs annealing chains: on a whole layout, or on one window of a large one after another."""

from collections.abc import Sequence

import numpy as np

from cgpack.plugin import Floats, Request
from cgpack_anneal.chain import anneal
from cgpack_anneal.lanes import empty_lanes
from cgpack_anneal.records import Arena, Chain, Circles, Menu, Packing, Scratch, Stack, Tuning

WORK_PER_CALL = 2_000_000  # circles × iterations of relaxation, between looks at the stop signal
MOST_FOUND = 64  # in one call
CHAIN_WORK = 6000  # the most, for each circle
SPLICES = 0.7  # of the chains
MANY_SIZES = 50
PLACES = 200  # the most circles that move at once
# The circles that move in a window, and its work. Mixed sizes gain by a swap, but equal ones only by a whole circle.
MIXED_WINDOW, EQUAL_WINDOW = (11, 20_000), (60, 180_000)
FENCE = 4  # circles around a window that may be in the way, for each one in it
WINDOWS, WINDOW_SAMPLES = 20, 50  # tried on one layout; and points, of which the roomiest is the middle of a window
OVERLAP = 2e-7  # in the job's unit


class Annealer:
    """Circles come and go as sizes of the menu."""

    def __init__(self, arena: Arena, least_radius: float) -> None:
        self._arena = arena
        self.places = min(arena.places(least_radius), PLACES)
        zones = len(arena.zones) + FENCE * EQUAL_WINDOW[0]
        self._scratch, self._lanes = Scratch.empty(self.places, zones), empty_lanes(self.places, zones)
        self._found = Stack.empty(MOST_FOUND, self.places)

    @property
    def work(self) -> float:
        return float(self._scratch.work[0])

    def reset(self, random: np.random.Generator) -> None:
        self._scratch.random[0], self._scratch.work[0] = random.integers(2**62), 0

    def whole(self, starts: Sequence[Circles], menu: Menu, target: float, effort: float, work: float) -> list[Circles]:
        """Layouts that beat the target, from chains of about that work in all; or from one, if it is 0."""
        stack = Stack.of(starts)
        circles = max(float(stack.filled.mean()), 10)
        # Among many sizes a gain is easy to find, and the LP needs many patterns more than it needs the best ones.
        length = circles * max(effort, 0.1) ** 0.5 * min(MANY_SIZES / len(menu.radii), 1)
        tuning = _tuning(len(menu.radii), circles, min(CHAIN_WORK * length, 2 * WORK_PER_CALL))
        if len(menu.radii) > 1 and effort:
            tuning = tuning._replace(splices=SPLICES)
        return self._chains(stack, menu, self._arena, tuning, target, min(work, WORK_PER_CALL))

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
        tuning = _tuning(len(menu.radii), count, length)
        packings = self._chains(Stack.of([(sizes[moving], centres[moving])]), rest, arena, tuning, target, 0)
        if not packings:
            return None
        found = packings[0]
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

    def _chains(
        self, starts: Stack, menu: Menu, arena: Arena, tuning: Tuning, target: float, work: float
    ) -> list[Circles]:
        current, trial = (Packing.empty(self.places, len(menu.radii)) for _ in range(2))
        chain = Chain(current, trial, menu, arena, self._lanes, self._scratch, tuning)
        count = anneal(starts, self._found, chain, float(target), self.work + work)
        return [self._found.packing(place) for place in range(count)]


def _tuning(sizes: int, circles: float, most_work: float) -> Tuning:
    """Mixed sizes offer so many moves that it pays to judge each hastily. One size needs patience, and less heat."""
    if sizes > 1:
        return Tuning(
            temperature=1e-3,
            relative_temperature=0.1,
            rise=2e-4,
            holes=int(0.7 * circles),
            patience=4.0,
            oldest=60,
            relaxes_all=False,
            stamina=int(5 * circles),
            most_work=float(most_work),
        )
    return Tuning(
        temperature=0.0,
        relative_temperature=0.02,
        rise=1e-9,
        holes=int(40 + circles),
        patience=25.0,
        oldest=3,
        relaxes_all=True,
        stamina=1000,
        most_work=float(most_work),
    )
