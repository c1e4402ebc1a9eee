"""One size in a plain square grid: the plan that needs no search, and the yardstick for savings."""

import math
from collections.abc import Mapping
from itertools import islice, product

import numpy as np
from attrs import evolve

from cgpack.kinds.common.zones import covering, free_place
from cgpack.kinds.kind import Kind
from cgpack.model.arrays import Floats
from cgpack.model.space import ZONE_SLACK, Layout, Problem, Spot

Turn = tuple[float, ...]
SLACK = 1e-7  # lets a row that fits exactly survive floating-point division


def best_grid(kind: Kind, problem: Problem, index: int, most: int, levels: Mapping[Turn, list[float]]) -> Layout:
    """In the orientation that holds the most. `levels` are the heights at which each orientation can stand."""
    layouts = [_turned_grid(kind, problem, index, turn, most, heights) for turn, heights in levels.items()]
    return max(layouts, key=lambda layout: len(layout.spots) / layout.feed)


def _turned_grid(kind: Kind, problem: Problem, index: int, turn: Turn, most: int, levels: list[float]) -> Layout:
    space, rules = problem.space, problem.rules
    piece = problem.pieces[index]
    radius = piece.diameter / 2
    if space.is_slit:
        width = math.ceil(round((turn[1] + 2 * rules.margin) * 1e4, 4)) / 1e4
        one_lane = evolve(problem, space=evolve(space, width=width))
        return evolve(_turned_grid(kind, one_lane, index, turn, 1, levels), coil_width=width)
    places = _floor(problem, turn, radius, most)[:most].tolist()
    levels = levels[: math.ceil(most / max(len(places), 1))]
    corners = islice(product(levels, places), most)
    if radius:
        pose = kind.spot_in(index, piece, turn, 0, 0, 0).size
        spots = [Spot(index, x, y, z, pose) for z, (x, y) in corners]
    else:
        spots = [kind.spot_in(index, piece, turn, x, y, z) for z, (x, y) in corners]
    if rules.spacer_weight and kind.in_layers(space):
        weights = np.arange(1, len(spots) + 1) * problem.pieces[index].weight
        weights = weights + np.arange(len(spots)) // max(len(places), 1) * rules.spacer_weight
        spots = spots[: np.count_nonzero(weights <= space.max_weight + SLACK)]
    return Layout(spots, coil_pitch(turn[0] + rules.gap) if space.coil else 0)


def coil_pitch(length: float) -> float:
    """Rounded up to the seven decimals that the search counts in."""
    return math.ceil(round(length * 1e7, 1)) / 1e7


def places_in_a_row(room: float, size: float, gap: float, margin: float, most: int) -> list[float]:
    count = math.floor((room - 2 * margin + gap + SLACK) / (size + gap))
    return [margin + place * (size + gap) for place in range(min(count, most))]


def _floor(problem: Problem, turn: Turn, radius: float, most: int) -> Floats:
    """The places on one level: centres of circles, or lowest corners."""
    space, rules = problem.space, problem.rules
    if space.keep_out or space.diameter:
        most = 1000  # some places will be lost, so lay out the whole of any grid of a sensible size
    ys = places_in_a_row(space.sides[1], turn[1], rules.gap, rules.margin, most)
    xs = [0.0] if space.coil else places_in_a_row(space.sides[0], turn[0], rules.gap, rules.margin, most)
    if not (space.keep_out or space.diameter):
        xs = xs[: math.ceil(most / max(len(ys), 1))]
    places = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2) + radius
    size = (0.0, 0.0) if radius else (turn[0], turn[1])
    if space.diameter and len(places):
        half = np.array(size) / 2
        places += space.diameter / 2 - places.mean(axis=0) - half
        furthest = np.hypot(*(np.abs(places + half - space.diameter / 2) + half).T)
        places = places[furthest <= space.diameter / 2 - rules.margin - radius + SLACK]
    places = places[~covering(space.keep_out, places, places + size, radius, ZONE_SLACK)]
    if (
        not len(places)
        and xs
        and ys
        and (radius or not space.diameter)
        and (place := free_place(space, rules.margin, size, radius))
    ):
        return np.array([place])
    return places
