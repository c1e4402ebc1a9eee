"""The whole plant as a workbook."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys
from cgpack.plant.status import Status, days_made
from cgpack.report.formats.spreadsheets import workbook

DATES = ("date", "due", "finish", "made_on")
LINES = (
    "name",
    "quantity",
    "good",
    "scrap",
    "released",
    "open",
    "due",
    "finish",
    "standing",
    "cause",
    "closed",
    "note",
)
LOADS = ("number", "state", "date", "stock", "layout", "pattern", "made_on", "pieces", "short", "scrap")


def status_workbook(ledger: Ledger, today: date | None = None) -> bytes:
    state = Status(ledger, today).whole(history=True)
    changes = [(change.number, change.time, change.words) for change in ledger.changes.where("1")]
    tables = {
        "Lines": _rows(state["lines"], LINES),
        "Loads": _rows(state["loads"], LOADS),
        "Stock": _rows(state["stock"], ("name", "size", "available", "reserved", "planned", "remnant")),
        "Days": _rows(days_made(ledger), ("date", "loads", "fill", "pieces", "short", "scrap")),
        "Journal": [("change", "entered", "what"), *changes],
    }
    return workbook(tables, f"{state['title'] or 'The plant'}, on {state['today']}")


def _rows(entries: Sequence[Keys], keys: Sequence[str]) -> Iterator[Sequence[Any]]:
    yield [key.replace("_", " ") for key in keys]
    for entry in entries:
        yield [_cell(key, entry[key]) for key in keys]


def _cell(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        return "; ".join(f"{count} × {name}" for name, count in value.items()) or None
    if isinstance(value, bool):
        return "yes" if value else None
    return date.fromisoformat(value) if value and key in DATES else value
