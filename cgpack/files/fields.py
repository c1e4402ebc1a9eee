"""Checks the values of a file key by key, and gathers every fault before giving up."""

import math
import numbers
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from difflib import get_close_matches
from typing import Any, cast

from cgpack.errors import Fault, InputError, Place
from cgpack.files.dates import parse_date
from cgpack.model.limits import SIZE, SMALLEST_SIZE, Limit

Converter = Callable[[Any], Any]  # raises ValueError with the cause
MOST_FAULTS = 100


class Faults:
    """A place that is only words leads to no cell or field of the page."""

    def __init__(self, source: str = "") -> None:
        self._source = source
        self.found: list[Fault] = []

    def add(self, place: Place | str, cause: str) -> None:
        self.found.append(Fault(cause, _as_place(place), self._source))

    def raise_if_any(self) -> None:
        if self.found:
            more = len(self.found) - MOST_FAULTS
            raise InputError(*self.found[:MOST_FAULTS], *([f"... and {more} more"] if more > 0 else []))

    def table(
        self, given: Any, place: Place | str, keys: Mapping[str, Converter], required: Iterable[str] = ()
    ) -> dict[str, Any]:
        """The keys whose values are good. A null counts as absent."""
        if not isinstance(given, Mapping):
            self.add(place, f"must be a table of keys and values, not {quote(given)}")
            return {}
        good = {}
        for key, value in given.items():
            if key not in keys:
                self.add(_as_place(place).about(str(key)), f"unknown key {quote(key)}{suggestion(str(key), keys)}")
            elif value is not None:
                try:
                    good[key] = keys[key](value)
                except ValueError as error:
                    self.add(_as_place(place).at(key), str(error))
        for key in required:
            if given.get(key) is None:
                self.add(_as_place(place).about(key), f"{key} is missing")
        return good


def _as_place(place: Place | str) -> Place:
    return place if isinstance(place, Place) else Place(place)


def suggestion(word: str, valid: Collection[str]) -> str:
    nearest = get_close_matches(word.lower()[:50], list(valid), n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else f"; valid are {', '.join(valid)}"


def quote(value: Any) -> str:
    text = "a huge number" if isinstance(value, int) and abs(value) > 10**60 else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def finite(value: Any) -> float:
    if type(value) in (int, float) and -1e30 < value < 1e30:  # the abstract types below are slow to test
        return cast(float, value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        wanted = "a number, without quotes" if isinstance(value, str) else "a number"
        raise ValueError(f"must be {wanted}, not {quote(value)}")
    number: Any = value
    if not -1e30 < number < 1e30:
        raise ValueError(f"must be a finite number, not {quote(value)}")
    return int(number) if isinstance(value, numbers.Integral) else float(number)


def amount(value: Any) -> float:
    if (number := finite(value)) < 0:
        raise ValueError(f"must not be negative, and is {value}")
    if number > 1e12:
        raise ValueError(f"must be at most 1e12, and is {value}")
    return number


def distance(value: Any) -> float:
    if finite(value) > SIZE.most:
        raise ValueError(SIZE.refusal(f"it is {value}"))
    return amount(value)


def coordinate(value: Any) -> float:
    distance(abs(number := finite(value)))
    return number


def size(value: Any) -> float:
    if finite(value) <= 0:
        raise ValueError(f"must be more than 0, and is {value}")
    if value < SMALLEST_SIZE:
        raise ValueError(f'it is {value}; the limit "smallest size" is {SMALLEST_SIZE}, so use a smaller unit')
    return distance(value)


def fraction(value: Any) -> float:
    if not 0 <= (number := finite(value)) <= 1:
        raise ValueError(f"must be from 0 to 1, and is {value}")
    return number


def whole(least: float = -math.inf, limit: Limit | None = None) -> Converter:
    def convert(value: Any) -> int:
        if (number := finite(value)) % 1:
            raise ValueError(f"must be a whole number, and is {value}")
        if number < least:
            raise ValueError(f"must be at least {least}, and is {value}")
        if limit and number > limit.most:
            raise ValueError(limit.refusal(f"it is {value}"))
        return int(number)

    return convert


def text(value: Any) -> str:
    """A part number may be written without quotes."""
    if isinstance(value, bool) or not isinstance(value, str | int) or not (words := str(value)).strip():
        raise ValueError(f"must be text that is not empty, not {quote(value)}")
    if not words.isascii() and any("\ud800" <= letter <= "\udfff" for letter in words):
        raise ValueError("holds half of a character (a lone surrogate)")
    return words


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {quote(value)}")
    return value


def day(value: Any) -> date:
    if not isinstance(value, date | str):
        raise ValueError(f"must be a date such as 2027-01-04, not {quote(value)}")
    moment = value if isinstance(value, date) else parse_date(value.strip(), None)
    if not 1900 <= moment.year <= 3000:
        raise ValueError(f"the year {moment.year} cannot be meant")
    return date(moment.year, moment.month, moment.day)


def read_date(name: str, value: Any) -> date:
    """For a date that comes on its own, as a flag or an argument."""
    try:
        return day(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def one_of(*choices: str) -> Converter:
    def convert(value: Any) -> str:
        if not isinstance(value, str) or value.strip().lower() not in choices:
            raise ValueError(f"{quote(value)} is not valid{suggestion(quote(value).strip(chr(39)), choices)}")
        return value.strip().lower()

    return convert


def list_of(convert: Converter, limit: Limit | None = None) -> Converter:
    def convert_all(values: Any) -> tuple[Any, ...]:
        if not isinstance(values, list | tuple):
            raise ValueError(f"must be a list in square brackets, not {quote(values)}")
        if limit and len(values) > limit.most:
            raise ValueError(limit.refusal(f"it has {len(values):,} entries"))
        return tuple(map(convert, values))

    return convert_all


def as_given(value: Any) -> Any:
    """For a value that is checked in a step of its own."""
    return value
