"""The addresses that the page of a single order calls."""

from collections.abc import Callable
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model.job import Job, without_limits
from cgpack.model.plan import Plan
from cgpack.quoting.prices import at_prices_of, can_be_quoted, missing_rates
from cgpack.web import plan_view
from cgpack.web.editor.actions import Editor
from cgpack.web.editor.desk import Desk
from cgpack.web.editor.verdict import Judge, without_cuts
from cgpack.web.order.dropping import Dropping
from cgpack.web.order.history import History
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
        self.uploads, self._history, self._judge = workspace.uploads, History(workspace, solver), Judge()
        self._dropping, self._editor = Dropping(workspace), Editor(Desk(workspace, solver, self._is_current))

    def changes(self) -> dict[str, Callable[..., Any]]:
        """They take turns."""
        workspace, dropping, history = self._workspace, self._dropping, self._history
        worded: dict[Callable[..., Any], str] = {
            **dict.fromkeys((dropping.open, dropping.settle_drop, workspace.use_earlier_files), "opening files"),
            **dict.fromkeys((workspace.answer, workspace.keep_both), "an answer"),
            dropping.open_rows: "new rows",
            workspace.open_example: "opening the example",
            workspace.clear: "clearing the order",
            workspace.edit: "a change to the order",
            workspace.remove: "removing a row",
            self.draw_stock: "the stock's drawing",
            self.settle: "a change to the settings",
            self.pick: "choosing a plan",
            **self._editor.changes(),
        }
        others = self.order, self.compare, self.quote, self._editor.board
        named: dict[str, Callable[..., Any]] = {
            action.__name__: action for action in (*others, history.undo, history.redo)
        }
        named |= {action.__name__: history.undoable(words, action) for action, words in worded.items()}
        named |= {"save_plant": self.save_settings, "forget_plant": self.forget_settings}
        named["use_plant"] = history.undoable("using saved settings", self.use_settings)
        return named | {"solve": history.undoable("the search", self.solve, searches=True)}

    def looks(self) -> dict[str, Callable[..., Any]]:
        """They answer even while a large file is being read."""
        own = (self.state, self.plan, self.pattern, self.day, self.strips, self._solver.stop)
        return {action.__name__: action for action in own} | {"plants": self.saved_names}

    def state(self) -> Json:
        revisions = {"order": self._workspace.revision, "plan": self._solver.revision}
        return revisions | {"run": self._solver.status()} | self._history.words()

    def settle(self, settings: Json) -> None:
        self._workspace.change_settings(settings)

    def draw_stock(self, index: int, names: list[str]) -> None:
        self._workspace.draw_stock(index, self.uploads.dropped(names))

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
        return view | {"isCurrent": self._is_current(), "verdict": self._judge.verdict(plan)._asdict()}

    def _is_current(self) -> bool:
        plan, job = self._solver.plan, self._workspace.reading.job
        return bool(plan and job and _untimed(plan.job) == _untimed(job))

    def pattern(self, index: int, zoom: int = 1) -> Json:
        plan = self._plan()
        return plan_view.pattern_view(without_cuts(plan) if self._judge.verdict(plan).faults else plan, index, zoom)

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
        plan = at_prices_of(self._judge.passed(self._plan()), self._workspace.job())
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
            return plan_view.plan_file(self._to_hand_out(), ending, date, about, pattern)
        return plan_view.job_file(self._titled(self._solver.plan.job) if self._solver.plan else self._workspace.job())

    def _to_hand_out(self) -> Plan:
        plan = self._judge.passed(self._plan())
        return evolve(plan, job=self._titled(plan.job))

    def _titled(self, job: Job) -> Job:
        """A title or a house pattern that came after the plan does not outdate it, and goes into its files."""
        now = self._workspace.reading.job
        return evolve(job, title=now.title, house_patterns=now.house_patterns) if now and self._is_current() else job

    def _plan(self) -> Plan:
        if not (self._solver.plan and self._solver.plan.found):
            raise InputError("There is no plan yet.")
        return self._solver.plan


def _untimed(job: Job) -> Job:
    """No plan depends on how fast the machine cuts."""
    return evolve(job, stock=tuple(evolve(stock, cut_speed=None, pierce_seconds=None) for stock in job.stock))
