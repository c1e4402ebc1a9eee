"""How the time is shared out, from the whole run down to one turn of branch-and-price.

Each number is a share of the budget that is left when its step begins, so what a step does not need passes to the next.
Under `rounds`, it is a share of the rounds. None of them can make a plan illegal or a bound false.
"""

from typing import NamedTuple


class Brief(NamedTuple):
    """A cap on a step that only breaks ties, because a quick solve must stay quick."""

    seconds: float
    share_of_search: float

    def after(self, searched: float) -> float:
        """The seconds that it may take after a search of so many."""
        return self.seconds + self.share_of_search * searched


class PlantShares:
    NEW_WORK = 0.4  # with no calendar: what the loads that stay do not hold, before the whole is searched
    AGAIN_SECONDS = 2  # for a search that is repeated, since the file changed under it
    WHOLE = 0.7  # where the stock may not suffice; the rest is for a plan of what it allows
    # A trial: the plan without its order, if the last is out of date; its order by itself; and both together.
    TRIAL_BASE, TRIAL_ALONE, TRIAL_TOGETHER = 0.35, 0.12, 0.7


class GoalShares:
    GAPS = 0.2  # the gaps in the loads of a plan that parts were taken off by hand
    TOPPING_UP = 0.25  # the room around pinned parts, where it is filled before all else
    GEOMETRY = 0.1  # the bound that needs no search, where no search gives one for the whole job
    PLANS = 0.88  # where a looser job is searched afterwards, for the bound alone
    SIMPLER_KIND = 0.98  # true shapes as discs or rectangles, before they are searched as they are
    SIMPLER_KIND_IN_DOUBT = 0.5  # the same, where some stock takes a part only askew, or with a zone in its bore
    LEAST_COST = 0.85  # where the same cost can be had with more material or with less
    LEAST_MATERIAL, LEAST_MATERIAL_CAP = 0.9, Brief(1, 0.2)  # it must end in time to offer its plan
    ONE_TOTAL = 0.25  # `fill` with proportions: each total that the bisection tries
    IMPROVER, ALL_IMPROVERS = 0.1, 0.9  # for one that asks for no share of its own; and the most for all together
    WORTH_HANDING_BACK = 0.1  # with such a share, what an improver leaves of its turn goes back to the search


class RaceShares:
    LAPS = 0.15, 0.35, 1
    REWARD = 2  # the factor on the share of one that gained in its last turn; and the divisor if it did not
    DROP_OUT = 0.02  # of the search's share
    FOR_TIES, TIES_CAP = 0.15, Brief(0.5, 0.1)  # after a proof, for each rival, which may still gather the spare room


class ComponentShares:
    LONG_RUN_SECONDS, FIRST_ROUND_SECONDS = 60, 10  # in a long run, no component should wait long for a good plan
    HERE = 0.1  # with a cluster: for plans that stand if it fails
    CLUSTER, WAITING = 0.85, 0.97  # what the workers are told, and how long they are waited for


class PatternLimitShares:
    UNLIMITED, UNLIMITED_AGAIN = 0.3, 0.6  # for the bound and the first layouts; and if its plan is within the limit
    KNOWN = 0.2  # for one MIP over the known layouts
    CAMPAIGNS = 0.5  # they seldom need a tenth of it
    FIRST_TRY, COVER = 0.3, 0.6  # the second, for layouts that hold one of each size, if there is no plan by then


class TidyShares:
    BEFORE = 0.97  # for all else, where parts are set by hand
    SHELVES, SHELVES_CAP, ONE_TRY = 0.5, Brief(2, 0.1), 0.5


class ColumnShares:
    SEARCH = 0.98
    POLISH_CAP = Brief(0.025, 0.1)  # the rest looks for fewer patterns
    SEARCH_BEFORE_GATHERING = 0.88  # true shapes: the rest moves parts out of the emptiest unit, for its remnant
    GATHERING_CAP = Brief(1, 0.1)  # after a proof


class LayerShares:
    """The linked search finds the most, so the others only get a start."""

    START, FIRST_ADVANCE, BOUND, BASELINE = 0.2, 0.5, 0.2, 0.15
    TALLEST_FIRST, BEFORE_STACKING = 0.8, 0.95  # where nearly every part has a height of its own
    LINKED, RESTACK = 0.85, 0.7  # some time must remain to make whole units of its layers


class SequentialShares:
    BOUND, SEARCH = 0.1, 0.9
    STACKING = 0.3  # for stacking a batch, as a share of the time for one height of layer


class ScheduleShares:
    BOUND = 0.2  # for each; they seldom need a tenth of it
    ADAPTING = 0.65  # more than for a new plan, which is taken only if it is clearly better
    BEFORE_RESTACKING = 0.9  # where the heights of stacks are chosen again afterwards
    FEW_PASSES = 0.3
    UNDATED = 0.05  # for its bound
    SCARCE, SCARCE_AND_LARGE = 0.5, 0.9  # the same search, where stock is so scarce that there is no plan yet
    ON_TIME, LEAST_LATE = 0.3, 0.75  # what they leave goes into saving stock
    LAST_PASS = 0.93  # so that it ends before the limit
    PASS_IN_ROUNDS = 0.5
    LATE_MERGING = 0.1  # of what a pass had for searching, if it leaves ware late; so the first pass gets none
    REPACKING = 0.07  # of the time of the last pass, for each try with the emptiest loads that takes its place
    MEND, LOOSEN = 0.2, 0.5  # a mend must never displace a whole pass


class EncloseShares:
    SHRINKING, SIZES = 0.2, 0.7  # a good container first rules out most sizes
    RANGES = 0.3  # Tsai and Li's method: any good container narrows them


class TurnShares:
    """Within branch-and-price."""

    GREEDY = 0.7  # a whole plan matters more than all that follows
    CEILINGS = 0.3
    CORRECTION = 0.15
    # In the first turns, and in all later ones. Early turns are short, to have a plan soon.
    ROOT_AND_DIVE = (0.2, 0.08), (0.7, 0.6), (0.55, 0.7)
    LAST_SECONDS, LAST_ROOT_AND_DIVE = 1, (0.7, 0.9)  # so little time is enough for only one dive
    LAGGING_ROOT, LAGGING_DIVE = 0.25, 0.4  # where rounding lags the LP: of the root's usual share; and the least
    EMPTYING, EMPTYING_TO_GATHER = 0.4, 0.8
    PROOF_TREE, HEURISTIC_TREE = 0.3, 0.1  # a tree can close the gap only under exact pricing
    POOL_MIP = 0.05  # SCIP finds its plans early, and spends the rest on a proof that is of no use
