from collections.abc import Iterator
from itertools import combinations

from attrs import evolve

from cgpack.plugin import Job, Plan, Turn, covered


class Merge:
    share = 0.05  # of the time limit
    in_rows = True  # it lays nothing out by itself

    def improve(self, plan: Plan, turn: Turn) -> Iterator[Plan]:
        single = [pattern for pattern in plan.patterns if pattern.count == 1]
        emptiest = sorted(single, key=lambda pattern: covered(plan, pattern))[:4]
        for first, second in combinations(emptiest, 2):
            if turn.stop():
                return
            if merged := turn.repack([first, second], plan.stocks[second.stock]):
                others = [pattern for pattern in plan.patterns if pattern is not first and pattern is not second]
                yield evolve(plan, patterns=(*others, merged))
                return


def create(job: Job, goal: str) -> Merge | None:
    """Puts the parts of two nearly empty units on one."""
    plain = not job.schedule and not any(stock.coil or stock.height for stock in job.stock)
    return Merge() if goal == "solve" and plain else None
