"""Beam search: each partial load is scored by completing it greedily, and the best few go on."""

import math
from collections.abc import Iterator

import numpy as np

from cgpack.plugin import Floats, Ints, lean_kernel
from cgpack_blocks.greedy import Scratch, best_blocks, place
from cgpack_blocks.records import LEFT, VALUE, Blocks, Hold
from cgpack_blocks.sieve import strike_out, strike_out_after
from cgpack_blocks.spaces import copy

WORK_PER_CALL = 5_000_000  # between looks at the stop signal


@lean_kernel
def _score_children(
    states: Floats,
    first: int,
    chosen: Ints,
    blocks: Blocks,
    hold: Hold,
    scratch: Scratch,
    left: Ints,
    children: Floats,
    finds: Floats,
) -> int:
    """Fill `children[parent]` with rows (score, space, block), from the parent `first` on, and return the next one.

    `finds` keeps the best complete loads of distinct value; its last row is a workspace. So is `left`, for
    the sets of blocks whose pieces are left in a parent and in its child.
    """
    trial, end = finds[-1], scratch.work[0] + WORK_PER_CALL
    for parent in range(first, len(states)):
        if scratch.work[0] > end:
            return parent
        for word in range(left.shape[1]):
            left[0, word] = -1
        for piece in range(states.shape[1] - LEFT):
            strike_out(left[0], blocks.needs, piece, states[parent, LEFT + piece], math.inf)
        space, found = best_blocks(states[parent], blocks, hold, scratch, left[0], chosen[1:])
        for child in range(found):
            for word in range(left.shape[1]):
                left[1, word] = left[0, word]
            copy(states[parent], trial)
            next_space, chosen[0] = space, chosen[1 + child]
            while next_space >= 0:
                place(trial, next_space, chosen[0], blocks, hold, scratch)
                strike_out_after(left[1], trial, blocks, chosen[0])
                next_space = best_blocks(trial, blocks, hold, scratch, left[1], chosen[:1])[0]
            children[parent, child, 0] = trial[VALUE]
            children[parent, child, 1] = space
            children[parent, child, 2] = chosen[1 + child]
            worst, is_new = 0, True
            for row in range(len(finds) - 1):
                worst = row if finds[row, VALUE] < finds[worst, VALUE] else worst
                is_new &= finds[row, VALUE] != trial[VALUE]
            if is_new and trial[VALUE] > finds[worst, VALUE]:
                copy(trial, finds[worst])
    return len(states)


@lean_kernel
def _advance(
    states: Floats, parents: Ints, moves: Floats, blocks: Blocks, hold: Hold, scratch: Scratch, following: Floats
) -> None:
    for child in range(len(parents)):
        copy(states[parents[child]], following[child])
        place(following[child], int(moves[child, 1]), int(moves[child, 2]), blocks, hold, scratch)


def beam_search(
    root: Floats, width: int, blocks: Blocks, hold: Hold, scratch: Scratch, finds: Floats
) -> Iterator[None]:
    """It pauses every few milliseconds, so that the caller may leave it, or take it up again later."""
    buffers = [np.empty((width, len(root))) for _ in range(2)]
    states, branches = root[None].copy(), min(width * width, len(scratch.ratings))
    left = np.zeros((2, blocks.sieves.shape[2]), np.int64)
    while len(states):
        children, chosen, done = np.zeros((len(states), branches, 3)), np.zeros(branches + 1, np.int64), 0
        while done < len(states):
            done = _score_children(states, done, chosen, blocks, hold, scratch, left, children, finds)
            yield
        # Children that complete to the same value are almost always the same load, so one of them is enough.
        scores, best = np.unique(-children[..., 0].ravel(), return_index=True)
        best = best[scores < 0][:width]
        buffers.reverse()
        _advance(states, best // branches, children.reshape(-1, 3)[best], blocks, hold, scratch, buffers[0])
        states, branches = buffers[0][: len(best)], width
