"""The rows of the plant file. Each attribute is a column of schema.sql."""

import hashlib
import json
from datetime import date
from typing import Any, Literal

from attrs import Factory, field, frozen

from cgpack.model.job import PRICE_KEYS

State = Literal["planned", "released", "done", "cancelled"]
Keys = dict[str, Any]  # as in a job file
SAGGAR_LIMITS = ("per_day", "saggars", "saggar_days")


def as_loaded(stock: Keys) -> Keys:
    """Without the keys that no layout depends on."""
    return {key: value for key, value in stock.items() if key not in (*PRICE_KEYS, "per_day")}


def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=str)


def digest_of(*things: Any) -> str:
    return hashlib.sha256(json.dumps(things, sort_keys=True, default=str).encode()).hexdigest()[:32]


def _table(value: str | Keys) -> Keys:
    return json.loads(value) if isinstance(value, str) else value


def _day(value: str | date | None) -> date | None:
    return date.fromisoformat(value) if isinstance(value, str) else value


@frozen
class Setting:
    name: str
    value: Keys = field(converter=_table)


@frozen(kw_only=True)
class Line:
    """One order for one article. Its name never changes, and no other line ever has it."""

    number: int
    name: str
    article: str  # its name in the office's tables
    reference: str  # the order's number there, if they have one
    position: str  # and the line's within the order
    size: str  # a digest of its sizes and its drawing
    part: int  # the definition of all that a layout depends on
    terms: Keys = field(converter=_table)  # its other keys: dates, note and saggars
    letter: int  # on the drawings, from 0
    quantity: int
    stated: int  # the figure that the last table gave, which may have been only what was open
    good: int = 0
    scrap: int = 0
    is_listed: bool = field(default=True, converter=bool)  # in the last table
    is_closed: bool = field(default=False, converter=bool)  # no more of it is wanted

    @property
    def due(self) -> date | None:
        return _day(self.terms.get("due"))

    @property
    def is_finished(self) -> bool:
        return self.is_closed or self.good >= self.quantity

    def open(self, released: int) -> int:
        return 0 if self.is_closed else max(self.quantity - self.good - released, 0)


@frozen(kw_only=True)
class StoreEntry:
    number: int
    name: str
    size: int  # the definition of its other keys
    available: int | None  # on the premises, reserved or not
    is_remnant: bool = field(default=False, converter=bool)


@frozen(kw_only=True)
class SavedPattern:
    """One way to fill a layout, with the sizes and the rules that it was made for."""

    number: int
    digest: str
    layout: int
    name: str  # the layout's number, with letters unless it is the first way
    places: str  # a digest of where its articles stand
    filling: str  # and of which line's pieces stand there, and how many
    stock: str  # in the store
    size: int
    rules: int
    fill: float
    pieces: Keys = field(converter=_table)  # by line
    parts: Keys = field(converter=_table)  # each line's definition
    drawing: str  # as in a plan file. It stays text until it is needed.


@frozen(kw_only=True)
class PlantLoad:
    """One wagon, basket, sheet or bar; or on a coil, one run of a die."""

    number: int
    state: State
    day: date | None = field(converter=_day)  # on the calendar, if there is one
    pattern: int
    strokes: int = 1
    made_on: date | None = field(default=None, converter=_day)
    short: Keys = field(default=Factory(dict), converter=_table)  # pieces by line
    scrap: Keys = field(default=Factory(dict), converter=_table)


@frozen(kw_only=True)
class Change:
    number: int
    time: str  # when it was entered, whichever day it is about
    words: str
    reverses: int | None = None  # an undo takes back a change, and a redo an undo
    stands: bool = field(default=True, converter=bool)
