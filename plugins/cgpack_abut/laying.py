"""Gives the parts of some sheets to a nester on each core, and turns the best result into patterns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from cgpack.plugin import Job, Pattern, Turn, width_of_a_cut
from cgpack_abut.nester import STEP, Nest, Nester
from cgpack_abut.pieces import Pieces
from cgpack_abut.tables import poses_on

STRETCH = 5  # the effort between two looks at the clock
MOST_POSES = 600


def laid_anew(job: Job, units: Sequence[Pattern], sheets: Sequence[str], turn: Turn) -> list[Pattern] | None:
    """The parts of the units on some of the sheets, which are names of stock. The last one's stock is filled last."""
    pieces = Pieces(job, units)
    if len(pieces.poses) > MOST_POSES:
        return None
    wanted = np.sum([pieces.counts(unit) for unit in units], axis=0)
    counts = Counter(sheets)
    slots = sorted(counts.items(), key=lambda slot: slot[0] == sheets[-1])
    tables = {name: poses_on(job, job.stock_named[name], pieces.poses) for name in counts}
    nesters = [Nester(tables, len(wanted), width_of_a_cut(job), random) for random in turn.random.spawn(turn.cores)]
    searches = [nester.search(slots, wanted, turn.effort * STEP) for nester in nesters]
    for _ in turn.stretches(STRETCH):
        if not any(turn.side_by_side([partial(_goes_on, search) for search in searches])):
            break
    best = min((nester.best for nester in nesters if nester.best), key=nesters[0].rank, default=None)
    if best is None or best.left.any():
        return None
    return [_pattern(nest, pieces, tables[nest.stock][1]) for nest in best.nests]


def _goes_on(search: Iterator[None]) -> bool:
    return len(list(islice(search, STRETCH))) == STRETCH


def _pattern(nest: Nest, pieces: Pieces, fixed: int) -> Pattern:
    rows = sorted(nest.parts.tolist(), key=lambda row: row[1:])
    parts = (part for pose, x, y in rows for part in pieces.placed(pieces.poses[int(pose) - fixed], x, y))
    return Pattern(nest.stock, nest.count, tuple(parts))
