"""What is legal in a job, but more likely a slip. It shows only once its items, stock and rules are all read."""

import math
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from cgpack.files.tables.doubts import Answer, Findings, blank_is, every_item_has
from cgpack.files.tables.table import Table
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.handling import leaves_remnants, only_handling
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import show
from cgpack.model.job import Item, Job

MOST_ANSWERS = 6
_CALENDAR_KEYS = ("due", "ready", "per_day", "saggar", "saggars", "saggar_days", "after", "rush")

LIGHTEST = 0.45  # g/cm³. Nearly all that is cut is denser, and in lb/in³ even lead is below it.


def doubt_choice_of_stock(job: Job, blank: Mapping[str, str], findings: Findings, asks: bool) -> None:
    """Parts that state no material or thickness would come from whichever stock is cheapest.

    Where some parts state one, the blanks of the others have been doubted already.
    """
    items = _wanted(job)
    for key in ("material", "thickness"):
        if blank.get(key) == "any" or any(getattr(item, key) for item in items):
            continue
        choices = {item.name: _choices(job, item, key) for item in items}
        undecided = [name for name, values in choices.items() if len(values) > 1]
        if not undecided:
            continue
        values = sorted({value for name in undecided for value in choices[name]})
        doubt = findings.ask if asks else findings.warn
        doubt("", *choice_of_stock(key, few_names(undecided), values))


def choice_of_stock(key: str, parts: str, values: Sequence[str | float]) -> tuple[str, list[Answer]]:
    """The cause of the doubt, and its answers."""
    listed = few_names([value if isinstance(value, str) else show(value) for value in values])
    cause = f"no {key} is given for {parts}, and the stock has several ({listed}), of which the cheapest would be taken"
    return cause, [*(every_item_has(key, value) for value in values[:MOST_ANSWERS]), blank_is(key, "any")]


def warn_of_idle_keys(job: Job, table: Table | None, findings: Findings, for_plant: bool) -> None:
    """Whoever gives a key expects an effect. A weight or a bore has one on the paperwork, and needs no warning."""
    items = _wanted(job)
    for key, reason in _idle_item_keys(job, items, for_plant):
        if for_plant and key == "due":  # it shows which lines are late
            continue
        if table and key in table.used:
            meanings = ("thickness", "ignore") if key == "height" and "thickness" not in table.used else ("ignore",)
            table.warn(table.used[key], f"it has no effect, because {reason}", meanings)
        elif not table or key != "saggar":  # a table's rows of one article are given a saggar unasked
            findings.warn("", f"the items' {key} has no effect, because {reason}")
    for key, reason in _idle_settings(job, items):
        findings.warn("", f"{key} has no effect, because {reason}")
    for cause in _idle_special_days(job):
        findings.warn("special_days", cause)
    if items and all(job.rules.gap > max(kind_of(job).orientations(item)[0][:2]) for item in items):
        findings.warn("", f"the gap of {show(job.rules.gap)} {job.units} is larger than every part; check its unit")
    if job.units in ("in", "ft") and (light := [unit.density for unit in job.stock if 0 < unit.density < LIGHTEST]):
        findings.warn("", f"the density of {show(light[0])} is read in g/cm³; if it is in lb/in³, multiply it by 27.68")


def _wanted(job: Job) -> list[Item]:
    return [item for item in job.items if item.quantity != 0]


def _choices(job: Job, item: Item, key: str) -> set[str | float]:
    usable = (stock for stock in job.stock if stock.available != 0 and item.suits(stock))
    return {getattr(stock, key) for stock in usable if getattr(stock, key)}


def _idle_item_keys(job: Job, items: list[Item], for_plant: bool) -> Iterator[tuple[str, str]]:
    if not job.schedule:
        stated = (key for key in _CALENDAR_KEYS if any(getattr(item, key) for item in items))
        yield from ((key, "there is no calendar (--start and --per-day)") for key in stated)
    else:
        if any(item.rush for item in items) and not any(item.rush and item.due for item in items):
            yield "rush", "no rush order has a due date"
        if any(item.wait_days != 1 for item in items) and not any(item.after for item in items) and not for_plant:
            yield "wait_days", "no item is fired after another"
        owned = {name for name, saggars in job.saggars.items() if saggars.owned}
        if any(item.saggar_days for item in items) and not any(i.saggar_days and i.name in owned for i in items):
            yield "saggar_days", "the number of saggars is not given"
        if any(item.saggar for item in items) and not job.saggars:
            yield "saggar", "the number of saggars is not given"
    if job.stock and kind_of(job).axes == 2 and not _has_layers(job) and any(item.height for item in items):
        yield "height", "the stock has no height, so all parts lie side by side in one layer"
    if any(item.stack_step for item in items) and job.stock and not _has_layers(job):
        yield "stack_step", "no stock is loaded in layers"
    elif any(item.stack_step for item in items) and not any(item.stack_step and item.per_stack > 1 for item in items):
        yield "stack_step", "per_stack does not say how many pieces may go in a stack"
    if any(item.max_load < math.inf for item in items) and not any(item.weight for item in items):
        yield "max_load", "no item has a weight"


def _idle_settings(job: Job, items: list[Item]) -> Iterator[tuple[str, str]]:
    rules = job.rules
    if job.handling and (only := only_handling(kind_of(job), job.stock, rules)):
        yield "handling", only.reason
    if items and any(stock.max_weight < math.inf for stock in job.stock) and not any(item.weight for item in items):
        yield "the stock's max_weight", "no item has a weight"
    if not job.stock:
        return
    if not job.schedule and any(stock.per_day for stock in job.stock):
        yield "the stock's per_day", "there is no calendar (--start)"
    if rules.lanes and not any(stock.coil for stock in job.stock):
        yield "lanes", "no stock is a coil"
    is_sheet = leaves_remnants(job) and any(stock.length and not stock.height for stock in job.stock)
    if rules.min_remnant and not is_sheet:
        yield "min_remnant", "only sheets that are cut leave a remnant"
    if rules.common_lines and rules.gap and not is_sheet:
        yield "common_lines", "only parts that are cut from sheets share lines"
    furniture = {
        "post_heights": rules.post_heights,
        "spacer": rules.spacer,
        "headroom": rules.headroom,
        "spacer_weight": rules.spacer_weight,
        "max_layers": any(stock.max_layers < math.inf for stock in job.stock),
    }
    if not _has_layers(job):
        yield from ((key, "no stock is loaded in layers") for key, is_given in furniture.items() if is_given)


def _idle_special_days(job: Job) -> Iterator[str]:
    if not job.schedule:
        return
    capacity = evolve(job, schedule=evolve(job.schedule, booked=())).capacity
    for day in job.schedule.special_days:
        if day.date < job.schedule.start:
            yield f"{day.date} is before the first day"
        elif job.stock and (room := capacity.room(day.date, day.stock)) < day.per_day:
            limit = "the loads of all kilns together" if day.stock else "each kiln's own loads"
            yield f"{day.date} has only {room} loads, since {limit} are limited too; give that day a figure for those"


def _has_layers(job: Job) -> bool:
    return any(kind_of(job).in_layers(stock) for stock in job.stock)
