"""Random numbers within kernels. It loads numba, so only the files of kernels import it."""

import numpy as np

from cgpack.model.arrays import Ints
from cgpack.plugin.kernels import inner_kernel


@inner_kernel
def uniform(state: Ints) -> float:
    """From 0 up to 1, by a linear congruential generator on `state[0]`, whose high bits are used."""
    # Unsigned, since the compiler takes it that a signed product never overflows, and then gives numbers out of range.
    bits = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = np.int64(bits)
    return np.int64(bits >> np.uint64(24)) / 2.0**40
