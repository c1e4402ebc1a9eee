"""Gives each pattern the number that the crew knows its layout by."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from string import ascii_lowercase

from attrs import evolve

from cgpack.files.job_records import plain
from cgpack.model import tally
from cgpack.model.plan import Pattern, Placement, Plan
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys, PlantLoad, SavedPattern, as_json, digest_of
from cgpack.plant.intake.reading import size_of
from cgpack.plant.plans.open_work import OpenWork
from cgpack.plant.plans.sheets import drawing_of
from cgpack.report.measures import Measures

RECENT_LOADS = 200  # besides the planned ones; the crew still knows their layouts
Place = tuple[object, ...]


class Layouts:
    """A layout is where which sizes stand on a stock. It stays the same with places empty, or for other articles."""

    def __init__(self, ledger: Ledger, work: OpenWork, planned: Sequence[PlantLoad]) -> None:
        self._ledger, self._work = ledger, work
        self._places: dict[int, frozenset[Place]] = {}  # of the layouts that are in use
        self._days: dict[int, set[date | None]] = defaultdict(set)
        for load in planned:
            self._days[ledger.pattern(load.pattern).layout].add(load.day)
        recent = ledger.loads.where("state != 'planned'", last=RECENT_LOADS)
        for layout in sorted({*self._days, *(ledger.pattern(load.pattern).layout for load in recent)}):
            self._learn(layout)
        self._sizes = {name: (line.size,) for name, line in work.lines.items()}
        self._articles = {name: (line.article, line.size) for name, line in work.lines.items()}

    def saved(self, plan: Plan) -> list[SavedPattern]:
        """For each of its patterns. The fullest go first, since the others may be short loads of them."""
        days = defaultdict(set)
        for day in plan.days:
            for load in day.loads:
                days[load.pattern].add(day.date)
        saved: dict[int, SavedPattern] = {}
        measures, patterns = Measures(plan), [evolve(pattern, count=1, short_of=None) for pattern in plan.patterns]
        sizes = [(-len(pattern.placements), -tally.pieces_placed([pattern]).total()) for pattern in patterns]
        for index in sorted(range(len(patterns)), key=sizes.__getitem__):
            follows = plan.patterns[index].short_of
            parent = saved[follows].layout if follows in saved else None
            saved[index] = self._save(patterns[index], measures.fill(patterns[index]), days[index] or {None}, parent)
        return [saved[index] for index in range(len(patterns))]

    def _save(self, pattern: Pattern, fill: float, days: Iterable[date | None], parent: int | None) -> SavedPattern:
        ledger, work = self._ledger, self._work
        places = _places(pattern, work.sizes[pattern.stock], self._sizes)
        with_articles = _places(pattern, work.sizes[pattern.stock], self._articles)
        drawing, pieces = plain(pattern), tally.pieces_placed([pattern])
        size, rules = ledger.define(work.sizes[pattern.stock]), ledger.define(work.rules)
        parts = {name: work.lines[name].part for name in pieces}
        outline = digest_of(sorted(map(repr, with_articles)))
        filling = _filling(outline, pattern)
        digest = digest_of(filling, size, rules, parts, drawing.get("remnant"), drawing.get("cuts"))
        if pattern.remnants:
            digest = digest_of(digest, drawing["remnants"])
        if (known := ledger.patterns.first("digest = ?", digest)) is None:
            layout = self._layout(outline, places, set(days), parent)
            numbers = {"number": ledger.patterns.next_number(), "layout": layout, "size": size, "rules": rules}
            known = SavedPattern(
                **numbers,
                digest=digest,
                name=_name(ledger, layout, filling),
                places=outline,
                filling=filling,
                stock=work.store_names[pattern.stock],
                fill=round(fill, 4),
                pieces=dict(pieces),
                parts=parts,
                drawing=as_json(drawing),
            )
            ledger.patterns.put(known)
        self._learn(known.layout)
        return known

    def _layout(self, outline: str, places: frozenset[Place], days: set[date | None], parent: int | None) -> int:
        if same := self._ledger.patterns.where("places = ?", outline, last=1):
            return same[0].layout
        # A few parts in a corner follow almost any layout, and nobody would know it by them.
        larger = [
            layout
            for layout, own in self._places.items()
            if places <= own and (2 * len(places) >= len(own) or days & self._days[layout] - {None})
        ]
        if larger:
            return max(larger, key=lambda layout: (len(days & self._days[layout]), -len(self._places[layout])))
        (highest,) = self._ledger.connection.execute("SELECT max(layout) FROM patterns").fetchone()
        return parent or int(highest or 0) + 1

    def _learn(self, layout: int) -> None:
        if layout not in self._places:
            ledger = self._ledger
            query = "SELECT min(number) FROM patterns WHERE layout = ?"
            first = ledger.pattern(ledger.connection.execute(query, [layout]).fetchone()[0])
            sizes = {name: (size_of(ledger.definition(part)),) for name, part in first.parts.items()}
            self._places[layout] = _places(drawing_of(first), ledger.definition(first.size), sizes)


def with_whole_strips(ledger: Ledger, load: PlantLoad) -> PlantLoad:
    """A plan counts only the ordered part of a strip. The floor makes all of it, and that is what is booked."""
    saved = ledger.pattern(load.pattern)
    if not (run := ledger.definition(saved.size).get("run")):
        return load
    planned = drawing_of(saved)
    whole = evolve(planned, placements=tuple(evolve(part, holds=run) for part in planned.placements))
    if whole == planned:
        return load
    filling, digest = _filling(saved.places, whole), digest_of(saved.digest, "whole")
    if (known := ledger.patterns.first("digest = ?", digest)) is None:
        known = evolve(saved, number=ledger.patterns.next_number(), digest=digest, filling=filling)
        known = evolve(known, pieces=dict(tally.pieces_placed([whole])), drawing=as_json(plain(whole)))
        ledger.patterns.put(known := evolve(known, name=_name(ledger, saved.layout, filling)))
    return evolve(load, pattern=known.number)


def _filling(places: str, pattern: Pattern) -> str:
    return digest_of(places, sorted(repr((part.item, part.holds, _spot(part))) for part in pattern.placements))


def _name(ledger: Ledger, layout: int, filling: str) -> str:
    query = "SELECT DISTINCT filling, name FROM patterns WHERE layout = ?"
    names = dict(ledger.connection.execute(query, [layout]).fetchall())
    return str(names.get(filling) or f"{layout}{_suffix(len(names))}")


def _places(pattern: Pattern, stock: Keys, signs: Mapping[str, tuple[str, ...]]) -> frozenset[Place]:
    sides = (stock.get(side) for side in ("length", "width", "diameter"))
    unit = "the stock", pattern.stock, *sides, pattern.pitch, pattern.coil_width
    return frozenset([unit, *((*signs[part.item], *_spot(part)) for part in pattern.placements)])


def _spot(part: Placement) -> Place:
    """Rounded, since a layout that goes through the search again may come back with other dust."""
    figures = part.x, part.y, part.z, part.length, part.width, part.height, part.angle
    return *(round(float(figure), 5) + 0.0 for figure in figures), part.mirrored


def _suffix(number: int) -> str:
    """None for 0, then a to z, then aa."""
    rest, last = divmod(number - 1, len(ascii_lowercase))
    return _suffix(rest) + ascii_lowercase[last] if number else ""
