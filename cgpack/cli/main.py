"""The commands."""

import gc
import logging
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any

import click

import cgpack
from cgpack.cli import plant, quoting
from cgpack.cli.console import CONSOLE, SPELT_OUT
from cgpack.cli.flags import job_flags, options
from cgpack.errors import InputError


def main() -> None:
    gc.set_threshold(100_000)  # loading and large plans make millions of objects, and hardly any cycles
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELT_OUT)
    try:
        commands(prog_name="cgpack")
    except SystemExit as ending:
        gc.freeze()  # Python's last collections would take longer than writing the plan
        if not any(thread.name.startswith("cgpack") and thread.daemon for thread in threading.enumerate()):
            raise
        # A plug-in or a compile is still running. Everything is written, so do not wait for it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(ending.code if isinstance(ending.code, int) else 1)


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> None:
        logger = logging.getLogger("cgpack")
        logger.setLevel(logging.INFO)
        logger.addHandler(CONSOLE)
        try:
            context.exit(super().invoke(context) or 0)
        except InputError as error:
            for fault in error.faults:
                CONSOLE.say(f"Error: {fault}")
            context.exit(2)
        finally:
            logger.removeHandler(CONSOLE)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="cgpack")
def commands() -> None:
    """Cutting and loading plans on the least stock, with drawings and a proved bound.

    Exit status: 0 a valid plan; 1 no plan, or a failed check; 2 bad input.
    """


commands.add_command(plant.commands)
commands.add_command(quoting.quote)
plant.commands.add_command(quoting.quote)


@commands.command()
@options.search
@options.method
@options.max_patterns
@options.start_from
@click.option("--keep-through", metavar="DATE", help="With --start-from: that plan's days up to DATE stay as they are.")
@options.quantities("With --keep-through: a quantity is all that was ordered, or only what is not yet made.")
@job_flags.flags
def solve(**given: Any) -> int:
    """Place every ordered part on the cheapest stock.

    JOB is a TOML or JSON job, or a BPPLIB file. It may also be DXF or SVG drawings, or an order table (CSV, xlsx,
    xls, ods), with the rest as flags:

    cgpack solve order.xlsx --stock 1800x1100 --gap 3 -o plan.pdf
    """
    return _search("solve", **given)


@commands.command()
@options.search
@click.option("--count", type=int, default=1, metavar="N", help="The stock units to fill.  [default: 1]")
@click.option("--shares-from-quantities", is_flag=True, help="Keep the proportions of the order's quantities.")
@options.start_from
@job_flags.flags
def fill(**given: Any) -> int:
    """Place the most value on a given number of stock units.

    Quantities are caps; an item without one is unlimited.
    """
    return _search("fill", **given)


@commands.command()
@options.search
@click.option("--max-length", type=float, help="The most that the container's length may be.")
@click.option("--max-width", type=float, help="Likewise its width.")
@click.option("--max-height", type=float, help="Likewise its height.")
@click.option(
    "--method",
    type=click.Choice(["sizes", "tsai-li"]),
    default="sizes",
    help="sizes tries containers in order of volume; tsai-li is that paper's method, and slower.",
)
@job_flags.flags
def enclose(**given: Any) -> int:
    """Find the smallest container that holds every box."""
    return _search("enclose", **given)


@commands.command()
@click.argument("job", type=options.FILE, nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
@options.output(
    "pdf, svg or png: a picture of what became of each drawing. toml: keep the answers given, for --answers."
)
@job_flags.flags
def inspect(job: tuple[Path, ...], as_json: bool, outputs: tuple[Path, ...], **given: Any) -> int:
    """Show how a job, an order table or a drawing is understood, without solving."""
    from cgpack.cli.inspecting import show_reading, write_reading
    from cgpack.files.jobs import JobReader, one_source

    reader = JobReader(one_source(job), job_flags.take_overrides(given, "solve"))
    status = show_reading(reader, as_json)
    for path in outputs:
        write_reading(reader, path)
    return status


@commands.command()
@click.argument("plan", type=options.FILE)
@click.option("--job", type=options.FILE, help="Check against this job, not the one in the plan.")
def check(plan: Path, job: Path | None) -> int:
    """Verify a saved plan, also one edited by hand."""
    saved = cgpack.read_plan(plan)
    faults = cgpack.check_plan(saved, cgpack.read_job(job) if job else None)
    click.echo("\n".join(faults) or f"valid: objective {saved.objective}, bound {saved.bound}, {saved.status}")
    return 1 if faults else 0


@commands.command()
@click.argument("plan", type=options.FILE)
@options.plan_outputs(required=True)
@click.option("--day", metavar="DATE", help="Only this firing day's loading list and sheets, as pdf, html, svg or png.")
@click.option("--pattern", metavar="N", help="For a template: only this pattern.  [default: every layout]")
@click.option("--paper", metavar="SIZE", help="For a template as pdf: a4, a3, a1, a0, letter or tabloid.")
def render(plan: Path, outputs: tuple[Path, ...], day: str | None, **choices: Any) -> int:
    """Write a saved plan in another format."""
    from cgpack.cli.running import require_outputs, write_outputs
    from cgpack.files.outputs import TEMPLATES, firing_day

    require_outputs(outputs, [])
    if (choices["pattern"] or choices["paper"]) and not any(p.name.lower().endswith((*TEMPLATES,)) for p in outputs):
        raise cgpack.InputError("--pattern and --paper are for a template; name the output as wagon.template.pdf")
    saved = cgpack.read_plan(plan)
    if faults := cgpack.check_plan(saved):
        CONSOLE.say("\n".join([f"{plan} is not a valid plan, so nothing was written:", *faults]))
        return 1
    if day:
        for path in outputs:
            firing_day(saved, day, path)
    return 0 if write_outputs(saved, outputs, rescue=False, day=day, **choices) else 2


@commands.command()
@click.argument("job", type=options.FILE, nargs=-1, required=True)
@options.output("pdf, svg or png: the table and its plot. json: a file for each of the plans.")
@options.limits
@job_flags.flags
def simplicity(job: tuple[Path, ...], verbose: bool, **given: Any) -> int:
    """Show what fewer articles to a load, fewer layouts and straight rows would cost.

    It makes up to nine plans. The time limit is for them all, and is 60 seconds unless you give one.
    """
    from cgpack.cli.simplicity import compare
    from cgpack.files.jobs import JobReader, one_source

    if verbose:
        logging.getLogger("cgpack").setLevel(logging.DEBUG)
    reader = JobReader(one_source(job), job_flags.take_overrides(given, "solve"))
    return compare(reader, **given)


@commands.command()
@click.argument("job", type=options.FILE, nargs=-1, required=True)
@job_flags.flags
def strips(job: tuple[Path, ...], **given: Any) -> int:
    """Compare one-up, two-up and more lanes on each coil."""
    from cgpack.cli.inspecting import show_strips
    from cgpack.files.jobs import JobReader, one_source

    return show_strips(JobReader(one_source(job), job_flags.take_overrides(given, "solve")).job())


@commands.command()
@click.argument("file", type=options.FILE, required=False)
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="[default: 8765, or any that is free]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(file: Path | None, port: int | None, no_browser: bool) -> None:
    """Open a page in the browser, on this machine alone. With FILE, it is the page of that plant."""
    from cgpack.web import serving

    serving.serve(port, not no_browser, file)


@commands.command()
@click.option("--improvers", is_flag=True, help="List the improvers instead.")
def plugins(improvers: bool) -> None:
    """List the installed pattern plug-ins."""
    from cgpack.plugin.registry import IMPROVERS, PRICERS, installed

    for name, plugin in installed(IMPROVERS if improvers else PRICERS).items():
        click.echo(f"{name:<12}{'' if plugin.factory else 'BROKEN: '}{plugin.description}")


@commands.command()
@click.argument("job", type=options.FILE)
@click.option("--plugin", required=True, metavar="NAME", help="The plug-in to ask.")
@click.option(
    "--value", "values", multiple=True, metavar="ITEM=NUMBER", help="What a piece earns.  [default: its size]"
)
@click.option("--effort", type=click.FloatRange(0, 1e6), default=1, metavar="N", help="As in a request.  [default: 1]")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For the request's generator.")
@options.output("Draw, as svg or png.")
@job_flags.flags
def price(job: Path, **given: Any) -> int:
    """Show what one plug-in returns for a job at given values."""
    from cgpack.cli.pricing import show_reply
    from cgpack.files.jobs import JobReader

    order = JobReader(job, job_flags.take_overrides(given, "fill")).job()
    return show_reply(order, **given)


def _search(goal: str, job: tuple[Path, ...], outputs: tuple[Path, ...], verbose: bool, **given: Any) -> int:
    started = time.monotonic()
    if verbose:
        logging.getLogger("cgpack").setLevel(logging.DEBUG)
    from cgpack.cli.running import require_outputs, run_search
    from cgpack.files.fields import read_date
    from cgpack.files.jobs import JobReader, one_source
    from cgpack.files.tables.sheets.opening import is_table

    for_dxf = {"common_lines": bool(given["common_lines"])}  # the rule's flag is also that of the DXF's layer
    stores = [Path(stock) for stock in given["stock"]]
    reader = JobReader(one_source(job), job_flags.take_overrides(given, goal))
    order = reader.job()
    require_outputs(outputs, [*reader.files, *(store for store in stores if is_table(str(store)))])
    if given.get("start_from"):
        given["start_from"] = cgpack.read_plan(given["start_from"])
    if given.get("keep_through") is not None:
        given["keep_through"] = read_date("--keep-through", given["keep_through"])
    return run_search(getattr(cgpack, goal), order, outputs, time.monotonic() - started, **given, **for_dxf)
