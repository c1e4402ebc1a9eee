"""The improvers of one job: gives each its turn, checks what it offers, and sets aside those that misbehave."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, islice
from typing import Any

import numpy as np
from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.pricing.calls import Hung
from cgpack.engine.pricing.dispatcher import HUNG
from cgpack.engine.pricing.rounds import Pricing
from cgpack.engine.pricing.serving import PluginStatistics
from cgpack.kinds.registry import kind_of
from cgpack.model.plan import Pattern, Plan
from cgpack.model.space import Problem, Space
from cgpack.planning.best import Best
from cgpack.planning.finish.ranking import standing
from cgpack.planning.improvers.offers import (
    IllegalOffer,
    are_legal_as_given,
    checked_offer,
    checked_pattern,
)
from cgpack.planning.improvers.racing import Gain, Racer, race
from cgpack.planning.improvers.repacking import RepackingTurn
from cgpack.planning.reductions.version import Version
from cgpack.planning.searches.earlier import for_the_crew
from cgpack.planning.searches.planner import Context
from cgpack.plugin.improving import Improver, covered
from cgpack.plugin.registry import Plugin
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import GoalShares, RaceShares

MOST_OFFERS_WITHOUT_CLOCK = 1000  # in one turn, so that it ends
_NO_MORE: Any = object()


@frozen
class _Appointed:
    improver: Improver
    statistics: PluginStatistics
    share: float  # of the time, as it asks
    races: bool


class Improvers:
    """Rivals take turns with the search. The others follow it, and of those the ones that ask for the most time go
    first, so that those that only tidy a plan have the last word."""

    def __init__(self, version: Version, best: Best, context: Context) -> None:
        self._version, self._best, self._context = version, best, context
        self._dispatcher = context.dispatcher
        appointed = sorted(filter(None, map(self._appoint, context.improvers)), key=lambda each: -each.share)
        self._appointed = [each for each in appointed if not each.races]
        self._rivals = [] if context.sequential else [each for each in appointed if each.races]
        self._turns = count()
        self._started = CLOCK.now()

    def leaving_time_in(self, budget: Budget) -> Budget:
        """What the search may have of it."""
        asked = sum(each.share for each in self._appointed)
        return budget.fraction(1 - min(asked, GoalShares.ALL_IMPROVERS)) if asked else budget

    def race(self, search: Callable[[Budget], None], adopt: Callable[[list[Pattern]], None], budget: Budget) -> None:
        """The search adopts what its rivals find. With none, it has the whole budget at once."""
        if not self._rivals:
            return search(budget)

        def run_search(own: Budget) -> Gain:
            before = self._best.standing()
            search(own)
            return Gain.COST if self._best.standing() < before else Gain.NONE

        def run_rival(rival: _Appointed, own: Budget) -> Gain:
            if rival.statistics.set_aside or (plan := self._best.plan_for(self._version)) is None:
                return Gain.NONE
            held, patterns = self._take_turn(rival, plan, own, CLOCK.now() - self._started)
            if patterns:
                adopt(patterns)
            return _gain(plan, held)

        search_weight = 1 - min(max(each.share for each in self._rivals), GoalShares.ALL_IMPROVERS)
        is_proved = partial(self._best.meets_bounds_of, self._version)
        rivals = [Racer(partial(run_rival, each), each.share) for each in self._rivals]
        race([Racer(run_search, search_weight), *rivals], budget, is_proved)
        seconds = RaceShares.TIES_CAP.after(CLOCK.now() - self._started)
        for rival in rivals:
            if is_proved() and not budget.stop():
                rival.run(budget.fraction(RaceShares.FOR_TIES, seconds))

    def take_turns(self, budget: Budget) -> Iterator[tuple[list[Pattern], Budget]]:
        """It yields whenever the search should go on: patterns for the pool, if any, and the time that is spare."""
        searched = CLOCK.now() - self._started
        for place, appointed in enumerate(self._appointed):
            if budget.stop():
                return
            own = budget.fraction(appointed.share / sum(each.share for each in self._appointed[place:]))
            if (plan := self._best.plan_for(self._version)) is None:
                yield [], own
                continue
            _, patterns = self._take_turn(appointed, plan, own, searched)
            if patterns or appointed.share >= GoalShares.WORTH_HANDING_BACK:
                yield patterns, own

    def _appoint(self, plugin: Plugin) -> _Appointed | None:
        job = self._version.job

        def make() -> tuple[Improver | None, float]:
            assert plugin.factory
            improver = plugin.factory(job, self._best.goal)
            share = float(getattr(improver, "share", GoalShares.IMPROVER))
            if not 0 < share <= 1:
                raise ValueError(f"an improver's share must be more than 0 and at most 1, not {share}")
            return improver, share

        improver, share = self._dispatcher.made_by_factory(plugin, make) or (None, 0)
        # It answers for rules that the checker cannot see, as a pricer does.
        if improver is None or not kind_of(job).allows_pricer(Problem(job.kind, Space(), (), job.rules), improver):
            return None
        return _Appointed(
            improver, self._dispatcher.statistics_of(plugin), share, getattr(improver, "races", False) is True
        )

    def _take_turn(
        self, appointed: _Appointed, plan: Plan, budget: Budget, searched: float
    ) -> tuple[Plan, list[Pattern]]:
        """The plan that stands afterwards, and patterns for the pool. What it offered before a fault counts."""
        statistics, context, started = appointed.statistics, self._context, CLOCK.now()
        random = np.random.default_rng([context.seed, next(self._turns)])
        turn = RepackingTurn(
            self._version.job, context, Pricing(self._dispatcher, context.seed), budget, random, searched
        )
        for_pool: list[Pattern] = []
        held, reserve, reason = plan, plan.reserve, ""
        statistics.calls += 1
        try:
            offers = self._offers(appointed, evolve(plan, late=dict(plan.late)), turn)
            for offer in islice(offers, None if budget.timed else MOST_OFFERS_WITHOUT_CLOCK):
                held = self._weigh(statistics, held, offer)
                reserve = offer.reserve
            spare = [checked_pattern(held, evolve(pattern, count=1), "a pattern in reserve") for pattern in reserve]
            for_pool = [evolve(pattern, count=0) for pattern in spare]
        except Hung:
            reason = HUNG
        except IllegalOffer as fault:
            reason = f"it offered an illegal plan: {fault}"
        except (Exception, SystemExit) as error:
            reason = f"it raised {type(error).__name__}: {error}"
        statistics.seconds += CLOCK.now() - started
        if reason:
            self._dispatcher.set_aside(statistics, reason)
        return held, [*held.patterns, *for_pool] if for_pool or standing(held) < standing(plan) else []

    def _offers(self, appointed: _Appointed, plan: Plan, turn: RepackingTurn) -> Iterator[Plan]:
        """Until it has no more, or has made one more after its time was up."""
        watched = partial(self._dispatcher.watched, appointed.statistics, turn.stop)
        given = watched(lambda: appointed.improver.improve(plan, turn))
        if not isinstance(given, Iterable):
            raise IllegalOffer(f"improve must yield its plans, and it returned {type(given).__name__}")
        offers = watched(lambda: iter(given))
        while (offer := watched(lambda: next(offers, _NO_MORE))) is not _NO_MORE:
            yield offer
            if turn.stop():
                return

    def _weigh(self, statistics: PluginStatistics, held: Plan, offer: Plan) -> Plan:
        """The plan that stands afterwards."""
        try:
            plan, new = checked_offer(held, offer)
        except (TypeError, ValueError, AttributeError) as error:
            raise IllegalOffer(f"it is not well-formed ({type(error).__name__}: {error})") from None
        statistics.patterns += len(new)
        told = for_the_crew(self._version.start, held, plan)
        if told is None or not are_legal_as_given(new, plan, self._version):
            return held
        # Which of the old patterns are left is not known by author, so each author loses in proportion.
        known, kept = self._best.authors(), 1 - len(new) / max(len(plan.patterns), 1)
        authors = Counter({name: round(used * kept) for name, used in known.items()}) + Counter(
            {statistics.name: len(new)}
        )
        return told if self._best.offer(told, self._version, authors, improved=True) else held


def _gain(before: Plan, after: Plan) -> Gain:
    """Between two savings of a unit, a rival gains by making the emptiest one emptier."""

    def emptiest(plan: Plan) -> float:
        return round(min((covered(plan, pattern) for pattern in plan.patterns if not pattern.pitch), default=0), 6)

    if standing(after) < standing(before):
        return Gain.COST
    return Gain.ROOM if after is not before and emptiest(after) < emptiest(before) else Gain.NONE
