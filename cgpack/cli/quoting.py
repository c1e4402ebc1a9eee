"""`cgpack quote`: of a saved plan, of an order, or from a plant file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import cgpack
from cgpack.cli import plant
from cgpack.cli.console import CONSOLE
from cgpack.cli.flags import job_flags, options
from cgpack.errors import InputError

if TYPE_CHECKING:
    from cgpack.model.plan import Plan

Overrides = dict[str, Any]
AT_HELP = "Other quantities: 50 of each part, x2 for twice the order, or none.  [default: x0.5,x2,x5]"
SQLITE = b"SQLite format 3\0"


@click.command()
@click.argument("source", type=options.FILE, nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON.")
@options.output("Write the quote as xlsx or pdf; repeatable.")
@click.option("--at", metavar="N,xN", help=AT_HELP)
@click.option("--load", "loads", multiple=True, metavar="N", help="Of a plant: only these loads, as 3,5-9.")
@options.limits
@job_flags.flags
def quote(
    source: tuple[Path, ...],
    as_json: bool,
    outputs: tuple[Path, ...],
    at: str | None,
    loads: Sequence[str],
    **given: Any,
) -> int:
    """Give the price of each part.

    SOURCE is a saved plan; or an order, which is planned first; or a plant file, for its planned and released loads; or
    a plant file and then a further order, which is planned on that plant's stock and changes nothing.
    """
    from cgpack.cli.running import stopping_on_signals
    from cgpack.files.atomic import require_writable, write_together
    from cgpack.quoting.papers import WRITERS, quote_text
    from cgpack.quoting.quantities import listed_breaks
    from cgpack.quoting.quote import make_quote

    plant.begin(given.pop("verbose"))
    for path in outputs:
        if path.suffix.lower() not in WRITERS:
            raise InputError(f"{path}: the ending must be one of {', '.join(WRITERS)}")
        require_writable(path, source)
    others = listed_breaks(at)
    overrides = job_flags.take_overrides(given, "solve")
    with stopping_on_signals() as stop:
        plan = _plan_of(source, loads, overrides, given | {"stop": stop})
        CONSOLE.clear()
        if not plan.found:
            CONSOLE.say("\n".join(["No plan was found, so there is no quote.", *plan.notes]))
            return 1
        made = make_quote(plan, others, stop=stop, **given)
    write_together({path: WRITERS[path.suffix.lower()](made) for path in outputs})
    click.echo(json.dumps(made.as_table(), indent=2) if as_json else quote_text(made))
    return 0


def _plan_of(source: Sequence[Path], loads: Sequence[str], overrides: Overrides, search: dict[str, Any]) -> "Plan":
    from cgpack.cli.running import show_progress
    from cgpack.files.jobs import JobReader, one_source
    from cgpack.plant.plans.for_quotes import further_order, loads_at_present_prices
    from cgpack.quoting.prices import require_rates

    first, *rest = source
    is_plant = _begins_with(first, SQLITE)
    if loads and (rest or not is_plant):
        raise InputError("--load is for a plant file alone")
    if is_plant and not rest:
        return _repriced(loads_at_present_prices(first, plant.load_numbers(loads)), overrides)
    if not rest and _is_plan(first):
        return _repriced(cgpack.read_plan(first), overrides)
    if is_plant:
        for_reading: Overrides = {
            key: overrides.pop(key) for key in ("table", "drawings", "every_item") if key in overrides
        }
        job = _with_prices(further_order(first, one_source(rest), for_reading), overrides)
    else:
        job = JobReader(one_source(source), overrides).job()
    require_rates(job)
    return cgpack.solve(job, progress=show_progress, **search)


def _repriced(plan: "Plan", overrides: Overrides) -> "Plan":
    from attrs import evolve

    from cgpack.quoting.prices import at_prices_of

    if not overrides:
        return plan
    job = _with_prices(plan.job, overrides)
    return at_prices_of(evolve(plan, job=evolve(plan.job, title=job.title)), job)


def _with_prices(job: "cgpack.Job", overrides: Overrides) -> "cgpack.Job":
    from attrs import evolve

    from cgpack.files.job_records import job_mapping
    from cgpack.files.jobs import JobReader
    from cgpack.model.job import PRICE_KEYS

    stock = overrides.get("stock", {})
    others = overrides.keys() - {"stock", "rates", "title"} or (
        stock.keys() - {*PRICE_KEYS, "density"} if isinstance(stock, dict) else {"stock"}
    )
    if others:
        raise InputError(f"{min(others)}: the plan or the plant settles that; here, flags can only change the prices")
    reader = JobReader(job_mapping(evolve(job, items=(), schedule=None)), overrides)
    priced = reader.reading.job or reader.job()  # which raises its faults
    return evolve(job, stock=priced.stock, rates=priced.rates, title=priced.title)


def _begins_with(path: Path, start: bytes) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(start)) == start
    except OSError:  # reading it as an order will say why
        return False


def _is_plan(path: Path) -> bool:
    from cgpack.files.documents import parse_document
    from cgpack.files.text import read_text
    from cgpack.model.limits import PLAN_BYTES

    return path.suffix.lower() == ".json" and "patterns" in parse_document(
        path, read_text(path, limit=PLAN_BYTES), True
    )
