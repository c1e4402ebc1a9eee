"""The plant as one transaction sees it."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any

from cgpack.plant.file.records import (
    Change,
    Keys,
    Line,
    PlantLoad,
    SavedPattern,
    Setting,
    StoreEntry,
    as_json,
    digest_of,
)
from cgpack.plant.file.rows import Row, Rows


class Ledger:
    """What it reads by default does not grow with the years: lines and loads that are finished stay in the file."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self.connection, self.path = connection, path
        self._touched: list[tuple[str, Any, str | None]] = []
        self.is_entered = False
        self.settings = Rows[Setting](connection, "settings", Setting, self._note)
        self.lines = Rows[Line](connection, "lines", Line, self._note)
        self.stock = Rows[StoreEntry](connection, "stock", StoreEntry, self._note)
        self.loads = Rows[PlantLoad](connection, "loads", PlantLoad, self._note)
        self.patterns = Rows[SavedPattern](connection, "patterns", SavedPattern)
        self.changes = Rows[Change](connection, "changes", Change)
        self.pattern, self.definition = cache(self._pattern), cache(self._definition)

    @property
    def revision(self) -> int:
        return self.changes.next_number() - 1

    def enter(self, words: str, reverses: int | None = None) -> bool:
        """Puts what has been done in the journal, as one change. False if nothing is different."""
        if not self._touched and reverses is None:
            return False
        number, now = self.revision + 1, datetime.now().astimezone().isoformat(timespec="seconds")
        self.changes.put(Change(number=number, time=now, words=words, reverses=reverses))
        rows = ((number, step, *touched) for step, touched in enumerate(self._touched))
        self.connection.executemany("INSERT INTO earlier_rows VALUES (?, ?, ?, ?, ?)", rows)
        self._touched, self.is_entered = [], True
        return True

    def setting(self, name: str) -> Keys:
        found = self.settings.first("name = ?", name)
        return found.value if found else {}

    def set_setting(self, name: str, value: Keys) -> None:
        if value != self.setting(name):
            self.settings.put(Setting(name, value))

    def define(self, keys: Keys) -> int:
        """Equal keys have one definition, so a drawing is kept once however often it is ordered."""
        digest = digest_of(keys)
        self.connection.execute("INSERT OR IGNORE INTO definitions VALUES (NULL, ?, ?)", [digest, as_json(keys)])
        return int(self.connection.execute("SELECT number FROM definitions WHERE digest = ?", [digest]).fetchone()[0])

    def unfinished_lines(self) -> list[Line]:
        return self.lines.where("good < quantity AND NOT is_closed")

    def line(self, name: str) -> Line:
        (line,) = self.lines.where("name = ?", name)
        return line

    def stock_in_store(self) -> list[StoreEntry]:
        """Without the remnants that are used up."""
        return self.stock.where("available IS NOT 0 OR NOT is_remnant")

    def loads_that_are(self, state: str) -> list[PlantLoad]:
        return self.loads.where("state = ?", state)

    def done_since(self, day: date) -> list[PlantLoad]:
        return self.loads.where("state = 'done' AND made_on >= ?", day)

    def pieces(self, loads: Iterable[PlantLoad]) -> Counter[str]:
        """By line, as planned."""
        uses: Counter[int] = Counter()
        for load in loads:
            uses[load.pattern] += load.strokes
        pieces: Counter[str] = Counter()
        for pattern, count in uses.items():
            pieces.update({name: count * each for name, each in self.pattern(pattern).pieces.items()})
        return pieces

    def stock_taken(self, loads: Iterable[PlantLoad]) -> Counter[str]:
        return Counter(self.pattern(load.pattern).stock for load in loads)

    def _pattern(self, number: int) -> SavedPattern:
        (pattern,) = self.patterns.where("number = ?", number)
        return pattern

    def _definition(self, number: int) -> Keys:
        (keys,) = self.connection.execute("SELECT keys FROM definitions WHERE number = ?", [number]).fetchone()
        return dict(json.loads(keys))

    def _note(self, table: str, key: Any, before: Row | None) -> None:
        self._touched.append((table, key, as_json(before) if before else None))
