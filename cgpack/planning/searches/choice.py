"""Which planner searches which job. Each is imported only then, as a short run has no time to spare."""

from collections.abc import Callable

from cgpack.model.job import Job
from cgpack.planning.formulate.constraints import Constraints, FillConstraints
from cgpack.planning.formulate.lots import has_inner_spaces, lots_of
from cgpack.planning.formulate.spaces import Spaces
from cgpack.planning.searches.columns import ColumnPlanner, order_constraints
from cgpack.planning.searches.planner import Context, Planner


def order_planner(job: Job, context: Context) -> Planner:
    if job.schedule:
        from cgpack.planning.searches.scheduled.planner import SchedulePlanner

        return SchedulePlanner(job, context)
    if context.sequential:
        from cgpack.planning.searches.sequential import SequentialPlanner

        return SequentialPlanner(job, context)
    return _undated_planner(job, order_constraints, context)


def fill_planner(job: Job, count: int, context: Context) -> Planner:
    def fill_constraints(version: Job) -> Constraints:
        return FillConstraints(version, lots_of(version, "fill"), count)

    return _undated_planner(job, fill_constraints, context)


def _undated_planner(job: Job, constraints_for: Callable[[Job], Constraints], context: Context) -> Planner:
    if has_inner_spaces(job):
        from cgpack.planning.searches.layers import LayeredPlanner

        return LayeredPlanner(job, constraints_for, context)
    return ColumnPlanner(Spaces(context.plugins).linked(constraints_for(job)), context)
