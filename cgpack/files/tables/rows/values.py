"""The value of one cell, given what the rest of the file settles."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache
from typing import Any

from cgpack.files.dates import date_order, parse_date
from cgpack.files.drawings.answers import CHOICES
from cgpack.files.fields import finite
from cgpack.files.tables.headers import COUNTS, Column
from cgpack.files.tables.numbers import IMPERIAL, Measure, Run, decimal_mark, list_entries, parse_measure
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.sheets.cells import Cell, Shown, Unreadable, cell_text, is_blank
from cgpack.files.tables.sheets.grids import Grid
from cgpack.files.tables.vocabulary import says
from cgpack.model.decimals import exact, tidy
from cgpack.model.job import weight_unit
from cgpack.model.space import SIDES

LENGTHS = ("diameter", "inner_diameter", "length", "width", "height", "thickness", "wall")
WEIGHTS = ("weight", "total_weight", "max_load")
_OF_A_KILN = ("per_stack", "per_day", "saggars", "saggar_days", "wait_days", "max_layers")
WHOLES = ("quantity", "times", "per_package", "recipe", *_OF_A_KILN)
DATES = ("due", "ready")
SWITCHES = ("rotate", "tip", "stackable", "unstackable", "mirror", "oval", "rush")
MEASURED = (*LENGTHS, "stack_step")
_AMOUNTS = (
    "run",
    "cost_per_kg",
    "cut_speed",
    "pierce_seconds",
    "value",
    "share",
    "weight_per_metre",
    "cost",
    "density",
    "tare",
    "max_weight",
)
_NUMERIC = (*MEASURED, *WEIGHTS, *WHOLES, *_AMOUNTS)
_TICKS = ("✓", "✔", "+")
_MARKS = {"point": ".", "comma": ","}


class LenientNumbers:
    """Reads a cell as a number if it can, with no complaint. It serves evidence only, never an item."""

    def __init__(self, grid: Grid, options: TableOptions) -> None:
        indices = [column.index for column in grid.columns if column.key in (*_NUMERIC, *COUNTS)]
        texts = _texts(row.at(index) for row in grid.rows for index in indices)
        self._decimal = _MARKS.get(options.decimal or "") or decimal_mark(texts, ()) or "."

    def __call__(self, cell: Cell) -> float | None:
        if isinstance(cell, str):
            return _lenient(cell, self._decimal)
        return None if isinstance(cell, date) or not abs(cell) < 1e30 else float(cell)


@lru_cache(100_000)
def _lenient(text: str, decimal: str) -> float | None:
    if text[:1].isascii() and text[:1].isalpha():
        return None
    try:
        return float(parse_measure(re.sub(r"^[$€£] ?| ?([$€£]|[a-z]{1,2}[²³])$", "", text), decimal).number)
    except (ValueError, OverflowError):
        return None


class CellReader:
    def __init__(self, columns: Mapping[str, Column], options: TableOptions, delimiter: str) -> None:
        texts = {key: _texts(column.cells) for key, column in columns.items()}
        numbers = [text for key in texts if key in _NUMERIC for text in texts[key]]
        self._decimal = _MARKS.get(options.decimal or "") or decimal_mark(numbers, texts.get("quantity", ()))
        # Where commas part the cells, a point is a decimal point; a quoted comma still says nothing.
        self._points_are_decimal = delimiter == ","
        self._order = options.dates or date_order(text for key in DATES for text in texts.get(key, ()))
        self._sizes_in = options.sizes_in

    def measure(self, key: str, column: Column, cell: Cell) -> Measure:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        if isinstance(cell, date):
            raise ValueError("it holds a date; a spreadsheet turns entries such as 1/2 into dates unless they are text")
        unit = column.unit or (self._sizes_in if key in MEASURED else None)
        if not isinstance(cell, str):
            return Measure(exact(finite(cell)), (cell.unit if isinstance(cell, Shown) else None) or unit)
        if cell.startswith("="):
            raise ValueError(Unreadable(cell).cause)
        plain_point = unit in IMPERIAL or (self._points_are_decimal and ("," not in cell or key in WHOLES))
        measure = parse_measure(cell, self._decimal or ("." if plain_point else None), key in WHOLES)
        return Measure(measure.number, measure.unit or unit)

    def value(self, key: str, column: Column, cell: Cell, units: str) -> Any:
        """None for a cell that says nothing."""
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        text = cell_text(cell)
        if key == "name":
            return text or None
        if is_blank(cell):
            return None
        if key in ("saggar", "after", "grain", "file", *CHOICES):
            return text
        if key == "angles":
            angles = re.findall(r"-?\d+(?:\.\d+)?", " ".join(list_entries(text)))
            return None if says(text, "any") else tuple(map(float, angles))
        if key in SWITCHES:
            return yes_or_no(text)
        if key in DATES:
            return cell if isinstance(cell, date) else parse_date(text, self._order)
        if key == "upright":
            return _upright(text)
        measure = self.measure(key, column, cell)
        if key == "run":
            return Run(measure).to(units)
        if key in MEASURED or key in WEIGHTS:
            return measure.to(units if key in MEASURED else weight_unit(units))
        if measure.unit not in (None, "%" if key == "share" else "pcs"):
            raise ValueError(f"a {key} is not measured in {measure.unit}")
        return tidy(float(measure.number / (100 if measure.unit == "%" else 1)))


def yes_or_no(text: str) -> bool:
    if says(text.removesuffix(".0"), "yes") or text in _TICKS:
        return True
    if says(text.removesuffix(".0"), "no"):
        return False
    raise ValueError(f"{text[:40]!r} is neither yes nor no")


def is_yes_or_no(text: str) -> bool:
    return any(says(text.removesuffix(".0"), word) for word in ("yes", "no")) or text in _TICKS


def only_ticks(cells: Iterable[Cell]) -> bool:
    """Whether it is a column of ticks, in which a blank says no."""
    marks = {cell_text(cell).lower() for cell in cells if not is_blank(cell)}
    return bool(marks) and marks <= {"x", "✓", "✔"}


def _upright(text: str) -> list[str]:
    """The sides that may be vertical, or the answer to "This side up?"."""
    if says(text, "any") or says(text, "no"):
        return list(SIDES)
    if says(text, "yes") or text.lower() in ("up", "↑", "✓"):
        return ["height"]
    return re.findall(r"\w+", text.lower())


def _texts(cells: Iterable[Cell]) -> set[str]:
    return {cell for cell in cells if isinstance(cell, str)}
