"""Answers "when can we deliver this?" for an order that is not booked."""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from itertools import takewhile

from attrs import Factory, evolve, frozen

from cgpack.errors import InputError
from cgpack.kinds.checker import check_plan
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.model.text import one_line
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.reductions.past import without_units
from cgpack.planning.searches.earlier import still_legal
from cgpack.plant.plans.shortage import within_stock
from cgpack.plant.plans.steady import Searches
from cgpack.report.figures import counted
from cgpack.time_shares import PlantShares

MOST_LISTED = 20


@frozen
class Delay:
    name: str
    pieces: int  # that would be late
    days: int  # by which the last of them would be
    days_before: int  # and by which it is without the order


@frozen(kw_only=True)
class Offer:
    """One way to take the order."""

    dates: dict[str, date] = Factory(dict)  # on which the last piece of each of its lines is made
    makes_late: tuple[Delay, ...] = ()
    more_stock: dict[str, int] = Factory(dict)


@frozen(kw_only=True)
class Trial:
    due: dict[str, date | None]  # of its lines
    in_turn: Offer | None  # which makes nothing else late, or later than it is; None if the stock does not suffice
    first: Offer | None = None  # where that misses its dates or it has none, and it could be sooner

    def summary(self) -> str:
        """The text that the command line prints."""
        lines = ["The stock does not suffice for it, beside the other orders."]
        if self.in_turn:
            lines = list(self._in_words("Without making anything else late", self.in_turn))
        if self.first:
            lines += ["", *self._in_words("If it goes first", self.first)]
        return "\n".join(map(one_line, lines))

    def _in_words(self, way: str, offer: Offer) -> Iterator[str]:
        stock = ", ".join(f"{count} × {name}" for name, count in offer.more_stock.items())
        taken = f"It takes {stock} more." if stock else "It takes no more stock."
        if not offer.dates:
            yield f"{taken} The plant has no calendar, so there is no date."
            return
        yield f"{way}, it is made by {max(offer.dates.values()):%a %Y-%m-%d}. {taken}"
        for name, day in list(offer.dates.items())[:MOST_LISTED]:
            late = (day - (self.due[name] or day)).days
            verdict = f", {counted(late, 'day')} after it is due" if late > 0 else ", in time" * bool(self.due[name])
            yield f"  {name}: {day:%a %Y-%m-%d}{verdict}"
        if offer is self.first:
            yield "That makes late:" if offer.makes_late else "That makes nothing else late."
        for delay in offer.makes_late[:MOST_LISTED]:
            before = f" (now {counted(delay.days_before, 'day')})" if delay.days_before else ""
            yield f"  {delay.name}: {counted(delay.pieces, 'piece')}, by up to {counted(delay.days, 'day')}{before}"
        if len(offer.makes_late) > MOST_LISTED:
            yield f"  and {len(offer.makes_late) - MOST_LISTED} more"


def try_order(without: Job, whole: Job, names: Collection[str], old: Plan | None, searches: Searches) -> Trial:
    """`whole` is the open work with the order's lines, which have these names."""
    if not (due := {name: whole.named[name].due for name in names if name in whole.named}):
        raise InputError("the order is empty: it has no items, or every quantity is 0")
    base = still_legal(old, without) or within_stock(without, old, searches.share(PlantShares.TRIAL_BASE))
    if not base.found:
        raise InputError("the open orders have no plan even without this one", *base.notes)
    # What is waiting for its stock stays out of it.
    wanted = {name: whole.named[name].quantity for name in due} | {item.name: item.quantity for item in base.job.items}
    whole = evolve(whole, items=tuple(evolve(item, quantity=wanted.get(item.name, 0)) for item in whole.items))
    if not whole.schedule:
        plan = searches.steadily(whole, base if base.patterns else None)
        return Trial(due=due, in_turn=_offer(plan, base, due) if plan.found else None)

    # If every day counts as late, the search makes it as early as it can.
    start = whole.schedule.start
    hurried = evolve(whole, items=tuple(evolve(item, due=start) if item.name in due else item for item in whole.items))
    in_turn = _around(hurried, base, searches.share(PlantShares.TRIAL_ALONE), None)
    offer = _offer(evolve(in_turn, job=whole), base, due) if in_turn else None
    firsts = {whole.named[name].after for name in due}  # their own dates do not matter to the customer
    if offer and _meets(offer, {name: day for name, day in due.items() if day or name not in firsts}):
        return Trial(due=due, in_turn=offer)
    first = _first(whole, hurried, base, due, searches)
    if offer and first and all(first.dates[name] >= day for name, day in offer.dates.items()):
        first = None
    elif first and not first.makes_late and not (offer and _takes_more(first, offer)):
        offer, first = first, None
    return Trial(due=due, in_turn=offer, first=first)


def _first(whole: Job, hurried: Job, base: Plan, due: dict[str, date | None], searches: Searches) -> Offer | None:
    """A search of the whole may find room in time. Failing that, the order gets the kiln to itself."""
    if all(due.values()):
        together = searches.share(PlantShares.TRIAL_TOGETHER).steadily(whole, base)
        if together.found and _meets(offer := _offer(together, base, due), due):
            return offer
    own = tuple(item if item.name in due else evolve(item, quantity=0) for item in hurried.items)
    alone = searches.share(PlantShares.TRIAL_ALONE).solve(evolve(hurried, items=own))
    plan = _around(whole, _just_in_time(alone, due), searches, base) if alone.found else None
    return _offer(plan, base, due) if plan else None


def _just_in_time(alone: Plan, due: dict[str, date | None]) -> Plan:
    """Its loads as many firing days later as still meets its dates, so that more urgent ware keeps its place."""
    assert alone.job.schedule
    first_due = min(day or date.min for day in due.values())
    days = list(takewhile(lambda day: day <= first_due, alone.job.schedule.firing_days()))
    places, units = {day: place for place, day in enumerate(days)}, dated_units(alone)
    if units[-1][1] not in places:
        return alone
    delay = len(days) - 1 - places[units[-1][1]]
    later = dated_plan(alone.job, [(pattern, days[places[day] + delay]) for pattern, day in units], redraw=False)
    return alone if check_plan(later) else later


def _around(job: Job, fixed: Plan, searches: Searches, start: Plan | None) -> Plan | None:
    """A plan of the job, in which those loads stand as they are."""
    units = dated_units(fixed)
    rest = without_units(job, units)
    if not any(item.quantity for item in rest.items):
        return dated_plan(job, units, redraw=False)
    plan = searches.solve(rest, start)
    return dated_plan(job, [*units, *dated_units(plan)], redraw=False) if plan.found else None


def _offer(plan: Plan, base: Plan, names: Collection[str]) -> Offer:
    dates = {part.item: day for pattern, day in dated_units(plan) for part in pattern.placements}
    longest, before = tally.longest_delays(plan), tally.longest_delays(base)
    late, late_before = tally.late_pieces(plan), tally.late_pieces(base)
    delays = [
        Delay(name, late[name], days, before.get(name, 0))
        for name, days in longest.items()
        if name not in names and (days > before.get(name, 0) or late[name] > late_before.get(name, 0))
    ]
    return Offer(
        dates={name: dates[name] for name in names if name in dates},
        makes_late=tuple(sorted(delays, key=lambda delay: -delay.pieces * delay.days)),
        more_stock=dict(tally.stock_counts(plan.patterns) - tally.stock_counts(base.patterns)),
    )


def _meets(offer: Offer, due: dict[str, date | None]) -> bool:
    return all(day and offer.dates[name] <= day for name, day in due.items())


def _takes_more(offer: Offer, other: Offer) -> bool:
    return Counter(offer.more_stock).total() > Counter(other.more_stock).total()
