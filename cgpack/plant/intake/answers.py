"""Remembers the answers about each form of table, so that the same export is never asked about twice."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.fields import Faults
from cgpack.files.jobs import overridden
from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.headers import Column, named
from cgpack.files.tables.options import table_options
from cgpack.files.tables.sheets.opening import read_grid
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys

MOST_FORMS = 20
NOT_LASTING = ("cells", "problem", "open_quantities")


class Form:
    """A table is of a known form if it shares most of its headers with one. Another may well have other habits."""

    def __init__(self, ledger: Ledger, path: Path, given: Mapping[str, Any], columns: str) -> None:
        """`columns` is the key of the answers about them: `columns` or `stock_columns`."""
        self._key, self._path = columns, path
        self._others: list[Keys] = ledger.setting(columns).get("forms", [])
        self._known, self._found = self._recognise(given)
        self.answers = overridden(self._usual_answers(given), given)
        self.quantities: dict[str, str] = self._known.get("quantities", {})  # what they mean, by their header

    def remember(self, ledger: Ledger) -> None:
        others = {"columns", "stock_columns"} - {self._key}
        answers = {key: value for key, value in self.answers.items() if key not in (*NOT_LASTING, *others)}
        answers[self._key] = {self._header(name): key for name, key in answers.get(self._key, {}).items()}
        form = {"headers": [column.title for column in self._found], "answers": answers, "quantities": self.quantities}
        rest = [other for other in self._others if other is not self._known or not other["headers"]]
        ledger.set_setting(self._key, {"forms": [form, *rest][:MOST_FORMS]})

    def _recognise(self, given: Mapping[str, Any]) -> tuple[Keys, list[Column]]:
        """Its form, if it has a known one, and its columns. A form with no headers is for any table."""
        for form in self._others:
            columns = self._columns(overridden(dict(form["answers"]), given))
            ours, theirs = set(form["headers"]), {column.title for column in columns}
            if columns and (not ours or len(ours & theirs) > len(ours | theirs) / 2):
                return form, columns
        return {}, self._columns(given)

    def _usual_answers(self, given: Mapping[str, Any]) -> Keys:
        """Without those on columns that are gone, or that are answered anew."""
        answers, anew = dict(self._known.get("answers", {})), given.get(self._key, {})
        answered = {column.index for header in anew for column in named(self._found, header)}
        taken = set(anew.values()) - {"ignore", "note", "material"}
        answers[self._key] = {
            header: key
            for header, key in answers.get(self._key, {}).items()
            if key not in taken and {column.index for column in named(self._found, header)} - answered
        }
        return answers

    def _header(self, name: str) -> str:
        """A column that was named by its number may stand elsewhere tomorrow."""
        titles = [column.title for column in self._found]
        title = next((column.title for column in named(self._found, name)), "")
        return title if title and not title.isdecimal() and titles.count(title) == 1 else name

    def _columns(self, answers: Mapping[str, Any]) -> list[Column]:
        """None if it cannot be read so. The reading proper will say why."""
        with suppress(InputError):
            options = table_options({**answers, "columns": answers.get(self._key, {})}, Faults())
            return read_grid(self._path, options, Findings()).columns
        return []


def for_any_table(ledger: Ledger, answers: Mapping[str, Any]) -> None:
    """Those of a job that names no table yet."""
    if lasting := {key: value for key, value in answers.items() if key not in NOT_LASTING}:
        for key, other in (("columns", "stock_columns"), ("stock_columns", "columns")):
            own = {name: value for name, value in lasting.items() if name != other}
            ledger.set_setting(key, {"forms": [{"headers": [], "answers": own}]})
