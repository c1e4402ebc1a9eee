"""Where a chain starts: at a known packing, or at two that are cut across and joined.

Changes of one circle at a time never lead far from a dense packing. A splice does, and most of it is still dense. It is
the crossover of Deaven and Ho, "Molecular Geometry Optimization with a Genetic Algorithm".
"""

from cgpack.plugin import Ints, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_anneal.moves import insert, totals
from cgpack_anneal.records import Arena, Menu, Packing, Stack

FIRST_CUT, LAST_CUT = 0.3, 0.9  # as shares of the longer side
TRIES, LIKE_VALUE = 8, 0.015  # a splice should be worth about as much as its first parent


@lean_kernel
def choose_start(starts: Stack, packing: Packing, menu: Menu, arena: Arena, splices: float, random: Ints) -> None:
    """`splices` is the share of starts that have two parents."""
    first, value = int(uniform(random) * len(starts.filled)), 0.0
    for tries in range(1 + TRIES if uniform(random) < splices else 1):
        packing.filled[0] = 0
        for size in range(len(packing.used)):
            packing.used[size] = 0
        cut = FIRST_CUT + (LAST_CUT - FIRST_CUT) * uniform(random) if tries else 1.0
        for parent in range(2 if tries else 1):
            start = int(uniform(random) * len(starts.filled)) if parent else first
            flips = int(uniform(random) * 4) if tries and not len(arena.zones) else 0
            _add_part(starts, start, flips, cut, parent == 0, packing, menu, arena)
        if not tries:
            value = totals(packing, menu)[0]
        elif abs(totals(packing, menu)[0] - value) < LIKE_VALUE * value:
            break


@inner_kernel
def _add_part(
    starts: Stack, start: int, flips: int, cut: float, before_cut: bool, packing: Packing, menu: Menu, arena: Arena
) -> None:
    """`flips` has a bit for each axis. What the caps or the weight do not allow is left out."""
    weight = totals(packing, menu)[1]
    for i in range(starts.filled[start]):
        size, x, y = int(starts.circles[start, i, 0]), starts.circles[start, i, 1], starts.circles[start, i, 2]
        x, y = arena.length - x if flips & 1 else x, arena.width - y if flips & 2 else y
        way = x / arena.length if arena.length >= arena.width else y / arena.width
        if (way < cut) == before_cut and weight + menu.weights[size] <= menu.max_weight:
            insert(packing, menu, size, x, y)
            weight += menu.weights[size]


@inner_kernel
def keep(packing: Packing, stack: Stack, place: int) -> None:
    stack.filled[place] = packing.filled[0]
    for i in range(packing.filled[0]):
        stack.circles[place, i, 0] = packing.sizes[i]
        stack.circles[place, i, 1], stack.circles[place, i, 2] = packing.centres[2 * i], packing.centres[2 * i + 1]
