"""A search whose state is so many layouts and their counts, so that it never has too many.

It follows Belov and Scheithauer in packing a layout for the number of times that it will be used, at values that are
corrected as it goes. The order need not be met at every step: what is lacking has a price, which rises while it lacks.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from cgpack.engine.budget import Budget
from cgpack.engine.log import LOGGER
from cgpack.engine.master.program import Column, Source
from cgpack.model.arrays import Floats, Ints
from cgpack.model.plan import Plan
from cgpack.planning.formulate.lots import has_inner_spaces
from cgpack.planning.searches.planner import Context
from cgpack.planning.searches.scheduled.daily.bookings import Bookings, Loads
from cgpack.planning.searches.scheduled.daily.kiln import Kiln
from cgpack.planning.searches.scheduled.daily.packing import Packer
from cgpack.planning.searches.scheduled.daily.shares import Shares
from cgpack.planning.searches.setups.counts import Loading, Needs, anneal_counts
from cgpack.planning.searches.setups.demand import Demand, penalties, penalties_of_each
from cgpack.planning.searches.setups.known import best_of_known, draw_layouts
from cgpack.planning.searches.setups.loads import Loader
from cgpack.plugin.stop import CLOCK
from cgpack.time_shares import PatternLimitShares

# Prices and values are in units of stock, for each unit's worth of room that a footprint takes.
SHORT, LATE = 2, 0.5  # the first prices of a footprint that is left out, and of one that waits for a period
RISE, FALL, CHEAPEST = 1.08, 0.985, 0.4  # of a price, in each step; and the least, as a share of the first
RENT = 0, 0.6  # what a place must earn to be offered; it is drawn anew for each step
FILLER = 0.2  # what a place that is not needed is worth
CHANGES = np.array([-2, -1, 0, 1, 2, 4, 8])  # that are tried in a layout's places for one article
MARGINAL = 2  # places of one article, whose mean earnings are its value
OTHER_SORT, OTHER_COUNT = 0.25, 0.3  # how often a step tries another stock or class of ware, and other counts
AFRESH = 0.15  # how often quick pricers are asked, where the searches have the layout itself to start from
MOVES, LEAST_MOVES, TEMPERATURE = 8, 300, 0.05  # of the annealing of counts; the first is for each count
WAITING, BARRED = 1e-3, 1e9  # the cost of a load for each period, so that early days win a tie; and of one too early
STALE = 40  # steps with no gain, for each layout and period, after which the counts are drawn anew
MOST_KNOWN, MORE_KNOWN = 400, 1.02  # layouts, for a MIP over them; and their growth before it is tried again
LOADING_PAUSE = 12  # times as long as the last loading took


@frozen(eq=False)
class Choice:
    columns: tuple[Column, ...]
    places: Floats  # by layout and article; until a layout is packed, the mean of the loads that it stands for
    counts: Ints  # by layout and period


class _Offer(NamedTuple):
    values: Ints  # by lot
    caps: Ints


class FewLayouts:
    def __init__(self, kiln: Kiln, loads: Loads, is_dated: bool, most: int, context: Context) -> None:
        """It starts from the loads of a plan with no limit."""
        self._kiln, self._most = kiln, most
        self._packer, self._random = Packer(context, has_inner_spaces(kiln.job)), np.random.default_rng(context.seed)
        self._demand = demand = Demand(kiln, 1 + max(day for day, _ in loads) if is_dated else 0)
        self._unit_cost = max(float(column.cost) for _, column in loads) or 1
        shares = Shares(kiln)
        shares.learn_from(loads)
        self._shares = np.nan_to_num(shares.table(), posinf=0)
        self._sizes = demand.summed(self._shares.max(axis=0)) / demand.summed(np.ones(len(kiln.footprints)))
        first = np.outer(self._sizes, [*[LATE] * (len(demand.spans) - 1), SHORT])
        self._cheapest = np.minimum(CHEAPEST * first, demand.needs.prices)
        self._needs = demand.needs._replace(prices=np.minimum(first, demand.needs.prices))
        self._choice, self._unpacked = self._grouped(loads)
        self._stale = self._known = 0
        self._loading_seconds = self._next_loading = 0.0
        self._least = np.inf  # the true cost of the best choice, as far as the demand tells

    def improve(self, budget: Budget, offer: Callable[[Plan], bool], enough: Callable[[], bool]) -> None:
        """`offer` says whether the plan is within the limit."""
        while self._unpacked and not budget.stop():
            layout = self._unpacked[-1]
            self._choice = self._repacked(layout, self._choice, self._choice.columns[layout].source, budget)
            self._unpacked.pop()
        best, is_new = None, True
        while not (self._unpacked or enough()):
            true = self._recounted(self._choice, self._demand.needs) if is_new else self._choice
            if (cost := self._cost(true, self._demand.needs)) < self._least - WAITING * len(self._demand.spans):
                LOGGER.debug("  %s layouts: %s loads, at a cost of %.2f", self._most, true.counts.sum(), cost)
                best, self._least, self._stale = true, cost, 0
            is_last = budget.spent() or budget.stop.remaining() < 2 * self._loading_seconds
            # To load a choice can take as long as many steps, so only some of the gains are made into plans.
            if best and (is_last or not budget.timed or (CLOCK.now() > self._next_loading and self._holds_all(best))):
                self._load(best, offer)
                best = None
            if is_last:
                break
            is_new = self._step(budget)
            self._correct_prices()

    def _grouped(self, loads: Loads) -> tuple[Choice, list[int]]:
        """The layouts that are used most stay, and each other joins the one that is most like it."""
        demand, columns = self._demand, list(dict.fromkeys(column for _, column in loads))
        counts = np.zeros((len(columns), len(demand.spans)), np.int64)
        rows = {column: row for row, column in enumerate(columns)}
        for (day, column), count in loads.items():
            counts[rows[column], np.searchsorted(demand.starts, day, "right") - 1] += count
        places, uses = np.array([demand.places(column) for column in columns]), counts.sum(axis=1)
        by_use = np.argsort(-uses, kind="stable").tolist()
        firsts = list({columns[row].source: row for row in reversed(by_use)}.values())  # of each sort of unit
        staying = list(dict.fromkeys([*sorted(firsts, key=by_use.index), *by_use]))[: self._most]
        staying += by_use[:1] * (self._most - len(staying))  # these are idle until a step gives them work
        looks = np.column_stack([places * self._sizes, counts / uses[:, None]])
        sorts = np.array([self._kiln.sources.index(column.source) for column in columns])
        apart = np.column_stack(
            [((looks - looks[row]) ** 2).sum(axis=1) + 9 * (sorts != sorts[row]) for row in staying]
        )
        joins = np.eye(len(staying), dtype=np.int64)[apart.argmin(axis=1)].T
        merged = (joins * uses) @ places / np.maximum(joins @ uses, 1)[:, None]
        choice = Choice(tuple(columns[row] for row in staying), merged, joins @ counts)
        return choice, [layout for layout in np.argsort(joins @ uses).tolist() if joins[layout].sum() > 1]

    def _step(self, budget: Budget) -> bool:
        """Packs one layout again, and keeps the result if it is no worse at the present prices."""
        random, held = self._random, self._choice
        self._stale += 1
        if self._stale > STALE * held.counts.size:
            self._choice, self._stale = self._from_known(budget) or self._shaken(budget), 0
            return True
        layout = int(random.integers(len(held.columns)))
        source = self._other_source(held) if random.random() < OTHER_SORT else held.columns[layout].source
        trial = self._repacked(layout, self._with_other_counts(layout, held), source, budget)
        trial = self._recounted(trial, self._needs)
        self._choice = min(trial, held, key=lambda choice: self._cost(choice, self._needs))
        return self._choice is trial

    def _from_known(self, budget: Budget) -> Choice | None:
        """Steps change one layout at a time, and a small order's best choice may be far from all good ones."""
        kiln, demand = self._kiln, self._demand
        sources = [source for source in kiln.sources if source.pool.geometry.removable]
        if len(demand.spans) > 1 or sum(len(source.pool) for source in sources) > MOST_KNOWN:
            return None
        for source in sources:
            draw_layouts(kiln, source, self._sizes[demand.article_of], self._packer, self._random, budget.stop)
        if (known := sum(len(source.pool) for source in sources)) <= MORE_KNOWN * self._known:
            return None
        self._known = known
        columns = [source.column(index) for source in sources for index in range(len(source.pool))]
        counts = best_of_known(kiln, demand, columns, self._most, budget.fraction(PatternLimitShares.KNOWN).stop)
        if not counts:
            return None
        chosen = [*counts, *self._choice.columns[len(counts) :]]
        uses = [*counts.values(), *[0] * (len(chosen) - len(counts))]
        return Choice(tuple(chosen), np.array([demand.places(column) for column in chosen]), np.array(uses)[:, None])

    def _shaken(self, budget: Budget) -> Choice:
        """Two layouts share their loads in another way, and are packed for that from nothing."""
        counts, places = self._choice.counts.copy(), self._choice.places.copy()
        pair = self._random.permutation(len(counts))[:2]
        counts[pair] = self._random.multinomial(counts[pair].sum(axis=0), self._random.dirichlet(np.ones(len(pair)))).T
        counts[pair, 0] += ~counts[pair].any(axis=1)
        places[pair] = 0
        choice = Choice(self._choice.columns, places, counts)
        for layout in pair.tolist():
            choice = self._repacked(layout, choice, choice.columns[layout].source, budget)
        return self._recounted(choice, self._needs)

    def _with_other_counts(self, layout: int, choice: Choice) -> Choice:
        random, counts = self._random, choice.counts.copy()
        own = counts[layout]
        if counts.any() and not own.any():  # it takes over half of another's work
            other = counts[random.choice(len(counts), p=counts.sum(axis=1) / counts.sum())]
            own += (other + random.integers(2, size=len(own))) // 2
            other -= own
        elif own.any() and random.random() < OTHER_COUNT:
            period = int(random.choice(own.nonzero()[0]))
            stride = int((2 + own[period]) ** random.random() ** 2)
            own[period] = max(own[period] + random.choice([-stride, stride]), 0)
        own[0] += not own.any()
        return evolve(choice, counts=counts)

    def _other_source(self, choice: Choice) -> Source:
        """Mostly one for ware that is lacking."""
        lacking = penalties(self._needs, choice.places.T @ choice.counts).sum(axis=1)[self._demand.article_of]
        odds = np.array([lacking[lots].sum() + 1e-9 for lots in self._kiln.borne_by.values()])
        return self._kiln.sources[self._random.choice(len(odds), p=odds / odds.sum())]

    def _repacked(self, layout: int, choice: Choice, source: Source, budget: Budget) -> Choice:
        pool, lots = source.pool, self._kiln.lots_of[source]
        values, caps = (by_lot[lots] for by_lot in self._offer(layout, choice, source))
        budget.spend_round()
        if pool.geometry.removable:
            is_new = bool(self._unpacked) or source is not choice.columns[layout].source
            afresh = is_new or self._random.random() < AFRESH
            index = self._packer.best(pool, values, caps, Budget(budget.stop, rounds=1), budget.stop, afresh)
        else:  # a box that runs out would strand those that rest on it, so each is stacked on its own kind
            towers = next(pool.geometry.in_strips(caps.tolist(), mixed_towers=False), None)
            index = pool.add(towers[0]) if towers else None
        column = choice.columns[layout] if index is None else source.column(index)
        places = choice.places.copy()
        places[layout] = self._demand.places(column)
        return Choice((*choice.columns[:layout], column, *choice.columns[layout + 1 :]), places, choice.counts)

    def _offer(self, layout: int, choice: Choice, source: Source) -> _Offer:
        """Each article gets as many places as are worth their room, at what the last few of them earn."""
        kiln, demand, own = self._kiln, self._demand, choice.counts[layout]
        supply = choice.places.T @ choice.counts
        others = supply - np.outer(choice.places[layout], own)
        fitting = np.zeros(len(kiln.footprints), np.int64)
        fitting[kiln.lots_of[source]] = source.pool.most
        fitting[np.setdiff1d(kiln.lots_of[source], kiln.borne_by[source])] = 0
        first = own.nonzero()[0][int(self._random.random() ** 3 * np.count_nonzero(own))]
        most, now = demand.summed(fitting) * (demand.needs.ready[:, first] > 0), np.round(choice.places[layout])
        just_enough = np.maximum(demand.needs.due[:, -1] - others.sum(axis=1), 0) / own.sum()
        tried = np.clip([*(now + CHANGES[:, None]), np.floor(just_enough), np.ceil(just_enough), 0 * now], 0, most)

        def costs(places: Floats) -> Floats:
            return penalties_of_each(self._needs, others + places[..., None] * own, supply)

        rent = own.sum() * self._sizes
        best = np.argmin(costs(tried) + self._random.uniform(*RENT) * rent * tried, axis=0)
        caps = tried[best, np.arange(demand.count)]
        base = np.maximum(np.minimum(now, caps) - MARGINAL, 0)
        values = np.where(caps > 0, (costs(base) - costs(caps)) / np.maximum(caps - base, 1), FILLER * rent)
        caps = np.where(caps > 0, caps, np.minimum(most, 1))
        by_lot = values[demand.article_of]
        return _Offer((by_lot * (2**36 / by_lot.max())).astype(np.int64) + 1, _dealt(caps, demand.article_of, fitting))

    def _correct_prices(self) -> None:
        prices = self._needs.prices
        lacks = penalties(self._needs, self._choice.places.T @ self._choice.counts) > 0
        prices *= np.where(lacks, RISE, FALL)
        np.clip(prices, self._cheapest, self._demand.needs.prices, out=prices)

    def _recounted(self, choice: Choice, needs: Needs) -> Choice:
        """With better counts at these prices, and within the room."""
        kiln, counts = self._kiln, choice.counts.copy()
        stocks = np.array([kiln.stock_of[column.source] for column in choice.columns])
        room, left = self._demand.room.copy(), np.array(Bookings(kiln).stock_left)
        for own, stock in zip(counts, stocks):
            np.minimum(own, np.minimum(room[:, 0], room[:, 1 + stock]), out=own)
            own[:] = np.diff(np.minimum(own.cumsum(), left[stock]), prepend=0)
            room[:, [0, 1 + stock]] -= own[:, None]
            left[stock] -= own.sum()
        supply, lacking = choice.places.T @ counts, np.zeros(self._demand.count)
        loading = Loading(choice.places, self._costs(choice), stocks, counts, room, left, supply, lacking)
        anneal_counts(
            loading, needs, MOVES * counts.size + LEAST_MOVES, TEMPERATURE, self._random.integers(2**62, size=1)
        )
        return evolve(choice, counts=counts)

    def _costs(self, choice: Choice) -> Floats:
        """Of one load, by layout and period. A layout must be loaded in full once, so it waits for all its ware."""
        costs = np.array([float(column.cost) for column in choice.columns]) / self._unit_cost
        too_early = choice.places @ (self._demand.needs.ready == 0) > 0
        return np.asarray(costs[:, None] + WAITING * np.arange(1, len(self._demand.spans) + 1) + BARRED * too_early)

    def _cost(self, choice: Choice, needs: Needs) -> float:
        lacking = penalties(needs, choice.places.T @ choice.counts).sum()
        return float(lacking + (self._costs(choice) * choice.counts).sum())

    def _holds_all(self, choice: Choice) -> bool:
        return not penalties(self._demand.needs, choice.places.T @ choice.counts)[:, -1].any()

    def _load(self, choice: Choice, offer: Callable[[Plan], bool]) -> None:
        started = CLOCK.now()
        layouts = [self._kiln.pattern(column) for column in choice.columns]
        eager = Loader(self._kiln, layouts, patient=False)
        if (plan := self._loaded(eager, choice)) and not offer(plan):  # some layout was never loaded in full
            for own in (layouts, eager.first_loads()):
                if plan := self._loaded(Loader(self._kiln, own, patient=True), choice):
                    offer(plan)
        self._loading_seconds = CLOCK.now() - started
        self._next_loading = CLOCK.now() + LOADING_PAUSE * self._loading_seconds

    def _loaded(self, loader: Loader, choice: Choice) -> Plan | None:
        loader.book(self._demand.spans, choice.counts)
        return loader.complete()


def _dealt(caps: Floats, article_of: Ints, most: Ints) -> Ints:
    """An article's places go to its first lots."""
    left, dealt = caps.astype(np.int64), np.zeros_like(most)
    for lot, article in enumerate(article_of.tolist()):
        dealt[lot] = min(left[article], most[lot])
        left[article] -= dealt[lot]
    return dealt
