"""One annealing chain: among sets of circles worth more than a target, look for one with no overlap."""

import math

from cgpack.plugin import Floats, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_anneal.moves import copy, exchange, find_hole, insert, propose, totals
from cgpack_anneal.records import Arena, Menu, Packing, Scratch, Tuning
from cgpack_anneal.relax import relax


@lean_kernel
def _reach(packing: Packing, menu: Menu, arena: Arena, scratch: Scratch, target: float, spared: int) -> bool:
    """Exchange and insert circles until the value is just above the target. False if caps or weight forbid it."""
    random, sizes = scratch.random, len(menu.radii)
    spare = totals(packing, menu)[0] - target
    for _ in range(2 * len(packing.sizes)):
        gain = exchange(packing, menu, spare, spared, random) if sizes > 1 and -spare < menu.values[-1] else 0.0
        if gain == 0 and spare > 0:
            break
        if gain == 0:
            count, size = packing.filled[0], int(uniform(random) ** (3 if -spare < menu.values[-1] else 1) * sizes)
            for _ in range(sizes):
                size = size if packing.used[size] < menu.caps[size] else (size + 1) % sizes
            x, y = find_hole(packing, arena, random)
            insert(packing, menu, size, x, y)
            if packing.filled[0] == count:
                return False
            gain = menu.values[size]
        spare += gain
    value, weight = totals(packing, menu)
    return value > target and weight <= menu.max_weight


@lean_kernel
def anneal(
    current: Packing,
    trial: Packing,
    best: Packing,
    menu: Menu,
    arena: Arena,
    scratch: Scratch,
    state: Floats,
    tuning: Tuning,
) -> bool:
    """Run until the work in `scratch` reaches `state[2]`. Each legal packing goes to `best`, and raises the target.

    `state` is (target, strain of the current packing, end of work), and lets a chain go on in a later call. Strain
    is the root mean square overlap for each unit of radius, and is infinite before the first move.
    """
    found, random = False, scratch.random
    while scratch.work[0] < state[2]:
        scratch.work[0] += 100
        copy(current, trial)
        spared = propose(trial, menu, arena, random) if state[1] < math.inf or uniform(random) < 0.2 else -1
        if not _reach(trial, menu, arena, scratch, state[0], spared):
            continue
        squares = 0.0
        for i in range(trial.filled[0]):
            squares += 2 * trial.radii[i] ** 2
        # Metropolis, with the threshold drawn first, so that relaxation can give up on a hopeless move.
        threshold = state[1] - (tuning.temperature + tuning.relative_temperature * state[1]) * math.log(
            uniform(random) * 0.999 + 1e-12
        )
        energy = relax(trial, arena, scratch, threshold**2 * squares, tuning.patience)
        if energy <= threshold**2 * squares:
            copy(trial, current)
            state[1] = math.sqrt(energy / squares)
        if energy == 0:
            copy(trial, best)
            found, state[0], state[1] = True, totals(best, menu)[0] * (1 + tuning.rise), math.inf
    return found
