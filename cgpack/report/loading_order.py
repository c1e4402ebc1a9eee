"""An order in which to set parts down by hand, each against what is already there."""

from collections.abc import Sequence

import numpy as np

from cgpack.model.arrays import Floats
from cgpack.model.decimals import show
from cgpack.model.job import MILLIMETRES, Job, Stock
from cgpack.report.drawing.flat_views import Mark

TOUCHING = 2  # mm beyond the gap, within which a hand sets one thing against another
SMALLEST_BY_HAND = 10  # mm; for smaller parts a whole millimetre is too coarse
PLACES = {"mm": 0, "cm": 1, "dm": 2, "m": 3, "in": 2, "ft": 3}  # the decimals that come nearest to a millimetre
DETOUR = 4  # how much further along the stock the next part may be, for each unit that it stands closer


def by_hand(number: float, job: Job, mark: Mark) -> str:
    """A position as a tape measure gives it."""
    item = mark.entry.item
    tiny = (item.diameter or min(item.length, item.width)) * MILLIMETRES[job.units] < SMALLEST_BY_HAND
    places = PLACES[job.units]
    return show(round(number, places + 2 if tiny else places))


def loading_order(job: Job, stock: Stock, marks: Sequence[Mark]) -> list[tuple[Mark, str]]:
    """The parts from the left end on, each with the two nearest things that stand there before it."""
    outlines = np.array([mark.outline for mark in marks], float).reshape(-1, 5)
    nearest = _Nearest(len(marks))
    for name, distances in _edges(stock, outlines):
        nearest.offer(name, distances, job.rules.margin)
    for zone in stock.keep_out:
        outline = np.array([zone.x, zone.y, zone.x + zone.length, zone.y + zone.width, zone.diameter / 2])
        nearest.offer("dark area", _distances(outlines, outline), job.rules.zone_gap)
    lefts, radii = outlines[:, 0] - outlines[:, 4], outlines[:, 4]
    waiting, order = np.ones(len(marks), bool), []
    hosts = [index for index, mark in enumerate(marks) if mark.hosts]
    inside = np.array([_inside(outlines, outlines[host]) for host in hosts], bool).reshape(len(hosts), len(marks))
    while waiting.any():
        free = waiting & ~inside[waiting[hosts]].any(axis=0)  # a ring goes down before what lies in it
        index = int(np.where(free, lefts + DETOUR * nearest.slacks.sum(axis=1), np.inf).argmin())
        around = [host for host, guests in zip(hosts, inside) if guests[index]]
        where = f"in {marks[min(around, key=radii.__getitem__)].label}" if around else nearest.words(index, job)
        order.append((marks[index], where))
        waiting[index] = False
        nearest.offer(marks[index].label, _distances(outlines, outlines[index]), job.rules.gap)
    return order


class _Nearest:
    """For each part, the two nearest things so far. Slack is the distance beyond what the rules demand."""

    def __init__(self, count: int) -> None:
        self.slacks = np.full((count, 2), 1e12)
        self._distances = np.zeros((count, 2))
        self._names = np.full((count, 2), "", object)

    def offer(self, name: str, distances: Floats, owed: float) -> None:
        slacks, further = np.maximum(distances - owed, 0), self.slacks.argmax(axis=1)
        nearer = np.flatnonzero(slacks < self.slacks.max(axis=1))
        at = nearer, further[nearer]
        self.slacks[at], self._distances[at], self._names[at] = slacks[nearer], distances[nearer], name

    def words(self, index: int, job: Job) -> str:
        words = []
        for side in np.argsort(self.slacks[index], kind="stable"):
            loose = self.slacks[index, side] * MILLIMETRES[job.units] > TOUCHING
            distance = f" ({show(round(self._distances[index, side], PLACES[job.units]))})" if loose else ""
            if name := self._names[index, side]:
                words.append(name + distance)
        return ", ".join(words)


def _edges(stock: Stock, outlines: Floats) -> list[tuple[str, Floats]]:
    left, bottom, right, top, radius = outlines.T
    if stock.diameter:
        middle = stock.diameter / 2
        return [("rim", middle - np.hypot(left - middle, bottom - middle) - radius)]
    edges = {"left": left, "front": bottom, "right": stock.length - right, "back": stock.width - top}
    return [(name, distances - radius) for name, distances in edges.items()]


def _distances(outlines: Floats, other: Floats) -> Floats:
    apart = np.maximum(np.maximum(other[:2] - outlines[:, 2:4], outlines[:, :2] - other[2:4]), 0)
    return np.hypot(*apart.T) - outlines[:, 4] - other[4]


def _inside(outlines: Floats, ring: Floats) -> Floats:
    return np.hypot(*(outlines[:, :2] - ring[:2]).T) + outlines[:, 4] < ring[4] - 1e-6
