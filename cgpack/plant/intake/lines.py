"""Adds one order line, changes it, or closes it."""

from collections.abc import Iterator, Sequence
from itertools import count

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import suggestion
from cgpack.files.tables.order_book import SIZES
from cgpack.kinds.common.wording import few_names
from cgpack.model.text import named_loads
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, Line
from cgpack.plant.intake.changes import Changes, differences
from cgpack.plant.intake.reading import TERMS, Row, size_of


def new_lines(ledger: Ledger, rows: Sequence[Row]) -> list[Line]:
    if doubtful := list(dict.fromkeys(repr(row.article) for row in rows if row.origin.is_doubtful)):
        cause = "it is on order in several sizes or drawings, so a new order of it must give its own"
        raise InputError(f"{few_names(doubtful)}: {cause}")
    lines = []
    for row, letter in zip(rows, free_letters([line.letter for line in ledger.unfinished_lines()])):
        article, reference, position, *_ = row.origin
        keys: Keys = {"number": ledger.lines.next_number(), "name": _free_name(ledger, row), "letter": letter}
        keys |= {"article": article, "reference": reference, "position": position} | _defined(ledger, row.keys)
        lines.append(Line(**keys, quantity=row.quantity, stated=row.quantity))
        ledger.lines.put(lines[-1])
    return lines


def update_line(ledger: Ledger, line: Line, row: Row, stated: set[str], is_open: bool, changes: Changes) -> None:
    """What the table is silent about stays."""
    before, replaced = ledger.definition(line.part) | line.terms, stated - set(SIZES)
    if row.origin.is_sized:
        replaced = stated | set(SIZES) - {"height"} if row.size != line.size else stated  # a drawing, say, for a disc
    keys = {key: value for key, value in before.items() if key not in replaced}
    keys |= {key: value for key, value in row.keys.items() if key in replaced}
    fresh = evolve(line, **_defined(ledger, keys)) if keys != before else line
    if "quantity" in stated:
        fresh = evolve(fresh, quantity=row.quantity + line.good if is_open else row.quantity, stated=row.quantity)
    if is_open and fresh.stated == line.stated and fresh.quantity != line.quantity:
        # Far likelier than an order that grew by just what was made is an export from before that was booked.
        fresh = evolve(fresh, quantity=line.quantity)
        note = f"the table still says {row.quantity}, so the order stays at {line.quantity}"
        changes.notes.append(f"{line.name}: {note}.")
    is_reopened = line.is_closed and (not line.is_listed or fresh.quantity != line.quantity)
    fresh = evolve(fresh, is_listed=True, is_closed=line.is_closed and not is_reopened)
    reference, position = line.reference or row.origin.reference, line.position or row.origin.position
    fresh = evolve(fresh, reference=reference, position=position)
    ledger.lines.put(fresh)

    words = list(differences({"quantity": line.quantity} | before, {"quantity": fresh.quantity} | keys))
    if is_reopened:
        words.append("it is open again")
    if words:
        changes.changed[line.name] = ", ".join(words)
        changes.notes += _consequences(ledger, line, fresh)
    else:
        changes.unchanged += 1


def close_lines(ledger: Ledger, names: Sequence[str], closed: bool) -> None:
    for name in names:
        if (line := ledger.lines.first("name = ?", name)) is None:
            hint = suggestion(name, [line.name for line in ledger.unfinished_lines()[:30]] or ["none"])
            raise InputError(f"line: the plant has none named {name!r}{hint}")
        ledger.lines.put(evolve(line, is_closed=closed))


def free_letters(taken: Sequence[int]) -> Iterator[int]:
    used = set(taken)
    return (letter for letter in count() if letter not in used)


def _consequences(ledger: Ledger, line: Line, fresh: Line) -> Iterator[str]:
    released = [load for load in ledger.loads_that_are("released") if line.name in ledger.pattern(load.pattern).pieces]
    loads, pieces = named_loads(load.number for load in released), ledger.pieces(released)[line.name]
    if fresh.part != line.part and released:
        yield f"{line.name}: it is released as it was before, in {loads}. Cancel that, if it must not be made so."
    if fresh.size != line.size and line.good:
        yield f"{line.name}: the {line.good} made in the earlier size still count. If they must not, scrap them."
    if fresh.quantity < line.good:
        yield f"{line.name}: {line.good} are made already, so none are open."
    elif fresh.quantity < line.good + pieces:
        yield f"{line.name}: more is released than is now needed, in {loads}."


def _free_name(ledger: Ledger, row: Row) -> str:
    """The article's own; else with the order's number, and its position; else with a count."""
    article, reference, position, *_ = row.origin
    marks = [reference, f"{reference}/{position}" if position else reference] if reference else []
    for name in (article, *(f"{article} ({mark})" for mark in marks)):
        if not ledger.lines.first("name = ?", name):
            return name
    query = "SELECT count(*) FROM lines WHERE article = ? AND (reference = ? OR ? = '')"
    (lines,) = ledger.connection.execute(query, [article, reference, reference]).fetchone()
    numbered = (f"{article} ({', '.join(filter(None, [reference, str(n)]))})" for n in count(max(lines + 1, 2)))
    return next(name for name in numbered if not ledger.lines.first("name = ?", name))


def _defined(ledger: Ledger, keys: Keys) -> Keys:
    part = ledger.define({key: value for key, value in keys.items() if key not in TERMS})
    return {"part": part, "size": size_of(keys), "terms": {key: keys[key] for key in TERMS if key in keys}}
