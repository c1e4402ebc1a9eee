"""Stock that a table names in passing: in a description, or by the column in which a row has its figure."""

import re
from collections.abc import Sequence

from cgpack.files.tables.columns.evidence import mostly_numbers
from cgpack.files.tables.headers import Column
from cgpack.files.tables.sheets.cells import Cell, cell_text, is_blank
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import says, squeezed

_SIDES = re.compile(r"\d[\d./ ]*(?:mm|\"|in)? ?[x×*х] ?\d[\d./x×*х ]*|[ø⌀φ] ?\d+", re.IGNORECASE)
_MILLIMETRES = re.compile(r"(?<![\d.,])\d{1,2}(?:[.,]\d)? ?mm\b", re.IGNORECASE)
_DIAMETER_TITLE = re.compile(r"[ø⌀φdthy#] ?\d{1,2}( ?mm)?|\d{1,2} ?mm", re.IGNORECASE)


def implied_sections(table: Table, stated: Sequence[Column]) -> list[Column]:
    """For bars. SolidWorks, for one, gives a weldment's profile as its description: "TUBE, SQUARE 40 X 40 X 4"."""
    if any(column.key != "material" or column.word in ("profile", "section") or _profiles(column) for column in stated):
        return []
    if diameters := _column_for_each_diameter(table):
        return [diameters]
    for column in table.open("description", "aside", None):
        profiles = _profiles(column)
        if len(set(profiles)) > 1 and not _names_length(table, column):
            table.read_as("material", column, "it names profiles")
            return [table.derive(column, "size", profiles)]
    warn_of_described_stock(table)
    return []


def warn_of_described_stock(table: Table) -> None:
    """Names and notes that may tell the stock: they differ in a section or a thickness, or are a few codes repeated."""
    for column in table.open("description", "name", "mark", "note"):
        if column.chosen or mostly_numbers(table, column):
            continue
        texts = [cell_text(cell) for cell in column.cells]
        is_bar = "width" not in table.used
        patterns = [_SIDES] if is_bar else []
        if "thickness" not in table.used:
            patterns.append(_MILLIMETRES)
        sections = {squeezed(found[0]) for text in texts for each in patterns if (found := each.search(text))}
        is_coded = is_bar and column.key != "note" and all(re.search(r"\d\d", text) for text in texts)
        if len(sections) > 1 or (is_coded and 1 < len(set(texts)) <= len(texts) / 2):
            cause = "it seems to name several sections or boards, whose parts may share stock"
            table.warn(column, cause, ("material", "note" if column.key == "note" else "name"))


def _column_for_each_diameter(table: Table) -> Column | None:
    """A bar schedule's summary, in which each row has a figure under its own diameter."""
    columns = [column for column in table.open() if _DIAMETER_TITLE.fullmatch(column.title) and not column.chosen]
    filled = [
        [c.title for c in columns if not is_blank(c.cells[row]) and c.cells[row] != 0] for row in range(len(table.rows))
    ]
    if len(columns) < 2 or any(len(titles) != 1 for titles in filled):
        return None
    for column in columns:
        table.read_as("material", column, "the diameter of the rows that it has a figure in")
    return table.derive(columns[0], "size", (titles[0] for titles in filled))


def _profiles(column: Column) -> list[str]:
    """For every row, or for none."""
    profiles = list(map(_profile, column.cells))
    return profiles if all(profiles) and not column.chosen else []


def _profile(cell: Cell) -> str:
    """The text up to its last figure or word of a profile, if it reads as one."""
    text = cell_text(cell)
    tokens = list(re.finditer(r"[^\W\d]+|\d+\"?", text))
    named = [token for token in tokens if says(token[0], "profiles")]
    figures = [token for token in tokens if token[0][0].isdigit()]
    has_word = any(len(token[0]) > 2 for token in named)
    is_rebar = re.fullmatch(r"[HTYRB](8|10|12|16|20|25|32|40)", text)
    if not (_SIDES.search(text) or is_rebar or (has_word and (figures or len(named) == len(tokens) > 1))):
        return ""
    end = max(token.end() for token in (*named, *figures))
    return text[:end] + re.split(r"[\s,;]", text[end:])[0]  # a grade may end in a letter


def _names_length(table: Table, column: Column) -> bool:
    """Then each length would count as a profile of its own."""
    lengths = table.used["length"].cells if "length" in table.used else ()
    return any(
        len(size := cell_text(length)) > 2 and size in cell_text(cell) for length, cell in zip(lengths, column.cells)
    )
