"""The numbers that tune the search, but for its `time_shares`. None can make a plan illegal or a bound false."""

from cgpack.plugin.contract import Pace

# Turns.

GREEDY_POWER = 1.05  # of a piece's size, so that the large ones are not all left to the end
CORRECTION_TURNS = 2  # value correction pays early or never
CORRECTION_EFFORT, CORRECTION_EFFORT_GROWTH = 0.3, 4  # it packs many units, so each in haste
FIRST_STEP_SECONDS, STEP_GROWTH = 2, 1.5  # a step is never much longer than all before it, in case of Ctrl-C
LAG = 0.25  # of a unit's cost: an LP that falls by less has converged, and a gap of more is the rounding's fault
POOL_MIP_SECONDS_PER_COLUMN = 2e-4  # with less time, building the model would take it all

# Effort, in hundredths of a second for one call of a pricer.

EFFORT_PER_SECOND, LEAST_EFFORT = 100, 0.1  # a search is not asked for more than the time that is left
ROWS_PER_EFFORT = 40  # a large LP is slow, so each round should bring it more
EFFORT_GROWTH, EFFORT_DECAY = 2, 0.9  # after a fruitless round, and after a fruitful one
MOST_EFFORT, MOST_EFFORT_WITHOUT_CLOCK = 1e6, 8
MOST_TREE_EFFORT = 4  # many nodes are worth more than a few thorough ones
SHORTENING_EFFORT = 50  # the cores compare their layouts this often
FINAL_EFFORT = 64  # once a whole tree has been searched at this, nothing is left to try
ROOT_PATIENCE, DIVE_PATIENCE = 3, 2  # fruitless rounds to sit through
OVERTIME, INFEASIBLE_OVERTIME = 2, 10  # rounds with the pool alone, once the budget is spent: they are nearly free

# Pricing.

FROM_POOL = 40  # columns taken from one source's pool in a round
SPARE_KNOWN, MOST_KNOWN = 6, 200  # starting points for a search: one for each piece in play, and a few more
BATCHES = {Pace.QUICK: 200, Pace.SEARCH: 12, Pace.PROOF: 6}  # subproblems solved before the LP hears of it
LONGEST_REST = 32  # rounds, for a plug-in that keeps finding nothing
MOST_QUICK_ROUNDS = 3  # a quick heuristic can trickle small gains for ever, so then the searches get a turn too
OUTDONE = 0.9  # of what a search gained: a quick heuristic that gains less rests as if it had found nothing
LEAST_ROWS_TO_SMOOTH = 10  # where no pricer gives a bound; fewer duals settle by themselves
SHARED_EFFORT = 1.5  # from which on a quick pricer that searches at random is asked on every core
GRIDS_PER_ROW = 2
CLAIMS_KEPT = 200  # of those that pruned a node, to be audited at the end

# The dive.

DIVE_RETRIES = 6  # steps that may be taken back
DIVE_STEPS = 30  # a long dive rounds up several columns at once, so as to end in about this many steps
DIVE_TOLERANCE = 0.1  # of a unit's cost: an LP this close below a whole cost is not expected to reach it
BULKY = 10_000  # parts in a reply or a plan, from which on handling it takes a good part of a second

# Emptying a unit.

EMPTYING_PATIENCE = 2  # passes over all units
MOST_UNITS_TO_EMPTY = 60
EMPTYING_POWER = 1.25  # of a piece's size, so that a large piece is worth more than small ones of the same size in all
LEFT_OVER_GROWTH = 1.12  # of the worth of a piece that finds no room in a pass, so that it displaces others
MOST_EMPTYING_EFFORT = 4
