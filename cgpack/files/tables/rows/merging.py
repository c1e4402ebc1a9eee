"""Rows of one part add up. Rows that share only a name stay apart, with their row added to it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from cgpack.files.tables.doubts import rows_in_words
from cgpack.files.tables.rows.entries import Entry
from cgpack.files.tables.table import Table
from cgpack.model.decimals import show
from cgpack.model.text import with_row

Line = tuple[int, Entry]  # with the number of its first row


def merged(table: Table, entries: Sequence[Entry], size_keys: Sequence[str]) -> list[Line]:
    lines: dict[Any, Line] = {}
    names, added, renamed = set(), [], []
    saggars: dict[str, str] = {}
    articles, notes = defaultdict(list), defaultdict(list)
    for number, entry in zip(table.rows, entries):
        if "saggar" in entry:
            entry["saggar"] = saggars.setdefault(_folded(entry["saggar"]), entry["saggar"])
        sizes = [entry[key] for key in size_keys if key in entry]
        article = (_folded(entry["name"]), *sizes) if "name" in entry else number
        entry.setdefault("name", " × ".join(map(show, sizes)) or PurePath(entry.get("file", "part")).stem)
        note = entry.pop("note", None)
        keys = frozenset((key, value) for key, value in entry.items() if key != "quantity")
        # A plant follows each customer's order from day to day, so it must not be added to another's.
        identity = keys, "quantity" in entry, note if table.options.book else None
        notes[identity].append(note)
        if identity in lines:
            first = lines[identity][1]
            if "quantity" in entry or not table.options.open_quantities:
                first["quantity"] = first.get("quantity", 1) + entry.get("quantity", 1)
            added.append(number)
            continue
        if entry["name"] in names:
            entry["name"] = with_row(entry["name"], number)
            renamed.append(number)
        names.add(entry["name"])
        lines[identity] = number, entry
        articles[article].append((number, entry))
    for same, (_, entry) in lines.items():
        if any(notes[same]):
            entry["note"] = "; ".join(dict.fromkeys(filter(None, notes[same])))
    if table.options.book:  # the plant shares them out itself, also among the lines of other tables
        articles.clear()
        renamed.clear()
    sharing = sorted(number for rows in articles.values() for number in _share_saggars(rows))
    for words, rows in (
        ("one article on several rows has its saggars once", sharing),
        ("added to an earlier row of the same part", added),
        ("kept apart from an earlier row of the same name, as they differ", renamed),
        ("a quantity of 0", [number for number, entry in lines.values() if entry.get("quantity") == 0]),
    ):
        if rows:
            table.findings.remark(f"{words}: {rows_in_words(rows, 20)}")
    return list(lines.values())


def _folded(words: str) -> str:
    return " ".join(words.casefold().split())


def _share_saggars(lines: list[Line]) -> list[int]:
    """Gives the rows of one article one saggar, unless they name their own. Returns the rows that got it."""
    if len(lines) < 2 or not any(entry.keys() & {"per_day", "saggar", "saggars"} for _, entry in lines):
        return []
    saggar = next((entry["saggar"] for _, entry in lines if "saggar" in entry), lines[0][1]["name"])
    unnamed = [number for number, entry in lines if "saggar" not in entry]
    for _, entry in lines:
        entry.setdefault("saggar", saggar)
    return unnamed
