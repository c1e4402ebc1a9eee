"""Undo and redo, for every change to the page's order, its settings and its plan."""

from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple

from cgpack.errors import InputError
from cgpack.model.plan import Plan
from cgpack.web.solver import Solver
from cgpack.web.workspace import Snapshot, Workspace

MOST_STEPS = 200


class Planned(NamedTuple):
    plan: Plan | None
    kept_through: str | None


class Step(NamedTuple):
    """It has only what it changed. So to undo a setting never takes away a plan that a search has found since."""

    words: str
    order: Snapshot | None
    planned: Planned | None
    loads: tuple[Any, Any]  # that the editor shows when the step is taken, and when it is taken back again


class History:
    def __init__(self, workspace: Workspace, solver: Solver) -> None:
        self._workspace, self._solver = workspace, solver
        self._done: deque[Step] = deque(maxlen=MOST_STEPS)
        self._undone: deque[Step] = deque()

    def words(self) -> dict[str, str | None]:
        """What each would take back, or do again."""
        return {
            name: steps[-1].words if steps else None for name, steps in (("undo", self._done), ("redo", self._undone))
        }

    def undoable(self, words: str, action: Callable[..., Any], searches: bool = False) -> Callable[..., Any]:
        """One that `searches` changes the plan only later."""

        @wraps(action)
        def recorded(*given: Any, **named: Any) -> Any:
            order, planned, was_idle = self._workspace.snapshot(), self._planned(), not self._solver.status()
            try:
                answer = action(*given, **named)
            except InputError:
                if order != self._workspace.snapshot():  # what is refused must not be left half done
                    self._workspace.restore(order)
                raise
            has_new_order = order != self._workspace.snapshot()
            # A search that goes on may hand in a plan at any moment, which is none of this action's doing.
            has_new_plan = planned.plan is not self._solver.plan and (was_idle or not self._solver.status())
            loads = (named["load"], answer) if "load" in named else (None, None)
            step = Step(words, order if has_new_order else None, planned if has_new_plan or searches else None, loads)
            if step.order or step.planned:
                self._done.append(step)
                self._undone.clear()
            return answer

        return recorded

    def undo(self) -> Any:
        return self._move(self._done, self._undone, "There is nothing to undo.")

    def redo(self) -> Any:
        return self._move(self._undone, self._done, "There is nothing to redo.")

    def _move(self, source: deque[Step], target: deque[Step], refusal: str) -> Any:
        """Returns the load that the step was about, if any."""
        if not source:
            raise InputError(refusal)
        step = source.pop()
        order, planned = step.order and self._workspace.snapshot(), step.planned and self._planned()
        target.append(Step(step.words, order, planned, (step.loads[1], step.loads[0])))
        if step.order:
            self._workspace.restore(step.order)
        if step.planned:
            self._solver.forget(*step.planned)
        return step.loads[0]

    def _planned(self) -> Planned:
        return Planned(self._solver.plan, self._solver.kept_through)
