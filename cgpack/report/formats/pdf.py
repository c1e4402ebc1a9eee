"""Scenes as PDF."""

import io
import logging
import threading
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from fontTools.pens.basePen import BasePen
from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas

from cgpack.kinds.common.wording import few_names
from cgpack.model.plan import Day, Plan
from cgpack.report.drawing.scene import Disc, Inset, Path, Point, Scene, Style, Text, text_width
from cgpack.report.formats.fonts import EM, Glyph, Run, all_fonts, lacks_letters, runs
from cgpack.report.formats.pages import pages
from cgpack.report.paperwork import Paperwork

MOST_NAMED = 8  # in a warning
UNSEEN = 3  # the mode of text that is neither filled nor stroked
_WRITING = threading.Lock()  # ReportLab's fonts belong to the process, and each keeps a place in its file
_colour = cache(HexColor)


def plan_pdf(plan: Plan, day: Day | None = None) -> bytes:
    paperwork = Paperwork(plan, day)
    return scenes_pdf(pages(paperwork), paperwork.title, plan.job.named)


def scenes_pdf(scenes: Sequence[Scene], title: str = "", items: Iterable[str] = ()) -> bytes:
    """`items` are the names by which a warning of missing letters can call them."""
    file = io.BytesIO()
    with _WRITING:
        canvas = Canvas(file, invariant=True)
        canvas.setTitle(title)
        for scene in scenes:
            canvas.setPageSize((scene.width, scene.height))
            canvas.transform(1, 0, 0, -1, 0, scene.height)
            _draw(canvas, scene)
            canvas.showPage()
        canvas.save()
        _warn_of_boxes(dict.fromkeys(_foreign_lines(scenes)), items)
    return file.getvalue()


def _foreign_lines(scenes: Iterable[Scene]) -> Iterator[str]:
    for shape in (shape for scene in scenes for shape in scene.shapes):
        if isinstance(shape, Inset):
            yield from _foreign_lines([shape.scene])
        elif isinstance(shape, Text) and not shape.words.isascii():
            yield shape.words


def _warn_of_boxes(lines: Iterable[str], items: Iterable[str]) -> None:
    if not (spoilt := list(filter(lacks_letters, lines))):
        return
    names = list(filter(lacks_letters, items))
    told, places = set("".join(names)), [f"the item {name!r}" for name in names]
    for line in spoilt:  # a title, a note or the name of some stock
        if lacks_letters("".join(set(line) - told)):
            places.append(repr(line))
            told.update(line)
    logging.getLogger("cgpack").warning(
        f"No font on this machine has all the letters of {few_names(places, MOST_NAMED)}, so PDF and PNG show "
        "boxes for them. Install a font that has them, such as one of the Noto fonts, and start cgpack again."
    )


def _draw(canvas: Canvas, scene: Scene) -> None:
    """Text goes on last and in one piece, which is much quicker than a PDF object for each word."""
    style = None
    for shape in scene.shapes:
        if isinstance(shape, Inset):
            canvas.saveState()
            canvas.translate(shape.x, shape.y)
            _draw(canvas, shape.scene)
            canvas.restoreState()
        elif isinstance(shape, Disc | Path):
            if shape.style != style:
                _use(canvas, style := shape.style)
            _outline(canvas, shape)
    _write(canvas, [shape for shape in scene.shapes if isinstance(shape, Text) and shape.words])


def _use(canvas: Canvas, style: Style) -> None:
    if style.fill:
        canvas.setFillColor(_colour(style.fill))
    if style.stroke:
        canvas.setStrokeColor(_colour(style.stroke))
        canvas.setLineWidth(style.weight)
        canvas.setDash([4, 2.5] if style.dashed else [])


def _outline(canvas: Canvas, shape: Disc | Path) -> None:
    stroke, fill = bool(shape.style.stroke), bool(shape.style.fill)
    if isinstance(shape, Disc):
        canvas.circle(shape.x, shape.y, shape.radius, stroke, fill)
        return
    path = canvas.beginPath()
    path.moveTo(*shape.points[0])
    for point in shape.points[1:]:
        path.lineTo(*point)
    if shape.is_outline:
        path.close()
    canvas.drawPath(path, stroke, fill and shape.is_outline)


def _write(canvas: Canvas, texts: list[Text]) -> None:
    writer, face, colour = canvas.beginText(), None, None
    for text in texts:
        line = runs(text.words, text.bold)
        width, squeeze = text.size * sum(run.width for run in line), 1.0
        if has_outlines := any(run.glyphs for run in line):  # some scripts are wider than the room that was left
            squeeze = min(text_width(text.words, text.size) / (width or 1), 1)
        back = {"start": 0, "middle": 0.5, "end": 1}[text.anchor] * width * squeeze
        x, y = (text.x - back, text.y) if text.upright else (text.x, text.y + back)
        matrix = (squeeze, 0, 0, -1, x, y) if text.upright else (0, -squeeze, -1, 0, x, y)
        if has_outlines:
            _write_with_outlines(canvas, text, line, matrix)
            continue
        writer.setTextTransform(*matrix)
        if text.colour != colour:
            writer.setFillColor(_colour(colour := text.colour))
        for run in line:
            if (run.font, text.size) != face:
                writer.setFont(*(face := (run.font, text.size)))
            writer.textOut(run.words)
    canvas.drawText(writer)


def _write_with_outlines(canvas: Canvas, text: Text, line: list[Run], matrix: tuple[float, ...]) -> None:
    """ReportLab cannot embed fonts with cubic outlines, such as Noto's for Chinese. Drawing the glyphs suits all."""
    canvas.saveState()
    canvas.transform(*matrix)
    canvas.scale(text.size / EM, text.size / EM)
    canvas.setFillColor(_colour(text.colour))
    # A reader finds and copies the words by an unseen stand-in.
    canvas.addLiteral(f"/Span <</ActualText <FEFF{text.words.encode('utf-16-be').hex()}>>> BDC")
    canvas.saveState()
    canvas.setFont("Helvetica", EM)
    canvas.scale(sum(run.width for run in line) * EM / canvas.stringWidth("x") or 1, 1)
    canvas.drawString(0, 0, "x", mode=UNSEEN)
    canvas.restoreState()
    for run in line:
        for glyph in run.glyphs:
            _stamp(canvas, glyph)
        if run.font:
            canvas.setFont(run.font, EM)
            canvas.drawString(0, 0, run.words)
        canvas.translate(run.width * EM, 0)
    canvas.addLiteral("EMC")
    canvas.restoreState()


def _stamp(canvas: Canvas, glyph: Glyph) -> None:
    """The file holds each outline once."""
    font, name = all_fonts()[glyph.font], f"g{glyph.font}n{glyph.number}"
    if not canvas.hasForm(name):
        canvas.beginForm(name, -4 * EM, -4 * EM, 4 * EM, 4 * EM)
        font.draw_glyph_with_pen(glyph.number, pen := _Pen(canvas.beginPath()))
        if pen.path.getCode():
            canvas.drawPath(pen.path, stroke=False, fill=True, fillMode=FILL_NON_ZERO)
        canvas.endForm()
    canvas.translate(glyph.x, glyph.y)
    canvas.doForm(name)
    canvas.translate(-glyph.x, -glyph.y)


class _Pen(BasePen):
    """Its base turns quadratic curves into the cubic ones of PDF."""

    def __init__(self, path: Any) -> None:
        super().__init__()
        self.path = path

    def _moveTo(self, point: Point) -> None:
        self.path.moveTo(*point)

    def _lineTo(self, point: Point) -> None:
        self.path.lineTo(*point)

    def _curveToOne(self, first: Point, second: Point, end: Point) -> None:
        self.path.curveTo(*first, *second, *end)
