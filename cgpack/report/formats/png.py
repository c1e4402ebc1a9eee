"""The drawings as a picture."""

import io
import math
import threading
from collections.abc import Iterable
from contextlib import closing

import pypdfium2

from cgpack.model.plan import Day, Plan
from cgpack.report.drawing.scene import Scene
from cgpack.report.formats.pdf import scenes_pdf
from cgpack.report.formats.poster import poster

PIXELS_PER_POINT = 2
MOST_PIXELS = 40_000_000
_PDFIUM = threading.Lock()  # two calls at once crash the process, even on different documents


def plan_png(plan: Plan, day: Day | None = None) -> bytes:
    return scene_png(poster(plan, day), plan.job.named)


def scene_png(scene: Scene, items: Iterable[str] = ()) -> bytes:
    file, pdf = io.BytesIO(), scenes_pdf([scene], items=items)
    scale = min(PIXELS_PER_POINT, math.sqrt(MOST_PIXELS / (scene.width * scene.height)))
    # Whatever is not closed here, the garbage collector closes on any thread, and without the lock.
    with (
        _PDFIUM,
        closing(pypdfium2.PdfDocument(pdf)) as document,
        closing(document[0]) as page,
        closing(page.render(scale)) as bitmap,
    ):
        picture = bitmap.to_pil()  # a copy, since PIL has no mode for PDFium's order of colours
    picture.save(file, "PNG", compress_level=2)
    return file.getvalue()
