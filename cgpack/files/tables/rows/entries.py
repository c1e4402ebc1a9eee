"""Each row as the keys of an item. A fault that many rows share is said once."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from cgpack.files.dates import TwoOrders
from cgpack.files.fields import amount, size, whole
from cgpack.files.job_keys import ITEM
from cgpack.files.tables.doubts import blank_is, option, rows_in_words
from cgpack.files.tables.numbers import Measure, TwoReadings
from cgpack.files.tables.rows.values import CellReader, only_ticks
from cgpack.files.tables.sheets.cells import Cell, Shown, is_blank
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import says
from cgpack.model.decimals import exact, tidy
from cgpack.model.job import MILLIMETRES, weight_unit
from cgpack.model.space import SIDES

Entry = dict[str, Any]
DIFFERENT_FAULTS = 5  # shown for one column
_CHECKS = ITEM | {"times": whole(0), "per_package": whole(1), "total_weight": amount, "wall": size}
_BLANK_OF = {"times": "quantity", "weight_per_metre": "weight"}
ANSWERS = {
    TwoReadings: [option("decimal", "point"), option("decimal", "comma")],
    TwoOrders: [option("dates", "dmy"), option("dates", "mdy")],
}


class _Missing(ValueError):
    """A cell that must say something is blank."""


def read_entries(table: Table, reader: CellReader, needed: Sequence[str], units: str) -> list[Entry]:
    entries: list[Entry] = [{} for _ in table.rows]
    _refuse_overlong_rows(table)
    for key, column in table.used.items():
        read = lru_cache(10_000, typed=True)(partial(reader.value, key, column, units=units))
        faults: dict[object, list[tuple[int, ValueError]]] = defaultdict(list)
        for row, cell, entry in zip(table.rows, _cells(table, key), entries):
            try:
                value = reader.value(key, column, cell, units) if isinstance(cell, Shown) else read(cell)
                if value is not None:
                    entry[key] = _CHECKS[key](value) if key in _CHECKS else value
                elif key in needed:
                    raise _Missing(f"the {key} is missing")
            except ValueError as error:
                faults[type(error) if type(error) in ANSWERS else str(error)].append((row, error))
        _tell(table, key, list(faults.values()))
    return entries


def item_keys(table: Table, entries: Sequence[Entry], units: str) -> None:
    """Turns what only tables say into the keys of an item."""
    across = _grain_across(table, entries)
    for entry in entries:
        if "times" in entry:
            entry["quantity"] = entry.get("quantity", 1) * entry.pop("times")
        if (per_package := entry.pop("per_package", None)) and "quantity" in entry:
            entry["quantity"] = math.ceil(entry["quantity"] / per_package)
        if "total_weight" in entry:
            entry["weight"] = tidy(entry.pop("total_weight") / (entry.get("quantity") or 1))
        if "weight_per_metre" in entry:
            metres = (entry.get("length") or entry.get("height", 0)) * MILLIMETRES[units] / 1000
            entry["weight"] = Measure(exact(entry.pop("weight_per_metre") * metres), "kg").to(weight_unit(units))
        if wall := entry.pop("wall", None):
            entry["inner_diameter"] = tidy(max(entry["diameter"] - 2 * wall, 0))
        if "unstackable" in entry:
            entry["stackable"] = not entry.pop("unstackable") and entry.get("stackable", True)
        if entry.pop("tip", table.options.tip and "height" in entry and "width" in entry):
            entry.setdefault("upright", SIDES)
        if (grain := entry.pop("grain", None)) and not says(grain, "no") and not says(grain, "any"):
            entry["rotate"] = False
            if grain in across and "width" in entry:
                entry["length"], entry["width"] = entry["width"], entry["length"]


def _cells(table: Table, key: str) -> list[Cell]:
    """A quantity that is merged over several rows may be for each, or for all together."""
    column, merged = table.used[key], table.grid.sheet.merged
    cells = list(column.cells)
    if key == "quantity":
        cells = ["" if (row, column.index) in merged else cell for row, cell in zip(table.rows, cells)]
    if key in ("rotate", "stackable") and only_ticks(cells):
        cells = ["no" if is_blank(cell) else cell for cell in cells]
    as_above = table.options.blank.get(_BLANK_OF.get(key, key)) == "above"
    for index in range(1, len(cells)):
        if (as_above and is_blank(cells[index])) or (key == "thickness" and cells[index] in ('"', "〃")):
            cells[index] = cells[index - 1]
    return cells


def _refuse_overlong_rows(table: Table) -> None:
    grid = table.grid
    rows = tuple(row.number for row in table.sorted.parts if any(c != "" for c in row.cells[len(grid.columns) :]))
    if rows and grid.sheet.delimiter:
        cause = f"more cells than the header has; put quotes around any cell that holds {grid.sheet.delimiter!r}"
        table.findings.ask_about_rows(rows, cause)


def _tell(table: Table, key: str, faults: list[list[tuple[int, ValueError]]]) -> None:
    column = table.used[key]
    if len(faults) > DIFFERENT_FAULTS:
        rest = sorted((row for same in faults[DIFFERENT_FAULTS - 1 :] for row, _ in same))
        faults[DIFFERENT_FAULTS - 1 :] = [[(row, ValueError("these cannot be read either")) for row in rest]]
    for same in faults:
        rows, error = tuple(row for row, _ in same), same[0][1]
        answers = ANSWERS.get(type(error), [])
        if key == "quantity" and any((row, column.index) in table.grid.sheet.merged for row in rows):
            error = ValueError("it is merged with the quantity above. Give each row its own, or if it holds for each")
            answers = [blank_is("quantity", "above")]
        elif key == "times" and isinstance(error, _Missing):
            answers = [blank_is("quantity", "above")]
        place = f"{rows_in_words(rows)}, column {column.place}"
        table.findings.ask(place, str(error), answers, rows=rows, column=column.index + 1)


def _grain_across(table: Table, entries: Sequence[Entry]) -> set[str]:
    """The words for a grain that runs along the part's second side. The stock's runs along its length."""
    said = {entry["grain"] for entry in entries if "grain" in entry}
    if not said or "width" not in table.used:
        return set()
    if table.used["length"].key == "width":  # the sides are called width and height
        across = {word for word in said if says(word, "vertical") or word.lower() in ("across", "cross", "2")}
    else:
        across = {word for word in said if says(word, "across")}
    known = ("yes", "no", "any", "along", "across")
    unknown = sorted(word for word in said - across if not any(says(word, sort) for sort in known))
    if len({word.lower() for word in unknown}) > 1:
        listed = ", ".join(map(repr, unknown[:4]))
        cause = f"{listed} were all taken to run along {table.used['length'].place}; write length or width"
        table.warn(table.used["grain"], cause)
    return across
