"""Looks words up in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

_SIGNS = dict.fromkeys("ø⌀∅φ", " dia ") | dict.fromkeys(("#", "№", "n°", "nº"), " no ") | {"×": " x "}
_WORD = re.compile(r"[^\W_]+")
_SAME = {"number": "no", "nr": "no", "num": "no", "numero": "no"}


class Export(NamedTuple):
    headers: frozenset[str]
    meanings: dict[str, str]


@lru_cache(100_000)
def words_of(text: str) -> tuple[str, ...]:
    text = text.casefold()
    if "#" in text or not text.isascii():
        for sign, word in _SIGNS.items():
            text = text.replace(sign, word)
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return tuple([_SAME.get(word, word) for word in _WORD.findall(text)])


def squeezed(text: str) -> str:
    return "".join(words_of(text))


@cache
def headers() -> dict[str, tuple[str, int]]:
    """Each known header's meaning, and its rank: the earlier in the file, the lower."""
    known: dict[str, tuple[str, int]] = {}
    for language in _vocabulary()["headers"].values():
        for meaning, listed in language.items():
            for header in _entries(listed):
                known.setdefault(header, (meaning, len(known)))
    return known


@cache
def store_headers() -> dict[str, str]:
    """Those that have a meaning of their own in the store's table."""
    return {header: key for key, listed in _vocabulary()["store"].items() for header in _entries(listed)}


@cache
def qualifiers() -> dict[str, str]:
    """Each word that may stand beside a header's main word, and the form that it gives."""
    forms = reversed(_vocabulary()["qualifiers"].items())
    return {word: form for form, listed in forms for word in _entries(listed)}


@cache
def cell_words(sort: str) -> frozenset[str]:
    return frozenset(_entries(_vocabulary()["cells"][sort]))


def says(text: str, sort: str) -> bool:
    return squeezed(text) in cell_words(sort)


@cache
def months() -> dict[str, int]:
    listed = enumerate(_vocabulary()["dates"]["months"], 1)
    return {name: number for number, names in listed for name in _entries(names)}


@cache
def firings() -> dict[str, int]:
    """Each word for a firing, with its rank."""
    listed = enumerate(_vocabulary()["firings"]["in_order"])
    return {name: rank for rank, names in listed for name in _entries(names)}


@cache
def exports() -> list[Export]:
    return [Export(frozenset(_entries(each["headers"])), each["meanings"]) for each in _vocabulary()["exports"]]


def _entries(listed: str) -> list[str]:
    return [squeezed(entry) for entry in listed.split(",")]


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
