"""Nests in which straight edges lie exactly one kerf apart: for common lines, and for a remnant in one piece."""

import math

from cgpack.plugin import Improver, Job, leaves_remnants


def create(job: Job, goal: str) -> Improver | None:
    """Lays parts edge to edge, so that they share their cuts and leave a whole remnant."""
    rules = job.rules
    if goal != "solve" or job.kind not in ("rectangles", "shapes") or not leaves_remnants(job):
        return None
    if not (rules.common_lines or rules.min_remnant) or rules.cuts != "free":
        return None
    if any(item.weight for item in job.items) and any(stock.max_weight < math.inf for stock in job.stock):
        return None
    from cgpack_abut.improver import Abut, is_sheet

    return Abut(job) if any(map(is_sheet, job.stock)) else None
