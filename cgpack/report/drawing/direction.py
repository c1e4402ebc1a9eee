"""Which letters of a line run from right to left: Unicode's bidirectional algorithm (UAX 9), for a line that begins
on the left and has no control characters."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import TypeVar
from unicodedata import bidirectional

Run = TypeVar("Run")
# A letter for each class, so that the rules can be patterns. Every other class is neutral, "o".
CLASSES = {"L": "L", "R": "R", "AL": "A", "EN": "E", "AN": "N", "ES": "s", "CS": "c", "ET": "t"}
CLOSING = {"(": ")", "[": "]", "{": "}"}


def levels(letters: Sequence[str]) -> list[int]:
    """For each letter: 0 from left to right, 1 from right to left, and 2 for a number among those."""
    classes = "".join(CLASSES.get(bidirectional(letter), "o") for letter in letters)
    classes = re.sub("A[^LRA]*", lambda found: found[0].replace("E", "N"), classes).replace("A", "R")  # W2, W3
    classes = re.sub("(?<=N)c(?=N)", "N", re.sub("(?<=E)[sc](?=E)", "E", classes))  # W4
    classes = re.sub("t*Et*", lambda found: "E" * len(found[0]), classes)  # W5
    classes = re.sub("(^|L)[^R]*", lambda found: found[0].replace("E", "L"), classes)  # W7
    classes = _with_brackets(letters, re.sub("[sct]", "o", classes))  # W6, N0
    classes = re.sub("(?<=[REN])o+(?=[REN])", lambda found: "R" * len(found[0]), classes)  # N1
    return [{"R": 1, "E": 2, "N": 2}.get(each, 0) for each in classes]


def from_the_left(runs: list[tuple[int, Run]]) -> list[Run]:
    """The runs of a line, given with their levels, in the order in which they stand."""
    return [run for _, run in _turned(_turned(runs, 2), 1)]


def _turned(runs: list[tuple[int, Run]], least: int) -> list[tuple[int, Run]]:
    groups = groupby(runs, lambda run: run[0] >= least)
    return [run for turns, group in groups for run in (reversed(list(group)) if turns else group)]


def _with_brackets(letters: Sequence[str], classes: str) -> str:
    """A pair runs from right to left if all that it holds does, and what comes before it."""
    opened: list[int] = []
    pairs = []
    for at, letter in enumerate(letters):
        if letter in CLOSING:
            opened.append(at)
        elif opened and letter == CLOSING[letters[opened[-1]]]:
            pairs.append((opened.pop(), at))
    for start, end in sorted(pairs):
        if inside := classes[start:end].strip("o"):
            side = "R" if "L" not in inside and classes[:start].rstrip("o").endswith(tuple("REN")) else "L"
            classes = classes[:start] + side + classes[start + 1 : end] + side + classes[end + 1 :]
    return classes
