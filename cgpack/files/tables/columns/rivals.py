"""Of several columns that could be one key, the one that is."""

from collections.abc import Sequence

from attrs import evolve

from cgpack.files.tables.columns.evidence import ROUNDING, agree, is_total_of, mostly_numbers
from cgpack.files.tables.headers import Column
from cgpack.files.tables.numbers import KILOGRAMS
from cgpack.files.tables.sheets.cells import is_blank
from cgpack.files.tables.table import Table
from cgpack.model.job import MILLIMETRES

ALLOWANCE = 0.3  # the most by which a size to cut plausibly differs from the finished one


def settle(table: Table, key: str, rivals: Sequence[Column]) -> Column | None:
    """Uses the one that evidence leaves, and accounts for the others. If several are left, it asks."""
    left = list(rivals)
    for reason, loses in (
        ("another column was named", lambda column, other: other.chosen and not column.chosen),
        ("empty", lambda column, other: table.is_empty(column) and not table.is_empty(other)),
        ("not numbers", lambda column, other: mostly_numbers(table, other) and set(table.numbers(column)) == {None}),
        ("a date of no stated meaning", lambda column, other: column.word == "date" != other.word),
        ("the same as another column", lambda column, other: _repeats(table, column, other, rivals)),
        ("a total of the row", lambda column, other: is_total_of(table, column, other)),
        ("the stock's size", lambda column, other: _is_stock_size(table, column, other)),
    ):
        for column in list(left):
            if any(loses(column, other) for other in left if other is not column):
                left.remove(column)
                table.set_aside(column, reason)
    if not left:
        return None
    if len(left) > 1 and (found := _feet_and_inches(table, key, left) or _size_to_cut(table, key, left)):
        return found
    if len(left) > 1:
        ask_which(table, key, left)
    table.use(key, left[0])
    return left[0]


def ask_which(table: Table, key: str, rivals: Sequence[Column]) -> None:
    places = " and ".join(column.place for column in rivals)
    cause = f"{'both' if len(rivals) == 2 else 'each'} could be the {key}"
    answers = [table.answer(column, key) for column in rivals]
    if all(column.chosen for column in rivals):
        cause, answers = f"they were each named as the {key}, and differ; name one", []
    table.findings.ask(f"columns {places}", cause, answers, column=rivals[0].index + 1)
    for column in rivals:
        table.set_aside(column, "in doubt")


def _repeats(table: Table, column: Column, other: Column, rivals: Sequence[Column]) -> bool:
    """The later of two that say the same, perhaps in two units."""
    if any(is_blank(theirs) and not is_blank(mine) for mine, theirs in zip(column.cells, other.cells)):
        return False
    if rivals.index(other) > rivals.index(column) and not any(map(is_blank, column.cells)):
        return False
    for factors in (MILLIMETRES, KILOGRAMS):
        if column.unit != other.unit and column.unit in factors and other.unit in factors:
            factor = factors[other.unit] / factors[column.unit]
            return agree(table.numbers(column), table.numbers(other), factor, 3 * ROUNDING)
    return column.cells == other.cells or agree(table.numbers(column), table.numbers(other))


def _is_stock_size(table: Table, column: Column, other: Column) -> bool:
    sides = {float(side.number) for side in table.facts.sides}
    mine, theirs = table.numbers(column), table.numbers(other)
    return set(mine) <= sides and not set(theirs) <= sides and not agree(mine, theirs, within=ALLOWANCE)


def _feet_and_inches(table: Table, key: str, rivals: Sequence[Column]) -> Column | None:
    by_unit = {column.unit: column for column in rivals}
    if len(rivals) != 2 or by_unit.keys() != {"ft", "in"} or any((n or 0) >= 12 for n in table.numbers(by_unit["in"])):
        return None
    pairs = zip(table.numbers(by_unit["ft"]), table.numbers(by_unit["in"]))
    both = evolve(by_unit["in"], cells=tuple(12 * (feet or 0) + (inches or 0) for feet, inches in pairs))
    table.read_as(key, by_unit["ft"], "with the inches")
    table.use(key, both, "with the feet")
    return both


def _size_to_cut(table: Table, key: str, rivals: Sequence[Column]) -> Column | None:
    """What is cut is the raw size, before a finished one. Where a row has no raw size, the other stands."""
    order = sorted(rivals, key=_stage)
    first, second = order[:2]
    if _stage(first) == _stage(second) or key not in ("length", "width", "height", "diameter", "thickness"):
        return None
    pairs = [(a, b) for a, b in zip(table.numbers(first), table.numbers(second)) if a and b]
    far_apart = bool(pairs) and all(abs(a - b) > ALLOWANCE * max(a, b) for a, b in pairs)
    if "raw" in first.forms and key != "thickness" and far_apart:
        if not all(a > b for a, b in pairs):
            return None
        table.use(key, second)  # the other is the stock's size, or the length of a laser's path
        table.set_aside(first, "far larger than the part")
        table.warn(first, f"it is far larger than {second.place}, which is what is cut", (key, "ignore"))
        return second
    if first.unit == second.unit:
        cells = [theirs if is_blank(mine) else mine for mine, theirs in zip(first.cells, second.cells)]
        first = evolve(first, cells=tuple(cells))
    table.use(key, first, "the size to cut")
    for column in order[1:]:
        table.set_aside(column, "the finished size")
    return first


def _stage(column: Column) -> int:
    is_finished, is_raw = "finished" in column.forms, "raw" in column.forms
    if is_finished == is_raw:
        return 0
    return 1 if is_finished else -1
