"""The one judge of patterns. Every layout passes it before the LP sees it, and every plan before it is shown."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import evolve

from cgpack.kinds.common.wording import naming
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import show
from cgpack.model.limits import PARTS_PER_PATTERN
from cgpack.model.space import TOLERANCE, Layout, Problem, Spot


def layout_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    """Every way in which the layout breaks the rules, as sentences."""
    spots, space = layout.spots, problem.space
    if not all(0 <= spot.piece < len(problem.pieces) and math.isfinite(spot.x + spot.y + spot.z) for spot in spots):
        yield "a piece is unknown, or a coordinate is not finite"
    elif space.coil != (0 < layout.pitch < math.inf) or (layout.pitch and not space.coil):
        yield "a pattern has a pitch on a coil, and only there"
    elif space.is_slit != (0 < layout.coil_width < math.inf) or (layout.coil_width and not space.is_slit):
        yield "a pattern has a coil_width on a coil that is slit to order, and only there"
    elif spots:
        if space.max_weight < math.inf:
            weight = math.fsum(problem.pieces[spot.piece].weight for spot in spots)
            if problem.rules.spacer_weight and kind_of(problem).in_layers(space):
                weight += problem.rules.spacer_weight * (len(layers(spots)) - 1)
            if weight > space.max_weight + TOLERANCE:
                yield f"it weighs {show(weight)}, more than the max_weight of {show(space.max_weight)}"
        turned_wrongly = list(kind_of(problem).turning_faults(problem, spots))
        yield from turned_wrongly or _placing_faults(problem, layout)
        if space.outline and not (turned_wrongly or kind_of(problem).drawn):
            yield from _outline_faults(problem, spots)


def layers(spots: Sequence[Spot]) -> dict[float, list[Spot]]:
    """The spots by their z, from the floor up."""
    levels = defaultdict(list)
    for spot in spots:
        levels[round(spot.z, 6)].append(spot)
    return dict(sorted(levels.items()))


def _placing_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    spots = layout.spots
    kind = kind_of(problem)
    if kind.axes != 2:
        yield from kind.placing_faults(problem, spots)
    elif kind.in_layers(problem.space):
        yield from _layered_faults(problem, spots)
    elif any(spot.z for spot in spots):
        yield "it has layers, but the stock has no height"
    elif problem.space.coil:
        yield from _coil_faults(problem, layout)
    else:
        yield from kind.placing_faults(problem, spots)


def _outline_faults(problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
    """For discs and rectangles, whose own rules know only the bounding box of the stock."""
    from cgpack.kinds.sheets.room import blocks_beyond_outline  # it loads shapely

    corners = np.array([spot[1:3] for spot in spots], float)
    boxes = np.hstack([corners, corners + [spot.size or (0, 0) for spot in spots]])
    radii = np.array([problem.pieces[spot.piece].diameter / 2 for spot in spots])
    for index in np.flatnonzero(blocks_beyond_outline(problem.space, problem.rules.margin, boxes, radii)).tolist():
        yield f"{naming(problem, spots[index], 2)} crosses the {'margin' if problem.rules.margin else 'edge'}"


def _layered_faults(problem: Problem, spots: Sequence[Spot]) -> Iterator[str]:
    """A layer may stand higher than it must, so that any part of a legal layout is legal. Plans are held to more."""
    floor, levels = 0.0, layers(spots)
    air = ", with the headroom" if problem.rules.headroom else ""
    if len(levels) > problem.space.max_layers:
        yield f"it has {len(levels)} layers, more than the max_layers of {problem.space.max_layers}"
    for z, layer in levels.items():
        yield from kind_of(problem).placing_faults(problem, layer)
        pieces = [problem.pieces[piece] for piece in {spot.piece for spot in layer}]
        needed = max(piece.height for piece in pieces) + problem.rules.headroom
        if len({piece.nominal_height for piece in pieces}) > 1 and problem.rules.layer_heights == "equal":
            yield f"the layer at z = {show(z)} mixes heights"
        if floor == math.inf:
            yield f"the layer at z = {show(z)} stands above a part that is taller than every post"
        elif z < floor - 2 * TOLERANCE or z + needed > problem.space.height + 2 * TOLERANCE:
            yield f"the layer at z = {show(z)} hits the one below it, or the lid{air}"
        floor = z + problem.rules.rise(needed)


def _coil_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    """A stroke is legal if it is so beside every later stroke that it can reach."""
    problem = evolve(problem, space=evolve(problem.space, width=problem.space.width or layout.coil_width))
    longest = max(kind_of(problem).diagonal(problem.pieces[spot.piece]) for spot in layout.spots)
    span = max(spot.x for spot in layout.spots) - min(spot.x for spot in layout.spots) + longest + problem.rules.gap
    strokes = math.ceil(span / layout.pitch) + 1
    if strokes * len(layout.spots) > 4 * PARTS_PER_PATTERN.most:
        yield "its parts reach over too many strokes"
        return
    run = [spot._replace(x=spot.x + stroke * layout.pitch) for stroke in range(strokes) for spot in layout.spots]
    yield from kind_of(problem).placing_faults(problem, run)
