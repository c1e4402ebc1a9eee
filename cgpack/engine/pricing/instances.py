"""A pricer at work, on a thread here or on a worker elsewhere."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

from attrs import evolve, field, frozen

from cgpack.engine.pricing.articles import Price, branch_on_articles, price_one_mix
from cgpack.model.arrays import Floats
from cgpack.plugin.contract import Factory, Found, Pace, Pricer, Proved, Reply, Request
from cgpack.plugin.problems import Problem
from cgpack.plugin.stop import CLOCK

Timed = tuple[Found | Proved | str, float]  # a reply or what went wrong, and the seconds that it took


@frozen
class Recipe:
    """All that a pricer is made of. It is what travels to a worker."""

    factory: Factory
    problem: Problem
    sizes: Floats | None = field(default=None, eq=False)  # the pieces' shares of the space, where articles are limited


class PricerInstance:
    """One pricer, which is never asked two things at once."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.plugin_pricer: Pricer | None = recipe.factory(recipe.problem)
        self.at_work = threading.RLock()


def ask_any(instances: Sequence[PricerInstance], request: Request) -> Timed:
    """The first that is free. So no more are used than run at once, and each keeps what it has learnt."""
    for instance in instances:
        if instance.at_work.acquire(blocking=False):
            try:
                return ask(instance, request)
            finally:
                instance.at_work.release()
    return ask(instances[0], request)


def ask_elsewhere(recipe: Recipe, request: Request) -> Timed:
    return ask(_instance_of_thread(recipe, threading.get_ident()), request)


@lru_cache(maxsize=1024)
def _instance_of_thread(recipe: Recipe, _: int) -> PricerInstance:
    return PricerInstance(recipe)


def ask(instance: PricerInstance, request: Request) -> Timed:
    started = CLOCK.now()
    try:
        with instance.at_work:
            reply = _within_limit(instance, request)
    except (Exception, SystemExit) as error:
        return f"it raised {type(error).__name__}: {error}", CLOCK.now() - started
    return reply, CLOCK.now() - started


def _within_limit(instance: PricerInstance, request: Request) -> Found | Proved:
    pricer, limit = instance.plugin_pricer, request.articles
    assert pricer is not None
    price: Price = partial(_unskipped, pricer)
    if limit is None or getattr(pricer, "counts_articles", False) is True or limit.allows(request.caps.nonzero()[0]):
        return price(request)
    assert instance.recipe.sizes is not None
    if getattr(pricer, "pace", Pace.QUICK) == Pace.SEARCH:
        return price_one_mix(price, request, instance.recipe.sizes)
    return branch_on_articles(price, evolve(request, articles=None), limit)


def _unskipped(pricer: Pricer, request: Request) -> Found | Proved:
    reply = _listed(pricer.price(request))
    return _around_skips(pricer.price, request) if _only_skipped(request, reply) else reply


def _listed(reply: Reply) -> Found | Proved:
    """From here on, only a `Proved` has a bound."""
    if not isinstance(reply, Reply):
        raise TypeError(f"price() must return a Reply, not {type(reply).__name__}")
    patterns, exhausted = list(reply.patterns), bool(reply.exhausted)
    if reply.bound is None or not math.isfinite(reply.bound):
        return Found(patterns, exhausted=exhausted)
    bound = reply.bound if isinstance(reply.bound, int) else float(reply.bound)
    return Proved(patterns, bound=bound, by=str(reply.by) if isinstance(reply, Proved) else "", exhausted=exhausted)


def _only_skipped(request: Request, reply: Found | Proved) -> bool:
    if not len(request.skip) or isinstance(reply, Found) or reply.bound <= request.beat:
        return False
    better = [layout for layout in reply.patterns if request.worth(layout) > request.beat]
    return bool(better) and not any(request.allows(layout.counts()) for layout in better)


def _around_skips(price: Callable[[Request], Reply], request: Request) -> Found | Proved:
    """Honour `skip` for an exact pricer that ignores it, through the caps alone (after Lawler).

    With every value positive, nothing can be added to the best pattern. So every other pattern has fewer of one
    of its pieces, and lies within one of the lowered caps.
    """
    request = evolve(request, values=request.values + 1)
    waiting, seen = [request.caps], set()
    while waiting and not request.stop():
        narrowed = evolve(request, caps=waiting.pop())
        reply = _listed(price(narrowed))
        if isinstance(reply, Proved) and reply.bound <= request.beat:
            continue
        better = [layout for layout in reply.patterns if request.worth(layout) > request.beat]
        if fresh := [layout for layout in better if request.allows(layout.counts())]:
            return Found(fresh)
        best = max(better, key=request.worth, default=None)
        if best is None or best.pitch or isinstance(reply, Found) or request.worth(best) + 1 <= reply.bound:
            return Found(exhausted=True)
        for piece, count in best.counts().items():
            if count > narrowed.caps[piece]:
                return Found(exhausted=True)
            caps = narrowed.caps.copy()
            caps[piece] = count - 1
            if caps.tobytes() not in seen:
                seen.add(caps.tobytes())
                waiting.append(caps)
    return Found() if waiting else Proved(bound=request.beat, by="its bounds under lowered caps", exhausted=True)
