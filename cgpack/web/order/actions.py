"""The addresses that the page of a single order calls."""

from collections.abc import Callable
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model.job import Job, without_limits
from cgpack.model.plan import Plan
from cgpack.quoting.prices import at_prices_of, can_be_quoted, missing_rates
from cgpack.web import plan_view
from cgpack.web.order.saved_settings import SavedSettings
from cgpack.web.order_view import order_view
from cgpack.web.solver import Solver
from cgpack.web.workspace import LASTING, Workspace

Json = dict[str, Any]
COMPARING = 6  # times as long as a search for one plan


class OrderActions:
    """Each action is an address. Its arguments are the keys of the request's JSON."""

    page = "index.html"

    def __init__(self, workspace: Workspace, solver: Solver, saved: SavedSettings) -> None:
        self._workspace, self._solver, self._saved = workspace, solver, saved
        self.uploads = workspace.uploads

    def changes(self) -> dict[str, Callable[..., Any]]:
        """They take turns."""
        workspace = self._workspace
        opening = workspace.open, workspace.open_example, workspace.open_rows, workspace.use_earlier_files
        editing = workspace.keep_both, workspace.clear, workspace.answer, workspace.edit, workspace.remove
        return {
            action.__name__: action
            for action in (self.order, self.solve, self.compare, self.pick, self.quote, *opening, *editing)
        } | {
            "draw_stock": lambda index, names: workspace.draw_stock(index, self.uploads.dropped(names)),
            "settle": workspace.change_settings,
            "save_plant": self.save_settings,
            "use_plant": self.use_settings,
            "forget_plant": self.forget_settings,
        }

    def looks(self) -> dict[str, Callable[..., Any]]:
        """They answer even while a large file is being read."""
        own = (self.state, self.plan, self.pattern, self.day, self.strips, self._solver.stop)
        return {action.__name__: action for action in own} | {"plants": self.saved_names}

    def state(self) -> Json:
        return {"order": self._workspace.revision, "plan": self._solver.revision, "run": self._solver.status()}

    def order(self, first: int = 0, name: str = "") -> Json:
        """`name` is that of the drawing to show."""
        return order_view(self._workspace, first, name)

    def plan(self) -> Json:
        solver, plan = self._solver, self._solver.plan
        view = {"faults": solver.faults, "keptThrough": solver.kept_through, "plan": plan and plan_view.plan_view(plan)}
        choices = self._choices()
        view["choices"] = plan_view.simplicity_view(choices, plan) if choices else None
        job = self._workspace.reading.job
        if plan and plan.patterns and job and can_be_quoted(job):
            view["missingRates"] = missing_rates(at_prices_of(plan, job).job, plan.patterns)
            view["quote"] = solver.quote(self._workspace.revision)
        return view | {"isCurrent": bool(plan and job and _untimed(plan.job) == _untimed(job))}

    def pattern(self, index: int, zoom: int = 1) -> Json:
        return plan_view.pattern_view(self._plan(), index, zoom)

    def day(self, date: str) -> list[Json]:
        return plan_view.day_view(self._plan(), date)

    def strips(self) -> list[Json]:
        return plan_view.strips_view(self._plan())

    def solve(self, seconds: float, goes_on: bool, date: str | None = None, count: int | None = None) -> None:
        """With a `count`, it fills so many units."""
        if count and self._solver.kept_through:
            raise InputError("Some days are marked as fired, and filling would forget them. Solve afresh first.")
        self._solver.start(self._workspace.job(), seconds, goes_on, date, {"count": count})

    def compare(self, seconds: float) -> None:
        goes_on = bool(self._solver.kept_through)
        self._solver.start(self._workspace.job(), COMPARING * seconds, goes_on, None, {"compare": True})

    def quote(self, seconds: float, text: str) -> None:
        """`text` has the other quantities. The prices may have been typed since the plan was made."""
        plan = at_prices_of(self._plan(), self._workspace.job())
        self._solver.start_quote({"of_plan": plan}, text, seconds, self._workspace.revision)

    def pick(self, index: int) -> None:
        """One of the plans that were compared. Its limit becomes the order's rule."""
        if index >= len(choices := self._choices()) or not choices[index].found:
            raise InputError("That plan is no longer there. Compare again.")
        self._solver.show(plan := choices[index])
        rules = dict(self._workspace.document.get("rules", {}))
        rules |= {key: getattr(plan.job.rules, key) for key in ("items_per_pattern", "max_patterns", "layout")}
        self._workspace.change_settings(
            {"rules": {key: each for key, each in rules.items() if each not in (None, "free")}}
        )

    def _choices(self) -> list[Plan]:
        """None, once the order has changed in anything but its limits."""
        job = self._workspace.reading.job
        return self._solver.choices if job and without_limits(job) == self._solver.compared else []

    def saved_names(self) -> list[str]:
        return sorted(self._saved.all())

    def save_settings(self, name: str) -> None:
        self._saved.put(name, self._workspace.lasting_settings())

    def forget_settings(self, name: str) -> None:
        self._saved.put(name, None)

    def use_settings(self, name: str) -> None:
        if not isinstance(saved := self._saved.all().get(name), dict):
            raise InputError(f"No settings are saved as {name!r}.")
        self._workspace.change_settings(dict.fromkeys(LASTING) | saved)

    def file(self, ending: str, date: str | None, loads: str | None, pattern: str | None = None) -> tuple[str, bytes]:
        if ending.startswith(".quote"):
            return self._solver.quote_file(ending.removeprefix(".quote"), self._workspace.revision)
        if ending != ".job.json":
            about = f" pattern {pattern}" if pattern and pattern.isalnum() else ""
            return plan_view.plan_file(self._plan(), ending, date, about, pattern)
        return plan_view.job_file(self._solver.plan.job if self._solver.plan else self._workspace.job())

    def _plan(self) -> Plan:
        if not (self._solver.plan and self._solver.plan.found):
            raise InputError("There is no plan yet.")
        return self._solver.plan


def _untimed(job: Job) -> Job:
    """No plan depends on how fast the machine cuts."""
    return evolve(job, stock=tuple(evolve(stock, cut_speed=None, pierce_seconds=None) for stock in job.stock))
