"""All that is neither made nor released, as a job."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.fields import Faults
from cgpack.files.job_records import job_from
from cgpack.files.tables.columns.material import folded, matching_stock
from cgpack.files.tables.doubts import Findings
from cgpack.kinds.handling import handling_of
from cgpack.model import tally
from cgpack.model.firing.calendar import Booked
from cgpack.model.firing.saggars import SaggarLedger, Saggars
from cgpack.model.firing.second_firings import FeedLedger
from cgpack.model.job import Job
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import SAGGAR_LIMITS, Keys, Line, PlantLoad, SavedPattern, as_loaded
from cgpack.plant.intake.settings import job_keys, stock_keys
from cgpack.plant.plans.sheets import drawing_of
from cgpack.plant.second_firings import waiting_pieces


class OpenWork:
    """It is read in one transaction, and stays usable after it."""

    def __init__(self, ledger: Ledger, start: date) -> None:
        settings = job_keys(ledger)
        released = ledger.loads_that_are("released")
        reserved = ledger.pieces(released)
        self.revision = ledger.revision
        unfinished = ledger.unfinished_lines()
        self.lines = {line.name: line for line in unfinished if line.open(reserved[line.name])}
        terms = _terms(unfinished)
        items: list[Keys] = [
            {"name": name, "quantity": line.open(reserved[name])} | ledger.definition(line.part) | terms[name]
            for name, line in self.lines.items()
        ]
        longest = max((max(item.get("saggar_days", 1), item.get("wait_days", 1)) for item in items), default=1)
        others = [*released, *ledger.done_since(start - timedelta(longest - 1))]
        self.named = self.lines | _first_firings(ledger, self.lines, items, ledger.pieces(others))  # all in the job
        self.store_names: dict[str, str] = {}  # by the job's name for the stock
        self.sizes: dict[str, Keys] = {}  # likewise
        stock = self._stock(ledger, items, ledger.stock_taken(released))
        job = job_from(settings | {"stock": stock, "items": items}, Faults(str(ledger.path)))
        if job.schedule:
            start = max(start, job.schedule.start)
            booked = tuple(self._booked(ledger, job, others))
            days_off = tuple(day for day in job.schedule.days_off if day >= start)
            special = tuple(day for day in job.schedule.special_days if day.date >= start)
            schedule = evolve(job.schedule, start=start, days_off=days_off, special_days=special, booked=booked)
            job = evolve(job, schedule=schedule)
        self.job = job
        self._waiting = waiting_pieces(ledger, {feed.first for feed in job.feeds}, reserved)
        rules = {key: value for key, value in settings.get("rules", {}).items() if key != "max_patterns"}
        self.rules: Keys = {"rules": rules, "handling": handling_of(job)}

    def out_of_date(self, ledger: Ledger, loads: Sequence[PlantLoad]) -> dict[int, str]:
        """Why planned loads can no longer run as they are, by their numbers. Earlier ones have the first claim."""
        claims, faults = _Claims(self.job), {}
        changed: dict[int, str | None] = {}
        for load in sorted(loads, key=lambda load: (load.day or date.min, load.number)):
            saved = ledger.pattern(load.pattern)
            if load.pattern not in changed:
                changed[load.pattern] = next(self._changes(ledger, saved), None)
            if fault := changed[load.pattern] or claims.take(saved, ledger.definition(saved.size)["name"], load):
                faults[load.number] = fault
        if self.job.feeds:
            unfed = self.unfed(ledger, ledger.loads_that_are("planned"))
            faults = {load.number: unfed[load.number] for load in loads if load.number in unfed} | faults
        return faults

    def unfed(self, ledger: Ledger, loads: Sequence[PlantLoad]) -> dict[int, str]:
        """Those of the loads that would lack their first firing, if no others ran; each with the cause."""
        as_booked = (evolve(feed, on_hand=max(feed.on_hand, self._waiting[feed.first])) for feed in self.job.feeds)
        feeds, faults = FeedLedger(as_booked), {}
        for day, load in sorted(
            ((load.day, load) for load in loads if load.day), key=lambda pair: (pair[0], pair[1].number)
        ):
            pieces = ledger.pieces([load])
            if feeds.repeats([day], pieces):
                feeds.book(day, pieces)
            else:
                first = next(item.after for name in pieces if (item := self.job.named.get(name)) and item.after)
                faults[load.number] = f"too few of {first} are fired by then"
        return faults

    def undercounted(self) -> list[str]:
        """First firings with more pieces waiting than the job shows. It has no key for those, only its quantities."""
        feeds = (feed for feed in self.job.feeds if feed.on_hand < min(self._waiting[feed.first], feed.needed))
        return list(dict.fromkeys(feed.first for feed in feeds))

    def _changes(self, ledger: Ledger, saved: SavedPattern) -> Iterator[str]:
        for name, part in saved.parts.items():
            if name not in self.lines:
                yield f"no more of {name} is open"
            elif self.lines[name].part != part:
                yield f"{name} has changed"
        size = ledger.definition(saved.size)
        if size["name"] not in self.sizes:
            yield f"{saved.stock} is no longer in the store"
        elif as_loaded(self.sizes[size["name"]]) != as_loaded(size):
            yield f"the stock {saved.stock} has changed"
        if ledger.definition(saved.rules)["rules"] != self.rules["rules"]:
            yield "the rules have changed"

    def _stock(self, ledger: Ledger, items: Sequence[Keys], reserved: Mapping[str, int]) -> list[Keys]:
        """What is not reserved, with its material as the order's tables spell it."""
        serving, findings, stock = ledger.setting("materials"), Findings(), []
        materials = dict.fromkeys(item["material"] for item in items if "material" in item)
        labels = {material: {folded(material), *serving.get(folded(material), ())} for material in materials}
        for unit in stock_keys(ledger):
            if unit["available"] is not None:
                unit["available"] = max(unit["available"] - reserved[unit["name"]], 0)
            for matched in matching_stock(unit, unit["name"], labels, findings):
                stock.append(dict(matched))
                self.store_names[matched["name"]] = unit["name"]
                self.sizes[matched["name"]] = {key: value for key, value in matched.items() if key != "available"}
        if findings.blocked:
            raise InputError(*(doubt.message for doubt in findings.doubts))
        return stock

    def _booked(self, ledger: Ledger, job: Job, loads: Sequence[PlantLoad]) -> Iterator[Booked]:
        """A line that is no longer open may still hold saggars that an open one needs."""
        users = {_saggar(line): name for name, line in self.lines.items() if name in job.saggars}
        uses = Counter((load.pattern, load.day) for load in loads if load.day)
        units = [
            (evolve(drawing_of(ledger.pattern(pattern)), count=count), day) for (pattern, day), count in uses.items()
        ]
        for booked in tally.as_booked(units):
            if booked.item is None or booked.item in job.fired_twice:
                yield booked
            if booked.item is None or (booked.item in job.fired_twice and booked.item in job.saggars):
                continue
            if user := users.get(_saggar(ledger.line(booked.item))):
                yield evolve(booked, item=user)


class _Claims:
    """What is left of the order, the stock, the days and the saggars, as load after load takes its share."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._pieces = {item.name: item.wanted("solve") for item in job.items}
        self._stock = {stock.name: stock.available for stock in job.stock if stock.available is not None}
        self._needs: dict[int, dict[Saggars, tuple[int, int]]] = {}  # by pattern
        self._loads: Counter[tuple[date, str | None]] = Counter()
        self._ledgers = {saggars: SaggarLedger(saggars) for saggars in job.saggars.values()}

    def take(self, saved: SavedPattern, stock: str, load: PlantLoad) -> str | None:
        """Or says why it cannot."""
        for name, pieces in saved.pieces.items():
            if pieces * load.strokes > self._pieces[name]:
                return f"less of {name} is open"
        if self._stock.get(stock, 1) < 1:
            return f"there is too little of {saved.stock}"
        if fault := self._take_day(saved, stock, load.day):
            return fault
        for name, pieces in saved.pieces.items():
            self._pieces[name] -= pieces * load.strokes
        if stock in self._stock:
            self._stock[stock] -= 1
        return None

    def _take_day(self, saved: SavedPattern, stock: str, day: date | None) -> str | None:
        job, schedule = self._job, self._job.schedule
        if schedule is None or day is None:
            return "the calendar has changed" if schedule or day else None
        if day < schedule.start:
            return "that day is past"
        if not schedule.fires_on(day):
            return "that is now a day off"
        if any(self._loads[day, kiln] >= job.capacity.room(day, kiln) for kiln in (None, stock)):
            return "that day has less room now"
        if unready := [name for name in saved.pieces if (job.named[name].ready or day) > day]:
            return f"{unready[0]} is not ready by then"
        if saved.number not in self._needs:
            self._needs[saved.number] = tally.saggars_taken(job, [drawing_of(saved)]) if job.saggars else {}
        needs = self._needs[saved.number]
        for saggars, need in needs.items():
            if not self._ledgers[saggars].repeats(day, *need):
                return f"too few saggars of {saggars.name} are free"
        for saggars, need in needs.items():
            self._ledgers[saggars].book(day, *need)
        self._loads.update([(day, None), (day, stock)])
        return None


def _first_firings(
    ledger: Ledger, lines: Mapping[str, Line], items: list[Keys], recent: Mapping[str, int]
) -> dict[str, Line]:
    """Lines that are not open, but must still be waited for. They join the items, with no quantity.

    An item that need not wait any more loses its `after`.
    """
    firsts = {}
    wanted = Counter[str]()
    for item in items:
        wanted[item.get("after", "")] += lines[item["name"]].quantity
    for item in list(items):
        first = ledger.line(item["after"]) if "after" in item else None
        if first and not recent[first.name] and (first.name not in lines or first.good >= wanted[first.name]):
            del item["after"]
        elif first and first.name not in lines and first.name not in firsts:
            firsts[first.name] = first
            items.append({"name": first.name, "quantity": 0} | ledger.definition(first.part))
    return firsts


def _saggar(line: Line) -> object:
    return line.terms.get("saggar") or (line.article, line.size)


def _terms(lines: Sequence[Line]) -> dict[str, Keys]:
    """The lines of one article share its saggars. Where their figures differ, the latest table is right."""
    sharing = defaultdict(list)
    for line in lines:
        sharing[_saggar(line)].append(line)
    terms = {line.name: dict(line.terms) for line in lines}
    for own in sharing.values():
        by_age = sorted(own, key=lambda line: (line.is_listed, line.number))
        limits = {key: line.terms[key] for line in by_age for key in SAGGAR_LIMITS if key in line.terms}
        for line in own if limits and len(own) > 1 else ():
            terms[line.name] |= limits | {"saggar": line.terms.get("saggar", own[0].name)}
    return terms
