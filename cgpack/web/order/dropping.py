"""What becomes of dropped files. They are added to what is there, and nothing is replaced without a question."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from cgpack.errors import InputError
from cgpack.files.job_records import job_mapping
from cgpack.files.jobs import in_job_units
from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.store import read_store
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.registry import kind_of
from cgpack.web.order.contents import contents_of
from cgpack.web.uploads import Upload
from cgpack.web.workspace import JOB_FILES, LASTING, TYPED_ROWS, Workspace

Json = dict[str, Any]
OWN_STORE = re.compile(r"\.stock\b[^.]*\.\w+$", re.IGNORECASE)  # also as a browser numbers a second download


class Question(NamedTuple):
    words: str
    answers: dict[str, Callable[[], "Question | None"]]  # by their words


class Dropping:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._uploads = workspace, workspace.uploads
        self._question: Question | None = None
        self._stores: list[Upload] = []  # that wait until the order which came with them is settled

    def open(self, names: Sequence[str]) -> Json | None:
        """Returns the question, if there is one. Nothing has changed then."""
        dropped = self._uploads.dropped(names)
        is_named_by_job = any(upload.path.suffix.lower() in JOB_FILES for upload in dropped)
        stores = (upload for upload in dropped if OWN_STORE.search(upload.name) and not is_named_by_job)
        self._stores = [upload for upload in stores if not self._uploads.is_missed(upload)]
        others = [upload for upload in dropped if upload not in self._stores]
        return self._asked(self._files(others) if others else None)

    def open_rows(self, text: str) -> Json | None:
        """As they were pasted; with none, an empty table to type in."""
        self._stores = []
        return self._asked(self._files([self._workspace.table_of(text)]))

    def settle_drop(self, how: str) -> Json | None:
        question, self._question = self._question, None
        if question is None or how not in question.answers:
            raise InputError("That question is no longer open. Drop the files again.")
        return self._asked(question.answers[how]())

    def _asked(self, question: Question | None) -> Json | None:
        while question is None and self._stores:
            question = self._store(self._stores.pop())
        self._question = question
        return question and {"question": question.words, "answers": list(question.answers)}

    def _files(self, dropped: Sequence[Upload]) -> Question | None:
        workspace, order = self._workspace, self._workspace.order_among(dropped)
        if order and (settings := _settings_alone(order)) and workspace.document:
            use = partial(workspace.change_settings, settings)
            words = f"{order.name} has no order, and only these settings: {', '.join(settings)}."
            return Question(words, {"Replace all of each with the file's": use})
        if not self._has_order():
            workspace.take(dropped, anew=True)
            return None
        return self._order(order, dropped) if order else self._drawings(dropped)

    def _has_order(self) -> bool:
        items, reading = self._workspace.document.get("items"), self._workspace.reading
        is_blank_table = items == TYPED_ROWS and len(reading.rows) <= 1
        return bool(items) and not is_blank_table

    def _order(self, order: Upload, dropped: Sequence[Upload]) -> Question:
        workspace, answers = self._workspace, dict[str, Callable[[], Question | None]]()
        if workspace.reading.job:
            answers["Add it to the order"] = partial(workspace.join, order, dropped)
        answers["Replace the order"] = partial(workspace.take, dropped, True)
        if order.path.suffix.lower() not in JOB_FILES and len(dropped) == 1:
            answers["It lists stock"] = partial(self._store, order)
        return Question(f"There is an order here already. What is to become of {order.name}?", answers)

    def _drawings(self, dropped: Sequence[Upload]) -> Question | None:
        workspace, job = self._workspace, self._workspace.reading.job
        add = partial(workspace.take, dropped, False)
        if same := [upload.name for upload in dropped if self._uploads.would_replace(upload)]:
            answers = {"Replace it" if len(same) == 1 else "Replace them": partial(self._revise, dropped)}
            if workspace.has_drawing_rows():
                apart = self._uploads.told_apart(dropped, same)
                answers = {"Keep both": partial(workspace.take, apart, False)} | answers
            return Question(f"The order has a different file by the name of {few_names(same)}.", dict(answers))
        is_known = all(map(workspace.is_drawing_of_stock, dropped))
        if is_known or workspace.names_its_files() or workspace.has_drawing_rows() or (job and kind_of(job).drawn):
            return add()
        choices: dict[str, Callable[[], Question | None]] = {}
        if job and kind_of(job).axes == 2:
            choices["Add it to the order"] = add
            choices |= {"It is a sheet of stock": partial(self._sheet, dropped)} if len(dropped) == 1 else {}
        choices["Replace the order"] = partial(workspace.begin_with_drawings, dropped)
        names = few_names([upload.name for upload in dropped], 3)
        return Question(f"There is an order here already. What is to become of {names}?", choices)

    def _revise(self, dropped: Sequence[Upload]) -> None:
        self._workspace.take(dropped, anew=False)
        for upload in dropped:  # the user has been asked, and needs no warning
            self._uploads.replaced.pop(upload.name, None)

    def _sheet(self, dropped: Sequence[Upload]) -> None:
        stock = self._stock()
        self._list_stock([*stock, {"name": dropped[0].path.stem, "available": 1}])
        self._workspace.draw_stock(len(stock), dropped)

    def _store(self, table: Upload) -> Question | None:
        findings, present = Findings(), self._stock()
        rows = in_job_units(
            read_store(table.path, TableOptions(), findings), self._workspace.document.get("units", "mm")
        )
        names = {row.get("name") for row in rows} - {None}
        # A table with doubts stays a file, so that they are shown and can be answered.
        replace = partial(self._link, table) if findings.doubts else partial(self._list_stock, rows)
        if not present:
            return replace()
        others = [row for row in present if row.get("name", "stock") not in names]
        if findings.doubts:
            return Question(
                f"{table.name} lists stock, and there is stock here already.", {"Replace the stock": replace}
            )
        add = partial(self._list_stock, [*others, *rows])
        if len(others) == len(present):
            return add()
        answers = {"Replace all the stock": replace} | ({"Replace only those, and add the rest": add} if others else {})
        same = few_names([str(row.get("name", "stock")) for row in present if row not in others])
        return Question(f"{table.name} lists stock that is here already: {same}.", dict(answers))

    def _stock(self) -> list[Json]:
        stock = self._workspace.document.get("stock") or []
        if isinstance(stock, str):
            return list(job_mapping(self._workspace.job())["stock"])
        return [row for row in stock if isinstance(row, dict) and row] if isinstance(stock, list) else []

    def _list_stock(self, rows: list[Json]) -> None:
        self._workspace.change_settings({"stock": rows})

    def _link(self, table: Upload) -> None:
        self._uploads.add([table])
        self._uploads.replaced.pop(table.name, None)
        self._workspace.change_settings({"stock": table.name})


def _settings_alone(upload: Upload) -> Json:
    """Of a job file that orders nothing."""
    if upload.path.suffix.lower() != ".toml":
        return {}
    document, _, _ = contents_of(upload, {})
    return {} if document.get("items") else {key: document[key] for key in LASTING if key in document}
