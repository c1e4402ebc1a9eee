"""A whole quote: the prices of a plan, and those at other quantities."""

from collections.abc import Iterator, Sequence
from typing import Any

from attrs import asdict, frozen

from cgpack.errors import InputError
from cgpack.kinds.checker import check_plan
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.cutting import without_cut_remnants
from cgpack.model import tally
from cgpack.model.job import MILLIMETRES
from cgpack.model.plan import Plan
from cgpack.quoting.prices import Prices, is_pressed, obstacles, prices_of
from cgpack.quoting.quantities import Other, breaks_of, other_quantities

SLOWEST = 50  # mm in a minute; a lower speed was most likely meant in metres


@frozen
class Quote:
    plan: Plan
    prices: Prices
    others: Sequence[Other]

    @property
    def notes(self) -> list[str]:
        return [*self.plan.warning_notes, *self._notes()]

    def as_table(self) -> dict[str, Any]:
        """As `cgpack quote --json` prints it."""
        others = [
            {"at": other.at.words, "total": other.prices and other.prices.total, "items": _brief(other.prices)}
            for other in self.others
        ]
        table = asdict(self.prices) | {"other_quantities": others, "units": self.plan.job.units, "notes": self.notes}
        return {key: list(value) if isinstance(value, tuple) else value for key, value in table.items()}

    def _notes(self) -> Iterator[str]:
        items = [self.plan.job.named[line.name] for line in self.prices.items]
        if names := [line.name for line in self.prices.items if line.mass is None]:
            yield f"The mass of {few_names(names)} is not known, for lack of a density, a thickness or a weight."
        if names := [item.name for item in items if any(stroke.role == "mark" for stroke in item.drawing)]:
            yield f"The time to mark {few_names(names)} is not in the price."
        job, used = self.plan.job, [self.plan.stocks[name] for name in tally.stock_counts(self.plan.patterns)]
        if names := [stock.name for stock in used if is_pressed(stock)]:
            yield f"{few_names(names)} has no cutting speed, so it is taken to feed a press: a pierce is a stroke."
        if names := [unit.name for unit in used if 0 < (unit.cut_speed or 0) * MILLIMETRES[job.units] < SLOWEST]:
            yield f"The cutting speed of {few_names(names)} is very low. It is read in {job.units} for each minute."
        yield from (f"There is no price at {other.at.words}: {other.cause}." for other in self.others if other.cause)


def make_quote(plan: Plan, at: Sequence[str | int] = (), time_limit: float | None = None, **options: Any) -> Quote:
    breaks = breaks_of([at] if isinstance(at, str | int) else at)
    if faults := list(obstacles(plan)) if not plan.found else check_plan(plan):
        raise InputError(*(["the plan is not valid, so it is not quoted:"] if plan.found else []), *faults[:5])
    plan = without_cut_remnants(plan)
    return Quote(plan, prices_of(plan), other_quantities(plan, breaks, time_limit, **options))


def quote(plan: Plan, at: Sequence[str | int] = (), time_limit: float | None = None, **options: Any) -> dict[str, Any]:
    """The price of each part. `at` has other quantities, as 50 of each or "x2", which are planned as by `solve`."""
    return make_quote(plan, at, time_limit, **options).as_table()


def _brief(prices: Prices | None) -> list[dict[str, Any]]:
    lines = prices.items if prices else ()
    return [{"name": line.name, "quantity": line.quantity, "price": line.price} for line in lines]
