"""Stacks blocks across the space."""

from cgpack.plugin import Floats, Ints, lean_kernel
from cgpack_rows.blocks import SLACK


@lean_kernel
def stack_blocks(
    depth: float, blocks: Ints, heights: Floats, values: Floats, caps: Ints, states: Floats, used: Ints, ends: Floats
) -> None:
    """A knapsack over bands of height that keeps true heights, and counts only the circles within the caps.

    A row of `states` is (value, height, previous band, last block) for the best stack in a band. A row of `ends`
    is (value, band) for the best stack that ends with a block.
    """
    bands = len(states)
    for band in range(bands):
        if band and states[band, 0] <= 0:
            continue
        if band:
            previous, last = int(states[band, 2]), int(states[band, 3])
            for piece in range(len(caps)):
                used[band, piece] = used[previous, piece]
            used[band, blocks[last, 0]] += blocks[last, 4]
            used[band, blocks[last, 1]] += blocks[last, 5]
        for block in range(len(blocks)):
            height = states[band, 1] + heights[block]
            if height > depth + SLACK:
                break  # the blocks are sorted by height
            a, b = blocks[block, 0], blocks[block, 1]
            gain = values[a] * max(min(blocks[block, 4], caps[a] - used[band, a]), 0)
            gain += values[b] * max(min(blocks[block, 5], caps[b] - used[band, b]), 0)
            value = states[band, 0] + gain
            if gain > 0 and value > ends[block, 0]:
                ends[block, 0], ends[block, 1] = value, band
            target = max(int(height / depth * (bands - 1)), band + 1)
            if gain > 0 and target < bands and value > states[target, 0]:
                states[target, 0], states[target, 1], states[target, 2], states[target, 3] = value, height, band, block
