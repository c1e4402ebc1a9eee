"""One run of ruin and recreate, in the job's terms. It can be resumed, and given a smaller budget."""

import math
from collections.abc import Sequence

import numpy as np

from cgpack.plugin import Floats, Job, Pattern, Placement, Stock, Stop, boxed, with_outline_as_zones
from cgpack_ruin.records import (
    AREA,
    BEST,
    BUDGET,
    COST,
    COVERED,
    HAIR,
    LAST_GAIN,
    LEAST_OUT,
    LENGTH,
    NO_STOCK,
    PART,
    RADIUS,
    ROWS,
    SIDES,
    STOCK,
    TURN,
    WIDTH,
    WORK,
    Floor,
    Order,
    X,
    Y,
)
from cgpack_ruin.search import search

WORK_PER_EFFORT = 40_000  # about a hundredth of a second
HEAT = 0.03  # of the mean part's area
# The most units and the most parts of each, in one ruin. Round shelves are so loosely filled that small ruins will do.
ON_SHEETS, ON_SHELVES = (3.0, 9.0), (1.3, 4.0)
PATIENCE = 60  # times the cube of the number of parts: the work without a gain, after which more is of no use
SPARE_UNITS = 6  # where several smaller stocks could take the place of a larger one
MOST_IN_A_UNIT = 500
Turns = tuple[tuple[float, ...], tuple[float, ...]]


class Lane:
    def __init__(
        self, job: Job, parts: Sequence[Placement], stock: Sequence[Stock], stages: float, random: np.random.Generator
    ) -> None:
        """With no `stages` of cuts, layouts are free."""
        stock = [with_outline_as_zones(each, job.rules.margin) for each in stock]
        self._job, self._parts, self._stock = job, parts, stock
        self._turns = [turns_of(job, part.item) for part in parts]
        table = np.array([_part_row(job, part, turns) for part, turns in zip(parts, self._turns)], float)
        stocks = np.array([_stock_row(job, each) for each in stock], float)
        self._order = Order(table, stocks, _zones(job, stock), float(stages), table[:, SIDES:].min() - HAIR)
        room = (stocks[:, LENGTH] * stocks[:, WIDTH]).max()
        most = min(int(np.searchsorted(np.sort(table[:, AREA]).cumsum(), room)) + 1, MOST_IN_A_UNIT)
        self._rows = (2 * most if stages else most) + max(len(each.keep_out) for each in stock) + 2
        self._floor = Floor.empty(0, self._rows, len(parts), random.integers(2**62, size=1))
        self._heat = HEAT * table[:, AREA].mean()
        self._ruin = ON_SHELVES if stocks[:, RADIUS].any() else ON_SHEETS

    def aim_at(self, budget: float, most_units: int) -> None:
        """The fullest units of its best plan stay, as far as the budget goes. All other parts are out."""
        old, costs = self._floor, self._order.stocks[:, COST]
        kept, spent = [], 0.0
        for unit in sorted(self._best_units(), key=lambda unit: -old.units[unit, COVERED]):
            if spent + costs[int(old.units[unit, STOCK])] <= budget:
                kept.append(unit)
                spent += costs[int(old.units[unit, STOCK])]
        count = max(most_units, len(kept)) + (SPARE_UNITS if len(costs) > 1 else 0)
        count = int(min(count, budget / costs.min() if costs.min() else math.inf)) if budget >= 0 else 0
        self._floor = floor = Floor.empty(max(count, len(kept), 1), self._rows, len(self._parts), old.state)
        places = (len(floor.units) // 3 * np.arange(3)[:, None] + np.arange(len(kept))).ravel()
        for new, table in ((floor.units, old.units), (floor.rows, old.rows), (floor.places, old.places)):
            new[places] = table[np.array(kept * 3, int)]
        placed = {int(row[PART]) for unit in kept for row in _part_rows(old, unit)}
        out = sorted(set(range(len(self._parts))) - placed, key=lambda part: -self._order.parts[part, AREA])
        floor.out[:, : len(out) + 1] = len(out), *out
        floor.progress[BUDGET] = budget

    def run(self, effort: float, stop: Stop) -> None:
        """Until all parts are placed, or the effort is spent."""
        progress = self._floor.progress
        end = progress[WORK] + effort * WORK_PER_EFFORT
        while not (self.is_complete or self.is_stalled):
            until = min(end, progress[WORK] + WORK_PER_EFFORT, progress[LAST_GAIN] + self._patience + 1)
            search(self._floor, self._order, self._heat, *self._ruin, until)
            if progress[WORK] >= end or stop():
                return

    @property
    def is_complete(self) -> bool:
        return not self._floor.out[BEST, 0]

    @property
    def is_stalled(self) -> bool:
        return bool(self._floor.progress[WORK] - self._floor.progress[LAST_GAIN] > self._patience)

    @property
    def area_out(self) -> float:
        return float(self._floor.progress[LEAST_OUT])

    @property
    def cost(self) -> float:
        return math.fsum(self._stock[int(self._floor.units[unit, STOCK])].cost for unit in self._best_units())

    def units(self) -> list[Pattern]:
        """Of its best plan."""
        floor, margin, units = self._floor, self._job.rules.margin, []
        for unit in self._best_units():
            placed = []
            for row in sorted(_part_rows(floor, unit).tolist()):
                part, turn = int(row[PART]), int(row[TURN])
                placed.append(
                    boxed(self._job, self._parts[part], self._turns[part][turn], row[X] + margin, row[Y] + margin)
                )
            units.append(Pattern(self._stock[int(floor.units[unit, STOCK])].name, 1, tuple(placed)))
        return units

    def parts_out(self) -> list[Placement]:
        count, *parts = self._floor.out[BEST].tolist()
        return [self._parts[part] for part in parts[:count]]

    @property
    def _patience(self) -> float:
        return PATIENCE * len(self._parts) ** 3

    def _best_units(self) -> list[int]:
        units = self._floor.units
        return [unit for unit in range(BEST * len(units) // 3, len(units)) if units[unit, STOCK] != NO_STOCK]


def turns_of(job: Job, item: str) -> Turns:
    """Its smallest bounding box, and the one that is most like that turned by a right angle."""
    turns = job.named[item].orientations(job.kind)
    first = min(turns, key=math.prod)
    return first, min(turns, key=lambda turn: math.dist(turn, first[::-1]))


def _part_rows(floor: Floor, unit: int) -> Floats:
    rows = floor.rows[unit, : int(floor.units[unit, ROWS])]
    return np.asarray(rows[rows[:, PART] >= 0])


def _part_row(job: Job, part: Placement, turns: Turns) -> list[float]:
    sides = [side + job.rules.gap for turn in turns for side in turn]
    return [sides[0] * sides[1], job.named[part.item].weight * part.holds, *sides]


def _stock_row(job: Job, stock: Stock) -> list[float]:
    """No gap is owed at an edge, so the room grows by one too."""
    length, width = (side - 2 * job.rules.margin + job.rules.gap for side in stock.sides[:2])
    available = math.inf if stock.available is None else stock.available
    radius = length / 2 if stock.diameter else 0
    return [stock.cost, available, length, width, stock.max_weight, radius, len(stock.keep_out)]


def _zones(job: Job, stocks: Sequence[Stock]) -> Floats:
    """Their bounding boxes. No gap is owed at a zone either, so each gives one up, as far as it has one."""
    gap, margin = job.rules.gap, job.rules.margin
    boxes = np.zeros((len(stocks), max(len(stock.keep_out) for stock in stocks), 4))
    for own, stock in zip(boxes, stocks):
        for box, zone in zip(own, stock.keep_out):
            high = np.array([zone.x + zone.length, zone.y + zone.width]) + zone.diameter / 2 - margin
            box[2:] = np.maximum(np.array([zone.length, zone.width]) + zone.diameter - gap, 4 * HAIR)
            box[:2] = high - box[2:]
    return boxes
