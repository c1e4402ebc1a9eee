"""The addresses that a plant's page calls. The file is its only memory, so commands may change it at any time."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.fields import read_date
from cgpack.model.text import in_ranges
from cgpack.planning.reductions.past import require_meaning
from cgpack.plant import floor
from cgpack.plant.days import today
from cgpack.plant.file import journal
from cgpack.plant.file.database import PlantFile
from cgpack.plant.intake.orders import Choices
from cgpack.plant.intake.store import set_count
from cgpack.plant.plans.sheets import excerpt
from cgpack.plant.plant import Plant
from cgpack.plant.status import Status
from cgpack.plant.workbook import status_workbook
from cgpack.web import plan_view
from cgpack.web.plant import views
from cgpack.web.plant.arrivals import CHANGED, ArrivingOrder, ArrivingStock, SettingsDraft, require_unchanged
from cgpack.web.solver import Solver

Json = dict[str, Any]


class PlantActions:
    page = "plant.html"

    def __init__(self, path: Path, folder: Path, solver: Solver) -> None:
        self._plant, self._file, self._solver = Plant(path), PlantFile(path), solver
        self._order, self._draft = ArrivingOrder(self._file, folder), SettingsDraft(self._file, folder)
        self._stock: ArrivingStock | None = None
        self._was_planning = False  # and not trying an order, in the last search
        self.uploads = self._order.workspace.uploads

    def changes(self) -> dict[str, Callable[..., Any]]:
        order, draft = self._order.workspace, self._draft
        reading = order.open, order.open_rows, order.use_earlier_files, order.keep_both, order.answer, order.edit
        arriving = self.order, order.remove, self.choose, self.accept_order, self.trial, self.quote, self.discard
        booking = self.plan, self.release, self.done, self.cancel, self.close, self.undo, self.redo
        stock = (
            self.open_stock,
            self.arriving_stock,
            self.answer_stock,
            self.choose_stock,
            self.accept_stock,
            self.count,
        )
        named = {action.__name__: action for action in (*reading, *arriving, *booking, *stock, self.settings)}
        named["draw_stock"] = lambda index, names: draft.workspace.draw_stock(index, self.uploads.dropped(names))
        return named | {"settle": draft.change, "save_settings": draft.save, "discard_settings": draft.discard}

    def looks(self) -> dict[str, Callable[..., Any]]:
        own = self.state, self.today, self.weeks, self.book, self.store, self.history, self.drawing, self._solver.stop
        return {action.__name__: action for action in own}

    def state(self) -> Json:
        solver = self._solver
        with self._file.reading() as ledger:
            seen = ledger.revision, today(ledger), self._order.workspace.revision, solver.revision
        search = {"run": solver.status(), "faults": solver.faults, "answer": solver.answer}
        search["quote"] = solver.quote(self._basis())
        return search | {"plant": str(seen), "wasPlanning": self._was_planning}

    def today(self, date: str | None = None) -> Json:
        with self._file.reading() as ledger:
            return views.today_view(ledger, read_date("date", date) if date else None)

    def weeks(self) -> Json:
        with self._file.reading() as ledger:
            return views.weeks_view(ledger)

    def book(self, text: str = "") -> Json:
        with self._file.reading() as ledger:
            return views.book_view(ledger, text)

    def store(self) -> Json:
        with self._file.reading() as ledger:
            return views.store_view(ledger)

    def history(self, name: str = "day") -> Json:
        if name not in views.SPANS:
            raise InputError(f"There is no grouping by {name!r}.")
        with self._file.reading() as ledger:
            return views.history_view(ledger, name)

    def settings(self) -> Json:
        with self._file.reading() as ledger:
            frame = views.frame(ledger, Status(ledger))
        return frame | {"form": self._draft.view()}

    def drawing(self, loads: Sequence[int], zoom: int = 1) -> Json:
        with self._file.reading() as ledger:
            return plan_view.pattern_view(excerpt(ledger, floor.loads_named(ledger, loads[:1])), 0, zoom)

    def plan(self, seconds: float, afresh: bool = False, partly: bool = False) -> None:
        self._was_planning = True
        self._solver.start_task({"plant": str(self._file.path), "plan": {"afresh": afresh, "partly": partly}}, seconds)

    def trial(self, seconds: float) -> None:
        self._was_planning = False
        self._solver.start_task({"plant": str(self._file.path), "trial": self._order.as_job()}, seconds)

    def quote(self, seconds: float, text: str) -> None:
        """Of the order that is arriving, or else of the loads that are planned or released."""
        self._was_planning = False
        order = {"trial": self._order.as_job()} if "items" in self._order.workspace.document else {}
        self._solver.start_quote({"plant": str(self._file.path), **order}, text, seconds, self._basis())

    def release(self, loads: Sequence[int], names: Sequence[str]) -> None:
        self._require_as_shown(loads, names)
        self._plant.release(loads)

    def done(
        self, loads: Sequence[int], names: Sequence[str], short: Json | None = None, scrap: Json | None = None
    ) -> str:
        self._require_as_shown(loads, names)
        return self._plant.done(loads, short=short, scrap=scrap)

    def cancel(self, loads: Sequence[int]) -> None:
        self._plant.cancel(loads)

    def close(self, name: str, reopen: bool = False) -> None:
        self._plant.close([name], reopen)

    def undo(self, seen: int) -> str:
        return self._reverse(journal.undo, seen)

    def redo(self, seen: int) -> str:
        return self._reverse(journal.redo, seen)

    def count(self, name: str, text: str) -> None:
        """A blank means no limit."""
        with self._file.changing() as ledger:
            set_count(ledger, name, int(text) if text.strip().isdecimal() and len(text) < 19 else text.strip() or None)
            ledger.enter(f"Counted {name}: {text.strip() or 'no limit'}")

    def order(self, first: int = 0, name: str = "") -> Json:
        return self._order.view(first, name)

    def choose(self, quantities: str = "", close_gone: bool = False, add: bool = False, again: bool = False) -> None:
        require_meaning(quantities or None)
        self._order.choices = Choices(quantities=quantities or None, close_gone=close_gone, add=add, again=again)

    def accept_order(self, seen: int) -> None:
        self._order.accept(seen)
        self._solver.answer = None

    def discard(self) -> None:
        self._order.discard()
        self._stock = self._solver.answer = None

    def open_stock(self, names: Sequence[str]) -> None:
        if len(dropped := self.uploads.dropped(names)) != 1:
            raise InputError("Drop one table of stock at a time.")
        self._stock = ArrivingStock(self._file, dropped[0].path)

    def arriving_stock(self) -> Json | None:
        return self._stock.view() if self._stock else None

    def answer_stock(self, overrides: Json) -> None:
        self._arriving_stock().answer(overrides)

    def choose_stock(self, close_gone: bool = False, add: bool = False, again: bool = False) -> None:
        self._arriving_stock().choices = Choices(close_gone=close_gone, add=add, again=again)

    def accept_stock(self, seen: int) -> None:
        self._arriving_stock().accept(seen)
        self._stock = None

    def file(self, ending: str, date: str | None, loads: str | None, pattern: str | None = None) -> tuple[str, bytes]:
        """With no loads named, it has all that are planned or released."""
        if ending.startswith(".quote"):
            return self._solver.quote_file(ending.removeprefix(".quote"), self._basis())
        if ending == ".status.xlsx":
            with self._file.reading() as ledger:
                return f"{self._file.path.stem}.xlsx", status_workbook(ledger)
        words = (loads or "").split(",")
        numbers = [int(word) for word in words if word.isdecimal() and len(word) < 19]
        numbers = numbers or [load["number"] for load in self._plant.status(history=False)["loads"]]
        return plan_view.plan_file(self._plant.sheets(numbers), ending, None, f" loads {in_ranges(numbers, 3)}")

    def _basis(self) -> tuple[int, int]:
        with self._file.reading() as ledger:
            return ledger.revision, self._order.workspace.revision

    def _require_as_shown(self, loads: Sequence[int], names: Sequence[str]) -> None:
        """A plan may have filled a load otherwise since the page showed it with the pattern of that name."""
        with self._file.reading() as ledger:
            if [ledger.pattern(load.pattern).name for load in floor.loads_named(ledger, loads)] != list(names):
                raise InputError(CHANGED)

    def _arriving_stock(self) -> ArrivingStock:
        if self._stock is None:
            raise InputError("Drop the table of stock again.")
        return self._stock

    def _reverse(self, reverse: Callable[..., str], seen: int) -> str:
        """It must be the change that the button named, and not one that a command has made since."""
        with self._file.changing() as ledger:
            require_unchanged(ledger, seen)
            return reverse(ledger)
