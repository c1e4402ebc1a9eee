"""Draws a plan's layouts again for a crew that sets them by hand. What each load holds stays as it is."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
from attrs import evolve

from cgpack.engine.budget import Budget
from cgpack.kinds.checker import as_layout, is_legal
from cgpack.kinds.forms import Forms
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Placement
from cgpack.planning.best import Best
from cgpack.planning.finish.listing import laid_onto
from cgpack.planning.formulate.house import places_of
from cgpack.planning.improvers.neat import Disorder, disorder, neat_layouts
from cgpack.planning.improvers.offers import are_legal_as_given
from cgpack.planning.improvers.shelves import on_fewer_shelves
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.planner import Context
from cgpack.time_shares import TidyShares

MOST_LAYOUTS, MOST_PARTS = 300, 400  # the second, in one layer
Parts = tuple[Placement, ...]


def tidy_up(version: Version, best: Best, context: Context, budget: Budget, searched: float) -> None:
    """The layouts that are used most go first. Those of an earlier plan, and house patterns, are learnt, and stay."""
    if (plan := best.plan_for(version)) is None:
        return
    job, forms, patterns = plan.job, Forms(plan.job), list(plan.patterns)
    learnt = {places_of(pattern.placements) for pattern in (version.start.patterns if version.start else ())}
    learnt |= {places_of(house.placements) for house in job.house_patterns}
    heads = [
        n
        for n, pattern in enumerate(patterns)
        if pattern.short_of is None and places_of(pattern.placements) not in learnt
    ]
    for_shelves = budget.fraction(TidyShares.SHELVES, TidyShares.SHELVES_CAP.after(searched))
    for redraw in (partial(on_fewer_shelves, context=context, budget=for_shelves), _neater):
        for head in heads[:MOST_LAYOUTS]:
            if not budget.stop() and (layout := redraw(job, patterns[head])) != patterns[head]:
                followers = [n for n, pattern in enumerate(patterns) if pattern.short_of == head]
                moved = [laid_onto(job, forms, patterns[n], layout) for n in followers]
                family = [layout, *filter(None, moved)]
                if all(moved) and are_legal_as_given(family[:1], plan, version):
                    for index, pattern in zip((head, *followers), family):
                        patterns[index] = pattern
    if tuple(patterns) != plan.patterns:
        best.offer(evolve(plan, patterns=tuple(patterns)), version, improved=True)


def _neater(job: Job, pattern: Pattern) -> Pattern:
    layers: dict[float, Parts] = defaultdict(tuple)
    for part in pattern.placements:
        layers[part.z] += (part,)
    neatest: dict[Parts, Parts] = {}  # layers that are alike stay so
    placed: list[Placement] = []
    for z, layer in layers.items():
        flat = tuple(evolve(part, z=0) for part in layer)
        if flat not in neatest:
            neatest[flat] = _neatest(job, evolve(pattern, placements=flat)) if len(flat) <= MOST_PARTS else flat
        placed += (evolve(part, z=z) for part in neatest[flat])
    return evolve(pattern, placements=tuple(placed))


def _neatest(job: Job, layer: Pattern) -> Parts:
    """The first new layout that has each article in one group will do."""
    best, articles = _sorted_by_article(job, layer.placements), len({part.item for part in layer.placements})
    least = _disorder(job, best)
    for parts in _new_layouts(job, layer):
        own = _disorder(job, parts)
        if own < least and is_legal(job, evolve(layer, placements=parts)):
            best, least = parts, own
        if own.groups == articles and least <= own:
            break
    return best


def _new_layouts(job: Job, layer: Pattern) -> Iterator[Parts]:
    kind, stock = kind_of(job), job.stock_named[layer.stock]
    problem, layout = as_layout(job, job.named, stock, layer)
    parts = {spot.piece: part for spot, part in zip(layout.spots, layer.placements)}
    for spots in neat_layouts(kind, problem, [spot.piece for spot in layout.spots]):
        poses = (kind.placed_size(problem.pieces[spot.piece], spot) for spot in spots)
        yield tuple(evolve(parts[at.piece], x=tidy(at.x), y=tidy(at.y), **pose) for at, pose in zip(spots, poses))


def _sorted_by_article(job: Job, parts: Parts) -> Parts:
    """Articles of one size are dealt over their places from end to end, if that brings them together."""
    forms, alike = Forms(job), defaultdict(list)
    for part in parts:
        alike[forms.of(part.item)].append(part)
    dealt: list[Placement] = []
    for own in alike.values():
        places, guests = sorted(own, key=lambda p: (p.x, p.y)), sorted(own, key=lambda p: (p.item, -p.holds))
        dealt += (
            evolve(place, item=guest.item, holds=guest.holds, height=guest.height)
            for place, guest in zip(places, guests)
        )
    return min(parts, tuple(dealt), key=partial(_disorder, job))


def _disorder(job: Job, parts: Parts) -> Disorder:
    boxes = np.array([kind_of(job).outline(job.named[part.item], part) for part in parts], float)
    return disorder(boxes, [part.item for part in parts], job.rules.gap)
