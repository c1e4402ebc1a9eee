"""A search from the command line: signals, the running copy of the plan, the outputs and the exit status."""

import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from cgpack.cli.console import CONSOLE
from cgpack.errors import InputError
from cgpack.files.outputs import require_output, write_plan
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.planning.running.run import DEFAULT_SECONDS, finishing_seconds
from cgpack.planning.running.supervision import Progress
from cgpack.plugin.stop import Stop
from cgpack.report.summary import summarise

SAVE_EVERY = 3  # seconds, at the least, between copies of the best plan so far


def run_search(goal: Callable[..., Plan], job: Job, outputs: Sequence[Path], spent: float, **options: Any) -> int:
    """`spent` seconds went into starting up, and count against the time limit."""
    limit, for_dxf = take_limit(options, spent), take_dxf_flags(options)
    with stopping_on_signals() as stop:
        plan = goal(job, limit, progress=_Keeper(outputs, finishing_seconds(job)), stop=stop, **options)
        status = deliver(plan, outputs, for_dxf)
    click.echo(summarise(plan))
    return status


def take_limit(options: dict[str, Any], spent: float) -> float | None:
    limit: float | None = options.pop("time_limit")
    limit = DEFAULT_SECONDS if limit is None and options["rounds"] is None else limit
    return max(limit - spent, limit / 2) if limit is not None and limit > 0 else limit


def take_dxf_flags(options: dict[str, Any]) -> dict[str, bool]:
    return {key: options.pop(key) for key in ("common_lines", "dxf_names")}


def deliver(plan: Plan, outputs: Sequence[Path], for_dxf: dict[str, bool]) -> int:
    """Writes the outputs, and returns the exit status."""
    CONSOLE.clear()
    wanted = [path for path in outputs if plan.found or _is_json(path)]
    if not write_outputs(plan, wanted, rescue=True, **for_dxf):
        return 2
    return 0 if plan.found else 1


def show_progress(progress: Progress) -> None:
    CONSOLE.progress(progress.seconds, progress.objective, progress.bound, progress.lateness)


def require_outputs(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    faults: list[str] = []
    for path in outputs:
        try:
            require_output(path, inputs)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)


def write_outputs(plan: Plan, outputs: Sequence[Path], rescue: bool, **options: Any) -> bool:
    """Whether all were written. One failure stops no other, and never loses the plan."""
    saved, complete = None, True
    for path in sorted(outputs, key=lambda path: not _is_json(path)):
        try:
            files = write_plan(plan, path, **options)
        except Exception as error:
            CONSOLE.say(f"Error: {path}: could not be written: {getattr(error, 'strerror', None) or error}")
            if path.suffix.lower() == ".dxf":
                CONSOLE.say("No DXF of this plan was written. Any of that name are from an earlier plan.")
            complete = False
        else:
            saved = saved or (path if _is_json(path) else None)
            if files != [path] and files:
                last = f" to {files[-1].name}" if len(files) > 1 else ""
                CONSOLE.say(f"Wrote a file for each pattern: {files[0]}{last}")
    if rescue and not complete:
        if saved is None:
            saved = write_plan(plan, Path(tempfile.mkdtemp(prefix="cgpack-")) / "plan.json")[0]
        CONSOLE.say(f"The plan is saved in {saved}; `cgpack render` writes any other format from it.")
    return complete


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


class _Keeper:
    """Shows progress, and keeps the JSON outputs up to date so that a killed run loses little."""

    def __init__(self, outputs: Sequence[Path], seconds_to_save: float) -> None:
        self._paths = [path for path in outputs if _is_json(path)]
        self._due = time.monotonic() + max(SAVE_EVERY, 5 * seconds_to_save)
        self._saved: object = None

    def __call__(self, progress: Progress) -> None:
        show_progress(progress)
        state, started = (progress.objective, progress.bound, progress.lateness), time.monotonic()
        if self._paths and started >= self._due and state != self._saved and (plan := progress.plan()).found:
            for path in self._paths:
                with suppress(OSError):  # the final write reports it
                    write_plan(plan, path)
            self._saved, self._due = state, time.monotonic() + max(SAVE_EVERY, 30 * (time.monotonic() - started))


@contextmanager
def stopping_on_signals() -> Iterator[Stop]:
    stop = Stop()
    previous = {
        number: signal.signal(number, lambda *_: stop.interrupt()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
