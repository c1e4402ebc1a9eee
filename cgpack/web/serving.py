"""Starts the server, on this machine alone."""

import logging
import os
import signal
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path

import click
import uvicorn

from cgpack.errors import InputError
from cgpack.plant.file.database import PlantFile
from cgpack.web.routes import application
from cgpack.web.site import Site

LOOPBACK, USUAL_PORT = "127.0.0.1", 8765


def serve(port: int | None, opens_browser: bool, plant: Path | None = None) -> None:
    if plant:
        PlantFile(plant)  # which refuses any other file before anything starts
    logging.getLogger("cgpack").setLevel(logging.WARNING)  # the page itself shows how a table is read
    listener = _listen(port)
    port = int(listener.getsockname()[1])
    with tempfile.TemporaryDirectory(prefix="cgpack-page-", ignore_cleanup_errors=True) as folder:
        home = Path(os.environ.get("CGPACK_HOME") or click.get_app_dir("cgpack"))
        site = Site(Path(folder), home, plant)
        app = application(site, port)
        server = uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2))
        _end_on_signals(server)
        try:
            click.echo(address := f"http://{LOOPBACK}:{port}/")
            click.echo("Open that address in a browser. Ctrl-C ends cgpack.", err=True)
            if opens_browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            server.run([listener])
        except KeyboardInterrupt:
            pass
        finally:
            site.solver.close()


def _end_on_signals(server: uvicorn.Server) -> None:
    """By default they would skip the cleaning up; even those that uvicorn catches, since it passes them on."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(f"--port {port}: it cannot be used: {error.strerror}") from None
