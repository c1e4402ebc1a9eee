"""One signal for the deadline and for Ctrl-C, on a clock that stands still while kernels load or compile."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

# However long it waits for kernels, a run keeps this share of its time for the search; and as long as it has waited,
# within these seconds. It would be silly to wait ten seconds and then search for none.
LEAST_SHARE, LEAST_SECONDS = 1 / 3, (0.5, 1.5)


class _Limit(NamedTuple):
    seconds: float
    end: float  # on the clock
    true_end: float
    waited_before: float


class Clock:
    """Seconds of solving. It stands still while kernels load or compile, and may then run faster to make up for that.

    So every step of a run keeps its share of the time, and none is lost to a compile.
    """

    def __init__(self) -> None:
        self._state = 0.0, 0.0, 1.0  # a moment of `time.monotonic`, this clock's time then, and its pace since
        self._guard, self._pauses = threading.Lock(), 0
        self._limit: _Limit | None = None
        self._waited = 0.0  # in the pauses that are over

    @property
    def waited(self) -> float:
        """The seconds that it has stood still."""
        moment, _, pace = self._state
        return self._waited + (0 if pace else time.monotonic() - moment)

    def now(self) -> float:
        moment, reading, pace = self._state
        return reading + pace * (time.monotonic() - moment)

    def pause(self) -> None:
        """Until each pause has been resumed."""
        with self._guard:
            if not self._pauses:
                self._state = time.monotonic(), self.now(), 0.0
            self._pauses += 1

    def resume(self) -> None:
        with self._guard:
            if self._pauses == 1:
                self._waited += time.monotonic() - self._state[0]
                self._state = time.monotonic(), self.now(), self._pace()
            self._pauses = max(self._pauses - 1, 0)

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()

    @contextmanager
    def keeping(self, seconds: float) -> Iterator[None]:
        """Within the block it makes up for pauses as far as it may, so as to end after so many true seconds."""
        if 0 < seconds < math.inf:
            self._limit = _Limit(seconds, self.now() + seconds, time.monotonic() + seconds, self.waited)
        try:
            yield
        finally:
            with self.paused():
                self._limit = None

    def _pace(self) -> float:
        if (limit := self._limit) is None:
            return 1.0
        shortest, longest = LEAST_SECONDS
        kept = max(LEAST_SHARE * limit.seconds, min(max(self._waited - limit.waited_before, shortest), longest))
        needed = (limit.end - self.now()) / max(limit.true_end - time.monotonic(), 1e-9)
        return max(min(needed, limit.seconds / kept), 1.0)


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
