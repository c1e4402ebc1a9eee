"""Annealing chains: among sets of circles worth more than a target, look for one with no overlap."""

import math

from cgpack.plugin import inner_kernel, lean_kernel
from cgpack.plugin.aids.dice import uniform
from cgpack_anneal.lanes import EARLIER_ENERGY, ENERGY, advance, put, take
from cgpack_anneal.moves import copy, propose, reach, totals
from cgpack_anneal.records import Chain, Stack
from cgpack_anneal.relax import relax
from cgpack_anneal.splicing import choose_start, keep
from cgpack_anneal.vectors import WIDTH

FREE = -1  # the age of a lane with no trial in it
STALLED = 0.03  # of its energy: a trial that sheds less in two steps has settled
NEARLY_LEGAL = 1e-7  # an energy that single precision cannot tell from none
FAILED_WORK = 40  # for a move that the caps or the weight forbid; in a small order most are
FEWEST = 12  # circles: with fewer, the moves take the time, and not the relaxing
BETTER = 0.97  # of the least strain so far


@lean_kernel
def anneal(starts: Stack, found: Stack, chain: Chain, target: float, end: float) -> int:
    """Runs chains until the work in `scratch` reaches the end, and at least one. Returns how many packings it found."""
    count = 0
    while count < len(found.filled):
        choose_start(starts, chain.current, chain.menu, chain.arena, chain.tuning.splices, chain.scratch.random)
        count += _run(chain, found, count, target)
        if chain.scratch.work[0] >= end:
            break
    return count


@inner_kernel
def _run(chain: Chain, found: Stack, place: int, target: float) -> bool:
    """Each legal packing goes to that place of `found`, and raises the target. It ends once it has stopped gaining.

    Strain is the root mean square overlap for each unit of radius. It is infinite before the first move.
    """
    current, trial, menu, _, lanes, scratch, tuning = chain
    end, has_found, idle = scratch.work[0] + tuning.most_work, False, 0
    strain = least_strain = math.inf
    while idle < tuning.stamina and scratch.work[0] < end:
        _step(chain, target, strain == math.inf, idle == 0)
        idle += 1
        for lane in range(WIDTH):
            # Metropolis, with the threshold drawn first, so that a hopeless trial can be given up early.
            threshold = strain + (tuning.temperature + tuning.relative_temperature * strain) * lanes.luck[lane]
            limit = threshold**2 * lanes.squares[lane]
            energy = _outcome(chain, lane, limit)
            if energy == 0:
                keep(trial, found, place)
                copy(trial, current)
                has_found, idle, target = True, 0, totals(trial, menu)[0] * (1 + tuning.rise)
                strain = least_strain = math.inf
                break
            if energy < limit:
                copy(trial, current)
                strain = math.sqrt(energy / lanes.squares[lane])
        if strain < BETTER * least_strain:
            least_strain, idle = strain, 1
    return has_found


@lean_kernel
def _step(chain: Chain, target: float, is_fresh: bool, clears: bool) -> None:
    """Each free lane gets a new trial, and all advance. A fresh start is mostly tried as it is."""
    current, trial, menu, arena, lanes, scratch, tuning = chain
    random, count, squares = scratch.random, 0, 0.0
    for lane in range(WIDTH):
        if clears or lanes.ages[lane] == FREE:
            copy(current, trial)
            spared = -1 if is_fresh and uniform(random) < 0.8 else propose(trial, menu, arena, tuning.holes, random)
            lanes.ages[lane] = FREE
            if reach(trial, menu, arena, target, spared, tuning.holes, random):
                put(trial, lanes, lane)
                lanes.ages[lane], lanes.squares[lane] = 0, 0.0
                lanes.luck[lane] = -math.log(uniform(random) * 0.999 + 1e-12)
                for i in range(trial.filled[0]):
                    lanes.squares[lane] += 2 * trial.radii[i] ** 2
            else:
                scratch.work[0] += FAILED_WORK
        if lanes.ages[lane] != FREE and lanes.filled[lane] > count:
            count, squares = lanes.filled[lane], lanes.squares[lane]
    scratch.work[0] += 40 + max(count, FEWEST) * (9 + (count + 3 * len(arena.zones)) / 30)
    advance(lanes, arena, count, math.sqrt(squares / (2 * count + 1)))


@inner_kernel
def _outcome(chain: Chain, lane: int, limit: float) -> float:
    """The energy of the lane's trial, which is then in `trial`. It is infinite if that is hopeless, or still moving."""
    _, trial, menu, arena, lanes, scratch, tuning = chain
    if lanes.ages[lane] == FREE:
        return math.inf
    energy = float(lanes.energies[0, ENERGY, lane])
    progress = lanes.energies[0, EARLIER_ENERGY, lane] - energy
    lanes.ages[lane] += 1
    is_hopeless = energy - tuning.patience * progress > limit
    is_moving = abs(progress) > STALLED * energy and lanes.ages[lane] < tuning.oldest and energy > NEARLY_LEGAL
    if is_moving and not is_hopeless:
        return math.inf
    lanes.ages[lane] = FREE
    if is_hopeless or (energy > limit and not tuning.relaxes_all):
        return math.inf
    take(lanes, lane, menu, trial)
    if energy <= NEARLY_LEGAL or tuning.relaxes_all:
        return relax(trial, arena, scratch, limit, tuning.patience)
    return energy
