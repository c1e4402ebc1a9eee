"""A drawing as plain shapes, made once and written as SVG, PDF or PNG. Points, with y running down the page."""

from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import east_asian_width

from attrs import Factory, define

from cgpack.model.text import one_line

INK = "#1a1a1a"
FAINT = "#666666"
Point = tuple[float, float]


class Style(NamedTuple):
    fill: str | None = None
    stroke: str | None = INK
    weight: float = 0.7
    dashed: bool = False


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    style: Style
    item: str = ""  # the key of the item that it shows


class Path(NamedTuple):
    """An outline, or a line."""

    points: Sequence[Point]
    style: Style = Style()
    item: str = ""
    closed: bool = True

    @property
    def is_outline(self) -> bool:
        return self.closed and len(self.points) > 2


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    words: str
    size: float = 9
    anchor: str = "start"  # or middle, or end
    bold: bool = False
    colour: str = INK
    upright: bool = True  # false: it reads from the bottom up


class Inset(NamedTuple):
    x: float
    y: float
    scene: "Scene"


@define
class Scene:
    width: float
    height: float
    shapes: list[Disc | Path | Text | Inset] = Factory(list)

    def add(self, *shapes: Disc | Path | Text | Inset) -> None:
        self.shapes += shapes


def rectangle(x: float, y: float, width: float, height: float, style: Style, item: str = "") -> Path:
    return Path(((x, y), (x + width, y), (x + width, y + height), (x, y + height)), style, item)


def text_width(words: str, size: float) -> float:
    """A generous estimate, since the font is the reader's."""
    if words.isascii():
        return size * (0.6 * len(words) + 0.15 * sum(map(str.isupper, words)))
    return size * sum(1.05 if east_asian_width(letter) in "WF" else 0.66 for letter in words)


def shortened(words: str, size: float, room: float) -> str:
    """The words on one line within the room. The middle goes, because part numbers differ at the end."""
    words = one_line(words)
    keep = min(len(words), int(room / size / 0.6))
    while text_width(short := words if keep == len(words) else _ends(words, keep), size) > room and keep > 2:
        keep -= 1
    return short


def _ends(words: str, keep: int) -> str:
    return words[: keep // 2] + "…" + words[len(words) - (keep - 1) // 2 :]
