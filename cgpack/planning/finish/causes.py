"""Says why ware is late. A cause is stated as a fact only where it holds for every plan."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice

from cgpack.kinds.common.wording import few_names
from cgpack.model.job import Item, Job
from cgpack.model.plan import Plan
from cgpack.model.saggars import Saggars
from cgpack.planning.finish.calendar import days_spanned


def causes_of_lateness(plan: Plan) -> Iterator[str]:
    job, schedule = plan.job, plan.job.schedule
    assert schedule
    if not plan.late:
        return
    days = list(islice(schedule.firing_days(), days_spanned(plan)))
    proved = defaultdict(list)
    for name in plan.late:
        cause, saggars = _own_cause(job, job.named[name], days), job.saggars.get(name)
        proved[cause].append(f"{name} ({saggars.per_day} a day)" if saggars and cause and "saggars" in cause else name)
    others = proved.pop(None, [])
    yield from (f"{cause}: {few_names(names)}." for cause, names in proved.items())
    if (excess := plan.lateness_bound - _lateness_in_an_endless_kiln(job, days)) > 0:
        limited = " and the stock available" if any(stock.available is not None for stock in job.stock) else ""
        limit = f"the kiln's capacity (per_day = {schedule.per_day}){limited}"
        yield f"It is proved that at least {excess} piece-days of the lateness come from {limit}."
    elif others:
        hint = "The kiln may be too full, or a longer search may find a way."
        if plan.lateness == plan.lateness_bound:
            hint = "No plan is less late in all."
        yield f"No cause is proved for the lateness of {few_names(others)}. {hint}"


def _own_cause(job: Job, item: Item, days: Sequence[date]) -> str | None:
    """What would make it late in a kiln of any size."""
    assert item.due
    open_days = bisect_right(days, item.due) - bisect_left(days, item.ready or date.min)
    if item.due < days[0] and not (item.ready and item.ready > item.due):
        return "Late because the due date is before the first firing day"
    if open_days <= 0:
        return "Late because the ware is not ready in time for a firing by its due date"
    if not (saggars := job.saggars.get(item.name)):
        return None
    if _stacks(item) > open_days * saggars.per_day:
        return "Late because the saggars on hand are too few"
    if _share_too_few(job, saggars, item, days):
        return "The saggars on hand are too few for all the ware that shares them, so some must be late; here it is"
    return None


def _share_too_few(job: Job, saggars: Saggars, item: Item, days: Sequence[date]) -> bool:
    """Whether some span of days that ends on its due date, and holds its own, must fire more than they allow."""
    due, ready = item.due or date.max, item.ready or date.min
    rivals = [job.named[name] for name in saggars.items if (job.named[name].due or date.max) <= due]
    for first in {rival.ready or date.min for rival in rivals}:
        within = sum(_stacks(rival) for rival in rivals if (rival.ready or date.min) >= first)
        if first <= ready and within > (bisect_right(days, due) - bisect_left(days, first)) * saggars.per_day:
            return True
    return False


def _stacks(item: Item) -> int:
    return math.ceil(item.wanted("solve") / item.per_stack)


def _lateness_in_an_endless_kiln(job: Job, days: Sequence[date]) -> float:
    """Of one legal way to fire the order there. Whatever a bound has beyond it is due to the kiln."""
    taken: dict[Saggars, list[int]] = defaultdict(lambda: [0] * len(days))
    lateness = 0
    for item in sorted((item for item in job.items if item.due), key=lambda item: item.due or date.max):
        left, saggars = int(item.wanted("solve")), job.saggars.get(item.name)
        holds = _surely_bearable(job, item)
        for day in range(bisect_left(days, item.ready or date.min), len(days)):
            if not left:
                break
            stacks = math.ceil(left / holds)
            if saggars:
                stacks = min(stacks, saggars.per_day - taken[saggars][day])
                taken[saggars][day] += stacks
            fired = min(stacks * holds, left)
            lateness += fired * item.days_late(days[day])
            left -= fired
        if left:
            return math.inf
    return lateness


def _surely_bearable(job: Job, item: Item) -> int:
    weakest = min(stock.max_weight for stock in job.stock if item.suits(stock))
    return max(int(min(item.per_stack, weakest / item.weight)), 1) if item.weight else item.per_stack
