"""Sums over a plan's patterns."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from attrs import evolve

from cgpack.model.firing.calendar import Booked
from cgpack.model.firing.saggars import Saggars
from cgpack.model.job import Job
from cgpack.model.plan import Day, Load, Pattern, Plan


def pieces_placed(patterns: Iterable[Pattern]) -> Counter[str]:
    placed: Counter[str] = Counter()
    for pattern in patterns:
        for placement in pattern.placements:
            placed[placement.item] += pattern.count * placement.holds
    return placed


def footprints(patterns: Iterable[Pattern]) -> Counter[str]:
    """A stack counts once, however many pieces it holds."""
    placed: Counter[str] = Counter()
    for pattern in patterns:
        for placement in pattern.placements:
            placed[placement.item] += pattern.count
    return placed


def runs_made(plan: Plan) -> Counter[str]:
    """In slitting, each strip is as long as its master coil, however little of it is ordered."""
    made: Counter[str] = Counter()
    for pattern in plan.patterns:
        for placement in pattern.placements:
            made[placement.item] += pattern.count * plan.job.stock_named[pattern.stock].run
    return made


def contents(pattern: Pattern) -> object:
    """It is equal for patterns that take the same stock and hold the same parts, however those lie."""
    parts = Counter((part.item, part.holds) for part in pattern.placements)
    return pattern.stock, pattern.pitch, pattern.coil_width, frozenset(parts.items())


def saggars_taken(job: Job, patterns: Sequence[Pattern]) -> dict[Saggars, tuple[int, int]]:
    """The stacks and the pieces that draw on each."""
    taken: dict[Saggars, tuple[int, int]] = {}
    pieces = pieces_placed(patterns)
    for name, stacks in footprints(patterns).items():
        if saggars := job.saggars.get(name):
            before = taken.get(saggars, (0, 0))
            taken[saggars] = before[0] + stacks, before[1] + pieces[name]
    return taken


def fired_on(patterns: Sequence[Pattern], day: Day) -> list[Pattern]:
    """The day's patterns, each with its count on that day."""
    return [evolve(patterns[load.pattern], count=load.count) for load in day.loads]


def days_of(loads: Iterable[tuple[int, int, date]]) -> tuple[Day, ...]:
    """Each load is the index of a pattern, a count and a day."""
    days: dict[date, Counter[int]] = defaultdict(Counter)
    for pattern, count, day in loads:
        days[day][pattern] += count
    return tuple(Day(day, tuple(Load(*load) for load in sorted(days[day].items()))) for day in sorted(days))


def unplanned(plan: Plan) -> Counter[str]:
    """The ordered pieces that it lacks, which only a plan that is being edited may."""
    if plan.goal != "solve":
        return Counter()
    return Counter({item.name: int(item.wanted("solve")) for item in plan.job.items}) - pieces_placed(plan.patterns)


def stock_counts(patterns: Iterable[Pattern]) -> Counter[str]:
    used: Counter[str] = Counter()
    for pattern in patterns:
        used[pattern.stock] += pattern.count
    return used


def as_booked(units: Iterable[tuple[Pattern, date]]) -> Iterator[Booked]:
    """What these units take from any other job that is planned around them."""
    by_day = defaultdict(list)
    for pattern, day in units:
        by_day[day].append(pattern)
    for day, patterns in sorted(by_day.items()):
        for stock, loads in stock_counts(patterns).items():
            yield Booked(date=day, loads=loads, stock=stock)
        pieces = pieces_placed(patterns)
        for name, stacks in footprints(patterns).items():
            yield Booked(date=day, item=name, stacks=stacks, pieces=pieces[name])


def weight(job: Job, pattern: Pattern) -> float:
    """What one unit carries: its parts, and the shelves between its layers."""
    parts = math.fsum(job.named[part.item].weight * part.holds for part in pattern.placements)
    return parts + job.rules.spacer_weight * shelves(pattern)


def most_articles(plan: Plan) -> int:
    """In any one load."""
    return max((len({part.item for part in pattern.placements}) for pattern in plan.patterns), default=0)


def layout_of(plan: Plan, pattern: Pattern) -> Pattern:
    """The pattern that it follows, or else itself."""
    return pattern if pattern.short_of is None else plan.patterns[pattern.short_of]


def has_other_articles(plan: Plan, pattern: Pattern) -> bool:
    """Whether it follows another pattern's layout with articles of the same sizes, and not only with fewer."""
    layout = layout_of(plan, pattern)
    return not Counter(part.item for part in pattern.placements) <= Counter(part.item for part in layout.placements)


def shelves(pattern: Pattern) -> int:
    """Between its layers."""
    return max(len({round(part.z, 6) for part in pattern.placements}) - 1, 0)


def cost(job: Job, patterns: Iterable[Pattern]) -> float:
    prices = {stock.name: stock.cost for stock in job.stock}
    return math.fsum(pattern.count * prices[pattern.stock] * pattern.feed for pattern in patterns)


def lateness(plan: Plan) -> Counter[tuple[str, int]]:
    """The late pieces, by item and by calendar days late."""
    due = {item.name: item.due for item in plan.job.items if item.due}
    late: Counter[tuple[str, int]] = Counter()
    for day in plan.days:
        for load in day.loads:
            for part in plan.patterns[load.pattern].placements:
                if day.date > due.get(part.item, day.date):
                    late[part.item, (day.date - due[part.item]).days] += load.count * part.holds
    return late


def late_pieces(plan: Plan) -> dict[str, int]:
    totals: Counter[str] = Counter()
    for (name, _), pieces in lateness(plan).items():
        totals[name] += pieces
    return dict(totals)


def longest_delays(plan: Plan) -> dict[str, int]:
    """The days by which each late item's last piece is late."""
    return dict(sorted(lateness(plan)))


def rush_days_late(plan: Plan) -> int:
    """The part of the lateness that counts before the rest."""
    if not plan.lateness or not any(plan.job.named[name].rush for name in plan.late):
        return 0
    return sum(pieces * days for (name, days), pieces in lateness(plan).items() if plan.job.named[name].rush)


def piece_days_late(plan: Plan) -> int:
    return sum(pieces * days for (_, days), pieces in lateness(plan).items())
