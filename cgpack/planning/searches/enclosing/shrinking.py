"""Good containers for any number of boxes: guess a smaller one, and ask the plug-ins to fill it."""

import math
from collections.abc import Sequence

import numpy as np

from cgpack.engine.budget import Budget
from cgpack.engine.master.pool import Pool
from cgpack.engine.pricing.holding import layout_holding
from cgpack.engine.pricing.rounds import Pricing
from cgpack.kinds.geometry import Geometry
from cgpack.planning.searches.enclosing.enclosure import Enclosure
from cgpack.plugin.registry import Plugin


class Shrinker:
    def __init__(self, enclosure: Enclosure, plugins: Sequence[Plugin], pricing: Pricing) -> None:
        self._enclosure, self._plugins, self._pricing = enclosure, plugins, pricing
        self._random = pricing.spawn()
        self._step = 0.5  # the share of the way to the bound that the next guess goes

    def run(self, budget: Budget, most_failures: float = math.inf) -> None:
        enclosure, failures = self._enclosure, 0
        while not (budget.spent() or enclosure.is_optimal) and failures < most_failures:
            budget.spend_round()
            before = enclosure.volume
            sides = self._guess() if enclosure.best else enclosure.limits
            pool = Pool(Geometry(enclosure.problem(sides)), enclosure.counts, self._plugins)
            with self._pricing.dispatcher.for_one_question():
                index = layout_holding(self._pricing, pool, enclosure.counts, budget)
            if index is not None:
                enclosure.offer(pool.layouts[index].spots)
            failures = 0 if enclosure.volume < before else failures + 1
            self._step = min(self._step * 1.5, 0.7) if enclosure.volume < before else max(self._step * 0.9, 0.02)

    def _guess(self) -> list[float]:
        """Two sides that some boxes add up to, and the third from the volume."""
        enclosure, random = self._enclosure, self._random
        assert enclosure.best
        volume = enclosure.volume * (enclosure.bound / enclosure.volume) ** self._step * (1 - 1e-9)
        wishes = np.array(enclosure.best[1]) if random.random() < 0.5 else np.full(3, volume ** (1 / 3))
        wishes = wishes * random.lognormal(0, random.choice([0.05, 0.4]), 3)
        *firsts, last = random.permutation(3).tolist()
        sides = [0.0] * 3
        for axis in firsts:
            sides[axis] = self._sum_near(axis, wishes[axis])
        sides[last] = min(
            math.floor(volume / sides[firsts[0]] / sides[firsts[1]] * 1000) / 1000, enclosure.limits[last]
        )
        return sides

    def _sum_near(self, axis: int, wish: float) -> float:
        enclosure, length = self._enclosure, 0
        for piece in self._random.permutation(enclosure.boxes)[:200].tolist():
            longer = length + int(enclosure.whole.sizes[self._random.choice(enclosure.shapes[piece]), axis])
            if longer > enclosure.whole.room[axis] or enclosure.whole.side(axis, (length + longer) // 2) > wish:
                break
            length = longer
        return enclosure.whole.side(axis, max(length, enclosure.least_room[axis]))
