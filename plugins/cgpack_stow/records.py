"""The flat arrays that the kernels work on."""

from typing import NamedTuple

from cgpack.plugin import Floats, Ints

HAIR = 1e-7
NOWHERE = 1e300
X, Y, Z, LENGTH, WIDTH, HEIGHT, IS_IN, BORNE = range(8)  # of a box as it stands; a zone has the first five
MASS, WEIGHT, MAX_LOAD, TURNS = range(4)  # of a box. Its mass is its volume where no weights are given.
UNSTACKABLE = -1.0  # in place of a `MAX_LOAD`


class Hold(NamedTuple):
    """One unit of stock, within its margin, and the boxes that it takes."""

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
    state: Ints  # of the random generator
