"""Dates as people write them."""

import re
import warnings
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from cgpack.files.tables.vocabulary import months, squeezed
from cgpack.model.firing.calendar import WEEKDAYS

# A day, a month and a year in figures, wherever they stand among a weekday and a time.
SHORT = re.compile(r"(?<![\d:./-])(\d{1,2}) ?([./ -]) ?(\d{1,2}) ?(?:\2| ) ?(\d{4}|\d\d)(?![\d:])")
EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


class TwoOrders(ValueError):
    """The day or the month could come first."""


def date_order(texts: Iterable[str]) -> str | None:
    """ "dmy" or "mdy", if some date can be read in only one way and none contradicts it."""
    orders = set()
    for text in texts:
        if found := _in_figures(text):
            possible = [order for order in ("dmy", "mdy") if _as_date(found, order)]
            on_weekday = [order for order in possible if _weekday_agrees(_as_date(found, order), text)]
            orders |= next(({left[0]} for left in (possible, on_weekday) if len(left) == 1), set())
    return orders.pop() if len(orders) == 1 else None


def parse_date(text: str, order: str | None) -> date:
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's day number, with its format lost
        return EXCEL_EPOCH + timedelta(int(text[:5]))
    found = _in_figures(text)
    day = _ordered(found, text, order) if found else _in_words(text[:60])
    if day is None:
        raise ValueError(f"{text[:40]!r} is not a whole date; write it as 2027-01-04")
    return day


def _in_figures(text: str) -> re.Match[str] | None:
    if (packed := re.fullmatch(r"(\d\d)(\d\d)(20\d\d)", text)) and not re.fullmatch(r"20\d\d[01]\d[0-3]\d", text):
        text = "/".join(packed.groups())
    return SHORT.search(text[:60])


def _ordered(found: re.Match[str], text: str, order: str | None) -> date | None:
    if order == "ymd" and len(found[4]) == 2:
        return _in_words(f"20{found[1]:0>2}-{found[3]}-{found[4]}")
    days = {each: day for each in ("dmy", "mdy") if (day := _as_date(found, each))}
    if len(set(days.values())) < 2:
        return next(iter(days.values()), None)
    # Dots go with the day first, wherever they are in use.
    order = (order if order in days else None) or date_order([text]) or ("dmy" if found[2] == "." else None)
    if order is None:
        raise TwoOrders(f"{text[:40]!r} could have the day or the month first; write it as 2027-01-04")
    return days[order]


def _as_date(found: re.Match[str], order: str) -> date | None:
    day, month = (int(found[1]), int(found[3])) if order == "dmy" else (int(found[3]), int(found[1]))
    year = 2000 + int(found[4]) if len(found[4]) == 2 else int(found[4])
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _weekday_agrees(day: date | None, text: str) -> bool:
    return day is not None and WEEKDAYS[day.weekday()] in text.lower()


def _in_words(text: str) -> date | None:
    if re.fullmatch(r"\d{6}", text):  # 040127 has three readings
        return None
    from dateutil import parser  # slow to load

    text = re.sub(r"[^\W\d]+\.?", _in_english, text)
    try:
        with warnings.catch_warnings(action="ignore"):
            # Two different defaults show up a date that lacks its year, month or day.
            first, second = (
                parser.parse(text, default=datetime(year, n, n)).date() for year, n in ((2000, 1), (2004, 3))
            )
    except (ValueError, ArithmeticError):
        return None
    return first if first == second else None


def _in_english(word: re.Match[str]) -> str:
    plain = squeezed(word[0])
    if plain in ("de", "г"):  # as in "4 de enero de 2027"
        return " "
    return _MONTHS[months()[plain] - 1] if plain in months() else word[0]
