"""What a quote needs of a plant. The file stays as it is."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.jobs import Source
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.plant import floor
from cgpack.plant.days import first_open_day
from cgpack.plant.file.database import PlantFile
from cgpack.plant.intake.orders import add_lines
from cgpack.plant.intake.reading import Incoming
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.sheets import excerpt
from cgpack.quoting.prices import at_prices_of
from cgpack.quoting.quantities import for_any_quantity


def loads_at_present_prices(path: Path, numbers: Sequence[int] = ()) -> Plan:
    """With no numbers, all that are planned or released. Its job has all the store, for other quantities."""
    with PlantFile(path).reading() as ledger:
        loads = floor.loads_named(ledger, numbers) or [
            *ledger.loads_that_are("released"),
            *ledger.loads_that_are("planned"),
        ]
        if not loads:
            raise InputError("no load is planned or released; plan first, or name an order after the plant file")
        floor.require_up_to_date(ledger, loads)
        plan, present = excerpt(ledger, loads), OpenWork(ledger, first_open_day(ledger, None)).job
    plan = at_prices_of(plan, present)
    used = [evolve(stock, available=_most(plan, stock.name, present)) for stock in plan.job.stock]
    others = [stock for stock in present.stock if stock.name not in plan.job.stock_named]
    return evolve(plan, job=evolve(plan.job, stock=(*used, *others)))


def further_order(path: Path, source: Source, overrides: Mapping[str, Any]) -> Job:
    """Alone, with no dates, on the stock that is not reserved or can be bought."""
    with PlantFile(path).changing(dry_run=True) as ledger:
        lines = add_lines(ledger, incoming := Incoming(ledger, source, overrides))
        job = OpenWork(ledger, first_open_day(ledger, None)).job
    # The customer's own names, where the order book would tell them from those of earlier orders.
    assert incoming.reader.reading.job
    named = zip(lines, incoming.reader.reading.job.items)
    items = (evolve(job.named[line.name], name=own.name, after=None) for line, own in named if line.name in job.named)
    title = incoming.name if incoming.reader.reading.source else job.title
    return for_any_quantity(evolve(job, items=tuple(items), title=title))


def _most(plan: Plan, name: str, present: Job) -> int | None:
    """What the loads take, or all that the store has if that is more."""
    taken = sum(pattern.count for pattern in plan.patterns if pattern.stock == name)
    available = present.stock_named[name].available if name in present.stock_named else 0
    return None if available is None else max(available, taken)
