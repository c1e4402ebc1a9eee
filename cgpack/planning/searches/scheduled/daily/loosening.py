"""Gives up the few loads of a calendar that are worth packing again."""

import numpy as np

from cgpack.engine.master.program import Column
from cgpack.model.arrays import Floats
from cgpack.planning.searches.scheduled.daily.bookings import Bookings, Loads
from cgpack.planning.searches.scheduled.daily.flow import FlowProgram
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.plugin.stop import Stop

WELL_FILLED = 0.8  # of a unit
FEW = 12  # units with late ware; where there are more, the kiln is too full for a mend to help
EMPTIEST, CHANCE = 8, 0.03  # the units that are packed again at one try; and the spread of a fill, in choosing them
WORTH_MOVING = 0.02  # of the lateness: what giving up one load must save


def loosened(kiln: Kiln, loads: Loads, shares: Floats, stop: Stop) -> Loads:
    """Without those that are part-filled, those that are late if they are few, and those in urgent ware's way."""
    bookings = Bookings(kiln)
    program = FlowProgram(bookings, shares, 0)  # while all is left, so that it has columns for every lot
    late = late_loads(kiln, loads) if has_few_late(kiln, loads) else {}
    for (day, column), count in loads.items():
        if kiln.fill(column, shares) >= WELL_FILLED and (day, column) not in late:
            bookings.book(column, [day], count)
    _make_room(bookings, program, stop)
    return _with_first_firings(kiln, bookings.loads) if bookings.feeds.overdrawn() else bookings.loads


def without_emptiest(kiln: Kiln, loads: Loads, shares: Floats, random: np.random.Generator) -> Loads:
    """Chance has a say, so that each try packs other loads together."""
    kept, given_up = dict(loads), 0
    for load in sorted(loads, key=lambda load: random.normal(kiln.fill(load[1], shares), CHANCE)):
        if given_up < EMPTIEST:
            given_up += kept.pop(load)
    return _with_first_firings(kiln, kept) if kiln.fired_twice else kept


def _with_first_firings(kiln: Kiln, loads: Loads) -> Loads:
    """Without those that waited for a load that is gone."""
    bookings = Bookings(kiln)
    for (day, column), count in sorted(loads.items(), key=lambda load: load[0][0]):
        if count := min(count, bookings.affords(column, day)):
            bookings.book(column, [day], count)
    return bookings.loads


def late_loads(kiln: Kiln, loads: Loads) -> Loads:
    return {
        (day, column): count for (day, column), count in loads.items() if kiln.days_late(day) @ kiln.contents(column)
    }


def has_few_late(kiln: Kiln, loads: Loads) -> bool:
    return 0 < sum(late_loads(kiln, loads).values()) <= FEW


def _make_room(bookings: Bookings, program: FlowProgram, stop: Stop) -> None:
    """It begins with the loads whose ware could wait longest."""
    kiln = bookings.kiln

    def slack(load: tuple[int, Column]) -> float:
        day, column = load
        return float(np.average(kiln.needed_by, weights=kiln.contents(column))) - kiln.date(day).toordinal()

    flow = program.solve(0, stop)
    for day, column in sorted(bookings.loads, key=slack, reverse=True):
        while flow and flow.lateness > 0.5 and (day, column) in bookings.loads and not stop():
            bookings.book(column, [day], -1)
            freed = program.solve(0, stop)
            if not freed or freed.lateness > (1 - WORTH_MOVING) * flow.lateness:
                bookings.book(column, [day], 1)
                break
            flow = freed
