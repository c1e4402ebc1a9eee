"""One signal for the deadline and for Ctrl-C, on a clock that stands still while kernels compile."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

LEAST_SHARE, LEAST_SECONDS = 1 / 3, 1.5  # of its time, which a run keeps for its search however long the compiles take


class Clock:
    """Seconds of solving. It stands still while kernels compile, and may then run faster to make up for that.

    So every step of a first run keeps its share of the time, and none is lost to a compile.
    """

    def __init__(self) -> None:
        self._state = 0.0, 0.0, 1.0  # a moment of `time.monotonic`, this clock's time then, and its pace since
        self._limit: tuple[float, float, float] | None = None  # of the run: its end here, its true end, its top pace
        self.compiled = 0.0  # the seconds that it has stood still

    def now(self) -> float:
        moment, reading, pace = self._state
        return reading + pace * (time.monotonic() - moment)

    def pause(self, since: float) -> None:
        """From that moment of `time.monotonic` on, unless it is paused already."""
        moment, reading, pace = self._state
        if pace:
            self._state = since, reading + pace * (since - moment), 0.0

    def resume(self) -> None:
        if not self._state[2]:
            self.compiled += time.monotonic() - self._state[0]
            self._set_pace()

    @contextmanager
    def keeping(self, seconds: float) -> Iterator[None]:
        """Within the block, it makes up for compiles as far as it may, so as to end after so many true seconds."""
        if 0 < seconds < math.inf:
            top_pace = max(seconds / max(LEAST_SHARE * seconds, LEAST_SECONDS), 1)
            self._limit = self.now() + seconds, time.monotonic() + seconds, top_pace
        try:
            yield
        finally:
            self._limit = None
            if self._state[2] > 1:
                self._set_pace()

    def _set_pace(self) -> None:
        moment, reading, pace = time.monotonic(), self.now(), 1.0
        if limit := self._limit:
            end, true_end, top_pace = limit
            pace = min(max((end - reading) / max(true_end - moment, 1e-9), 1), top_pace)
        self._state = moment, reading, pace


CLOCK = Clock()


class Stop:
    """Call it to learn whether to stop."""

    def __init__(self, seconds: float = math.inf, parent: "Stop | None" = None) -> None:
        self._deadline = CLOCK.now() + seconds
        self._parent = parent

    def __call__(self) -> bool:
        return self.remaining() <= 0

    def remaining(self) -> float:
        """Seconds left; infinite where there is no time limit."""
        mine = max(self._deadline - CLOCK.now(), 0)
        return mine if self._parent is None else min(mine, self._parent.remaining())

    def interrupt(self) -> None:
        self._deadline = -math.inf

    def __reduce__(self) -> tuple[Any, ...]:
        # Another machine has another clock, so the time left is what travels.
        return Stop, (self.remaining(),)


@contextmanager
def interrupting(stop: Stop, interrupt: Callable[[], object]) -> Iterator[None]:
    """While a native solver runs in the block, another thread passes the stop on to it."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if stop():
                with suppress(Exception):  # SCIP refuses between two of its stages, and takes the next try
                    interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
