"""A job in the form that some step needs, with the way back to the job as it was given."""

from attrs import evolve

from cgpack.model.job import Job
from cgpack.model.plan import Plan


class Version:
    """Each of its plans, once restored, is a plan for its parent. A reduction that must change them is a subclass."""

    left_out: Plan | None = None  # loads that are no longer in the job, and come back with every plan
    is_rounded = False  # its figures differ from the job's by a hair, and so may its bounds

    def __init__(self, job: Job, start: Plan | None, parent: "Version | None" = None, keeps_bounds: bool = True):
        self.job = job
        self.start = start  # an earlier plan, in this version's terms
        self.parent = parent
        self.keeps_bounds = keeps_bounds  # whether a bound for it holds for its parent too

    def restore(self, plan: Plan, job: Job) -> Plan:
        """As a plan for `job`, which is the parent's."""
        return evolve(plan, job=job)

    def lineage(self) -> list["Version"]:
        """Itself, its parent, and so on up to the whole job."""
        return [self, *self.parent.lineage()] if self.parent else [self]

    def proves_for(self, other: "Version") -> bool:
        """Whether its bounds hold for the other."""
        if other is self:
            return True
        return self.keeps_bounds and self.parent is not None and self.parent.proves_for(other)
