"""Reads an order for the plant's own stock, rules and units, with the answers that it has been given before."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import frozen

from cgpack.errors import InputError
from cgpack.files.fields import Faults
from cgpack.files.job_records import plain
from cgpack.files.jobs import JobReader, Locator, Source, beside, job_document, only_drawings, overridden
from cgpack.files.tables.options import TableOptions, table_options
from cgpack.files.tables.order_book import SIZES, Known, OrderBook, Origin
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import SAGGAR_LIMITS, Keys, Line, digest_of
from cgpack.plant.intake.answers import Form
from cgpack.plant.intake.settings import stock_keys

# The keys that no layout depends on.
TERMS = ("due", "ready", "note", "rush", "after", "wait_days", "saggar", *SAGGAR_LIMITS, "value", "share")
MOST_REMEMBERED = 20  # lines of one article, for what a new one is like


@frozen
class Row:
    """An order line as the table has it."""

    origin: Origin
    quantity: int
    keys: Keys  # the others

    @property
    def article(self) -> str:
        return self.origin.article

    @property
    def size(self) -> str:
        return size_of(self.keys)


def size_of(keys: Keys) -> str:
    return digest_of({key: keys[key] for key in SIZES if key in keys})


class Incoming:
    """An order that has been read, and does not count yet."""

    def __init__(self, ledger: Ledger, source: Source, overrides: Mapping[str, Any], locate: Locator = beside) -> None:
        settings = ledger.setting("job")
        flags = table_options(overrides.get("table", {}), Faults())
        document = _document(source, flags)
        if settings and document.get("units", settings["units"]) != settings["units"]:
            raise InputError(f"units: the order is in {document['units']}, and the plant in {settings['units']}")
        given = overridden({key: document[key] for key in _OF_AN_ORDER if key in document}, overrides)
        self.form = _form(ledger, source, document, given.get("table", {}), locate)
        if self.form:
            given["table"] = self.form.answers
        if settings:
            given = overridden(dict(settings), given) | {"stock": stock_keys(ledger)}
            given |= {key: settings.get(key) for key in ("kind", "units", "handling", "rules", "schedule")}
        self.book = OrderBook(cache(lambda article: _known_lines(ledger, article)))
        self.reader = JobReader(source, given, locate, self.book)
        self.is_whole = not only_drawings(document.get("items"))  # it may be the whole order book
        self.name = Path(self.reader.reading.source).name or str(document.get("title") or "an order")

    def rows(self) -> list[Row]:
        """Raises every fault and question of the reading."""
        rows, job = [], self.reader.job()
        if job.is_slitting:  # a strip's weight or run has become its quantity
            self.book.stated.add("quantity")
        for item, origin in zip(job.items, self.book.origins):
            keys = {key: value for key, value in plain(item).items() if key not in ("name", "quantity")}
            rows.append(Row(origin._replace(article=origin.article or item.name), int(item.wanted("solve")), keys))
        return rows


_OF_AN_ORDER = ("table", "drawings", "every_item")


def _document(source: Source, flags: TableOptions) -> Keys:
    """The reading proper will say what is wrong with one that cannot be opened."""
    with suppress(InputError):
        document = dict(source) if isinstance(source, Mapping) else job_document(Path(source), flags)
        return {key: value for key, value in document.items() if key not in _OF_AN_ORDER or isinstance(value, Mapping)}
    return {}


def _form(ledger: Ledger, source: Source, document: Keys, answers: Mapping[str, Any], locate: Locator) -> Form | None:
    if not isinstance(table := document.get("items"), str | PathLike):
        return None
    folder = Path() if isinstance(source, Mapping) else Path(source).parent
    with suppress(InputError):
        is_bare = not isinstance(source, Mapping) and table == Path(source)
        return Form(ledger, Path(table) if is_bare else locate(folder, str(table)), answers, "columns")
    return None


def _known_lines(ledger: Ledger, article: str) -> list[Known]:
    lines = ledger.lines.where("article = ?", article, last=MOST_REMEMBERED)
    lines.sort(key=lambda line: (line.is_finished, -line.part))
    return [Known(_usual_keys(ledger, line), line.size, line.is_finished) for line in lines]


def _usual_keys(ledger: Ledger, line: Line) -> Keys:
    """A further order of it follows the same article, but a line of its own."""
    keys = ledger.definition(line.part) | line.terms
    return keys | {"after": ledger.line(keys["after"]).article} if "after" in keys else keys
