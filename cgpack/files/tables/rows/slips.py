"""What a table says outside the column where it belongs, or says in a way that is likely a slip."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from cgpack.files.fields import day
from cgpack.files.tables.doubts import option, rows_in_words
from cgpack.files.tables.headers import COUNTS, Column, interpret
from cgpack.files.tables.rows.entries import Entry
from cgpack.files.tables.sheets.cells import cell_text
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import headers, squeezed

LONG_OVERDUE = timedelta(2 * 365)
_COUNT = re.compile(r"(?<![\w.])([x×] ?\d+|\d+ ?([x×]|off|pcs|nos|stk))(?![\w.]| ?\d)", re.IGNORECASE)


def heed_remarks(table: Table, entries: Sequence[Entry], takes_stackable: bool) -> None:
    texts = [column for column in table.columns if column.key in (None, "note", "description", "name", "aside")]
    for column in texts:
        if takes_stackable:
            _heed_no_stacking(table, column, entries)
        counted = [row for row, cell in zip(table.rows, column.cells) if _COUNT.search(cell_text(cell))]
        if counted and "quantity" not in table.used:
            table.warn(column, f"it seems to give a count in {rows_in_words(counted)}, and no column gives a quantity")
    for row in table.grid.above:
        titles = interpret([cell_text(cell) for cell in row.cells])
        if any(
            title.key in (*COUNTS, "times") and (table.number(row.at(title.index + 1)) or 0) > 1 for title in titles
        ):
            cause = "it gives a quantity above the header, which does not multiply the parts"
            table.findings.warn_of_rows([row.number], cause)


def warn_of_slips(table: Table, entries: Sequence[Entry]) -> None:
    weightless = [
        row for row, entry in zip(table.rows, entries) if entry.get("weight") == 0 and entry.get("quantity", 1)
    ]
    if weightless and table.facts.matters("weight", (entry.get("weight") for entry in entries)):
        cause = "the weight is 0, as a formula gives for a blank, so those parts count nothing towards max_weight"
        table.findings.warn_of_rows(weightless, cause)
    if start := _start(table):
        dues = [(row, entry["due"]) for row, entry in zip(table.rows, entries) if "due" in entry]
        if stale := [(row, due) for row, due in dues if due < start - LONG_OVERDUE]:
            cause = f"it reads {stale[0][1]}, years before the start. If the year comes first"
            rows = tuple(row for row, _ in stale)
            place = f"{rows_in_words(rows)}, column {table.used['due'].place}"
            table.findings.warn(place, cause, [option("dates", "ymd")], rows=rows)


def _heed_no_stacking(table: Table, column: Column, entries: Sequence[Entry]) -> None:
    rows = []
    for row, cell, entry in zip(table.rows, column.cells, entries):
        phrases = re.split(r"[,;.!/]", cell_text(cell))
        if any(headers().get(squeezed(phrase), ("",))[0] == "unstackable" for phrase in phrases):
            entry["stackable"] = False
            rows.append(row)
    if rows:
        table.findings.remark(f"not stackable, as {column.place} says: {rows_in_words(rows)}")


def _start(table: Table) -> date | None:
    try:
        return day(table.facts.given["schedule"]["start"])
    except (KeyError, TypeError, ValueError):
        return None
