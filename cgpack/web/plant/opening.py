"""Makes a plant of the page's order."""

import re
from datetime import date
from pathlib import Path

from attrs import evolve

from cgpack.errors import InputError
from cgpack.model.job import Job
from cgpack.model.plan import Plan, without_pins
from cgpack.planning.reductions.matching import renamed, with_present_names
from cgpack.planning.searches.earlier import still_legal
from cgpack.plant import floor
from cgpack.plant.days import days_of_making
from cgpack.plant.file.database import new_file
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.intake.founding import found
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.replanning import book
from cgpack.plant.plans.steady import Searches
from cgpack.web.plant.places import folder_for_plants
from cgpack.web.solver import Solver
from cgpack.web.workspace import Workspace


def make_plant(name: str, workspace: Workspace, solver: Solver) -> Path:
    """The page's plan becomes the plant's, and the days that are marked as fired are done."""
    if not re.fullmatch(r"\w[\w ()+,.-]{0,60}", name := name.strip().removesuffix(".plant")):
        raise InputError("Give the plant a name of letters, digits and spaces, such as Kiln 2.")
    path, plan = folder_for_plants() / f"{name}.plant", solver.plan
    with new_file(path) as file, file.changing() as ledger:
        found(ledger, name, workspace.document | {"title": name}, {}, workspace.uploads.locate)
        if plan and plan.found and plan.goal == "solve":
            fired_through = date.fromisoformat(solver.kept_through) if solver.kept_through else None
            _adopt(ledger, without_pins(plan), workspace.job(), fired_through)
    return path


def _adopt(ledger: Ledger, plan: Plan, order: Job, fired_through: date | None) -> None:
    """The order may have been edited since the plan was made, so it is the order's rows that match the lines."""
    work, plan = OpenWork(ledger, date.min), with_present_names(plan, order)
    names = [item.name for item in order.items if item.wanted("solve")]
    if len(names) == len(work.lines):  # rows of one article are named otherwise here
        plan = renamed(plan, dict(zip(names, work.lines)))
    same = still_legal(evolve(plan, numbering=None), work.job)
    if fired_through and not same:
        cause = "The order has changed since the plan was made, or the plant would keep some of its rows apart"
        raise InputError(f"{cause}, so the fired days cannot be carried over. Search longer first, or solve afresh.")
    if (plan := same or Searches(0, 0, {}).steadily(work.job, plan)).found:
        book(ledger, work, plan, None)
        ledger.enter("The page's plan")
    if fired_through:
        loads = floor.loads_through(ledger, fired_through, "planned")
        floor.book_done(ledger, loads, days_of_making(ledger, loads, fired_through), keeps_remnants=True)
        ledger.enter(f"Done through {fired_through}")
