"""What has been dropped or typed on a plant's page, and does not count yet: an order, a table of stock, or settings."""

import copy
from pathlib import Path
from typing import Any

from attrs import asdict

from cgpack.errors import InputError
from cgpack.files.job_records import job_mapping
from cgpack.files.jobs import STORE, Locator, overridden
from cgpack.files.tables.doubts import Doubt
from cgpack.files.tables.reading import Reading
from cgpack.plant.file.database import PlantFile
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.intake.changes import Changes
from cgpack.plant.intake.orders import Choices, OpenQuestion, take_orders
from cgpack.plant.intake.reading import Incoming
from cgpack.plant.intake.settings import OF_A_JOB, change_settings, job_keys, stock_keys
from cgpack.plant.intake.store import IncomingStock, edit_stock, take_stock
from cgpack.web.order_view import doubt_view, order_view
from cgpack.web.workspace import Workspace

Json = dict[str, Any]
CHANGED = "The plant has changed since that was shown. Look at it again."


class ArrivingOrder:
    """It is read and mended just as on the page of a single order."""

    def __init__(self, file: PlantFile, folder: Path) -> None:
        self._file = file
        self.workspace = Workspace(folder, read=self._read)
        self.choices = Choices()

    def view(self, first: int, drawing: str) -> Json:
        view = order_view(self.workspace, first, drawing) | {"choices": asdict(self.choices)}
        if self.workspace.reading.job and self.workspace.reading.job.items:
            try:
                with self._file.changing(dry_run=True) as ledger:
                    view |= {"changes": _changes(self._take(ledger)[1]), "seen": ledger.revision}
            except OpenQuestion as question:
                view["question"] = question.records[0].cause.partition(";")[0]
        return view

    def accept(self, seen: int) -> None:
        with self._file.changing() as ledger:
            require_unchanged(ledger, seen)
            name, changes = self._take(ledger)
            ledger.enter(f"Orders from {name}: {changes.counts}")
        self.discard()

    def discard(self) -> None:
        self.choices = Choices()
        self.workspace.uploads.begin()
        self.workspace.start_with({})

    def as_job(self) -> Json:
        items = job_mapping(self.workspace.job())["items"]
        return {"items": items, "table": {"blank": "any"}}  # any blank has been asked about

    def _take(self, ledger: Ledger) -> tuple[str, Changes]:
        incoming = Incoming(ledger, self.workspace.document, {}, self.workspace.uploads.locate)
        return incoming.name, take_orders(ledger, incoming, self.choices)

    def _read(self, document: Json, locate: Locator) -> Reading:
        try:
            with self._file.reading() as ledger:
                return Incoming(ledger, document, {}, locate).reader.reading
        except InputError as error:
            return Reading(doubts=tuple(map(Doubt.of, error.records)))


class ArrivingStock:
    def __init__(self, file: PlantFile, path: Path) -> None:
        self._file, self._listed = file, [{STORE: path}]
        self._answers: Json = {}
        self.choices = Choices()

    def answer(self, overrides: Json) -> None:
        self._answers = overridden(self._answers, overrides)

    def view(self) -> Json:
        with self._file.changing(dry_run=True) as ledger:
            incoming = IncomingStock(ledger, self._listed, self._answers.get("table", {}))
            view: Json = {"name": incoming.name, "doubts": list(map(doubt_view, incoming.reader.reading.doubts))}
            view |= {"choices": asdict(self.choices), "seen": ledger.revision}
            if incoming.reader.reading.job:
                view["changes"] = _changes(take_stock(ledger, incoming, self.choices))
        return view

    def accept(self, seen: int) -> None:
        with self._file.changing() as ledger:
            require_unchanged(ledger, seen)
            incoming = IncomingStock(ledger, self._listed, self._answers.get("table", {}))
            ledger.enter(f"Stock from {incoming.name}: {take_stock(ledger, incoming, self.choices).counts}")


class SettingsDraft:
    """A new stock is not valid until its last field is filled in, so the form counts only when it is saved."""

    def __init__(self, file: PlantFile, folder: Path) -> None:
        self._file, self.workspace = file, Workspace(folder)
        self._base: Json = {}
        self._item_keys: set[str] = set()

    @property
    def is_edited(self) -> bool:
        return bool(self._base) and self.workspace.document != self._base

    def view(self) -> Json:
        if not self.is_edited:
            self.discard()
        view = order_view(self.workspace, 0, "")
        columns = [{"id": key, "key": key} for key in sorted(self._item_keys)]
        return view | {"columns": columns, "isPlant": True, "isEdited": self.is_edited}

    def discard(self) -> None:
        with self._file.reading() as ledger:
            remnants = {entry.name for entry in ledger.stock_in_store() if entry.is_remnant}
            stock = [unit for unit in stock_keys(ledger) if unit["name"] not in remnants]
            stock = [{key: value for key, value in unit.items() if value is not None} for unit in stock]
            settings = job_keys(ledger)
            self._item_keys = {key for line in ledger.unfinished_lines() for key in ledger.definition(line.part)}
        self._base = settings | {"stock": stock, "items": []}
        self.workspace.start_with(copy.deepcopy(self._base))

    def change(self, settings: Json) -> None:
        self.workspace.change_settings(settings)
        self.workspace.start_with({"items": []} | self.workspace.document)

    def save(self) -> None:
        """Only what was edited, since loads may have been booked while the form stood open."""
        if (job := self.workspace.reading.job) is None:
            raise InputError("Mend what is marked first.")
        now = job_mapping(job)
        with self._file.changing() as ledger:
            edited = {
                key: _edits(self._base.get(key), now.get(key))
                for key in OF_A_JOB
                if self._base.get(key) != now.get(key)
            }
            words = edit_stock(ledger, self._base["stock"], now["stock"])
            words += change_settings(ledger, None, edited).changed.values()
            ledger.enter(f"Settings: {', '.join(words)}")
        self.discard()


def _edits(before: Any, after: Any) -> Any:
    """As overrides, in which None takes a key away."""
    if isinstance(before, dict) and isinstance(after, dict):
        return {key: after.get(key) for key in {*before, *after} if before.get(key) != after.get(key)}
    return after


def _changes(changes: Changes) -> Json:
    sorts = {sort: list(getattr(changes, sort).items()) for sort in ("new", "changed", "gone")}
    return sorts | {"counts": changes.counts, "notes": changes.notes, "isRepeat": changes.is_repeat}


def require_unchanged(ledger: Ledger, seen: int) -> None:
    if ledger.revision != seen:
        raise InputError(CHANGED)
