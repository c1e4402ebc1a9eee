"""Goal-driven ruin and recreate, after Gardeyn and Wauters: within a budget for stock, leave ever less out."""

import math
from typing import Any

import numpy as np

from cgpack.plugin import inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_ruin.moves import insert, open_unit, ruin
from cgpack_ruin.records import (
    ACCEPTED,
    AREA,
    BEST,
    COVERED,
    CUT,
    LAST_GAIN,
    LEAST_OUT,
    LENGTH,
    NO_STOCK,
    NOWHERE,
    PLACES,
    ROWS,
    SPAN,
    STOCK,
    TOUCHED,
    TRIAL,
    WIDTH,
    WORK,
    Floor,
    Order,
)

DISORDER = 1.0  # parts go back by their areas, each taken up to so much larger at random
UNEVENNESS = 0.3  # what it counts, beside the area that is out, that full units grow fuller and empty ones emptier
ANY_UNIT: Any = np.int64(-1)  # a plain constant would have every kernel that it reaches compiled twice
HOPELESS = 3  # temperatures beyond what would be accepted, at which a recreation is given up


@lean_kernel
def search(floor: Floor, order: Order, heat: float, most_units: float, most_parts: float, until: float) -> None:
    """Until no part is out, or so much work is done. The plan with the least area out is kept as `BEST`.

    A worse plan is accepted as in annealing, and `heat` is an area. Each ruin takes up to so many parts from each of up
    to so many units.
    """
    progress, state, count = floor.progress, floor.state, len(floor.units) // 3
    while floor.out[ACCEPTED, 0] and progress[WORK] < until:
        allowed = _area_out(floor, order) - heat * math.log(1 - uniform(state))
        before = _unevenness(floor, order)
        for _ in range(1 + int(uniform(state) * most_units)):
            unit = int(uniform(state) * count)
            if floor.units[unit, ROWS]:
                ruin(floor, order, unit, 1 + int(uniform(state) * most_parts))
        left = _recreate(floor, order, allowed + HOPELESS * heat)
        is_accepted = not left or left - UNEVENNESS * (_unevenness(floor, order) - before) <= allowed
        is_best = is_accepted and left < progress[LEAST_OUT] * (1 - 1e-9)
        if is_best:
            progress[LEAST_OUT], progress[LAST_GAIN] = left, progress[WORK]
        source = TRIAL if is_accepted else ACCEPTED
        for target in range(BEST + 1 if is_best else BEST):
            if target != source:
                _copy_plan(floor, source, target)


@lean_kernel
def _recreate(floor: Floor, order: Order, hopeless: float) -> float:
    """Put back all that is out, the large parts first. It returns the area that is left out."""
    out, keys, state = floor.out[TRIAL], floor.keys, floor.state
    count, disorder = out[0], DISORDER * uniform(state)
    for at in range(1, count + 1):
        part, to = out[at], at
        key = order.parts[part, AREA] * (1 + disorder * uniform(state))
        while to > 1 and keys[to - 1] < key:
            keys[to], out[to] = keys[to - 1], out[to - 1]
            to -= 1
        keys[to], out[to] = key, part
    left, out[0] = 0.0, 0
    for at in range(1, count + 1):
        part, only = out[at], ANY_UNIT
        while not insert(floor, order, part, only):
            only = open_unit(floor, order, part) if only < 0 else _close(floor, only)
            if only < 0:
                out[0] += 1
                out[out[0]] = part
                left += order.parts[part, AREA]
                break
        if left > hopeless:
            return NOWHERE
    return left


@inner_kernel
def _close(floor: Floor, unit: int) -> int:
    """A new unit whose rim or zones left no room for the part."""
    for column in range(TOUCHED):
        floor.units[unit, column] = NO_STOCK if column == STOCK else 0
    return -1


@inner_kernel
def _area_out(floor: Floor, order: Order) -> float:
    total = 0.0
    for at in range(1, floor.out[TRIAL, 0] + 1):
        total += order.parts[floor.out[TRIAL, at], AREA]
    return total


@inner_kernel
def _unevenness(floor: Floor, order: Order) -> float:
    total = 0.0
    for unit in range(len(floor.units) // 3):
        if floor.units[unit, STOCK] != NO_STOCK:
            stock = order.stocks[int(floor.units[unit, STOCK])]
            total += floor.units[unit, COVERED] ** 2 / (stock[LENGTH] * stock[WIDTH])
    return total


@lean_kernel
def _copy_plan(floor: Floor, source: int, target: int) -> None:
    """The trial and the accepted plan differ only in the units that were touched."""
    units, rows, places, count = floor.units, floor.rows, floor.places, len(floor.units) // 3
    for unit in range(count):
        if target == BEST or units[unit, TOUCHED]:
            old, new = source * count + unit, target * count + unit
            units[unit, TOUCHED] = 0
            for column in range(TOUCHED):
                units[new, column] = units[old, column]
            for row in range(int(units[old, ROWS])):
                for column in range(SPAN + 1):
                    rows[new, row, column] = rows[old, row, column]
            for place in range(int(units[old, PLACES])):
                for column in range(CUT + 1):
                    places[new, place, column] = places[old, place, column]
    for at in range(floor.out[source, 0] + 1):
        floor.out[target, at] = floor.out[source, at]
