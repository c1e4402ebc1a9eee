"""All that a plug-in may import. docs/plugins.md and docs/improvers.md describe the contracts."""

from cgpack.kinds.ceilings import ceilings
from cgpack.kinds.checker import is_legal, reach
from cgpack.kinds.cutting import common_length, salvage, width_of_a_cut
from cgpack.kinds.handling import is_vehicle, leaves_remnants
from cgpack.kinds.sheets.outlines import with_outline_as_zones
from cgpack.model.arrays import Floats, Ints
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Day, Load, Pattern, Placement, Plan
from cgpack.model.space import Layout, Rules, Space, Spot, Zone
from cgpack.model.tally import cost as cost_of
from cgpack.plugin.aids.batches import FEW_COPIES, Batch, batch_of, batches, mean_copies, replaced
from cgpack.plugin.aids.mixes import draw_mix
from cgpack.plugin.aids.outlines import best_strip, edges, grown, room_for_grown, shortest_common_line, straight_edges
from cgpack.plugin.aids.positions import RelativePositions
from cgpack.plugin.aids.trimming import trim
from cgpack.plugin.conformance import ContractError, check_improver, check_plugin
from cgpack.plugin.contract import ArticleLimit, Factory, Found, Pace, Pricer, Proved, Reply, Request
from cgpack.plugin.improving import Improver, ImproverFactory, Turn, boxed, covered, size_of
from cgpack.plugin.kernels import inner_kernel, kernel, lean_kernel
from cgpack.plugin.problems import Piece, Problem, WholeSizes
from cgpack.plugin.scip import optimize
from cgpack.plugin.stop import Stop

__all__ = [
    "FEW_COPIES",
    "ArticleLimit",
    "Batch",
    "ContractError",
    "Day",
    "Factory",
    "Floats",
    "Found",
    "Improver",
    "ImproverFactory",
    "Ints",
    "Job",
    "Layout",
    "Load",
    "Pace",
    "Pattern",
    "Piece",
    "Placement",
    "Plan",
    "Pricer",
    "Problem",
    "Proved",
    "RelativePositions",
    "Reply",
    "Request",
    "Rules",
    "Space",
    "Spot",
    "Stock",
    "Stop",
    "Turn",
    "WholeSizes",
    "Zone",
    "batch_of",
    "batches",
    "best_strip",
    "boxed",
    "ceilings",
    "check_improver",
    "check_plugin",
    "common_length",
    "cost_of",
    "covered",
    "draw_mix",
    "edges",
    "grown",
    "inner_kernel",
    "is_legal",
    "is_vehicle",
    "kernel",
    "lean_kernel",
    "leaves_remnants",
    "mean_copies",
    "optimize",
    "reach",
    "replaced",
    "room_for_grown",
    "salvage",
    "shortest_common_line",
    "size_of",
    "straight_edges",
    "trim",
    "width_of_a_cut",
    "with_outline_as_zones",
]
