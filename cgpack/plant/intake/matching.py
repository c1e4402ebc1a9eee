"""Finds the plant's lines among the rows of a table. A wrong match would credit one order with another's ware."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Line
from cgpack.plant.intake.reading import Row


class _Signs(NamedTuple):
    reference: str
    size: str
    material: Any
    due: Any
    note: Any
    quantity: int


# What a row must share with a line of its article, from the surest sign to the weakest.
_EVIDENCE = (
    ("reference", "size", "material", "due", "note", "quantity"),
    ("reference", "size", "material", "due", "note"),
    ("reference", "size", "material", "due"),
    ("reference", "size", "material", "note"),
    ("reference", "size", "material"),
    ("size", "material", "due", "note"),
    ("size", "material", "due"),
    ("size", "material", "note"),
    ("reference", "due", "note"),
    ("reference",),
    (),
)


def matches(ledger: Ledger, rows: Sequence[Row], stated: set[str]) -> dict[int, Line]:
    """By the row's index. `stated` has the keys that the table speaks of; the others show nothing."""
    by_article = defaultdict(list)
    for index, row in enumerate(rows):
        by_article[row.article].append(index)
    found: dict[int, Line] = {}
    for article, indices in by_article.items():
        lines = ledger.lines.where("article = ?", article)
        theirs = {index: _signs(rows[index], rows[index].keys, rows[index].quantity, stated) for index in indices}
        ours = [(line, _signs(line, ledger.definition(line.part) | line.terms, line.stated, stated)) for line in lines]
        # An order that is still running is likelier than one that was finished long ago.
        ours.sort(key=lambda pair: (pair[0].is_finished, not pair[0].is_listed))
        for evidence in _EVIDENCE:
            for index in [index for index in indices if index not in found]:
                alike = (pair for pair in ours if _agree(pair[1], theirs[index], evidence))
                if pair := next((pair for pair in alike if _may_be_one(*pair, theirs[index])), None):
                    found[index] = pair[0]
                    ours.remove(pair)
    return found


def _signs(thing: Line | Row, keys: dict[str, Any], quantity: int, stated: set[str]) -> _Signs:
    material, thickness, due, note = (
        keys.get(key) if key in stated else None for key in ("material", "thickness", "due", "note")
    )
    return _Signs(thing.reference, thing.size, (material, thickness), due, note, quantity)


def _agree(ours: _Signs, theirs: _Signs, evidence: Sequence[str]) -> bool:
    return all(getattr(ours, sign) == getattr(theirs, sign) for sign in evidence)


def _may_be_one(line: Line, ours: _Signs, theirs: _Signs) -> bool:
    """Some differences show a new order, whatever else is alike."""
    if ours.reference and theirs.reference:
        return ours.reference == theirs.reference and (not line.is_finished or line.is_listed or ours.due == theirs.due)
    differences = [sign for sign in ("size", "material", "due", "note") if getattr(ours, sign) != getattr(theirs, sign)]
    if not line.is_finished:
        differences = [sign for sign in differences if getattr(ours, sign) and getattr(theirs, sign)]
        return len(differences) < 2 or not (line.good or "note" in differences)
    # Nobody moves the date of a finished order. And once the office has dropped one, only the very same row is that.
    return not differences and (line.is_listed or ours.quantity == theirs.quantity)
