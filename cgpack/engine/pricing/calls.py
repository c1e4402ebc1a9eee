"""Runs calls to plug-ins so that none can stall the search: here, on a thread, or on a worker elsewhere."""

import ctypes
import logging
import math
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future
from contextlib import suppress
from typing import Any, Generic, TypeVar

from attrs import frozen

from cgpack.plugin.stop import CLOCK, Stop

Result = TypeVar("Result")
LOOK = 0.05  # seconds between two looks at a call that is out


@frozen
class Cores:
    executor: Executor  # of threads here
    count: int  # how many calls can run at once
    cluster: Executor | None = None
    remote: int = 0  # and how many there


class Hung(Exception):
    """A call has gone on for far longer than it was told to."""


class WatchedCall(Generic[Result]):
    """A call to code that is not cgpack's own, on a thread that the process does not wait for."""

    def __init__(self, function: Callable[..., Result], *arguments: Any) -> None:
        self._future: Future[Result] = Future()
        self.started = CLOCK.now()
        self._thread = threading.Thread(
            target=self._run, args=(function, arguments), name="cgpack-plug-in", daemon=True
        )
        self._thread.start()

    def result(self, stop: Stop, patience: float) -> Result:
        """A slow call is within its rights until `stop` says so. With no time limit, only patience is left."""
        while True:
            self._thread.join(LOOK)
            if self._future.done():
                return self._future.result()
            told = stop() or stop.remaining() == math.inf
            if told and CLOCK.now() - self.started > patience:
                self._abort()
                raise Hung

    def _run(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> None:
        try:
            self._future.set_result(function(*arguments))
        except BaseException as error:
            self._future.set_exception(error)

    def _abort(self) -> None:
        """A loop in Python would hold the GIL half of the time. This ends one; native code runs on."""
        with suppress(AttributeError):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(self._thread.ident or 0), ctypes.py_object(SystemExit)
            )


class Cluster:
    """While an answer is overdue, no more calls are sent, and the search goes on here."""

    def __init__(self, executor: Executor | None, warnings: list[str]) -> None:
        self._executor, self._warnings = executor, warnings
        self._overdue: list[Future[Any]] = []

    @property
    def available(self) -> bool:
        self._overdue = [future for future in self._overdue if not future.done()]
        return self._executor is not None and not self._overdue

    def submit(self, function: Callable[..., Result], *arguments: Any) -> "Future[Result] | None":
        try:
            return self._executor.submit(function, *arguments) if self._executor else None
        except Exception as error:  # the scheduler is gone, or the call cannot be pickled
            self._warn(f"The cluster did not take a call ({type(error).__name__}), so the search went on here.")
            return None

    def result(self, future: "Future[Result]", deadline: Stop) -> Result | None:
        """None if it is lost or late."""
        while not (future.done() or deadline()):
            with suppress(TimeoutError, CancelledError):
                future.exception(LOOK)
        if future.done():
            return self.outcome(future)
        self._overdue.append(future)
        self._warn("A worker did not answer in time: it is frozen, lost or still compiling. The search went on here.")
        return None

    def outcome(self, future: "Future[Result]") -> Result | None:
        """Of a call that has ended; None if it failed."""
        if future.cancelled() or future.exception():
            self._warn("A call failed on the cluster. The search went on without it.")
            return None
        return future.result()

    def _warn(self, words: str) -> None:
        if words not in self._warnings:
            self._warnings.append(words)
            logging.getLogger("cgpack").warning(words)
