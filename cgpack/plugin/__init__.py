"""All that a pattern plug-in may import. docs/plugins.md describes the contract."""

from cgpack.kinds.ceilings import ceilings
from cgpack.model.arrays import Floats, Ints
from cgpack.model.space import Layout, Rules, Space, Spot, Zone
from cgpack.plugin.conformance import ContractError, check_plugin
from cgpack.plugin.contract import Factory, Found, Pace, Pricer, Proved, Reply, Request
from cgpack.plugin.kernels import inner_kernel, kernel, lean_kernel
from cgpack.plugin.outlines import best_strip, edges, grown
from cgpack.plugin.positions import RelativePositions
from cgpack.plugin.problems import Piece, Problem, WholeSizes
from cgpack.plugin.scip import optimize
from cgpack.plugin.stop import Stop
from cgpack.plugin.trimming import trim

__all__ = [
    "ContractError",
    "Factory",
    "Floats",
    "Found",
    "Ints",
    "Layout",
    "Pace",
    "Piece",
    "Pricer",
    "Problem",
    "Proved",
    "RelativePositions",
    "Reply",
    "Request",
    "Rules",
    "Space",
    "Spot",
    "Stop",
    "WholeSizes",
    "Zone",
    "best_strip",
    "ceilings",
    "check_plugin",
    "edges",
    "grown",
    "inner_kernel",
    "kernel",
    "lean_kernel",
    "optimize",
    "trim",
]
