"""The flat arrays that the kernels work on."""

from typing import NamedTuple

from cgpack.plugin import Floats, Ints

HAIR = 1e-7
NOWHERE = 1e300
X, Y, Z, LENGTH, WIDTH, HEIGHT, UNIT, BORNE = range(8)  # of a box as it stands; a zone has the first five
OFF = -1  # in place of its unit
MASS, WEIGHT, MAX_LOAD, TURNS = range(4)  # of a box. Its mass is its volume where no weights are given.
UNSTACKABLE = -1.0  # in place of a `MAX_LOAD`


class Hold(NamedTuple):
    """A few units of one stock, within their margins, and the boxes that they take."""

    units: int
    max_weight: float
    sides: Floats
    zones: Floats
    facts: Floats  # per box
    turns: Floats  # per box: its three sides, in each way that it may stand
    gap: float
    support: float
    is_vehicle: bool


class Stowage(NamedTuple):
    trial: Floats  # per box
    kept: Floats
    queue: Ints  # scratch: boxes in some order
    keys: Floats
    loaded: Floats  # scratch: the weight on each unit
    state: Ints  # of the random generator
