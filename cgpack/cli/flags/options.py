"""The flags of a search and of its outputs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
FILE = click.Path(path_type=Path, readable=False)


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def output(words: str, required: bool = False) -> Decorator:
    return click.option(
        "-o", "--output", "outputs", type=FILE, multiple=True, required=required, metavar="FILE", help=words
    )


def plan_outputs(required: bool = False, has_rules: bool = False) -> Decorator:
    """A command that `has_rules` has --common-lines among those."""
    endings = "json, html, pdf, svg, png, dxf, csv, xlsx, labels.pdf, stock.csv, template.pdf, template.dxf"
    files = output(f"Write the plan; repeatable. The ending picks the format: {endings}.", required)
    words = "In a DXF, add a layer that has each edge once where rectangles touch."
    names = click.option("--dxf-names", is_flag=True, help="A DXF's name carries its material, thickness and count.")
    lines = [] if has_rules else [click.option("--common-lines", is_flag=True, help=words)]
    return together(files, *lines, names)


def quantities(words: str) -> Decorator:
    return click.option("--quantities", type=click.Choice(["ordered", "open"]), help=words)


limits = together(
    click.option("--time-limit", type=float, metavar="SECONDS", help="When to stop.  [default: 10]"),
    click.option("--rounds", type=int, metavar="N", help="Limit the work, not the time: a seed then repeats its plan."),
    click.option("--seed", type=int, default=0, metavar="N", help="For the random search.  [default: 0]"),
    click.option("--workers", type=int, metavar="N", help="Cores to use.  [default: all]"),
    click.option("--cluster", metavar="ADDRESS", help="Search on the workers of this Dask scheduler."),
    click.option("--plugins", metavar="NAME,NAME", help="The pattern plug-ins to ask.  [default: all]"),
    click.option("--improvers", metavar="NAME,NAME", help="The improvers to ask, or none.  [default: all]"),
    click.option("--verbose", is_flag=True, help="Log each step: round, LP value, bound, and columns by plug-in."),
)
search = together(click.argument("job", type=FILE, nargs=-1, required=True), plan_outputs(has_rules=True), limits)
max_patterns = click.option(
    "--max-patterns", type=int, metavar="N", help="Use at most N distinct patterns, and say what that costs."
)
method = click.option(
    "--method",
    type=click.Choice(["columns", "sequential"]),
    default="columns",
    help="sequential: nest, then lay out, then stack; a baseline to compare with.",
)
start_from = click.option("--start-from", type=FILE, metavar="PLAN", help="Improve on an earlier plan, or adapt it.")
