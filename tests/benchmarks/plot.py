"""Stock used against time, one panel for each job."""

import math
from itertools import pairwise

from cgpack.report.drawing.scene import FAINT, Inset, Path, Scene, Style, Text
from cgpack.report.formats.svg import scene_svg

WIDTH, HEIGHT, LEFT, TOP = 250, 150, 36, 22
FIRST_SECOND = 0.2


def plot(curves, seconds):
    """`curves` maps a job to its (seconds, stock) points, its bound, and the peer's result or ""."""
    panels = [
        Inset(n % 2 * 380, n // 2 * 215, _panel(name, *curve, seconds))
        for n, (name, curve) in enumerate(curves.items())
    ]
    return scene_svg(Scene(760, 215 * math.ceil(len(curves) / 2), panels)) + "\n"


def _panel(name, points, bound, peer, seconds):
    high = 1.03 * max(peer or 0, 1.15 * bound)
    low, scene = 0.98 * bound, Scene(380, 215, [Text(LEFT, 14, f"{name}: stock used", 11, bold=True)])

    def point(time, stock):
        across = math.log(max(time, FIRST_SECOND) / FIRST_SECOND) / math.log(seconds / FIRST_SECOND)
        return LEFT + WIDTH * min(across, 1), TOP + HEIGHT * (high - min(stock, high)) / (high - low)

    for tick in (0.2, 1, 3, 10, 30, seconds):
        scene.add(Path((point(tick, low), point(tick, high)), Style(None, "#dddddd")))
        scene.add(Text(point(tick, low)[0], TOP + HEIGHT + 13, f"{tick} s", 9, "middle", colour=FAINT))
    for label, level in (("bound", bound), (f"PackingSolver, {seconds} s", peer), ("cgpack", points[-1][1])):
        if level:
            (x, y), end = point(0, level), point(seconds, level)
            scene.add(Text(x - 4, y + 3, str(level), 9, "end"), Text(end[0] + 4, y + 3, label, 9))
            if label != "cgpack":
                scene.add(Path(((x, y), end), Style(None, FAINT, dashed=True)))
    steps = [step for n, step in enumerate(points) if not n or step[1] != points[n - 1][1]] + [(seconds, points[-1][1])]
    for (start, stock), (end, lower) in pairwise(steps):
        corner, style = point(end, stock), Style(None, "#0072B2", 2)
        scene.add(Path((point(start, stock), corner), style), Path((corner, point(end, lower)), style))
    return scene
