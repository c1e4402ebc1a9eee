"""Stock of any outline. Shapely is slow to load, so `room` waits for stock that has one."""

from functools import lru_cache
from typing import TypeVar

from attrs import evolve

from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.space import Ring, Space, moved_ring

Sheet = TypeVar("Sheet", bound=Space)


def outline_fault(outline: Ring, holes: tuple[Ring, ...]) -> str | None:
    import shapely

    if (shape := shapely.Polygon(outline, holes)).is_valid:
        return None
    cause, _, place = shapely.is_valid_reason(shape).lower().partition("[")
    return f"{cause} at ({place.rstrip(']').replace(' ', ', ')})"


def at_origin(space: Sheet) -> Sheet:
    """With the lowest corner of its bounding box there."""
    left, bottom = space.corner
    if not (left or bottom):
        return space
    outline, *holes = (moved_ring(ring, -left, -bottom) for ring in (space.outline, *space.holes))
    zones = (evolve(zone, x=tidy(zone.x - left), y=tidy(zone.y - bottom)) for zone in space.keep_out)
    return evolve(space, outline=outline, holes=tuple(holes), keep_out=tuple(zones))


def with_outline_as_zones(space: Sheet, margin: float) -> Sheet:
    """For searches that know only zones: these cover at least all that is beyond the outline or in the margin."""
    return _zoned(space, margin) if space.outline else space  # type: ignore[return-value]


def with_outlines_as_zones(job: Job) -> Job:
    return evolve(job, stock=tuple(with_outline_as_zones(stock, job.rules.margin) for stock in job.stock))


def as_bounding_rectangle(space: Sheet) -> Sheet:
    """For proofs: all that is legal on the space is legal on this. Its new zones are surely missing metal."""
    if not space.outline:
        return space
    from cgpack.kinds.sheets.room import missing_boxes

    return evolve(space, outline=(), holes=(), keep_out=(*space.keep_out, *missing_boxes(space)))


@lru_cache(1024)
def _zoned(space: Space, margin: float) -> Space:
    from cgpack.kinds.sheets.room import covering_boxes

    return evolve(space, keep_out=tuple(dict.fromkeys((*space.keep_out, *covering_boxes(space, margin)))))
