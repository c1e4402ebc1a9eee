"""The addresses that the page calls."""

import json
import logging
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager
from inspect import signature
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from cgpack.errors import InputError
from cgpack.files.fields import Converter, Faults, day, flag, list_of, size, text, whole
from cgpack.model.limits import FILE_BYTES, PLAN_BYTES, QUANTITY, Limit
from cgpack.model.plan import Plan
from cgpack.report.formats.html import asset
from cgpack.web import plan_view
from cgpack.web.guard import Guard
from cgpack.web.order_view import order_view
from cgpack.web.saved_settings import SavedSettings
from cgpack.web.workspace import LASTING, Workspace

STATIC = Path(__file__).parent / "static"
# Not from `mimetypes`, which believes the system: a browser drops a style sheet or a script of the wrong type.
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
Json = dict[str, Any]


def _any_text(value: Any) -> str:
    return "" if isinstance(value, str) and not value.strip() else text(value)


def _table(value: Any) -> Json:
    if not isinstance(value, dict):
        raise ValueError("must hold keys and values")
    return value


_ARGUMENTS: dict[str, Converter] = {
    **dict.fromkeys(("name", "text", "column", "ending"), _any_text),
    **dict.fromkeys(("row", "first", "index"), whole(0, QUANTITY)),
    **dict.fromkeys(("settings", "overrides"), _table),
    "names": list_of(text),
    "seconds": size,
    "zoom": whole(1, Limit("zoom", 16)),
    "goes_on": flag,
    "date": lambda value: str(day(value)),
    "most_patterns": whole(1, QUANTITY),
}


class Actions:
    """Each action is an address. Its arguments are the keys of the request's JSON."""

    def __init__(self, workspace: Workspace, saved: SavedSettings) -> None:
        self._workspace, self._saved, self._solver = workspace, saved, workspace.solver

    def changes(self) -> dict[str, Callable[..., Any]]:
        """They take turns."""
        workspace = self._workspace
        opening = workspace.open, workspace.open_example, workspace.open_rows, workspace.use_earlier_files
        editing = workspace.keep_both, workspace.clear, workspace.answer, workspace.edit, workspace.remove
        return {action.__name__: action for action in (self.order, self.solve, *opening, *editing)} | {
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
        return view | {"isCurrent": bool(plan and plan.job == self._workspace.reading.job)}

    def pattern(self, index: int, zoom: int = 1) -> Json:
        return plan_view.pattern_view(self._plan(), index, zoom)

    def day(self, date: str) -> list[Json]:
        return plan_view.day_view(self._plan(), date)

    def strips(self) -> list[Json]:
        return plan_view.strips_view(self._plan())

    def solve(self, seconds: float, goes_on: bool, date: str | None = None, most_patterns: int | None = None) -> None:
        if (job := self._workspace.reading.job) is None:
            raise InputError("The order still has a fault or an open question.")
        self._solver.start(job, seconds, goes_on, date, most_patterns)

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

    def file(self, ending: str, date: str | None) -> tuple[str, bytes]:
        if ending != ".job.json":
            return plan_view.plan_file(self._plan(), ending, date)
        if (job := self._solver.plan.job if self._solver.plan else self._workspace.reading.job) is None:
            raise InputError("The order still has a fault or an open question.")
        return plan_view.job_file(job)

    def _plan(self) -> Plan:
        if not (self._solver.plan and self._solver.plan.found):
            raise InputError("There is no plan yet.")
        return self._solver.plan


def application(workspace: Workspace, saved: SavedSettings, port: int) -> ASGIApp:
    actions = Actions(workspace, saved)

    def act(name: str, body: bytes) -> Any:
        if name in actions.looks():
            return _called(actions.looks()[name], body)
        if name not in actions.changes():
            raise InputError(f"There is no action {name!r}.")
        with workspace.lock:
            return _called(actions.changes()[name], body)

    async def call(request: Request) -> Response:
        body = b"".join([chunk async for chunk in _within(request, FILE_BYTES, "The request")])
        return _json(await run_in_threadpool(act, request.path_params["name"], body))

    async def upload(request: Request) -> Response:
        name = request.query_params.get("name", "")
        path, limit = workspace.uploads.new_path(name), PLAN_BYTES if name.lower().endswith(".json") else FILE_BYTES
        try:
            with path.open("wb") as file:
                async for chunk in _within(request, limit, path.name):
                    file.write(chunk)
        except InputError:
            path.unlink()
            raise
        workspace.uploads.arrive(name, path)
        return _json(None)

    def download(request: Request) -> Response:
        with _logged_warnings() as warnings:
            name, data = actions.file(request.query_params.get("ending", ""), request.query_params.get("date"))
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}"}
        headers["Cgpack-Warnings"] = json.dumps([record.getMessage() for record in warnings])
        return Response(data, headers=headers, media_type="application/octet-stream")

    def refuse(_: Request, error: Exception) -> Response:
        if isinstance(error, InputError):
            return _json({"faults": [fault.without_folder().message for fault in error.records]}, 400)
        return _json({"faults": [f"cgpack failed: {type(error).__name__}: {error}"]}, 500)

    routes = [
        _file_route("/", STATIC / "index.html"),
        Route("/look.css", lambda _: Response(asset("look.css"), media_type="text/css")),
        Route("/upload", upload, methods=["PUT"]),
        Route("/download", download),
        Route("/api/{name}", call, methods=["POST"]),
        *(_file_route(f"/static/{path.name}", path) for path in STATIC.iterdir() if path.suffix in MEDIA_TYPES),
    ]
    return Guard(Starlette(routes=routes, exception_handlers={InputError: refuse, Exception: refuse}), port)


def _file_route(address: str, path: Path) -> Route:
    return Route(address, lambda _: FileResponse(path, media_type=MEDIA_TYPES[path.suffix]))


@contextmanager
def _logged_warnings() -> Iterator[list[logging.LogRecord]]:
    """Those of this thread. The page has no console."""
    handler, thread = BufferingHandler(sys.maxsize), threading.get_ident()
    handler.addFilter(lambda record: record.thread == thread and record.levelno >= logging.WARNING)
    logging.getLogger("cgpack").addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logging.getLogger("cgpack").removeHandler(handler)


def _called(action: Callable[..., Any], body: bytes) -> Any:
    try:
        given = json.loads(body or b"{}")
        arguments = (faults := Faults()).table(given, "", _ARGUMENTS)
        faults.raise_if_any()
        signature(action).bind(**arguments)
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(f"The request is not understood: {error}") from None
    return action(**arguments)


async def _within(request: Request, limit: Limit, what: str) -> AsyncIterator[bytes]:
    seen = 0
    try:
        async for chunk in request.stream():
            if (seen := seen + len(chunk)) > limit.most:
                raise InputError(limit.refusal(f"{what}: it has more than {limit.most:,} bytes"))
            yield chunk
    except ClientDisconnect:
        raise InputError(f"{what}: it was broken off") from None


def _json(value: Any, status: int = 200) -> Response:
    """A job that is being mended may hold a number that JSON lacks."""
    plain = json.loads(json.dumps(value, default=str), parse_constant=str)
    return Response(json.dumps(plain), status, media_type="application/json")
