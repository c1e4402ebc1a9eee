"""Takes some boxes off a few loads, with all that they bear, and puts them back; and keeps what is better."""

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_stow.judging import badness, contact, sort_queue, strain
from cgpack_stow.records import (
    BORNE,
    HAIR,
    HEIGHT,
    LENGTH,
    MASS,
    MAX_LOAD,
    NOWHERE,
    OFF,
    TURNS,
    UNIT,
    UNSTACKABLE,
    WEIGHT,
    WIDTH,
    Hold,
    Stowage,
    X,
    Y,
    Z,
)

AFRESH = 0.1  # the chance that all boxes are taken off
LEAST_GAIN = 1e-4  # a load that is regular should not be upset for nothing
ASIDE = 0.01  # what a place counts for its distance from a corner, beside its height
ON_LIGHTER = 0.5  # and for a lighter box under it
# Where a box may go beside or on another, along each axis: before it, flush with its start or its end, or beyond it.
BEFORE, AT_START, AT_END, BEYOND = range(4)


@lean_kernel
def restow(stowage: Stowage, hold: Hold, tries: int) -> bool:
    """Whether the kept load has changed."""
    trial, kept, has_changed = stowage.trial, stowage.kept, False
    least = badness(stowage, hold)
    for _ in range(tries):
        _take_off(stowage, hold)
        own = badness(stowage, hold) if _put_back(stowage, hold) else NOWHERE
        source, target = (trial, kept) if own < least - LEAST_GAIN else (kept, trial)
        if own < least - LEAST_GAIN:
            least, has_changed = own, True
        for box in range(len(trial)):
            for column in range(UNIT + 1):
                target[box, column] = source[box, column]
    return has_changed


@lean_kernel
def _take_off(stowage: Stowage, hold: Hold) -> None:
    """A few random ones, or all beyond a random one."""
    boxes, state = stowage.trial, stowage.state
    way, axis = uniform(state), X if hold.is_vehicle else Z
    chance, line = (1 + 3 * uniform(state)) / len(boxes), boxes[int(uniform(state) * len(boxes)), axis]
    for box in range(len(boxes)):
        goes = way < AFRESH or (boxes[box, axis] >= line if way < 3 * AFRESH else uniform(state) < chance)
        boxes[box, BORNE], stowage.queue[box], stowage.keys[box] = goes, box, -boxes[box, Z]
    sort_queue(stowage, len(boxes))
    for at in range(len(boxes)):
        lower = boxes[stowage.queue[at]]
        if lower[BORNE]:  # for now, whether it goes
            for upper in stowage.queue[at + 1 :]:
                boxes[upper, BORNE] += contact(lower, boxes[upper])
            lower[UNIT] = OFF


@lean_kernel
def _put_back(stowage: Stowage, hold: Hold) -> bool:
    """The heavy and the broad first, in random measure. False if one finds no place."""
    boxes, state, count = stowage.trial, stowage.state, 0
    by_mass, by_base, by_height, whim = (
        2 * uniform(state),
        2 * uniform(state),
        uniform(state) - 0.5,
        uniform(state) ** 4,
    )
    for unit in range(hold.units):
        stowage.loaded[unit] = 0
    for box in range(len(boxes)):
        if boxes[box, UNIT] != OFF:
            stowage.loaded[int(boxes[box, UNIT])] += hold.facts[box, WEIGHT]
        else:
            key = hold.facts[box, MASS] ** by_mass * (boxes[box, LENGTH] * boxes[box, WIDTH]) ** by_base
            key *= boxes[box, HEIGHT] ** by_height * (1 + 3 * whim * uniform(state))
            stowage.queue[count], stowage.keys[box] = box, key
            count += 1
    sort_queue(stowage, count)
    # All go towards one corner, and favour one turn, so that equal boxes make rows.
    pull_x, pull_y, favoured = uniform(state) - 0.5, uniform(state) - 0.5, uniform(state) - 0.5
    for at in range(count):
        if not _put(stowage, hold, stowage.queue[at], pull_x, pull_y, favoured + whim * (uniform(state) - 0.5)):
            return False
    return True


@lean_kernel
def _put(stowage: Stowage, hold: Hold, box: int, pull_x: float, pull_y: float, favoured: float) -> bool:
    """In a corner of the floor, or against or on another box: the lowest such place, or in a vehicle the foremost."""
    boxes, sides, own = stowage.trial, hold.sides, stowage.trial[box]
    least, best = NOWHERE, (0.0, 0.0, 0.0, 0, 0)
    for turn in range(int(hold.facts[box, TURNS])):
        length, width, height = hold.turns[box, turn, X], hold.turns[box, turn, Y], hold.turns[box, turn, Z]
        own[LENGTH], own[WIDTH], own[HEIGHT] = length, width, height
        for other in range(-hold.units, len(boxes)):
            unit = -1 - other if other < 0 else int(boxes[other, UNIT])
            if unit == OFF or stowage.loaded[unit] + hold.facts[box, WEIGHT] > hold.max_weight + HAIR:
                continue
            for way in range(16):
                way_x, way_y = way // 4, way % 4
                beside = (way_x in (BEFORE, BEYOND)) + (way_y in (BEFORE, BEYOND))
                if beside > (other >= 0):
                    continue
                if other < 0:
                    x, y, z = _at(way_x, 0, sides[X], length, 0), _at(way_y, 0, sides[Y], width, 0), 0.0
                else:
                    x = _at(way_x, boxes[other, X], boxes[other, LENGTH], length, hold.gap)
                    y = _at(way_y, boxes[other, Y], boxes[other, WIDTH], width, hold.gap)
                    z = boxes[other, Z] + (0 if beside else boxes[other, HEIGHT])
                if min(x, y, sides[X] - x - length, sides[Y] - y - width, sides[Z] - z - height) < -HAIR:
                    continue
                cost = ASIDE * (pull_y * y / sides[Y] + favoured * (length - width) / (length + width))
                if hold.is_vehicle:
                    cost += (x + (0.5 + favoured) * length + ASIDE * z) / sides[Z]
                else:
                    cost += (z + abs(favoured) * height) / sides[Z] + ASIDE * pull_x * x / sides[X]
                if cost < least:
                    own[X], own[Y], own[Z] = x, y, z
                    own[UNIT] = unit
                    cost += _objection(stowage, hold, box)
                    own[UNIT] = OFF
                    if cost < least:
                        least, best = cost, (x, y, z, turn, unit)
    own[X], own[Y], own[Z], own[UNIT] = best[0], best[1], best[2], best[4]
    stowage.loaded[best[4]] += hold.facts[box, WEIGHT]
    for axis in range(3):
        own[LENGTH + axis] = hold.turns[box, best[3], axis]
    return least < NOWHERE


@inner_kernel
def _at(way: int, start: float, size: float, own: float, gap: float) -> float:
    return (start - gap - own, start + 0.0, start + size - own, start + size + gap)[way]


@inner_kernel
def _shades(one: Floats, other: Floats, gap: float) -> bool:
    """Whether they meet when seen from above."""
    return bool(
        (one[X] + one[LENGTH] + gap - HAIR > other[X])
        & (other[X] + other[LENGTH] + gap - HAIR > one[X])
        & (one[Y] + one[WIDTH] + gap - HAIR > other[Y])
        & (other[Y] + other[WIDTH] + gap - HAIR > one[Y])
    )


@lean_kernel
def _objection(stowage: Stowage, hold: Hold, box: int) -> float:
    """To the place at which the box stands; `NOWHERE` if it cannot be put down there from above."""
    boxes, own, weight = stowage.trial, stowage.trial[box], hold.facts[box, WEIGHT]
    base, held, on_lighter = own[LENGTH] * own[WIDTH], 0.0, 0.0
    for other in range(len(boxes)):
        if other != box and boxes[other, UNIT] == own[UNIT] and _shades(own, boxes[other], hold.gap):
            area, strength = contact(boxes[other], own), hold.facts[other, MAX_LOAD]
            is_crushed = area > 0 and (strength == UNSTACKABLE or strength + HAIR < weight * area / base)
            if is_crushed or boxes[other, Z] + boxes[other, HEIGHT] > own[Z] + HAIR:
                return NOWHERE
            held += area
            on_lighter += area * strain(hold.facts[other, WEIGHT], weight)
    for zone in hold.zones:
        if _shades(own, zone, 0.0):
            return NOWHERE
    return NOWHERE if own[Z] > HAIR and held < hold.support * base * (1 - 1e-9) else ON_LIGHTER * on_lighter / base
