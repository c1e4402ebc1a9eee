"""Excel's number formats, as far as they change what a number says."""

import re
from functools import lru_cache

from cgpack.files.tables.sheets.cells import Shown

_TOKENS = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)


def formatted(number: float, number_format: str) -> float:
    if number_format == "General":
        return number
    before, digits, after = _sections(number_format)
    if not digits or number < 0 or not abs(number) < 1e15:
        return number
    # Each comma after the digits shows the number in thousands: 2500 as "2.5 m".
    scaled = number / 1000 ** (len(digits) - len(digits.rstrip(",")))
    shown = Shown.of(scaled, before + _filled(digits.replace(",", ""), scaled) + after)
    return shown if scaled == number or (isinstance(shown, Shown) and shown.unit) else number


def _filled(digits: str, number: float) -> str:
    if number % 1 or not re.fullmatch(r"0[0 /-]*", digits):
        return f"{number:.15g}"
    figures = list(f"{number:0{digits.count('0')}.0f}")
    placed = [figures.pop() if sign == "0" else sign for sign in reversed(digits)]
    return "".join([*figures, *reversed(placed)])


@lru_cache(1000)
def _sections(number_format: str) -> tuple[str, str, str]:
    """For a positive number: the text before the digits, their pattern, and the text after them."""
    tokens = _TOKENS.findall(number_format[:255])
    if any(re.match(r"\[[<>=]", token) for token in tokens):
        return "", "", ""  # the unit may then differ from cell to cell, while the numbers are all in one
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    places = [index for index, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    if not places:
        return "", "", ""
    end = places[-1] + 1
    while tokens[end : end + 1] == [","]:
        end += 1
    before, digits, after = tokens[: places[0]], tokens[places[0] : end], tokens[end:]
    return _literal(before), _literal(digits), _literal(after)


def _literal(tokens: list[str]) -> str:
    tokens = [re.sub(r"^\[\$([^-\]]+).*", r'"\1"', token) for token in tokens]  # as in [$cm], a currency's form
    shown = [token for token in tokens if token[0] not in "_*["]
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in shown)
