"""Cutting and loading plans by column generation.

job = cgpack.read_job("data/kiln.toml")
plan = cgpack.solve(job, time_limit=10)
cgpack.write_plan(plan, "plan.json")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cgpack.errors import InputError
    from cgpack.files.jobs import inspect_job, read_job
    from cgpack.files.outputs import write_plan
    from cgpack.goals import enclose, fill, solve
    from cgpack.kinds.checker import check_plan
    from cgpack.model.job import Job
    from cgpack.plans import Plan, read_plan
    from cgpack.plant.plant import Plant
    from cgpack.quoting.quote import quote

__all__ = [
    "InputError",
    "Job",
    "Plan",
    "Plant",
    "check_plan",
    "enclose",
    "fill",
    "inspect_job",
    "quote",
    "read_job",
    "read_plan",
    "solve",
    "write_plan",
]

# Names load on first use, so that `cgpack --help` does not wait for numpy and SCIP.
_HOMES = {
    "InputError": "errors",
    "Job": "model.job",
    "Plan": "plans",
    "Plant": "plant.plant",
    "check_plan": "kinds.checker",
    "enclose": "goals",
    "fill": "goals",
    "inspect_job": "files.jobs",
    "quote": "quoting.quote",
    "read_job": "files.jobs",
    "read_plan": "plans",
    "solve": "goals",
    "write_plan": "files.outputs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cgpack' has no attribute {name!r}")
    return getattr(import_module(f"cgpack.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
