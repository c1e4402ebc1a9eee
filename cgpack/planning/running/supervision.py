"""Runs a search on a thread of its own, so that the time limit and Ctrl-C hold whatever a plug-in is doing."""

import logging
import threading
from collections.abc import Callable

from attrs import frozen

from cgpack.engine.budget import Budget
from cgpack.errors import InputError, own_fault
from cgpack.model.plan import Plan
from cgpack.planning.best import Best
from cgpack.planning.searches.planner import ANY_LATENESS
from cgpack.plugin.stop import CLOCK

THREAD_NAME = "cgpack-search"
GRACE = 0.2  # seconds that the search gets to notice the stop, before its best plan is taken without it
LOOK = 0.2  # seconds between two looks at the best plan
LAST_SHARE, LAST_SECONDS = 1 / 3, 1  # what counts as near the end of a search


@frozen
class Progress:
    """Where a running search stands. `plan()` builds and checks the best plan so far."""

    seconds: float
    objective: float | None
    bound: float
    plan: Callable[[], Plan]
    lateness: int | None = None  # of the best plan, where the job has a schedule


@frozen
class Ending:
    interrupted: bool  # by Ctrl-C
    gaining: bool  # a better plan came near the time limit


def search_on_thread(
    search: Callable[[Budget], None],
    best: Best,
    budget: Budget,
    finish: Callable[[], Plan],
    report: Callable[[Progress], None] | None,
    notes: list[str],
) -> Ending:
    """Returns once the search has ended. If it broke down, `notes` is told."""
    interrupted = False
    failures: list[BaseException] = []
    done, abandoned = threading.Event(), threading.Event()

    def work() -> None:
        try:
            search(budget)
        except (InputError, KeyboardInterrupt, SystemExit) as error:
            failures.append(error)
        except Exception as error:
            if abandoned.is_set():  # its cores have been taken from it
                return
            logging.getLogger("cgpack").debug("The search broke down.", exc_info=True)
            notes.append(own_fault(f"the search ended early with {type(error).__name__}: {error}"))
        finally:
            done.set()

    started = gained = CLOCK.now()
    limit = budget.stop.remaining()
    seen: tuple[float | None, int | None] = None, None
    try:
        threading.Thread(target=work, name=THREAD_NAME, daemon=True).start()
        while not budget.stop() and not done.wait(min(budget.stop.remaining(), LOOK)):
            state = best.state()
            if seen != (state.objective, state.lateness):
                seen, gained = (state.objective, state.lateness), CLOCK.now()
            if report:
                bounds = best.bounds(best.whole, ANY_LATENESS if state.lateness is None else state.lateness)
                bound = bounds.objective if bounds else 0
                report(Progress(CLOCK.now() - started, state.objective, bound, finish, state.lateness))
    except KeyboardInterrupt:
        interrupted = True
    finally:
        budget.stop.interrupt()
    done.wait(GRACE)
    abandoned.set()
    if failures:
        raise failures[0]
    return Ending(interrupted, started + limit - gained < max(LAST_SHARE * limit, LAST_SECONDS))
