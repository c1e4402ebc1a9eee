"""Which day it is at the plant."""

from collections.abc import Iterable
from datetime import date, timedelta

from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import PlantLoad


def today(ledger: Ledger) -> date:
    """By the clock, unless the last plan was made for a later day, as on Friday for Monday."""
    named = ledger.setting("plan").get("today")
    return max(date.today(), date.fromisoformat(named) if named else date.min)


def first_open_day(ledger: Ledger, day: date | None) -> date:
    """The first on which work may be planned. What is booked as done shows that the days before it are past.

    A load that was done ahead of others shows nothing. The last day that is done stays open only if it is named.
    """
    query = "SELECT min(day) FROM loads WHERE state IN ('planned', 'released')"
    (waiting,) = ledger.connection.execute(query).fetchone()
    query = "SELECT max(made_on) FROM loads WHERE state = 'done' AND made_on <= ? AND day IS NOT NULL"
    (done,) = ledger.connection.execute(query, [waiting or str(date.max)]).fetchone()
    first = day or today(ledger)
    if done is None or first > (last := date.fromisoformat(done)):
        return first
    return last if done == waiting or last == (day or date.today()) else last + timedelta(1)


def days_of_making(ledger: Ledger, loads: Iterable[PlantLoad], through: date | None) -> dict[int, date]:
    """By their numbers, where the user does not say. Each has its own day, unless that is still to come."""
    now, start = today(ledger), ledger.setting("job").get("schedule", {}).get("start", "")
    # Before its calendar begins, and when it plans for a day that it names, a plant does not go by the clock.
    goes_by_clock = now == date.today() and str(now) >= start
    latest = max(now, through or now) if goes_by_clock else date.max
    return {load.number: min(load.day or now, latest) for load in loads}
