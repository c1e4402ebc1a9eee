"""Cells as a spreadsheet shows them."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, NamedTuple

from attrs import Factory, define

from cgpack.files.tables.numbers import UNITS
from cgpack.model.decimals import tidy
from cgpack.model.limits import ROWS

Cell = str | float | date  # an empty cell is ""
TITLE_ROWS = 50
MOST_ROWS = ROWS.most + TITLE_ROWS + 1  # one too many, so that the limit is seen to be passed
MOST_COLUMNS = 500
NOTHING = {"", "-", "–", "—", "n/a", "na", "none", "null"}
# Excel's escapes for white space, such as _x000D_, also get into the CSV files that other programs make of a workbook.
_BLANKS = re.compile(r"\xa0|_x00(09|0[AD]|[2A]0)_", re.IGNORECASE)
_NUMBER = re.compile(r"[~øØ⌀+-]? ?[.,]?\d")
_ERRORS = re.compile(r"#(N/[AD]|NV|Н/Д|\w{3,12}(/0)?[!?]|[¡¿][\w/]{3,12}[!?]|###+)|Err:5\d\d")


class Row(NamedTuple):
    number: int  # as the user sees it
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


class Span(NamedTuple):
    """The first column of merged cells."""

    column: int
    first_row: int
    last_row: int


class Unreadable(str):
    """An error value, or a formula with no result. Where it is needed it is refused, and never taken for text."""

    @property
    def cause(self) -> str:
        if self.startswith("="):
            return "it holds a formula with no saved result; open the file in a spreadsheet, recalculate and save it"
        return f"it holds the error value {self}; mend the formula behind it"


class Shown(float):
    """A number whose format adds something: a unit, a prefix, or leading zeros."""

    text: str

    @classmethod
    def of(cls, number: float, text: str) -> float:
        if not re.search(r"^0\d|[^\d\s.,-]|\d-\d", text := text.strip()):
            return number
        shown = cls(number)
        shown.text = text
        return shown

    @property
    def unit(self) -> str | None:
        unit = UNITS.get(re.sub(r"^.*\d\s*", "", self.text).lower().rstrip("."))
        return None if unit == "%" else unit  # a percentage is kept as its fraction


@define
class Sheet:
    name: str = ""
    rows: list[Row] = Factory(list)  # those that are not empty
    delimiter: str = ""  # if it was read from CSV or its like
    visible: bool = True
    hidden_rows: set[int] = Factory(set)  # or struck out
    merged: set[tuple[int, int]] = Factory(set)  # the rows and columns of cells that continue the one above

    def add(self, number: int, cells: Iterable[Any]) -> None:
        cleaned = [clean(cell) for cell in cells]
        if cleaned.count("") < len(cleaned):
            self.rows.append(Row(number, cleaned))

    @property
    def full(self) -> bool:
        return len(self.rows) >= MOST_ROWS

    def correct(self, cells: Mapping[tuple[int, int], str]) -> None:
        """By row and column, from 1."""
        rows = {row.number: row for row in self.rows}
        for (number, column), words in cells.items():
            row = rows.setdefault(number, Row(number, []))
            row.cells.extend([""] * (column - len(row.cells)))
            row.cells[column - 1] = clean(words)
            self.merged.discard((number, column - 1))
        self.rows = [row for _, row in sorted(rows.items()) if any(cell != "" for cell in row.cells)]

    def merge(self, spans: Iterable[Span]) -> None:
        """A merged cell is shown on every row that it covers."""
        numbers = [row.number for row in self.rows]
        for column, first, last in spans:
            top = bisect_right(numbers, first) - 1
            if top < 0 or numbers[top] != first or column >= MOST_COLUMNS or (first, column) in self.merged:
                continue
            for row in self.rows[top + 1 : bisect_right(numbers, last)]:
                row.cells.extend([""] * (column + 1 - len(row.cells)))
                row.cells[column] = self.rows[top].at(column)
                self.merged.add((row.number, column))


_AS_THEY_ARE = Unreadable, date, int, float


def clean(cell: Any) -> Cell:
    if isinstance(cell, _AS_THEY_ARE) and not isinstance(cell, bool):
        return cell
    if type(cell) is str and cell.isalnum():
        return cell
    text = "" if cell is None else _BLANKS.sub(" ", str(cell)).strip().strip("\u200b\ufeff")
    if text[:1] in "#E" and _ERRORS.fullmatch(text):
        return Unreadable(text)
    forced = text.startswith("=") and re.fullmatch(r'="([^"]*)"', text)
    return forced[1] if forced else text


def cell_text(cell: Cell) -> str:
    if type(cell) is str:
        return cell
    if isinstance(cell, Shown):
        return cell.text
    return str(tidy(cell) if isinstance(cell, float) and abs(cell) < 1e15 else cell)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in NOTHING


def is_numeric(cell: Cell) -> bool:
    """Whether it is, or begins like, a number."""
    return not isinstance(cell, str) or _NUMBER.match(cell) is not None


def names_drawing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower().endswith((".dxf", ".svg"))
