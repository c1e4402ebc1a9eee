"""One table as records. Only the names in the schema ever become SQL; all values go as parameters."""

import sqlite3
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, Generic, TypeVar

from attrs import fields

from cgpack.plant.file.records import as_json

Record = TypeVar("Record")
Row = Sequence[Any]
Witness = Callable[[str, Any, Row | None], None]  # is told a table, a key, and the row that it had before


class Rows(Generic[Record]):
    def __init__(self, connection: sqlite3.Connection, table: str, record: Any, witness: Witness | None = None) -> None:
        self._connection, self.table, self._record, self._witness = connection, table, record, witness
        self._columns = [field.name for field in fields(record)]
        self._key = self._columns[0]
        self._select = f"SELECT {', '.join(self._columns)} FROM {table}"
        others = ", ".join(f"{column} = excluded.{column}" for column in self._columns[1:])
        values = f"({', '.join(self._columns)}) VALUES ({', '.join('?' * len(self._columns))})"
        self._upsert = f"INSERT INTO {table} {values} ON CONFLICT ({self._key}) DO UPDATE SET {others}"

    def where(self, condition: str, *values: Any, last: int | None = None) -> list[Record]:
        """In the order of their keys; or the `last` few, the highest first."""
        # With a plus, SQLite picks the index for the condition, and does not read the whole table in order.
        order = f"+{self._key}" if last is None else f"{self._key} DESC LIMIT {last:d}"
        rows = self._connection.execute(f"{self._select} WHERE {condition} ORDER BY {order}", list(map(_plain, values)))
        return [self._record(**dict(zip(self._columns, row))) for row in rows]

    def first(self, condition: str, *values: Any) -> Record | None:
        return next(iter(self.where(condition, *values)), None)

    def next_number(self) -> int:
        highest = self._connection.execute("SELECT seq FROM sqlite_sequence WHERE name = ?", [self.table]).fetchone()
        highest = highest or self._connection.execute(f"SELECT max({self._key}) FROM {self.table}").fetchone()
        return int(highest[0] or 0) + 1

    def put(self, record: Record) -> None:
        row = tuple(_plain(getattr(record, column)) for column in self._columns)
        self.set(row[0], row)

    def remove(self, record: Record) -> None:
        self.set(getattr(record, self._key), None)

    def set(self, key: Any, row: Row | None) -> None:
        before = self._connection.execute(f"{self._select} WHERE {self._key} = ?", [key]).fetchone()
        if before == (row and tuple(row)):
            return
        if row is None:
            self._connection.execute(f"DELETE FROM {self.table} WHERE {self._key} = ?", [key])
        else:
            self._connection.execute(self._upsert, row)
        if self._witness:
            self._witness(self.table, key, before)


def _plain(value: Any) -> Any:
    if isinstance(value, dict | str):
        text = value if isinstance(value, str) else as_json(value)
        return text.encode("utf-8", "replace").decode()  # a file's name or an argument need not be valid Unicode
    return value.isoformat() if isinstance(value, date) else value
