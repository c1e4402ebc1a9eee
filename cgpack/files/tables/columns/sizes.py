"""The columns that give sizes, and by them the kind of parts that the table lists."""

import re
from collections import defaultdict
from collections.abc import Sequence

from attrs import evolve

from cgpack.files.stock.slitting import BARS
from cgpack.files.tables.columns.evidence import ROUNDING, agree, counts_up, mostly_numbers
from cgpack.files.tables.columns.rivals import settle
from cgpack.files.tables.headers import Column, interpret
from cgpack.files.tables.numbers import UNITS
from cgpack.files.tables.sheets.cells import Cell, cell_text, is_blank
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import squeezed
from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import KINDS, kind_of_drawings, takes
from cgpack.model.space import SIDES

Candidates = dict[str, list[Column]]
FLAT_SIZES = ("diameter", "length", "width")
_ROUND = re.compile(r"^ ?(?:[ø⌀∅φ]|dia\.?|d) ?(?=\d)| ?(?:[ø⌀∅φ]|dia\.?)$", re.IGNORECASE)
_BY = re.compile(r"(?<=[\d\"'”a-z¼-¾]) ?[x×*х] ?(?=\d)", re.IGNORECASE)


def size_candidates(table: Table) -> Candidates:
    """For each size, the columns that could give it."""
    _settle_letters(table)
    found: Candidates = defaultdict(list)
    for column in table.open(*SIDES, "diameter", "depth"):
        if "total" in column.forms and not column.chosen:
            continue
        if table.is_empty(column) and not column.chosen:
            table.set_aside(column, "empty")
        else:
            found[str(column.key)].append(column)
    files = table.open("file")
    # Rows that all have sizes are planned by those, as a parts list names drawings for other reasons too.
    sized = _rows_with_numbers(table, [column for key in found for column in found[key]])
    wanted = KINDS.get(str(table.facts.given.get("kind")))
    if files and (files[0].chosen or not (found and all(sized)) or (wanted and wanted.drawn)):
        found["file"] = files
    elif files:
        table.warn(files[0], "it names drawings, and the parts are planned by their sizes", ("file", "ignore"))
        table.rename(files[0], "mark")
    if depth := found.pop("depth", None):
        found.setdefault(next((side for side in SIDES if side not in found), "thickness"), depth)
    only_long = bool(table.facts.stock) and not table.facts.measures("width", "diameter")
    for column in table.open("size"):
        if only_long and "length" not in found:
            found |= _split_bar(table, column)
        elif column.chosen or not (found.keys() & {"diameter", "width"} or ("length" in found and only_long)):
            found = _split_round(column) | found
    return dict(found)


def kind_of_table(table: Table, candidates: Candidates) -> Kind:
    """The shape of the first stock helps where the columns allow two kinds."""
    stock = table.facts.stock[0] if table.facts.stock else {}
    stated = KINDS.get(BARS if table.facts.slits else str(table.facts.given.get("kind")).strip().lower())
    # With no sure size, a word of a header still shows which size to ask for.
    keys = set(candidates) or {str(column.hint) for column in table.open(None) if mostly_numbers(table, column)}
    likeliest = max(KINDS.values(), key=lambda kind: kind.suits_table(keys - {"file"} | candidates.keys(), stock))
    if not stated and "diameter" in likeliest.item_sizes and _has_square_rows(table, candidates):
        return kind_of_drawings()
    has_own_rule = any(table.facts.rule(key) not in (None, "free") for key in ("cuts", "max_cut", "layout"))
    if not stated and likeliest.axes == 2 and table.facts.stated("outline") and not has_own_rule:
        return kind_of_drawings()  # only its searches follow a slanted or curved edge closely
    return stated or likeliest


def settle_sizes(table: Table, kind: Kind, candidates: Candidates, are_known: bool = False) -> None:
    """Sizes that `are_known` from elsewhere need no column."""
    kind.adopt_columns(candidates)
    if kind.axes == 1 and "length" in candidates and candidates["length"][0].key in ("width", "depth"):
        # No column is headed as the length, so any side may be the one that is cut.
        candidates["length"] += [*candidates.pop("width", ()), *candidates.pop("height", ())]
    needed = list(kind.item_sizes)
    if kind.axes == 2 and table.facts.stated("height"):
        needed.append("height")
    taken: list[list[Column]] = []
    for key, rivals in candidates.items():
        if takes(kind, key) and key not in kind.stock_only_keys and not any(rivals is other for other in taken):
            settle(table, key, rivals)
            taken.append(rivals)
    if takes(kind, "inner_diameter"):
        _settle_id(table)
        settle(table, "inner_diameter", table.open("inner_diameter"))
        _settle_wall(table)
    if kind.drawn:
        _one_form_for_each_row(table)
    for key in needed:
        if key not in table.used and not are_known:
            _ask_for(table, kind, key)
    if "thickness" not in table.used:
        settle(table, "thickness", table.open("thickness"))


def _rows_with_numbers(table: Table, columns: Sequence[Column]) -> list[bool]:
    """Whether each row has a number in these columns, and no words."""
    rows = []
    for row in range(len(table.rows)):
        numbers = [table.numbers(column)[row] for column in columns if not is_blank(column.cells[row])]
        rows.append(any(numbers) and None not in numbers)
    return rows


def _has_square_rows(table: Table, candidates: Candidates) -> bool:
    """Whether some row gives two sides in place of a diameter."""
    rows = zip(*(_rows_with_numbers(table, candidates.get(key, ())) for key in FLAT_SIZES))
    return any(length and width and not diameter for diameter, length, width in rows)


def _one_form_for_each_row(table: Table) -> None:
    """Beside a drawing, sizes only describe the part. So do sides that repeat a diameter, and a 0 says nothing."""
    nothing = [""] * len(table.rows)
    files = table.used["file"].cells if "file" in table.used else nothing
    diameters = table.numbers(table.used["diameter"]) if "diameter" in table.used else nothing
    for key in table.used.keys() & {*FLAT_SIZES, "inner_diameter", "wall"}:
        column, cells = table.used[key], list[Cell]()
        for cell, number, file, diameter in zip(column.cells, table.numbers(column), files, diameters):
            repeats_diameter = key in SIDES and number is not None and number == diameter
            cells.append("" if not is_blank(file) or number == 0 or repeats_diameter else cell)
        table.used[key] = evolve(column, cells=tuple(cells))
        if table.is_empty(table.used[key]) and "file" in table.used:
            table.set_aside(column, "the drawings give the sizes")


def _settle_letters(table: Table) -> None:
    """D, T and l mean one thing or another by their company."""
    keys = {column.key for column in table.columns}
    depths = {"d"} if "width" in keys and keys & {"length", "height"} else set()
    if keys & set(SIDES) == {"width", "height"} and table.facts.stated("height"):
        depths.add("t")  # Tiefe
    has_capital_l = any(column.word == "l" and column.title[0] == "L" for column in table.columns)
    for column in table.open("diameter", "thickness", "length"):
        if not column.chosen and column.word in depths:
            table.rename(column, "depth")
        elif not column.chosen and has_capital_l and column.word == column.title[0] == "l":
            table.rename(column, "width")  # largeur


def _split_round(column: Column) -> Candidates:
    """Among cells such as "340 x 200" may be some such as "Ø160"."""
    is_round = [len(_sides_in(cell)) == 1 and bool(_ROUND.search(cell_text(cell))) for cell in column.cells]
    if not any(is_round):
        return split_sizes(column)
    diameters = (_ROUND.sub("", cell_text(cell)) if own else "" for cell, own in zip(column.cells, is_round))
    others = ("" if own else cell for cell, own in zip(column.cells, is_round))
    return split_sizes(evolve(column, cells=tuple(others))) | {"diameter": [evolve(column, cells=tuple(diameters))]}


def split_sizes(column: Column) -> Candidates:
    """A column of cells such as "720 x 560", as one column for each side."""
    split = [_sides_in(cell) for cell in column.cells]
    counts = {len(sides) for sides in split if len(sides) > 1}
    if not counts or max(counts) > 3:
        return {}
    named = re.search(r"(?i)\b([lwbhdt]) ?[x×*] ?([lwbhdt])(?: ?[x×*] ?([lwbhdt]))?\b", column.title)
    keys = [side.key for side in interpret([letter for letter in named.groups() if letter])] if named else []
    spare = iter([side for side in SIDES if side not in keys])
    keys = [next(spare) if key == "diameter" else key for key in keys]  # D is the depth
    if len(set(keys)) != max(counts):
        keys = list(SIDES[: max(counts)])
    cells = [sides + [""] * 3 for sides in split]
    return {str(key): [evolve(column, cells=tuple(row[n] for row in cells))] for n, key in enumerate(keys)}


def _split_bar(table: Table, column: Column) -> Candidates:
    """Of "45 x 95 x 2400" the longest is the length, and the rest is the section."""
    split = [sorted(_sides_in(cell), key=lambda side: table.number(side) or 0) for cell in column.cells]
    if all(len(sides) < 2 for sides in split):
        return {}
    table.derive(column, "size", (" x ".join(map(str, sides[:-1])) for sides in split))
    return {"length": [evolve(column, cells=tuple(sides[-1] for sides in split))]}


def _sides_in(cell: Cell) -> list[Cell]:
    """A unit after the last side holds for all."""
    if type(cell) is not str:
        return [cell]
    sides = _BY.split(cell)
    unit = re.sub(r"^.*\d ?", "", sides[-1]).lower()
    return [f"{side} {unit}" if unit in UNITS and side[-1:].isdigit() else side for side in sides]


def _settle_id(table: Table) -> None:
    """ID is a name or an inner diameter."""
    outer = table.used.get("diameter")
    for column in table.open("id"):
        numbers = [number for number in table.numbers(column) if number is not None]
        filled = sum(not is_blank(cell) for cell in column.cells)
        if outer is None or table.open("inner_diameter") or 2 * len(numbers) <= filled or counts_up(numbers):
            continue
        has_name = bool(table.open("name", "description", "mark"))
        paired = squeezed(outer.title).startswith(("od", "outer", "outside", "external"))
        beside = has_name and column.index == outer.index + 1
        if column.unit or beside or (paired and (has_name or column.index > outer.index)):
            table.rename(column, "inner_diameter")
        elif paired or column.index:
            table.ask(column, "could be a name or an inner diameter", ("name", "inner_diameter"))


def _settle_wall(table: Table) -> None:
    """A pipe's thickness is its wall, and says nothing about the stock."""
    outer, inner = table.used.get("diameter"), table.used.get("inner_diameter")
    if outer is None:
        return
    if inner is None:
        settle(table, "wall", table.open("wall"))
    else:
        for column in table.open("wall"):
            table.set_aside(column, "the bore is given")
    for column in table.open("thickness"):
        if column.chosen or table.facts.stated("thickness"):
            continue
        if inner and agree(table.numbers(column), _walls(table, outer, inner), within=3 * ROUNDING):
            table.set_aside(column, "the wall, as the two diameters show")
        elif not inner and "wall" not in table.used and table.facts.nests and not table.is_empty(column):
            cause = "parts may nest, but none has a bore. It could be a pipe's wall, or the thickness of the sheet"
            table.ask(column, cause, ("wall", "thickness"))


def _walls(table: Table, outer: Column, inner: Column) -> list[float | None]:
    return [(a - b) / 2 if a and b else None for a, b in zip(table.numbers(outer), table.numbers(inner))]


def _ask_for(table: Table, kind: Kind, key: str) -> None:
    spare = [c for c in table.open(None, "size", "thickness", "total", *SIDES) if mostly_numbers(table, c)]
    spare = [column for column in spare if key in (column.key, column.hint)] or spare
    why = f"{kind.name} need a {key}" if key in kind.item_sizes else "the stock has a height, so parts need one"
    answers = [table.answer(column, key) for column in sorted(spare, key=lambda column: column.key is not None)[:4]]
    if kind.axes == 2 and key == "length" and "kind" not in table.facts.given:  # with no side at all, they may be round
        answers += [table.answer(column, "diameter") for column in spare[:2] if "width" not in table.used]
    if answers:
        table.findings.ask("", f"{why}, and no column gives it", answers)
    else:
        table.findings.ask("", f"{why}, and no column gives it; add one, or name one with --column HEADER={key}")
