"""A layout at full size, on sheets that are taped together, to mark its places on the deck."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from attrs import evolve

from cgpack.errors import InputError
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import show
from cgpack.model.job import MILLIMETRES, Stock
from cgpack.model.plan import Plan
from cgpack.report.drawing.canvas import BOTTOM, LEFT, RIGHT, THIN, TOP, Canvas
from cgpack.report.drawing.flat_views import Mark, draw_outline, draw_stock, top_view
from cgpack.report.drawing.scene import FAINT, Disc, Inset, Path, Scene, Style, Text, rectangle
from cgpack.report.formats.pdf import scenes_pdf
from cgpack.report.formats.typesetting import paragraph
from cgpack.report.paperwork import Paperwork

MM = 72 / 25.4
PAPERS = {  # in millimetres
    "a4": (210, 297), "a3": (297, 420), "a1": (594, 841), "a0": (841, 1189),
    "letter": (215.9, 279.4), "tabloid": (279.4, 431.8),
}  # fmt: skip
EDGE = 12 * MM  # which printers leave blank, and the sheet's name needs
MOST_PAGES, MOST_NAMED = 2000, 20
OUTLINE, CROSS = Style(None, weight=1.2), 5 * MM
GUIDE = (
    "Print at 100%, and not to fit the page. Cut each sheet along its frame, and tape the sheets edge to edge as the"
    " map shows. Sheet 1-1 has the lower left corner. Check the size first: each frame is {}."
)


def layouts_to_mark(plan: Plan, name: int | str | None) -> list[int]:
    """The indexes of the patterns: the one of that name, or all that follow no other."""
    if kind_of(plan.job).axes != 2 or any(pattern.pitch for pattern in plan.patterns):
        raise InputError("a template is for parts that lie flat on a wagon, a shelf or a sheet")
    names = [str(plan.pattern_name(index)) for index in range(len(plan.patterns))]
    if name is None:
        return [index for index, pattern in enumerate(plan.patterns) if pattern.short_of is None]
    if str(name) not in names:
        raise InputError(f"pattern: the plan has no pattern {name}; it has {len(names)}")
    return [names.index(str(name))]


def template_pdf(plan: Plan, indexes: Sequence[int], paper: str | None) -> bytes:
    paper = (paper or "").lower() or ("letter" if plan.job.units in ("in", "ft") else "a4")
    if paper not in PAPERS:
        raise InputError(f"paper: must be one of {', '.join(PAPERS)}, not {paper!r}")
    paperwork = Paperwork(plan)
    tilings = [tiling for index in indexes for tiling in _tilings(paperwork, index, PAPERS[paper])]
    if (count := sum(1 + tiling.columns * tiling.rows for tiling in tilings)) > MOST_PAGES:
        raise InputError(f"the templates would take {count:,} sheets; name one pattern, or larger paper")
    return scenes_pdf([page for tiling in tilings for page in tiling.pages()], paperwork.title, plan.job.named)


def _tilings(paperwork: Paperwork, index: int, paper: tuple[float, float]) -> Iterator["_Tiling"]:
    """One for each layer that differs, with the paper the way round that takes fewer sheets."""
    plan, seen = paperwork.plan, set()
    layers, stock = paperwork.layers(plan.patterns[index]), plan.stocks[plan.patterns[index].stock]
    for number, marks in enumerate(layers, 1):
        if (places := frozenset(evolve(mark.part, z=0) for mark in marks)) not in seen:
            seen.add(places)
            title = f"{paperwork.title}: pattern {plan.pattern_name(index)}" + (
                f", layer {number}" if len(layers) > 1 else ""
            )
            ways = (_Tiling(title, stock, marks, plan.job.units, way) for way in (paper, paper[::-1]))
            yield min(ways, key=lambda tiling: tiling.columns * tiling.rows)


class _Tiling:
    def __init__(self, title: str, stock: Stock, marks: list[Mark], units: str, paper: Sequence[float]) -> None:
        self._title, self._stock, self._marks, self._units = title, stock, marks, units
        self._page, self._scale = (paper[0] * MM, paper[1] * MM), MM * MILLIMETRES[units]
        step = 25.4 / 2 if units in ("in", "ft") else 10  # so that a rule can check the frame
        self._tile = [(side - 2 * EDGE / MM) // step * step / MILLIMETRES[units] for side in paper]  # in the job's unit
        self.columns, self.rows = (math.ceil(side / tile - 1e-9) for side, tile in zip(stock.sides, self._tile))

    def pages(self) -> Iterator[Scene]:
        yield self._map()
        whole = self._full_size()
        for row, column in product(range(self.rows), range(self.columns)):
            yield self._sheet(whole, column, row)

    def _map(self) -> Scene:
        body = Scene(self._page[0] - 2 * EDGE, self._page[1] - 2 * EDGE)
        frame = f"{' × '.join(show(round(side, 4)) for side in self._tile)} {self._units}"
        y = paragraph(body, 0, f"{self._title}. A template on {self.columns * self.rows} sheets", 13, bold=True)
        y = paragraph(body, y + 4, GUIDE.format(frame), 9)
        key = dict.fromkeys(f"{mark.entry.key}: {mark.entry.item.name}" for mark in self._marks)
        y = paragraph(body, y + 4, few_names(list(key), MOST_NAMED), 9) + 12
        canvas = top_view(self._stock, self._marks, [], self._units, (body.width, body.height - y))
        for row, column in product(range(self.rows), range(self.columns)):
            x, up = column * self._tile[0], row * self._tile[1]
            corner = canvas.corner[0] + x, canvas.corner[1] + up
            canvas.box(*corner, min(self._tile[0], canvas.length - x), min(self._tile[1], canvas.width - up), THIN)
            left, bottom = canvas.point(*corner)
            canvas.scene.add(Text(left + 2, bottom - 2, _name(column, row), 7, colour="#b00020"))
        body.add(Inset(0, y, canvas.scene))
        return Scene(*self._page, [Inset(EDGE, EDGE, body)])

    def _full_size(self) -> Canvas:
        """In outline, to save ink, and with a cross where each part's middle is to be marked."""
        stock, (length, width, _) = self._stock, self._stock.sides
        paper = length * self._scale + LEFT + RIGHT, width * self._scale + TOP + BOTTOM
        canvas = Canvas(length, width, paper, stock.corner)
        draw_stock(canvas, stock, OUTLINE._replace(dashed=True))
        for zone in stock.keep_out:
            canvas.zone(zone)
        for mark in self._marks:
            centre, (room, _) = draw_outline(canvas, mark, OUTLINE)
            (x, y), arm = canvas.point(*centre), min(CROSS, room * self._scale / 4)
            canvas.scene.add(Path(((x - arm, y), (x + arm, y))), Path(((x, y - arm), (x, y + arm))))
            canvas.scene.add(Text(x, y - 1.4 * arm, mark.label, 1.4 * arm, "middle", bold=True))
            canvas.scene.add(Text(x, y + 2 * arm, mark.entry.size, 0.7 * arm, "middle"))
        return canvas

    def _sheet(self, whole: Canvas, column: int, row: int) -> Scene:
        x, y = column * self._tile[0], row * self._tile[1]
        across, down = (side * self._scale for side in self._tile)
        left, top = whole.point(whole.corner[0] + x, whole.corner[1] + y + self._tile[1])
        shapes = [shape for shape in whole.scene.shapes if _reaches(shape, left, top, left + across, top + down)]
        page, blank = Scene(*self._page), Style("#ffffff", None)
        page.add(Inset(EDGE - left, EDGE - top, Scene(0, 0, shapes)))
        # What runs over the frame is painted out, from each side.
        for at_x, at_y in ((EDGE - page.width, 0), (0, EDGE - page.height), (EDGE + across, 0), (0, EDGE + down)):
            page.add(rectangle(at_x, at_y, page.width, page.height, blank))
        page.add(rectangle(EDGE, EDGE, across, down, THIN))
        place = f"x = {show(round(x, 4))}, y = {show(round(y, 4))} {self._units} at the lower left"
        page.add(Text(EDGE, EDGE - 5, f"{self._title}, sheet {_name(column, row)}: {place}", 9, colour=FAINT))
        return page


def _name(column: int, row: int) -> str:
    """With no letter, since stacks have those."""
    return f"{row + 1}-{column + 1}"


def _reaches(shape: Disc | Path | Text | Inset, left: float, top: float, right: float, bottom: float) -> bool:
    if isinstance(shape, Path):
        xs, ys = zip(*shape.points)
        return min(xs) <= right and max(xs) >= left and min(ys) <= bottom and max(ys) >= top
    reach = shape.radius if isinstance(shape, Disc) else 6 * CROSS
    return left - reach <= shape.x <= right + reach and top - reach <= shape.y <= bottom + reach
