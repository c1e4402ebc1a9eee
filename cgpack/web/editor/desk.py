"""What all of the editor's actions work with: the load that a request means, and a draft of the plan."""

import datetime
from collections.abc import Callable, Sized
from typing import Any

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.files.fields import Converter, Faults, day, finite, flag, text, whole
from cgpack.files.job_records import plain
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job, Stock
from cgpack.model.limits import PER_STACK
from cgpack.model.plan import Placement
from cgpack.web.editor.board import can_be_edited
from cgpack.web.editor.draft import Draft, Line
from cgpack.web.editor.poses import Pose, placement
from cgpack.web.solver import Solver
from cgpack.web.workspace import Workspace

Json = dict[str, Any]
GONE = "That is no longer there. Choose it again."
_LOAD: dict[str, Converter] = {"pattern": whole(0), "house": whole(0), "stock": text, "date": day, "every": flag}
_POSE: dict[str, Converter] = {"item": text, "mirrored": flag, "holds": whole(1, PER_STACK)}
_POSE |= dict.fromkeys(("x", "y", "z", "angle"), finite)


@frozen
class Load:
    """A pattern of the plan, a house pattern, or else a unit of stock that is still empty."""

    pattern: int | None = None
    house: int | None = None
    stock: str = ""
    date: datetime.date | None = None
    every: bool = False  # all the loads of that layout, and not only one

    @staticmethod
    def of(given: Json) -> "Load":
        return Load(**checked(given, _LOAD))

    def as_json(self) -> Json:
        return dict(plain(self))


@frozen
class Desk:
    workspace: Workspace
    solver: Solver
    is_current: Callable[[], bool]  # whether the plan is for the job as it is now

    @property
    def job(self) -> Job:
        return self.workspace.job()

    def stock(self, name: str) -> Stock:
        if name not in self.job.stock_named:
            raise InputError(f"The stock {name!r} is no longer there.")
        if not can_be_edited(self.job, self.job.stock_named[name]):
            raise InputError("Only flat parts on sheets, shelves and wagons can be laid by hand.")
        return self.job.stock_named[name]

    def part(self, given: Json, stock: str) -> Placement:
        pose = Pose(**checked(given, _POSE, "item", "x", "y"))
        if pose.item not in self.job.named:
            raise InputError(GONE)
        in_layers = kind_of(self.job).in_layers(self.stock(stock))
        return placement(self.job, pose if in_layers else evolve(pose, z=0), in_layers)

    def draft(self, keeps_bound: bool = False) -> Draft:
        through = self.solver.kept_through
        fired = datetime.date.fromisoformat(through) if through else None
        return Draft(self.solver.plan, self.job, fired, keeps_bound or self.is_current())

    def line(self, draft: Draft, load: Load) -> Line:
        if load.pattern is None:
            return draft.new_line(self.stock(load.stock))
        return draft.lines[within(draft.lines, load.pattern)]

    def show(self, draft: Draft, line: Line, load: Load) -> Json:
        """The draft becomes the page's plan. Returns that line as the load to go on with."""
        self.solver.show(draft.plan())
        when = load.date if load.date in line.days else min(filter(None, line.days), default=None)
        return Load(draft.index_of(line), None, line.pattern.stock, when, load.every).as_json()


def within(things: Sized, index: int | None) -> int:
    if index is None or index >= len(things):
        raise InputError(GONE)
    return index


def checked(given: Json, keys: dict[str, Converter], *required: str) -> Json:
    table = (faults := Faults()).table(given, "", keys, required)
    faults.raise_if_any()
    return table
