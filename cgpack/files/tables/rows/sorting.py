"""Tells parts from totals, notes, headings and repeated headers. Every row that is not a part is accounted for."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from cgpack.files.tables.doubts import Findings, option, rows_in_words
from cgpack.files.tables.headers import COUNTS, SIZES, Column, interpret
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.rows.values import only_ticks, yes_or_no
from cgpack.files.tables.sheets.cells import Cell, Row, Unreadable, cell_text, is_blank, is_numeric, names_drawing
from cgpack.files.tables.sheets.grids import Grid
from cgpack.files.tables.vocabulary import cell_words, says, words_of
from cgpack.model.decimals import show


class RowRole(StrEnum):
    """What a row of a table is. Programs get these words as a row's `role`."""

    PART = "a part"
    HEADER = "the header"
    ABOVE_HEADER = "above the header"
    REPEATED_HEADER = "a repeated header"
    OTHER_HEADER = "another header"
    HEADING = "a heading"
    NOTE = "a note"
    TOTAL = "a total"
    RULED_LINE = "a ruled line"
    SPARE_LINE = "an empty line of a form"
    HIDDEN = "hidden or struck out"
    NOT_ENABLED = "not enabled"
    NOT_TICKED = "not ticked"
    MERGED = "merged with the row above"
    STOCK = "about the stock"
    BOUGHT = "bought in"
    UNSIZED = "without a size"
    NOTHING = "neither a size, a name nor a quantity"


NEVER_COUNTED = {RowRole.TOTAL, RowRole.NOTE, RowRole.RULED_LINE, RowRole.HEADING, RowRole.REPEATED_HEADER}


class Total(NamedTuple):
    """A row of sums, over the parts since the last such row, or over all before it."""

    row: Row
    first: int  # these two index the parts
    end: int


class RowSorter:
    noun = "a part"

    def __init__(
        self, grid: Grid, number: Callable[[Cell], float | None], options: TableOptions, findings: Findings
    ) -> None:
        self._grid, self._number, self._options, self._findings = grid, number, options, findings
        self._sizes, self._counts = self._meaning(*SIZES), self._meaning(*COUNTS, "count_or_counter")
        if options.book and not self._sizes:  # the plant knows them, so a part is whatever has a count
            self._sizes = self._counts
        self._needed = "quantity" if self._sizes is self._counts else "size"
        self._names = self._meaning("name", "description", "mark", "id", "name_or_count")
        self.parts: list[Row] = []
        self.totals: list[Total] = []
        self.headings: list[str] = []  # for each part, the last heading above it
        self.left_out: dict[int, RowRole] = {}  # by row: what it is instead
        self._heading = _lone_text(grid.above[-1]) if grid.above else ""
        # Per column, and for each count times each size: the sums over all rows so far, and since the last total.
        self._sums: tuple[dict[object, float], ...] = defaultdict(float), defaultdict(float)
        self._since_total = 0
        self._in_stock_list = False
        self._switches = self._meaning("enabled", "disabled")
        self._ticked = [c for c in self._meaning("enabled") if only_ticks(row.at(c.index) for row in grid.rows)]
        self._sort()
        self._tell()

    def _meaning(self, *keys: str) -> list[Column]:
        return [column for column in self._grid.columns if column.key in keys]

    @cached_property
    def _sized_materials(self) -> set[Cell]:
        columns = self._meaning("material")
        return {row.at(column.index) for row in filter(self._has_size, self._grid.rows) for column in columns}

    @cached_property
    def _has_several_sizes(self) -> bool:
        """As every part has; a round one may not."""
        sized = filter(self._has_size, self._grid.rows)
        filled = ({column.key for column in self._sizes if not is_blank(row.at(column.index))} for row in sized)
        return min(map(len, filled), default=0) > 1

    def _sort(self) -> None:
        grid = self._grid
        if not self._sizes:  # nothing can be told apart until a size is named
            self.parts = list(grid.rows)
            return
        sized = (row.number for row in reversed(grid.rows) if self._has_size(row) and not _total_words(row))
        last_sized = next(sized, 0)
        previous, in_footer = max(grid.header_rows, default=0), False
        for row in grid.rows:
            in_footer = row.number > last_sized and (in_footer or row.number > previous + 1 or bool(self.totals))
            previous = row.number
            if role := self._role(row, in_footer):
                self.left_out[row.number] = role
            else:
                self._warn_if_no_part(row)
                self.parts.append(row)
                self.headings.append(self._heading)
                self._add_up(row)

    def _role(self, row: Row, in_footer: bool) -> RowRole | None:
        """None for a part. In doubt a row is a part, and may then be refused."""
        if row.number in self._grid.sheet.hidden_rows and self._options.hidden == "skip":
            return RowRole.HIDDEN
        if not any(words_of(cell_text(cell)) for cell in row.cells):
            return RowRole.RULED_LINE
        if not any(map(is_numeric, row.cells)) and (role := self._as_header(row)):
            return role
        self._in_stock_list |= bool(self.parts) and self._describes_stock(_lone_text(row))
        if self._in_stock_list:
            return RowRole.STOCK
        if self._is_unused(row):
            return RowRole.SPARE_LINE
        if self._is_total(row):
            self._close_total(row)
            return RowRole.TOTAL
        if self._is_switched_off(row):
            return RowRole.NOT_ENABLED
        if any(is_blank(row.at(column.index)) for column in self._ticked):
            return RowRole.NOT_TICKED
        merged = self._grid.sheet.merged
        if self._counts and all((row.number, column.index) in merged for column in (*self._sizes, *self._counts)):
            return RowRole.MERGED
        if all(is_blank(row.at(column.index)) for column in self._sizes) or (in_footer and _lone_text(row)):
            return self._without_size(row, in_footer)
        return RowRole.NOTE if _lone_text(row).startswith("#") else self._as_heading(row)

    def _as_header(self, row: Row) -> RowRole | None:
        columns = interpret([cell_text(cell) for cell in row.cells])
        pairs = [(mine, theirs) for mine, theirs in zip(columns, self._grid.columns) if mine.title]
        least = 2 if len(self._grid.columns) > 1 else 1
        if len(pairs) >= least and all(_repeats(mine, theirs) for mine, theirs in pairs):
            return RowRole.REPEATED_HEADER
        if sum(bool(column.key) for column in columns) > 1 and any(column.key in SIZES for column in columns):
            cause = "another table begins here, with other columns; move it to a file or a sheet of its own"
            self._findings.ask_about_rows([row.number], cause)
            return RowRole.OTHER_HEADER
        return None

    def _has_size(self, row: Row) -> bool:
        return any(is_numeric(cell := row.at(column.index)) or names_drawing(cell) for column in self._sizes)

    def _describes_stock(self, text: str) -> bool:
        return says(text, "settings")

    def _is_unused(self, row: Row) -> bool:
        """A form's spare line may have a number, and zeros from its formulas."""
        if any(self._says_something(row.at(column.index)) for column in (*self._sizes, *self._counts)):
            return False
        sizes, counts = ([row.at(column.index) for column in columns] for columns in (self._sizes, self._counts))
        has_zero = any(self._number(cell) == 0 for cell in (*sizes, *counts))
        if any(self._number(cell) == 0 for cell in counts):
            return True
        names = [cell for column in self._names if (cell := row.at(column.index))]
        only_numbered = bool(names) and sum(cell != "" for cell in row.cells) == 1
        if counts:
            return all(self._number(cell) is not None for cell in names) and (has_zero or only_numbered)
        return has_zero and not names

    def _sums_the_rest(self, row: Row) -> bool:
        """Whether its count and every size are sums over two or more rows above. A drawing or "720 x 560" is none."""
        filled = [column for column in (*self._sizes, *self._counts) if self._says_something(row.at(column.index))]
        return len(self.parts) > 1 and bool(filled) and all(self._adds_up(row, [column]) for column in filled)

    def _says_something(self, cell: Cell) -> bool:
        return not is_blank(cell) and self._number(cell) != 0

    def _warn_if_no_part(self, row: Row) -> None:
        if (self._counts or row is self._grid.rows[-1]) and self._sums_the_rest(row):
            cause = f'it adds up the rows above, and is read as {self.noun}. If it is their total, write "Total" in it'
            self._findings.warn_of_rows([row.number], cause)
        elif any(self._describes_stock(cell_text(row.at(column.index))) for column in self._names):
            cause = "it seems to describe the stock or the saw, and is planned as a part. If so, delete it"
            self._findings.warn_of_rows([row.number], cause)

    def _is_total(self, row: Row) -> bool:
        counted = any(not is_blank(row.at(column.index)) for column in self._counts)
        named = any(row.at(column.index) != "" for column in self._names)
        if not (labels := _total_words(row)):
            # With no label, only the arithmetic can show it.
            if counted and not named and not self._has_size(row):
                return self._adds_up(row, self._counts)
            if self._names and not named and self._sums_the_rest(row):
                return all(any(part.at(column.index) for column in self._names) for part in self.parts[-2:])
            has_words = any(cell != "" and not is_numeric(cell) for cell in row.cells)
            return bool(self._counts) and not counted and not has_words and self._adds_up(row, self._sizes)
        if not self._has_size(row) or (self._counts and not counted):
            return bool(self.parts)
        only_label = any(says(label, "total") for label in labels)
        counts_add_up, sizes_add_up = self._adds_up(row, self._counts), self._adds_up(row, self._sizes)
        is_last = row is self._grid.rows[-1]
        return sizes_add_up if not counted else counts_add_up and (sizes_add_up or only_label or is_last)

    def _add_up(self, row: Row) -> None:
        numbers = {column.index: self._number(row.at(column.index)) or 0 for column in (*self._sizes, *self._counts)}
        for sums in self._sums:
            for index, number in numbers.items():
                sums[index] += number
            for size in self._sizes:
                for count in self._counts:
                    sums[size.index, count.index] += numbers[size.index] * numbers[count.index]

    def _adds_up(self, row: Row, columns: Sequence[Column]) -> bool:
        for column in columns:
            stated = self._number(row.at(column.index))
            keys = column.index, *((column.index, count.index) for count in self._counts)
            if stated and any(math.isclose(stated, sums.get(key, 0)) for sums in self._sums for key in keys):
                return True
        return False

    def _close_total(self, row: Row) -> None:
        stated = [(column, self._number(row.at(column.index))) for column in self._counts]
        for column, number in stated:
            if number and not self._adds_up(row, [column]) and not self._may_count_others():
                found = show(self._sums[1][column.index] or self._sums[0][column.index])
                cause = f"its total of {column.place} is {show(number)}, and the rows above it give {found}"
                self._findings.warn_of_rows([row.number], f"{cause}. Is a row missing?")
        self.totals.append(Total(row, self._since_total, len(self.parts)))
        self._since_total = len(self.parts)
        self._sums[1].clear()

    def _may_count_others(self) -> bool:
        """Whether a row is left out that a total may have counted."""
        return not set(self.left_out.values()) <= NEVER_COUNTED

    def _is_switched_off(self, row: Row) -> bool:
        for column in self._switches:
            try:
                cell = row.at(column.index)
                if not is_blank(cell) and yes_or_no(cell_text(cell)) == (column.key == "disabled"):
                    return True
            except ValueError as error:
                place = f"row {row.number}, column {column.place}"
                self._findings.ask(place, str(error), rows=(row.number,), column=column.index + 1)
        return False

    def _without_size(self, row: Row, in_footer: bool) -> RowRole | None:
        counted = any(is_numeric(row.at(column.index)) for column in self._counts)
        names_unit = cell_words("sizes") & set(words_of(_lone_text(row))) and len(words_of(_lone_text(row))) > 1
        if _lone_text(row).startswith("#") or names_unit or (in_footer and not counted):
            return RowRole.NOTE
        book = self._options.book
        if book and counted and any(book.known(cell_text(row.at(column.index))) for column in self._names):
            return None
        if heading := self._as_heading(row):
            return heading
        named = any(row.at(column.index) != "" for column in self._names)
        if not named and not any(self._number(row.at(column.index)) for column in self._counts):
            return RowRole.NOTHING
        # One blank cell may be a slip. Two are not, and nor is a material that never has a size.
        is_bought = self._has_several_sizes or self._is_bought(row) or self._options.unsized
        return RowRole.BOUGHT if is_bought else RowRole.UNSIZED

    def _as_heading(self, row: Row) -> RowRole | None:
        if len(self._grid.columns) < 2 or not (text := _lone_text(row)):
            return None
        if names_drawing(text) or any(
            is_numeric(text) and row.at(column.index) == text for column in (*self._sizes, *self._counts)
        ):
            return None
        self._heading = text
        return RowRole.HEADING

    def _is_bought(self, row: Row) -> bool:
        materials = {row.at(column.index) for column in self._meaning("material")} - {""}
        return bool(materials - self._sized_materials) or any(says(cell_text(cell), "bought") for cell in row.cells)

    def _tell(self) -> None:
        findings, rows = self._findings, defaultdict(list)
        for number, role in self.left_out.items():
            rows[role].append(number)
        if bought := rows.pop(RowRole.BOUGHT, None):
            findings.warn_of_rows(bought, f"left out, having no {self._needed}: {self._named(bought)}")
            self.left_out |= dict.fromkeys(bought, RowRole.UNSIZED)
        if unticked := rows.pop(RowRole.NOT_TICKED, None):
            findings.warn_of_rows(unticked, f"left out, having no tick under {self._ticked[0].place}")
        if stock := rows.pop(RowRole.STOCK, None):
            findings.warn_of_rows(stock, "left out, as a list of stock; give that with --stock")
        if unsized := rows.pop(RowRole.UNSIZED, None):
            cause = f"the {self._needed} is missing ({self._named(unsized)}); fill it in, or to leave such rows out"
            findings.ask_about_rows(unsized, cause, [option("unsized", "skip")])
        if not self._options.unsized and (headings := rows.pop(RowRole.HEADING, None)):
            cause = f"{self._named(headings)} has no size. It could name the material of the rows below, or be nothing"
            answers = [option("unsized", "material"), option("unsized", "skip")]
            findings.ask_about_rows(headings, cause, answers)
        for role, numbers in rows.items():
            verb = "are each" if len(numbers) > 1 else "is"
            findings.remark(remark := f"{rows_in_words(numbers, 20)} {verb} {role}, not {self.noun}")
            findings.row_remarks.append(remark)
        hidden = [row.number for row in self.parts if row.number in self._grid.sheet.hidden_rows]
        if hidden and not self._options.hidden:
            answers = [option("hidden", "skip"), option("hidden", "read")]
            cause = "hidden, filtered or struck out, and planned all the same"
            findings.warn_of_rows(hidden, cause, answers)

    def _named(self, numbers: list[int]) -> str:
        rows = [row for row in self._grid.rows if row.number in numbers[:3]]
        cells = [[*(row.at(column.index) for column in self._names), *row.cells] for row in rows]
        names = [repr(cell_text(min((cell for cell in row if cell != ""), key=is_numeric))[:30]) for row in cells]
        return ", ".join([*names, "..."] if len(numbers) > 3 else names)


def _repeats(again: Column, column: Column) -> bool:
    return again.title in column.title or (
        again.key is not None and (again.key, again.unit) == (column.key, column.unit)
    )


def _lone_text(row: Row) -> str:
    filled = [cell for cell in row.cells if cell != ""]
    is_text = len(filled) == 1 and isinstance(filled[0], str) and not isinstance(filled[0], Unreadable)
    return str(filled[0]) if is_text else ""


def _total_words(row: Row) -> list[str]:
    """The cells that begin or end with a word such as "Total"."""
    return [cell for cell in row.cells if isinstance(cell, str) and 2 < len(cell) < 60 and _is_total_word(cell)]


def _is_total_word(text: str) -> bool:
    words = words_of(text)
    return bool(words and {words[0], "".join(words[:2]), words[-1]} & cell_words("total"))
