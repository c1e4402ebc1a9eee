"""A colour for each item, such that no two items of one drawing share one."""

import colorsys
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import chain, count, product

import numpy as np

from cgpack.model.plan import Plan

# Paul Tol's "light" scheme: distinct to colour-blind readers, and pale enough for black labels.
FIRST = ("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33", "#AAAA00", "#DDDDDD")
STOCK_COLOUR = "#f7f7f7"
DISTINCT = 40  # colours that are chosen to be far apart; any further ones merely differ


def item_colours(plan: Plan, places: Sequence[int]) -> list[str]:
    """In the order of the job's items. Each has the colour of its place if it can, and keeps it on every page."""
    drawn_in = defaultdict(set)
    for number, pattern in enumerate(plan.patterns):
        for part in pattern.placements:
            drawn_in[part.item].add(number)
    taken: dict[int, set[int]] = defaultdict(set)
    chosen = []
    for index, item in zip(places, plan.job.items):
        used = [taken[number] for number in drawn_in[item.name]]
        distinct = ((index + step) % DISTINCT for step in range(DISTINCT))
        options = chain(distinct, count(max([DISTINCT, *map(len, used)])))
        colour = next(option for option in options if not any(option in colours for colours in used))
        for colours in used:
            colours.add(colour)
        chosen.append(_colour(colour))
    return chosen


def _colour(number: int) -> str:
    if number < DISTINCT:
        return _distinct_colours()[number]
    # An odd stride visits each of 2^18 pale colours once. No distinct one has an even red with odd green and blue.
    mixed = number * 100_003 % 2**18
    red, green, blue = (128 + 2 * (mixed >> shift & 63) for shift in (12, 6, 0))
    return _hex(red, green + 1, blue + 1)


@cache
def _distinct_colours() -> list[str]:
    """Each further colour is the pale one that lies furthest from all before it."""
    shades = product(np.arange(36) / 36, (0.6, 0.68, 0.76, 0.84, 0.9), (0.2, 0.4, 0.65))
    pale = np.array([colorsys.hls_to_rgb(*shade) for shade in shades]) * 255 // 2 * 2
    pale = pale[pale @ (0.3, 0.59, 0.11) > 135]
    chosen_and_stock = [np.array(list(bytes.fromhex(colour[1:])), float) for colour in (STOCK_COLOUR, *FIRST)]
    while len(chosen_and_stock) <= DISTINCT:
        distances = (((pale[:, None] - np.array(chosen_and_stock)) * (1.4, 2, 1.2)) ** 2).sum(axis=2)
        chosen_and_stock.append(pale[distances.min(axis=1).argmax()])
    return [_hex(*map(int, colour)) for colour in chosen_and_stock[1:]]


def _hex(*channels: int) -> str:
    return "#" + bytes(channels).hex().upper()
