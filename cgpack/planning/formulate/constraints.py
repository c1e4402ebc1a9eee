"""The master's rows for items and for limits on stock, and the entries that a piece or a unit has in them."""

import math
from collections.abc import Sequence

from attrs import evolve

from cgpack.engine.master.program import UNLIMITED, Row
from cgpack.kinds.common.grids import SLACK
from cgpack.kinds.kind import Kind
from cgpack.kinds.registry import kind_of
from cgpack.model.firing.saggars import Saggars
from cgpack.model.job import Item, Job, Stock
from cgpack.model.plan import Goal
from cgpack.model.space import Rules
from cgpack.planning.formulate.lots import Lot, has_inner_spaces, lists_every_mix
from cgpack.planning.formulate.objective import whole_costs, whole_values
from cgpack.planning.formulate.solvable import room_for

MOST_TALLIES = 20


class Constraints:
    """The rows of `solve`: every lot in full, on the cheapest stock."""

    goal: Goal = "solve"
    periods = 1

    def __init__(self, job: Job, lots: Sequence[Lot]) -> None:
        self.job = job
        self.lots = tuple(lots)
        self.rows: list[Row] = []
        self.lot_rows = {lot: self.add(self._lot_row(lot)) for lot in lots}
        self.tallies: list[tuple[int, int]] = []
        self._rivals = sum(any(lot.item.suits(stock) for lot in lots) for stock in job.stock)
        self._stock_entries = {stock.name: self._stock_rows(stock) for stock in job.stock}
        costs, self.step = whole_costs(job)
        self.costs = {stock.name: cost for stock, cost in zip(job.stock, costs)}

    def add(self, row: Row) -> int:
        self.rows.append(row)
        return len(self.rows) - 1

    def stack_sizes(self, lot: Lot) -> list[int]:
        """How many pieces one footprint may hold. Short stacks matter only where they save weight or height."""
        if self.job.is_slitting and (runs := [stock.run for stock in self.job.stock if lot.item.suits(stock)]):
            return sorted({int(min(run, lot.quantity)) for run in runs}, reverse=True)
        full = tallest_stack(self.job, lot)
        return list(range(full, 0, -1)) if may_stay_short(self.job, lot.item) else [full]

    def most_footprints(self, lot: Lot) -> int:
        """In one unit."""
        saggars = self.job.saggars.get(lot.item.name)
        return min(self.rows[self.lot_rows[lot]].useful, self.most_stacks(saggars, [lot]) if saggars else UNLIMITED)

    def most_stacks(self, saggars: Saggars, lots: Sequence[Lot]) -> int:
        """Of these lots together in one unit, so that the saggars suffice however tall each stack is."""
        tallest = max(self.stack_sizes(lot)[0] for lot in lots)
        return min(saggars.per_day, saggars.owned // tallest) if saggars.owned else saggars.per_day

    def unit_entries(self, stock: Stock, period: int) -> dict[int, int]:
        return self._stock_entries[stock.name]

    def piece_entries(self, lot: Lot, holds: int, period: int) -> dict[int, int]:
        return {self.lot_rows[lot]: holds if len(self.stack_sizes(lot)) > 1 else 1}

    def _stock_rows(self, stock: Stock) -> dict[int, int]:
        """A limit where it has one. Where a few stocks compete, also a pair of rows for the tree to branch on."""
        if not 1 < self._rivals <= MOST_TALLIES or stock.coil or self.goal == "fill":
            return {} if stock.available is None else {self.add(Row(-stock.available)): -1}
        most = sum(row.useful for row in self.rows[: len(self.lots)]) if stock.available is None else stock.available
        self.tallies.append((self.add(Row(0)), self.add(Row(-most))))
        return dict(zip(self.tallies[-1], (1, -1)))

    def _lot_row(self, lot: Lot) -> Row:
        """It counts footprints if all stacks are alike, and pieces otherwise."""
        sizes = self.stack_sizes(lot)
        if len(sizes) > 1:
            return Row(int(lot.quantity), int(lot.quantity), self._size(lot) / sizes[0])
        footprints = math.ceil(lot.quantity / sizes[0])
        return Row(footprints, footprints, self._size(lot))

    def _size(self, lot: Lot) -> float:
        layered = any(kind_of(self.job).in_layers(stock) for stock in self.job.stock)
        return kind_of(self.job).size(lot.item) * (lot.item.height_of(self.stack_sizes(lot)[0]) if layered else 1)


class FillConstraints(Constraints):
    """The rows of `fill`: it is an order for all that could fit, in which a part left out costs its value."""

    goal: Goal = "fill"

    def __init__(self, job: Job, lots: Sequence[Lot], count: int) -> None:
        values, step = whole_values(job, [lot.item for lot in lots])
        self._values, self._count = dict(zip(lots, values)), count
        super().__init__(job, lots)
        self._count_row = self.add(Row(-count))
        self.costs, self.step = dict.fromkeys(self.costs, 0), step

    def stack_sizes(self, lot: Lot) -> list[int]:
        return [1]  # value is per placement, so the lightest stack is the best

    def unit_entries(self, stock: Stock, period: int) -> dict[int, int]:
        return super().unit_entries(stock, period) | {self._count_row: -1}

    def _lot_row(self, lot: Lot) -> Row:
        job = self.job
        most = int(min(lot.quantity, self._count * max(room_for(job, lot.item, stock) for stock in job.stock)))
        # One flat pattern keeps the caps by itself. A row that it can never meet has the true value as its dual.
        floor = most + 1 if self._count == 1 and not has_inner_spaces(job) else most
        return Row(floor, most, self._size(lot), floor, self._values[lot])


def tallest_stack(job: Job, lot: Lot) -> int:
    saggars = job.saggars.get(lot.item.name)
    owned = saggars.owned if saggars else None
    item, lids = lot.item, (stock.height or math.inf for stock in job.stock if lot.item.suits(stock))
    under_lid = 1 + (max(lids, default=0) - item.height + SLACK) / item.stack_step if item.stack_step else math.inf
    return int(max(min(item.per_stack, lot.quantity, owned or math.inf, under_lid), 1))


def may_stay_short(job: Job, item: Item) -> bool:
    """Whether a short stack can go where a full one cannot."""
    grows = item.stack_step and any(stock.height for stock in job.stock)
    return item.per_stack > 1 and bool(grows or (item.weight and weight_can_bind(job)))


def flat_rules(kind: Kind, rules: Rules) -> Rules:
    """Those of one flat space, whose bores are spaces of their own."""
    return rules if kind.drawn else evolve(rules, nesting="none")


def weight_can_bind(job: Job) -> bool:
    weighs = bool(job.rules.spacer_weight) or any(item.weight for item in job.items)
    return weighs and any(stock.max_weight < math.inf for stock in job.stock)


def limits_whole_units(job: Job) -> bool:
    """Whether some limit spans a unit's layers and nests, which link rows cannot express."""
    limits_strokes = bool(job.rules.lanes) and any(stock.coil for stock in job.stock)
    limits_articles = (job.rules.items_per_pattern or math.inf) < len(job.items) and not lists_every_mix(job)
    return weight_can_bind(job) or bool(job.saggars) or limits_strokes or limits_articles
