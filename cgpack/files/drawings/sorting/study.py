"""A drawing while it is being understood: the role of each pen, the lines not yet placed, and each entity's fate."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import LineString

from cgpack.files.drawings.answers import Answers, colour_is, layer_is
from cgpack.files.drawings.curves import Arc, Chain, Drawing, Entity, Lettering, Pen
from cgpack.files.drawings.roles import Role, is_bend_note, role_of
from cgpack.files.tables.doubts import Answer, Findings
from cgpack.model.pens import colour_name, rgb

# Shares of the drawing's size. A stray line far away must not widen them, so the size counts up to LARGEST mm.
SAME = 1e-5  # ends that differ by no more are one point
GAP = 5e-4  # the widest gap that is closed without a word
LARGEST = 500
NOTE_REACH = 2.5  # times the height of a note or a number: how far it stands from its line
ALIKE = 20  # colours whose red, green and blue are no further apart look the same
FATES = ("left out", "mark", "hole", "outline")  # an entity that has several is counted as the last of them
DRAWN_TWICE = "drawn twice"  # the one reason for leaving out that the picture does not show


class Fate(NamedTuple):
    name: str
    reason: str = ""  # for leaving it out


class Sheet(NamedTuple):
    """The border of a whole drawing."""

    area: Any
    is_sure: bool  # by its title block alone
    is_likely: bool  # enough, if it holds what looks like a part


class Study:
    def __init__(self, name: str, drawing: Drawing, answers: Answers, millimetres: float, job_unit: float) -> None:
        """`millimetres` is the length of the drawing's unit, and `job_unit` that of the job's."""
        self.drawing, self.answers, self.millimetres, self.job_unit = drawing, answers, millimetres, job_unit
        self.name = name
        self.widest_gap = (answers.close_gaps or 0) * job_unit / millimetres
        self.findings = Findings()
        self.roles = {pen: role_of(pen, answers) for pen in {entity.pen for entity in drawing.entities}}
        self.fates: dict[Entity, Fate] = {}
        self.loose: list[Chain] = []  # lines that might be cut, and close no contour
        self.dimension_lines: list[Any] = []  # with their arrowheads
        self.measures = list(drawing.dimensions)  # what each dimension says, and the length that it spans
        self.furniture: list[Any] = []  # the areas of a sheet's margin, its title block and its other views
        self.sheets: list[Sheet] = []
        # Closed lines that are no contour: why, and with what pens.
        self.crossings: list[tuple[Chain, str, set[Pen]]] = []
        self.size = extent([arc for entity in drawing.entities if entity.sort != "note" for arc in entity.arcs]) or 1
        self.same, self.gap = (share * min(self.size, LARGEST / millimetres) for share in (SAME, GAP))

    def of_sort(self, *sorts: str) -> list[Entity]:
        return [entity for entity in self.drawing.entities if entity.sort in sorts]

    def role(self, thing: Entity | Chain) -> Role:
        return self.roles[pen_of(thing)]

    def settle(self, things: Iterable[Entity | Arc], fate: str, reason: str = "") -> None:
        for thing in things:
            entity = thing.entity if isinstance(thing, Arc) else thing
            if entity not in self.fates or FATES.index(fate) > FATES.index(self.fates[entity].name):
                self.fates[entity] = Fate(fate, reason)

    def leave_out(self, things: Iterable[Entity | Arc], reason: str) -> None:
        self.settle(things, "left out", reason)

    def line(self, chain: Chain) -> LineString:
        return shapely.linestrings([*(point for arc in chain for point in arc.points(self.same)), chain[-1].end])

    def lines(self, chains: Sequence[Chain]) -> Any:
        return np.array([self.line(chain) for chain in chains], object)

    @cached_property
    def notes(self) -> list[Lettering]:
        """The text that speaks of the part, and is not to be put on it."""
        entities = [entity for entity in self.of_sort("text") if self.role(entity).name != "mark"]
        bend_notes = [line for entity in self.of_sort("text") for line in entity.lettering if is_bend_note(line.words)]
        return list(dict.fromkeys([*(line for entity in entities for line in entity.lettering), *bend_notes]))

    @cached_property
    def texts(self) -> list[str]:
        return [line.words for line in self.notes]

    @cached_property
    def text_boxes(self) -> shapely.STRtree:
        """In the order of `texts`."""
        return shapely.STRtree([shapely.Polygon(line.corners()) for line in self.notes])

    def texts_in(self, area: Any) -> list[str]:
        near = self.text_boxes.query(area, "intersects").tolist()
        return [self.texts[index] for index in near if area.contains(self.text_boxes.geometries[index].centroid)]

    def has_bend_note(self, line: Any) -> bool:
        reaches = (NOTE_REACH * note.height for note in self.notes)
        boxes = zip(self.texts, self.text_boxes.geometries, reaches)
        return any(is_bend_note(text) and box.dwithin(line, reach) for text, box, reach in boxes)

    def ask(self, cause: str, answers: Iterable[Answer] = ()) -> None:
        self.findings.ask(self.name, cause, answers)

    def warn(self, cause: str, answers: Iterable[Answer] = ()) -> None:
        self.findings.warn(self.name, cause, answers)


def pen_of(thing: Entity | Chain) -> Pen:
    return thing.pen if isinstance(thing, Entity) else thing[0].entity.pen


def is_among(pen: Pen, others: Iterable[Pen]) -> bool:
    """Whether one of them looks the same, and is on its layer."""
    peers = (other for other in others if other.layer == pen.layer and other.line_type == pen.line_type)
    return any(pen == peer or math.dist(rgb(pen.colour), rgb(peer.colour)) < ALIKE for peer in peers)


def singled_out(pen: Pen, others: Iterable[Pen], *roles: str) -> tuple[str, list[Answer]]:
    """Words for a pen, and the answers that give it each role. There are none if they would touch the others too."""
    others = list(others)
    if all(other.layer != pen.layer for other in others):
        return f"on the layer {pen.layer!r}", [layer_is(pen.layer, role) for role in roles]
    if all(other.colour != pen.colour for other in others):
        return f"in the colour {colour_name(pen.colour)}", [colour_is(pen.colour, role) for role in roles]
    return f"on the layer {pen.layer!r}", []


def extent(arcs: Sequence[Arc]) -> float:
    """Roughly, the diagonal of the box around them."""
    points = [point for arc in arcs for point in (arc.start, arc.middle, arc.end)]
    return math.hypot(*np.ptp(points, axis=0)) if points else 0
