"""The column that says how many. With none found, no column of whole numbers is passed over."""

import re
from collections.abc import Iterator
from itertools import permutations

from cgpack.files.tables.columns.evidence import (
    all_ones,
    counts_up,
    holds_dates,
    is_product,
    line_totals,
    whole_numbers,
)
from cgpack.files.tables.columns.rivals import settle
from cgpack.files.tables.columns.unread import near_miss
from cgpack.files.tables.headers import COUNTS, Column
from cgpack.files.tables.sheets.cells import cell_text
from cgpack.files.tables.table import Table


def settle_quantity(table: Table, has_three_sides: bool) -> None:
    """Sizes on three sides are a package's, if the table counts packages."""
    _settle_double_meanings(table)
    _count_package_numbers(table, has_three_sides)
    rivals = table.open(*COUNTS)
    if not any(column.chosen for column in rivals):
        rivals = _packages_or_pieces(table, rivals, has_three_sides)
        rivals = _by_products(table, [*rivals, *_unnamed_totals(table, rivals)])
    if quantity := settle(table, "quantity", rivals):
        _settle_factors(table, quantity, has_three_sides)


def find_lost_quantity(table: Table) -> None:
    """Once every other column has had its turn."""
    if "quantity" in table.used:
        return
    suspects = [column for column in table.open() if _could_count(table, column)]
    for column in suspects:
        if witness := next(_witnesses(table, column), None):
            table.use("quantity", column, f"as {witness.place} shows")
            return
    likely = [column for column in suspects if "quantity" in (column.hint, near_miss(column))]
    if likely:
        table.ask(likely[0], "did you mean 'quantity'? No other column gives one", ("quantity", "ignore"))
        return
    for column in suspects:
        table.ask(column, "it holds whole numbers, and no column gives a quantity", ("quantity", "ignore"))
    if not suspects and not table.facts.slits:
        table.findings.remark("no column gives a quantity")


def _settle_double_meanings(table: Table) -> None:
    """Tekla's "No." is a count. "Nombre" is one in French, and a name in Spanish. "Units" may be one too."""
    for column in table.open("quantity"):
        if not column.chosen and holds_dates(column):  # as under "Required"
            table.rename(column, "due" if column.word == "required" else None)
    for column in table.open("unit"):
        if whole_numbers(table, column):
            table.rename(column, "times" if table.open(*COUNTS) else "quantity")
    for column in table.open("count_or_counter", "name_or_count"):
        if column.index and whole_numbers(table, column) and not table.open("quantity"):
            table.rename(column, "quantity")
        elif column.key == "count_or_counter":
            table.rename(column, "counter")
        else:
            table.rename(column, None if whole_numbers(table, column) and not table.open("quantity") else "mark")


def _count_package_numbers(table: Table, has_three_sides: bool) -> None:
    """Cartons numbered "11-15" are five."""
    for column in table.open("package_numbers"):
        ranges = [re.fullmatch(r"\D*(\d{1,9})(?: ?[-–~] ?\D*(\d{1,9}))?", cell_text(cell)) for cell in column.cells]
        counts = [int(found[2] or found[1]) - int(found[1]) + 1 for found in ranges if found]
        has_ranges = all(ranges) and min(counts, default=0) > 0 and max(counts) > 1
        if has_three_sides and not table.open("packages") and has_ranges:
            table.derive(column, "packages", counts)
            table.read_as("quantity", column, "the packages that it numbers")
        else:
            table.set_aside(column, "no plan depends on it")


def _packages_or_pieces(table: Table, rivals: list[Column], has_three_sides: bool) -> list[Column]:
    packages = [column for column in rivals if column.key == "packages" and whole_numbers(table, column)]
    pieces = [column for column in rivals if column.key != "packages"]
    if not packages or not pieces:
        return pieces or rivals
    if not has_three_sides:
        return _only(table, pieces, rivals, "packages, and not parts")
    counts = table.numbers(packages[0])
    for column in pieces:
        contents = any(
            is_product(table.numbers(column), table.numbers(c), counts) for c in table.columns if c != column
        )
        multiples = all(not total % count for total, count in zip(table.numbers(column), counts) if total and count)
        if not (contents or multiples or table.open("per_package")):
            return rivals
    return _only(table, packages, rivals, "what the packages hold")


def _unnamed_totals(table: Table, rivals: list[Column]) -> Iterator[Column]:
    """A column such as "Total" that is a count times a number of sets."""
    for column in table.open("total", None):
        factors = table.open("times", None) if column.key else table.open("times")
        factors = [factor for factor in factors if whole_numbers(table, factor)]
        if any(_multiplies(table, column, each, factor) for each in rivals for factor in factors):
            yield column


def _by_products(table: Table, rivals: list[Column]) -> list[Column]:
    """Of a count and that count times another, the second is the order, unless the factor is a price or a size."""
    for total, each in permutations(rivals, 2):
        for factor in table.columns:
            if total in rivals and each in rivals and _multiplies(table, total, each, factor):
                if factor.key in ("times", None) and whole_numbers(table, factor):
                    table.set_aside(factor, f"a factor of {total.place}")
                    rivals = _only(table, [c for c in rivals if c is not each], rivals, f"a factor of {total.place}")
                elif factor.key not in (None, *COUNTS):
                    rivals = _only(table, [c for c in rivals if c is not total], rivals, "a total of the row")
    if len(rivals) > 1 and len(shown := [c for c in rivals if any(_witnesses(table, c))]) == 1:
        return _only(table, shown, rivals, f"the row's totals are for {shown[0].place}")
    totals = list(filter(_is_total, rivals))
    if totals and all(_is_total(column) or _is_per_set(column) for column in rivals):
        return _only(table, totals, rivals, "for one set only")
    return rivals


def _is_total(column: Column) -> bool:
    return "total" in column.forms or column.word.startswith("total")


def _is_per_set(column: Column) -> bool:
    return column.key == "per_set" or "each" in column.forms


def _multiplies(table: Table, total: Column, each: Column, factor: Column) -> bool:
    distinct = len({total.index, each.index, factor.index}) == 3
    return distinct and is_product(table.numbers(total), table.numbers(each), table.numbers(factor))


def _only(table: Table, kept: list[Column], rivals: list[Column], reason: str) -> list[Column]:
    for column in rivals:
        if column not in kept:
            table.set_aside(column, reason)
    return kept


def _witnesses(table: Table, count: Column) -> Iterator[Column]:
    """The columns that are a length or a weight times this count."""
    for each in table.columns:
        if each.key in ("length", "weight"):
            yield from (total for total in line_totals(table, each, table.numbers(count)) if total is not count)


def _settle_factors(table: Table, quantity: Column, has_three_sides: bool) -> None:
    per_set = _is_per_set(quantity)
    for column in table.open("times"):
        if column.chosen or (per_set and not quantity.chosen and "times" not in table.used):
            table.use("times", column)
        elif _is_total(quantity) or all_ones(table.numbers(column)) or any(_witnesses(table, quantity)):
            table.set_aside(column, f"{quantity.place} has it already")
        else:
            table.ask(column, f"it may multiply {quantity.place}", ("times", "ignore"))
    for column in table.open("per_package"):
        if column.chosen:
            table.use("per_package", column)
        elif quantity.key == "packages" or quantity.chosen or not has_three_sides or all_ones(table.numbers(column)):
            table.set_aside(column, "what a package holds")
        else:
            cause = f"if the sizes are a package's, {quantity.place} must be divided by it"
            table.ask(column, cause, ("per_package", "ignore"))
    if per_set and "times" not in table.used and not quantity.chosen:
        table.warn(quantity, "it seems to count the parts of one set, and one set was planned", ["quantity"])


def _could_count(table: Table, column: Column) -> bool:
    if column.key not in (None, "counter", "total", "times", "per_package"):
        return False
    if not whole_numbers(table, column):
        return near_miss(column) == "quantity"
    numbers = table.numbers(column)
    if column.unit not in (None, "pcs") or all_ones(numbers):
        return False
    if column.key == "counter" and not column.index:  # the rows' own numbers, if they rise
        given = [number for number in numbers if number is not None]
        return given != sorted(set(given))
    return not (counts_up(numbers) and numbers[0] in (0, 1) and (not column.index or len(numbers) > 3))
