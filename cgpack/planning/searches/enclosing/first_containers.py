"""The containers that need no search."""

import math
from itertools import accumulate, islice, product

import numpy as np

from cgpack.planning.searches.enclosing.enclosure import Enclosure

MOST_IN_A_COLUMN = 300  # checking a column takes work that grows with the square of its boxes
FLOORS_TRIED = 12  # lengths, and as many widths
Tier = tuple[int, int, int, int]  # its height in all, the orientation, and the boxes along the length and the width


def line_up(enclosure: Enclosure) -> None:
    """The boxes in a row, along any axis that is long enough."""
    for axis in range(3 if len(enclosure.boxes) <= MOST_IN_A_COLUMN else 2):
        thinnest = [
            min((size[axis], size, turn) for turn, size in enumerate(enclosure.turns(piece)))
            for piece in range(len(enclosure.lots))
        ]
        room = [max(size[k] for _, size, _ in thinnest) for k in range(3)]
        starts = list(accumulate((thinnest[piece][0] for piece in enclosure.boxes), initial=0))
        room[axis] = starts[-1]
        if room[axis] <= enclosure.whole.room[axis] and math.prod(enclosure.sides(room)) < enclosure.volume:
            corners = ([at if k == axis else 0 for k in range(3)] for at in starts)
            enclosure.offer(enclosure.spots([(thinnest[piece][2], at) for piece, at in zip(enclosure.boxes, corners)]))


def stack_up(enclosure: Enclosure) -> None:
    """Each sort of box in whole tiers of its own, on the floor that makes the least volume."""
    floors = product(_floor_sides(enclosure, 0), _floor_sides(enclosure, 1))
    stacks = [stack for floor in floors if (stack := _stack(enclosure, *floor))]
    if not stacks:
        return
    base, placed = 0, []
    for piece, (height, turn, along, across) in enumerate(min(stacks)[1]):
        size = enclosure.turns(piece)[turn]
        corners = product(range(base, base + height, size[2]), range(across), range(along))
        boxes = islice(corners, int(enclosure.counts[piece]))
        placed += [(turn, [column * size[0], row * size[1], z]) for z, row, column in boxes]
        base += height
    enclosure.offer(enclosure.spots(placed))


def _floor_sides(enclosure: Enclosure, axis: int) -> set[int]:
    """Around the side of a cube, and multiples of the sides of the box that takes the most room."""
    volumes = [math.prod(enclosure.turns(piece)[0]) * int(count) for piece, count in enumerate(enclosure.counts)]
    room, sizes = enclosure.whole.room.tolist(), enclosure.turns(volumes.index(max(volumes)))
    side = max(sum(volumes) ** (1 / 3), math.sqrt(sum(volumes) / room[2]))
    wishes = np.linspace(0.6 * side, 1.6 * side, FLOORS_TRIED).tolist()
    sides = {math.ceil(wish / size[axis]) * size[axis] for wish in wishes for size in sizes}
    return {min(max(each, enclosure.least_room[axis]), room[axis]) for each in sides}


def _stack(enclosure: Enclosure, length: int, width: int) -> tuple[float, list[Tier]] | None:
    tiers = []
    for piece, count in enumerate(enclosure.counts.tolist()):
        grids = [
            (size[2], turn, length // size[0], width // size[1]) for turn, size in enumerate(enclosure.turns(piece))
        ]
        choices = [(high * math.ceil(count / (x * y)), turn, x, y) for high, turn, x, y in grids if x and y]
        if not choices:
            return None
        tiers.append(min(choices))
    height = sum(tier[0] for tier in tiers)
    return (math.prod(enclosure.sides((length, width, height))), tiers) if height <= enclosure.whole.room[2] else None
