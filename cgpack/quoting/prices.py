"""The price of each part of a plan.

Metal is pooled for each material and thickness. Sharing it out sheet by sheet would give equal parts different prices.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from attrs import Factory, define, evolve, frozen

from cgpack.errors import InputError
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.cutting import common_length, kept_share
from cgpack.kinds.handling import handling_of
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import KILOGRAMS, MILLIMETRES, PRICE_KEYS, Item, Job, Stock, area_bought, run_unit, weight_unit
from cgpack.model.plan import Pattern, Plan
from cgpack.planning.finish.plans import with_bounds
from cgpack.report.measures import mass_per_area

Grade = tuple[str, float]  # a material and a thickness


@frozen(kw_only=True)
class Line:
    """All but the quantity is for one piece. In slitting, a piece is a metre or a foot."""

    name: str
    quantity: int
    mass: float | None  # in kilograms; None if a density or a thickness is not known
    cut_length: float
    pierces: int
    seconds: float
    material_cost: float
    cutting_cost: float
    price: float


@frozen(kw_only=True)
class Metal:
    """The account of one material and thickness."""

    material: str
    thickness: float
    bought: float
    remnants: float
    scrap_credit: float

    @property
    def charged(self) -> float:
        return self.bought - self.remnants - self.scrap_credit


@frozen(kw_only=True)
class Prices:
    total: float
    cut_length: float  # with common lines counted once
    seconds: float
    items: tuple[Line, ...]
    metal: tuple[Metal, ...]


def prices_of(plan: Plan) -> Prices:
    """Raises `InputError` with every rate that is missing."""
    if faults := list(obstacles(plan)):
        raise InputError(*faults)
    job, pools = plan.job, defaultdict[Grade, _Pool](lambda: _Pool(plan.job))
    for pattern in plan.patterns:
        pools[grade_of(job, pattern)].add(pattern)
    placed = tally.pieces_placed(plan.patterns)
    lines = [_line(job, item, placed[item.name], list(pools.values())) for item in job.items if placed[item.name]]
    return Prices(
        total=math.fsum(line.quantity * line.price for line in lines),
        cut_length=math.fsum(pool.own_length - pool.common_length for pool in pools.values()),
        seconds=math.fsum(line.quantity * line.seconds for line in lines),
        items=tuple(lines),
        metal=tuple(pool.account(grade) for grade, pool in pools.items()),
    )


def can_be_quoted(job: Job) -> bool:
    return handling_of(job) != "loaded" and not any(stock.height for stock in job.stock)


def is_pressed(stock: Stock) -> bool:
    """Then a pierce is a stroke, which all the parts of a die share."""
    return stock.coil and stock.cut_speed is None


def obstacles(plan: Plan) -> Iterator[str]:
    if not plan.patterns:
        return iter(["there is nothing to quote, since the plan has no parts"])
    return _in_words(plan.job, missing_rates(plan.job, plan.patterns))


def require_rates(job: Job) -> None:
    """Before a search, for any stock that it might use."""
    if faults := list(_in_words(job, missing_rates(job))):
        raise InputError(*faults)


def missing_rates(job: Job, patterns: Sequence[Pattern] = ()) -> dict[str, list[str]]:
    """Each key, with the stock that lacks it: of that which the patterns use, or else of all that they might."""
    used = [job.stock_named[name] for name in tally.stock_counts(patterns)]
    used = used or [unit for unit in job.stock if unit.available != 0 and any(item.suits(unit) for item in job.items)]
    has_path = job.is_slitting or kind_of(job).axes > 1
    lacking = {
        "cost": [stock.name for stock in used if stock.cost == 1 and stock.cost_per_kg is None],
        "cut_speed": [stock.name for stock in used if stock.cut_speed is None and has_path and not stock.coil],
        "pierce_seconds": [stock.name for stock in used if stock.pierce_seconds is None],
    }
    of_job: dict[str, list[str]] = {"per_hour": []} if job.rates.per_hour is None else {}
    return of_job | {key: names for key, names in lacking.items() if names}


def _in_words(job: Job, missing: dict[str, list[str]]) -> Iterator[str]:
    if not can_be_quoted(job):
        yield 'a quote is for parts that are cut, and these are loaded; if they are cut, give handling = "cut"'
        return
    mends = {
        "per_hour": ", the cost of the machine's hour; give it, or --per-hour",
        "cost": "; give it or cost_per_kg, or --cost or --cost-per-kg",
        "cut_speed": f", in {job.units} for each minute; give it, or --cut-speed",
        "pierce_seconds": "; give it, or --pierce-seconds, which may be 0",
    }
    for key, names in missing.items():
        place = f"stock {few_names(list(map(repr, names)))}" if names else "rates"
        yield f"{place}: {key} is missing{mends[key]}"


def at_prices_of(plan: Plan, present: Job) -> Plan:
    """With the rates of that job, and its prices for any stock that it has in the same size."""

    def repriced(stock: Stock) -> Stock:
        now = present.stock_named.get(stock.name)
        if now is None or (now.sides, now.thickness, now.run) != (stock.sides, stock.thickness, stock.run):
            return stock
        return evolve(stock, **{key: getattr(now, key) for key in (*PRICE_KEYS, "density")})

    job = evolve(plan.job, stock=tuple(map(repriced, plan.job.stock)), rates=present.rates)
    if plan.goal != "solve" or not plan.found:
        return evolve(plan, job=job)
    return with_bounds(evolve(plan, job=job), None)  # its bound was for the old prices


@define
class _Pool:
    """Sums over all the units of one grade. The counters are by item."""

    job: Job
    bought: float = 0
    remnants: float = 0
    scrap: float = 0  # at what it cost
    own_length: float = 0
    common_length: float = 0
    saved_seconds: float = 0
    net_area: float = 0
    pieces: Counter[str] = Factory(Counter)
    seconds: dict[str, float] = Factory(lambda: defaultdict(float))  # before common lines
    masses: dict[str, float] = Factory(lambda: defaultdict(float))  # not a number, where any is not known

    def add(self, pattern: Pattern) -> None:
        job, stock = self.job, self.job.stock_named[pattern.stock]
        pieces = tally.pieces_placed([pattern])
        net_area = math.fsum(count * _net_area(job, job.named[name]) for name, count in pieces.items())
        area = pattern.count * pattern.feed * (area_bought(stock, job.units) or stock.length)
        cost, kept = pattern.count * pattern.feed * stock.cost, kept_share(stock, pattern)
        self.bought += cost
        self.remnants += cost * kept
        self.scrap += cost * max(1 - kept - net_area / area, 0)
        self.net_area += net_area
        self.pieces += pieces
        for name, count in pieces.items():
            item = job.named[name]
            self.masses[name] += count * _mass(job, stock, item)
            self.seconds[name] += count * _seconds(job, pattern, item, net_area)
            self.own_length += count * kind_of(job).contours(item).length
        shared = pattern.count * common_length(job, pattern)
        self.common_length += shared
        self.saved_seconds += _travel_seconds(stock, shared)

    def account(self, grade: Grade) -> Metal:
        credit = self.job.rates.scrap_credit * self.scrap
        return Metal(
            material=grade[0], thickness=grade[1], bought=self.bought, remnants=self.remnants, scrap_credit=credit
        )

    def material_cost(self, item: Item) -> float:
        """Of all its pieces here."""
        return self.account(("", 0)).charged * self.pieces[item.name] * _net_area(self.job, item) / self.net_area

    def cutting_seconds(self, item: Item) -> float:
        """Likewise. What common lines save is shared by length."""
        length = self.pieces[item.name] * kind_of(self.job).contours(item).length
        return self.seconds[item.name] - self.saved_seconds * length / (self.own_length or 1)


def _line(job: Job, item: Item, quantity: int, pools: list[_Pool]) -> Line:
    contours, rates = kind_of(job).contours(item), job.rates
    mass = math.fsum(pool.masses[item.name] for pool in pools) / quantity
    seconds = math.fsum(pool.cutting_seconds(item) for pool in pools) / quantity
    material = math.fsum(pool.material_cost(item) for pool in pools) / quantity
    cutting = seconds / 3600 * (rates.per_hour or 0)
    return Line(
        name=item.name,
        quantity=quantity,
        mass=None if math.isnan(mass) else mass,
        cut_length=contours.length,
        pierces=0 if job.is_slitting else contours.pierces,
        seconds=seconds,
        material_cost=material,
        cutting_cost=cutting,
        price=(material + cutting) * (1 + rates.markup),
    )


def grade_of(job: Job, pattern: Pattern) -> Grade:
    things: list[Stock | Item] = [job.stock_named[pattern.stock], *(job.named[p.item] for p in pattern.placements)]
    return max(thing.material or "" for thing in things), max(thing.thickness for thing in things)


def _net_area(job: Job, item: Item) -> float:
    return kind_of(job).contours(item).area * (_one_run(job) if job.is_slitting else 1)


def _one_run(job: Job) -> float:
    """A metre or a foot, in the job's unit."""
    return MILLIMETRES[run_unit(job.units)] / MILLIMETRES[job.units]


def _mass(job: Job, stock: Stock, item: Item) -> float:
    by_area = _net_area(job, item) * mass_per_area(job, stock, [item])
    return by_area or item.weight * KILOGRAMS[weight_unit(job.units)] or math.nan


def _seconds(job: Job, pattern: Pattern, item: Item, net_area: float) -> float:
    """For one piece. A slitter makes all strips at once, so they share its time and the setting of its knives."""
    stock, contours = job.stock_named[pattern.stock], kind_of(job).contours(item)
    if is_pressed(stock):
        return (stock.pierce_seconds or 0) / len(pattern.placements)
    if not job.is_slitting:
        return _travel_seconds(stock, contours.length) + contours.pierces * (stock.pierce_seconds or 0)
    one_coil = _travel_seconds(stock, stock.run * _one_run(job)) + len(pattern.placements) * (stock.pierce_seconds or 0)
    return pattern.count * one_coil * _net_area(job, item) / net_area


def _travel_seconds(stock: Stock, length: float) -> float:
    return 60 * length / stock.cut_speed if stock.cut_speed else 0
