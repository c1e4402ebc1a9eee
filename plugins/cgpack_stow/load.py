"""One pattern under the hands of the kernels."""

import numpy as np
from attrs import evolve

from cgpack.plugin import Floats, Job, Pattern, Turn, is_legal, is_vehicle
from cgpack_stow.records import BORNE, IS_IN, LENGTH, MASS, UNSTACKABLE, Hold, Stowage, X, Y
from cgpack_stow.restowing import restow

LEAST_SUPPORT = 0.8  # of a box that is moved, whatever the rules allow
STRETCH = 1  # the effort between two looks at the clock
WORK = 200_000  # in a stretch: tries, times the square of the boxes
MOST_TRIES = 300  # in a stretch
PATIENCE = 60  # tries without a gain, for each box


def restowed(job: Job, pattern: Pattern, turn: Turn, random: np.random.Generator) -> Pattern:
    hold, count = _hold(job, pattern), len(pattern.placements)
    origin = np.array([job.rules.margin, job.rules.margin, 0])
    boxes = np.zeros((count, BORNE + 1))
    boxes[:, : IS_IN + 1] = [(p.x, p.y, p.z, p.length, p.width, p.height, 1) for p in pattern.placements]
    boxes[:, :LENGTH] -= origin
    stowage = Stowage(boxes.copy(), boxes, np.zeros(count, np.int64), np.zeros(count), random.integers(2**62, size=1))
    tries, fruitless = min(1 + WORK // count**2, MOST_TRIES), 0
    for _ in turn.stretches(STRETCH):
        fruitless = 0 if restow(stowage, hold, tries) else fruitless + tries
        if fruitless > PATIENCE * count:
            break
    if not len(hold.zones):
        _centre(boxes, hold)
    boxes[:, :LENGTH] += origin
    keys = "x", "y", "z", "length", "width", "height"
    parts = [evolve(part, **dict(zip(keys, box))) for part, box in zip(pattern.placements, boxes.round(9).tolist())]
    if set(parts) == set(pattern.placements):
        return pattern
    stowed = evolve(pattern, placements=tuple(sorted(parts, key=lambda part: (part.z, part.x, part.y))))
    # A box that overhung two others may have been put under a strain that the kernels round otherwise.
    return stowed if is_legal(job, stowed) else pattern


def _centre(boxes: Floats, hold: Hold) -> None:
    """Move the whole load, by a whole number, so that its centre of mass is as near the middle as can be."""
    for axis in (Y,) if hold.is_vehicle else (X, Y):
        starts, sizes = boxes[:, axis], boxes[:, LENGTH + axis]
        wanted = hold.sides[axis] / 2 - hold.facts[:, MASS] @ (starts + sizes / 2)
        starts += np.trunc(np.clip(wanted, -starts.min(), hold.sides[axis] - (starts + sizes).max()).round(9))


def _hold(job: Job, pattern: Pattern) -> Hold:
    stock, rules = job.stock_named[pattern.stock], job.rules
    items = [job.named[part.item] for part in pattern.placements]
    weights = np.array([item.weight * part.holds for item, part in zip(items, pattern.placements)], float)
    masses = weights if weights.any() else np.array([item.length * item.width * item.height for item in items], float)
    strengths = [item.max_load if item.stackable else UNSTACKABLE for item in items]
    turns = [item.orientations(job.kind) for item in items]
    facts = np.column_stack([masses / masses.sum(), weights, strengths, list(map(len, turns))])
    zones = [
        (
            zone.x - zone.diameter / 2 - rules.margin,
            zone.y - zone.diameter / 2 - rules.margin,
            0,
            zone.length + zone.diameter,
            zone.width + zone.diameter,
        )
        for zone in stock.keep_out
    ]
    return Hold(
        np.array([stock.length - 2 * rules.margin, stock.width - 2 * rules.margin, stock.height], float),
        np.array(zones, float).reshape(-1, 5),
        facts,
        np.array([(own * 6)[:6] for own in turns], float),
        float(rules.gap),
        float(max(rules.least_support, LEAST_SUPPORT)),
        is_vehicle(job, stock),
    )
