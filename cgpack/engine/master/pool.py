"""Every legal layout known for one problem."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from attrs import evolve

from cgpack.model.arrays import Floats, Ints, Mask
from cgpack.model.space import Layout, Problem
from cgpack.plugin.contract import ArticleLimit, article_limit
from cgpack.plugin.registry import Plugin


class PoolGeometry(Protocol):
    """What the kind of the parts knows, and the engine does not."""

    problem: Problem
    removable: bool  # whether every part of a legal layout is legal

    @property
    def ceilings(self) -> Floats: ...

    def fault(self, layout: Layout) -> str | None: ...

    def excuses(self, layout: Layout) -> bool: ...

    def allows_pricer(self, pricer: object) -> bool: ...

    def grid(self, piece: int, most: int) -> Layout: ...

    def in_strips(self, wanted: list[int], mixed_towers: bool = True) -> Iterator[tuple[Layout, int]]: ...

    def trim(self, layout: Layout, caps: Sequence[int]) -> Layout: ...

    def handed_down(self, layout: Layout, caps: Sequence[int]) -> Layout | None: ...


class Pool:
    """Layouts, one for each set of counts, in padded tables so that numpy can price them all at once."""

    def __init__(self, geometry: PoolGeometry, most: Ints, plugins: Sequence[Plugin]) -> None:
        self.geometry = geometry
        self.most = most  # of each piece in one layout
        self.plugins = plugins
        self.groups: list[tuple[list[int], int]] = []  # pieces that share one limit, of which plug-ins know nothing
        self.articles = article_limit(geometry.problem)
        self.coil = geometry.problem.space.coil
        self.layouts: list[Layout] = []
        self.counts: list[tuple[tuple[int, int], ...]] = []
        self.authors: list[str] = []
        self._index: dict[object, int] = {}
        self._grids: dict[tuple[int, int], int | None] = {}
        self._pieces = np.zeros((16, 1), np.int64)
        self._amounts = np.zeros((16, 1), np.int64)

    def __len__(self) -> int:
        return len(self.layouts)

    def add(self, layout: Layout, author: str = "") -> int:
        """The index of this legal layout, or of a known one that holds the same. What passes a limit is left out."""
        kept = self._within_limits(layout)
        if not kept.spots:  # all the boxes that were to stay stood on some that had to go
            kept = self._within_limits(evolve(layout, spots=[spot for spot in layout.spots if not spot.z]))
        counts = tuple(sorted(kept.counts().items()))
        index = self._index.setdefault((counts, kept.feed), len(self))
        if index == len(self):
            self._make_room(len(counts))
            self._pieces[index, : len(counts)] = [piece for piece, _ in counts]
            self._amounts[index, : len(counts)] = [amount for _, amount in counts]
            self.layouts.append(kept)
            self.counts.append(counts)
            self.authors.append(author)
        return index

    def grid(self, piece: int, most: int) -> int | None:
        """A layout of one piece alone."""
        if (piece, most) not in self._grids:
            layout = self.geometry.grid(piece, most)
            self._grids[piece, most] = self.add(layout) if layout.spots else None
        return self._grids[piece, most]

    def trimmed(self, index: int, caps: Ints) -> int | None:
        """What is left of a layout within the caps."""
        if self._is_within(index, caps):
            return index
        layout = self.geometry.trim(self.layouts[index], caps.tolist())
        return self.add(layout, self.authors[index]) if layout.spots else None

    def handed_down(self, index: int, caps: Ints) -> None:
        """Adds the layout in which smaller pieces have taken the places of those beyond the caps."""
        if not self._is_within(index, caps) and (
            layout := self.geometry.handed_down(self.layouts[index], caps.tolist())
        ):
            self.add(layout, self.authors[index])

    def worth(self, values: Ints, which: Ints | None = None) -> Ints | Floats:
        """Of these layouts, or of all; on a coil, per unit of feed."""
        rows = slice(len(self)) if which is None else which
        totals = np.einsum("ij,ij->i", values[self._pieces[rows]], self._amounts[rows])
        return totals / np.array([layout.feed for layout in self.layouts])[rows] if self.coil else totals

    def worth_within(self, values: Ints, caps: Ints) -> Ints:
        """Of every layout, once it is cut down to the caps."""
        pieces = self._pieces[: len(self)]
        return np.einsum("ij,ij->i", values[pieces], np.minimum(self._amounts[: len(self)], caps[pieces]))

    def allowed(self, which: Ints, caps: Ints, skip: Ints, subsets: bool) -> Mask:
        """Which of these layouts are within the caps and not skipped."""
        pieces, amounts = self._pieces[which], self._amounts[which]
        allowed = np.asarray((amounts <= caps[pieces]).all(axis=1))
        if len(skip) and allowed.any():
            pieces, amounts = pieces[allowed], amounts[allowed]
            inside = (amounts <= skip[:, pieces]).all(axis=2)
            if not subsets:
                inside &= skip.sum(axis=1)[:, None] == amounts.sum(axis=1)
            allowed[allowed] = ~inside.any(axis=0)
        return allowed

    def row(self, index: int) -> Ints:
        """A layout's count of every piece."""
        row = np.zeros(len(self.most), np.int64)
        np.add.at(row, self._pieces[index], self._amounts[index])
        return row

    def _is_within(self, index: int, caps: Ints) -> bool:
        return all(amount <= caps[piece] for piece, amount in self.counts[index])

    def _within_limits(self, layout: Layout) -> Layout:
        if self.articles and not self.articles.allows(layout.counts()):
            layout = self._within_articles(layout, self.articles)
        return self._within_groups(layout) if self.groups else layout

    def _within_articles(self, layout: Layout, limit: ArticleLimit) -> Layout:
        """Those that take the most room stay."""
        counts = np.bincount([spot.piece for spot in layout.spots], minlength=len(self.most))
        rooms = np.bincount(limit.of, counts * self.geometry.ceilings[0])
        staying = np.argsort(-rooms, kind="stable")[: limit.most]
        return self.geometry.trim(layout, np.where(np.isin(limit.of, staying), counts, 0).tolist())

    def _within_groups(self, layout: Layout) -> Layout:
        caps = np.bincount([spot.piece for spot in layout.spots], minlength=len(self.most)).tolist()
        for pieces, limit in self.groups:
            for piece in pieces:
                caps[piece] = min(caps[piece], limit)
                limit -= caps[piece]
        return self.geometry.trim(layout, caps)

    def _make_room(self, width: int) -> None:
        rows, columns = self._pieces.shape
        if len(self) == rows or width > columns:
            padding = (0, rows if len(self) == rows else 0), (0, max(width - columns, 0))
            self._pieces, self._amounts = np.pad(self._pieces, padding), np.pad(self._amounts, padding)
