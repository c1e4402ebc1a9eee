"""The steps of column generation, with all that the textbook leaves out: smoothing, effort, patience and the clock."""

import math

from attrs import Factory, define, frozen

from cgpack.engine import tuning
from cgpack.engine.budget import Budget
from cgpack.engine.log import SearchLog
from cgpack.engine.master.lagrangian import lagrangian_bound
from cgpack.engine.master.node import Node
from cgpack.engine.master.program import Column, Cost, Program
from cgpack.engine.master.restricted import MasterSolution, RestrictedMaster
from cgpack.engine.pricing.claims import ClaimsInUse
from cgpack.engine.pricing.rounds import Prices, Pricing, PricingResult
from cgpack.engine.pricing.smoothing import Smoother
from cgpack.engine.search.incumbent import Incumbent
from cgpack.plugin.contract import Pace
from cgpack.plugin.stop import Stop


@define(eq=False)
class Shared:
    """What all nodes of one search have in common."""

    program: Program
    pricing: Pricing
    incumbent: Incumbent
    log: SearchLog
    smooths_blindly: bool = False
    master: RestrictedMaster = Factory(lambda self: RestrictedMaster(self.program), takes_self=True)
    claims: ClaimsInUse = Factory(lambda self: ClaimsInUse(self.pricing.dispatcher), takes_self=True)
    stop: Stop = Factory(Stop)  # ends the whole search, where a budget ends only one step of it
    has_exact_pricer: bool = False  # as far as has been seen


@frozen
class StoppingRule:
    """How hard to try at a node."""

    effort: float = 1
    enough: float = -math.inf  # an LP value that needs no lowering
    patience: int = 0  # fruitless rounds to sit through, each with more effort than the last
    most_effort: float = math.inf
    stops_at_bound: bool = True  # once the LP is as low as the rounded bound, pricing cannot raise that


@frozen(eq=False)
class NodeResult:
    """The estimate that steers the search, kept apart from the bound that is proved."""

    estimate: MasterSolution | None
    bound: Cost | float
    converged: bool  # pricing had nothing more to give, or nothing more was needed
    exhausted: bool  # and more effort would not change that
    effort: float


class Steps:
    """For one node, of which `bound` is already proved."""

    def __init__(self, shared: Shared, node: Node, bound: Cost | float, rule: StoppingRule, budget: Budget) -> None:
        self._shared, self._node, self._bound, self._rule, self._budget = shared, node, bound, rule, budget
        self._subproblems = node.subproblems()
        self._smoother = Smoother(shared.smooths_blindly)
        self._effort, self._failures, self._overtime = rule.effort, 0, 0
        self._converged = self._exhausted = self._smoothed = False
        self._priced: PricingResult | None = None  # in this round; None if the budget allowed none
        shared.master.enter(node, self._subproblems)

    def solve_restricted_master(self) -> MasterSolution | None:
        """A whole optimum is a solution. None if the time ran out."""
        lp = self._shared.master.solve(self._node, self._shared.stop.remaining())
        if lp and lp.feasible and lp.whole:
            solution = dict(self._node.fixed)
            for column, amount in lp.amounts.items():
                solution[column] = solution.get(column, 0) + round(amount)
            self._shared.incumbent.offer(solution)
        return lp

    def is_worth_lowering(self, lp: MasterSolution) -> bool:
        """Not if the bound prunes the node, the LP is low enough, or the time is up."""
        if self._shared.incumbent.meets(self._bound) or (lp.feasible and lp.value <= self._low_enough()):
            self._converged, self._exhausted = True, self._shared.has_exact_pricer
            return False
        if self._budget.timed and self._budget.spent():
            self._overtime += 1
        allowed = tuning.OVERTIME if lp.feasible else tuning.INFEASIBLE_OVERTIME
        return not self._shared.stop() and self._overtime <= allowed

    def price_pool(self, lp: MasterSolution) -> list[Column]:
        return self._shared.master.missing(self._grids(lp) + self._from_pools(lp))

    def solve_pricing_problem(self, lp: MasterSolution) -> list[Column]:
        """The plug-ins are asked at smoothed duals, and what they find is judged at the LP's own."""
        shared, self._priced = self._shared, None
        if self._budget.spent():
            return []
        self._budget.spend_round()
        self._smoothed = self._smoother.active
        duals = self._smoother.blend(lp.duals, shared.has_exact_pricer)
        prices = Prices.from_duals(shared.program, duals)
        self._priced = priced = shared.pricing.from_plugins(self._subproblems, prices, self._effort, self._budget)
        shared.claims.require_trusted()
        proved = self._lagrangian_bound(prices, priced)
        self._bound = max(self._bound, proved)
        self._smoother.learn(duals, proved, claimed=bool(priced.claims))
        columns = shared.master.missing(self._from_pools(lp) if self._smoothed else priced.columns)
        if columns:
            self._effort, self._failures = max(self._rule.effort, self._effort * tuning.EFFORT_DECAY), 0
        return columns

    def add_to_master(self, columns: list[Column], lp: MasterSolution) -> None:
        self._shared.master.add(columns)
        self._shared.log.round(lp.value if lp.feasible else math.inf, self._bound, columns)

    def may_try_harder(self) -> bool:
        """After a round that found nothing. A heuristic's failure is no proof that there is nothing to find."""
        if self._priced is None:
            return False
        if self._smoothed:
            self._smoother.forget()  # it misled, so the next round asks at the LP's own duals
            return True
        if self._priced.exhausted or self._failures >= self._rule.patience:
            self._converged, self._exhausted = not self._budget.stop(), self._priced.exhausted
            return False
        self._effort = min(self._effort * tuning.EFFORT_GROWTH, self._rule.most_effort)
        self._failures += 1
        return True

    def result(self, lp: MasterSolution | None) -> NodeResult:
        self._shared.pricing.dispatcher.relay.call_off()
        if lp and lp.feasible:
            self._shared.log.solved(lp.value, self._bound)
        return NodeResult(lp, self._bound, self._converged, self._exhausted, self._effort)

    def _low_enough(self) -> float:
        program, enough = self._shared.program, self._rule.enough
        if self._rule.stops_at_bound:
            enough = max(enough, float(program.round_up(self._bound)) + 1e-9 * program.unit_cost)
        return min(enough, self._shared.incumbent.target)

    def _from_pools(self, lp: MasterSolution) -> list[Column]:
        return self._shared.pricing.from_pools(self._subproblems, Prices.from_duals(self._shared.program, lp.duals))

    def _grids(self, lp: MasterSolution) -> list[Column]:
        """A plain column for each row that falls short, which is quicker than pricing at a penalty's duals."""
        columns = []
        for row in lp.short:
            for source, piece in self._shared.program.suppliers[row][: tuning.GRIDS_PER_ROW]:
                cap = int(self._subproblems[source].caps[piece])
                if cap and (index := source.pool.grid(piece, cap)) is not None:
                    columns += self._subproblems[source].columns([index])
        return columns

    def _lagrangian_bound(self, prices: Prices, priced: PricingResult) -> Cost | float:
        shared, claims = self._shared, list(priced.claims.values())
        if len(claims) == len(self._subproblems) and any(claim.pricer.pace == Pace.QUICK for claim in claims):
            shared.has_exact_pricer = True
        if priced.columns and (not claims or len(self._subproblems) > 2 * len(claims)):
            return -math.inf  # ceilings alone prove little at duals that are still moving
        most = {source: claim.bound for source, claim in priced.claims.items()}
        proved = lagrangian_bound(self._node, self._subproblems, prices.rows, most, {})
        if proved > self._bound and self._node.is_root:
            shared.claims.at_root = claims
        elif shared.incumbent.meets(proved):
            shared.claims.at_nodes += claims
        return proved
