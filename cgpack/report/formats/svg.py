"""A scene as SVG."""

from collections.abc import Iterator
from functools import cache
from html import escape

from cgpack.model.plan import Day, Plan
from cgpack.report.drawing.scene import INK, Disc, Inset, Path, Scene, Style, Text
from cgpack.report.formats.poster import poster


def plan_svg(plan: Plan, day: Day | None = None) -> str:
    return scene_svg(poster(plan, day)) + "\n"


def scene_svg(scene: Scene) -> str:
    width, height = f"{scene.width:.0f}", f"{scene.height:.0f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'font-family="Helvetica, Arial, sans-serif" fill="{INK}">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(_elements(scene))
        + "\n</svg>"
    )


def _elements(scene: Scene) -> Iterator[str]:
    for shape in scene.shapes:
        match shape:
            case Disc(x, y, radius, style, item):
                yield f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}"{_paint(style, item)}/>'
            case Path(points, style, item):
                corners = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
                yield f'<{"polygon" if shape.is_outline else "polyline"} points="{corners}"{_paint(style, item)}/>'
            case Text() if shape.words:
                yield _text(shape)
            case Inset(x, y, inner):
                yield f'<g transform="translate({x:.2f} {y:.2f})">'
                yield from _elements(inner)
                yield "</g>"


@cache
def _paint(style: Style, item: str) -> str:
    stroke = f' stroke="{style.stroke}" stroke-width="{style.weight}"' if style.stroke else ""
    dashes = ' stroke-dasharray="4 2.5"' if style.dashed else ""
    return f' fill="{style.fill or "none"}"{stroke}{dashes}' + (f' data-item="{item}"' if item else "")


def _text(text: Text) -> str:
    place = f'x="{text.x:.1f}" y="{text.y:.1f}"'
    if not text.upright:
        place = f'transform="translate({text.x:.1f} {text.y:.1f}) rotate(-90)"'
    extras = "" if text.anchor == "start" else f' text-anchor="{text.anchor}"'
    if text.bold:
        extras += ' font-weight="bold"'
    if text.colour != INK:
        extras += f' fill="{text.colour}"'
    return f'<text {place} font-size="{text.size:.1f}"{extras}>{escape(text.words)}</text>'
