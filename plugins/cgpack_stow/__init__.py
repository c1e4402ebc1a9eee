"""Stows each load of boxes again, as a loader would. What it holds stays as it is."""

from collections.abc import Iterator
from functools import partial

from attrs import evolve

from cgpack.plugin import Job, Plan, Turn

MOST_BOXES = 400  # in one load
SECONDS, SHARE_OF_SEARCH = 1, 0.1  # all that it takes: a quick solve must stay quick


class Stower:
    share = 0.06

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        from cgpack_stow.load import restowed  # it loads numba

        patterns = list(plan.patterns)
        waiting = [index for index, pattern in enumerate(patterns) if len(pattern.placements) <= MOST_BOXES]
        turn = turn.part(1, SECONDS + SHARE_OF_SEARCH * turn.searched)
        for first in range(0, len(waiting), turn.cores):
            indexes = waiting[first : first + turn.cores]
            own = turn.part(len(indexes) / (len(waiting) - first))
            seeds = turn.random.spawn(len(indexes))
            calls = [partial(restowed, plan.job, patterns[index], own, seed) for index, seed in zip(indexes, seeds)]
            for index, pattern in zip(indexes, turn.side_by_side(calls)):
                patterns[index] = pattern
        # A short load that is stowed by itself is one layout more, for which a limit may leave no room.
        families = {
            n for index, each in enumerate(plan.patterns) if each.short_of is not None for n in (index, each.short_of)
        }
        if families:
            yield evolve(
                plan, patterns=tuple((plan.patterns if n in families else patterns)[n] for n in range(len(patterns)))
            )
        yield evolve(plan, patterns=tuple(patterns))


def create(job: Job, goal: str) -> Stower | None:
    """Stows boxes heavy below, low and level on a pallet, and from the front wall in a truck."""
    return Stower() if job.kind == "boxes" else None
