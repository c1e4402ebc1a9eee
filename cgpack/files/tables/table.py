"""A table while it is being understood: its parts' rows, and what has been made of each column so far."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from cgpack.files.tables.doubts import Answer, Findings, quoted
from cgpack.files.tables.facts import JobFacts
from cgpack.files.tables.headers import Column, named
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.rows.sorting import RowSorter
from cgpack.files.tables.rows.values import LenientNumbers
from cgpack.files.tables.sheets.cells import MOST_COLUMNS, Cell, is_blank
from cgpack.files.tables.sheets.grids import Grid

Numbers = Sequence[float | None]


class Table:
    sorter = RowSorter

    def __init__(self, grid: Grid, options: TableOptions, facts: JobFacts, findings: Findings) -> None:
        self.grid, self.options, self.facts, self.findings = grid, options, facts, findings
        self.number = LenientNumbers(grid, options)
        self.sorted = self.sorter(grid, self.number, options, findings)
        self.rows = [row.number for row in self.sorted.parts]
        width = max((len(row.cells) for row in self.sorted.parts), default=0)
        untitled = [Column(index, "") for index in range(len(grid.columns), width)]
        self.columns = [
            evolve(column, cells=tuple(row.at(column.index) for row in self.sorted.parts))
            for column in (*grid.columns, *untitled)
        ]
        self.used: dict[str, Column] = {}  # by key
        self.keys: dict[int, str] = {}  # by index: what a column was read as
        self.reasons: dict[int, str] = {}  # by index: why so, or why it is not read
        self._numbers: dict[Column, Numbers] = {}

    def open(self, *keys: str | None) -> list[Column]:
        """The columns of these meanings, or of any, that are not yet accounted for. The surest come first."""
        left = [column for column in self.columns if column.index not in self.keys and column.index not in self.reasons]
        meant = [column for column in left if not keys or column.key in keys]
        return sorted(meant, key=lambda column: (not column.chosen, column.rank))

    def rename(self, column: Column, key: str | None) -> None:
        self.columns[self.columns.index(column)] = evolve(column, key=key)

    def derive(self, source: Column, key: str, cells: Iterable[Cell]) -> Column:
        """A further column, made of what another implies."""
        self.columns.append(Column(MOST_COLUMNS + len(self.columns), source.title, key, cells=tuple(cells)))
        return self.columns[-1]

    def use(self, key: str, column: Column, reason: str = "") -> None:
        self.used[key] = column
        self.read_as(key, column, reason)

    def read_as(self, key: str, column: Column, reason: str = "") -> None:
        """For a key that any number of columns may feed."""
        self.keys[column.index] = "size" if column.key == "size" and key != "material" else key
        if reason:
            self.reasons[column.index] = reason

    def set_aside(self, column: Column, reason: str) -> None:
        self.reasons[column.index] = reason

    def numbers(self, column: Column) -> Numbers:
        """For weighing evidence. None where a cell is no number."""
        if column not in self._numbers:
            self._numbers[column] = [self.number(cell) for cell in column.cells]
        return self._numbers[column]

    def is_empty(self, column: Column) -> bool:
        return bool(self.rows) and all(map(is_blank, column.cells))

    def answer(self, column: Column, key: str) -> Answer:
        """By the shortest header that names this column alone, and is safe in a shell; failing that, by number."""
        headers = column.title.partition("(")[0].strip(), column.title
        for header in headers:
            plain = header and not header.startswith("-") and not set(header) & set('"$`\\!%')
            if (
                plain
                and not header.isdecimal()
                and [c.index for c in named(self.grid.columns, header)] == [column.index]
            ):
                return self.column_is(header, key)
        return self.column_is(str(column.index + 1), key)

    def column_is(self, header: str, key: str) -> Answer:
        return Answer(f"--column {quoted(f'{header}={key}')}", {"table": {"columns": {header: key}}})

    def ask(self, column: Column, cause: str, keys: Iterable[str]) -> None:
        answers = [self.answer(column, key) for key in keys]
        self.findings.ask(f"column {column.place}", cause, answers, column=column.index + 1)
        self.reasons.setdefault(column.index, "in doubt")

    def warn(self, column: Column, cause: str, keys: Iterable[str] = ()) -> None:
        answers = [self.answer(column, key) for key in keys]
        self.findings.warn(f"column {column.place}", cause, answers, column=column.index + 1)
