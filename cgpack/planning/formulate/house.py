"""House patterns: layouts that a planner has drawn. They join the pools, and the master takes them like any column."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from cgpack.engine.master.pool import Pool
from cgpack.kinds.checker import pattern_faults
from cgpack.kinds.legality import layers
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job
from cgpack.model.plan import HousePattern, Pattern, Placement, Plan
from cgpack.model.space import Layout, Spot

AUTHOR = "house"
MOST_STAND_INS = 20  # other articles for the places of one


def with_house_places_taken(job: Job) -> Job:
    """Each house pattern with this order's articles; and once more for each other article that has a place's size."""
    if not job.house_patterns:
        return job
    by_size, variants = _articles_by_size(job), list[HousePattern]()
    for house in (for_the_order(job, house) for house in job.house_patterns):
        variants.append(house)
        for name in dict.fromkeys(part.item for part in house.placements):
            others = [other for other in by_size[kind_of(job).size_in_words(job.named[name])] if other != name]
            variants += (_renamed(job, house, {name: other}) for other in others[:MOST_STAND_INS])
    return evolve(job, house_patterns=tuple(variants))


def for_the_order(job: Job, house: HousePattern) -> HousePattern:
    """A place whose article is not ordered goes to one of its size, or else stays empty."""
    gone = {name: size for name, size in house.sizes if name not in job.named}
    by_size = _articles_by_size(job) if gone else {}
    return _renamed(job, house, {name: by_size[size][0] for name, size in gone.items() if size in by_size})


def _articles_by_size(job: Job) -> dict[str, list[str]]:
    names = defaultdict(list)
    for item in sorted(job.items, key=lambda item: -item.wanted("solve")):
        names[kind_of(job).size_in_words(item)].append(item.name)
    return names


def _renamed(job: Job, house: HousePattern, names: Mapping[str, str]) -> HousePattern:
    parts = (evolve(part, item=names.get(part.item, part.item)) for part in house.placements)
    return evolve(house, placements=tuple(part for part in parts if part.item in job.named))


def add_house_patterns(pool: Pool, job: Job, pieces: Mapping[str, Sequence[tuple[int, int]]]) -> None:
    """Whatever is legal there of each: the whole, or one of its layers. `pieces` has each name's (holds, piece)."""
    kind, problem = kind_of(job), pool.geometry.problem
    for house in job.house_patterns:
        spots = [
            Spot(min(own, key=lambda pair: abs(pair[0] - part.holds))[1], part.x, part.y, part.z, kind.spot_size(part))
            for part in house.placements
            if (own := pieces.get(part.item))
        ]
        is_one_layer = kind.axes == 2 and not problem.space.height
        for group in layers(spots).values() if is_one_layer else filter(None, [spots]):
            if is_one_layer:
                # Bores are spaces of their own, which the master fills.
                guests = kind.hosts(evolve(problem, rules=job.rules), group)
                group = [spot._replace(z=0) for index, spot in enumerate(group) if index not in guests]
            layout = pool.geometry.trim(Layout(group), pool.most.tolist())
            if layout.spots and not pool.geometry.fault(layout):
                pool.add(layout, AUTHOR)


def house_notes(job: Job, plan: Plan) -> Iterator[str]:
    for house in (for_the_order(job, house) for house in job.house_patterns):
        own = places_of(house.placements)
        used = [n for n, pattern in enumerate(plan.patterns) if own and places_of(pattern.placements) == own]
        if used:
            yield f"Pattern {plan.pattern_name(used[0])} is the house pattern {house.name!r}."
        elif own and (stock := job.stock_named.get(house.stock)):
            for fault in list(pattern_faults(job, job.named, stock, Pattern(stock.name, 1, house.placements)))[:1]:
                yield f"The house pattern {house.name!r} breaks this job's rules: {fault}."


def places_of(parts: Sequence[Placement]) -> frozenset[tuple[float, float]]:
    return frozenset((round(part.x, 4), round(part.y, 4)) for part in parts)
