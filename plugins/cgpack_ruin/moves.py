"""Takes parts out of a unit, and puts one in where it fits best."""

import math

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_ruin import boards, spaces
from cgpack_ruin.records import (
    AREA,
    AVAILABLE,
    BESIDE,
    BUDGET,
    COST,
    COVERED,
    CUT,
    GONE,
    HAIR,
    LARGEST,
    LENGTH,
    LOADED,
    MAX_WEIGHT,
    NO_STOCK,
    NOWHERE,
    PART,
    PLACES,
    RADIUS,
    ROW,
    ROWS,
    SIDES,
    STOCK,
    TOUCHED,
    TRIAL,
    TURN,
    WEIGHT,
    WIDTH,
    WORK,
    ZONES,
    Floor,
    Order,
    X,
    Y,
)

STRETCH = 2  # a ruined window is up to e to this power times as long as it is wide, or as wide as it is long
SLIDES = 0.9  # the chance, for each axis, that the other parts make way after a ruin
BLINKS = 0.03  # the chance that a better place is passed over
ALL_SPARE = 0.02  # what all the spare area of a place counts, beside the smaller of its two strips
SPARE_IN_TREES = 0.2  # what that misfit counts, beside the waste that a part adds to the board that it joins


@lean_kernel
def ruin(floor: Floor, order: Order, unit: int, most: int) -> None:
    """Take out the parts that are nearest to a random one."""
    units, rows, out, state = floor.units, floor.rows[unit], floor.out[TRIAL], floor.state
    count = int(units[unit, ROWS])
    centre = int(uniform(state) * count)
    while rows[centre, PART] < 0:
        centre -= 1
    x = rows[centre, X] + uniform(state) * rows[centre, LENGTH]
    y = rows[centre, Y] + uniform(state) * rows[centre, WIDTH]
    stretch = math.exp(STRETCH * (2 * uniform(state) - 1))
    for _ in range(most):
        nearest, least = -1, NOWHERE
        for row in range(count):
            off_x, off_y = rows[row, X] + rows[row, LENGTH] / 2 - x, rows[row, Y] + rows[row, WIDTH] / 2 - y
            distance = max(abs(off_x) * stretch, abs(off_y))
            if rows[row, PART] >= 0 and distance < least:
                nearest, least = row, distance
        if nearest < 0:
            break
        part = int(rows[nearest, PART])
        out[0] += 1
        out[out[0]], rows[nearest, PART] = part, GONE
        units[unit, LOADED] -= order.parts[part, WEIGHT]
        units[unit, COVERED] -= order.parts[part, AREA]
    if order.stages:
        boards.prune(floor, unit)
    else:
        spaces.prune(floor, unit)
        first = int(2 * uniform(state))
        for axis in (first, 1 - first):
            if uniform(state) < SLIDES:
                spaces.slide(floor, order, unit, axis, y if axis else x)
    if not units[unit, ROWS]:
        units[unit, STOCK], units[unit, LOADED], units[unit, COVERED] = NO_STOCK, 0, 0
    _find_places(floor, order, unit)
    floor.progress[WORK] += count


@lean_kernel
def _find_places(floor: Floor, order: Order, unit: int) -> None:
    facts = floor.units[unit]
    facts[PLACES], facts[LARGEST], facts[TOUCHED] = 0, 0, 1
    stock, count = int(facts[STOCK]), int(facts[ROWS])
    if order.stages and count:
        boards.survey(floor, order, unit)
    elif stock != NO_STOCK:
        whole, length, width = floor.places[unit, 0], order.stocks[stock, LENGTH], order.stocks[stock, WIDTH]
        whole[X], whole[Y], whole[LENGTH], whole[WIDTH], whole[ROW] = 0, 0, length, width, -1
        facts[PLACES], facts[LARGEST] = 1, length * width
        for each in range(count + int(order.stocks[stock, ZONES])):
            box = floor.rows[unit, each] if each < count else order.zones[stock, each - count]
            spaces.occupy(floor, order, unit, box)


@lean_kernel
def open_unit(floor: Floor, order: Order, part: int) -> int:
    """One of a random stock that is within the budget and may take the part, the cheaper for its size the likelier.

    It is -1 if there is none.
    """
    units, stocks, own = floor.units[: len(floor.units) // 3], order.stocks, order.parts[part]
    spare, unit = floor.progress[BUDGET], len(units)
    for each in range(len(units)):
        if units[each, STOCK] != NO_STOCK:
            spare -= stocks[int(units[each, STOCK]), COST]
        else:
            unit = min(unit, each)
    chosen, least = NO_STOCK, NOWHERE
    for stock in range(len(stocks) if unit < len(units) else 0):
        length, width = stocks[stock, LENGTH] + HAIR, stocks[stock, WIDTH] + HAIR
        fits = (own[SIDES] <= length and own[SIDES + 1] <= width) or (
            own[SIDES + 2] <= length and own[SIDES + 3] <= width
        )
        if fits and stocks[stock, COST] <= spare and own[WEIGHT] <= stocks[stock, MAX_WEIGHT] + HAIR:
            used = 0
            for each in range(len(units)):
                used += units[each, STOCK] == stock
            price = (stocks[stock, COST] + HAIR) / (length * width) * uniform(floor.state)
            if used < stocks[stock, AVAILABLE] and price < least:
                chosen, least = stock, price
    if chosen == NO_STOCK:
        return -1
    units[unit, STOCK] = chosen
    _find_places(floor, order, unit)
    return unit


@inner_kernel
def _misfit(place: Floats, rows: Floats, is_in_tree: bool, length: float, width: float) -> float:
    spare_x, spare_y = place[LENGTH] - length, place[WIDTH] - width
    misfit = min(spare_x * width, spare_y * length) + ALL_SPARE * (place[LENGTH] * place[WIDTH] - length * width)
    if not is_in_tree or place[ROW] < 0:
        return misfit
    board = rows[int(place[ROW])]
    if place[CUT] == BESIDE:
        waste = max((board[WIDTH] - width) * length, (width - board[WIDTH]) * board[LENGTH])
    else:
        waste = max((board[LENGTH] - length) * width, (length - board[LENGTH]) * board[WIDTH])
    return waste + SPARE_IN_TREES * misfit


@lean_kernel
def insert(floor: Floor, order: Order, part: int, only: int) -> bool:
    """In the `only` unit; or, if that is -1, in any, and then some places are passed over."""
    units, places, own = floor.units, floor.places, order.parts[part]
    first, last, blinks = (0, len(units) // 3, BLINKS) if only < 0 else (only, only + 1, 0.0)
    least, best = NOWHERE, (only, only, only)
    for unit in range(first, last):
        if units[unit, LARGEST] < own[AREA] * (1 - HAIR) or units[unit, ROWS] + 2 > floor.rows.shape[1]:
            continue
        stock = order.stocks[int(units[unit, STOCK])]
        if units[unit, LOADED] + own[WEIGHT] > stock[MAX_WEIGHT] + HAIR:
            continue
        for turn in range(1 if own[SIDES] == own[SIDES + 2] else 2):
            length, width = own[SIDES + 2 * turn], own[SIDES + 2 * turn + 1]
            for index in range(int(units[unit, PLACES])):
                if min(places[unit, index, LENGTH] - length, places[unit, index, WIDTH] - width) < -HAIR:
                    continue
                place = places[unit, index]
                misfit = _misfit(place, floor.rows[unit], order.stages > 0, length, width)
                if misfit >= least or uniform(floor.state) < blinks:
                    continue
                if not stock[RADIUS] or spaces.clears_rim(place, stock[RADIUS], length, width):
                    least, best = misfit, (unit, index, turn)
    floor.progress[WORK] += 1 + (last - first) / 32
    if least < NOWHERE:
        _put(floor, order, part, best[0], best[1], best[2])
    return least < NOWHERE


@lean_kernel
def _put(floor: Floor, order: Order, part: int, unit: int, place: int, turn: int) -> None:
    own, facts = order.parts[part], floor.units[unit]
    length, width = own[SIDES + 2 * turn], own[SIDES + 2 * turn + 1]
    if order.stages:
        row = floor.rows[unit, boards.join(floor, unit, place)]
    else:
        row = floor.rows[unit, spaces.lodge(floor, order, unit, floor.places[unit, place], length, width)]
    row[LENGTH], row[WIDTH], row[PART], row[TURN] = length, width, part, turn
    facts[LOADED] += own[WEIGHT]
    facts[COVERED] += own[AREA]
    facts[TOUCHED] = 1
    if order.stages:
        boards.survey(floor, order, unit)
    else:
        spaces.occupy(floor, order, unit, row)
    floor.progress[WORK] += facts[ROWS] / 8
