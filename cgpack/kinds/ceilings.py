"""Ceilings: a share of the space for each piece, such that no legal pattern's shares add up to more than 1."""

import math
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from cgpack.kinds.common.block_ceilings import dual_feasible
from cgpack.kinds.common.stacks import stack_ceilings
from cgpack.kinds.registry import kind_of
from cgpack.model.arrays import Floats
from cgpack.model.decimals import scaled, whole_scale
from cgpack.model.space import TOLERANCE, Problem

MOST_FLOORS = 3  # of a layer's ceilings beside the first, those with the largest shares serve the whole stack
SAFETY = 1 - 1e-12  # rounding must never push a share up
SLIT_ALLOWANCE = 1e-5  # of a part's area, for what the tolerance takes off it
LONG_RUN = 100_000  # a coil is judged as a sheet this many times as long as its longest part
LARGEST_WHOLE = 1e17  # so that a small multiple still fits 64 bits
LONGEST_SHEET = 5e10  # whose whole-number length still fits 64 bits


def ceilings(problem: Problem) -> Floats:
    """One ceiling a row. On a coil the shares add up to at most the layout's feed."""
    if problem.space.coil:
        return _coil_ceilings(problem)
    if kind_of(problem).in_layers(problem.space):
        return np.array([*_layered_ceilings(problem), *_weight_ceilings(problem)]) * SAFETY
    return np.array([*_floor_ceilings(problem), *_weight_ceilings(problem)]) * SAFETY


def _floor_ceilings(problem: Problem) -> list[Floats]:
    """Of a space with no layers, or of one layer."""
    kind = kind_of(problem)
    nested = problem.rules.nesting != "none" and not kind.drawn and any(each.inner_diameter for each in problem.pieces)
    return [_areas(problem)] if nested else kind.ceilings(problem)


def _areas(problem: Problem) -> Floats:
    kind = kind_of(problem)
    return (
        np.array([kind.least_size(piece, True) for piece in problem.pieces])
        / kind.size(problem.space)
        * (1 - TOLERANCE)
    )


def _layered_ceilings(problem: Problem) -> Iterator[Floats]:
    """Volume; a layer's ceiling times its share of the stack; and the weight of the ware with that of its shelves."""
    space, rules, heights = problem.space, problem.rules, [piece.height for piece in problem.pieces]
    yield _areas(problem) * heights / space.height
    plain, *others = _floor_ceilings(evolve(problem, space=evolve(space, height=0)))
    for layer in (plain, *sorted(others, key=np.sum, reverse=True)[:MOST_FLOORS]):
        for stack in stack_ceilings(rules, space.height, space.max_layers, heights):
            yield layer * stack
        if rules.spacer_weight and space.max_weight < math.inf:
            # Every layer is charged a shelf, and the limit grows by the one that the floor saves.
            weights = np.array([piece.weight for piece in problem.pieces]) + rules.spacer_weight * layer
            yield weights / (space.max_weight + rules.spacer_weight + 2 * TOLERANCE)


def _weight_ceilings(problem: Problem) -> list[Floats]:
    limit, weights = problem.space.max_weight, [piece.weight for piece in problem.pieces]
    if limit == math.inf or not any(weights):
        return []
    scale = whole_scale([limit, *weights])
    if limit * scale > LARGEST_WHOLE:
        return [np.array(weights) / limit]
    whole = np.array([scaled(min(weight, 2 * limit + 1), scale) for weight in weights], np.int64)
    return list(dual_feasible(whole, max(scaled(limit, scale), 1), steps=6))


def _coil_ceilings(problem: Problem) -> Floats:
    """Repeating a stroke fills a long sheet, but for its two ends; so that sheet's ceilings hold per unit of length."""
    kind, rules = kind_of(problem), problem.rules
    if problem.space.is_slit:
        return np.array([[kind.least_size(piece, True) for piece in problem.pieces]]) * (1 - SLIT_ALLOWANCE)
    longest = max(map(kind.diagonal, problem.pieces)) + rules.gap + 2 * rules.margin
    sheet = evolve(problem.space, coil=False, length=math.ceil(min(LONG_RUN * longest, LONGEST_SHEET)))
    rows = ceilings(evolve(problem, space=sheet)) * (sheet.length - 4 * longest)
    if rules.lanes is None or kind.drawn:
        return rows
    # Each part needs a pitch as long as itself, and shares it with so few others.
    shortest = np.array([min(turn[0] for turn in kind.orientations(piece)) for piece in problem.pieces])
    return np.vstack([rows, (shortest + rules.gap - 2 * TOLERANCE) / rules.lanes])
