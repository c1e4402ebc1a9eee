"""`keep_through`: the days that are fired or loaded stay as they are, and the rest is planned as a job of its own."""

from attrs import evolve

from cgpack.kinds.worth import priced
from cgpack.model.decimals import show
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.finish.calendar import dated_plan, dated_units
from cgpack.planning.finish.causes import causes_of_lateness
from cgpack.planning.finish.plans import make_plan
from cgpack.planning.reductions.past import Past
from cgpack.planning.reductions.version import Version


class KeptDays(Version):
    """A plan's bounds are for the whole job, as ever. What is proved for the plans that keep those days is a note."""

    left_out: Plan

    def __init__(self, parent: Version, past: Past) -> None:
        assert parent.job.schedule
        self._past = past
        self.left_out = dated_plan(parent.job, past.units, redraw=False)
        # A day that is kept empty is a limit too, so the later days' bounds hold only if no firing day is kept.
        keeps_nothing = next(parent.job.schedule.firing_days()) > past.through
        start = past.later_plan if parent.start else None
        super().__init__(
            evolve(priced(past.later_job), house_patterns=parent.job.house_patterns),
            start,
            parent,
            keeps_bounds=keeps_nothing,
        )

    def restore(self, plan: Plan, job: Job) -> Plan:
        kept = self.left_out
        note = f"The days through {self._past.through} are kept as they were, with {kept.stock_used} loads."
        if not plan.found:
            return evolve(make_plan(job, "solve", None), notes=(*plan.notes, note))
        if plan.status == "optimal":
            note += " Given those, this plan is the best possible, and more time would gain nothing."
        elif not plan.has_pins:  # whose own note has the bound
            least = show((plan.bound or 0) + (kept.objective or 0))
            note += f" Given those, no plan can go below {plan.lateness_bound + kept.lateness} piece-days late"
            note += f", nor at this lateness below a cost of {least}."
        notes = [note]
        if kept.lateness:
            notes.append(f"Of the lateness, {kept.lateness} piece-days lie in the kept days.")
        for words in (*causes_of_lateness(plan), *plan.notes):
            notes.append(f"For the later days alone: {words[0].lower()}{words[1:]}")
        whole = dated_plan(job, [*self._past.units, *dated_units(plan)], redraw=False)
        return evolve(whole, notes=tuple(notes))
