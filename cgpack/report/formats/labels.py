"""A label for each part and each remnant, on a common sheet of them."""

import logging
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cgpack.model import tally
from cgpack.model.decimals import show
from cgpack.model.job import run_unit
from cgpack.model.plan import Plan
from cgpack.report.drawing.scene import Scene, Text, shortened, text_width
from cgpack.report.figures import remnant_key, remnant_sizes
from cgpack.report.formats.pdf import scenes_pdf
from cgpack.report.paperwork import Paperwork
from cgpack.report.store import remnants_as_stock

MM, INCH = 72 / 25.4, 72
PADDING = 8
MOST_LABELS = 20_000


class LabelSheet(NamedTuple):
    page: tuple[float, float]
    corner: tuple[float, float]
    step: tuple[float, float]
    width: float
    columns: int
    rows: int


L7160 = LabelSheet((210 * MM, 297 * MM), (7.25 * MM, 15.15 * MM), (66 * MM, 38.1 * MM), 63.5 * MM, 3, 7)
US_5160 = LabelSheet((8.5 * INCH, 11 * INCH), (0.1875 * INCH, 0.5 * INCH), (2.75 * INCH, INCH), 2.625 * INCH, 3, 10)


def plan_labels(plan: Plan) -> bytes:
    paperwork, sheet = Paperwork(plan), US_5160 if plan.job.units in ("in", "ft") else L7160
    count_of = tally.footprints if plan.job.is_slitting else tally.pieces_placed
    one_each = count_of(pattern for pattern in plan.patterns if not pattern.pitch).total() <= MOST_LABELS
    if not one_each:
        logging.getLogger("cgpack").warning(f"With over {MOST_LABELS:,} parts, each place has one label with a count.")
    labels, pages = _labels(paperwork, one_each), []
    while some := list(islice(labels, sheet.columns * sheet.rows)):
        pages.append(page := Scene(*sheet.page))
        for place, lines in enumerate(some):
            row, column = divmod(place, sheet.columns)
            _set(page, sheet, sheet.corner[0] + column * sheet.step[0], sheet.corner[1] + row * sheet.step[1], lines)
    return scenes_pdf(pages or [Scene(*sheet.page)], paperwork.title, plan.job.named)


def _labels(paperwork: Paperwork, one_each: bool) -> Iterator[list[str]]:
    """Unit by unit, as the parts come off the machine. A press fills a bin for each lane."""
    job = paperwork.plan.job
    for number, pattern in paperwork.numbered():
        run, kept = paperwork.plan.stocks[pattern.stock].run, []
        if pattern.remnants:
            kept = list(zip(remnants_as_stock(job, pattern), remnant_sizes(paperwork.plan, pattern)))
        marks = [mark for layer in paperwork.layers(pattern) for mark in layer]
        singly = one_each and not pattern.pitch
        units = pattern.count if singly else 1
        loads = paperwork.plan.load_numbers(number - 1)
        for unit in range(1, units + 1):
            which = f" ({unit} of {units})" if units > 1 else ""
            if len(loads) == units:
                which = f", load {loads[unit - 1]}"
            origin = f"Pattern {paperwork.plan.pattern_name(number - 1)}{which}"
            for label, part, entry, _ in marks:
                size = f"{entry.size} {job.units}"
                if entry.item.material:
                    size += f", {entry.item.material}"
                pieces = 1 if run else part.holds
                if run:
                    size += f", {run} {run_unit(job.units)}"
                if not singly:
                    size += f", {pattern.count * pieces} pieces"
                lines = [part.item, size, entry.item.note or "", f"{origin}, place {label}", paperwork.title]
                yield from [lines] * (pieces if singly else 1)
            for key, (piece, size) in enumerate(kept, 1):
                area, _, sides = size.rpartition(" within ")
                thickness = f"{show(piece.thickness)} {job.units} thick" if piece.thickness else ""
                facts = ", ".join(filter(None, [area, thickness]))
                yield [piece.name, sides, facts, f"{origin}, remnant {remnant_key(key)}", paperwork.title]


def _set(page: Scene, sheet: LabelSheet, x: float, y: float, lines: list[str]) -> None:
    room, leading = sheet.width - 2 * PADDING, (sheet.step[1] - 2 * PADDING) / len(lines)
    for line, words in enumerate(lines):
        size = max(min(9 if line else 12, room / max(text_width(words, 1), 1)), 6.5)
        page.add(
            Text(x + PADDING, y + PADDING + (line + 0.8) * leading, shortened(words, size, room), size, bold=not line)
        )
