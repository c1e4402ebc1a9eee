"""Turns the page's requests into calls of its actions. They are private, and may change in any release."""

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
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from cgpack.errors import InputError
from cgpack.files.fields import Converter, Faults, day, flag, list_of, size, text, whole
from cgpack.model.limits import FILE_BYTES, LOADS, PLAN_BYTES, QUANTITY, Limit
from cgpack.report.formats.html import asset
from cgpack.web.guard import Guard
from cgpack.web.site import Site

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
    **dict.fromkeys(("name", "quantities", "text", "column", "ending", "how"), _any_text),
    **dict.fromkeys(("row", "first", "index", "seen"), whole(0, QUANTITY)),
    **dict.fromkeys(("settings", "overrides", "short", "scrap", "load", "target", "part", "zone"), _table),
    "names": list_of(text),
    "seconds": size,
    "zoom": whole(1, Limit("zoom", 16)),
    **dict.fromkeys(("goes_on", "afresh", "partly", "reopen", "close_gone", "add", "again", "pinned", "alone"), flag),
    "loads": list_of(whole(1), LOADS),
    "date": lambda value: str(day(value)),
    "count": whole(1, QUANTITY),
}


def application(site: Site, port: int) -> ASGIApp:
    def act(name: str, body: bytes) -> Any:
        if look := site.looks().get(name):
            return _called(look, body)
        with site.changing() as changes:
            if name not in changes:
                raise InputError(f"There is no action {name!r}.")
            return _called(changes[name], body)

    async def call(request: Request) -> Response:
        body = b"".join([chunk async for chunk in _within(request, FILE_BYTES, "The request")])
        return _json(await run_in_threadpool(act, request.path_params["name"], body))

    async def upload(request: Request) -> Response:
        name = request.query_params.get("name", "")
        uploads = site.actions.uploads
        path, limit = uploads.new_path(name), PLAN_BYTES if name.lower().endswith(".json") else FILE_BYTES
        try:
            with path.open("wb") as file:
                async for chunk in _within(request, limit, path.name):
                    file.write(chunk)
        except InputError:
            path.unlink()
            raise
        uploads.arrive(name, path)
        return _json(None)

    def download(request: Request) -> Response:
        asked = request.query_params
        with _logged_warnings() as warnings:
            name, data = site.actions.file(
                asked.get("ending", ""), asked.get("date"), asked.get("loads"), asked.get("pattern")
            )
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name)}"}
        headers["Cgpack-Warnings"] = json.dumps([record.getMessage() for record in warnings])
        return Response(data, headers=headers, media_type="application/octet-stream")

    def refuse(_: Request, error: Exception) -> Response:
        if isinstance(error, InputError):
            return _json({"faults": [fault.without_folder().message for fault in error.records]}, 400)
        return _json({"faults": [f"cgpack failed: {type(error).__name__}: {error}"]}, 500)

    routes = [
        Route("/", lambda _: HTMLResponse((STATIC / site.actions.page).read_bytes())),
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
