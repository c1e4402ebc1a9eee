"""One solve, in a process of its own. It reads its task and a stop, and writes its news, as lines of JSON."""

import gc
import json
import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.jobs import read_job
from cgpack.files.outputs import write_plan
from cgpack.goals import fill, solve
from cgpack.model.plan import Plan
from cgpack.planning.running.stdin import take_stdin
from cgpack.planning.running.supervision import Progress
from cgpack.plans import read_plan
from cgpack.plant.plans.for_quotes import further_order, loads_at_present_prices
from cgpack.plant.plant import Plant
from cgpack.plugin.stop import CLOCK, Stop
from cgpack.quoting.prices import require_rates
from cgpack.quoting.quote import make_quote
from cgpack.simplicity import simpler_plans
from cgpack.web.plan_view import quote_view

SAMPLE_SECONDS, MOST_SAMPLE_SECONDS = 0.5, 5
LEAST_PAUSE, PAUSE_FACTOR = 0.7, 15  # between plans: in seconds, and in times that one takes to make


class Reporter(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.INFO)
        # Whatever a library prints must not get among the news.
        self._news = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(2, 1)
        self._folder, self._plans, self._due = Path(), 0, 0.0
        self._shown: object = None
        self._warnings: list[str] = []  # that the solve logs; the page has no console

    def tell(self, **news: Any) -> None:
        self._news.write(json.dumps(news) + "\n")
        self._news.flush()

    def emit(self, record: logging.LogRecord) -> None:
        if getattr(record, "compiling", False):
            self.tell(compiled=True)
        elif record.levelno >= logging.WARNING:
            self._warnings.append(record.getMessage())

    def progress(self, progress: Progress) -> None:
        self.tell(seconds=round(progress.seconds, 1))
        state, started = (progress.objective, progress.bound, progress.lateness), time.monotonic()
        if started >= self._due and state != self._shown and (plan := progress.plan()).found:
            self._show(plan)
            self._shown, self._due = state, started + max(LEAST_PAUSE, PAUSE_FACTOR * (time.monotonic() - started))

    def run(self, task: dict[str, Any], stop: Stop) -> None:
        try:
            (self._quote if "at" in task else self._for_plant if "plant" in task else self._solve)(task, stop)
            self.tell(faults=[])
        except InputError as error:
            self.tell(faults=error.faults)

    def _for_plant(self, task: dict[str, Any], stop: Stop) -> None:
        """The plan goes into the file, where the page finds it."""
        plant = Plant(task["plant"])
        options: dict[str, Any] = {"stop": stop, "progress": self._clock()}
        if "trial" in task:
            self.tell(answer=plant.trial(task["trial"], time_limit=task["seconds"], **options).summary())
        elif not (plan := plant.plan(task["seconds"], **task["plan"], **options)).found:
            raise InputError("No plan was found, so the last one stands.", *plan.notes)

    def _quote(self, task: dict[str, Any], stop: Stop) -> None:
        """Of a plan, of a plant's loads, or of a further order for a plant, which takes half of the time."""
        seconds = task["seconds"]
        options: dict[str, Any] = {"stop": stop, "progress": self._clock()}
        plan: Plan
        if "of_plan" in task:
            plan = read_plan(task["of_plan"])
        elif "trial" in task:
            require_rates(job := further_order(Path(task["plant"]), task["trial"], {}))
            plan = solve(job, (seconds := seconds / 2), **options)
        else:
            plan = loads_at_present_prices(Path(task["plant"]))
        self.tell(quote=quote_view(make_quote(plan, task["at"], seconds, **options), Path(task["folder"])))

    def _solve(self, task: dict[str, Any], stop: Stop) -> None:
        self._folder = Path(task["folder"])
        start = read_plan(task["start_from"]) if task["start_from"] else None
        options: dict[str, Any] = {"start_from": start, "keep_through": task["keep_through"]}
        options["quantities"] = "ordered"  # the page keeps a plan only for as long as it keeps its order
        # The page has read the order itself, and knows which of the doubts about it are answered.
        job = evolve(read_job(task["job"]), warnings=tuple(task["warnings"]))
        self._warnings.clear()
        if task.get("compare"):
            self._show_choices(
                simpler_plans(job, task["seconds"], stop, self._show_choices, progress=self._clock(), **options)
            )
        elif count := task.get("count"):
            self._show(fill(job, task["seconds"], count=count, start_from=start, progress=self.progress, stop=stop))
        else:
            self._show(solve(job, task["seconds"], progress=self.progress, stop=stop, **options))

    def _clock(self) -> Callable[[Progress], None]:
        """For work of several searches: it tells only the time."""
        started = CLOCK.now()
        return lambda _: self.tell(seconds=round(CLOCK.now() - started, 1))

    def _show(self, plan: Plan) -> None:
        self.tell(plan=self._saved(plan))

    def _show_choices(self, plans: list[Plan]) -> None:
        self.tell(choices=list(map(self._saved, plans)))

    def _saved(self, plan: Plan) -> str:
        """Each in a file of its own, since the server may still be reading the last."""
        self._plans += 1
        plan = evolve(plan, notes=tuple(dict.fromkeys((*plan.notes, *self._warnings))))
        return str(write_plan(plan, self._folder / f"plan-{os.getpid()}-{self._plans}.json")[0])


def _solve_sample(path: str, stop: Stop) -> None:
    """Rounds reach the pricers however slow the machine is. The later steps need a clock."""
    job = read_job(path)
    solve(job, MOST_SAMPLE_SECONDS, rounds=2, stop=stop)
    solve(job, SAMPLE_SECONDS, stop=stop)


def _first_task(orders: BinaryIO) -> Any:
    """Until it comes, samples are solved briefly, which compiles and loads what they need."""
    stop, samples = Stop(), ThreadPoolExecutor(1)
    for line in orders:
        if "sample" not in (task := json.loads(line)):
            stop.interrupt()
            samples.shutdown(cancel_futures=True)
            return task
        samples.submit(_solve_sample, task["sample"], stop)
    return None


def main() -> None:
    gc.set_threshold(100_000)  # compiling and large plans make millions of objects, and hardly any cycles
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    reporter, stop, logger = Reporter(), Stop(), logging.getLogger("cgpack")
    logger.setLevel(logging.INFO)
    logger.addHandler(reporter)
    orders = take_stdin()

    def listen() -> None:
        for _ in orders:
            stop.interrupt()
        os._exit(0)  # the server is gone

    if task := _first_task(orders):
        threading.Thread(target=listen, daemon=True).start()
        reporter.run(task, stop)
    os._exit(0)  # a compile may still be running


if __name__ == "__main__":
    main()
