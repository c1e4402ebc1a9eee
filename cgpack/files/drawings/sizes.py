"""How large a drawing's parts really are: its unit, and the scale that it is drawn to."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cgpack.files.drawings.answers import FILE_UNITS, Answers, key_is
from cgpack.files.drawings.curves import Drawing
from cgpack.files.drawings.roles import mentions
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.dimensions import stated_length
from cgpack.files.drawings.sorting.study import Study

INCH, SURVEY_FOOT = 25.4, 1_200_000 / 3937
STATED_UNITS = FILE_UNITS | {"miles": 63360 * INCH, "yards": 36 * INCH, "mils": INCH / 1e3, "microinches": INCH / 1e6}
STATED_UNITS |= {"ångströms": 1e-7, "nanometres": 1e-6, "microns": 1e-3, "decametres": 1e4, "hectometres": 1e5}
STATED_UNITS |= {"km": 1e6, "gigametres": 1e12, "astronomical units": 1.496e14, "light years": 9.461e18}
STATED_UNITS |= {"parsecs": 3.086e19, "survey feet": SURVEY_FOOT, "survey inches": SURVEY_FOOT / 12}
STATED_UNITS |= {"survey yards": 3 * SURVEY_FOOT, "survey miles": 5280 * SURVEY_FOOT}
GIVEN, STATED, ASSUMED = "as given", "as the file says", "assumed"
# In mm. Beyond these a part is more likely in another unit.
LONGEST_PART, SMALL_PART, SMALLEST_PART, SMALLEST_HOLE = 3000, 125, 15, 0.8
USUAL_SCALES = (2, 2.5, 3, 4, 5, 8, 10, 20, 25, 50, 0.5, 0.25, 0.2, 0.1)
_SCALE = re.compile(r"(?<![\d:.,])(?:1 ?: ?([1-9]\d?(?:[.,]5)?)|([1-9]\d?) ?: ?1)(?![\d:])")


class Unit(NamedTuple):
    name: str
    millimetres: float
    source: str

    @property
    def words(self) -> str:
        return {"in": "inches", "ft": "feet"}.get(self.name, self.name)


def unit_of(drawing: Drawing, answers: Answers, job_units: str) -> Unit:
    given = answers.file_units or (None if drawing.unit else answers.assume_units)
    if drawing.pixel and not given:
        return Unit("pixels", drawing.pixel, ASSUMED)
    name = given or drawing.unit or job_units
    return Unit(name, STATED_UNITS[name], GIVEN if given else STATED if drawing.unit else ASSUMED)


def doubt_size(parts: Sequence[Contour], unit: Unit, study: Study) -> None:
    largest = max(parts, key=lambda part: part.area)
    if not study.answers.file_scale:
        _doubt_scale(largest, unit, study)
    if unit.name == "pixels":
        study.warn(
            "it has no real size, so it is read at 96 pixels to the inch. If not", key_is("file_units", "pt", "mm")
        )
    elif unit.source != GIVEN:
        _doubt_unit(largest, unit, study)
    elif study.drawing.unit not in (None, unit.name) and max(largest.sides) * study.millimetres < SMALLEST_PART:
        study.warn(f"it is read in {unit.words}, as given, though it states another unit, and its part is then tiny")


def _doubt_unit(part: Contour, unit: Unit, study: Study) -> None:
    length = max(part.sides) * study.millimetres
    holes = [min(hole.sides) * study.millimetres for hole in part.inside]
    key = "file_units" if unit.source == STATED else "assume_units"
    claim = f"it says that it is in {unit.words}" if unit.source == STATED else f"it is taken to be in {unit.words}"
    cause = f"{claim}, which makes a part of {length:.5g} mm"
    if length > LONGEST_PART and unit.name != "mm":
        study.warn(f"{cause}. If not", key_is(key, "mm"))
    elif unit.source == STATED:
        if length < SMALLEST_PART / 2:
            study.warn(f"{cause}. If not", key_is(key, "in", "mm"))
    elif unit.name == "mm" and length < SMALL_PART:
        in_fractions = all(abs(side * 32 - round(side * 32)) < 0.01 for side in part.sides)
        in_fractions = in_fractions and any(0.01 < side % 0.5 < 0.49 for side in part.sides)
        signs = [length < SMALLEST_PART, in_fractions, min(holes, default=math.inf) < SMALLEST_HOLE]
        if any(signs):
            doubt = study.ask if sum(signs) > 1 else study.warn
            doubt(
                f"it states no unit, and its sizes look like inches: in mm a part is {length:.5g} long",
                key_is(key, "in", "mm"),
            )


def _doubt_scale(part: Contour, unit: Unit, study: Study) -> None:
    """A whole drawing may show its part reduced. Its dimensions then say more than its lines measure."""
    dimensions = [
        (stated, drawn) for words, drawn in study.drawing.dimensions if (stated := stated_length(words)) and drawn
    ]
    # The lines may be in one unit and the numbers in another, if the file says so.
    true = [1.0] if unit.source == ASSUMED else [1.0, unit.millimetres, unit.millimetres / INCH]
    wrong = [(stated, drawn) for stated, drawn in dimensions if not any(_says(stated, drawn * n) for n in true)]
    numbers = [number for text in study.texts if (number := stated_length(text))]
    if 2 * len(wrong) > len(dimensions):
        stated, drawn = max(wrong)
        scale = next((n for n in (*USUAL_SCALES, INCH) if _says(stated, drawn * n)), float(f"{stated / drawn:.4g}"))
        study.ask(f"a dimension says {stated:g} where the lines measure {drawn:.5g}", key_is("file_scale", scale, 1))
    elif wrong:
        study.warn(f"a dimension says {wrong[0][0]:g} where the lines measure {wrong[0][1]:.5g}; the lines are cut")
    elif not dimensions and not any(_says(number, side * n) for number in numbers for side in part.sides for n in true):
        scales = [n for n in USUAL_SCALES if all(any(_says(k, side * n) for k in numbers) for side in part.sides)]
        if likely := (scales[0] if scales and study.dimension_lines else _written_scale(study)):
            study.ask(
                f"its text suggests that the part is {likely:g} times as large as drawn",
                key_is("file_scale", likely, 1),
            )


def _says(stated: float, length: float) -> bool:
    """As far as a dimension's rounding lets one tell."""
    decimals = len(f"{stated:g}".partition(".")[2])
    return abs(stated - length) <= max(min(0.51 * 10**-decimals, 0.1 * length), 0.002 * length)


def _written_scale(study: Study) -> float | None:
    texts = [text for text in study.texts if study.sheets or mentions(text, "title")]
    found = (match for text in texts for match in _SCALE.finditer(text))
    scales = Counter(float(match[1].replace(",", ".")) if match[1] else 1 / float(match[2]) for match in found)
    return None if not scales or 1 in scales else scales.most_common(1)[0][0]
