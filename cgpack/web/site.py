"""What the server shows: a single order, or a plant."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cgpack.errors import InputError
from cgpack.web.order.actions import OrderActions
from cgpack.web.order.last_order import LastOrder
from cgpack.web.order.saved_settings import SavedSettings
from cgpack.web.plant.places import RecentPlants, folder_for_plants
from cgpack.web.solver import Solver
from cgpack.web.workspace import NOT_READY, Workspace

if TYPE_CHECKING:  # a plant needs the whole solver, which is slow to load
    from cgpack.web.plant.actions import PlantActions

Named = dict[str, Callable[..., Any]]


class Site:
    def __init__(self, folder: Path, home: Path, plant: Path | None) -> None:
        """`folder` is for this run alone, and `home` is the user's own."""
        self._folder, self._home, self._lock = folder, home, threading.RLock()
        self.solver, self._last, self._recent = Solver(folder), LastOrder(home), RecentPlants(home)
        self._workspace: Workspace | None = None  # of a single order
        self._kept = 0  # its revision that was saved last
        self.actions: OrderActions | PlantActions
        if plant:
            self._show_plant(plant)
        else:
            self.single_order()

    def looks(self) -> Named:
        """They answer even while a large file is being read."""
        return self.actions.looks() | {"state": self.state, "plant_files": self.plant_files}

    @contextmanager
    def changing(self) -> Iterator[Named]:
        """They take turns."""
        own = {action.__name__: action for action in (self.make_plant, self.open_plant, self.single_order)}
        with self._lock:
            try:
                yield self.actions.changes() | own
            finally:
                if self._workspace and self._workspace.revision != self._kept:
                    self._last.keep_order(self._workspace)
                    self._kept = self._workspace.revision
                    self._prepare()

    def state(self) -> dict[str, Any]:
        return self.actions.state() | {"page": self.actions.page, "trouble": self._last.trouble}

    def plant_files(self) -> dict[str, Any]:
        return {"recent": self._recent.all(), "folder": str(folder_for_plants())}

    def make_plant(self, name: str) -> None:
        from cgpack.web.plant import opening

        if self._workspace is None or self._workspace.reading.job is None:
            raise InputError(NOT_READY)
        self._show_plant(opening.make_plant(name, self._workspace, self.solver))

    def open_plant(self, name: str) -> None:
        if name not in self._recent.all():
            raise InputError("That plant file is no longer there. Open it with “cgpack serve FILE”.")
        self._show_plant(Path(name))

    def single_order(self) -> None:
        self._leave()
        self._workspace = workspace = Workspace(self._folder, self.solver.forget)
        self._last.bring_back(workspace, self.solver)
        self._kept, self.solver.keep = workspace.revision, self._last.keep_plan
        self.actions = OrderActions(workspace, self.solver, SavedSettings(self._home))
        self._prepare()

    def _prepare(self) -> None:
        if self._workspace and (job := self._workspace.reading.job):
            self.solver.prepare(job)

    def _show_plant(self, path: Path) -> None:
        from cgpack.web.plant.actions import PlantActions

        actions = PlantActions(path, self._folder, self.solver)
        self._leave()
        self.actions = actions
        self._recent.add(path)

    def _leave(self) -> None:
        """The order and its plan stay saved as they are."""
        self._workspace, self.solver.keep = None, lambda plan, kept_through: None
        self.solver.forget()
