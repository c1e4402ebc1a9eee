"""The prices at other quantities. Each is planned in earnest, since a part costs less on a sheet that it fills."""

import math
import re
from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.goals import solve
from cgpack.kinds.worth import material_of
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Job, Stock
from cgpack.model.limits import QUANTITY
from cgpack.model.plan import Plan, without_pins
from cgpack.plans import published
from cgpack.plugin.stop import CLOCK
from cgpack.quoting.prices import Prices, prices_of

USUAL = ("x0.5", "x2", "x5")
SECONDS_FOR_EACH = 2
MOST = 8


@frozen
class Break:
    """So many of each part, or the whole order so many times."""

    figure: float
    is_factor: bool

    @property
    def words(self) -> str:
        return f"× {show(self.figure)}" if self.is_factor else f"{show(self.figure)} of each"

    def of(self, quantity: int) -> int:
        return min(math.ceil(self.figure * quantity - 1e-9) if self.is_factor else int(self.figure), QUANTITY.most)


@frozen
class Other:
    at: Break
    prices: Prices | None
    cause: str = ""  # why there are none


def listed_breaks(words: str | None) -> list[str]:
    """As a person types them, checked."""
    listed = USUAL if words is None else () if words.strip().lower() == "none" else re.split("[,;]", words)
    breaks_of(given := [entry for entry in listed if entry.strip()])
    return given


def breaks_of(given: Sequence[str | int]) -> list[Break]:
    breaks = []
    for words in (str(entry).strip().lower() for entry in given):
        found = re.fullmatch(r"([x×] ?)([0-9]{1,6}(?:\.[0-9]{1,6})?)|()([0-9]{1,9})", words)
        if not found or not float(found[2] or found[4]):
            raise InputError(f"at: write 50 for so many of each part, or x2 for twice the order; not {words[:40]!r}")
        breaks.append(Break(float(found[2] or found[4]), bool(found[1])))
    if len(breaks) > MOST:
        raise InputError(f"at: give at most {MOST} other quantities")
    return list(dict.fromkeys(breaks))


def other_quantities(plan: Plan, breaks: Sequence[Break], seconds: float | None, **options: Any) -> list[Other]:
    """`seconds` is for them all. The options are those of `solve`."""
    job, placed, others = for_any_quantity(plan.job), tally.pieces_placed(plan.patterns), []
    if seconds is None and options.get("rounds") is None:
        seconds = SECONDS_FOR_EACH * len(breaks)
    started = CLOCK.now()
    for done, at in enumerate(breaks):
        items = tuple(evolve(item, quantity=at.of(placed[item.name])) for item in job.items if placed[item.name])
        limit = seconds and max(seconds - (CLOCK.now() - started), 0) / (len(breaks) - done)
        try:
            found = solve(evolve(job, items=items), limit, start_from=published(without_pins(plan)), **options)
            others.append(Other(at, prices_of(found)) if found.found else Other(at, None, "no plan was found"))
        except InputError as error:
            others.append(Other(at, None, error.faults[0]))
    return others


def for_any_quantity(job: Job) -> Job:
    """With no dates. The largest stock of each grade can be bought again, whatever the store holds."""
    largest: dict[object, Stock] = {}
    for stock in sorted(job.stock, key=lambda stock: (not stock.outline, material_of(job, stock))):
        largest[stock.material, stock.thickness] = stock
    units = (evolve(unit, available=None) if unit in largest.values() else unit for unit in job.stock)
    return evolve(job, stock=tuple(units), schedule=None, warnings=())
