"""The commands for a plant file."""

import json
import logging
import re
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import cgpack
from cgpack.cli.console import CONSOLE
from cgpack.cli.flags import job_flags, options
from cgpack.errors import InputError

if TYPE_CHECKING:
    from cgpack.plans import Plan
    from cgpack.plant.intake.changes import Changes
    from cgpack.plant.plant import Plant

file_argument = click.argument("file", type=options.FILE)
order_argument = click.argument("table", type=options.FILE, nargs=-1, required=True)
today_option = click.option("--today", metavar="DATE", help="The first day to plan.  [default: by the clock]")
numbered_loads = options.together(
    click.option("--load", "loads", multiple=True, metavar="N", help="A load's number, or several: 3,5-9; repeatable."),
    click.argument("more", nargs=-1, metavar=""),  # as in --load 3 4 5
)
chosen_loads = options.together(
    numbered_loads,
    click.option("--through", metavar="DATE", help="Every load that is planned or released up to that day."),
    click.option("--all", "everything", is_flag=True, help="Every load that is planned or released."),
)
previewed = options.together(
    click.option("--gone", type=click.Choice(["keep", "close"]), default="keep", help="What the table no longer has."),
    click.option("--again", is_flag=True, help="It counts, even if the same table has come in before."),
    click.option("--dry-run", is_flag=True, help="Only show what would change."),
    click.option("--yes", "-y", is_flag=True, help="On a terminal, do not ask before it counts."),
)


@click.group("plant")
def commands() -> None:
    """Keep orders, loads and stock from day to day, in one file."""


@commands.command()
@file_argument
@click.argument("job", type=options.FILE, nargs=-1, required=True)
@job_flags.flags
@job_flags.lasting_limit
def new(file: Path, job: tuple[Path, ...], **given: Any) -> None:
    """Make the file from a job's stock, rules and calendar.

    The job's items, if it has any, are the first order lines.
    """
    from cgpack.files.jobs import one_source
    from cgpack.report.figures import counted

    state = cgpack.Plant.new(file, one_source(job), job_flags.take_overrides(given, "solve")).status()
    sizes = counted(len(state["stock"]), "size of stock", "sizes of stock")
    click.echo(f"{file} has {counted(len(state['lines']), 'order line')} and {sizes}.")


@commands.command()
@file_argument
@order_argument
@options.quantities("A quantity is all that was ordered, or only what is not yet made. The answer is remembered.")
@click.option("--add", is_flag=True, help="The table is a further order: every row is a new line.")
@previewed
@job_flags.parts
@job_flags.tables
def orders(file: Path, table: tuple[Path, ...], dry_run: bool, yes: bool, **given: Any) -> int:
    """Add new order lines, and update known ones."""
    from cgpack.files.jobs import one_source

    plant, overrides = cgpack.Plant(file), job_flags.take_overrides(given, "solve")
    return _previewed(lambda dry: plant.orders(one_source(table), overrides, dry_run=dry, **given), dry_run, yes)


@commands.command()
@file_argument
@click.argument("table", type=options.FILE, required=False)
@click.option("--add", is_flag=True, help="It is a delivery: its counts add to what is there.")
@previewed
@job_flags.stock
@job_flags.tables
def stock(file: Path, table: Path | None, dry_run: bool, yes: bool, **given: Any) -> int:
    """Add new stock and update known stock, from a table or from --stock."""
    from cgpack.files.jobs import STORE

    given["stock_column"] += given.pop("column")  # there is only the one table
    plant, overrides = cgpack.Plant(file), job_flags.take_overrides(given, "solve")
    flagged = overrides.get("stock", [])
    listed = [*flagged] if isinstance(flagged, list) else []
    if table:
        listed.append({STORE: table} | (flagged if isinstance(flagged, dict) else {}))
    if not listed:
        raise InputError("give a table of stock, or --stock")
    return _previewed(lambda dry: plant.stock(listed, overrides, dry_run=dry, **given), dry_run, yes)


@commands.command()
@file_argument
@click.argument("job", type=options.FILE, required=False)
@job_flags.rules
@job_flags.lasting_limit
@click.option(
    "--days-on", multiple=True, metavar="DATE,DATE", help="Days off, or special days, that are ordinary after all."
)
def rules(file: Path, job: Path | None, days_on: tuple[str, ...], **given: Any) -> None:
    """Show or change the rules and the calendar.

    JOB replaces them with its own. A flag changes one key, but --days-off and --special-days add days.
    """
    from cgpack.cli.plant_views import rules_in_words, with_named_days
    from cgpack.plant.file.database import PlantFile

    with PlantFile(file).reading() as ledger:
        settings = ledger.setting("job")
    overrides = with_named_days(job_flags.take_overrides(given, "solve"), {} if job else settings, days_on)
    click.echo(cgpack.Plant(file).rules(overrides, job).as_rules if job or overrides else rules_in_words(settings))


@commands.command()
@file_argument
@click.argument("lines", nargs=-1, required=True, metavar="LINE...")
@click.option("--reopen", is_flag=True, help="They are wanted after all.")
def close(file: Path, lines: tuple[str, ...], reopen: bool) -> None:
    """Close order lines, of which no more is wanted."""
    click.echo(cgpack.Plant(file).close(lines, reopen))


@commands.command()
@file_argument
@today_option
@click.option("--afresh", is_flag=True, help="Take no notice of the last plan.")
@click.option("--partly", is_flag=True, help="If the stock does not suffice, plan what it allows.")
@options.plan_outputs()
@options.limits
@options.method
@options.max_patterns
def plan(file: Path, outputs: tuple[Path, ...], verbose: bool, **given: Any) -> int:
    """Plan all that is open, and say what moved."""
    started = begin(verbose)
    from cgpack.cli import running
    from cgpack.cli.plant_views import plan_in_words

    plant = cgpack.Plant(file)
    running.require_outputs(outputs, [file])
    limit, for_dxf = running.take_limit(given, time.monotonic() - started), running.take_dxf_flags(given)
    with running.stopping_on_signals() as stop:
        found = plant.plan(limit, progress=running.show_progress, stop=stop, **given)
        status = running.deliver(found, outputs, for_dxf)
    click.echo(plan_in_words(found))
    return status


@commands.command()
@file_argument
@order_argument
@today_option
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
@options.limits
@job_flags.parts
@job_flags.tables
def trial(file: Path, table: tuple[Path, ...], as_json: bool, verbose: bool, **given: Any) -> int:
    """Say when a further order could be made, and what it would make late.

    The file stays as it is.
    """
    started = begin(verbose)
    from attrs import asdict

    from cgpack.cli import running
    from cgpack.files.jobs import one_source

    overrides, limit = job_flags.take_overrides(given, "solve"), running.take_limit(given, time.monotonic() - started)
    with running.stopping_on_signals() as stop:
        answer = cgpack.Plant(file).trial(one_source(table), overrides, time_limit=limit, stop=stop, **given)
    click.echo(json.dumps(asdict(answer), indent=2, default=str) if as_json else answer.summary())
    return 0 if answer.in_turn or answer.first else 1


@commands.command()
@file_argument
@chosen_loads
@options.plan_outputs()
def release(file: Path, outputs: tuple[Path, ...], **given: Any) -> int:
    """Send loads to the floor: they no longer change, and their stock is reserved."""
    plant = cgpack.Plant(file)
    status = _write_sheets(plant, plant.release, outputs, given)
    if status:
        CONSOLE.say("The loads are released all the same. `cgpack plant sheets` writes their sheets.")
    return status


@commands.command()
@file_argument
@chosen_loads
@options.plan_outputs(required=True)
def sheets(file: Path, outputs: tuple[Path, ...], **given: Any) -> int:
    """Write the sheets of some loads, and change nothing."""
    plant = cgpack.Plant(file)
    return _write_sheets(plant, plant.sheets, outputs, given)


@commands.command()
@file_argument
@chosen_loads
@click.option("--short", multiple=True, metavar="ITEM=K", help="So many were left out of the load; repeatable.")
@click.option("--scrap", multiple=True, metavar="ITEM=K", help="So many were spoiled; repeatable.")
@click.option("--on", metavar="DATE", help="The day on which they were made.  [default: their own]")
@click.option("--no-remnant", is_flag=True, help="What was left of their stock was not kept.")
def done(file: Path, short: tuple[str, ...], scrap: tuple[str, ...], on: str, no_remnant: bool, **given: Any) -> None:
    """Book loads as fired or cut.

    What is short or scrapped is open again. Both can also be booked on a load that is already done.
    """
    plant, losses = cgpack.Plant(file), (_counts("--short", short), _counts("--scrap", scrap))
    loads, through = _chosen(plant, given), given["through"]
    click.echo(plant.done(loads, through=through, short=losses[0], scrap=losses[1], on=on, remnants=not no_remnant))


@commands.command()
@file_argument
@numbered_loads
def cancel(file: Path, **given: Any) -> None:
    """Take back released loads that will not run."""
    plant = cgpack.Plant(file)
    click.echo(plant.cancel(_chosen(plant, given)))


@commands.command()
@file_argument
def undo(file: Path) -> None:
    """Take back the last change. Repeat it to go further back."""
    click.echo(cgpack.Plant(file).undo())


@commands.command()
@file_argument
def redo(file: Path) -> None:
    """Take back the last undo."""
    click.echo(cgpack.Plant(file).redo())


@commands.command()
@file_argument
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON, with all that is finished too.")
@click.option("--today", metavar="DATE", help="The day from which to judge what is late.  [default: by the clock]")
@options.output("Write it as a workbook, NAME.xlsx, with all that is finished too.")
def status(file: Path, as_json: bool, today: str | None, outputs: tuple[Path, ...]) -> None:
    """Show what is made, released and open, and what is in store."""
    from cgpack.cli.plant_views import status_in_words, write_status

    plant = cgpack.Plant(file)
    for path in outputs:
        write_status(file, path, today)
    state = plant.status(history=as_json, today=today)
    click.echo(json.dumps(state) if as_json else status_in_words(state))


def begin(verbose: bool) -> float:
    if verbose:
        logging.getLogger("cgpack").setLevel(logging.DEBUG)
    return time.monotonic()


def _previewed(change: Callable[[bool], "Changes"], dry_run: bool, yes: bool) -> int:
    """Nobody is there to ask in a script, and an undo takes it back."""
    asks = sys.stdin.isatty() and sys.stdout.isatty() and not (dry_run or yes)
    changes = change(dry_run or asks)
    click.echo(changes.summary())
    if asks and (changes.new or changes.changed or changes.gone):
        dry_run = not click.confirm("Shall that count?", default=True)
    if dry_run:
        click.echo("Nothing was changed.")
    elif asks:
        logging.getLogger("cgpack").setLevel(logging.ERROR)  # how it was read has been said
        if (counted := change(False)) != changes:
            click.echo(f"Something changed in the meantime, so this is what counts:\n{counted.summary()}")
    return 0


def _write_sheets(
    plant: "Plant", sheets_of: Callable[..., "Plan"], outputs: Sequence[Path], given: dict[str, Any]
) -> int:
    from cgpack.cli import running

    running.require_outputs(outputs, [plant.path])
    plan = sheets_of(_chosen(plant, given), through=given["through"])
    if not plan.patterns:
        click.echo("There are no such loads.")
        return 0
    is_written = running.write_outputs(plan, outputs, rescue=False, **running.take_dxf_flags(given))
    click.echo(plan.summary())
    return 0 if is_written else 2


def _chosen(plant: "Plant", given: dict[str, Any]) -> list[int]:
    if given.get("everything"):
        if numbers := [load["number"] for load in plant.status(history=False)["loads"]]:
            return numbers
        raise InputError("--all: no load is planned or released")
    if given["more"] and not given["loads"]:
        raise InputError(f"{given['more'][0]}: if that is a load's number, put --load before it")
    if not (given["loads"] or given.get("through")):
        raise InputError("say which loads, with --load N" + (", --through DATE or --all" if "through" in given else ""))
    return load_numbers([*given["loads"], *given["more"]])


def load_numbers(lists: Sequence[str]) -> list[int]:
    ranges = (words.strip() for listed in lists for words in listed.split(","))
    return [number for words in ranges for number in _range(words)]


def _range(words: str) -> range:
    from cgpack.model.limits import LOADS

    if not (found := re.fullmatch("([0-9]{1,18})(?: ?- ?([0-9]{1,18}))?", words)):
        raise InputError(f"--load: write it as 7, or as 3,5-9, and not as {words!r}")
    numbers = range(int(found[1]), int(found[2] or found[1]) + 1)
    if not 0 < len(numbers) <= LOADS.most:
        raise InputError(f"--load {words}: the range must go upwards, and have at most {LOADS.most:,} loads")
    return numbers


def _counts(flag: str, pairs: Sequence[str]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for pair in pairs:
        name, _, count = pair.rpartition("=")
        if not (name and count.strip().isdecimal() and len(count) < 19):
            raise InputError(f'{flag} {pair}: write it as ITEM=K, with a whole number, as in {flag} "Dinner plate=12"')
        counts[name] = counts.get(name, 0) + int(count)
    return counts
