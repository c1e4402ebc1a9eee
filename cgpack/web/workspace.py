"""What the page is working on: one order, with its files and its settings. Every tab shows the same."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.drawings.answers import FILE_KEYS
from cgpack.files.job_records import job_mapping
from cgpack.files.jobs import DRAWINGS, JobReader, Locator, overridden
from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.reading import Reading
from cgpack.kinds.registry import kind_of_drawings
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.web.order.contents import contents_of
from cgpack.web.order.rows import JOINS, as_rows, joined, one_for_each_part, title_of_drawings, typed_value
from cgpack.web.uploads import EXAMPLES, EXAMPLES_FOLDER, Files, Upload, Uploads

LASTING = (
    "units",
    "handling",
    "stock",
    "rules",
    "schedule",
    "rates",
    "drawings",
    "house_patterns",
)  # they outlast an order
SETTINGS = (*LASTING, "title", "kind", "every_item", "table")
FORM_KEYS = ("length", "width", "diameter", "outline", "holes", "part")  # what a drawing of stock replaces
JOB_FILES = (".toml", ".json")
NOT_READY = "The order still has a fault or an open question."
TYPED_ROWS = "Typed rows.csv"
BLANK_TABLE = b"Name,Quantity,Diameter,Length,Width,Height,Note\n"


class Snapshot(NamedTuple):
    document: dict[str, Any]
    files: Files
    parts: dict[str, int]
    opening: Findings


def _as_a_job(document: dict[str, Any], locate: Locator) -> Reading:
    return JobReader(document, {}, locate).reading


class Workspace:
    def __init__(
        self,
        folder: Path,
        begins: Callable[[Plan | None], None] = lambda plan: None,
        read: Callable[[dict[str, Any], Locator], Reading] = _as_a_job,
    ) -> None:
        """`begins` is told of each new order, with the plan that came with it."""
        self.uploads, self._begins, self._reader = Uploads(folder), begins, read
        self.document: dict[str, Any] = {}  # with the keys of a job, as far as they are given
        self.reading = Reading()
        self.revision = 0
        self._parts: dict[str, int] = {}  # of each drawing, when its rows were made
        self._opening = Findings()  # about a job's own file, which is read only once

    def snapshot(self) -> Snapshot:
        """No part of the document is ever changed in place, so it needs no copy."""
        return Snapshot(self.document, self.uploads.snapshot(), self._parts, self._opening)

    def restore(self, snapshot: Snapshot) -> None:
        self.document, files, self._parts, self._opening = snapshot
        self.uploads.restore(files)
        self._read()

    def open(self, names: Sequence[str]) -> None:
        dropped = self.uploads.dropped(names)
        self.take(dropped, anew=not self._drawing_rows())

    def order_among(self, dropped: Sequence[Upload]) -> Upload | None:
        """The one file that is an order of its own, and not one that the order at hand lacks."""
        others = [upload for upload in dropped if upload.path.suffix.lower() not in DRAWINGS]
        others = [upload for upload in others if not self.uploads.is_missed(upload)]
        orders = [upload for upload in others if upload.path.suffix.lower() in JOB_FILES] or others
        if len(orders) > 1:
            raise InputError("Drop one order at a time, together with the files that it names.")
        return orders[0] if orders else None

    def names_its_files(self) -> bool:
        """Whether a drawing that is dropped can only be one that the order refers to."""
        return bool(self.uploads.missing or (self.reading.drawings and not self._drawing_rows()))

    def has_drawing_rows(self) -> bool:
        return bool(self._drawing_rows())

    def is_drawing_of_stock(self, upload: Upload) -> bool:
        return upload.name in self._stock_files()

    def take(self, dropped: Sequence[Upload], anew: bool) -> None:
        """An order replaces the one at hand. Drawings are added to it, unless they are to begin it `anew`."""
        if order := self.order_among(dropped):
            self._open_order(order, dropped)
        elif self.names_its_files():
            self.uploads.add(dropped)
        else:
            of_stock = [upload for upload in dropped if self.is_drawing_of_stock(upload)]
            self.uploads.add(of_stock)
            if parts := [upload for upload in dropped if upload not in of_stock]:
                self._add_drawings(parts, anew)
        self._read()

    def begin_with_drawings(self, dropped: Sequence[Upload]) -> None:
        self._add_drawings(dropped, anew=True)
        self._read()

    def join(self, order: Upload, files: Sequence[Upload]) -> None:
        """Its items are added to those at hand, as soon as no question about it is open."""
        first, (document, _, opening) = as_rows(self.document, self.job()), contents_of(order, {})
        if not isinstance(document.get("items"), str) and document.get("units", "mm") != self.job().units:
            raise InputError(f"{order.name} is in {document.get('units', 'mm')}, and the order in {self.job().units}.")
        own = {key: document[key] for key in ("items", "kind", "table", "every_item") if key in document}
        self.document = {key: value for key, value in first.items() if key != "kind"} | own | {JOINS: first}
        self._keep_warnings(opening)
        self.uploads.add(files)
        self.uploads.replaced.pop(order.name, None)
        self._read()

    def draw_stock(self, index: int, dropped: Sequence[Upload]) -> None:
        """That stock takes its outline from the drawing."""
        stock = self.document.get("stock") or [{}]
        if len(dropped) != 1 or not (isinstance(stock, list) and index < len(stock)):
            raise InputError("Choose one drawing, for a stock that is listed.")
        (upload,) = self.uploads.told_apart(dropped, [upload.name for upload in self.uploads.current])
        self.uploads.add([upload])
        kept = {key: value for key, value in stock[index].items() if key not in FORM_KEYS}
        self.change_settings({"stock": [*stock[:index], kept | {"file": upload.name}, *stock[index + 1 :]]})

    def open_example(self, name: str) -> None:
        if name not in EXAMPLES:
            raise InputError(f"There is no example {name!r}.")
        paths = EXAMPLES_FOLDER / f"{EXAMPLES[name]}.toml", *EXAMPLES_FOLDER.glob("drawings/*")
        files = [self.uploads.made(path.name, path.read_bytes(), is_example=True) for path in paths]
        self._open_order(files[0], files)
        self._read()

    def open_rows(self, text: str) -> None:
        self.take([self.table_of(text)], anew=True)

    def table_of(self, text: str) -> Upload:
        """Rows as they were pasted; with none, an empty table to type in."""
        return self.uploads.made(
            "Pasted rows.tsv" if text else TYPED_ROWS, text.encode("utf-8", "replace") or BLANK_TABLE
        )

    def use_earlier_files(self) -> None:
        self.uploads.add(self.uploads.on_offer())
        self._read()

    def keep_both(self, name: str) -> None:
        """A drawing that took the place of another was a second part, and no new revision."""
        if name not in self.uploads.replaced or not self._drawing_rows():
            raise InputError(f"No drawing was replaced by {name!r}.")
        new, old = Upload(name, self.uploads.locate(Path(), name)), self.uploads.replaced[name]
        self.uploads.add([old._replace(name=name)])
        del self.uploads.replaced[name]
        self._add_drawings(self.uploads.told_apart([new], [row["file"] for row in self._drawing_rows()] + [name]))
        self._read()

    def clear(self) -> None:
        self._begins(None)
        self.uploads.begin()
        self.start_with(self.lasting_settings())

    def start_with(self, document: dict[str, Any]) -> None:
        self.document, self._parts, self._opening = document, {}, Findings()
        self._read()

    def job(self) -> Job:
        if self.reading.job is None:
            raise InputError(NOT_READY)
        return self.reading.job

    def lasting_settings(self) -> dict[str, Any]:
        settings = {key: self.document[key] for key in LASTING if key in self.document}
        if isinstance(schedule := settings.get("schedule"), dict):  # what is booked is about this order's items
            settings["schedule"] = {key: value for key, value in schedule.items() if key != "booked"}
        if self._stock_files() and (job := self.reading.job) and len(job.stock) == len(settings["stock"]):
            # A drawing stays with its order, so its outline goes on in its place.
            pairs = zip(settings["stock"], job_mapping(job)["stock"])
            settings["stock"] = [read if "file" in given else given for given, read in pairs]
        return settings

    def change_settings(self, settings: dict[str, Any]) -> None:
        """Each key is replaced whole, and None takes it away."""
        changed = self.document | {key: settings[key] for key in SETTINGS if key in settings}
        self.document = {key: value for key, value in changed.items() if value not in (None, {}, [])}
        self._read()

    def answer(self, overrides: dict[str, Any], names: Sequence[str] = ()) -> None:
        """An answer about the drawings of these `names` goes into their own rows, if they have any."""
        rows, keys = [row for row in self._drawing_rows() if row["file"] in names], overrides.get("every_item")
        if rows and isinstance(keys, dict) and keys.keys() <= FILE_KEYS.keys():
            self._list([row | keys if row in rows else row for row in self.document["items"]])
            overrides = {}
        self.change_settings(overridden(dict(self.document), overrides))

    def edit(self, row: int, column: str, text: str) -> None:
        """A table's cell, by its column's number; or an item's key."""
        items = self.document.get("items")
        if isinstance(items, str):
            return self.answer({"table": {"cells": {f"R{row}C{column}": text}}})
        if not isinstance(items, list) or not 0 < row <= len(items) + 1:
            raise InputError(f"There is no row {row}.")
        item = items[row - 1] if row <= len(items) and isinstance(items[row - 1], dict) else {}
        item = {key: value for key, value in (item | {column: typed_value(column, text)}).items() if value != ""}
        self._list([*items[: row - 1], *([item] if item else []), *items[row:]])
        self._read()

    def remove(self, row: int) -> None:
        if isinstance(items := self.document.get("items"), list):
            self._list([item for number, item in enumerate(items, 1) if number != row])
            return self._read()
        cells = next((each.cells for each in self.reading.rows if each.number == row), ())
        self.answer({"table": {"cells": {f"R{row}C{column}": "" for column in range(1, len(cells) + 1)}}})

    def _list(self, rows: list[Any]) -> None:
        self.document = self.document | {"items": rows}

    def _open_order(self, order: Upload, files: Sequence[Upload]) -> None:
        self.document, plan, self._opening = contents_of(order, self.lasting_settings())
        self._parts = {}
        self.uploads.begin(files, order.name)
        self._begins(plan)

    def _keep_warnings(self, more: Findings) -> None:
        """A table's own warnings would go with the table, once its rows are listed."""
        of_table = self.reading.doubts if self.reading.rows else self._opening.doubts
        doubts = (evolve(doubt, rows=(), column=None) for doubt in (*of_table, *more.doubts))
        self._opening = Findings(doubts=list(dict.fromkeys(evolve(doubt, answers=()) for doubt in doubts)))

    def _stock_files(self) -> list[str]:
        stock = self.document.get("stock")
        units = stock if isinstance(stock, list) else []
        return [Path(str(unit["file"])).name for unit in units if isinstance(unit, dict) and "file" in unit]

    def _drawing_rows(self) -> list[dict[str, Any]]:
        items = self.document.get("items")
        return [item for item in items if isinstance(item, dict) and "file" in item] if isinstance(items, list) else []

    def _add_drawings(self, dropped: Sequence[Upload], anew: bool = False) -> None:
        if anew:
            self._begins(None)
            self.uploads.begin()
            self.document, self._parts, self._opening = self.lasting_settings() | {"items": []}, {}, Findings()
        elif not self._drawing_rows():
            self.document = as_rows(self.document, self.job()) | {"kind": kind_of_drawings().name}
            self._keep_warnings(Findings())
        dropped = self.uploads.told_apart(dropped)
        self.uploads.add(dropped)
        for upload in dropped:
            rows, stem = self.document["items"], Path(upload.name).stem
            if not any(self.uploads.answers_to(upload, row["file"]) for row in self._drawing_rows()):
                names = (row.get("name", Path(str(row.get("file"))).stem) for row in rows if isinstance(row, dict))
                self._list([*rows, {"file": upload.name, "name": upload.name if stem in names else stem}])

    def _read(self) -> None:
        self.revision += 1
        self.reading = self._reading()
        if JOINS in self.document and self.reading.job:
            self._keep_warnings(Findings())
            self.document = joined(self.document, self.reading.job)
            self.reading = self._reading()
        if self._one_row_for_each_part():
            self.reading = self._reading()

    def _reading(self) -> Reading:
        self.uploads.start_reading()
        if "items" not in self.document:
            return Reading()
        document = {key: value for key, value in self.document.items() if key != JOINS}
        if files := list(dict.fromkeys(str(row["file"]) for row in self._drawing_rows())):
            document.setdefault("title", title_of_drawings(files))
        reading = self._reader(document, self.uploads.locate)
        unanswerable = (evolve(doubt, answers=()) for doubt in self._opening.doubts)
        return evolve(reading, doubts=(*unanswerable, *reading.doubts))

    def _one_row_for_each_part(self) -> bool:
        """So that they can have different quantities. An answer or a new file may change how many there are."""
        parts = {drawing.name: drawing.parts for drawing in self.reading.drawings if drawing.parts}
        stale = {file for file, count in parts.items() if self._parts.get(file, count) != count}
        rows = one_for_each_part(self.document["items"], parts, stale) if self._drawing_rows() else []
        self._parts = self._parts | parts
        if not rows or rows == self.document["items"]:
            return False
        self._list(rows)
        return True
