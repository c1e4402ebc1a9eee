"""What the page is working on: one order, with its files and its settings. Every tab shows the same."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.documents import parse_document
from cgpack.files.drawings.answers import FILE_KEYS
from cgpack.files.job_records import job_mapping
from cgpack.files.jobs import DRAWINGS, JobReader, Locator, job_document, overridden
from cgpack.files.plans import read_plan
from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.numbers import list_entries, parse_measure
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.reading import Reading
from cgpack.files.text import read_text
from cgpack.kinds.checker import check_plan
from cgpack.kinds.cutting import without_cut_remnants
from cgpack.model.decimals import tidy
from cgpack.model.job import Job
from cgpack.model.limits import PLAN_BYTES
from cgpack.model.plan import Plan
from cgpack.web.uploads import EXAMPLES, EXAMPLES_FOLDER, Upload, Uploads

LASTING = ("units", "handling", "stock", "rules", "schedule", "rates", "drawings")  # the keys that outlast an order
SETTINGS = (*LASTING, "title", "kind", "every_item", "table")
FORM_KEYS = ("length", "width", "diameter", "outline", "holes", "part")  # what a drawing of stock replaces
NOT_READY = "The order still has a fault or an open question."
BLANK_TABLE = b"Name,Quantity,Diameter,Length,Width,Height,Note\n"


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

    def open(self, names: Sequence[str]) -> None:
        """Files join the order at hand if it lacks them, and so do drawings if it is made of drawings."""
        dropped = self.uploads.dropped(names)
        others = [upload for upload in dropped if upload.path.suffix.lower() not in DRAWINGS]
        others = [upload for upload in others if not self.uploads.is_missed(upload)]
        orders = [upload for upload in others if upload.path.suffix.lower() in (".toml", ".json")] or others
        if len(orders) > 1:
            raise InputError("Drop one order at a time, together with the files that it names.")
        if orders:
            self._open_order(orders[0], dropped)
        elif self.uploads.missing or (self.reading.drawings and not self._drawing_rows()):
            self.uploads.add(dropped)
        else:
            of_stock = [upload for upload in dropped if upload.name in self._stock_files()]
            self.uploads.add(of_stock)
            if parts := [upload for upload in dropped if upload not in of_stock]:
                self._add_drawings(parts)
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
        """As they were pasted; with none, an empty table to type in."""
        name = "Pasted rows.tsv" if text else "Typed rows.csv"
        table = self.uploads.made(name, text.encode("utf-8", "replace") or BLANK_TABLE)
        self._open_order(table, [table])
        self._read()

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
            for row in rows:
                row |= keys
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
        item = {key: value for key, value in (item | {column: _typed(column, text)}).items() if value != ""}
        items[row - 1 : row] = [item] if item else []
        self._read()

    def remove(self, row: int) -> None:
        if isinstance(items := self.document.get("items"), list):
            del items[row - 1 : row]
            return self._read()
        cells = next((each.cells for each in self.reading.rows if each.number == row), ())
        self.answer({"table": {"cells": {f"R{row}C{column}": "" for column in range(1, len(cells) + 1)}}})

    def _open_order(self, order: Upload, files: Sequence[Upload]) -> None:
        path, plan, opening = order.path, None, Findings()
        is_json = path.suffix.lower() == ".json"
        if is_json and "patterns" in parse_document(path, read_text(path, limit=PLAN_BYTES), as_json=True):
            if faults := check_plan(plan := read_plan(path)):
                raise InputError(f"{path.name} is not a valid plan:", *faults[:5])
            plan = without_cut_remnants(plan)
            document = job_mapping(plan.job)
        else:
            document = job_document(path, TableOptions(), opening)
            if document == {"items": path}:
                document = self.lasting_settings() | {"items": order.name}
            document = json.loads(json.dumps({"title": path.stem} | document, default=str))
        self.document, self._parts, self._opening = document, {}, opening
        self.uploads.begin(files, order.name)
        self._begins(plan)

    def _stock_files(self) -> list[str]:
        stock = self.document.get("stock")
        units = stock if isinstance(stock, list) else []
        return [Path(str(unit["file"])).name for unit in units if isinstance(unit, dict) and "file" in unit]

    def _drawing_rows(self) -> list[dict[str, Any]]:
        items = self.document.get("items")
        return [item for item in items if isinstance(item, dict) and "file" in item] if isinstance(items, list) else []

    def _add_drawings(self, dropped: Sequence[Upload]) -> None:
        if not self._drawing_rows():
            self._begins(None)
            self.uploads.begin()
            self._opening = Findings()
            self.document, self._parts = self.lasting_settings() | {"title": dropped[0].path.stem, "items": []}, {}
        dropped = self.uploads.told_apart(dropped)
        self.uploads.add(dropped)
        for upload in dropped:
            rows, stem = self._drawing_rows(), Path(upload.name).stem
            if not any(self.uploads.answers_to(upload, row["file"]) for row in rows):
                is_taken = any(row.get("name", Path(str(row["file"])).stem) == stem for row in rows)
                self.document["items"].append({"file": upload.name, "name": upload.name if is_taken else stem})

    def _read(self) -> None:
        self.revision += 1
        self.reading = self._reading()
        if self._one_row_for_each_part():
            self.reading = self._reading()

    def _reading(self) -> Reading:
        self.uploads.start_reading()
        if "items" not in self.document:
            return Reading()
        reading = self._reader(self.document, self.uploads.locate)
        unanswerable = (evolve(doubt, answers=()) for doubt in self._opening.doubts)
        return evolve(reading, doubts=(*unanswerable, *reading.doubts))

    def _one_row_for_each_part(self) -> bool:
        """So that they can have different quantities. An answer or a new file may change how many there are."""
        parts = {drawing.name: drawing.parts for drawing in self.reading.drawings if drawing.parts}
        stale = {file for file, count in parts.items() if self._parts.get(file, count) != count}
        rows, renewed = [], set()
        for row in self.document["items"] if self._drawing_rows() else ():
            file = str(row.get("file")) if isinstance(row, dict) else ""
            if file in stale and "part" in row:
                rows += [] if file in renewed else _part_rows(row, parts[file])
                renewed.add(file)
            else:
                rows += _part_rows(row, parts[file]) if file in parts and "part" not in row else [row]
        self._parts |= parts
        if not rows or rows == self.document["items"]:
            return False
        self.document["items"] = rows
        return True


def _part_rows(row: dict[str, Any], parts: int) -> list[dict[str, Any]]:
    name = str(row.get("name") or Path(row["file"]).stem)
    if "part" in row:
        name = name.removesuffix(f" {row['part']}")
        row = {key: value for key, value in row.items() if key != "part"} | {"name": name}
    return [row] if parts == 1 else [row | {"part": n, "name": f"{name} {n}"} for n in range(1, parts + 1)]


def _typed(key: str, text: str) -> Any:
    """What cannot be understood stays text, and the job's own check then says what is wrong with it."""
    text = text.strip()
    if key in ("name", "note", "material", "saggar", "after", "file", "due", "ready") or not text:
        return text
    if key in ("angles", "upright"):
        return [_typed("", word) for word in list_entries(text)]
    if text.lower() in ("yes", "no"):
        return text.lower() == "yes"
    try:
        number = parse_measure(text)
    except ValueError:
        return text
    return text if number.unit else tidy(float(number.number))
