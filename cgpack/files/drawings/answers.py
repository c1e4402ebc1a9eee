"""What a user can say where a drawing cannot speak for itself."""

import unicodedata
from collections.abc import Callable, Mapping
from typing import Any

from attrs import frozen

from cgpack.files.fields import Converter, one_of, quote, size
from cgpack.files.tables.doubts import Answer, quoted
from cgpack.model.job import MILLIMETRES
from cgpack.model.pens import Colour, colour_name, colour_of

ROLES = ("cut", "mark", "ignore")
FILE_UNITS = MILLIMETRES | {"pt": 25.4 / 72}


@frozen(kw_only=True)
class Answers:
    """docs/drawings.md describes them."""

    # For all of a shop's files: the job's `drawings`
    layers: tuple[tuple[str, str], ...] = ()
    colours: tuple[tuple[Colour, str], ...] = ()
    assume_units: str | None = None
    # For one file: the keys of its item
    file_units: str | None = None
    file_scale: float | None = None
    frame: str | None = None
    views: str | None = None
    islands: str | None = None
    open_lines: str | None = None
    close_gaps: float | None = None  # in the job's unit
    text: str | None = None


def folded(name: object) -> str:
    """CAD programs take no notice of a layer's letter case, and systems differ in how they store an accent."""
    return unicodedata.normalize("NFC", str(name)).strip().casefold()


def layer_is(layer: str, role: str) -> Answer:
    return Answer(f"--{role}-layer {quoted(layer)}", {"drawings": {"layers": {layer: role}}})


def colour_is(colour: Colour, role: str) -> Answer:
    name = colour_name(colour)
    return Answer(f"--{role}-colour {quoted(name)}", {"drawings": {"colours": {name: role}}})


def key_is(key: str, *values: str | float) -> list[Answer]:
    table = "drawings" if key in SHOP_KEYS else "every_item"
    words = [value if isinstance(value, str) else f"{value:g}" for value in values]
    return [Answer(f"--{key.replace('_', '-')} {word}", {table: {key: value}}) for word, value in zip(words, values)]


def _roles(name_of: Callable[[object], Any]) -> Converter:
    def convert(given: Any) -> tuple[tuple[Any, str], ...]:
        if not isinstance(given, Mapping):
            raise ValueError(f'must be a table such as {{ "2" = "mark" }}, not {quote(given)}')
        return tuple({name_of(name): one_of(*ROLES)(role) for name, role in given.items() if role is not None}.items())

    return convert


SHOP_KEYS: dict[str, Converter] = {
    "layers": _roles(folded),
    "colours": _roles(colour_of),
    "assume_units": one_of(*FILE_UNITS),
}
CHOICES = {
    "file_units": tuple(FILE_UNITS),
    "frame": ("drop", "keep"),
    "views": ("drop", "keep"),
    "islands": ("parts", "holes", "scrap"),
    "open_lines": ROLES,
    "text": ("mark", "ignore"),
}
FILE_KEYS: dict[str, Converter] = {key: one_of(*choices) for key, choices in CHOICES.items()}
FILE_KEYS |= {"file_scale": size, "close_gaps": size}
