"""Brings the order book up to date from the office's table."""

from collections.abc import Iterator, Sequence
from itertools import count

from attrs import evolve, frozen

from cgpack.errors import Fault, InputError, Place
from cgpack.files.fields import suggestion
from cgpack.files.tables.columns.material import folded
from cgpack.files.tables.order_book import FORM, SIZES
from cgpack.files.tables.rows.blanks import EFFECTS
from cgpack.kinds.common.wording import few_names
from cgpack.model.job import Job
from cgpack.model.text import named_loads
from cgpack.planning.formulate.solvable import require_solvable
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, Line, digest_of
from cgpack.plant.intake.changes import Changes, differences, in_words
from cgpack.plant.intake.matching import matches
from cgpack.plant.intake.reading import TERMS, Incoming, Row, size_of

MEANINGS = {"ordered": "all that was ordered", "open": "only what is not yet made"}


@frozen(kw_only=True)
class Choices:
    quantities: str | None = None  # "ordered" or "open"
    close_gone: bool = False
    all_new: bool = False  # the table is a further order, and no new state of the known ones


class OpenQuestion(InputError):
    """The user must say what the quantities mean."""


def take_orders(ledger: Ledger, incoming: Incoming, choices: Choices) -> Changes:
    rows, book, changes = _spelt_alike(ledger, incoming.rows()), incoming.book, Changes()
    digest, last = digest_of([(row.article, row.quantity, row.keys) for row in rows]), ledger.setting("orders")
    if choices.all_new and digest == last.get("digest"):
        return Changes(
            unchanged=len(rows), notes=["This table is the one that came in last, so it is not added again."]
        )
    known = {} if choices.all_new else matches(ledger, rows, book.stated)
    meaning = choices.quantities or _meaning(incoming, rows, known)
    if any(line.good for line in known.values()):
        changes.notes.append(f"The quantities are taken as {MEANINGS[meaning]}.")

    for index, line in known.items():
        _update(ledger, line, rows[index], book.stated, meaning, changes)
    if not choices.all_new:
        _account_for_the_rest(ledger, {line.name for line in known.values()}, choices.close_gone, changes)
    if any(line.good >= line.quantity and ledger.line(line.name).is_finished for line in known.values()):
        changes.hints.append("Some rows are lines that are made already. If they are a further order, give --add.")
    new = [row for index, row in enumerate(rows) if index not in known]
    changes.notes += _lacking(ledger, new)
    changes.new = {line.name: _described(row) for line, row in zip(_new_lines(ledger, new), new)}

    job = incoming.reader.reading.job
    changes.notes += _obstacles(job)
    ledger.set_setting("orders", {"digest": digest, "warnings": list(job.warnings if job else ())})
    _remember(ledger, incoming, choices.quantities)
    return changes


def add_lines(ledger: Ledger, incoming: Incoming) -> list[Line]:
    """Every row as a new line."""
    lines = _new_lines(ledger, _spelt_alike(ledger, incoming.rows()))
    _remember(ledger, incoming, None)
    return lines


def close_lines(ledger: Ledger, names: Sequence[str], closed: bool) -> None:
    for name in names:
        if (line := ledger.lines.first("name = ?", name)) is None:
            hint = suggestion(name, [line.name for line in ledger.unfinished_lines()[:30]] or ["none"])
            raise InputError(f"line: the plant has none named {name!r}{hint}")
        ledger.lines.put(evolve(line, is_closed=closed))


def free_letters(taken: Sequence[int]) -> Iterator[int]:
    used = set(taken)
    return (letter for letter in count() if letter not in used)


def _spelt_alike(ledger: Ledger, rows: list[Row]) -> list[Row]:
    """Yesterday's "Oak" and today's "oak" are one material, as they would be in one table."""
    materials = (ledger.definition(line.part).get("material") for line in ledger.unfinished_lines())
    spellings = {folded(material): material for material in materials if material}
    for row in rows:
        if material := row.keys.get("material"):
            row.keys["material"] = spellings.get(folded(material), material)
    return rows


def _meaning(incoming: Incoming, rows: Sequence[Row], known: dict[int, Line]) -> str:
    header = incoming.book.quantity_header
    if meaning := (incoming.form and incoming.form.quantities.get(header)) or incoming.book.quantities:
        return meaning
    begun = [(line, rows[index]) for index, line in known.items() if line.good]
    if fallen := [line.name for line, row in begun if row.quantity == line.quantity - line.good]:
        cause = f"the quantity of {few_names(fallen, 3)} has fallen by just what is made"
        cause += "; give --quantities open if the table leaves that out, or else --quantities ordered"
        raise OpenQuestion(Fault(cause, Place(f"column {header!r}" if header else ""), incoming.name))
    return "ordered"


def _update(ledger: Ledger, line: Line, row: Row, stated: set[str], meaning: str, changes: Changes) -> None:
    before = ledger.definition(line.part) | line.terms
    is_sized = any(key in stated for key in FORM)
    # A drawing replaces a plain size, and the other way round. Otherwise what the table is silent about stays.
    replaced = stated | set(SIZES) - {"height"} if is_sized and row.size != line.size else stated
    keys = {key: value for key, value in before.items() if key not in replaced}
    keys |= {key: value for key, value in row.keys.items() if key in replaced}
    quantity = row.quantity + line.good if meaning == "open" else row.quantity
    if meaning == "open" and row.quantity == line.stated and quantity != line.quantity:
        # Far likelier than an order that grew by just what was made is an export from before that was booked.
        quantity = line.quantity
        changes.notes.append(f"{line.name}: the table still says {row.quantity}, so the order stays at {quantity}.")
    is_reopened = line.is_closed and (not line.is_listed or quantity != line.quantity)
    fresh = evolve(line, quantity=quantity, stated=row.quantity, reference=row.reference or line.reference)
    fresh = evolve(fresh, is_listed=True, is_closed=line.is_closed and not is_reopened)
    if keys != before:
        fresh = evolve(fresh, **_defined(ledger, keys))
    ledger.lines.put(fresh)

    words = list(differences({"quantity": line.quantity} | before, {"quantity": quantity} | keys))
    if is_reopened:
        words.append("it is open again")
    if words:
        changes.changed[line.name] = ", ".join(words)
        changes.notes += _consequences(ledger, line, fresh)
    else:
        changes.unchanged += 1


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


def _lacking(ledger: Ledger, rows: Sequence[Row]) -> Iterator[str]:
    """A new article that lacks what the others have is free of that rule, which is seldom meant."""
    others = [ledger.definition(line.part) | line.terms for line in ledger.unfinished_lines()]
    for key, effect in (EFFECTS | {"per_stack": "would not be stacked"}).items():
        names = [row.article for row in rows if key not in row.keys]
        if names and 2 * sum(key in keys for keys in others) > len(others):
            yield f"No {key} is given for {few_names(names)}, which {effect}. The other lines have one."


def _obstacles(job: Job | None) -> Sequence[str]:
    """The order is taken all the same, since its stock may be on its way."""
    try:
        if job:
            require_solvable(job, "solve")
    except InputError as error:
        return [f"There will be no plan until this is mended: {fault}." for fault in error.faults[:5]]
    return ()


def _account_for_the_rest(ledger: Ledger, listed: set[str], close: bool, changes: Changes) -> None:
    """A table may have only some of the orders, so a line that it lacks is closed only on request."""
    for line in ledger.lines.where("is_listed OR (good < quantity AND NOT is_closed)"):
        if line.name not in listed:
            ledger.lines.put(
                evolve(line, is_listed=False, is_closed=line.is_closed or (close and not line.is_finished))
            )
            if not line.is_finished:
                fate = "it is closed" if close else "it stays open"
                changes.gone[line.name] = f"{line.good} of {line.quantity} are made; {fate}"
    if changes.gone and not close:
        changes.hints.append("If the lines that are gone are no longer wanted, close them: give --gone close.")


def _new_lines(ledger: Ledger, rows: Sequence[Row]) -> list[Line]:
    letters = free_letters([line.letter for line in ledger.unfinished_lines()])
    return [_new_line(ledger, row, letter) for row, letter in zip(rows, letters)]


def _new_line(ledger: Ledger, row: Row, letter: int) -> Line:
    names = [row.article, f"{row.article} ({row.reference})"] if row.reference else [row.article]
    name = next((name for name in names if not ledger.lines.first("name = ?", name)), None)
    if name is None:
        (lines,) = ledger.connection.execute("SELECT count(*) FROM lines WHERE article = ?", [row.article]).fetchone()
        numbered = (f"{row.article} ({number})" for number in count(max(lines + 1, 2)))
        name = next(name for name in numbered if not ledger.lines.first("name = ?", name))
    identity: Keys = {
        "number": ledger.lines.next_number(),
        "name": name,
        "article": row.article,
        "reference": row.reference,
    }
    line = Line(**identity, **_defined(ledger, row.keys), letter=letter, quantity=row.quantity, stated=row.quantity)
    ledger.lines.put(line)
    return line


def _defined(ledger: Ledger, keys: Keys) -> Keys:
    part = ledger.define({key: value for key, value in keys.items() if key not in TERMS})
    return {"part": part, "size": size_of(keys), "terms": {key: keys[key] for key in TERMS if key in keys}}


def _described(row: Row) -> str:
    sizes = " × ".join(in_words(row.keys[key]) for key in ("diameter", "length", "width", "height") if key in row.keys)
    words = [f"{row.quantity} of {sizes or 'a drawing'}", row.keys.get("material")]
    due = f"due {row.keys['due']}" if "due" in row.keys else None
    return ", ".join(filter(None, [*words, due, row.keys.get("note")]))


def _remember(ledger: Ledger, incoming: Incoming, meaning: str | None) -> None:
    if incoming.form:
        if meaning:
            incoming.form.quantities = incoming.form.quantities | {incoming.book.quantity_header: meaning}
        incoming.form.remember(ledger)
    if drawings := incoming.reader.answers.get("drawings"):
        ledger.set_setting("job", ledger.setting("job") | {"drawings": drawings})
    labels = ledger.setting("materials")
    for material, serving in incoming.book.labels.items():
        labels[folded(material)] = sorted({*labels.get(folded(material), ()), *serving})
    ledger.set_setting("materials", labels)
