"""For one pitch, the rows across the coil that earn the most."""

import math

from cgpack.plugin import Floats, Ints, lean_kernel

VALUE, CENTRE, CLEARED, PREVIOUS = range(4)  # of a state; CLEARED is the far edge of all rows before the last


@lean_kernel
def fill_width(
    width: float,
    pitch: float,
    across: Floats,
    counts: Ints,
    owners: Ints,
    values: Floats,
    caps: Ints,
    staggered: bool,
    states: Floats,
) -> None:
    """Dynamic programming over `states[band, shape]`: the best rows whose last is of that shape, centred in that band.

    A row has `counts[shape]` parts in a pitch. Discs fall into the valleys of a row that has equally many.
    """
    bands, shapes = states.shape[0], states.shape[1]
    for state in range(-1, bands * shapes):
        band, last = max(state, 0) // shapes, state % shapes
        if state >= 0 and states[band, last, VALUE] <= 0:
            continue
        for shape in range(shapes):
            half, value, cleared, left = across[shape] / 2, 0.0, 0.0, caps[owners[shape]]
            centre = half
            if state >= 0:
                value, below = states[band, last, VALUE], states[band, last, CENTRE]
                rise = half + across[last] / 2
                if staggered and counts[shape] == counts[last]:
                    rise = math.sqrt(max(rise**2 - (pitch / counts[shape] / 2) ** 2, 0.0))
                centre = max(below + rise, states[band, last, CLEARED] + half)
                cleared = max(states[band, last, CLEARED], below + across[last] / 2)
            earlier = state if counts[shape] and left < counts[shape] * (2 * width / across[shape] + 1) else -1
            while earlier >= 0:
                if owners[earlier % shapes] == owners[shape]:
                    left -= counts[earlier % shapes]
                earlier = int(states[earlier // shapes, earlier % shapes, PREVIOUS])
            gain = min(left, counts[shape]) * values[shape]
            target = max(int(centre / width * (bands - 1)), band + 1 if state >= 0 else 0)
            if (
                gain > 0
                and centre + half <= width + 1e-9
                and target < bands
                and value + gain > states[target, shape, VALUE]
            ):
                states[target, shape, VALUE], states[target, shape, CENTRE] = value + gain, centre
                states[target, shape, CLEARED], states[target, shape, PREVIOUS] = cleared, state
