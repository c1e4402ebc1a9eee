"""What a loading sheet says about one pattern, whatever the format."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from attrs import evolve, frozen

from cgpack.kinds.checker import as_layout, reach
from cgpack.kinds.cutting import common_length, cuts_of, kept_of, lines_in_common
from cgpack.kinds.handling import is_loaded_by_hand
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.decimals import show, tidy
from cgpack.model.job import Item, Stock, run_unit, weight_unit
from cgpack.model.plan import Cut, Day, Pattern, Placement, Plan, Remnant
from cgpack.model.text import named_loads
from cgpack.report.cutting_steps import HEADER, cutting_steps, grouped_rows
from cgpack.report.drawing.box_views import isometric_view, step_views
from cgpack.report.drawing.flat_views import (
    Mark,
    bar_view,
    coil_view,
    draw_common_lines,
    draw_cuts,
    label_end_strip,
    label_remnant,
    side_view,
    top_view,
)
from cgpack.report.drawing.scene import Point, Scene
from cgpack.report.figures import amount, loading_length, long_length, remnant_key, remnant_sizes, remnant_word, usage
from cgpack.report.legend import Entry, legend
from cgpack.report.loading_order import by_hand, loading_order
from cgpack.report.measures import Measures, load_figures, strip_weight
from cgpack.report.store import remnants_as_stock

WIDE, HALF = (535, 380), (265, 215)  # the room for a view that stands alone, and for one of several
MOST_DAYS = 14  # named on a pattern's sheet
MOST_RANGES = 4  # of load numbers, in a pattern's title
MOST_IN_ORDER = 1000  # parts of one layer; nobody sets more by hand from a list

View = tuple[str, Scene]


@frozen
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: Sequence[Entry | None] = ()  # per row, the item that it is about
    has_wide_column: bool = False  # of words, among those of figures

    def with_notes(self) -> "Table":
        """With a last column for its items' notes, if any has one."""
        notes = [entry.item.note or "" if entry else "" for entry in self.keys]
        if not any(notes):
            return self
        return evolve(self, header=(*self.header, "Note"), rows=[(*row, note) for row, note in zip(self.rows, notes)])


class Remark(NamedTuple):
    words: str
    stands_out: bool = False


@frozen
class PatternPage:
    name: int | str
    title: str
    remarks: list[Remark]
    views: list[View]
    contents: Table
    details: list[Table]
    instructions: list[str]  # how to read the details, so shown only with them


class Paperwork:
    """Those of the whole plan, or of one `day` with that day's counts. Patterns keep their numbers."""

    def __init__(self, plan: Plan, day: Day | None = None, zoom: float = 1) -> None:
        """With a zoom, the drawings are that much larger, and so have room for more labels."""
        self._wide, self._half = ((zoom * length, zoom * width) for length, width in (WIDE, HALF))
        self.plan, self._job, self.day = plan, plan.job, day
        self.title = (plan.job.title or "Plan") + (f": {day_name(day)}" if day else "")
        self._kind, self.legend = kind_of(plan.job), legend(plan)
        self._by_hand = is_loaded_by_hand(plan.job) and not self._kind.drawn
        self._remnant_word = remnant_word(plan.job)
        self._less = "with less of its strips ordered" if plan.job.is_slitting else "with short stacks"
        self.measures = Measures(plan)

    def all(self) -> list[PatternPage]:
        return [self.page(number, pattern) for number, pattern in self.numbered()]

    def numbered(self) -> list[tuple[int, Pattern]]:
        if self.day is None:
            return list(enumerate(self.plan.patterns, 1))
        return list(zip((load.pattern + 1 for load in self.day.loads), tally.fired_on(self.plan.patterns, self.day)))

    def layers(self, pattern: Pattern) -> list[list[Mark]]:
        """The parts by layer, labelled from left to right in each; or boxes by step, numbered in loading order."""
        parts = sorted(pattern.placements, key=lambda part: (part.z, part.x, part.y))
        if (steps := self._kind.loading_steps(parts)) is not None:
            return self._steps(parts, steps)
        levels = defaultdict(list)
        for part in pattern.placements:
            levels[round(part.z, 6)].append(part)
        return [self._marks(pattern, levels[z]) for z in sorted(levels)]

    def _steps(self, parts: list[Placement], steps: list[int]) -> list[list[Mark]]:
        marks = defaultdict(list)
        for number, (step, part) in enumerate(sorted(zip(steps, parts), key=lambda pair: pair[0]), 1):
            entry = self.legend[part.item]
            marks[step].append(Mark(f"{entry.key}{number}", part, entry))
        return list(marks.values())

    def _marks(self, pattern: Pattern, parts: list[Placement]) -> list[Mark]:
        parts = sorted(parts, key=lambda part: (round(part.z, 6), round(part.x, 3), part.y))
        hosts: set[int] = set()
        if self._job.rules.nesting != "none":
            stock = self.plan.stocks[pattern.stock]
            problem, layout = as_layout(self._job, self._job.named, stock, evolve(pattern, placements=tuple(parts)))
            hosts = set(self._kind.hosts(problem, layout.spots).values())
        seen: Counter[str] = Counter()
        marks = []
        for index, part in enumerate(parts):
            seen[part.item] += 1
            entry = self.legend[part.item]
            marks.append(Mark(f"{entry.key}{seen[part.item]}", part, entry, index in hosts))
        return marks if self._kind.axes == 1 else sorted(marks, key=lambda m: (len(m.entry.key), m.entry.key))

    def page(self, number: int, pattern: Pattern) -> PatternPage:
        stock, layers, cuts = self.plan.stocks[pattern.stock], self.layers(pattern), cuts_of(self._job, pattern)
        if layers and self._kind.in_layers(stock):
            views = [("Side view, with the layers' numbers", side_view(stock, layers, self._job.units, self._half))]
            posts = self._posts(layers)
            details = [self._shelves(layers, posts)]
            for name, post, marks in _alike_layers(layers, posts):
                own = [cut for cut in cuts if cut.z == marks[0].part.z]
                views.append((f"{name}: posts {post}" if post else name, self._top(pattern, marks, own, self._half)))
                details += self._details(name, stock, marks, own)
        elif self._kind.axes == 3:
            views = self._box_views(stock, layers)
            details = self._details("Loading order", stock, list(chain(*layers)), ())
        else:
            marks = layers[0] if layers else []
            views = self._views(pattern, stock, marks, cuts)
            details = [*self._remnants(pattern), *self._details("Positions", stock, marks, cuts, pattern.remnants)]
        heading = self.plan.pattern_name(number - 1), self.heading(number, pattern)
        remarks = self._remarks(number, pattern, stock)
        return PatternPage(*heading, remarks, views, self._contents(pattern), details, self._instructions(stock))

    def heading(self, number: int, pattern: Pattern) -> str:
        loads = self.plan.load_numbers(number - 1, self.day)
        words = f"Pattern {self.plan.pattern_name(number - 1)}: {usage(self.plan, pattern)}"
        return f"{words} ({named_loads(loads, MOST_RANGES)})" if loads else words

    def _posts(self, layers: list[list[Mark]]) -> list[str]:
        """For each layer, the posts that stand on it and bear the next shelf."""
        rules, floors = self._job.rules, [marks[0].part.z for marks in layers]
        posts = [show(above - z - rules.spacer) if rules.post_heights else "" for z, above in pairwise(floors)]
        return [*posts, ""]

    def _shelves(self, layers: list[list[Mark]], posts: list[str]) -> Table:
        header = ["Layer", "Floor at z", "Tallest part"]
        if any(posts):
            header.append("Posts on it")
        rows = [
            (str(number), show(marks[0].part.z), show(max(mark.height for mark in marks)), post or "none")
            for number, (marks, post) in enumerate(zip(layers, posts), 1)
        ]
        return Table(f"Shelves ({self._job.units})", header, [row[: len(header)] for row in rows])

    def _box_views(self, stock: Stock, steps: list[list[Mark]]) -> list[View]:
        units = self._job.units
        views = [("The whole load", isometric_view(stock, list(chain(*steps)), units, (self._wide[0], self._half[1])))]
        for number, marks in enumerate(steps):
            earlier = sorted(chain(*steps[max(number - 3, 0) : number]), key=lambda mark: mark.part.z)
            caption = f"Step {number + 1}/{len(steps)}, from above, z from {show(marks[0].part.z)}"
            views += [(caption, view) for view in step_views(stock, earlier, marks, units, self._half)]
        return views

    def _views(self, pattern: Pattern, stock: Stock, marks: list[Mark], cuts: Sequence[Cut]) -> list[View]:
        units = self._job.units
        if self._kind.axes == 1:
            return [("", bar_view(stock, marks, units, self._wide))]
        if stock.coil and marks:
            return [
                ("One stroke in colour; the next ones in outline", coil_view(stock, pattern, marks, units, self._wide))
            ]
        return [("", self._top(pattern, marks, cuts, self._wide))]

    def _top(self, pattern: Pattern, marks: list[Mark], cuts: Sequence[Cut], room: Point) -> Scene:
        empty = []
        if pattern.short_of is not None and marks and not (pattern.remnant or pattern.remnants or cuts):
            taken = {(mark.part.x, mark.part.y) for mark in marks}
            full = self.plan.patterns[pattern.short_of].placements
            empty = [
                Mark("", p, self.legend[p.item]) for p in full if p.z == marks[0].part.z and (p.x, p.y) not in taken
            ]
        stock = self.plan.stocks[pattern.stock]
        canvas = top_view(stock, marks, empty, self._job.units, room, kept_of(stock, pattern))
        for number, (remnant, size) in enumerate(zip(pattern.remnants, remnant_sizes(self.plan, pattern)), 1):
            lines = f"{self._remnant_word} {remnant_key(number)}", size.partition(" within ")[0]
            label_remnant(canvas, stock, remnant, lines, is_cut_free=not cuts)
        if pattern.remnant and not pattern.remnants:
            label_end_strip(canvas, pattern.remnant, self._remnant_word)
        if not cuts and common_length(self._job, pattern):
            draw_common_lines(canvas, lines_in_common(self._job, pattern.placements))
        draw_cuts(canvas, cuts)
        return canvas.scene

    def _remarks(self, number: int, pattern: Pattern, stock: Stock) -> list[Remark]:
        rules, items = self._job.rules, [self._job.named[part.item] for part in pattern.placements]
        recipes = sorted({item.recipe for item in items if item.recipe is not None})
        things: list[Stock | Item] = [stock, *items]
        facts = {
            "yield" if stock.coil else "fill": f"{self.measures.fill(pattern):.1%}",
            "material": next((thing.material for thing in things if thing.material), ""),
            "thickness": _unless_zero(max(thing.thickness for thing in things)),
            "recipe": " to ".join(dict.fromkeys(map(str, recipes[:1] + recipes[-1:]))),
            "weight": self._weight(pattern, stock),
            "gap": _unless_zero(rules.gap),
            "margin": _unless_zero(rules.margin),
            "zone gap": _unless_zero(rules.zone_gap) if stock.keep_out else "",
            "spacer": _unless_zero(rules.spacer),
            "headroom": _unless_zero(rules.headroom) if stock.height else "",
            self._remnant_word: "" if pattern.remnants else "".join(remnant_sizes(self.plan, pattern)),
        }
        remarks = [Remark(", ".join(f"{name} {fact}" for name, fact in facts.items() if fact))]
        if stock.height and pattern.placements:
            remarks.append(Remark(self._load(pattern, stock)))
        if pattern.short_of is not None:
            remarks.append(Remark(self._difference(pattern, pattern.short_of), stands_out=True))
        if self.plan.days and not self.day:
            loads = [(day, load) for day in self.plan.days for load in day.loads if load.pattern == number - 1]
            fired = [f"{load.count} on {day.date:%a} {day.date:%d %b}" for day, load in loads[:MOST_DAYS]]
            if len(loads) > MOST_DAYS:
                fired.append("and on the later days of the calendar")
            remarks.append(Remark("Fired: " + ", ".join(fired)))
        if stock.keep_out:
            remarks.append(Remark("Dark areas must stay clear."))
        if self._job.rules.cuts == "free" and (shared := common_length(self._job, pattern)):
            words = f"Solid red lines are common to two parts, and are cut once: {long_length(self._job, shared)}."
            remarks.append(Remark(words))
        if stock.run:
            remarks.append(Remark(self._knives(pattern, stock)))
        return remarks

    def _difference(self, pattern: Pattern, layout: int) -> str:
        own, full = (Counter(part.item for part in each.placements) for each in (pattern, self.plan.patterns[layout]))
        added, left_out = (
            ", ".join(f"{count} × {self.legend[name].key}" for name, count in more.items())
            for more in (own - full, full - own)
        )
        name = self.plan.pattern_name(layout)
        if added:
            return f"OTHER ARTICLES: in the places of pattern {name}, with {added} and without {left_out}"
        return f"SHORT LOAD: as pattern {name}, " + (f"without {left_out}" if left_out else self._less)

    def _load(self, pattern: Pattern, stock: Stock) -> str:
        weight, (height, middle) = tally.weight(self._job, pattern), load_figures(self._job, pattern)
        at = ", ".join(f"{axis} = {float(f'{place:.4g}'):g}" for axis, place in zip("xyz", middle))
        load = f"load height {show(height)} {self._job.units}, parts' centre of gravity {at}"
        if length := loading_length(self.plan, pattern):
            load = f"{long_length(self._job, length)} loaded from the front wall at x = 0, {load}"
        if not weight:
            return f"{load} (by size, as no weights are given)"
        tare = f"a tare of {amount(stock.tare)}" if stock.tare else "no tare"
        return f"gross weight {amount(weight + stock.tare)} {weight_unit(self._job.units)} with {tare}, {load}"

    def _instructions(self, stock: Stock) -> list[str]:
        if self._job.rules.cuts != "free" and not stock.coil:
            return [
                "Edges are as drawn: left is x = 0, and front is y = 0. Push the piece to the gauge after each cut."
            ]
        if not self._by_hand:
            return []
        edges = "" if stock.diameter else " Front is y = 0."
        return [f"Set each part against those named, keeping the gap; a wider one is in brackets.{edges}"]

    def _weight(self, pattern: Pattern, stock: Stock) -> str:
        weight, unit = tally.weight(self._job, pattern), weight_unit(self._job.units)
        shelves = " with shelves" if self._job.rules.spacer_weight and stock.height else ""
        limit = f" (limit {amount(stock.max_weight)} {unit})" if stock.max_weight < math.inf else ""
        return f"{amount(weight)} {unit}{shelves}{limit}" if weight else ""

    def _contents(self, pattern: Pattern) -> Table:
        count_of = tally.footprints if self._job.is_slitting else tally.pieces_placed
        pieces = count_of([evolve(pattern, count=1)])
        entries = sorted((self.legend[name] for name in pieces), key=lambda entry: (len(entry.key), entry.key))
        rows = [
            (e.key, e.item.name, e.size, str(pieces[e.item.name]), str(pieces[e.item.name] * pattern.count))
            for e in entries
        ]
        header = "Key", "Item", f"Size ({self._job.units})", "Each", "In all"
        return Table("Contents", header, rows, entries).with_notes()

    def _remnants(self, pattern: Pattern) -> list[Table]:
        if not pattern.remnants:
            return []
        pieces = zip(remnants_as_stock(self._job, pattern), remnant_sizes(self.plan, pattern))
        rows = [(remnant_key(number), piece.name, size) for number, (piece, size) in enumerate(pieces, 1)]
        return [Table("To keep", ("Remnant", "Name in the store", "Size"), rows)]

    def _knives(self, pattern: Pattern, stock: Stock) -> str:
        knives = len(pattern.placements) + (1 if self._job.rules.margin else 0)
        rest = stock.length - reach(self._job, pattern.placements)
        strips = f"Each strip is {stock.run} {run_unit(self._job.units)} long."
        return f"{strips} Set {knives} knives. Beyond the last, {amount(tidy(rest))} {self._job.units} are left."

    def _strips(self, stock: Stock, marks: list[Mark]) -> Table:
        """For the setter: where each strip lies on the arbor, and what it will weigh."""
        rows = []
        for mark in marks:
            item, start = mark.entry.item, mark.part.x
            weight = strip_weight(self._job, stock, item)
            figures = start, tidy(start + item.length), item.length, mark.part.holds
            rows.append((mark.label, *map(show, figures), f"{weight:.0f}" if weight else ""))
        units = self._job.units
        header = "Strip", "From", "To", "Width", f"Ordered ({run_unit(units)})", f"Weight ({weight_unit(units)})"
        return Table(f"Strips across the coil ({units})", header, rows, [mark.entry for mark in marks])

    def _details(
        self, title: str, stock: Stock, marks: list[Mark], cuts: Sequence[Cut], remnants: Sequence[Remnant] = ()
    ) -> list[Table]:
        if stock.run:
            return [self._strips(stock, marks)]
        names = list(self._kind.position_keys)
        if any(mark.entry.item.per_stack > 1 for mark in marks):
            names.append("holds")
        where = self._kind.position_words
        if self._by_hand and len(marks) <= MOST_IN_ORDER:
            order = loading_order(self._job, stock, marks)
            rows = [(mark.label, *(self._figure(mark, name) for name in names), beside) for mark, beside in order]
            keys = [mark.entry for mark, _ in order]
            header = "Part", *names, "Set against"
            tables = [Table(f"{title}: {where}, in loading order", header, rows, keys, has_wide_column=True)]
        else:
            rows = [(mark.label, *(self._figure(mark, name) for name in names)) for mark in marks]
            tables = [Table(f"{title}: {where}", ("Part", *names), rows, [mark.entry for mark in marks])]
        if cuts:
            lines = list(grouped_rows(cutting_steps(stock, cuts, marks, self._job.rules.gap, remnants)))
            tables.insert(0, Table(f"Cuts in order ({self._job.units})", HEADER, lines))
        return tables

    def _figure(self, mark: Mark, name: str) -> str:
        """Annealed centres have nine decimals, and no machine measures finer than a hundredth of a millimetre."""
        if name == "mirrored":
            return "yes" if mark.part.mirrored else ""
        number = getattr(mark.part, name) or (mark.entry.item.length if name == "length" else 0)
        if self._by_hand and name in ("x", "y"):
            return by_hand(number, self._job, mark)
        decimals = 2 if self._job.units == "mm" else 4
        return show(round(number, decimals) if mark.entry.item.diameter or self._kind.drawn else number)


def _unless_zero(size: float) -> str:
    return show(size) if size else ""


def day_name(day: Day) -> str:
    return f"{day.date:%a} {day.date}"


def _alike_layers(layers: list[list[Mark]], posts: list[str]) -> list[tuple[str, str, list[Mark]]]:
    """Neighbouring layers that are the same, with the same posts, are shown once."""
    drawings = [([evolve(mark.part, z=0) for mark in marks], post) for marks, post in zip(layers, posts)]
    named = []
    for _, run in groupby(range(len(layers)), drawings.__getitem__):
        first, *others = run
        name = f"Layers {first + 1} to {others[-1] + 1}, each" if others else f"Layer {first + 1}"
        named.append((name, posts[first], layers[first]))
    return named
