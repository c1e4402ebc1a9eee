"""Undo and redo. A mistake is reversed and not erased: each is a change of its own, which keeps what it replaced."""

import json
from typing import Any

from attrs import evolve

from cgpack.errors import file_error
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Change
from cgpack.plant.file.rows import Rows


def to_undo(ledger: Ledger) -> Change | None:
    """The first change made the file, and stays."""
    return next(iter(ledger.changes.where("reverses IS NULL AND stands AND number > 1", last=1)), None)


def to_redo(ledger: Ledger) -> Change | None:
    """The last undo that stands, unless something new has been done since."""
    last = ledger.changes.where("reverses IS NULL OR stands", last=1)[0]
    return last if last.reverses else None


def undo(ledger: Ledger) -> str:
    if (change := to_undo(ledger)) is None:
        raise file_error(ledger.path, "there is no change to undo")
    return _reverse(ledger, change, f"Undone: {change.words}")


def redo(ledger: Ledger) -> str:
    if (undoing := to_redo(ledger)) is None:
        raise file_error(ledger.path, "there is no undo to take back")
    (original,) = ledger.changes.where("number = ?", undoing.reverses)
    words = _reverse(ledger, undoing, f"Done again: {original.words}")
    # From now on the original stands for it, and is what an undo takes back.
    ledger.changes.put(evolve(original, stands=True))
    ledger.changes.put(evolve(ledger.changes.where("1", last=1)[0], stands=False))
    return words


def _reverse(ledger: Ledger, change: Change, words: str) -> str:
    tables: list[Rows[Any]] = [ledger.settings, ledger.lines, ledger.stock, ledger.loads]
    named = {rows.table: rows for rows in tables}
    query = "SELECT of_table, key, row FROM earlier_rows WHERE change = ? ORDER BY step DESC"
    for table, key, row in ledger.connection.execute(query, [change.number]).fetchall():
        named[table].set(key, row and json.loads(row))
    ledger.changes.put(evolve(change, stands=False))
    ledger.enter(words, reverses=change.number)
    return words
