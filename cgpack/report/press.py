"""The die designer's choices for a blank, side by side."""

from collections.abc import Iterator
from itertools import pairwise

from attrs import evolve

from cgpack.kinds.registry import kind_of
from cgpack.kinds.worth import priced
from cgpack.model.decimals import show
from cgpack.model.job import Item, Job, Stock
from cgpack.report.drawing.canvas import THIN
from cgpack.report.drawing.scene import FAINT, Path, Scene, Style, Text
from cgpack.report.figures import amount, long_length
from cgpack.report.measures import mass_per_area
from cgpack.report.paperwork import Table

MOST_BLANKS, MOST_COILS, LANES = 12, 8, (1, 2, 3, 4)
ALL_THAT_FIT = 1000
CURVES = {1: ("one-up", "#0b5cad"), 2: ("two-up", "#c2410c")}


def studies(job: Job, with_plots: bool = True) -> Iterator[tuple[Table, Scene | None]]:
    """A table and a plot for each of the first few items that a coil suits."""
    blanks = [item for item in job.items if item.wanted("solve") and _coils(job, item)]
    for item in blanks[:MOST_BLANKS]:
        header = "Coil", "Lanes", "Angle", "Pitch", "Width", "Yield", "Strokes", "Length", "kg each", "Cost each"
        rows = [row for stock in _coils(job, item)[:MOST_COILS] for row in _choices(job, item, stock)]
        table = Table(f"Strip layouts for {item.name} ({job.units})", header, rows)
        yield table, _plot(job, item) if with_plots and not item.diameter else None


def _coils(job: Job, item: Item) -> list[Stock]:
    return [stock for stock in job.stock if stock.coil and item.suits(stock)]


def _choices(job: Job, item: Item, stock: Stock) -> Iterator[tuple[str, ...]]:
    from cgpack.kinds.press.strips import best_strip  # slow to load

    ranges = [(1, 1), (2, 2), (3, ALL_THAT_FIT)] if stock.width else [(lanes, lanes) for lanes in LANES]
    for fewest, most in ranges:
        if (strip := best_strip(job.kind, item, job.rules, stock.width, fewest, most)) is None:
            continue
        layout, lanes = strip.layout, len(strip.layout.spots)
        width, strokes = stock.width or layout.coil_width, -(-int(item.wanted("solve")) // lanes)
        area, (price,) = layout.pitch * width / lanes, priced(evolve(job, stock=(stock,))).stock
        mass = area * mass_per_area(job, stock, [item])
        yield (
            stock.name,
            CURVES[lanes][0] if lanes in CURVES else str(lanes),
            f"{show(round(strip.angle % 180, 2))}°",
            show(layout.pitch),
            show(width),
            f"{kind_of(job).solid(item) / area:.1%}",
            str(strokes),
            long_length(job, strokes * layout.pitch),
            f"{mass:.4g}" if mass else "",
            amount(float(f"{price.cost * layout.feed / lanes:.4g}")),
        )


def _plot(job: Job, item: Item) -> Scene:
    from cgpack.kinds.press.strips import rates_by_angle

    scene, left, bottom, length, height = Scene(535, 165), 34, 135, 430, 115
    scene.add(Text(0, 9, "Yield against angle, on a coil that is slit to order", 9, bold=True))
    for percent in range(0, 101, 20):
        y = bottom - height * percent / 100
        scene.add(Path(((left, y), (left + length, y)), THIN._replace(stroke="#cccccc")))
        scene.add(Text(left - 4, y + 3, f"{percent}%", 8, "end", colour=FAINT))
    for angle in range(0, 181, 30):
        scene.add(Text(left + length * angle / 180, bottom + 12, f"{angle}°", 8, "middle", colour=FAINT))
    for lanes, (name, colour) in CURVES.items():
        rates = rates_by_angle(job.kind, item, job.rules, lanes)
        yields = {angle: rate * kind_of(job).solid(item) for angle, rate in (rates | {180: rates[0]}).items()}
        points = [(left + length * angle / 180, bottom - height * share) for angle, share in sorted(yields.items())]
        scene.add(*(Path(pair, Style(None, colour, 1.3)) for pair in pairwise(points)))
        scene.add(Text(left + length + 8, 70 - 14 * lanes, name, 9, bold=True, colour=colour))
    return scene
