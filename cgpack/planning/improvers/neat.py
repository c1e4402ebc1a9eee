"""Layouts that are easy to set by hand: each article together, in rows, from one end."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cgpack.kinds.common.grids import SLACK
from cgpack.kinds.common.zones import chord, covering
from cgpack.kinds.kind import Kind
from cgpack.model.arrays import Floats
from cgpack.model.space import Problem, Spot

NEAR = 0.3  # of the smaller one's width: two parts that are no further apart than this, and the gap, are neighbours
NUDGE = 0.01  # of the stock's length: the step by which a row gets past a post, or into a round shelf
MOST_DROPPED = 120  # circles; it takes the cube of this


class Disorder(NamedTuple):
    """Less is neater, in this order."""

    groups: int  # of neighbours of one article
    rows: int
    reach: float


def disorder(boxes: Floats, names: Sequence[str], gap: float) -> Disorder:
    """`boxes` are the parts' outlines, a row each."""
    low, high, radii = boxes[:, :2], boxes[:, 2:4], boxes[:, 4]
    apart = np.linalg.norm(np.maximum(np.maximum(low[:, None] - high, low - high[:, None]), 0), axis=2)
    widths = (high - low).min(axis=1) + 2 * radii
    are_near = apart - radii - radii[:, None] <= gap + NEAR * np.minimum(widths, widths[:, None])
    linked = are_near & np.equal.outer(names, names)
    group = np.arange(len(names))
    while (group != (lowest := np.where(linked, group, len(group)).min(axis=1))).any():
        group = lowest
    rows = min(len(np.unique(low[:, axis].round(2))) for axis in (0, 1))
    return Disorder(len(np.unique(group)), rows, round(float((high[:, 0] + radii).max()), 2))


def neat_layouts(kind: Kind, problem: Problem, pieces: Sequence[int]) -> Iterator[list[Spot]]:
    """Of all these pieces in one flat space, the plainest first. The caller checks them."""
    orders = [sorted(pieces, key=lambda n: (-kind.size(problem.pieces[n]), problem.pieces[n].name, n))]
    for is_strict in (True, False):
        for turned in (False, True):
            yield from _in_rows(kind, problem, orders[0], is_strict, turned)
    may_stagger = problem.rules.layout == "free" and len(pieces) <= MOST_DROPPED
    if may_stagger and all(problem.pieces[piece].diameter for piece in pieces):
        articles = [list(own) for _, own in groupby(orders[0], lambda piece: problem.pieces[piece].name)]
        orders += [
            [n for own in (*articles[first:], *articles[:first]) for n in own] for first in range(1, len(articles))
        ]
        for order in orders[:3]:
            yield from _dropped(kind, problem, order)


def _in_rows(kind: Kind, problem: Problem, order: list[int], is_strict: bool, turned: bool) -> Iterator[list[Spot]]:
    """Straight ones across the width. If `is_strict`, no two articles share a row."""
    space, rules = problem.space, problem.rules
    spots: list[Spot] = []
    x, waiting = rules.margin, order[::-1]
    nudge = NUDGE * space.sides[0]

    def turn_of(piece: int) -> tuple[float, ...]:
        turns = kind.orientations(problem.pieces[piece])
        tightest = [turn for turn in turns if math.prod(turn) <= min(map(math.prod, turns)) + SLACK]
        return max(tightest) if turned else min(tightest)

    turns = {piece: turn_of(piece) for piece in set(order)}
    while waiting:
        lead, depth = problem.pieces[waiting[-1]], turns[waiting[-1]][0]
        if x + depth > space.sides[0] - rules.margin + SLACK:
            return
        (y, end), placed = _chord(problem, x, depth, bool(lead.diameter)), len(spots)
        while waiting and (turn := turns[waiting[-1]])[0] <= depth and y + turn[1] <= end + SLACK:
            piece, corner = problem.pieces[waiting[-1]], np.array([[x + (depth - turn[0]) / 2, y]])
            if is_strict and piece.name != lead.name:
                break
            radius = piece.diameter / 2
            if space.keep_out and covering(space.keep_out, corner + radius, corner + turn - radius, radius, 0)[0]:
                y += nudge
                continue
            spots.append(kind.spot_in(waiting.pop(), piece, turn, float(corner[0, 0]), y, 0))
            y += turn[1] + rules.gap
        x += depth + rules.gap if len(spots) > placed else nudge
    yield spots


def _chord(problem: Problem, x: float, depth: float, is_round: bool) -> tuple[float, float]:
    """Where a row may begin and end."""
    space, margin = problem.space, problem.rules.margin
    if not space.diameter:
        return margin, space.width - margin
    return chord(space, margin, x, depth, is_round)


def _dropped(kind: Kind, problem: Problem, order: list[int]) -> Iterator[list[Spot]]:
    """Each circle goes as near to the end as it can, against two others or against the edge."""
    space, rules = problem.space, problem.rules
    placed = np.array([(z.x, z.y, z.diameter / 2 - rules.gap) for z in space.keep_out if z.diameter]).reshape(-1, 3)
    spots = []
    for index in order:
        piece = problem.pieces[index]
        radius = piece.diameter / 2
        around = placed + np.array([0, 0, radius + rules.gap])  # where its centre may not be
        places = _resting_places(problem, around, rules.margin + radius)
        is_free = (np.linalg.norm(places[:, None] - around[:, :2], axis=2) >= around[:, 2] - SLACK).all(axis=1)
        places = places[is_free & ~covering(space.keep_out, places, places, radius, SLACK)]
        if not len(places):
            return
        x, y = min(places.tolist(), key=lambda place: (round(place[0], 3), place[1]))
        placed = np.vstack([placed, (x, y, radius)])
        spots.append(kind.spot_in(index, piece, (2 * radius, 2 * radius), x - radius, y - radius, 0))
    yield spots


def _resting_places(problem: Problem, around: Floats, edge: float) -> Floats:
    """Within the stock: its corners, and where two of the circles meet each other or a side."""
    space = problem.space
    far = np.array(space.sides[:2]) - edge
    if space.diameter:
        middle = space.diameter / 2
        places = np.vstack([(edge, middle), _crossings(np.vstack([around, (middle, middle, middle - edge)]))])
        return np.asarray(places[np.linalg.norm(places - middle, axis=1) <= middle - edge + SLACK])
    found = [np.array([(edge, edge), (edge, far[1])]), _crossings(around)]
    for axis, side in ((0, edge), (1, edge), (1, far[1])):
        near = around[np.abs(around[:, axis] - side) <= around[:, 2]]
        along = np.sqrt(near[:, 2] ** 2 - (near[:, axis] - side) ** 2)
        for at in (near[:, 1 - axis] + along, near[:, 1 - axis] - along):
            found.append(np.column_stack([at, np.full(len(at), side)] if axis else [np.full(len(at), side), at]))
    places = np.vstack(found)
    return np.asarray(places[((places >= edge - SLACK) & (places <= far + SLACK)).all(axis=1)])


def _crossings(circles: Floats) -> Floats:
    first, second = (circles[which] for which in np.triu_indices(len(circles), 1))
    apart = np.linalg.norm(second[:, :2] - first[:, :2], axis=1)
    meet = (apart > np.abs(first[:, 2] - second[:, 2])) & (apart <= first[:, 2] + second[:, 2])
    first, second, squared = first[meet], second[meet], apart[meet, None] ** 2
    line = second[:, :2] - first[:, :2]
    along = (first[:, 2:] ** 2 - second[:, 2:] ** 2 + squared) / (2 * squared)
    aside = np.sqrt(np.maximum(first[:, 2:] ** 2 / squared - along**2, 0)) * line[:, ::-1] * (1, -1)
    return np.vstack([first[:, :2] + along * line + aside, first[:, :2] + along * line - aside])
