"""Scenes as PDF."""

import io
from collections.abc import Sequence
from functools import cache

from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from cgpack.model.plan import Day, Plan
from cgpack.report.drawing.scene import Disc, Inset, Path, Scene, Style, Text
from cgpack.report.formats.fonts import runs
from cgpack.report.formats.pages import pages
from cgpack.report.paperwork import Paperwork


def plan_pdf(plan: Plan, day: Day | None = None) -> bytes:
    paperwork = Paperwork(plan, day)
    return scenes_pdf(pages(paperwork), paperwork.title)


def scenes_pdf(scenes: Sequence[Scene], title: str = "") -> bytes:
    file = io.BytesIO()
    canvas = Canvas(file, invariant=True)
    canvas.setTitle(title)
    for scene in scenes:
        canvas.setPageSize((scene.width, scene.height))
        canvas.transform(1, 0, 0, -1, 0, scene.height)
        _draw(canvas, scene)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def _draw(canvas: Canvas, scene: Scene) -> None:
    """Text goes on last and in one piece, which is much quicker than a PDF object for each word."""
    style = None
    for shape in scene.shapes:
        if isinstance(shape, Inset):
            canvas.saveState()
            canvas.transform(shape.scale, 0, 0, shape.scale, shape.x, shape.y)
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
        stretches = runs(text.words, text.bold)
        back = 0.0
        if text.anchor != "start":
            back = sum(stringWidth(run, font, text.size) for font, run in stretches) / (
                2 if text.anchor == "middle" else 1
            )
        matrix = (1, 0, 0, -1, text.x - back, text.y) if text.upright else (0, -1, -1, 0, text.x, text.y + back)
        writer.setTextTransform(*matrix)
        if text.colour != colour:
            writer.setFillColor(_colour(colour := text.colour))
        for font, run in stretches:
            if (font, text.size) != face:
                writer.setFont(*(face := (font, text.size)))
            writer.textOut(run)
    canvas.drawText(writer)


@cache
def _colour(code: str) -> Color:
    return HexColor(code)
