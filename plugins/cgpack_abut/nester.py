"""Lays a batch's parts on its own sheets again, sheet after sheet, with values that are corrected from try to try."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cgpack.plugin import Floats, Ints
from cgpack_abut.records import AREA, FIXED, PARTS, PERIMETER, PIECE, POSE, RIGHT, TOP, WORK, Poses, Sheet, X
from cgpack_abut.refilling import better_sheet, common_length

STEP = 200_000  # the work of one call, about a hundredth of a second
TRIES, FOR_TRIES = 4, 0.5  # and their share of the work; the rest betters the best
ROOM = 2  # a part's value, as a multiple of its outline's length
DEARER = 1.12  # by this factor, the value of a piece that is left over rises
PULL = 0.03  # the share of its value that a part loses at the far end of a sheet that is to be full
FULL = 0.9  # of a sheet's length; beyond it no remnant is left
PATIENCE = 100_000  # for each part: the work without a gain, after which more is of no use
MOST_PARTS = 2000  # on one sheet


class Nest(NamedTuple):
    stock: str
    count: int  # type: ignore[assignment]
    parts: Floats
    pieces: Ints
    worth: float  # as a length of common line: what it shares, less the strip that it takes


class Result(NamedTuple):
    nests: list[Nest]
    left: Ints  # over, of each piece

    @property
    def worth(self) -> float:
        return sum(nest.count * nest.worth for nest in self.nests)


class Nester:
    def __init__(
        self, tables: Mapping[str, tuple[Poses, int]], pieces: int, cut: float, random: np.random.Generator
    ) -> None:
        """`tables` has the poses on each stock, and how many of them stand. A line costs as much as a strip of metal
        that has the width `cut`."""
        self._tables, self._cut, self._random = tables, cut, random
        poses, fixed = next(iter(tables.values()))
        self._areas, lengths = np.zeros(pieces), np.zeros(pieces)
        owners = poses.counts[fixed:, PIECE]
        self._areas[owners], lengths[owners] = poses.facts[fixed:, AREA], poses.facts[fixed:, PERIMETER]
        self._values = self._areas * ROOM * lengths.sum() / self._areas.sum()
        self._sheets = {
            name: Sheet.empty(fixed + MOST_PARTS, poses, pieces, int(random.integers(2**62)))
            for name, (poses, fixed) in tables.items()
        }
        self._scratch = np.zeros((2, 4))
        self.best: Result | None = None

    def rank(self, result: Result) -> tuple[float, int, float]:
        return float(self._areas @ result.left), sum(nest.count for nest in result.nests), -result.worth

    def search(self, slots: Sequence[tuple[str, int]], wanted: Ints, work: float) -> Iterator[None]:
        """`slots` are so many sheets of each stock, in the order in which to fill them. It yields after each step."""
        self.best, sheets = None, min(sum(count for _, count in slots), 4 + 2 * len(wanted))
        enough = PATIENCE * int(wanted.sum())
        for _ in range(TRIES):
            nests, left = [], wanted
            for stock, spare in slots:
                while spare and left.any():
                    nest = Nest(stock, 1, np.zeros((0, 3)), np.zeros_like(left), 0)
                    for _ in range(1 + int(min(work * FOR_TRIES, enough) / TRIES / sheets / STEP)):
                        nest, _ = self._bettered(nest, left - nest.pieces, is_last=(nest.pieces == left).all())
                        yield
                    if not nest.pieces.any():
                        break
                    count = min(spare, int((left // np.maximum(nest.pieces, 1))[nest.pieces > 0].min()))
                    nests.append(nest._replace(count=count))
                    left, spare = left - count * nest.pieces, spare - count
            self._note(Result(nests, left))
            self._values *= np.where(left > 0, DEARER, 1) * self._random.lognormal(0, 0.03, len(left))
        yield from self._polish(enough)

    def _polish(self, patience: float) -> Iterator[None]:
        """Each nest may take what is left over, and give up parts that are worth less."""
        assert self.best
        nests, left = list(self.best.nests), self.best.left
        fruitless = 0
        while nests and fruitless < patience:
            place = int(self._random.integers(len(nests)))
            old = nests[place]
            nests[place], gain = self._bettered(old, left // old.count, is_last=old is nests[-1] and not left.any())
            after = left + old.count * (old.pieces - nests[place].pieces)
            if not left.any() and after.any():
                nests[place], gain = old, 0
            else:
                left = after
            self._values *= np.where(left > 0, DEARER ** (0.2 / len(nests)), 1)
            fruitless = 0 if gain > 1e-6 else fruitless + STEP
            self._note(Result(list(nests), left))
            yield

    def _note(self, result: Result) -> None:
        if self.best is None or self.rank(result) <= self.rank(self.best):
            self.best = result

    def _bettered(self, nest: Nest, more: Ints, is_last: bool) -> tuple[Nest, float]:
        (poses, fixed), sheet = self._tables[nest.stock], self._sheets[nest.stock]
        sheet.parts[:fixed, POSE] = np.arange(fixed)
        sheet.parts[fixed : fixed + len(nest.parts)] = nest.parts
        sheet.counts[[PARTS, FIXED, WORK]] = fixed + len(nest.parts), fixed, 0
        length, width = poses.facts[0, RIGHT], poses.facts[0, TOP]
        sheet.wanted[:], sheet.values[:], sheet.pulls[:] = more, self._values, self._values * PULL / length
        if is_last and self._areas @ nest.pieces < FULL**2 * length * width:
            # If the nest grows longer by a step, its parts move by half of one on average.
            sheet.pulls[:] = 2 * width / self._cut * self._areas / (self._areas @ nest.pieces)
            sheet.values[:] += 2 * length * sheet.pulls  # so that none is ever left out
        gain = better_sheet(sheet, poses, STEP, self._scratch)
        parts, pieces = sheet.parts[fixed : sheet.counts[PARTS]].copy(), nest.pieces + more - sheet.wanted
        reach = (parts[:, X] + poses.facts[parts[:, POSE].astype(int), RIGHT]).max(initial=0)
        worth = common_length(sheet, poses) - (reach if reach < FULL * length else length) * width / self._cut
        return nest._replace(parts=parts, pieces=pieces, worth=worth), gain
