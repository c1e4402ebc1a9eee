"""Finds the plant's lines among the rows of a table. A wrong match would credit one order with another's ware."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from cgpack.files.tables.order_book import FORM, SUBSTANCE, Origin
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, Line
from cgpack.plant.intake.reading import Row

# What a row must share with a line of its article, from the surest sign to the weakest.
EVIDENCE = (
    ("reference", "position", "size", "material", "due", "note", "quantity"),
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
CALL_OFF_DAYS = 7  # a finished order whose number comes again with a date so far off is being called off again


class Signs(NamedTuple):
    """As far as the table speaks of them."""

    reference: str
    position: str
    size: str
    material: tuple[Any, ...]
    due: str | None
    note: str
    quantity: int


def matches(ledger: Ledger, rows: Sequence[Row], stated: set[str]) -> dict[int, Line]:
    """By the row's index. `stated` has the keys that the table speaks of."""
    by_article: dict[str, dict[int, Signs]] = defaultdict(dict)
    for index, row in enumerate(rows):
        by_article[row.article][index] = _of_row(row, stated)
    found: dict[int, Line] = {}
    for article, theirs in by_article.items():
        lines = ledger.lines.where("article = ?", article)
        ours = [(line, _of_line(ledger, line, stated)) for line in lines]
        found |= _matched(ours, theirs)
    return found


def _matched(ours: list[tuple[Line, Signs]], theirs: dict[int, Signs]) -> dict[int, Line]:
    """For one article. At each level of evidence the closest pairs go first, so the order of the rows is no matter."""
    uses = Counter(signs.reference for _, signs in ours) | Counter(signs.reference for signs in theirs.values())
    found: dict[int, Line] = {}
    taken = set()
    for evidence in EVIDENCE:
        lines = [(line, signs) for line, signs in ours if line.name not in taken]
        rows = {index: signs for index, signs in theirs.items() if index not in found}
        pairs = [
            (_distance(line, signs, rows[index]), index, line)
            for line, signs, index in _agreeing(lines, rows, evidence)
            if _may_be_one(line, signs, rows[index], is_called_off=uses[signs.reference] > 1)
        ]
        for _, index, line in sorted(pairs, key=lambda pair: pair[0]):
            if index not in found and line.name not in taken:
                found[index] = line
                taken.add(line.name)
    return found


def _agreeing(
    lines: Sequence[tuple[Line, Signs]], rows: dict[int, Signs], evidence: Sequence[str]
) -> Iterator[tuple[Line, Signs, int]]:
    alike = defaultdict(list)
    for index, signs in rows.items():
        alike[tuple(getattr(signs, sign) for sign in evidence)].append(index)
    for line, signs in lines:
        for index in alike.get(tuple(getattr(signs, sign) for sign in evidence), ()):
            yield line, signs, index


def _distance(line: Line, ours: Signs, theirs: Signs) -> tuple[float, ...]:
    """An order that is still running is likelier than one that is finished. Then the quantity tells, and the date."""
    off = min(abs(theirs.quantity - figure) for figure in (line.stated, line.quantity, line.quantity - line.good))
    return line.is_finished, off > 0, _days_apart(ours, theirs), off, not line.is_listed


def _may_be_one(line: Line, ours: Signs, theirs: Signs, is_called_off: bool) -> bool:
    """Some differences show a new order, whatever else is alike."""
    is_made = line.good >= line.quantity
    differences = [sign for sign in ("material", "due", "note") if getattr(ours, sign) != getattr(theirs, sign)]
    if theirs.size and ours.size != theirs.size:
        differences.append("size")
    if ours.position and theirs.position and ours.position != theirs.position:
        return False
    if ours.reference and theirs.reference:
        is_next_call = _days_apart(ours, theirs) >= (1 if is_called_off else CALL_OFF_DAYS)
        is_other_part = "size" in differences or "material" in differences
        return ours.reference == theirs.reference and not (is_made and (is_next_call or is_other_part))
    if not is_made:
        differences = [sign for sign in differences if getattr(ours, sign) and getattr(theirs, sign)]
        return len(differences) < 2 or not (line.good or "note" in differences)
    is_same_row = line.is_listed and ours.quantity == theirs.quantity
    if differences == ["note"] and is_same_row:  # as when somebody adds "delivered"
        return bool(ours.due or (ours.note and ours.note in theirs.note))
    # Nobody moves the date of a finished order. And once the office has dropped one, only the very same row is that.
    return not differences and (line.is_listed or ours.quantity == theirs.quantity)


def _days_apart(ours: Signs, theirs: Signs) -> int:
    return abs((date.fromisoformat(ours.due) - date.fromisoformat(theirs.due)).days) if ours.due and theirs.due else 0


def _of_line(ledger: Ledger, line: Line, stated: set[str]) -> Signs:
    size = line.size if stated.intersection(FORM) else ""
    return _signs(line, size, ledger.definition(line.part) | line.terms, line.stated, stated)


def _of_row(row: Row, stated: set[str]) -> Signs:
    return _signs(row.origin, row.size if row.origin.is_sized else "", row.keys, row.quantity, stated)


def _signs(order: Line | Origin, size: str, keys: Keys, quantity: int, stated: set[str]) -> Signs:
    said = {key: value for key, value in keys.items() if key in stated}
    material = tuple(said[key] for key in SUBSTANCE if key in said)
    numbers = _plain_number(order.reference), _plain_number(order.position)
    return Signs(*numbers, size, material, said.get("due"), said.get("note", "").casefold(), quantity)


def _plain_number(reference: str) -> str:
    """A spreadsheet may turn 004711 into 4711, 4711.0 or 4,711."""
    if re.fullmatch(r"\d{1,3}([., ]\d{3})+", reference):
        return re.sub(r"\D", "", reference)
    found = re.fullmatch(r"0*(\d+)([.,]0+)?", reference)
    return found[1] if found else reference.casefold()
