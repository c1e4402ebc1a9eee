"""Runs one solve at a time in a worker process, and holds the latest plan."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import Factory, define, evolve

from cgpack.errors import InputError
from cgpack.files.job_records import job_mapping
from cgpack.files.outputs import write_plan
from cgpack.files.plans import read_plan
from cgpack.model.job import Job, without_limits
from cgpack.model.plan import Plan
from cgpack.quoting.quantities import listed_breaks

GRACE = 8  # seconds that a worker has to hand in its plan after a stop
STANDSTILL = 0.5  # seconds without progress of the solver's clock, which show that it is compiling
SAMPLE_ITEMS = 50
CRASHED = "The solve ended unexpectedly. The last plan that it found is kept."


@define(eq=False)
class Run:
    process: subprocess.Popen[str]
    limit: float
    seconds: float = 0
    moved: float = Factory(time.monotonic)  # when `seconds` last changed
    compiled: bool = False
    stopping: bool = False


class Solver:
    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.RLock()
        self.keep: Callable[[Plan | None, str | None], None] = lambda plan, kept_through: None  # is given each plan
        self._standby = _new_worker()  # which has loaded the solver by the time that it is needed
        self._run: Run | None = None
        self.plan: Plan | None = None
        self.faults: list[str] = []
        self.kept_through: str | None = None
        self.answer: str | None = None  # to a trial order
        self._quote: dict[str, Any] | None = None
        self._quoted: object = None  # what that was made from
        self.compared: Job | None = None  # under tighter and tighter limits, ...
        self.choices: list[Plan] = []  # ... with these plans
        self.revision = 0
        self._prepared: set[object] = set()

    def status(self) -> dict[str, Any] | None:
        if (run := self._run) is None:
            return None
        compiling = run.compiled and time.monotonic() - run.moved > STANDSTILL
        return {"seconds": run.seconds, "limit": run.limit, "compiling": compiling, "stopping": run.stopping}

    def prepare(self, job: Job) -> None:
        """Has the search for such a job compiled, while the user is still at work on it."""
        has_layers = any(stock.height for stock in job.stock)
        sort = job.kind, job.rules.cuts, job.rules.layout, job.rules.common_lines, has_layers
        with self._lock:
            if job.items and job.stock and sort not in self._prepared and not self._run:
                self._prepared.add(sort)
                path = self._folder / f"sample-{len(self._prepared)}.json"  # a pipe would not take it all at once
                sample = evolve(job, items=job.items[:SAMPLE_ITEMS])
                with suppress(OSError):
                    path.write_text(json.dumps(job_mapping(sample)), "utf-8")
                    _send(self._standby, json.dumps({"sample": str(path)}))

    def start(self, job: Job, seconds: float, goes_on: bool, keep_through: str | None, goal: dict[str, Any]) -> None:
        """Pins hold even for a search that does not go on from the plan."""
        with self._lock:
            self.require_idle()
            plan = self.plan if self.plan and (goes_on or self.plan.has_pins) else None
            start = write_plan(plan, self._folder / "start.json")[0] if plan else None
            keep_through = (keep_through or self.kept_through) if start and goes_on else None
            task: dict[str, Any] = {"job": job_mapping(job), "folder": str(self._folder), **goal}
            task |= {"start_from": start and str(start), "keep_through": keep_through, "warnings": job.warnings}
            self.start_task(task, seconds)
            if "compare" in goal:
                self.compared, self.choices = without_limits(job), []

    def start_quote(self, task: dict[str, Any], at: str, seconds: float, basis: object) -> None:
        """The quote is shown for as long as the `basis` stays the same."""
        with self._lock:
            self.require_idle()
            if plan := task.get("of_plan"):
                task = task | {"of_plan": str(write_plan(plan, self._folder / "start.json")[0])}
            self.start_task(task | {"at": listed_breaks(at), "folder": str(self._folder)}, seconds)
            self._quoted = basis

    def quote(self, basis: object) -> dict[str, Any] | None:
        return self._quote if basis == self._quoted else None

    def quote_file(self, ending: str, basis: object) -> tuple[str, bytes]:
        if not (quote := self.quote(basis)) or ending not in quote["files"]:
            raise InputError("The quote is out of date. Work it out again.")
        return quote["name"] + ending, Path(quote["files"][ending]).read_bytes()

    def start_task(self, task: dict[str, Any], seconds: float) -> None:
        with self._lock:
            self.require_idle()
            process = self._standby if self._standby.poll() is None else _new_worker()
            _send(process, json.dumps(task | {"seconds": seconds}))
            self._run, self.faults, self.answer, self._quote = Run(process, seconds), [], None, None
            threading.Thread(target=self._follow, args=(self._run, task.get("keep_through")), daemon=True).start()

    def stop(self) -> None:
        if (run := self._run) and not run.stopping:
            run.stopping = True
            _send(run.process, "stop")
            (timer := threading.Timer(GRACE, run.process.kill)).daemon = True
            timer.start()

    def forget(self, plan: Plan | None = None, kept_through: str | None = None) -> None:
        """For another order, which may come with its plan."""
        with self._lock:
            if self._run:
                _end(self._run.process)
                self._run, self._standby = None, _new_worker()
            self.plan, self.faults, self.kept_through, self._quote = plan, [], kept_through, None
            self.revision += 1
            self.keep(plan, kept_through)

    def show(self, plan: Plan | None) -> None:
        with self._lock:
            self.require_idle()
            self.plan, self._quote = plan, None
            self.revision += 1
            self.keep(plan, self.kept_through)

    def close(self) -> None:
        with self._lock:
            run, self._run = self._run, None
            for process in (self._standby, *([run.process] if run else [])):
                _end(process)

    def require_idle(self) -> None:
        if self._run:
            raise InputError("A solve is running already. Stop it first.")

    def _follow(self, run: Run, keep_through: str | None) -> None:
        faults = [CRASHED]
        with suppress(ValueError, OSError):  # a line or a file that was cut short
            for news in map(json.loads, run.process.stdout or ()):
                faults = news.get("faults", faults)
                self.answer = news.get("answer", self.answer)
                self._quote = news.get("quote", self._quote)
                run.compiled |= "compiled" in news
                if news.get("seconds", run.seconds) != run.seconds:
                    run.seconds, run.moved = news["seconds"], time.monotonic()
                if "choices" in news:
                    self._take_choices(run, list(map(Path, news["choices"])))
                if "plan" in news:
                    self._take(run, Path(news["plan"]), keep_through)
        _end(run.process)
        with self._lock:
            if run is self._run:
                self._run, self._standby, self.faults = None, _new_worker(), faults
                self.revision += 1

    def _take(self, run: Run, path: Path, keep_through: str | None) -> None:
        plan = read_plan(path)
        path.unlink()
        with self._lock:
            if run is self._run:
                self.plan, self.kept_through = plan, keep_through
                self.revision += 1
                self.keep(plan, keep_through)

    def _take_choices(self, run: Run, paths: list[Path]) -> None:
        plans = list(map(read_plan, paths))
        for path in paths:
            path.unlink()
        with self._lock:
            if run is self._run:
                self.choices = plans
                self.revision += 1


def _new_worker() -> subprocess.Popen[str]:
    command = [sys.executable, "-P", "-m", "cgpack.web.worker"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, encoding="utf-8")


def _send(process: subprocess.Popen[str], line: str) -> None:
    """If it has died, its follower will notice."""
    with suppress(OSError, ValueError):
        print(line, file=process.stdin, flush=True)


def _end(process: subprocess.Popen[str]) -> None:
    process.kill()
    process.wait()
