"""Finds a font for every letter of a line, and has HarfBuzz shape those that the PDF's own fonts cannot set."""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import category, name, normalize

import uharfbuzz as hb
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from cgpack.model.text import JOINERS
from cgpack.report.drawing.direction import from_the_left, levels

OPEN_SANS = str(files("ttf_opensans") / "ttf" / "OpenSans-Regular.ttf")  # it has Greek and Cyrillic
EM = 1000  # all glyphs are measured in thousandths of the font's size
REGULAR = 400  # a weight


class Glyph(NamedTuple):
    font: int  # its place in `all_fonts`
    number: int  # 0 is the box that stands for a missing letter
    x: float
    y: float


class Run(NamedTuple):
    """A stretch of a line: either text in one of the PDF's fonts, or glyphs to be drawn as outlines."""

    words: str
    width: float  # at a size of 1
    font: str = ""
    glyphs: tuple[Glyph, ...] = ()


@lru_cache(10_000)
def runs(words: str, bold: bool) -> list[Run]:
    """From the left."""
    plain = "Helvetica-Bold" if bold else "Helvetica"
    if words.isascii():
        return [Run(words, pdfmetrics.stringWidth(words, plain, 1), plain)]
    letters = _letters(words)
    sides = levels([letter[0] for letter in letters])
    own = [_own_font(letter, plain) if side != 1 else None for letter, side in zip(letters, sides)]
    found = _fonts_for([letter for letter, font in zip(letters, own) if not font])
    # HarfBuzz shapes one script at a time, and the first word of a letter's name is its script.
    keys = [
        (side, font, "") if font else (side, found[letter], name(letter[0], "").partition(" ")[0])
        for letter, side, font in zip(letters, sides, own)
    ]
    stretches = []
    for (side, font, _), group in groupby(zip(keys, letters), lambda pair: pair[0]):
        text = "".join(letter for _, letter in group)
        if isinstance(font, str):
            stretches.append((side, Run(text, pdfmetrics.stringWidth(text, font, 1), font)))
        else:
            stretches.append((side, _shaped(text, font, side == 1, _han_language(words))))
    return from_the_left(stretches)


def lacks_letters(words: str) -> bool:
    return any(glyph.number == 0 for run in runs(words, False) for glyph in run.glyphs)


def _letters(words: str) -> list[str]:
    """Each with its accents, vowel signs and joiners."""
    letters: list[str] = []
    for sign in normalize("NFC", words):
        if letters and (category(sign).startswith("M") or sign in JOINERS):
            letters[-1] += sign
        else:
            letters.append(sign)
    return letters


def _own_font(letter: str, plain: str) -> str | None:
    if len(letter) > 1:
        return None
    if letter.encode("cp1252", "ignore"):
        return plain
    return str(_embedded().fontName) if ord(letter) in _embedded().face.charToGlyph else None


@cache
def _embedded() -> TTFont:
    pdfmetrics.registerFont(font := TTFont("OpenSans", OPEN_SANS))
    return font


def _fonts_for(letters: list[str]) -> dict[str, int]:
    """As few as will do, so that a word keeps to one style. A letter that none has gets the box of Open Sans."""
    votes = Counter(place for letter in set(letters) for place in _having(letter))
    return {letter: min(_having(letter), key=lambda at: (-votes[at], at), default=0) for letter in letters}


@cache
def _having(letter: str) -> list[int]:
    """The places of the fonts that have it. Joiners and variation selectors need no glyph."""
    codes = [ord(sign) for sign in letter if sign not in JOINERS and "VARIATION SELECTOR" not in name(sign, "")]
    return [place for place, font in enumerate(all_fonts()) if all(map(font.get_nominal_glyph, codes))]


@cache
def all_fonts() -> list[Any]:
    """Open Sans, and then this machine's, the most suitable first."""
    paths = {path for folder in _folders() for path in folder.rglob("*.[oOtT][tT][fFcC]")}
    ranked = [(_drawbacks(path, font), font) for path in sorted(paths) for font in _opened(path)]
    return [*_opened(Path(OPEN_SANS)), *(font for _, font in sorted(ranked, key=lambda pair: pair[0]))]


def _folders() -> list[Path]:
    """Those of Linux, macOS and Windows."""
    folders = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts", "$XDG_DATA_HOME/fonts"]
    folders += ["/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"]
    folders += ["$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"]
    expanded = (os.path.expanduser(os.path.expandvars(folder)) for folder in folders)
    return [Path(folder) for folder in expanded if os.path.isdir(folder)]


def _opened(path: Path) -> Iterator[Any]:
    """A file may hold several. Colour fonts have no plain outlines, and Apple's Last Resort has only placeholders."""
    with suppress(hb.HarfBuzzError, UnicodeError):  # it cannot be read
        blob = hb.Blob.from_file_path(str(path))
        for index in range(hb.Face(blob).count):
            tables = set((face := hb.Face(blob, index)).table_tags)
            if tables & {"glyf", "CFF ", "CFF2"} and not tables & {"COLR", "sbix"} and path.stem != "LastResort":
                font = hb.Font(face)
                font.scale = EM, EM
                font.set_variations({"wght": REGULAR})
                yield font


def _drawbacks(path: Path, font: Any) -> tuple[float, ...]:
    """The worst first: a font without rules for substitution cannot join letters."""
    return (
        not {"GSUB", "morx"} & set(font.face.table_tags),
        font.get_style_value(hb.StyleTag.SLANT_ANGLE) != 0,
        abs(font.get_style_value(hb.StyleTag.WEIGHT) - REGULAR),
        abs(font.get_style_value(hb.StyleTag.WIDTH) - 100),
        "mono" in path.stem.lower(),
        "sans" not in path.stem.lower(),
    )


def _han_language(words: str) -> str:
    """Some characters are drawn differently in China and in Japan. Kana, or a character that China lacks, tell."""
    if any(name(sign, "").startswith(("HIRAGANA", "KATAKANA")) for sign in words):
        return "ja"
    han = "".join(sign for sign in words if name(sign, "").startswith("CJK UNIFIED"))
    repertoires = {"zh-Hans": "gb2312", "zh-Hant": "big5"}
    return next((tag for tag, code in repertoires.items() if len(han.encode(code, "ignore")) == 2 * len(han)), "ja")


def _shaped(words: str, font: int, leftward: bool, language: str) -> Run:
    buffer = hb.Buffer()
    buffer.add_str(words)
    buffer.direction, buffer.language = "rtl" if leftward else "ltr", language
    buffer.guess_segment_properties()
    hb.shape(all_fonts()[font], buffer)
    glyphs, x = [], 0
    for info, position in zip(buffer.glyph_infos, buffer.glyph_positions):
        glyphs.append(Glyph(font, info.codepoint, x + position.x_offset, position.y_offset))
        x += position.x_advance
    return Run(words, x / EM, glyphs=tuple(glyphs))
