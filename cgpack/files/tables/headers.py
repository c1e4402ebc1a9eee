"""What a column's header means, before its cells are looked at."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from attrs import evolve, frozen

from cgpack.files.drawings.answers import FILE_KEYS
from cgpack.files.tables.numbers import UNITS
from cgpack.files.tables.sheets.cells import Cell
from cgpack.files.tables.vocabulary import exports, headers, qualifiers, squeezed, words_of

# The meanings that a user may give a column, besides the keys of an item.
MEANINGS = {
    "ignore": "not read",
    "order_number": "a note, by which a plant file also tells orders apart",
    "enabled": "no leaves the row out",
    "disabled": "yes leaves the row out",
    "times": "multiplies the quantity",
    "per_package": "divides the quantity, into whole packages",
    "total_weight": "of all the row's pieces together",
    "weight_per_metre": "in kg, of a bar or a pipe",
    "run": "in slitting, the metres or feet that are ordered",
    "file": "a drawing of the part",
    "part": "its number in that drawing",
    **dict.fromkeys(FILE_KEYS, "says how to read that drawing"),
    "size": "two or three sides in one cell",
    "wall": "a pipe's wall, which gives its bore",
    "grain": "the opposite of rotate",
    "tip": "yes lets a box lie on any side",
    "unstackable": "the opposite of stackable",
}
SIZES = ("diameter", "length", "width", "height", "size", "file")
COUNTS = ("quantity", "packages", "per_set")
_QUALIFIED = (*SIZES, *COUNTS, "depth", "thickness", "inner_diameter", "weight", "material")
_TELLING = (*_QUALIFIED, "wall", "board", "recipe", "max_load", "times", "per_package")
_PER_METRE = re.compile(r"\b(kg|lbs?|weight|wt|mass)\b.*(/| per )\s*(m|ft|metre|meter|foot)(?![a-z])", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


@frozen(eq=False)
class Column:
    index: int
    title: str
    key: str | None = None  # its meaning
    unit: str | None = None
    rank: int = 0  # lower is a surer match
    forms: frozenset[str] = frozenset()  # of "total", "each", "raw" and "finished"
    hint: str | None = None  # where it has no meaning: the one that a word of it has
    chosen: bool = False  # whether the user gave the meaning
    cells: tuple[Cell, ...] = ()  # of the rows that are parts

    @property
    def place(self) -> str:
        return repr(self.title) if self.title else f"number {self.index + 1}"

    @property
    def word(self) -> str:
        """The title without its unit and its remarks in brackets."""
        return "".join(_bare_words(self.title)[0])


def interpret(titles: Sequence[str]) -> list[Column]:
    columns = [evolve(_meaning(" ".join(title.split())), index=index) for index, title in enumerate(titles)]
    # In "Thickness (T)" the letter is no unit.
    columns = [evolve(c, unit=None) if c.unit in ("t", "g") and c.key != "weight" else c for c in columns]
    words = {column.word for column in columns}
    for export in exports():
        if export.headers <= words:
            columns = [evolve(column, key=export.meanings.get(column.word, column.key)) for column in columns]
    return columns


def with_choices(columns: Sequence[Column], choices: Mapping[str, str]) -> list[Column]:
    chosen = {column.index: key for header, key in choices.items() for column in named(columns, header)}
    return [evolve(c, key=chosen[c.index], chosen=True) if c.index in chosen else c for c in columns]


def named(columns: Sequence[Column], header: str) -> list[Column]:
    """The columns that a user means by a number or a header. The closest spelling wins."""
    exact = [c for c in columns if header in (str(c.index + 1), c.title)]
    alike = [c for c in columns if c.title and squeezed(c.title) == squeezed(header) != ""]
    return exact or alike or [c for c in columns if c.word == squeezed(header) != ""]


@lru_cache(10_000)
def _meaning(title: str) -> Column:
    if _PER_METRE.search(title):
        in_kilograms = re.search(r"kg ?/ ?m(?![a-z²³\d])", title, re.IGNORECASE)
        return Column(0, title, "weight_per_metre") if in_kilograms else Column(0, title, "aside")
    bare, unit = _bare_words(title)
    remarks = _forms([word for remark in _BRACKETS.findall(title) for word in words_of(remark)])
    if unit is None and (rate := re.search(r"[(\[]\s*(\w+)\s*/", title)):  # as in "(kg/pc)"
        unit, remarks = UNITS.get(rate[1].lower()), remarks | {"each"}
    with_per = title.replace("/", " per ")
    spellings = squeezed(with_per), squeezed(title), "".join(bare), "".join(_bare_words(with_per)[0])
    if known := next(filter(None, map(headers().get, spellings)), None):
        key, rank = known
        forms = remarks | _forms(bare) if key == "weight" else remarks  # G.W. is a header and a form in one
        return Column(0, title, key, unit or UNITS.get(title.lower()), rank, frozenset(forms))
    if asides := (remarks | _forms(bare)) & {"edging", "aside"}:
        return Column(0, title, max(asides))
    if twice := _in_two_languages(title):
        return twice
    words = [part for word in _bare_words(with_per)[0] for part in _parts(word)]
    if qualified := _qualified(words):
        key, rank, beside = qualified
        forms = remarks | _forms(words if key == "weight" else beside)
        return Column(0, title, key, unit, rank + len(headers()), frozenset(forms))
    return Column(0, title, unit=unit, hint=_hint(words))


@lru_cache(10_000)
def _bare_words(title: str) -> tuple[tuple[str, ...], str | None]:
    """Its words without the unit and the brackets, and that unit."""
    title = re.sub(r"\b(\w)\. ?(\w)\b", r"\1\2", title).replace('"', " in ")
    bare = words_of(_BRACKETS.sub(" ", title)) or words_of(title)
    remarks = [squeezed(remark).removeprefix("in") or "in" for remark in _BRACKETS.findall(title)]
    remarks += map(squeezed, _BRACKETS.findall(title))
    unit = next((UNITS[remark] for remark in remarks if remark in UNITS), None)
    is_thickness = bare[-1:] == ("t",) and headers().get(bare[0], ("",))[0] != "weight" and bare[0] != "total"
    if len(bare) > 1 and UNITS.get(bare[-1], "pcs") != "pcs" and not is_thickness and "".join(bare) not in headers():
        unit, bare = UNITS[bare[-1]], bare[:-1]
        bare = bare[:-1] if len(bare) > 1 and bare[-1] in ("in", "en") else bare
    elif len(bare) > 1 and UNITS.get(bare[-1]) == "pcs" and headers().get("".join(bare[:-1]), ("",))[0] in COUNTS:
        bare = bare[:-1]
    return bare, unit


def _forms(words: Sequence[str]) -> set[str]:
    return {qualifiers()[word] for word in words if word in qualifiers()} - {"plain", "rule"}


def _parts(word: str) -> tuple[str, ...]:
    """Gesamtlänge and CutLength are two words each."""
    if len(word) > 5 and word not in headers() and word not in qualifiers():
        for cut in range(2, len(word) - 1):
            head, tail = word[:cut], word[cut:]
            if (head in qualifiers() or head in headers()) and (tail in qualifiers() or tail in headers()):
                return head, tail
    return (word,)


def _qualified(words: Sequence[str]) -> tuple[str, int, list[str]] | None:
    """A known header among qualifiers, as in "Total bar length": its meaning, its rank, and those qualifiers."""
    found = []
    for start in range(min(len(words), 6)):
        for end in range(start + 1, min(len(words), start + 4) + 1):
            key, rank = headers().get("".join(words[start:end]), ("", 0))
            beside = [*words[:start], *words[end:]]
            # A repeated initial says nothing more, as in "Length L".
            others = [word for word in beside if headers().get(word, ("",))[0] != key]
            if (
                key in _QUALIFIED
                and "per" not in words[:start]
                and all(qualifiers().get(word, "rule") != "rule" for word in others)
            ):
                is_qualifier = "".join(words[start:end]) in qualifiers()
                found.append(((is_qualifier, start - end, start), (key, rank, beside)))
    return min(found)[1] if found else None


def _in_two_languages(title: str) -> Column | None:
    """As in "Länge / Length", or a known word beside one in a script that the vocabulary lacks."""
    halves = [half.strip() for half in re.split(r"/|\||[\u2e80-\ud7ff]+", title) if squeezed(half)]
    if not halves or halves == [title]:
        return None
    meanings = [_meaning(half) for half in halves]
    if meanings[0].key and len({meaning.key for meaning in meanings}) == 1:
        return evolve(max(meanings, key=lambda meaning: bool(meaning.unit)), title=title)
    return None


def _hint(words: Sequence[str]) -> str | None:
    for word in words:
        key = headers().get(word, ("",))[0]
        if len(word) > 1 and key in _TELLING:
            return key
    return "rule" if any(qualifiers().get(word) == "rule" for word in words) else None
