"""Stock whose outline comes from a drawing or from a table's cell, before the job's unit is known."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from cgpack.errors import Place
from cgpack.files import job_keys
from cgpack.files.drawings.answers import FILE_KEYS, Answers
from cgpack.files.fields import Faults, list_of
from cgpack.files.tables.doubts import Findings
from cgpack.kinds.registry import kind_of_drawings
from cgpack.model.decimals import tidy
from cgpack.model.job import MILLIMETRES
from cgpack.model.space import Piece, Ring

PLACES = 6


@frozen
class Points:
    """A ring with its unit, or with none if it is in the job's."""

    ring: Ring
    unit: str | None

    def to(self, units: str) -> list[list[float]]:
        scale = MILLIMETRES[self.unit or units] / MILLIMETRES[units]
        return [[tidy(x * scale), tidy(y * scale)] for x, y in self.ring]


def points_in_cell(key: str, words: str, unit: str | None) -> Points | list[Points]:
    example = "[[0, 0], [900, 0], [0, 600]]"
    try:
        given = json.loads(words)
    except (ValueError, RecursionError):
        raise ValueError(f"write it as {example if key == 'outline' else f'[{example}]'}") from None
    if unit not in (None, *MILLIMETRES):
        raise ValueError(f"{unit} is no length")
    if key == "outline":
        return Points(job_keys.ring(given), unit)
    return [Points(hole, unit) for hole in list_of(job_keys.ring)(given)]


class DrawnStock:
    def __init__(self, locate: Callable[[str], Path], units: str, shop: Answers, faults: Faults) -> None:
        from cgpack.files.drawings.items import DrawnItems  # slow to load

        self._drawn, self._units, self._faults = DrawnItems(locate, units, shop, faults), units, faults

    @property
    def files(self) -> list[Path]:
        return list(self._drawn.files)

    def outlined(
        self, entry: Mapping[str, Any], place: Place, common: Mapping[str, Any], findings: Findings
    ) -> dict[str, Any]:
        """`common` has the answers for every drawing, which count where this one asks for them."""
        from cgpack.files.drawings.items import Row

        of_file = {key: entry[key] for key in ("file", "part", "name", *FILE_KEYS) if key in entry}
        shared = {key: common[key] for key in FILE_KEYS if key in common and key not in entry}
        (parts,) = self._drawn.of([Row(shared | of_file | {"quantity": 1}, place, shared.keys())])
        self._drawn.tell(findings, of_stock=True)
        if stated := [key for key in ("outline", "holes", "length", "width", "diameter") if entry.get(key)]:
            self._faults.add(place.at(stated[0]), "its file gives the size; leave one of them out")
        if len(parts) > 1:
            self._faults.add(place.at("file"), f"it shows {len(parts)} pieces; say which is meant, as part = 1")
        rest = {key: value for key, value in entry.items() if key not in of_file}
        if len(parts) != 1:
            return rest
        outline, *holes = (Points(ring, self._units) for ring in _metal(parts[0]))
        return {"name": parts[0]["name"], "outline": outline, "holes": holes} | rest


def _metal(part: Mapping[str, Any]) -> list[Ring]:
    """A part's polygon lies just outside its curves. A sheet's must lie just inside them."""
    piece = Piece(**{key: job_keys.ITEM[key](part[key]) for key in ("outline", "holes", "drawing")})
    return [
        tuple((round(x, PLACES), round(y, PLACES)) for x, y in ring) for ring in kind_of_drawings().core_rings(piece)
    ]
