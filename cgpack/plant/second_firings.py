"""Lines that follow another line's firing. Their `after` is that line's name."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import suggestion
from cgpack.files.job_clashes import order_faults
from cgpack.model.text import named_loads
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Line, PlantLoad


def link_lines(ledger: Ledger, names: Mapping[str, str], after: Mapping[str, str | None]) -> None:
    """`names` has the line of each of a table's items. `after` has, by line, what it follows in the table's words."""
    for name, words in after.items():
        line = ledger.line(name)
        terms = {key: value for key, value in line.terms.items() if key != "after"}
        if words:
            terms["after"] = names.get(words) or _line_meant(ledger, line, words, set(names.values()))
        if terms != line.terms:
            ledger.lines.put(evolve(line, terms=terms))
    chains = {name: ledger.line(name).terms.get("after") for name in after}
    while firsts := {first for first in chains.values() if first and first not in chains}:
        chains |= {first: ledger.line(first).terms.get("after") for first in firsts}
    if faults := list(order_faults(chains)):
        raise InputError(*faults)


def _line_meant(ledger: Ledger, line: Line, words: str, in_table: set[str]) -> str:
    """Of an article's lines: that of the same order, the one that it follows already, or else the likeliest."""
    lines = [other for other in ledger.lines.where("article = ? OR name = ?", words, words) if other != line]
    if not lines:
        hint = suggestion(words, [other.name for other in ledger.unfinished_lines()[:30]])
        raise InputError(f"{line.name}: it is to be fired after {words!r}, and the plant has no such line{hint}")

    def likeness(other: Line) -> tuple[object, ...]:
        is_same_order = bool(line.reference) and other.reference == line.reference
        is_known = other.name == line.terms.get("after")
        return (
            is_same_order,
            is_known,
            other.name in in_table,
            not other.is_finished,
            other.due == line.due,
            other.number,
        )

    return max(lines, key=likeness).name


def take_back_first_firings(ledger: Ledger, line: Line, scrapped: int) -> Iterator[str]:
    """A piece that is scrapped has wasted its earlier firings too. Yields that in words."""
    while "after" in line.terms:
        line = ledger.line(line.terms["after"])
        lost = min(line.good, scrapped)
        # Some may have had that firing before the plant's books began, and then more must be ordered.
        quantity = (line.good if line.is_closed else line.quantity) + scrapped - lost
        ledger.lines.put(
            evolve(line, quantity=quantity, good=line.good - lost, scrap=line.scrap + lost, is_closed=False)
        )
        yield f"{scrapped} of {line.name} must be fired again"


def waiting_pieces(ledger: Ledger, firsts: Collection[str], reserved: Mapping[str, int]) -> Counter[str]:
    """By each of those lines: its pieces that are done or released, and that no later firing has taken."""
    waiting = Counter({name: ledger.line(name).good + reserved[name] for name in firsts})
    follows = "json_extract(terms, '$.after') IN (SELECT value FROM json_each(?))"
    for line in ledger.lines.where(follows, json.dumps(list(firsts))) if firsts else ():
        waiting[line.terms["after"]] -= line.good + reserved[line.name]
    return waiting


def lacking_first_firings(ledger: Ledger) -> Iterator[str]:
    """Warnings, as when a load of the first firing was cancelled or came out short, or its line was closed."""
    followers = [line for line in ledger.unfinished_lines() if "after" in line.terms]
    if not followers or "schedule" not in ledger.setting("job"):
        return
    released = sorted(ledger.loads_that_are("released"), key=lambda load: (load.day or date.min, load.number))
    reserved = ledger.pieces(released)
    for line in followers:
        first = ledger.line(line.terms["after"])
        if unfed := list(_unfed(ledger, line, first, released)):
            cause = f"Too few of {first.name} will have been fired in time for {line.name} in {named_loads(unfed)}"
            yield f"{cause}. Cancel that, or release more of the first firing."
        never_fired = min(line.quantity, first.quantity) - first.good - reserved[first.name]
        if first.is_closed and never_fired > 0:
            yield f"{first.name} is closed, so {never_fired} of {line.name} are taken to have had it elsewhere."


def _unfed(ledger: Ledger, line: Line, first: Line, released: Sequence[PlantLoad]) -> Iterator[int]:
    """The numbers of the line's released loads that the first firing does not cover."""
    wait, taken = timedelta(line.terms.get("wait_days", 1)), line.good
    elsewhere = max(line.quantity - (first.good if first.is_closed else first.quantity), 0)
    for load in released:
        if load.day and (pieces := ledger.pieces([load])[line.name]):
            last_day = load.day - wait
            in_time = ledger.pieces(other for other in released if other.day and other.day <= last_day)
            too_late = sum(_good(ledger, other, first) for other in ledger.done_since(last_day + timedelta(1)))
            taken += pieces
            if taken > elsewhere + max(first.good - too_late, 0) + in_time[first.name]:
                yield load.number


def _good(ledger: Ledger, load: PlantLoad, line: Line) -> int:
    return ledger.pieces([load])[line.name] - load.short.get(line.name, 0) - load.scrap.get(line.name, 0)
