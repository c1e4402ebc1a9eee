"""One of the order's drawings as the page shows it: a picture, and what became of each layer and colour."""

from collections.abc import Mapping
from typing import Any

from cgpack.files.drawings.answers import folded
from cgpack.files.tables.reading import Reading
from cgpack.report.formats.svg import scene_svg

MOST_PENS = 100


def drawing_view(reading: Reading, answers: Any, chosen: str) -> dict[str, Any] | None:
    """Unless the user has chosen another, it is the first that is in doubt."""
    drawings = {drawing.name: drawing for drawing in reading.drawings}
    if not drawings:
        return None
    doubts = sorted(reading.doubts, key=lambda doubt: doubt.level == "warning")
    doubted = [name for doubt in doubts for name in doubt.files]
    drawing = drawings[next(name for name in (chosen, *doubted, *drawings) if name in drawings)]
    layers, colours = (_roles(answers, key) for key in ("layers", "colours"))
    pens = [
        {"layer": pen.layer, "colour": pen.colour, "lineType": pen.line_type, "words": pen.in_words}
        | {"layerRole": layers.get(folded(pen.layer)), "colourRole": colours.get(pen.colour)}
        for pen in drawing.pens[:MOST_PENS]
    ]
    return {
        "names": [[name, f"{name} (in doubt)" if name in doubted else name] for name in drawings],
        "name": drawing.name,
        "extents": drawing.extents_in_words(reading.units or ""),
        "svg": scene_svg(drawing.scene()),
        "pens": pens,
    }


def _roles(answers: Any, key: str) -> dict[str, Any]:
    roles = answers.get(key) if isinstance(answers, Mapping) else None
    return {folded(name): role for name, role in roles.items()} if isinstance(roles, Mapping) else {}
