"""Whether an item has exactly one form, and a sound one."""

from collections.abc import Iterator

from cgpack.kinds.sheets.outlines import outline_fault
from cgpack.model.space import Piece


def form_faults(piece: Piece) -> Iterator[str]:
    forms = [form for form in (piece.outline, piece.diameter, piece.length or piece.width) if form]
    if len(forms) != 1 or bool(piece.length) != bool(piece.width):
        yield "it needs exactly one of: an outline, a diameter, a length and a width, or a file"
    elif (piece.holes and not piece.outline) or (piece.inner_diameter and not piece.diameter):
        yield "holes go with an outline, and inner_diameter with a diameter"
    elif piece.oval and not piece.length:
        yield "an oval needs a length and a width"
    elif piece.angles == ():
        yield "angles must list at least one"
    elif piece.outline and (cause := outline_fault(piece.outline, piece.holes)):
        yield f"its outline and holes do not make one part: {cause}"
