"""Numbers as people write them: decimal commas, thousands marks, inch fractions and units."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from attrs import frozen

from cgpack.model.decimals import exact, tidy
from cgpack.model.job import KILOGRAMS, MILLIMETRES, run_unit

IMPERIAL = ("in", "ft")
_SPELLINGS = {
    "mm": "millimetre millimetres millimeter millimeters мм",
    "cm": "centimetre centimetres centimeter centimeters cms см",
    "m": "metre metres meter meters mtr mtrs м",
    "in": "inch inches zoll \" ” ''",
    "ft": "foot feet '",
    "kg": "kgs кг",
    "g": "grams",
    "lb": "lbs pounds",
    "pcs": "pc pieces piece ea each x off stk nos st pz pzas uds un шт",
    "%": "percent",
}
UNITS = {unit: unit for unit in (*MILLIMETRES, *KILOGRAMS, *_SPELLINGS)}
UNITS |= {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


class TwoReadings(ValueError):
    """A mark could be the decimal one, or that of thousands."""


@frozen
class Measure:
    number: Fraction
    unit: str | None = None

    def to(self, unit: str) -> float:
        """In a unit of length or of weight. A bare number is taken to be in it already."""
        factors = MILLIMETRES if unit in MILLIMETRES else KILOGRAMS
        if self.unit not in (None, *factors):
            raise ValueError(f"{self.unit} is not a unit of {'length' if factors is MILLIMETRES else 'weight'}")
        if self.unit in (None, unit):
            return tidy(float(self.number))
        return tidy(float(self.number * exact(factors[self.unit]) / exact(factors[unit])))


@frozen
class Run:
    """A length along a coil. With no unit it is in metres, or in feet for a job in inches."""

    measure: Measure

    def to(self, units: str) -> float:
        return self.measure.to(run_unit(units))


@lru_cache(100_000)  # a long table has few different sizes
def parse_measure(text: str, decimal: str | None = None, whole: bool = False) -> Measure:
    """`decimal` is the file's decimal mark, if known. `whole` says that only a whole number makes sense."""
    if text.isascii() and text.isdigit() and len(text) < 60:
        return Measure(Fraction(int(text)))
    digits, unit = _split(text)
    if feet := re.fullmatch(r"(\d{1,9}) ?(?:'|ft) ?-? ?(\d.*)", digits):
        return Measure(12 * int(feet[1]) + _number(feet[2], ".", whole), "in")
    return Measure(_number(digits, "." if unit in IMPERIAL and not decimal else decimal, whole), unit)


def list_entries(text: str) -> list[str]:
    """Commas part a list, as in 0,90. They are decimal only where something else parts it: 22,5; 45 or 22,5 45."""
    if re.search(r";|\d°?\s+-?\d", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return re.findall(r"[^\s,;]+", text)


def decimal_mark(texts: Iterable[str], counts: Iterable[str]) -> str | None:
    """The mark that the file's unmistakable numbers use, if they agree. `counts` are cells that must be whole."""
    marks = {_telling_mark(_split(text)[0]) for text in texts if not text.isdigit()}
    for text in counts:
        if (found := re.fullmatch(r"[1-9]\d{0,2}([.,])(\d{3})", text.strip())) and found[2] != "000":
            marks.add(_other(found[1]))
    marks.discard(None)
    return marks.pop() if len(marks) == 1 else None


def _split(text: str) -> tuple[str, str | None]:
    text = re.sub(r"(\d)([¼-¾⅐-⅞])", r"\1 \2", text).replace("″", '"').replace("′", "'").replace("’", "'")
    text = " ".join(unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("−", "-").lower().split())
    text = text.lstrip("~ø⌀∅' ")
    found = re.fullmatch(r"(.*[\d.,]) ?([^\d\s.,]+)\.?", text[:100])
    return (found[1], UNITS[found[2]]) if found and found[2] in UNITS else (text, None)


def _number(digits: str, decimal: str | None, whole: bool) -> Fraction:
    if parts := re.fullmatch(r"(?:(\d{1,9})[ -]+)?(\d{1,4}) ?/ ?([1-9]\d{0,3})", digits):
        return int(parts[1] or 0) + Fraction(int(parts[2]), int(parts[3]))
    mark = _telling_mark(digits)
    if mark is None and (found := re.fullmatch(r"[+-]?\d{1,3}([.,])(\d{3})", digits)):
        mark = _other(found[1]) if whole and found[2] != "000" else decimal
        if mark is None:
            readings = f"{digits.replace(',', '.').rstrip('0').rstrip('.')} or {digits.replace(found[1], '')}"
            raise TwoReadings(f"{digits!r} could be {readings}; write it so")
    point, group = re.escape(mark or "."), f"[{_other(mark or '.')} ']"
    if not re.fullmatch(rf"[+-]?(?=.*\d)(\d{{1,3}}({group}\d{{3}})+|\d*)({point}\d*)?(e[+-]?\d\d?)?", digits[:60]):
        raise ValueError(f"{digits[:40]!r} is not a number")
    try:
        return Fraction(re.sub(group, "", digits[:61]).replace(",", "."))
    except ValueError:
        raise ValueError(f"{digits[:40]!r} is not a number") from None


def _telling_mark(digits: str) -> str | None:
    """The decimal mark that this number must have, if it shows one."""
    if not re.fullmatch(r"[+-]?[\d.,' ]*\d(e[+-]?\d\d?)?", digits) or not (marks := re.findall("[.,]", digits)):
        return None
    if len(set(marks)) > 1:
        return str(marks[-1])
    if len(marks) > 1:
        return _other(marks[0]) if re.fullmatch(r"[+-]?\d{1,3}([.,]\d{3})+", digits) else None
    return None if re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", digits) else str(marks[0])


def _other(mark: str) -> str:
    return "," if mark == "." else "."
