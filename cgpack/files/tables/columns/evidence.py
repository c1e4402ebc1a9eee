"""What the numbers in a table show about its columns."""

import math
import re
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from cgpack.files.tables.headers import Column
from cgpack.files.tables.sheets.cells import is_blank
from cgpack.files.tables.table import Numbers, Table

ROUNDING = 0.011  # of a measured value, as exports print it
UNIT_FACTORS = (1, 1e-3, 1e3, 1e-2, 1 / 12)  # a line's total may be in metres or feet, and its weight in tonnes


def whole_numbers(table: Table, column: Column) -> bool:
    """In at least half of the rows, with no other numbers."""
    numbers = [number for number in table.numbers(column) if number is not None]
    return bool(numbers) and 2 * len(numbers) >= len(table.rows) and all(n >= 0 and not n % 1 for n in numbers)


def mostly_numbers(table: Table, column: Column) -> bool:
    return 2 * sum(number is not None for number in table.numbers(column)) > len(table.rows)


def holds_dates(column: Column) -> bool:
    filled = [cell for cell in column.cells if not is_blank(cell)]
    return bool(filled) and all(isinstance(c, date) or re.search(r"\d+([./-])\d+\1\d\d", str(c)) for c in filled)


def counts_up(numbers: Numbers) -> bool:
    given = [number for number in numbers if number is not None]
    return len(given) > 1 and all(b - a == 1 for a, b in pairwise(given))


def agree(one: Numbers, other: Numbers, factor: float = 1, within: float = 0) -> bool:
    """In every row that has both, of which there is at least one."""
    pairs = [(a, b) for a, b in zip(one, other) if a is not None and b is not None]
    return bool(pairs) and all(math.isclose(a, b * factor, rel_tol=within + 1e-9) for a, b in pairs)


def times(one: Numbers, other: Numbers) -> Numbers:
    return [None if a is None or b is None else a * b for a, b in zip(one, other)]


def all_ones(numbers: Numbers) -> bool:
    return set(numbers) <= {1, None}


def is_product(total: Numbers, one: Numbers, other: Numbers, factor: float = 1, within: float = 0) -> bool:
    """A factor that is 1 throughout shows nothing."""
    found = False
    for whole, a, b in zip(total, one, other):
        if whole and a and b:
            if not math.isclose(whole, a * b * factor, rel_tol=within + 1e-9):
                return False
            found = found or b != 1
    return found


def line_totals(table: Table, each: Column, counts: Numbers) -> Iterator[Column]:
    """The columns that are this one times the counts."""
    return (column for column in table.columns if _is_line_total(table, column, each, counts))


def is_total_of(table: Table, column: Column, each: Column) -> bool:
    return "quantity" in table.used and _is_line_total(table, column, each, table.numbers(table.used["quantity"]))


def _is_line_total(table: Table, column: Column, each: Column, counts: Numbers) -> bool:
    total, numbers = table.numbers(column), table.numbers(each)
    return column.index != each.index and any(is_product(total, numbers, counts, f, ROUNDING) for f in UNIT_FACTORS)


def sums_to(table: Table, column: Column, numbers: Numbers) -> bool:
    """Whether a totals row has the sum of these numbers under the column."""
    for total in table.sorted.totals:
        stated = table.number(total.row.at(column.index))
        sums = (math.fsum(n or 0 for n in numbers[first : total.end]) for first in (0, total.first))
        if stated and any(math.isclose(stated, each, rel_tol=ROUNDING / 5) for each in sums):
            return True
    return False
