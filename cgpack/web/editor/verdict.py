"""The checker's last word on a plan that was changed by hand."""

from typing import NamedTuple

from attrs import evolve

from cgpack.errors import InputError
from cgpack.kinds.checker import check_plan
from cgpack.kinds.common.wording import few_names
from cgpack.model import tally
from cgpack.model.plan import EDITED, Plan

MOST_FAULTS = 6


class Verdict(NamedTuple):
    unplanned: str = ""  # in words
    faults: tuple[str, ...] = ()  # all the others


class Judge:
    """A large plan takes seconds to check, so the last verdict is kept."""

    def __init__(self) -> None:
        self._last: tuple[Plan | None, Verdict] = None, Verdict()

    def verdict(self, plan: Plan | None) -> Verdict:
        """Every other plan has passed the checker on its way here."""
        if plan is None or EDITED not in plan.notes:
            return Verdict()
        judged, verdict = self._last
        if judged is not plan:
            lacking = tally.unplanned(plan)
            # Where pieces lack, it goes without saying that their counts are wrong, and the bound may be beaten.
            obvious = (*(f"item {name!r}:" for name in lacking), "the bound", "the lateness_bound") if lacking else ()
            faults = [fault for fault in check_plan(plan) if not fault.startswith(obvious)]
            faults = [fault for fault in faults if not fault.startswith("the bound")] or faults
            verdict = Verdict(few_names([f"{n} of {name}" for name, n in lacking.items()]), tuple(faults[:MOST_FAULTS]))
            self._last = plan, verdict
        return verdict

    def passed(self, plan: Plan) -> Plan:
        unplanned, faults = self.verdict(plan)
        causes = [
            *([f"Unplanned: {unplanned}. Put them on, plan the rest, or order fewer."] if unplanned else []),
            *faults,
        ]
        if causes:
            raise InputError("The plan cannot be saved or printed as it is.", *causes)
        return plan


def without_cuts(plan: Plan) -> Plan:
    """To be shown, where it has faults: parts that overlap have no order of cuts."""
    return evolve(plan, job=evolve(plan.job, rules=evolve(plan.job.rules, cuts="free")))
