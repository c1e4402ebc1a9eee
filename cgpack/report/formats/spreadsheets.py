"""The pattern list and the placements, for spreadsheets. A name is always text, never a formula."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from attrs import asdict, fields

from cgpack.errors import InputError
from cgpack.kinds.cutting import cuts_of
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import Stock, run_unit, weight_unit
from cgpack.model.plan import Plan
from cgpack.model.space import SIDES
from cgpack.model.text import in_ranges, one_line
from cgpack.report.cutting_steps import cutting_steps
from cgpack.report.figures import figures, remnant_key
from cgpack.report.overview import day_items, order_columns
from cgpack.report.paperwork import Paperwork
from cgpack.report.press import studies
from cgpack.report.store import remnants_as_stock, stock_left

Row = Sequence[Any]
_MAY_BE_ZERO = ("cost", "cost_per_kg", "pierce_seconds", "available", "max_weight")


def plan_csv(plan: Plan) -> bytes:
    """One row for each placement, which begins with its pattern's row of the pattern list."""
    return _csv(_placements(Paperwork(plan)))


def stock_csv(plan: Plan) -> bytes:
    """What is left in the store, as `--stock` reads it."""
    if plan.is_excerpt:
        raise InputError("some loads of a plant do not show its store; `cgpack plant status` does")
    stock, plain = list(stock_left(plan)), Stock(name="")
    keys = [
        field.name
        for field in fields(Stock)
        if any(getattr(s, field.name) != getattr(plain, field.name) for s in stock)
    ]
    keys = list(dict.fromkeys(["name", *keys, "cost", "available"]))
    units = dict.fromkeys((*SIDES, "diameter", "thickness", "keep_out", "outline", "holes"), plan.job.units)
    units |= {"cut_speed": f"{plan.job.units}/min", "run": run_unit(plan.job.units)}
    names = {"length": "width"} if plan.job.is_slitting else {}
    header = [f"{names.get(key, key)} ({units[key]})" if key in units else key for key in keys]
    return _csv([header, *([_stock_cell(unit, key) for key in keys] for unit in stock)])


def _stock_cell(stock: Stock, key: str) -> str:
    value = getattr(stock, key)
    if value is None or value == math.inf or not (value or key in _MAY_BE_ZERO):
        return ""
    if key == "cost" and stock.cost_per_kg is not None:
        return ""
    if key in ("outline", "holes"):
        return json.dumps(value, separators=(",", ":"))
    if key == "keep_out":
        return json.dumps([{k: n for k, n in asdict(zone).items() if n or k in "xy"} for zone in value])
    if isinstance(value, bool | str):
        return "yes" if value is True else str(value)
    # With just three decimals, the point could be taken for a thousands mark.
    return re.sub(r"^([1-9]\d{0,2}\.\d{3})$", r"\g<1>0", show(value) if value >= 0.01 else repr(value))


def _csv(rows: Iterable[Row]) -> bytes:
    file = io.StringIO()
    for row in rows:
        csv.writer(file).writerow("'" + cell if _looks_like_formula(cell) else cell for cell in row)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel would take it for a code page


def plan_xlsx(plan: Plan) -> bytes:
    paperwork = Paperwork(plan)
    order = order_columns(paperwork)
    tables: dict[str, Iterable[Row]] = {
        "Summary": [
            ("Figure", "Value"),
            ("Title", paperwork.title),
            *(figure.in_full for figure in figures(plan)),
            *(("Note", n) for n in plan.notes),
        ],
        "Items": [list(order), *zip(*order.values())],
        "Patterns": _patterns(paperwork),
        "Placements": _placements(paperwork),
    }
    optional = {
        "Cuts": _cuts(paperwork),
        "Remnants": _remnants(plan),
        "Strip layouts": _strip_layouts(plan),
        "Calendar": _calendar(plan),
        "Loading lists": _loading_lists(paperwork),
    }
    for title, rows in optional.items():
        if len(listed := list(rows)) > 1:  # more than its header
            tables[title] = listed
    return workbook(tables, paperwork.title)


def workbook(tables: Mapping[str, Iterable[Row]], header: str) -> bytes:
    """A sheet for each table, under its title."""
    from openpyxl import Workbook  # slow to load

    book, file = Workbook(write_only=True), io.BytesIO()
    for title, rows in tables.items():
        _add_sheet(book, title, list(rows), header)
    book.save(file)
    return file.getvalue()


def _looks_like_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))


def _patterns(paperwork: Paperwork) -> Iterator[Row]:
    job, stocks, name = paperwork.plan.job, paperwork.plan.stocks, paperwork.plan.pattern_name
    measures = "parts", "fill %", "weight", "pitch", "remnant", "short load of"
    yield "pattern", "stock", "count", *measures, "weight limit", "weight unit", "coil width"
    for index, p in enumerate(paperwork.plan.patterns):
        fill, short_of = round(100 * paperwork.measures.fill(p), 1), None if p.short_of is None else name(p.short_of)
        weight, limit = round(tally.weight(job, p), 6), stocks[p.stock].max_weight
        rest = (figure or None for figure in (weight, p.pitch, p.remnant, short_of, limit if limit < math.inf else 0))
        unit = weight_unit(job.units) if weight else None
        yield name(index), p.stock, p.count, len(p.placements), fill, *rest, unit, p.coil_width or None


def _placements(paperwork: Paperwork) -> Iterator[Row]:
    job = paperwork.plan.job
    sizes = "diameter", "inner_diameter", "length", "width", "height"
    pose = ("angle", "mirrored") if kind_of(job).drawn else ()
    where = "layer", "part", "item", "holds", "x", "y", "z"
    yield "pattern", "stock", "count", *where, *sizes, "pitch", "units", "note", "title", *pose
    for index, pattern in enumerate(paperwork.plan.patterns):
        name = paperwork.plan.pattern_name(index)
        for layer, marks in enumerate(paperwork.layers(pattern), 1):
            for label, part, entry, _ in marks:
                placed = (getattr(part, size, 0) or getattr(entry.item, size) or None for size in sizes)
                place = layer, label, part.item, part.holds, part.x, part.y, part.z
                remarks = job.units, entry.item.note, job.title, *(getattr(part, key) for key in pose)
                yield name, pattern.stock, pattern.count, *place, *placed, pattern.pitch or None, *remarks


def _cuts(paperwork: Paperwork) -> Iterator[Row]:
    plan = paperwork.plan
    yield "pattern", "cut", "stage", "x1", "y1", "x2", "y2", "z", "piece", "edge to the gauge", "gauge", "gives"
    for index, pattern in enumerate(plan.patterns):
        cuts, settings = cuts_of(plan.job, pattern), []
        for marks in paperwork.layers(pattern) if cuts else ():
            own = [cut for cut in cuts if cut.z == marks[0].part.z]
            settings += cutting_steps(plan.stocks[pattern.stock], own, marks, plan.job.rules.gap, pattern.remnants)
        for order, (cut, step) in enumerate(zip(cuts, settings), 1):
            line = cut.stage, cut.x1, cut.y1, cut.x2, cut.y2, cut.z
            yield plan.pattern_name(index), order, *line, step.board.name, step.edge, step.gauge, step.gives.name


def _remnants(plan: Plan) -> Iterator[Row]:
    yield "pattern", "remnant", "count", "name in the store", "length", "width", "area", "units"
    for index, pattern in enumerate(plan.patterns):
        for number, piece in enumerate(remnants_as_stock(plan.job, pattern) if pattern.remnants else (), 1):
            size = piece.length, piece.width, round(piece.area, 3), plan.job.units
            yield plan.pattern_name(index), remnant_key(number), pattern.count, piece.name, *size


def _strip_layouts(plan: Plan) -> Iterator[Row]:
    for table, _ in studies(plan.job, with_plots=False):
        yield from ([table.title], table.header, *table.rows)


def _calendar(plan: Plan) -> Iterator[Row]:
    yield "date", "pattern", "stock", "count", *(["loads"] if plan.numbering else [])
    for day in plan.days:
        for load in day.loads:
            numbers = [in_ranges(plan.load_numbers(load.pattern, day))] if plan.numbering else []
            yield day.date, plan.pattern_name(load.pattern), plan.patterns[load.pattern].stock, load.count, *numbers


def _loading_lists(paperwork: Paperwork) -> Iterator[Row]:
    yield "date", "item", "places", "pieces", "days late", "note"
    for day in paperwork.plan.days:
        for entry, *counts in day_items(paperwork, day):
            yield day.date, entry.item.name, *counts, entry.item.note


def _for_excel(words: str) -> str:
    """XML forbids some characters, and Excel reads _x0041_ as the letter A unless its first sign is escaped."""
    words = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", words)
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", words)


def _add_sheet(book: Any, title: str, rows: list[Row], header: str) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    worksheet = book.create_sheet(title)
    worksheet.freeze_panes = "A2"
    worksheet.oddHeader.left.text = one_line(header)[:100].replace("&", "&&")  # on every printed page
    for index, column in enumerate(zip_longest(*rows[:300], fillvalue=""), 1):
        worksheet.column_dimensions[get_column_letter(index)].width = min(
            max(len(str(cell)) for cell in column) + 3, 90
        )

    def text(words: str, bold: bool) -> Any:
        cell = WriteOnlyCell(worksheet, _for_excel(words))
        cell.data_type = "s"
        if bold:
            cell.font = Font(bold=True)
        return cell

    for number, row in enumerate(rows):
        worksheet.append([text(cell, not number) if isinstance(cell, str) else cell for cell in row])
