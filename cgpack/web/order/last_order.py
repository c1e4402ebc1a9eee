"""Keeps the page's order and its plan in the user's own folder, so that both are there after a restart."""

import io
import json
import logging
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.atomic import write_whole
from cgpack.files.plans import plan_json, read_plan
from cgpack.model.plan import Plan
from cgpack.web.solver import Solver
from cgpack.web.workspace import Workspace

STATE = "state.json"


class LastOrder:
    """Two archives, each written whole. The plan has its own, since it is large and changes at other times."""

    def __init__(self, home: Path) -> None:
        self._order, self._plan = home / "last-order.zip", home / "last-plan.zip"
        self.trouble: str | None = None  # for the page to show

    def keep_order(self, workspace: Workspace) -> None:
        uploads = workspace.uploads.current
        listed = [(upload.name, upload.path.name, upload.is_example) for upload in uploads]
        state = {"document": workspace.document, "files": listed, "order": workspace.uploads.order}
        self._write(self._order, state, {str(number): upload.path for number, upload in enumerate(uploads)})

    def keep_plan(self, plan: Plan | None, kept_through: str | None) -> None:
        self._write(self._plan, {"kept_through": kept_through, "plan": plan and plan_json(plan)}, {})

    def bring_back(self, workspace: Workspace, solver: Solver) -> None:
        for path, restore in ((self._order, _restore_order), (self._plan, _restore_plan)):
            try:
                with zipfile.ZipFile(path) as archive:
                    restore(json.loads(archive.read(STATE)), archive, workspace, solver)
            except FileNotFoundError:
                pass
            except (InputError, OSError, zipfile.BadZipFile, LookupError, TypeError, ValueError):
                path.replace(aside := path.with_suffix(".damaged"))
                self._complain(f"What the page had before could not be read. It is set aside as {aside}.")

    def _write(self, path: Path, state: Mapping[str, Any], files: Mapping[str, Path]) -> None:
        try:
            with zipfile.ZipFile(data := io.BytesIO(), "w", strict_timestamps=False) as archive:
                archive.writestr(STATE, json.dumps(state, default=str))
                for name, file in files.items():
                    archive.write(file, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, data.getvalue())
        except OSError as error:
            self._complain(f"The order will not be here after a restart: {path}: {error.strerror}.")

    def _complain(self, words: str) -> None:
        if words != self.trouble:
            logging.getLogger("cgpack").warning(words)
        self.trouble = words


def _restore_order(state: Any, archive: zipfile.ZipFile, workspace: Workspace, _: Solver) -> None:
    uploads = [
        workspace.uploads.made(file, archive.read(str(number)), is_example)._replace(name=name)
        for number, (name, file, is_example) in enumerate(state["files"])
    ]
    workspace.uploads.begin(uploads, state["order"])
    workspace.start_with(dict(state["document"]))


def _restore_plan(state: Any, _: zipfile.ZipFile, workspace: Workspace, solver: Solver) -> None:
    if state["plan"]:
        file = workspace.uploads.made("plan.json", state["plan"].encode())
        solver.forget(read_plan(file.path), state["kept_through"])
