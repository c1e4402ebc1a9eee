"""Whether parts are loaded on their stock, or cut from it. Where a job does not say, its signs are read."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import kind_of
from cgpack.model.job import Handling, Job, Stock
from cgpack.model.space import Rules

CARRIERS = {"wagon", "waggon", "wagen", "car", "cart", "kiln", "firing", "shelf", "batt", "basket", "tray", "pallet"}
SHEETS = {"sheet", "plate", "panel", "board", "offcut", "remnant", "blech"}
VEHICLES = {"truck", "lorry", "trailer", "container", "van", "vehicle", "lkw"}
LONG = 1.6  # times its width and its height: stock for boxes that is so long is a vehicle, unless its name says not
_PHRASE_END = re.compile(r"[,;:(/]| - |\b(?:for|of|from|with|on|in)\b")


class OnlyHandling(NamedTuple):
    handling: Handling
    reason: str


def only_handling(kind: Kind, stock: Sequence[Stock], rules: Rules) -> OnlyHandling | None:
    """None where the job has a choice."""
    if kind.axes == 1:
        return OnlyHandling("cut", f"{kind.name} are always cut")
    if kind.axes == 3:
        return OnlyHandling("loaded", f"{kind.name} are always loaded")
    if any(unit.coil for unit in stock):
        return OnlyHandling("cut", "parts from a coil are always cut")
    if rules.cuts != "free":
        return OnlyHandling("cut", f"the rules ask for {rules.cuts} cuts")
    return None


def handling_of(job: Job) -> Handling | None:
    """None for circles with a gap and no other sign, which could be either."""
    if only := only_handling(kind_of(job), job.stock, job.rules):
        return only.handling
    return job.handling or _guess(job)


def is_cut(job: Job) -> bool:
    return handling_of(job) == "cut"


def is_loaded_by_hand(job: Job) -> bool:
    return kind_of(job).axes == 2 and handling_of(job) == "loaded"


def leaves_remnants(job: Job) -> bool:
    """Whether a sheet's free end is worth gathering and reporting."""
    return kind_of(job).axes == 2 and handling_of(job) != "loaded"


def is_vehicle(job: Job, stock: Stock) -> bool:
    """Whether boxes are packed from its front wall, at x = 0, and not from the floor up."""
    if kind_of(job).axes != 3:
        return False
    nouns = next(_nouns(stock.name, VEHICLES | CARRIERS))
    return nouns[-1] in VEHICLES if nouns else stock.length >= LONG * max(stock.width, stock.height)


def _guess(job: Job) -> Handling | None:
    if any(stock.thickness or stock.density for stock in job.stock):
        return "cut"
    by_names = {_by_name(stock.name) for stock in job.stock}
    if "loaded" in by_names or any(stock.height for stock in job.stock):
        return "loaded"
    if "cut" in by_names:
        return "cut"
    if job.schedule or any(item.per_stack > 1 or item.per_day or item.saggar or item.saggars for item in job.items):
        return "loaded"
    is_shop = job.rules.min_remnant or any(stock.cut_speed for stock in job.stock)
    if is_shop or not kind_of(job).often_loaded:
        return "cut"
    return None if job.rules.gap else "loaded"


def _by_name(name: str) -> Handling | None:
    """A phrase's last noun says what the thing is: a "car body sheet" is a sheet, and a "cart for plates" a cart."""
    for nouns in _nouns(name, CARRIERS | SHEETS):
        if nouns:
            is_kiln_shelf = nouns[-1] == "plate" and ("kiln" in nouns or "firing" in nouns)
            return "loaded" if nouns[-1] in CARRIERS or is_kiln_shelf else "cut"
    return None


def _nouns(name: str, known: set[str]) -> Iterator[list[str]]:
    """For each phrase of the name, those of its words that are known, in the singular."""
    for phrase in _PHRASE_END.split(name.lower()):
        words = (word.removesuffix("s") for word in re.findall("[a-z]+", phrase))
        yield [word for word in words if word in known]
