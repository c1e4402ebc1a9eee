"""A legal layer of circles and nested rings."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from cgpack.kinds.common.pairs import overlapping_batches
from cgpack.kinds.common.wording import naming, zone_fault
from cgpack.kinds.common.zones import covering
from cgpack.model.arrays import Floats, Ints
from cgpack.model.space import TOLERANCE, Problem, Spot

FEW = 64  # circles, up to which to try every pair is quicker than a sweep


def circle_faults(problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
    space, rules = problem.space, problem.rules
    centres, radii = _discs(problem, spots)
    if space.diameter:
        room = space.diameter / 2 - np.hypot(*(centres - space.diameter / 2).T)
    else:
        room = np.minimum(centres, (space.length, space.width) - centres)[:, int(space.coil) :].min(axis=1)
    for index in np.flatnonzero(room < radii + rules.margin - TOLERANCE).tolist():
        yield f"{naming(problem, spots[index], 2)} crosses the {'margin' if rules.margin else 'edge'}"
    if space.keep_out:
        for index in np.flatnonzero(covering(space.keep_out, centres, centres, radii + rules.zone_gap)).tolist():
            yield zone_fault(problem, spots[index], 2)
    hosts, clashes = _nests(problem, spots, centres, radii)
    for first, second, overlap in clashes:
        # A ring's wall stands between parts in different bores, so only neighbours in one space owe the gap.
        if overlap or hosts.get(first) == hosts.get(second):
            fault = "overlap" if overlap else "are too close"
            yield f"{naming(problem, spots[first], 2)} and {naming(problem, spots[second], 2)} {fault}"
    if rules.nesting == "single" and len(set(hosts.values())) < len(hosts):
        yield 'two parts lie side by side in one bore, and nesting is "single"'


def nests(problem: Problem, spots: Sequence[Spot]) -> tuple[dict[int, int], list[tuple[int, int, bool]]]:
    """The ring directly around each nested part; and all other close pairs, with whether they overlap."""
    return _nests(problem, spots, *_discs(problem, spots))


def _nests(
    problem: Problem, spots: Sequence[Spot], centres: Floats, radii: Floats
) -> tuple[dict[int, int], list[tuple[int, int, bool]]]:
    rules = problem.rules
    radius = radii.tolist()
    hosts: dict[int, int] = {}
    clashes = []
    for large, small in _close_pairs(centres, radii + rules.gap / 2, rules.layout == "squares"):
        if radius[large] < radius[small]:
            large, small = small, large
        apart = math.hypot(spots[large].x - spots[small].x, spots[large].y - spots[small].y)
        bore = problem.pieces[spots[large].piece].inner_diameter / 2
        if rules.nesting == "none" or apart + radius[small] + rules.clearance > bore + TOLERANCE:
            clashes.append((large, small, apart < radius[large] + radius[small] - TOLERANCE))
        elif small not in hosts or radius[large] < radius[hosts[small]]:
            hosts[small] = large
    return hosts, clashes


def _close_pairs(centres: Floats, reach: Floats, as_squares: bool) -> Iterator[tuple[int, int]]:
    x, y = centres.T
    low, high = centres - reach[:, None], centres + reach[:, None]
    batches = [_all_pairs(len(centres))] if len(centres) <= FEW else overlapping_batches(low, high)
    for first, second in batches:
        across, along = np.abs(x[first] - x[second]), np.abs(y[first] - y[second])
        apart = np.maximum(across, along) if as_squares else np.sqrt(across**2 + along**2)
        close = apart < reach[first] + reach[second] - TOLERANCE
        yield from zip(first[close].tolist(), second[close].tolist())


@cache
def _all_pairs(count: int) -> tuple[Ints, ...]:
    return np.triu_indices(count, 1)


def _discs(problem: Problem, spots: Sequence[Spot]) -> tuple[Floats, Floats]:
    table = np.array([(spot.x, spot.y, problem.pieces[spot.piece].diameter / 2) for spot in spots], float)
    return table[:, :2], table[:, 2]
