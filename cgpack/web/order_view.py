"""The order as the page shows it: a grid of cells, with each doubt at its place."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files import job_keys
from cgpack.files.fields import Faults
from cgpack.files.jobs import DRAWINGS
from cgpack.files.stock.slitting import BARS, SLITTING, is_slitting
from cgpack.files.tables.doubts import Answer, Doubt, Findings
from cgpack.files.tables.headers import MEANINGS
from cgpack.files.tables.options import table_options
from cgpack.files.tables.reading import ColumnReading, Reading, RowReading
from cgpack.files.tables.rows.sorting import RowRole
from cgpack.files.tables.sheets.cells import cell_text
from cgpack.files.tables.sheets.opening import read_grid
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.registry import KINDS, kind_of, takes
from cgpack.model.decimals import show
from cgpack.model.job import Item, Job
from cgpack.model.plan import Placement
from cgpack.planning.formulate.solvable import require_solvable
from cgpack.quoting.prices import can_be_quoted
from cgpack.web.drawing_view import drawing_view
from cgpack.web.editor.board import can_be_edited
from cgpack.web.order.rows import JOINS
from cgpack.web.workspace import SETTINGS, Workspace

Json = dict[str, Any]
ROWS_AT_ONCE, MOST_PICTURES = 200, 300
NOT_CELLS = ("outline", "holes", "drawing")
WITH_FIELDS = (
    "handling",
    "stock",
    "rules",
    "schedule",
    "rates",
    "house_patterns",
)  # their faults are shown among the settings
SLITTING_IN_MENU = SLITTING, "Strips, slit from master coils"
_WORDS = {
    "blank": {"above": "A blank means the same as above", "any": "A blank means any", "apart": "Keep blanks apart"},
    "decimal": {"point": "The decimal mark is a point", "comma": "The decimal mark is a comma"},
    "dates": {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"},
    "sides": {"sorted": "The thinnest side is the thickness", "given": "The columns are as they say"},
    "unsized": {"skip": "Leave those rows out", "material": "They name the material below"},
    "hidden": {"read": "Read the hidden rows", "skip": "Leave the hidden rows out"},
    "frame": {"drop": "It is the sheet's frame", "keep": "It is a part"},
    "views": {"drop": "It is only a view or a note", "keep": "It is a part"},
    "islands": {"parts": "The inner one is a part", "holes": "The inner one is a hole", "scrap": "It is scrap"},
    "open_lines": {"cut": "Cut such lines", "mark": "Only mark such lines", "ignore": "Leave such lines out"},
    "text": {"mark": "Engrave the text", "ignore": "Leave the text out"},
    "file_scale": {"1": "It is drawn at full size"},
}


def order_view(workspace: Workspace, first: int, drawing: str) -> Json:
    reading, document, job = workspace.reading, workspace.document, workspace.reading.job
    is_table = isinstance(document.get("items"), str)
    grid = _table_grid(workspace) if is_table else _item_grid(document.get("items"))
    kind = KINDS.get(BARS if is_slitting(document) else reading.kind or str(document.get("kind")))
    keys = [*job_keys.STOCK, *job_keys.RULES, *job_keys.ITEM]
    doubts = [_doubt(workspace, doubt, is_table) for doubt in (*reading.doubts, *_obstacles(job))]
    return {
        "revision": workspace.revision,
        "hasOrder": "items" in document,
        "isTable": is_table,
        "settings": {key: document[key] for key in SETTINGS if key in document},
        "kind": kind and kind.name,
        "kinds": [*((name, each.menu_words or name.capitalize()) for name, each in KINDS.items()), SLITTING_IN_MENU],
        "isSlitting": is_slitting(document),
        "mayQuote": bool(job and can_be_quoted(job)),
        "outlines": [[stock.outline, *stock.holes] if stock.outline else None for stock in job.stock] if job else [],
        "boards": [stock.name if can_be_edited(job, stock) else None for stock in job.stock] if job else [],
        "houses": [(house.name, house.stock, len(house.placements)) for house in job.house_patterns] if job else [],
        "isJoining": JOINS in document,
        "axes": kind and kind.axes,
        "isDrawn": bool(kind and kind.drawn),
        # Strips are planned as bars, which have no width; but a master coil has.
        "keys": [key for key in keys if kind is None or takes(kind, key) or (key == "width" and is_slitting(document))],
        "meanings": [key for key in dict.fromkeys([*job_keys.ITEM, *MEANINGS]) if key not in NOT_CELLS],
        "columns": grid["columns"],
        "rows": grid["rows"][first : first + ROWS_AT_ONCE],
        "page": {"first": first, "size": ROWS_AT_ONCE, "total": len(grid["rows"])},
        "nextRow": grid["rows"][-1]["number"] + 1 if grid["rows"] else 1,
        "doubts": [*_about_files(workspace), *doubts],
        "drawing": drawing_view(reading, document.get("drawings"), drawing),
        "remarks": reading.remarks[:MOST_PICTURES],
        "pictures": [_picture(job, item) for item in job.items[:MOST_PICTURES]] if job else [],
        "quantities": {item.name: item.wanted("solve") for item in job.items if item.drawing} if job else {},
        "counts": job and {"items": len(job.items), "pieces": sum(item.wanted("solve") for item in job.items)},
        "isReady": bool(job and job.items and job.stock) and all(each["level"] == "warning" for each in doubts),
    }


def _table_grid(workspace: Workspace) -> Json:
    reading = workspace.reading if workspace.reading.rows else _as_typed(workspace)
    columns = [
        {
            "id": str(column.number),
            "header": column.header,
            "key": "width" if column.key == "length" and is_slitting(workspace.document) else column.key,
            "unit": column.unit,
            "why": column.reason,
        }
        for column in reading.columns
    ]
    rows = [_row(row.number, row.role, {str(n): cell for n, cell in enumerate(row.cells, 1)}) for row in reading.rows]
    return {"columns": columns, "rows": rows}


def _item_grid(items: Any) -> Json:
    items = [item if isinstance(item, Mapping) else {} for item in items] if isinstance(items, list) else []
    keys = dict.fromkeys(["name", "quantity", *(key for item in items for key in item)])
    rows = [
        _row(number, RowRole.PART, {key: _words(value) for key, value in item.items() if key not in NOT_CELLS})
        for number, item in enumerate(items, 1)
    ]
    return {"columns": [{"id": key, "key": key} for key in keys if key not in NOT_CELLS], "rows": rows}


def _row(number: int, role: RowRole, cells: dict[str, str]) -> Json:
    roles = {"role": role, "isHeader": role is RowRole.HEADER, "isLeftOut": role is not RowRole.PART}
    return {"number": number, "cells": cells} | roles


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    # With just three decimals, the point could be taken for a thousands mark when it comes back.
    return re.sub(r"^(\d{1,3}\.\d{3})$", r"\g<1>0", show(value)) if isinstance(value, float) else str(value)


def _obstacles(job: Job | None) -> Iterator[Doubt]:
    try:
        if job and job.stock:
            require_solvable(job, "solve")
    except InputError as error:
        yield from map(Doubt.of, error.records[:20])


def _about_files(workspace: Workspace) -> Iterator[Json]:
    """Their answers are actions of the workspace, and no keys of a job."""
    doubt: Json = {"place": "", "rows": [], "column": None}
    if offered := workspace.uploads.on_offer():
        cause = f"You dropped {few_names([upload.name for upload in offered])} for the order before this one."
        answers: list[Json] = [{"words": "This order means the same files", "action": "use_earlier_files"}]
        yield doubt | {"level": "question", "cause": cause, "answers": answers}
    is_table = isinstance(workspace.document.get("items"), str)
    unused = [name for name in workspace.uploads.unused() if name.lower().endswith(DRAWINGS)]
    if unused and is_table and workspace.reading.job:
        cause = f"The table does not name {few_names(unused)}. To plan a drawing, give it a row."
        yield doubt | {"level": "warning", "cause": cause, "answers": []}
    for name in workspace.uploads.replaced:
        both: Json = {"words": "They are two parts: keep both", "action": "keep_both", "given": {"name": name}}
        cause = f"The file {name!r} has taken the place of a different one with that name."
        answers = [] if is_table else [both]
        yield doubt | {"level": "warning", "cause": cause, "answers": answers}


def doubt_view(doubt: Doubt) -> Json:
    cause = doubt.fault.without_folder().message if doubt.fault else doubt.cause
    view: Json = {"level": doubt.level, "place": doubt.place, "cause": cause}
    view |= {"rows": doubt.rows, "column": doubt.column and str(doubt.column), "files": doubt.files}
    view["answers"] = [{"words": _answer_words(answer), "overrides": answer.overrides} for answer in doubt.answers]
    return view


def _doubt(workspace: Workspace, doubt: Doubt, is_table: bool) -> Json:
    """With the cell or the field that it is about."""
    view = doubt_view(doubt)
    if doubt.fault is None:
        return view
    short = {"short": doubt.fault.cause}
    match path := doubt.fault.place.path:
        case ("row", number):
            return view | short | {"rows": [number]}
        case ("row", number, key):
            columns = (str(column.number) for column in workspace.reading.columns if column.key == key)
            return view | short | {"rows": [number], "column": next(columns, None) if is_table else key}
        case (section, *_) if section in WITH_FIELDS:
            return view | short | {"field": ".".join(map(str, path))}
    return view


def _answer_words(answer: Answer) -> str:
    key, value = next(iter(answer.overrides.items()))
    if isinstance(value, Mapping):
        key, value = next(iter(value.items()))
    if isinstance(value, Mapping):
        header, value = next(iter(value.items()))
        if key in ("layers", "colours"):
            return f"{value.capitalize()} the {key.removesuffix('s')} “{header}”"
        if key in ("columns", "stock_columns"):
            return f"Ignore “{header}”" if value == "ignore" else f"“{header}” is the {value.replace('_', ' ')}"
    plain = {"sheet": f"Read the sheet “{value}”", "sizes_in": f"Sizes are in {value}", "units": f"All is in {value}"}
    unit = {"in": "inches", "pt": "points"}.get(str(value), value)
    plain |= {"file_units": f"It is in {unit}", "assume_units": f"Drawings with no unit are in {unit}"}
    plain |= {"file_scale": f"The part is {value} times as large", "close_gaps": f"Close gaps of up to {value}"}
    plain |= {"material": f"They are of {value}", "thickness": f"They are {value} thick"}
    plain |= {"firings": "They are unrelated" if value == "none" else f"First {str(value).replace(',', ', then ')}"}
    plain |= {"encoding": "The names look right"}
    return _WORDS.get(key, {}).get(str(value)) or plain.get(key) or answer.flag.lstrip("-").capitalize()


def _picture(job: Job, item: Item) -> Json:
    """An SVG path in a box of 100 by 100."""
    kind = kind_of(job)
    turn = (*kind.orientations(item)[0], item.length / 8)
    if shape := kind.silhouette(item, Placement("", 0)):
        rings = [shape.outline, *shape.holes]
    elif item.diameter:
        rings = [_circle(diameter) for diameter in (item.diameter, item.inner_diameter) if diameter]
    else:
        rings = [[(0, 0), (turn[0], 0), turn[:2], (0, turn[1])]]
    xs, ys = zip(*rings[0])
    x, y, scale = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, 96 / max(max(xs) - min(xs), max(ys) - min(ys))
    points = (" ".join(f"{50 + (u - x) * scale:.1f},{50 - (v - y) * scale:.1f}" for u, v in ring) for ring in rings)
    return {"name": item.name, "size": kind.size_in_words(item), "path": "".join(f"M{ring}Z" for ring in points)}


def _circle(diameter: float) -> list[tuple[float, float]]:
    return [(diameter * math.cos(n * math.pi / 18), diameter * math.sin(n * math.pi / 18)) for n in range(36)]


def _as_typed(workspace: Workspace) -> Reading:
    """A table that cannot be read as an order at all still shows its cells, so that they can be mended."""
    try:
        path = workspace.uploads.locate(Path(), workspace.document["items"])
        grid = read_grid(path, table_options(workspace.document.get("table", {}), Faults()), Findings())
    except InputError:
        return Reading()
    columns = (ColumnReading(c.index + 1, c.title, c.key, c.unit, "") for c in grid.columns)
    roles = dict.fromkeys(grid.header_rows, RowRole.HEADER)
    rows = (
        RowReading(r.number, tuple(map(cell_text, r.cells)), roles.get(r.number, RowRole.PART)) for r in grid.sheet.rows
    )
    return Reading(columns=tuple(columns), rows=tuple(rows))
