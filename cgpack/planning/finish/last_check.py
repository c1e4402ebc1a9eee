"""No plan is shown unchecked, and a fault of cgpack's own never costs the user a plan that was legal."""

from collections.abc import Callable, Iterable

from attrs import evolve

from cgpack.errors import own_fault
from cgpack.kinds.checker import check_plan
from cgpack.model.plan import Plan


def first_legal(attempts: Iterable[Callable[[], Plan]]) -> Plan:
    """Each attempt gives up more of the finishing. The plan's notes say why, if it is not the first."""
    notes: list[str] = []
    for attempt in attempts:
        try:
            plan = attempt()
            cause = next(iter(check_plan(plan)), None) if plan.found else None
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
        if cause is None:
            return evolve(plan, notes=(*notes, *plan.notes)) if notes else plan
        if not notes:
            notes.append(own_fault(f"finishing spoilt the plan ({cause}), so this is the last that passed the checker"))
    raise RuntimeError("cgpack could build no plan that passes its own check, not even with no search")
