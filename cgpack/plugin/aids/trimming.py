"""For pricers that lay out first and mind the caps, the zones and the weight afterwards."""

import math
from collections.abc import Iterable

from cgpack.kinds.registry import kind_of
from cgpack.model.space import ZONE_SLACK, Layout, Problem, Spot, Zone
from cgpack.plugin.contract import Request


def trim(problem: Problem, request: Request, spots: Iterable[Spot], pitch: float = 0) -> Layout:
    """The spots that are clear of keep-out zones and within the caps, less the poorest if they weigh too much.

    Boxes that then lack support, or would crush another, go too.
    """
    spots, pieces, zones = list(spots), problem.pieces, problem.space.keep_out
    if (zones or problem.space.outline) and kind_of(problem).drawn:
        spots, zones = kind_of(problem).in_the_clear(problem, spots), ()
    if problem.space.max_weight < math.inf:
        spots.sort(key=lambda spot: pieces[spot.piece].weight / max(request.values[spot.piece], 1))
    left, spare_weight, kept = request.caps.tolist(), problem.space.max_weight + 1e-9, []
    for spot in spots:
        piece = pieces[spot.piece]
        if left[spot.piece] < 1 or piece.weight > spare_weight:
            continue
        if not (zones and any(_covers(spot, piece.diameter / 2, zone) for zone in zones)):
            left[spot.piece] -= 1
            spare_weight -= piece.weight
            kept.append(spot)
    return Layout(kind_of(problem).stable(problem, kept), pitch)


def _covers(spot: Spot, radius: float, zone: Zone) -> bool:
    length, width = spot.size[:2] or (0, 0)
    across = max(zone.x - spot.x - length, spot.x - zone.x - zone.length)
    along = max(zone.y - spot.y - width, spot.y - zone.y - zone.width)
    apart = max(across, along) if min(across, along) < 0 else math.hypot(across, along)
    return apart < radius + zone.diameter / 2 - ZONE_SLACK
