"""Finds the header of a sheet, which may lie below a title and take two rows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from attrs import evolve, frozen

from cgpack.files.tables.headers import SIZES, Column, interpret, with_choices
from cgpack.files.tables.numbers import UNITS
from cgpack.files.tables.sheets.cells import MOST_COLUMNS, TITLE_ROWS, Row, Sheet, cell_text, is_numeric, names_drawing


@frozen
class Grid:
    sheet: Sheet
    columns: list[Column]
    header_rows: tuple[int, ...]  # none, if the file begins with its parts
    above: list[Row]
    rows: list[Row]

    @property
    def recognised(self) -> int:
        """How much of the header is understood; nothing, unless it names a size."""
        meanings = {(column.key, column.forms) for column in self.columns if column.key}
        return len(meanings) if any(key in SIZES for key, _ in meanings) else 0


def headed(sheet: Sheet, choices: Mapping[str, str]) -> Grid:
    """The header is the row near the top that names the most known columns, and does not look like a part."""
    by_title = {header: key for header, key in choices.items() if not header.isdecimal()}
    grids = [evolve(grid, columns=with_choices(grid.columns, by_title)) for grid in _candidates(sheet)]
    best = max(grids, key=_merit, default=None)
    if best is None or not best.recognised:
        best = _above_the_numbers(sheet, grids)
    columns = [_by_its_files(column, best.rows) for column in best.columns]
    return evolve(best, columns=with_choices(columns, choices))


def _by_its_files(column: Column, rows: Sequence[Row]) -> Column:
    """Whatever its header, a column of drawings' names is that; and one of other files is not."""
    names = [name for row in rows[:TITLE_ROWS] if (name := cell_text(row.at(column.index)))]
    if 2 * sum(map(names_drawing, names)) > len(names):
        return evolve(column, key="file")
    return evolve(column, key="mark") if column.key == "file" and not column.chosen else column


def _merit(grid: Grid) -> tuple[int, ...]:
    units = sum(bool(column.key and column.unit) for column in grid.columns)
    return grid.recognised, units, -len(grid.header_rows), sum(bool(column.title) for column in grid.columns)


def _candidates(sheet: Sheet) -> Iterator[Grid]:
    rows = sheet.rows
    for n, row in enumerate(rows[:TITLE_ROWS]):
        columns = interpret(_titles(row))
        if _looks_like_a_part(row, columns):
            continue
        yield Grid(sheet, columns, (row.number,), rows[:n], rows[n + 1 :])
        if n + 1 < len(rows) and _continues_header(row, rows[n + 1]):
            joined = _joined(_titles(row), _titles(rows[n + 1]))
            yield Grid(sheet, joined, (row.number, row.number + 1), rows[:n], rows[n + 2 :])


def _titles(row: Row) -> list[str]:
    return [cell_text(cell)[:200] for cell in row.cells[:MOST_COLUMNS]]


def _looks_like_a_part(row: Row, columns: Sequence[Column]) -> bool:
    """A part marked B or L is no header."""
    numbers = sum(map(is_numeric, row.cells))
    words = sum(bool(column.key) and len(column.word) > 1 for column in columns)
    mostly_numbers = 2 * numbers >= sum(cell != "" for cell in row.cells)
    return bool(numbers) and words < (2 if mostly_numbers else 1)


def _continues_header(upper: Row, lower: Row) -> bool:
    if lower.number != upper.number + 1 or any(map(is_numeric, lower.cells)):
        return False
    titles = [title for title in _titles(lower) if title]
    has_unit = any(title.strip("()[]").lower() in UNITS for title in titles)
    return has_unit or (len(titles) > 1 and any(cell != "" for cell in upper.cells[1:]))


def _joined(upper: list[str], lower: list[str]) -> list[Column]:
    """A title in the upper row stands for all the columns up to the next, as "Size (cm)" does over L, W and H."""
    above, titles = "", []
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        above = top or above
        if bottom.strip("()[]").lower() in UNITS:
            bottom = bottom if bottom.lower() == "t" else f"({bottom.strip('()[]')})"
        titles.append((above, bottom) if bottom and bottom != top else (top, ""))
    both = interpret([f"{top} {bottom}" for top, bottom in titles])
    tops, bottoms = interpret([top for top, _ in titles]), interpret([bottom for _, bottom in titles])
    return [_surest(*readings) for readings in zip(both, tops, bottoms)]


def _surest(both: Column, top: Column, bottom: Column) -> Column:
    if both.key:
        return both
    alone = bottom if bottom.key else top
    return evolve(alone, title=both.title, unit=bottom.unit or top.unit, hint=both.hint)


def _above_the_numbers(sheet: Sheet, grids: list[Grid]) -> Grid:
    """Where no header is understood: the fullest row of words before the first that looks like a part, if any."""
    numeric = [row for row in sheet.rows[: 2 * TITLE_ROWS] if any(map(is_numeric, row.cells))]
    first = max(numeric, key=_filled, default=None)
    heads = [grid for grid in grids if len(grid.header_rows) == 1]
    if first is not None:
        heads = [grid for grid in heads if grid.header_rows[0] < first.number]
    if heads:
        return max(heads, key=lambda grid: sum(bool(column.title) for column in grid.columns))
    width = max((len(row.cells) for row in sheet.rows), default=0)
    return Grid(sheet, interpret([""] * min(width, MOST_COLUMNS)), (), [], sheet.rows)


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)
