"""Free layouts, by their maximal empty rectangles. A round shelf is its bounding square, with a rim."""

import math

from cgpack.plugin import Floats, inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_ruin.records import (
    HAIR,
    LARGEST,
    LENGTH,
    NOWHERE,
    PART,
    PLACES,
    RADIUS,
    ROWS,
    SPAN,
    STOCK,
    WIDTH,
    ZONES,
    Floor,
    Order,
    X,
    Y,
)

WHIM = 0.1  # of a part's perimeter: the contact that chance adds to a corner, at most


@inner_kernel
def rim_inset(radius: float, start: float, size: float) -> float:
    """How far from the bounding square a part must stay along one axis, when it lies so along the other."""
    if not radius:
        return 0.0
    furthest = max(radius - start, start + size - radius)
    return radius - math.sqrt(max(radius * radius - furthest * furthest, 0.0))


@lean_kernel
def prune(floor: Floor, unit: int) -> None:
    rows, kept = floor.rows[unit], 0
    for row in range(int(floor.units[unit, ROWS])):
        if rows[row, PART] >= 0:
            for column in range(SPAN):
                rows[kept, column] = rows[row, column]
            kept += 1
    floor.units[unit, ROWS] = kept


@lean_kernel
def slide(floor: Floor, order: Order, unit: int, axis: int, divide: float) -> None:
    """Parts on each side of a line move away from it as far as they can, so that their slack gathers there."""
    rows, count, which = floor.rows[unit], int(floor.units[unit, ROWS]), int(floor.units[unit, STOCK])
    stock, zones, queue = order.stocks[which], order.zones[which], floor.scratch
    other, size, breadth = 1 - axis, LENGTH + axis, WIDTH - axis
    for row in range(count):  # the outermost first
        off_line, at = rows[row, axis] + rows[row, size] / 2 - divide, row
        while at and abs(queue[at - 1, 0]) < abs(off_line):
            queue[at, 0], queue[at, 1] = queue[at - 1, 0], queue[at - 1, 1]
            at -= 1
        queue[at, 0], queue[at, 1] = off_line, row
    for at in range(count):
        row = int(queue[at, 1])
        low, high = rows[row, other] + HAIR, rows[row, other] + rows[row, breadth] - HAIR
        start = rim_inset(stock[RADIUS], rows[row, other], rows[row, breadth])
        end = stock[size] - start
        for each in range(count + int(stock[ZONES])):
            box = rows[each] if each < count else zones[each - count]
            if each != row and box[other] < high and box[other] + box[breadth] > low:
                if box[axis] + box[size] / 2 < rows[row, axis] + rows[row, size] / 2:
                    start = max(start, box[axis] + box[size])
                else:
                    end = min(end, box[axis])
        if start < end - rows[row, size]:
            rows[row, axis] = start if queue[at, 0] < 0 else end - rows[row, size]


@lean_kernel
def occupy(floor: Floor, order: Order, unit: int, part: Floats) -> None:
    """Each place that the box meets gives way to what is left on its four sides, unless another place holds that."""
    places, new, least = floor.places[unit], floor.scratch, order.narrowest
    radius = order.stocks[int(floor.units[unit, STOCK]), RADIUS]
    kept = made = 0
    for place in range(int(floor.units[unit, PLACES])):
        meets = True
        for axis in range(2):
            meets &= part[axis] + HAIR < places[place, axis] + places[place, LENGTH + axis]
            meets &= places[place, axis] + HAIR < part[axis] + part[LENGTH + axis]
        if not meets:
            for column in range(4):
                places[kept, column] = places[place, column]
            kept += 1
            continue
        for side in range(4):
            axis = side % 2
            start = places[place, axis] if side < 2 else part[axis] + part[LENGTH + axis]
            end = part[axis] if side < 2 else places[place, axis] + places[place, LENGTH + axis]
            if end - start >= least and made < len(new):
                for column in range(4):
                    new[made, column] = places[place, column]
                new[made, axis], new[made, LENGTH + axis] = start, end - start
                made += not radius or _within_rim(new[made], radius, least)
    for one in range(made):
        is_held = kept == len(places)
        for place in range(kept):
            is_held |= _holds(places[place], new[one])
        for later in range(one + 1, made):
            is_held |= _holds(new[later], new[one])
        if not is_held:
            for column in range(4):
                places[kept, column] = new[one, column]
            kept += 1
    largest = 0.0
    for place in range(kept):
        largest = max(largest, places[place, LENGTH] * places[place, WIDTH])
    floor.units[unit, PLACES], floor.units[unit, LARGEST] = kept, largest


@inner_kernel
def _holds(outer: Floats, inner: Floats) -> bool:
    return (
        (outer[X] <= inner[X] + HAIR)
        & (outer[Y] <= inner[Y] + HAIR)
        & (outer[X] + outer[LENGTH] >= inner[X] + inner[LENGTH] - HAIR)
        & (outer[Y] + outer[WIDTH] >= inner[Y] + inner[WIDTH] - HAIR)
    )


@inner_kernel
def _within_rim(place: Floats, radius: float, least: float) -> bool:
    """Cut off what even the narrowest part could not use, and say whether any is left."""
    for axis in range(2):
        other = 1 - axis
        nearest = min(max(radius - least / 2, place[other]), place[other] + place[LENGTH + other] - least)
        inset = rim_inset(radius, nearest, least)
        end = min(place[axis] + place[LENGTH + axis], 2 * radius - inset)
        place[axis] = max(place[axis], inset)
        place[LENGTH + axis] = end - place[axis]
    return min(place[LENGTH], place[WIDTH]) >= least


@inner_kernel
def _most_central(place: Floats, radius: float, length: float, width: float) -> tuple[float, float]:
    x = min(max(radius - length / 2, place[X]), place[X] + place[LENGTH] - length)
    y = min(max(radius - width / 2, place[Y]), place[Y] + place[WIDTH] - width)
    return x, y


@inner_kernel
def clears_rim(place: Floats, radius: float, length: float, width: float) -> bool:
    """Whether a part that fits the place can lie there within the rim too."""
    x, y = _most_central(place, radius, length, width)
    return min(x, 2 * radius - length - x) >= rim_inset(radius, y, width) - HAIR


@lean_kernel
def lodge(floor: Floor, order: Order, unit: int, place: Floats, length: float, width: float) -> int:
    """Add a row for a part, in the corner of the place where it touches most, and return that row."""
    rows, row, stock = floor.rows[unit], int(floor.units[unit, ROWS]), order.stocks[int(floor.units[unit, STOCK])]
    radius, most = stock[RADIUS], -NOWHERE
    # Against a rim, it matters along which axis the part is pushed first.
    for corner in range(8 if radius else 4):
        x, y = _most_central(place, radius, length, width)
        for step in range(2):
            if step == corner // 4:
                inset = rim_inset(radius, y, width)
                right = min(place[X] + place[LENGTH], stock[LENGTH] - inset)
                x = right - length if corner & 1 else max(place[X], inset)
            else:
                inset = rim_inset(radius, x, length)
                top = min(place[Y] + place[WIDTH], stock[WIDTH] - inset)
                y = top - width if corner & 2 else max(place[Y], inset)
        contact = WHIM * 2 * (length + width) * uniform(floor.state)
        contact += width * ((x < HAIR) + (x + length > stock[LENGTH] - HAIR))
        contact += length * ((y < HAIR) + (y + width > stock[WIDTH] - HAIR))
        for each in range(row):
            in_x = min(x + length, rows[each, X] + rows[each, LENGTH]) - max(x, rows[each, X])
            in_y = min(y + width, rows[each, Y] + rows[each, WIDTH]) - max(y, rows[each, Y])
            if min(in_x, in_y) > -HAIR:
                contact += max(in_x, in_y)
        if contact > most:
            most, rows[row, X], rows[row, Y] = contact, x, y
    floor.units[unit, ROWS] = row + 1
    return row
