"""Counts and draws what became of everything in a drawing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from cgpack.files.drawings.account import DrawingReading, PenReading
from cgpack.files.drawings.curves import Chain, Pen
from cgpack.files.drawings.forms import true_sides
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.marks import runs_of
from cgpack.files.drawings.sorting.study import DRAWN_TWICE, Fate, Study
from cgpack.model.arcs import Point
from cgpack.model.pens import colour_name
from cgpack.report.drawing.scene import FAINT, INK, Disc, Path, Scene, Style, Text, shortened, text_width

WIDTH, HEIGHT, EDGE, TITLE, KEY = 520, 400, 12, 22, 22  # in points
FONT = 1.4  # its size, over the height of its capitals
STYLES = {
    "outline": Style("#cfe2f2", INK, 1.1),
    "hole": Style("#ffffff", "#0b62c4", 0.9),
    "mark": Style(None, "#12843a", 1.1),
    "left out": Style(None, "#e2786a", 0.6),
}


def account_of(parts: Sequence[Contour], study: Study) -> DrawingReading:
    scale = study.millimetres / study.job_unit
    read = [corner for part in parts for corner in (part.polygon.bounds[:2], part.polygon.bounds[2:])]
    return DrawingReading(
        name=study.name,
        parts=0 if study.findings.blocked else len(parts),
        drawn=_sides(_far_points(study), scale),
        read=_sides([(0, 0), true_sides(parts[0])] if len(parts) == 1 else read, scale),
        pens=tuple(_pens(study)),
        picture=partial(_picture, parts, study),
    )


def _far_points(study: Study) -> list[Point]:
    """Enough for the lines' extent. An arc lies within its length of its middle, so most cannot reach the edge."""
    arcs = [arc for entity in study.drawing.entities for arc in entity.arcs]
    points = [point for arc in arcs for point in (arc.start, arc.middle, arc.end)]
    low, high = np.min(points or [(0, 0)], axis=0).tolist(), np.max(points or [(0, 0)], axis=0).tolist()
    for arc in (arc for arc in arcs if arc.bulge):
        room = min(arc.middle[0] - low[0], arc.middle[1] - low[1], high[0] - arc.middle[0], high[1] - arc.middle[1])
        if room < arc.chord * (1 + abs(arc.bulge)):
            points += arc.points(study.same / 10)
    return points


def _sides(points: Sequence[Sequence[float]], scale: float) -> tuple[float, float]:
    length, width = np.ptp(points or [(0, 0)], axis=0) * scale
    return float(f"{length:.5g}"), float(f"{width:.5g}")


def _pens(study: Study) -> Iterator[PenReading]:
    fates: dict[Pen, Counter[Fate]] = defaultdict(Counter)
    for entity in study.drawing.entities:
        fates[entity.pen._replace(dashes=())][study.fates[entity]] += 1
    bases = {pen._replace(dashes=()): role.basis for pen, role in study.roles.items()}
    for pen, counts in sorted(fates.items(), key=lambda pair: (pair[0].layer, str(pair[0].colour))):
        yield PenReading(
            layer=pen.layer,
            colour=colour_name(pen.colour),
            line_type=pen.line_type,
            basis=bases[pen],
            outlines=counts[Fate("outline")],
            holes=counts[Fate("hole")],
            marks=counts[Fate("mark")],
            left_out={fate.reason: count for fate, count in counts.items() if fate.reason},
        )


def _picture(parts: Sequence[Contour], study: Study) -> Scene:
    """What is left out lies on the parts' fill, and under their lines."""
    entities = study.drawing.entities
    corners = _far_points(study)
    corners += [corner for entity in entities for line in entity.lettering for corner in line.corners()]
    low, (length, width) = np.min(corners or [(0, 0)], axis=0), np.ptp(corners or [(0, 0)], axis=0)
    scale = min((WIDTH - 2 * EDGE) / (length or 1), (HEIGHT - 2 * EDGE - TITLE - KEY) / (width or 1))
    scene = Scene(WIDTH, width * scale + 2 * EDGE + TITLE + KEY)
    left = (WIDTH - length * scale) / 2

    def placed(point: Point) -> Point:
        return left + (point[0] - low[0]) * scale, TITLE + EDGE + (width - point[1] + low[1]) * scale

    def draw(chain: Chain, style: Style) -> None:
        points = [*(point for arc in chain for point in arc.points(0.1 / scale)), chain[-1].end]
        style = style._replace(dashed=bool(chain[0].entity.pen.dashes))
        scene.add(Path([placed(point) for point in points], style, closed=bool(style.fill)))

    for part in sorted(parts, key=lambda part: -part.area):
        draw(part.chain, STYLES["outline"])
        for hole in part.inside:
            draw(hole.chain, STYLES["hole"])
    for entity in entities:
        fate = study.fates[entity]
        colour = str(STYLES[fate.name].stroke)
        for run in runs_of(entity.arcs) if fate.name in ("left out", "mark") and fate.reason != DRAWN_TWICE else ():
            draw(run, STYLES["left out"])
        if entity.spot and fate.name == "mark":
            scene.add(Disc(*placed(entity.spot), 1.5, Style(colour, None)))
        for line in entity.lettering:
            start = line.corners()[0]
            is_upright = abs(np.sin(line.angle)) < 0.7
            scene.add(Text(*placed(start), line.words, FONT * line.height * scale, colour=colour, upright=is_upright))
    for mark in (mark for part in parts for mark in part.marks):
        draw(mark, STYLES["mark"])
    scene.add(
        Text(EDGE, TITLE - 6, shortened(study.name, 11, WIDTH - 2 * EDGE), 11, bold=True), *_key(scene.height - 10)
    )
    return scene


def _key(y: float) -> Iterator[Path | Text]:
    x = float(EDGE)
    for words, style in STYLES.items():
        yield Path([(x, y - 3), (x + 16, y - 3)], Style(None, style.stroke, 2))
        yield Text(x + 20, y, words, 10, colour=FAINT)
        x += 34 + text_width(words, 10)
