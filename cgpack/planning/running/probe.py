"""Puts one request to one plug-in, so that its author can see what comes back."""

import math
from collections.abc import Mapping

import numpy as np
from attrs import evolve, frozen

from cgpack.engine.pricing.instances import PricerInstance, Recipe, ask
from cgpack.errors import InputError
from cgpack.kinds.common.zones import with_grown_zones
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.model.space import Layout, Problem
from cgpack.planning.formulate.solvable import may_fit, room_for
from cgpack.plugin.contract import Request
from cgpack.plugin.problems import for_plugins
from cgpack.plugin.registry import Plugin

LARGEST_VALUE = 2**30


@frozen
class Probe:
    """A reply, in the values that were given. `plan` only serves to draw it, and may be illegal."""

    plan: Plan
    worths: list[float]
    faults: list[str | None]
    bound: float | None
    exhausted: bool


def probe(job: Job, plugin: Plugin, values: Mapping[str, float], effort: float, seed: int) -> Probe:
    """On the first stock; on one layer of it, where it has layers. Quantities are the caps."""
    if unknown := values.keys() - job.named.keys():
        raise InputError(f"--value: the job has no item {min(unknown)!r}")
    job = _one_space(job)
    space, kind = job.stock[0], kind_of(job)
    problem = Problem(job.kind, space, job.items, job.rules)
    given = np.array([values.get(item.name, job.worth(item)) for item in job.items], float)
    scale = LARGEST_VALUE / (given.max() or 1)
    caps = np.array([min(item.wanted("fill"), room_for(job, item, space)) for item in job.items], np.int64)
    request = Request((given * scale).astype(np.int64), caps, 0, effort=effort, random=np.random.default_rng(seed))

    if plugin.factory is None:
        raise InputError(f"plug-in {plugin.name!r}: {plugin.failure}")
    instance = PricerInstance(Recipe(plugin.factory, for_plugins(problem)))
    if instance.plugin_pricer is None:
        raise InputError(f"plug-in {plugin.name!r}: it declines {job.kind} on {space.name!r} under these rules")
    reply, _ = ask(instance, request)
    if isinstance(reply, str):
        raise InputError(f"plug-in {plugin.name!r}: {reply}")

    def as_pattern(layout: Layout) -> Pattern:
        spots = [(job.items[spot.piece], spot) for spot in layout.spots]
        parts = [Placement(item.name, s.x, s.y, s.z, **kind.placed_size(item, s)) for item, s in spots]
        return Pattern(space.name, 1, tuple(parts), layout.pitch, coil_width=layout.coil_width)

    def fault(layout: Layout) -> str | None:
        return Geometry(problem).fault(layout) or (None if request.allows(layout.counts()) else "it breaks the caps")

    layouts = sorted((layout for layout in reply.patterns if layout.spots), key=request.worth, reverse=True)
    plan = Plan(
        goal="fill", status="unknown", objective=None, bound=None, patterns=tuple(map(as_pattern, layouts)), job=job
    )
    worths = [request.worth(layout) / scale for layout in layouts]
    bound = None if reply.bound is None else reply.bound / scale
    return Probe(plan, worths, [fault(layout) for layout in layouts], bound, reply.exhausted)


def _one_space(job: Job) -> Job:
    """The job as a plug-in meets it: with no layers, nests or dates."""
    if not job.stock:
        raise InputError("stock: the job lists none; add it, or give --stock, as in --stock 1800x1100")
    job = with_grown_zones(job)
    stock = job.stock[0]
    if kind_of(job).in_layers(stock):
        stock = evolve(stock, height=0, max_layers=math.inf)
    items = tuple(evolve(item, per_stack=1) for item in job.items if may_fit(job, item, stock))
    if not items:
        raise InputError(f"items: none fits the first stock, {stock.name!r}")
    return evolve(job, stock=(stock,), items=items, rules=evolve(job.rules, nesting="none"), schedule=None)
