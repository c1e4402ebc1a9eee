"""One load as the editor shows it: the stock, the rules of distance, the parts, and the checker's verdict."""

import math
from collections.abc import Mapping
from typing import Any

from attrs import asdict

from cgpack.files.job_records import plain
from cgpack.kinds.checker import misplaced, pattern_faults
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job, Stock
from cgpack.model.plan import Pattern, Plan
from cgpack.report.legend import legend
from cgpack.web.editor.poses import figure, pose_of

Json = dict[str, Any]
MOST_FAULTS, MOST_WAITING = 5, 200


def can_be_edited(job: Job, stock: Stock) -> bool:
    """A part on a coil meets its own copy in the next stroke, which the editor cannot show."""
    return kind_of(job).axes == 2 and not stock.coil


def board_view(job: Job, pattern: Pattern, waiting: Mapping[str, float]) -> Json:
    """`waiting` has the pieces that could be put on."""
    stock, rules, kind = job.stock_named[pattern.stock], job.rules, kind_of(job)
    keys = legend(Plan(goal="solve", status="unknown", objective=None, bound=None, job=job))
    offered = [name for name, pieces in waiting.items() if pieces > 0 and job.named[name].suits(stock)][:MOST_WAITING]
    items = [
        figure(job, job.named[name])
        | {"name": name, "key": keys[name].key, "colour": keys[name].colour, "size": keys[name].size}
        | {"waiting": None if waiting[name] == math.inf else max(waiting[name], 0), "isOffered": name in offered}
        | {"perStack": job.named[name].per_stack}
        for name in dict.fromkeys([*offered, *(part.item for part in pattern.placements)])
    ]
    faults = list(pattern_faults(job, job.named, stock, pattern))
    wrong = misplaced(job, pattern) if faults else set()
    parts = [
        asdict(pose_of(job, part)) | {"pinned": part.pinned, "isWrong": index in wrong}
        for index, part in enumerate(pattern.placements)
    ]
    distances = {"gap": rules.gap, "margin": rules.margin, "zoneGap": rules.zone_gap, "clearance": rules.clearance}
    # Between two rectangles the gap is measured along an axis, and so it is between discs that lie as squares.
    as_boxes = rules.layout == "squares" or not (kind.drawn or kind.centred)
    return {
        "stock": _stock_view(stock) | {"hasShelves": kind.in_layers(stock), "isOne": stock.available == 1},
        "rules": distances | {"nests": rules.nesting != "none", "asBoxes": as_boxes, "zonesInHoles": kind.drawn},
        "units": job.units,
        "items": items,
        "parts": parts,
        "isPinned": pattern.pinned,
        "faults": faults[:MOST_FAULTS],
    }


def _stock_view(stock: Stock) -> Json:
    (left, bottom), (length, width, _) = stock.corner, stock.sides
    outline = stock.outline or ((0, 0), (length, 0), (length, width), (0, width))
    form = {"radius": stock.diameter / 2} if stock.diameter else {"rings": [outline, *stock.holes]}
    return {
        "name": stock.name,
        "box": [left, bottom, left + length, bottom + width],
        "zones": plain(stock.keep_out),
    } | form
