"""What a pen is for: by the user's answers, or else by the name of its layer."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from cgpack.files.drawings.answers import ROLES, Answers, folded
from cgpack.files.drawings.curves import Pen
from cgpack.files.tables.vocabulary import squeezed, words_of

_SORTS = ("doubt", "note", "mark", "bend", "text", "hole", "cut")
GIVEN, NAMED = "as given", "by its name"


class Role(NamedTuple):
    name: str  # one of ROLES
    basis: str = ""  # none while only the geometry can tell
    hint: str = ""  # "mark" or "note", where the layer's name has such a word and does not settle it


def role_of(pen: Pen, answers: Answers) -> Role:
    """Of an answer for its layer and one for its colour, that which cuts less holds."""
    given = [dict(answers.layers).get(folded(pen.layer)), dict(answers.colours).get(pen.colour)]
    named = _by_name(pen.layer)
    if given == [None, "cut"] and named.name != "cut":  # a bend line in the colour of the cut is still no cut
        return named
    return Role(max(filter(None, given), key=ROLES.index), GIVEN) if any(given) else named


def names_a_role(layer: str) -> bool:
    return _by_name(layer) != Role("cut")


def cuts_nothing(layer: str) -> bool:
    return _by_name(layer).name != "cut"


def is_bend_note(text: str) -> bool:
    """As "UP 90° R1"."""
    return (mentions(text, "direction", "bend") and re.search(r"\d", text) is not None) or bool(
        re.search(r"° ?R", text)
    )


def mentions(text: str, *sorts: str) -> bool:
    return any(_is(word, sort) for word in words_of(text) for sort in sorts)


@lru_cache(10_000)
def _by_name(layer: str) -> Role:
    """All of its words must agree. "Center plate" is no layer of centre lines, and "Folding bracket" none of folds."""
    words = [word for word in words_of(re.sub(r"(?<=[a-z])(?=[A-Z])|\d+", " ", layer)) if not _is(word, "plain")]
    sorts = {next((sort for sort in _SORTS if _is(word, sort)), "unknown") for word in words}
    marks, is_mixed = sorts & {"mark", "bend"}, sorts & {"unknown", "doubt", "cut", "hole"}
    if squeezed(layer) in _words()["bend"][0]:
        return Role("mark", NAMED)
    if "note" in sorts and not is_mixed:
        return Role("ignore", NAMED)
    if marks:
        return Role("cut", hint="mark") if is_mixed else Role("mark", NAMED)
    if sorts & {"text", "doubt"}:
        return Role("cut", hint="note")
    is_cut = sorts == {"cut"} or ("hole" in sorts and "note" not in sorts)
    return Role("cut", NAMED) if is_cut else Role("cut")


def _is(word: str, sort: str) -> bool:
    whole, stems = _words()[sort]
    return word in whole or word.startswith(stems)


@cache
def _words() -> dict[str, tuple[set[str], tuple[str, ...]]]:
    listed = tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))
    entries = {sort: words.split(",") for sort, words in listed.items()}
    return {
        sort: ({squeezed(word) for word in words}, tuple(squeezed(word) for word in words if "*" in word))
        for sort, words in entries.items()
    }
