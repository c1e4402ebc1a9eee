"""Saves a nearly empty unit, by packing its ware into units that are fired anyway."""

import numpy as np

from cgpack.engine.budget import Budget
from cgpack.engine.master.program import Column
from cgpack.model.arrays import Floats, Ints, Mask
from cgpack.planning.searches.scheduled.daily.bookings import Bookings, Loads
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.packing import Packer
from cgpack.plugin.stop import Stop

Load = tuple[int, Column]  # a day, and a unit that is fired on it
THIN, FULLEST = 0.5, 1.05  # of a unit as it is usually filled
MOST_THIN = 3  # units that it tries to save
MOST_HOSTS = 6  # whose spare room must together be enough, for a try to be worth its time
MOST_MISSES = 3
ROUNDS = 2  # of the searches, for one host
STAYS, MOVES_IN, GIVES_WAY = 4, 2, 1  # what ware is worth in a host, for its size


class Merger:
    def __init__(self, kiln: Kiln, packer: Packer, shares: Floats, stop: Stop) -> None:
        self._kiln, self._packer, self._stop = kiln, packer, stop
        self._sizes = np.nan_to_num(shares, posinf=0)  # by stock and lot; 0 where it cannot go

    def merged(self, loads: Loads) -> Loads | None:
        """With fewer units, and no later. None if not one could be saved."""
        best = loads
        for thin in sorted(loads, key=self._fill)[:MOST_THIN]:
            if thin in best and self._fill(thin) < THIN:
                best = self._without(best, thin) or best
        return None if best is loads else best

    def _without(self, loads: Loads, thin: Load) -> Loads | None:
        """Its ware goes into holes. Failing that it takes the place of ware that can wait, and that goes into holes."""
        kiln, bookings = self._kiln, Bookings(self._kiln, loads)
        lateness = bookings.lateness
        bookings.book(thin[1], [thin[0]], -1)
        roomiest = sorted(bookings.loads, key=self._fill)[:MOST_HOSTS]
        if sum(max(FULLEST - self._fill(host), 0) for host in roomiest) < self._fill(thin):
            return None
        urgent, nothing = bookings.left > 0, np.zeros(len(bookings.left), bool)
        patience = np.where(urgent, kiln.days_late(thin[0]), 0)
        self._spread(bookings, urgent, patience, nothing)
        can_wait = self._suits(roomiest[0], patience) & (bookings.free_footprints(roomiest[0][0]) > 0) & ~urgent
        self._spread(bookings, urgent, patience, can_wait)
        if not bookings.left[urgent].any():
            self._spread(bookings, ~urgent, patience, nothing)
        is_sound = not (bookings.left.any() or bookings.feeds.overdrawn())
        return bookings.loads if is_sound and bookings.lateness <= lateness else None

    def _spread(self, bookings: Bookings, ware: Mask, patience: Ints, can_wait: Mask) -> None:
        """Over the emptiest units that it suits, until so many have taken none."""
        misses = 0
        for host in sorted(bookings.loads, key=self._fill):
            if misses == MOST_MISSES or self._stop() or not bookings.left[ware].any():
                return
            guests = ware & self._suits(host, patience)
            if np.minimum(bookings.left, bookings.free_footprints(host[0]))[guests].any() and not self._repack(
                bookings, host, guests, can_wait
            ):
                misses += 1

    def _repack(self, bookings: Bookings, host: Load, guests: Mask, can_wait: Mask) -> bool:
        """Whether it has taken in some of the guests that are left over. It keeps all its own that cannot wait."""
        (day, column), kiln = host, self._kiln
        own, lots = kiln.contents(column), kiln.lots_of[column.source]
        bookings.book(column, [day], -1)
        caps = np.where(guests, bookings.caps(day), own)
        worth = np.select([can_wait, own > 0], [GIVES_WAY, STAYS], MOVES_IN)
        values = (worth * self._sizes[kiln.stock_of[column.source]] * 2**32).astype(np.int64)
        searching = Budget(self._stop, rounds=ROUNDS)
        index = self._packer.best(column.source.pool, values[lots], caps[lots], searching, self._stop, afresh=False)
        if index is not None:
            packed = column.source.column(index)
            gain = kiln.contents(packed) - own
            if (gain[~can_wait] >= 0).all() and gain[guests].any() and bookings.affords(packed, day):
                column = packed
        bookings.book(column, [day], 1)
        return column is not host[1]

    def _suits(self, host: Load, days_late: Ints) -> Mask:
        """The lots that it could take, and make no later than this."""
        (day, column), kiln = host, self._kiln
        suits = np.zeros(len(kiln.footprints), bool)
        suits[kiln.borne_by[column.source]] = True
        return np.asarray(suits & kiln.is_ready(day) & (kiln.days_late(day) <= days_late))

    def _fill(self, load: Load) -> float:
        return self._kiln.fill(load[1], self._sizes)
