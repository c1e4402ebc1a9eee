"""Names and notes."""

import re
from collections.abc import Iterable
from itertools import groupby

JOINERS = "\u200c\u200d"  # they have no width, but Persian and Indian words are misspelt without them


def one_line(text: str) -> str:
    """Line breaks and control characters in a name must not break a line or drive a terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() or letter in JOINERS else " " for letter in text)


def in_ranges(numbers: Iterable[int], most: int = 12) -> str:
    """As "3, 5-9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most]]
    more = sum(map(len, runs[most:]))
    return ", ".join(words) + (f" and {more} more" if more else "")


def named_loads(numbers: Iterable[int], most: int = 12) -> str:
    numbers = list(numbers)
    return f"{'load' if len(numbers) == 1 else 'loads'} {in_ranges(numbers, most)}"


def with_row(name: str, row: int) -> str:
    """The name of an order table's row whose own is taken."""
    return f"{name} (row {row})"


def without_row(name: str) -> str:
    return re.sub(r" \(row \d+\)$", "", name)
