"""How large a drawing's parts really are: its unit, and the scale that it is drawn to."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cgpack.files.drawings.answers import FILE_UNITS, Answers, key_is
from cgpack.files.drawings.curves import Drawing
from cgpack.files.drawings.roles import mentions
from cgpack.files.drawings.sorting.contours import Contour
from cgpack.files.drawings.sorting.dimensions import stated_length
from cgpack.files.drawings.sorting.study import Study
from cgpack.model.decimals import show

INCH, SURVEY_FOOT = 25.4, 1_200_000 / 3937
STATED_UNITS = FILE_UNITS | {"miles": 63360 * INCH, "yards": 36 * INCH, "mils": INCH / 1e3, "microinches": INCH / 1e6}
STATED_UNITS |= {"ångströms": 1e-7, "nanometres": 1e-6, "microns": 1e-3, "decametres": 1e4, "hectometres": 1e5}
STATED_UNITS |= {"km": 1e6, "gigametres": 1e12, "astronomical units": 1.496e14, "light years": 9.461e18}
STATED_UNITS |= {"parsecs": 3.086e19, "survey feet": SURVEY_FOOT, "survey inches": SURVEY_FOOT / 12}
STATED_UNITS |= {"survey yards": 3 * SURVEY_FOOT, "survey miles": 5280 * SURVEY_FOOT}
GIVEN, STATED, ASSUMED = "as given", "as the file says", "assumed"
# In mm. Beyond these a part is more likely in another unit.
LONGEST_PART, SMALL_PART, SMALLEST_PART, SMALLEST_HOLE, LARGE_HOLE = 3000, 125, 15, 1.1, 60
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
        cause = f"it has no real size, so it is read at {study.drawing.pixels_per_inch} pixels to the inch"
        study.warn(cause, key_is("file_units", "pt", "mm"))
    elif unit.source != GIVEN:
        _doubt_unit(largest, unit, study)
    elif not study.answers.file_units:
        _doubt_assumed_unit(largest, unit, study)
    elif study.drawing.unit not in (None, unit.name) and max(largest.sides) * study.millimetres < SMALLEST_PART:
        study.warn(f"it is read in {unit.words}, as given, though it states another unit, and its part is then tiny")


def _doubt_unit(part: Contour, unit: Unit, study: Study) -> None:
    length = max(part.sides) * study.millimetres
    hole = min((min(hole.sides) * study.millimetres for hole in part.inside), default=None)
    if unit.source == STATED:
        key, claim = "file_units", f"it says that it is in {unit.words}"
    else:
        key, claim = "assume_units", f"it states no unit, and is read in {unit.words}"
    cause = f"{claim}, which makes a part only {show(round(length, 2))} mm long"
    may_be_inches = length < SMALL_PART and unit.name == "mm"
    signs = sum(_signs_of_inches(part, length, hole, study)) if may_be_inches else 0
    if unit.name != "mm" and (length > LONGEST_PART or (length > LONGEST_PART / 3 and (hole or 0) > LARGE_HOLE)):
        study.warn(f"{claim}, which makes a part {length:,.0f} mm long", key_is(key, "mm"))
    elif unit.source == ASSUMED and signs > 1:
        study.ask(cause, key_is(key, "in", "mm"))
    elif signs > (1 if unit.source == STATED else 0) or length < SMALLEST_PART / 2:
        study.warn(cause, key_is(key, "in", "mm"))


def _doubt_assumed_unit(part: Contour, unit: Unit, study: Study) -> None:
    """The answer was given for all drawings with no unit, and may not fit this one."""
    if unit.name != "mm" and max(part.sides) * study.millimetres > LONGEST_PART / 2:
        cause = f"it states no unit, and in {unit.words} a part is over {LONGEST_PART // 2} mm long"
        study.warn(f"{cause}. If that is wrong, give it a file_units of its own")


def _signs_of_inches(part: Contour, length: float, hole: float | None, study: Study) -> Iterator[bool]:
    yield length < SMALLEST_PART
    yield hole is not None and hole < SMALLEST_HOLE
    yield any(mentions(text, "inch") or re.search(r'\d"', text) for text in study.texts)
    in_32nds = all(abs(side * 32 - round(side * 32)) < 0.01 for side in part.sides)
    yield in_32nds and any(0.01 < side % 0.5 < 0.49 for side in part.sides)


def _doubt_scale(part: Contour, unit: Unit, study: Study) -> None:
    """A whole drawing may show its part reduced. Its dimensions then say more than its lines measure."""
    measures = [(stated, drawn) for words, drawn in study.measures if (stated := stated_length(words)) and drawn]
    # The lines may be in one unit and the numbers in another, if the file says so.
    true = [1.0] if unit.source == ASSUMED else [1.0, unit.millimetres, unit.millimetres / INCH]
    wrong = [(stated, drawn) for stated, drawn in measures if not any(_says(stated, drawn * n) for n in true)]
    if 2 * len(wrong) > len(measures):
        stated, drawn = max(wrong)
        scale = next((n for n in (*USUAL_SCALES, INCH) if _says(stated, drawn * n)), float(f"{stated / drawn:.4g}"))
        study.ask(f"a dimension says {stated:g} where the lines measure {drawn:.5g}", key_is("file_scale", scale, 1))
    elif wrong:
        study.warn(f"a dimension says {wrong[0][0]:g} where the lines measure {wrong[0][1]:.5g}; the lines are cut")
    elif not measures and (likely := _suggested_scale(part, true, study)):
        cause = f"its text suggests that the part is {likely:g} times as large as drawn"
        study.ask(cause, key_is("file_scale", likely, 1))


def _suggested_scale(part: Contour, true: list[float], study: Study) -> float | None:
    """Where no number can be tied to a line: that at which both sides are written, or else the title block's."""
    numbers = [number for text in study.texts if (number := stated_length(text))]
    written = {n: sum(any(_says(k, side * n) for k in numbers) for side in part.sides) for n in (*true, *USUAL_SCALES)}
    best = max(written, key=written.__getitem__)
    if best not in true and written[best] == 2 and len(numbers) > 1:
        return best
    return None if best in true and written[best] else _written_scale(study)


def _says(stated: float, length: float) -> bool:
    """As far as a dimension's rounding lets one tell."""
    decimals = len(f"{stated:g}".partition(".")[2])
    return abs(stated - length) <= max(min(0.51 * 10**-decimals, 0.1 * length), 0.002 * length)


def _written_scale(study: Study) -> float | None:
    texts = [text for text in study.texts if study.sheets or mentions(text, "title")]
    texts = [re.sub(r"^(\D+ 1)/(?=\d\d?$)", r"\1:", text) if mentions(text, "scale") else text for text in texts]
    found = (match for text in texts for match in _SCALE.finditer(text))
    scales = Counter(float(match[1].replace(",", ".")) if match[1] else 1 / float(match[2]) for match in found)
    return None if not scales or 1 in scales else scales.most_common(1)[0][0]
