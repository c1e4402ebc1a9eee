"""The one place where a user's file becomes text."""

import codecs
import logging
from itertools import pairwise
from pathlib import Path

from cgpack.errors import InputError, file_error
from cgpack.files.tables.doubts import Findings, option
from cgpack.model.limits import FILE_BYTES, Limit

MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
]


def read_bytes(path: Path, limit: Limit = FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(min(path.stat().st_size or limit.most, limit.most) + 1)
    except (OSError, ValueError) as error:
        raise file_error(path, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limit.most:
        raise file_error(path, limit.refusal(f"it has more than {limit.most:,} bytes"))
    return data


def read_text(
    path: Path, encoding: str | None = None, limit: Limit = FILE_BYTES, findings: Findings | None = None
) -> str:
    """The file's text with plain line ends, however an editor or a spreadsheet saved it.

    A guess at its code page is told to `findings`, or else logged.
    """
    data = read_bytes(path, limit)
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or unmarked_encoding(path, data, findings)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"encoding: {encoding!r} is not known; try utf-8 or cp1252") from None
    except UnicodeError as error:
        raise file_error(path, f"it is not {encoding} text ({error})") from None
    if "\0" in text:
        raise file_error(path, "it is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def unmarked_encoding(path: Path, data: bytes, findings: Findings | None) -> str:
    if data.count(0) > len(data) / 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if 0 in data:
        raise file_error(path, "it is not a text file")
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        lenient = data.decode("utf-8", "replace")
        if sum(not letter.isascii() for letter in lenient) > 4 * lenient.count("\ufffd"):
            line = data.count(b"\n", 0, error.start) + 1
            cause = "a byte is not UTF-8, though the rest is; retype that line"
            raise file_error(path, cause, f"line {line}") from None
        page = _code_page(data)
        cause = f"it is not UTF-8, and was read as {page}, so check the names"
        if findings is None:
            logging.getLogger("cgpack").warning(f"{path}: {cause}. If they look wrong, give --encoding.")
        else:
            findings.warn(path.name, cause, [option("encoding", page)])
        return page
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Western text has its accented letters mostly singly; runs of them mean another script, which is then guessed."""
    high = [byte > 127 for byte in data]
    in_runs = sum(a and b for a, b in pairwise(high))
    if in_runs < 0.4 * sum(high):
        central = any(byte in b"\x8d\x8f\x9d\x81\x90\x9f\xa5\xb9\xb3" for byte in data) and b"m\xb3" not in data
        return "cp1250" if central else "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in data.replace(b",", b" ").replace(b";", b" ").split() if not word.isascii())
    guess = from_bytes(words[:100_000], cp_isolation=CODE_PAGES).best()
    return guess.encoding if guess else "cp1252"
