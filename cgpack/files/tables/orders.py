"""An order table as a job's items: first its columns are settled, and then its rows are read."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

from cgpack.errors import file_error
from cgpack.files.tables.columns.evidence import mostly_numbers
from cgpack.files.tables.columns.material import matching_stock, serving_labels, settle_materials
from cgpack.files.tables.columns.plain_keys import name_columns, note_of, settle_name_and_notes, settle_rules
from cgpack.files.tables.columns.quantity import find_lost_quantity, settle_quantity
from cgpack.files.tables.columns.runs import name_runs, settle_runs
from cgpack.files.tables.columns.sizes import FLAT_SIZES, kind_of_table, settle_sizes, size_candidates
from cgpack.files.tables.columns.unread import account_for_the_rest
from cgpack.files.tables.columns.weight import settle_weight
from cgpack.files.tables.doubts import Findings, blank_is, rows_in_words
from cgpack.files.tables.facts import JobFacts
from cgpack.files.tables.headers import SIZES, Column, named
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.rows.blanks import EFFECTS, blanks_that_matter
from cgpack.files.tables.rows.boards import settle_boards
from cgpack.files.tables.rows.entries import Entry, item_keys, read_entries
from cgpack.files.tables.rows.firings import link_firings, name_firings
from cgpack.files.tables.rows.merging import merged
from cgpack.files.tables.rows.slips import heed_remarks, warn_of_slips
from cgpack.files.tables.rows.units import (
    adopt_stated_units,
    adopt_weight_units,
    doubt_bare_sizes,
    read_sizes,
    unit_of_flags,
)
from cgpack.files.tables.rows.values import CellReader
from cgpack.files.tables.sheets.cells import cell_text, is_numeric
from cgpack.files.tables.sheets.opening import read_grid
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import cell_words, says, words_of
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.registry import takes
from cgpack.model.space import SIDES


class OrderTable:
    """Whatever stands in the way of reading it is in `findings`."""

    def __init__(self, path: Path, options: TableOptions, facts: JobFacts, findings: Findings) -> None:
        self.table = table = Table(read_grid(path, options, findings), options, facts, findings)
        self._book = book = options.book
        numbers, positions = self._references()
        are_known = bool(book) and self._names_only_known_articles(path)
        self._check_choices(path, are_known)
        self._warn_of_rows_above()
        self._refuse_two_lists(path)
        name_runs(table)
        candidates = size_candidates(table)
        self.kind = kind = kind_of_table(table, candidates)
        self.stock: list[Any] = []
        self.items: list[Entry] = []
        self.first_rows: list[int] = []  # of each item
        settle_quantity(table, has_three_sides=candidates.keys() >= set(SIDES))
        settle_sizes(table, kind, candidates, are_known)
        self._materials = settle_materials(table, kind)
        settle_rules(table, kind)
        settle_weight(table)
        settle_runs(table)
        self._notes = settle_name_and_notes(table)
        self.has_sizes = are_known or table.used.keys() >= set(kind.item_sizes)
        # True shapes need no one size. Where no drawing gives theirs, each row has a diameter or two sides.
        plain_sizes = [key for key in FLAT_SIZES if key in table.used and "file" not in table.used]
        self._size_keys = tuple(key for key in kind.item_sizes if key in table.used) or tuple(plain_sizes)
        if self.has_sizes:
            find_lost_quantity(table)
            adopt_stated_units(table, self._size_keys)
            adopt_weight_units(table)
        self._reader = CellReader(table.used, options, table.grid.sheet.delimiter)
        self._sizes = list(read_sizes(table, self._size_keys, self._reader)) if self.has_sizes else []
        if book:
            for index, row in enumerate(table.rows):
                book.references[row] = note_of(numbers, index, False), note_of(positions, index, False)
            book.stated.update(table.keys.values())
            book.quantity_header = table.used["quantity"].title if "quantity" in table.used else ""
            book.quantities = self.quantities

    @property
    def quantities(self) -> str | None:
        """ "ordered" or "open", if the header of the quantity says which it is."""
        words = set(words_of(self.table.used["quantity"].title)) if "quantity" in self.table.used else set()
        return next((meaning for meaning in ("open", "ordered") if words & cell_words(meaning)), None)

    def unit_of_flags(self) -> str:
        return unit_of_flags(self.table, self._sizes)

    def read_rows(self, units: str, facts: JobFacts) -> None:
        """`facts` now has its lengths in these units."""
        table, kind = self.table, self.kind
        if not self.has_sizes:
            return
        table.facts = facts
        needed = ["times"]
        if not table.options.open_quantities:
            needed.append("quantity")
        if not self._book:  # which may know a size that a row leaves blank
            needed += [*kind.item_sizes, *(["height"] if facts.stated("height") else [])]
        doubts = len(table.findings.doubts)
        entries = read_entries(table, self._reader, needed, units)
        if len(table.findings.doubts) > doubts:
            return
        if kind.axes == 2:
            settle_boards(table, entries, units)
        item_keys(table, entries, units)
        heed_remarks(table, entries, takes(kind, "stackable"))
        warn_of_slips(table, entries)
        self._ask_about_blanks(entries)
        for index, (entry, material) in enumerate(zip(entries, self._materials)):
            entry |= {"material": material.name} if material else {}
            entry |= {"note": note} if (note := note_of(self._notes, index)) else {}
        sizes = (entry.get("quantity", 1) * _extent(entry, self._size_keys, kind.axes) for entry in entries)
        doubt_bare_sizes(table, kind, self._sizes, units, math.fsum(sizes))
        account_for_the_rest(table, kind, entries)
        labels = serving_labels(table, self._materials)
        if self._book:
            self._book.labels = labels
        for number, unit in enumerate(facts.stock, 1):
            name = unit.get("name", "stock" if number == 1 else f"stock-{number}")
            self.stock += matching_stock(unit, name, labels, table.findings)
        name_firings(table, entries)
        lines = merged(table, entries, self._size_keys)
        link_firings(table, lines)
        for row, item in lines:
            self.first_rows.append(row)
            self.items.append(item)

    def _references(self) -> tuple[list[Column], list[Column]]:
        """The columns of the order's number, and of the position in it. Both join the note."""
        table, is_for_plant = self.table, bool(self._book)
        numbers = [
            column
            for column in table.open()
            if column.key == "order_number"
            or (is_for_plant and not column.chosen and says(column.title, "order_number"))
        ]
        names = name_columns(table)[:1]  # a position may be all the name that a part has
        positions = [c for c in table.open() if says(c.title, "position") and not c.chosen and c not in names]
        positions = positions if numbers and is_for_plant else []
        for column in (*numbers, *positions):
            table.rename(column, "note")
        return numbers, positions

    def _names_only_known_articles(self, path: Path) -> bool:
        """An office's export often has no sizes."""
        table, book = self.table, self._book
        if not book or not (names := name_columns(table)):
            return False
        articles = dict(zip(table.rows, map(cell_text, names[0].cells)))
        unknown = [row for row, article in articles.items() if not book.known(article)]
        if 0 < len(unknown) < len(articles) and not any(column.key in SIZES for column in table.columns):
            listed = few_names([repr(articles[row]) for row in unknown])
            cause = f"the table gives no sizes, and the plant does not know {listed}"
            mend = "First bring those in from a table that has their sizes"
            raise file_error(path, f"{cause}. {mend}", rows_in_words(unknown))
        return not unknown

    def _check_choices(self, path: Path, are_known: bool) -> None:
        table = self.table
        for header, key in table.options.columns.items():
            if named(table.columns, header):
                continue
            cause = f"it has no column {header!r}, only {', '.join(column.place for column in table.columns[:30])}"
            if key != "ignore":
                raise file_error(path, cause, f"--column {header}={key}")
            table.findings.remark(f"it has no column {header!r} to ignore")
        has_sizes = are_known or any(column.key in SIZES for column in table.columns)
        if not has_sizes and not any(mostly_numbers(table, column) for column in table.columns):
            titles = ", ".join(repr(column.title[:30]) for column in table.columns[:12] if column.title) or "nothing"
            raise file_error(path, f"no header names a size, and no column holds numbers; the header has {titles}")

    def _refuse_two_lists(self, path: Path) -> None:
        titles = Counter(column.title for column in self.table.columns if column.key in (*SIZES, "quantity"))
        twice = {column.key for column in self.table.columns if column.title and titles[column.title] > 1}
        if "quantity" in twice and len(twice) > 1:
            raise file_error(path, "it has two lists side by side; put the second below the first")

    def _warn_of_rows_above(self) -> None:
        """A title is passed over, but not what looks like a part."""
        numeric = [column.index for column in self.table.columns if column.key in (*SIZES, "quantity")]
        rows = tuple(row.number for row in self.table.grid.above if all(is_numeric(row.at(n)) for n in numeric))
        if rows and len(numeric) > 1:
            cause = "above the header and so not read, though with numbers like a part's"
            self.table.findings.warn_of_rows(rows, cause)

    def _ask_about_blanks(self, entries: list[Entry]) -> None:
        table = self.table
        for key, lacking in blanks_that_matter(entries, table.facts):
            meaning, column = table.options.blank.get(key), next(c for used, c in table.used.items() if key in used)
            rows = tuple(table.rows[index] for index in lacking)
            if meaning == "any" or table.facts.of_every_item(key) is not None:
                continue
            answers = [blank_is(key, "any")] if meaning else [blank_is(key, "above"), blank_is(key, "any")]
            cause = f"it is blank in {rows_in_words(rows)}"
            if meaning:
                cause += ", with no value to take from above"
            cause += f", so those parts {EFFECTS[key]}. Fill it in, or say what a blank means"
            table.findings.ask(f"column {column.place}", cause, answers, rows=rows, column=column.index + 1)


def _extent(entry: Entry, keys: tuple[str, ...], axes: int) -> float:
    """The length, area or volume of its bounding box."""
    sizes = [entry[key] for key in keys if key in entry]
    return float(math.prod(sizes) ** (axes / len(sizes))) if sizes else 0
