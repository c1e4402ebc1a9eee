"""The flat arrays that the kernels work on. Gap and margin are folded in, so circles may touch anything."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgpack.plugin import Floats, Ints

MEMORY = 5  # steps that L-BFGS remembers
Circles = tuple[Ints, Floats]  # sizes of a menu, and their centres in the arena


class Arena(NamedTuple):
    length: float
    width: float
    is_round: bool
    zones: Floats  # rows (left, bottom, right, top, radius): a box grown by a radius
    window: Floats  # (left, bottom, right, top): where to look for holes
    tolerance: float  # the overlap that counts as none

    @property
    def area(self) -> float:
        return self.length * self.width * (np.pi / 4 if self.is_round else 1)

    def places(self, radius: float) -> int:
        """More circles of that radius than can fit."""
        return int(self.length * self.width / (3 * radius**2)) + 2


class Menu(NamedTuple):
    """The sizes on offer, by rising radius."""

    radii: Floats
    values: Floats
    weights: Floats
    caps: Ints
    max_weight: float


class Tuning(NamedTuple):
    temperature: float  # in units of strain
    relative_temperature: float  # as a share of the present strain, so that a chain cools as it nears a fit
    rise: float  # of the target, over the value of each packing found
    holes: int  # random points, of which the roomiest is taken for a hole
    patience: float  # a trial is given up if so many times its recent progress would not do
    oldest: int  # the most looks that a trial gets in its lane
    relaxes_all: bool  # whether every hopeful trial is then relaxed exactly, or only one that is nearly legal
    stamina: int  # looks with no gain, after which a chain ends
    most_work: float  # of one chain
    splices: float = 0.0  # the share of chains that start from two packings


class Packing(NamedTuple):
    filled: Ints  # one entry: how many of the places below are in use
    sizes: Ints  # into the menu
    radii: Floats
    centres: Floats  # x, y, x, y, ...
    stress: Floats  # each circle's summed overlaps, as last relaxed
    used: Ints  # per size

    @classmethod
    def empty(cls, places: int, sizes: int) -> "Packing":
        filled, chosen, used = (np.zeros(length, np.int64) for length in (1, places, sizes))
        return cls(filled, chosen, np.zeros(places), np.zeros(2 * places), np.zeros(places), used)

    @classmethod
    def of(cls, circles: Circles, menu: Menu, places: int) -> "Packing":
        (sizes, centres), packing = circles, cls.empty(places, len(menu.radii))
        packing.filled[0] = count = len(sizes)
        packing.sizes[:count], packing.radii[:count] = sizes, menu.radii[sizes]
        packing.centres[: 2 * count] = centres.ravel()
        packing.used[:] = np.bincount(sizes, minlength=len(menu.radii))
        return packing

    def circles(self) -> Circles:
        count = self.filled[0]
        return self.sizes[:count].copy(), self.centres[: 2 * count].reshape(-1, 2).copy()


class Stack(NamedTuple):
    """Packings at rest."""

    filled: Ints
    circles: Floats  # for each packing, rows (size, x, y)

    @classmethod
    def empty(cls, packings: int, places: int) -> "Stack":
        return cls(np.zeros(packings, np.int64), np.zeros((packings, places, 3)))

    @classmethod
    def of(cls, packings: Sequence[Circles]) -> "Stack":
        stack = cls.empty(len(packings), max(len(sizes) for sizes, _ in packings))
        for place, (sizes, centres) in enumerate(packings):
            stack.filled[place] = len(sizes)
            stack.circles[place, : len(sizes), 0], stack.circles[place, : len(sizes), 1:] = sizes, centres
        return stack

    def packing(self, place: int) -> Circles:
        circles = self.circles[place, : self.filled[place]]
        return circles[:, 0].astype(np.int64), circles[:, 1:].copy()


class Lanes(NamedTuple):
    """Trials that relax side by side. The last index of each array is the lane, but for `pairs`."""

    circles: NDArray[np.float32]  # for each circle, the rows that `lanes` names
    energies: NDArray[np.float32]
    pairs: NDArray[np.uint32]  # rows (circle, circle), then rows (circle, zone); unsigned indices need no check
    filled: Ints
    ages: Ints  # in looks
    squares: Floats  # twice the sum of the squared radii
    luck: Floats  # how many temperatures of strain the trial may add


class Scratch(NamedTuple):
    pairs: Ints  # rows (circle, circle), then rows (circle, zone)
    vectors: Floats
    factors: Floats
    work: Floats  # one entry: circles × iterations so far, the measure of effort
    random: Ints  # one entry: the state of the generator

    @classmethod
    def empty(cls, places: int, zones: int) -> "Scratch":
        pairs = np.zeros((places * (places // 2 + zones + 1), 2), np.int64)
        vectors = np.zeros((2 * MEMORY + 5, 2 * places))
        return cls(pairs, vectors, np.zeros((2, MEMORY)), np.zeros(1), np.ones(1, np.int64))


class Chain(NamedTuple):
    """All that one annealing chain works on."""

    current: Packing
    trial: Packing
    menu: Menu
    arena: Arena
    lanes: Lanes
    scratch: Scratch
    tuning: Tuning
