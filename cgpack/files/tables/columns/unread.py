"""Accounts for the columns that are left. One that could matter gets a warning, or a question."""

from collections.abc import Hashable, Sequence
from difflib import get_close_matches
from itertools import pairwise

from cgpack.files.tables.columns.evidence import counts_up, holds_dates, is_total_of, mostly_numbers, whole_numbers
from cgpack.files.tables.headers import COUNTS, Column
from cgpack.files.tables.rows.entries import Entry
from cgpack.files.tables.rows.values import LENGTHS
from cgpack.files.tables.sheets.cells import cell_text, is_blank
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import headers, says, squeezed
from cgpack.kinds.kind import Kind
from cgpack.model.job import MILLIMETRES

FEW_ROWS = 5  # in so short a table, groups need not repeat
REPEATING = 0.75  # the most groups for each row, where values can be said to repeat
_RULES = ("rule", "upright", "tip", "stackable", "unstackable", "max_load")


def account_for_the_rest(table: Table, kind: Kind, entries: Sequence[Entry]) -> None:
    kept_apart = _kept_apart(entries, table.facts.rule("recipe_span"))
    for column in table.open():
        if all(map(is_blank, column.cells)):
            table.set_aside(column, "empty")
        elif column.key == "unit":
            _account_for_units(table, column)
        elif column.key in ("edging", "leg", "weight_per_metre") or (
            column.key == "aside" and mostly_numbers(table, column)
        ):
            table.set_aside(column, "no plan depends on it")
        elif _is_row_total(table, column):
            table.set_aside(column, "a total of the row")
        elif _doubt(table, kind, column) or _warn_of_groups(table, column, kept_apart):
            table.reasons.setdefault(column.index, "see the warning")


def near_miss(column: Column) -> str | None:
    """The meaning of a header that may be misspelt."""
    close = get_close_matches(column.word, list(headers()), n=1, cutoff=0.85) if column.key is None else []
    return headers()[close[0]][0] if close and len(column.word) > 3 else None


def _kept_apart(entries: Sequence[Entry], recipe_span: object) -> list[Hashable]:
    """For each row, its class: rows of two classes never share a unit. A key that some row lacks parts nothing."""
    keys = [key for key in ("material", "thickness", "recipe") if all(key in entry for entry in entries)]
    span = recipe_span if isinstance(recipe_span, int | float) else 0
    recipes = sorted({entry["recipe"] for entry in entries}) if "recipe" in keys else []
    lowest = {recipe: recipe for recipe in recipes}  # of the recipes that a chain of small steps links it to
    for lower, higher in pairwise(recipes):
        if higher - lower <= span:
            lowest[higher] = lowest[lower]
    return [tuple(lowest[entry[key]] if key == "recipe" else entry[key] for key in keys) for entry in entries]


def _account_for_units(table: Table, column: Column) -> None:
    """A quantity of pairs or of metres is not one of pieces."""
    others = [cell_text(cell) for cell in column.cells if not is_blank(cell) and not says(cell_text(cell), "pieces")]
    is_uniform = len({squeezed(cell_text(cell)) for cell in column.cells}) == 1
    if others and not (is_uniform and (others[0] in ("mm", "cm") or says(others[0], "packages"))):
        table.warn(
            column, f"every quantity was taken as a number of pieces, also where it says {others[0]!r}", ["ignore"]
        )
    table.set_aside(column, "the unit of the quantity")


def _is_row_total(table: Table, column: Column) -> bool:
    if "total" in column.forms or column.key == "total":
        return True
    measured = [table.used[key] for key in table.used.keys() & {"length", "weight"}]
    return not column.key and any(is_total_of(table, column, each) for each in measured)


def _doubt(table: Table, kind: Kind, column: Column) -> bool:
    """Whether its header, or the lack of one, gave cause."""
    meaning, numeric = column.key or column.hint or near_miss(column), mostly_numbers(table, column)
    weighed = table.used.keys() & {"weight", "total_weight"}
    if meaning == "weight" and numeric and not weighed and table.facts.matters("weight", [1]):
        cause = "the stock has a max_weight, and no column surely gives the weight of a piece"
        table.ask(column, cause, ("weight", "total_weight", "ignore"))
    elif meaning == "thickness" and numeric and "thickness" not in table.used and len(set(column.cells)) > 1:
        table.ask(column, "it may be the thickness, which would keep parts apart", ("thickness", "ignore"))
    elif meaning in (*COUNTS, "times") and numeric and "quantity" in table.used:
        cause = f"it is not read, and {table.used['quantity'].place} is taken for the quantity"
        table.warn(column, cause, ("quantity", "ignore"))
    elif "schedule" in table.facts.given and "due" not in table.used and holds_dates(column):
        table.warn(column, "it holds dates, and no column gives a due date", ("due", "ready", "ignore"))
    elif meaning in _RULES or (column.chosen and column.key):
        cause = f"it does not apply to {kind.name}" if column.key else "it may state a rule, and is not understood"
        table.warn(column, cause, ["ignore"])
    elif numeric and (meaning in (*LENGTHS, "depth", "size") or column.unit in MILLIMETRES):
        read = ", ".join(table.used[key].place for key in kind.item_sizes if key in table.used)
        keys = [meaning] if meaning in kind.item_sizes else ["material"]
        table.warn(column, f"it may be a size, and only {read} is read", [*map(str, keys), "ignore"])
    elif not column.title and table.grid.header_rows and 2 * sum(map(is_blank, column.cells)) >= len(table.rows):
        row, cell = next((row, cell) for row, cell in zip(table.rows, column.cells) if not is_blank(cell))
        table.warn(column, f"it has no header, and the stray cell {cell_text(cell)[:30]!r} in row {row} is not read")
    elif column.key is None and column.title and _is_one_factor(table, column):
        table.warn(column, "it has the same whole number in every row, which may multiply them", ("times", "ignore"))
    else:
        return False
    return True


def _is_one_factor(table: Table, column: Column) -> bool:
    numbers = set(table.numbers(column))
    return (
        len(table.rows) > 1 and len(numbers) == 1 and whole_numbers(table, column) and 1 < (numbers.pop() or 0) <= 1000
    )


def _warn_of_groups(table: Table, column: Column, kept_apart: Sequence[Hashable]) -> bool:
    values = ["" if is_blank(cell) else cell_text(cell).casefold() for cell in column.cells]
    groups, rows = len(set(values)), len(values)
    repeats = rows <= FEW_ROWS or groups <= REPEATING * rows
    # Under a header that is not known, even a code that no two rows share may be that of a profile or a board.
    has_codes = column.key is None and not holds_dates(column) and not any(n and n % 1 for n in table.numbers(column))
    suspect = (column.key or column.hint or near_miss(column)) in ("material", "board", "recipe")
    is_numbering = column.key == "counter" or (rows > 2 and counts_up(table.numbers(column)))
    if is_numbering or not (repeats or has_codes or suspect):
        return False
    if len(set(zip(values, kept_apart))) == len(set(kept_apart)):
        return False
    shown = list(dict.fromkeys(cell_text(cell)[:20] or "blank" for cell in column.cells))
    listed = ", ".join([*shown[:3], "..."] if len(shown) > 3 else shown)
    cause = f"it sorts the parts into {groups} groups ({listed}), which the plan may mix"
    table.warn(column, cause, ("order_number", "material", "ignore") if table.options.book else ("material", "ignore"))
    return True
