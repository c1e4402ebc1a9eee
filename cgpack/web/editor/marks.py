"""Flaws and posts that are drawn on the stock. They become its areas to keep clear."""

from itertools import count

from attrs import evolve, frozen

from cgpack.errors import InputError
from cgpack.files.job_keys import ZONE
from cgpack.files.job_records import stock_mapping
from cgpack.model.job import Stock
from cgpack.web.editor.desk import Desk, Json, Load, checked, within


@frozen
class Marks:
    desk: Desk

    def mark(self, load: Json, zone: Json, alone: bool) -> Json:
        """On every unit of the stock. If it is on this one `alone`, that becomes a stock of its own."""
        desk, where, rows = self.desk, Load.of(load), self._rows()
        desk.solver.require_idle()
        stock, was_current = self._stock_of(where), desk.is_current()
        marked = rows[stock.name] | {"keep_out": [*rows[stock.name].get("keep_out", ()), checked(zone, ZONE, "x", "y")]}
        name = self._set_apart(stock, rows) if alone and stock.available != 1 else stock.name
        rows[name] = marked if name == stock.name else marked | {"name": name, "available": 1}
        desk.workspace.change_settings({"stock": list(rows.values())})
        if where.pattern is None and not was_current:
            return evolve(where, stock=name).as_json()
        draft = desk.draft(keeps_bound=was_current)  # what was proved with more room holds with less
        if where.pattern is None:
            desk.solver.show(draft.plan())
            return evolve(where, stock=name).as_json()
        line = desk.line(draft, where)
        line = line if name == stock.name else draft.single_out(line, where.date, 1)
        line.pattern = evolve(line.pattern, stock=name)
        return desk.show(draft, line, where)

    def unmark(self, load: Json, index: int) -> Json:
        name, rows = self._stock_of(Load.of(load)).name, self._rows()
        zones = list(rows[name].get("keep_out", ()))
        if index >= len(zones):
            raise InputError("That is one of the stock's own posts. Change them under “More about this stock”.")
        rows[name] |= {"keep_out": zones[:index] + zones[index + 1 :]}
        self.desk.workspace.change_settings({"stock": list(rows.values())})
        return load

    def _set_apart(self, stock: Stock, rows: dict[str, Json]) -> str:
        """One unit leaves that stock. Returns a name for it."""
        if stock.per_day:
            raise InputError(f"{stock.name} has its own loads per day, so one unit cannot be set apart from it.")
        if stock.available:
            rows[stock.name] = rows[stock.name] | {"available": stock.available - 1}
        names = (f"flawed {stock.name} {n}".removesuffix(" 1") for n in count(1))
        return next(name for name in names if name not in rows)

    def _stock_of(self, load: Load) -> Stock:
        houses, plan = self.desk.job.house_patterns, self.desk.solver.plan
        if load.house is not None:
            return self.desk.stock(houses[within(houses, load.house)].stock)
        patterns = plan.patterns if plan else ()
        return self.desk.stock(load.stock if load.pattern is None else patterns[within(patterns, load.pattern)].stock)

    def _rows(self) -> dict[str, Json]:
        """The settings of each stock. They stay as typed, unless reading them has moved the outline or made rows."""
        given, stock = self.desk.workspace.document.get("stock"), self.desk.job.stock
        if not isinstance(given, list) or len(given) != len(stock):
            return {own.name: stock_mapping(own) for own in stock}
        pairs = zip(given, stock)
        return {own.name: stock_mapping(own) if own.outline else dict(row) for row, own in pairs}
