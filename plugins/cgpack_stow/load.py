"""A few loads under the hands of the kernels."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from cgpack.plugin import Floats, Job, Pattern, Placement, Turn, is_legal, is_vehicle
from cgpack_stow.records import LENGTH, MASS, UNIT, UNSTACKABLE, Hold, Stowage, X, Y
from cgpack_stow.restowing import restow

LEAST_SUPPORT = 0.8  # of a box that is moved, whatever the rules allow
STRETCH = 1  # the effort between two looks at the clock
WORK = 200_000  # in a stretch: tries, times the square of the boxes
MOST_TRIES = 300  # in a stretch
KEYS = "x", "y", "z", "length", "width", "height"
PATIENCE = 20  # tries without a gain, for each box


def restowed(job: Job, patterns: Sequence[Pattern], turn: Turn, random: np.random.Generator) -> list[Pattern]:
    """They are of one stock, and any box may move from one to another. A load may end up empty."""
    parts = [part for pattern in patterns for part in pattern.placements]
    hold, count = _hold(job, patterns, parts), len(parts)
    origin = np.array([job.rules.margin, job.rules.margin, 0])
    rows = (
        (p.x, p.y, p.z, p.length, p.width, p.height, unit, 0)
        for unit, each in enumerate(patterns)
        for p in each.placements
    )
    boxes = np.array(list(rows), float)
    boxes[:, :LENGTH] -= origin
    state = random.integers(2**62, size=1)
    stowage = Stowage(boxes.copy(), boxes, np.zeros(count, np.int64), np.zeros(count), np.zeros(hold.units), state)
    tries, fruitless = min(1 + WORK // count**2, MOST_TRIES), 0
    for _ in turn.stretches(STRETCH):
        fruitless = 0 if restow(stowage, hold, tries) else fruitless + tries
        if fruitless > PATIENCE * count:
            break
    stowed = []
    for unit, pattern in enumerate(patterns):
        own = np.flatnonzero(boxes[:, UNIT] == unit)
        load = _centred(boxes[own], hold.facts[own, MASS], hold)
        load[:, :LENGTH] += origin
        placed = [evolve(parts[n], **dict(zip(KEYS, box))) for n, box in zip(own.tolist(), load.round(9).tolist())]
        placed.sort(key=lambda part: (part.z, part.x, part.y))
        stowed.append(pattern if set(placed) == set(pattern.placements) else evolve(pattern, placements=tuple(placed)))
    # The checker may share the weight on a box that is all but crushed a hair differently.
    return stowed if all(is_legal(job, each) for each in stowed if each not in patterns) else list(patterns)


def _centred(boxes: Floats, masses: Floats, hold: Hold) -> Floats:
    """The whole load moves, by a whole number, so that its centre of mass is as near the middle as can be."""
    if len(hold.zones) or not masses.any():
        return boxes
    for axis in (Y,) if hold.is_vehicle else (X, Y):
        starts, sizes = boxes[:, axis], boxes[:, LENGTH + axis]
        wanted = hold.sides[axis] / 2 - np.average(starts + sizes / 2, weights=masses)
        starts += np.trunc(np.clip(wanted, -starts.min(), hold.sides[axis] - (starts + sizes).max()).round(9))
    return boxes


def _hold(job: Job, patterns: Sequence[Pattern], parts: Sequence[Placement]) -> Hold:
    stock, rules = job.stock_named[patterns[0].stock], job.rules
    items = [job.named[part.item] for part in parts]
    weights = np.array([item.weight * part.holds for item, part in zip(items, parts)], float)
    masses = weights if weights.any() else np.array([item.length * item.width * item.height for item in items], float)
    strengths = [item.max_load if item.stackable else UNSTACKABLE for item in items]
    turns = [item.orientations(job.kind) for item in items]
    facts = np.column_stack([masses / masses.max(), weights, strengths, list(map(len, turns))])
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
        len(patterns),
        float(stock.max_weight),
        np.array([stock.length - 2 * rules.margin, stock.width - 2 * rules.margin, stock.height], float),
        np.array(zones, float).reshape(-1, 5),
        facts,
        np.array([(own * 6)[:6] for own in turns], float),
        float(rules.gap),
        float(max(rules.least_support, LEAST_SUPPORT)),
        is_vehicle(job, stock),
    )
