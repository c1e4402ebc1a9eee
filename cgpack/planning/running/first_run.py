"""A run that has to compile: it keeps its time limit as far as it can, and uses the other cores too.

Numba compiles only one thing at a time in a process. A scout is another process that solves the same job, briefly. It
sets aside each plug-in whose kernel is being compiled elsewhere, and so gets ahead to the kernels that the job will
need next. Its only result is machine code on disk.
"""

import gc
import logging
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from cgpack.engine.budget import Budget
from cgpack.planning.running.stdin import take_stdin
from cgpack.plugin.kernels import COMPILES
from cgpack.plugin.registry import Plugin
from cgpack.plugin.stop import CLOCK

SCOUT_SECONDS = 1
CUT_SHORT = 0.7  # of the time limit
MOST_SCOUTS = 3  # few jobs need more plug-ins at once


@contextmanager
def as_first_run(budget: Budget, on_first_miss: Callable[[str], None]) -> Iterator[None]:
    """Any run may be the first to need a kernel. It then says what that has cost."""
    limit, started, waited, misses = budget.stop.remaining(), time.monotonic(), CLOCK.waited, COMPILES.misses
    COMPILES.on_first_miss = on_first_miss
    try:
        with CLOCK.keeping(limit if budget.timed else math.inf):
            yield
    finally:
        COMPILES.on_first_miss = None
    if COMPILES.misses > misses:
        compiled = CLOCK.waited - waited
        searched = time.monotonic() - started - compiled
        words = f"Compiling took {compiled:.1f} s, and the search {searched:.1f} s."
        if budget.stop() and searched < CUT_SHORT * limit < math.inf:
            words += " A run with no compile searches for longer, and may find a better plan."
        logging.getLogger("cgpack").info(words)


def for_scouts(plugins: Sequence[Plugin], but_package: str = "") -> list[str]:
    """Only cgpack's own. Others may not expect to run twice."""
    own = (plugin for plugin in plugins if plugin.factory and not plugin.foreign)
    return [plugin.name for plugin in own if plugin.factory.__module__.partition(".")[0] != but_package]


def send_scouts(solve: Callable[[], object], cores: int) -> None:
    """Each ends by itself, or else with this process."""
    if not os.path.basename(sys.executable or "").lower().startswith("python"):
        return  # within another program, that would start the program again
    for _ in range(min(cores - 1, MOST_SCOUTS)):
        threading.Thread(target=_send, args=(solve,), name="scout", daemon=True).start()


def _send(solve: Callable[[], object]) -> None:
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    silent = subprocess.DEVNULL
    with (
        suppress(Exception),  # this process then compiles it all
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=silent, stderr=silent, env=environment) as scout,
    ):
        assert scout.stdin
        pickle.dump(solve, scout.stdin)
        scout.stdin.flush()
        scout.wait()


def _scout() -> None:
    orders = take_stdin()
    solve = pickle.load(orders)

    def end_with_sender() -> None:
        orders.read()
        os._exit(0)

    threading.Thread(target=end_with_sender, daemon=True).start()
    gc.set_threshold(100_000)
    logging.disable()
    COMPILES.waits_for_others = False
    try:
        solve()
    finally:
        os._exit(0)


if __name__ == "__main__":
    _scout()
