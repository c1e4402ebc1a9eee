"""The whole search: a plan at once, then root, dive, pool MIP and tree in turns until the budget ends."""

import math
from itertools import count

import numpy as np
from attrs import evolve

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.ceiling_bound import ceiling_bound, plain_bound
from cgpack.engine.master.node import Node, Subproblem
from cgpack.engine.master.program import Cost, Program, Source
from cgpack.engine.master.restricted import MasterSolution
from cgpack.engine.pricing.claims import BoundsRevoked
from cgpack.engine.pricing.dispatcher import Dispatcher
from cgpack.engine.pricing.rounds import Pricing
from cgpack.engine.search import emptying
from cgpack.engine.search.column_generation import generate_columns
from cgpack.engine.search.correction import correct_values, suits
from cgpack.engine.search.dive import dive
from cgpack.engine.search.greedy import Chooser, complete
from cgpack.engine.search.incumbent import Incumbent
from cgpack.engine.search.pool_mip import improve_from_pool
from cgpack.engine.search.steps import NodeResult, Shared, Steps, StoppingRule
from cgpack.engine.search.tree import Tree
from cgpack.errors import own_fault
from cgpack.model.arrays import Floats, Ints
from cgpack.plugin.contract import Pace
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import TurnShares


class Search:
    """It holds a solution and a bound from the moment that it is made; `improve` may be called any number of times."""

    def __init__(self, program: Program, dispatcher: Dispatcher, seed: int, log: SearchLog) -> None:
        self._log = log
        self.program = program
        self.dispatcher = dispatcher
        self.pricing = Pricing(dispatcher, seed)
        self.incumbent = Incumbent(program, log)
        self.incumbent.offer(complete(Node(program), self._greedy_worth()))
        self._emptying = emptying.Emptying(self.incumbent, self.pricing)
        self.best_root: MasterSolution | None = None
        self.stuck = False  # nothing is left to try
        self.outside_bound: Cost | float = 0  # proved by the caller, from a relaxation
        self._ceiling_bound = plain_bound(program)
        self._priced_bound: Cost | float = 0  # rests on plug-ins' claims
        self._refuted = False  # a solution has beaten a bound, so the argument behind it is not to be trusted
        self._shared: Shared | None = None
        self._tree: Tree | None = None
        self._effort = self._least_effort = max(len(program.rows) / tuning.ROWS_PER_EFFORT, 1)
        self._ceilings_asked = False
        self._estimates = [math.inf, math.inf]  # the root's LP value after each turn

    @property
    def bound(self) -> Cost | float:
        trusted = self._shared is None or self._shared.claims.trusted
        bound = max(self._ceiling_bound, self._priced_bound, self.outside_bound) if trusted else self._ceiling_bound
        if self.incumbent.beats(bound) and not self._refuted:
            self._refuted = True
            self.dispatcher.warnings.append(own_fault("a bound was beaten by a plan, so a weaker one is given"))
        if self._refuted:
            bound = 0 if self.incumbent.beats(self._ceiling_bound) else self._ceiling_bound
        return min(self.program.round_up(bound), self.incumbent.cost)  # they may still differ by rounding

    @property
    def proved(self) -> bool:
        return self.incumbent.meets(self.bound)

    def improve(self, budget: Budget) -> None:
        shared = self.start(budget)
        shared.stop = budget.stop
        started = CLOCK.now()
        for turn in count():
            try:
                if not (self.proved or self.stuck or budget.stop()):
                    longest = max(tuning.FIRST_STEP_SECONDS, tuning.STEP_GROWTH * (CLOCK.now() - started))
                    self._take_turn(shared, turn, budget, longest)
                if self.proved or self.stuck or budget.spent():
                    return self._cross_examine(shared, budget)
            except BoundsRevoked:
                self._priced_bound, self.outside_bound, self._tree, self.stuck = 0, 0, None, False

    def gather_room(self, budget: Budget) -> None:
        """Move what can be moved out of the emptiest unit, for the sake of its remnant."""
        if emptying.applies(self.incumbent) and self._has_search() and not budget.spent():
            self._emptying.run(budget.fraction(TurnShares.EMPTYING_TO_GATHER), tuning.EMPTYING_PATIENCE)
            self._emptying.gather(self._chooser((Pace.SEARCH,), 1, budget))

    def _chooser(self, paces: tuple[Pace, ...], effort: float, budget: Budget) -> Chooser:
        """Asks the plug-ins of the first of these paces that has any, for the greedy method."""

        def choose(source: Source, values: Ints, caps: Ints) -> list[int]:
            subproblem = Subproblem(source, caps, np.zeros((0, len(caps)), np.int64), False)
            if budget.stop():
                return []
            for pace in paces:
                pricers = [pricer for pricer in self.dispatcher.pricers(source.pool) if pricer.pace == pace]
                if pace == Pace.SEARCH and effort:
                    pricers *= self.dispatcher.cores.count
                calls = [
                    (pricer, self.pricing.request(subproblem, values, 0, effort, budget, pace)) for pricer in pricers
                ]
                if layouts := [index for answer in self.dispatcher.ask(calls) for index in answer.layouts]:
                    return layouts
            return []

        return choose

    def _greedy_worth(self) -> Floats:
        values = np.array([row.slack_cost if row.floor > 0 else 0 for row in self.program.rows], float)
        return values if values.any() else self.program.sizes**tuning.GREEDY_POWER

    def start(self, budget: Budget) -> Shared:
        """The greedy plan and the bound from geometry, if they are not there yet."""
        if self._shared:
            self._ask_ceilings(budget)
            return self._shared
        smooths_blindly = not self.proved and self._has_many_duals()
        self._shared = shared = Shared(self.program, self.pricing, self.incumbent, self._log, smooths_blindly)
        if not self.proved:
            share = budget.fraction(TurnShares.GREEDY)
            choose = self._chooser((Pace.QUICK, Pace.SEARCH), 0, share)
            greedy = complete(Node(self.program), self._greedy_worth(), choose, share.stop)
            self.incumbent.offer(greedy)
            shared.master.add([*greedy, *(self.incumbent.solution or ())])
        self._ask_ceilings(budget)
        return shared

    def _has_many_duals(self) -> bool:
        """So many that they swing, with no exact pricer's bound to steady them."""
        many = self.program.is_plain and len(self.program.rows) >= tuning.LEAST_ROWS_TO_SMOOTH
        return suits(self.program) or (many and self._has_search())

    def _ask_ceilings(self, budget: Budget) -> None:
        """Once; or again later, if its share of the time was too short."""
        if not (self.proved or self._ceilings_asked or budget.stop()):
            stop = budget.fraction(TurnShares.CEILINGS).stop
            self._ceiling_bound = max(self._ceiling_bound, ceiling_bound(self.program, stop))
            self._ceilings_asked = not stop()

    def _take_turn(self, shared: Shared, turn: int, budget: Budget, longest: float) -> None:
        """No step takes more than `longest` seconds."""
        root_fraction, dive_fraction = TurnShares.ROOT_AND_DIVE[min(turn, len(TurnShares.ROOT_AND_DIVE) - 1)]
        if budget.timed and budget.stop.remaining() < TurnShares.LAST_SECONDS:
            root_fraction, dive_fraction = TurnShares.LAST_ROOT_AND_DIVE
        if turn < tuning.CORRECTION_TURNS and suits(self.program) and self._has_search():
            self._correct_values(turn, budget, longest)
        if self._rounding_lags():
            root_fraction *= TurnShares.LAGGING_ROOT
            dive_fraction = max(dive_fraction, TurnShares.LAGGING_DIVE)
        root = self._solve_root(shared, turn, budget.fraction(root_fraction, longest))
        budget.spend_round()
        if root.estimate is None or self.proved:
            self.stuck = root.estimate is None and not budget.stop()
        else:
            self._make_whole(shared, root, root.estimate, budget.fraction(dive_fraction, longest), budget)

    def _correct_values(self, turn: int, budget: Budget, longest: float) -> None:
        self._log.step("value correction")
        effort = tuning.CORRECTION_EFFORT * tuning.CORRECTION_EFFORT_GROWTH**turn
        choose = self._chooser((Pace.SEARCH,), effort, budget)
        allowed = budget.fraction(TurnShares.CORRECTION, longest)
        correct_values(self.incumbent, choose, self.pricing.spawn(), lambda: self.proved, allowed)

    def _solve_root(self, shared: Shared, turn: int, budget: Budget) -> NodeResult:
        self._log.step("root")
        shared.master.add(self.best_root.amounts if self.best_root else ())  # a dive may have aged them out
        most_effort = math.inf if budget.timed else tuning.MOST_EFFORT_WITHOUT_CLOCK
        # With heuristics alone, a lower LP leaves the dive more slack, so only the first turn stops at the bound.
        stops_at_bound = not turn or shared.has_exact_pricer
        rule = StoppingRule(self._effort, -math.inf, tuning.ROOT_PATIENCE, most_effort, stops_at_bound)
        root = generate_columns(Steps(shared, Node(self.program), self.bound, rule, budget))
        if root.estimate and root.estimate.value <= min(self._estimates) + 1e-9:
            self.best_root = root.estimate
        self._estimates.append(root.estimate.value if root.estimate else math.inf)
        self._priced_bound = max(self._priced_bound, root.bound)
        lower = max(root.effort / tuning.EFFORT_GROWTH, self._least_effort)
        effort = root.effort * tuning.EFFORT_GROWTH if root.converged else lower
        self._effort = min(effort, most_effort, tuning.MOST_EFFORT)
        return root

    def _make_whole(self, shared: Shared, root: NodeResult, lp: MasterSolution, diving: Budget, budget: Budget) -> None:
        """Each step runs only while the LP leaves hope of a better plan."""
        incumbent = self.incumbent
        if lp.value <= incumbent.target and self._tree is None:
            self._log.step("dive")
            # Half of the slack to the next whole cost may go before pricing starts again.
            enough = (lp.value + float(self.program.round_up(lp.value - 1e-6))) / 2 + 1e-6
            dive(shared, lp, StoppingRule(1, enough, tuning.DIVE_PATIENCE), diving)
        if lp.value <= incumbent.target and self._may_empty(shared):
            self._log.step("emptying a unit")
            self._emptying.run(budget.fraction(TurnShares.EMPTYING), tuning.EMPTYING_PATIENCE)
        if root.converged and lp.value <= incumbent.target and not self.proved:
            self._grow_tree(shared, root, budget)
        elif root.exhausted:
            self.stuck = True
        if lp.value <= incumbent.target and not (self.proved or budget.stop()):
            self._log.step("MIP over the pool")
            improve_from_pool(incumbent, lp, budget.fraction(TurnShares.POOL_MIP))

    def _rounding_lags(self) -> bool:
        """The LP has all but stopped falling, and is well below what the next better plan needs."""
        before, now = self._estimates[-2:]
        little = tuning.LAG * self.program.unit_cost
        return before - little < now < self.incumbent.target - little

    def _may_empty(self, shared: Shared) -> bool:
        return not (self.proved or shared.has_exact_pricer) and emptying.applies(self.incumbent) and self._has_search()

    def _has_search(self) -> bool:
        pricers = (pricer for source in self.program.sources for pricer in self.dispatcher.pricers(source.pool))
        return any(pricer.pace == Pace.SEARCH for pricer in pricers)

    def _grow_tree(self, shared: Shared, root: NodeResult, budget: Budget) -> None:
        self._log.step("tree")
        tree = self._tree or Tree(shared, root)
        fraction = TurnShares.PROOF_TREE if root.exhausted else TurnShares.HEURISTIC_TREE
        tree.grow(min(self._effort, tuning.MOST_TREE_EFFORT), budget.fraction(fraction))
        self._priced_bound = max(self._priced_bound, tree.bound)
        self._tree = tree if root.exhausted and not tree.finished else None
        self.stuck = tree.finished and root.exhausted and self._effort >= tuning.FINAL_EFFORT

    def _cross_examine(self, shared: Shared, budget: Budget) -> None:
        """Before bounds are published, the other plug-ins try to beat those of the root, and all are audited."""
        rests_on_plugins = self._priced_bound > self._ceiling_bound
        for claim in shared.claims.at_root:
            pricers = self.dispatcher.pricers(claim.pricer.pool)
            others = [pricer for pricer in pricers if pricer is not claim.pricer and pricer.pace != Pace.PROOF]
            if rests_on_plugins and not budget.stop():
                request = evolve(claim.request, beat=math.floor(claim.bound), effort=1, stop=budget.stop)
                self.dispatcher.ask([(pricer, request) for pricer in others])
        shared.claims.audit()
