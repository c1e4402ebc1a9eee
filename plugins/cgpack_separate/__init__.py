"""Nests of true shapes, after Gardeyn and Wauters: put parts in where they overlap least, and separate them."""

from cgpack.plugin import Improver, Job, Pricer, Problem


def create(problem: Problem) -> Pricer | None:
    """Free nests of true shapes, by separating overlaps."""
    if problem.kind != "shapes" or problem.space.coil:
        return None
    from cgpack_separate.pricer import SeparatePricer

    return SeparatePricer(problem)


def create_across(job: Job, goal: str) -> Improver | None:
    """Empties a sheet of true shapes onto the others, by separating overlaps across several sheets."""
    if goal != "solve" or job.kind != "shapes" or job.schedule or job.rules.items_per_pattern:
        return None
    from cgpack_separate.across import Across

    return Across(job) if Across.suits(job) else None


def create_square(job: Job, goal: str) -> Improver | None:
    """Lays rectangles square to the edges of their sheet, wherever that costs nothing."""
    from cgpack_separate.square import Square, may_lie_askew

    return Square() if job.kind == "shapes" and any(may_lie_askew(job, item.name) for item in job.items) else None
