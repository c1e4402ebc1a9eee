"""Whole plans for rectangles, and for true shapes by their bounding boxes, by goal-driven ruin and recreate."""

import math

from cgpack.plugin import FEW_COPIES, Improver, Job, Stock, mean_copies, size_of
from cgpack_ruin.improver import RuinImprover

MOST_PIECES = 20_000
SOME_COPIES = 20  # of one size, in the mean
BOXY = 0.9  # parts that fill so much of their bounding boxes lose little in them
LEADING, RIVAL, OUTSIDER, TAIL = 0.7, 0.25, 0.05, 0.02  # shares of the time


def create(job: Job, goal: str) -> Improver | None:
    """Whole plans of rectangles in short runs, by ruin and recreate."""
    rules, stock = job.rules, [each for each in job.stock if _suits(job, each)]
    if goal != "solve" or job.kind not in ("rectangles", "shapes") or not stock:
        return None
    if job.schedule or rules.items_per_pattern:
        return None
    copies, is_boxy = mean_copies(job), _filling(job) >= BOXY
    races = copies <= SOME_COPIES and sum(item.wanted(goal) for item in job.items) <= MOST_PIECES
    if not (is_boxy or (races and copies <= FEW_COPIES)):
        return None
    share = TAIL if not races else OUTSIDER if not is_boxy else LEADING if copies <= FEW_COPIES else RIVAL
    return RuinImprover(job, stock, share, races)


def _suits(job: Job, stock: Stock) -> bool:
    """Trees of boards know no zones, and no blade that is too short."""
    is_plain = not stock.keep_out and max(stock.sides) <= job.rules.max_cut
    return not (stock.coil or stock.height) and (job.rules.cuts == "free" or is_plain)


def _filling(job: Job) -> float:
    areas = boxes = 0.0
    for item in job.items:
        areas += item.wanted("solve") * size_of(job, item)
        boxes += item.wanted("solve") * min(map(math.prod, item.orientations(job.kind)))
    return areas / boxes if boxes else 0
