"""Builds a plan, and the job for which it is only just legal.

Patterns are built in whole numbers, and the stock is made just large enough. Every length then goes through one of
the sums by which programs convert sizes.
"""

import copy
import math
import random
from collections import Counter
from datetime import date, timedelta

from attrs import evolve

import cgpack
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.plan import Container, Day, Load, Pattern, Placement, Plan
from tests.planted.shapes import Nester
from tests.planted.tightening import tightenings

START = date(2027, 1, 4)
SIDES = ("length", "width", "height")
SCALES = {
    "typed": lambda n: n,
    "tenths": lambda n: n * 0.1,
    "× 25.4": lambda n: n / 16 * 25.4,
    "÷ 3": lambda n: n / 3,
    "÷ 3, to 7 places": lambda n: round(n / 3, 7),
    "÷ 25.4": lambda n: n * 10 / 25.4,
}


def planted(seed):
    """A job's table, its features in words, and a plan for it that claims no bound.

    The plan is legal for a drawn part's true curves, and so may be too tight for the outline around them.
    """
    return _Planter(seed).plant()


class _Planter:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.more = random.Random(f"more {seed}")  # so that a new key leaves the rest of each job as it was
        self.handling = random.Random(f"handling {seed}")
        self.kind = "shapes" if seed % 10 < 3 else ("bars", "rectangles", "circles", "boxes")[seed % 4]
        self.features = [self.kind, draw.choice(list(SCALES))]
        self.scale = SCALES[self.features[1]]
        self.gap, self.margin = draw.choice([0, 0, 1, 3]), draw.choice([0, 0, 2])
        self.rules = {"gap": self.scale(self.gap), "margin": self.scale(self.margin)}
        self.flat = self.kind in ("rectangles", "circles", "shapes")
        self.layered, self.weighed = self.flat and self.has("layers", 0.3), self.has("weight", 0.35)
        self.spacer = draw.choice([0, 2]) if self.layered else 0
        self.posts = set() if self.layered and self.has("posts", 0.4) else None
        cuts = draw.choice(["free", "guillotine", "three-stage", "two-stage"])
        nesting = draw.choice(["none", "single", "multiple"])
        self.cuts = cuts if self.kind == "rectangles" else ""
        self.nesting = nesting if self.kind in ("circles", "shapes") else ""
        self.items, self.names = {}, {}
        if self.nesting not in ("", "none") and self.has("nest_clearance", 0.4, self.more):
            self.rules["nest_clearance"] = self.scale(self.more.randint(0, 3 if self.kind == "shapes" else self.gap))
        self.zone_gap = self.more.randint(1, 3) if self.flat and self.has("zone_gap", 0.15, self.more) else 0
        self.rules |= {"zone_gap": self.scale(self.zone_gap)} if self.zone_gap else {}
        self.nester = Nester(self) if self.kind == "shapes" else None
        self.may_coil = False

    def has(self, feature, chance, draw=None):
        if drawn := (draw or self.draw).random() < chance:
            self.features.append(feature)
        return drawn

    def plant(self):
        draw = self.draw
        goal = "fill" if self.has("fill", 0.15) else "solve"
        self.rules |= {"spacer": self.scale(self.spacer)} if self.layered else {}
        self.rules |= {"cuts": self.cuts} if self.cuts else {}
        self.rules |= {"nesting": self.nesting} if self.nesting else {}
        self.rules |= {"support": draw.choice([0, 1])} if self.kind == "boxes" else {}
        self.features += [rule for rule in (self.cuts, self.nesting) if rule not in ("", "free", "none")]
        self.may_coil = self.flat and goal == "solve" and not self.layered and self.more.random() < 0.2
        if self.layered and self.weighed and self.has("spacer_weight", 0.4, self.more):
            self.rules["spacer_weight"] = 2
        units = [self._unit(f"s{number}") for number in range(draw.choice([1, 1, 2]))]
        stock, patterns = [unit for unit, _ in units], tuple(pattern for _, pattern in units)
        if self.posts:
            self.rules["post_heights"] = [self.scale(post) for post in sorted(self.posts)]
        for name, pieces in tally.pieces_placed(patterns).items():
            self.items[name]["quantity"] = pieces
        items = [item for item in self.items.values() if "quantity" in item]
        table = {"kind": self.kind, "stock": stock, "items": items, "rules": self.rules}
        dated = goal == "solve" and not self.may_coil and self.has("schedule", 0.2)
        days = self._days(table, patterns) if dated else ()
        limit = sum(pattern.count for pattern in patterns) if goal == "fill" else None
        plan = Plan(goal=goal, status="feasible", objective=0, bound=0, stock_limit=limit, patterns=patterns, job=None)
        plan = evolve(plan, days=days)
        plain = len(patterns) == 1 and not dated and "per_stack" not in self.features
        if self.kind == "boxes" and plain and self.has("enclose", 0.15, self.more):
            plan = self._enclosed(table, plan)
        elif goal == "solve" and self.has("dear stock", 0.4, self.more):
            table["stock"].append(self._dear_stock())
        assert not (faults := self._faults(table, plan)), faults
        for feature, chance, change in tightenings(self.more, table, self._for_job(table, plan)):
            if self.more.random() < chance:
                change(changed := copy.deepcopy(table))
                if not self._faults(changed, plan):
                    table = changed
                    self.features.append(feature)
        table |= self._handling(table)
        return table, list(dict.fromkeys(self.features)), self._for_job(table, plan)

    def _handling(self, table):
        has_choice = self.flat and self.cuts in ("", "free") and not any("coil" in stock for stock in table["stock"])
        if has_choice and self.has("handling", 0.4, self.handling):
            return {"handling": self.handling.choice(["loaded", "cut"])}
        return {}

    def _for_job(self, table, plan):
        plan = evolve(plan, job=cgpack.read_job(table))
        return evolve(plan, objective=objective_of(plan), bound=objective_of(plan) if plan.goal == "fill" else 0)

    def _faults(self, table, plan):
        truths = self.nester.truths if self.nester else {}
        items = [item | truths.get(item["name"], {}) for item in table["items"]]
        return cgpack.check_plan(self._for_job(table | {"items": items}, plan))

    def _enclosed(self, table, plan):
        (stock,), (pattern,) = table.pop("stock"), plan.patterns
        for item in table["items"]:
            item["quantity"] //= pattern.count
        table["stock"], box = [], Container(*(stock[side] for side in SIDES))
        patterns = (evolve(pattern, stock="container", count=1),)
        return evolve(plan, goal="enclose", stock_limit=None, container=box, patterns=patterns)

    def _dear_stock(self):
        """Everything fits on it. So a place that is missed on the planted stock gives a false bound, and no refusal."""
        sides = SIDES if self.layered or self.kind == "boxes" else SIDES[: 2 if self.flat else 1]
        return {"name": "dear", "cost": 5000} | dict.fromkeys(sides, self.scale(400))

    def _days(self, table, patterns):
        """Each item is due on the day of its last load, and has just the saggars for its busiest day."""
        per_day = self.draw.randint(1, 3)
        table["schedule"] = {"start": START, "per_day": per_day}
        loads = [index for index, pattern in enumerate(patterns) for _ in range(pattern.count)]
        days, busiest = [], Counter()
        for number, first in enumerate(range(0, len(loads), per_day)):
            counts = Counter(loads[first : first + per_day])
            days.append(Day(START + timedelta(number), tuple(Load(*load) for load in counts.items())))
            for name, footprints in tally.footprints(tally.fired_on(patterns, days[-1])).items():
                self.items[name]["due"] = days[-1].date
                busiest[name] = max(busiest[name], footprints)
        if self.has("per_day", 0.5):
            for name, footprints in busiest.items():
                self.items[name]["per_day"] = footprints
        if self.has("saggars", 0.6):
            self._saggars([tally.pieces_placed(tally.fired_on(patterns, day)) for day in days])
        if self.has("booked", 0.4, self.more):
            self._book_more(table["schedule"], [day.date for day in days], sorted(busiest))
        return tuple(days)

    def _book_more(self, schedule, dates, names):
        """Every limit grows by just what other work takes on each of those days: a load, and a piece of each item."""
        schedule["per_day"] += 1
        schedule["booked"] = [{"date": day, "loads": 1} for day in dates]
        for name in names:
            item = self.items[name]
            if "per_day" in item:
                item["per_day"] += 1
            if "saggars" in item:
                item["saggars"] += item["saggar_days"]
            if item.get("saggar", name) == name:
                schedule["booked"] += [{"date": day, "item": name, "stacks": 1, "pieces": 1} for day in dates]

    def _saggars(self, fired):
        """Just enough for the busiest run of days. `fired` has the pieces of each day."""
        names, days = sorted(set().union(*fired)), self.draw.randint(1, 3)
        shared = not any("per_day" in self.items[name] for name in names) and self.has("shared saggars", 0.5)
        for group in [names] if shared else [[name] for name in names]:
            daily = [sum(pieces[name] for name in group) for pieces in fired]
            owned = max(sum(daily[first : first + days]) for first in range(len(daily)))
            for name in group:
                self.items[name] |= {"saggar": group[0], "saggars": owned, "saggar_days": days}

    def _unit(self, name):
        draw, scale = self.draw, self.scale
        self.height = draw.randint(5, 20) if self.layered else 0
        floor, parts = self.nester.unit(self.may_coil) if self.nester else getattr(self, f"_{self.kind}")()
        stock = {"name": name} | floor
        if self.may_coil and "length" in floor:
            return self._coil(stock, parts)
        if self.flat and not self.nester and "length" in floor and len(parts) > 2 and self.has("zone", 0.3):
            gone = draw.choice(parts)
            rest = [part for part in parts if (part.x, part.y) != (gone.x, gone.y)]
            zone = self._zone_in_place_of(gone)
            if rest and min(zone.get(side, 1) for side in ("diameter", "length", "width")) > 0:
                parts, stock["keep_out"] = rest, [zone]
        if self.layered:
            post = self.height + (draw.choice([0, 2]) if self.posts is not None else 0)
            post = min((other for other in self.posts or () if self.height <= other <= post), default=post)
            if self.posts is not None:
                self.posts.add(post)
            floors = [layer * (post + self.spacer) for layer in range(draw.randint(1, 3))]
            parts = [evolve(part, z=scale(z)) for z in floors for part in parts]
            stock["height"] = scale(floors[-1] + self.height)
            stock |= {"max_layers": len(floors)} if self.has("max_layers", 0.3) else {}
        parts = [evolve(part, holds=self.items[part.item].get("per_stack", 1)) for part in parts]
        pattern = Pattern(name, draw.choice([1, 2, 3, 7]), tuple(parts))
        if self.weighed:
            shelves = self.rules.get("spacer_weight", 0) * (len({part.z for part in parts}) - 1)
            stock["max_weight"] = shelves + sum(self.items[part.item]["weight"] * part.holds for part in parts)
        stock |= {"available": pattern.count} if self.has("available", 0.3) else {}
        return stock | {"cost": draw.choice([1, 1, 2, 4.5])}, pattern

    def _coil(self, sheet, parts):
        """The sheet, without the margins at its ends, is one stroke."""
        self.features.append("coil")
        pitch = sheet["length"] - 2 * self.rules["margin"] + self.rules["gap"]
        stock = {"name": sheet["name"], "coil": True, "cost": self.more.choice([1, 0.02])}
        pattern = Pattern(stock["name"], self.more.choice([1, 10, 60]), tuple(parts), pitch)
        if self.has("slit coil", 0.25, self.more):
            return stock, evolve(pattern, coil_width=sheet["width"])
        return stock | {"width": sheet["width"]}, pattern

    def _zone_in_place_of(self, part):
        item, inset = self.items[part.item], self.rules.get("zone_gap", 0)
        if self.kind == "circles":
            return {"x": part.x, "y": part.y, "diameter": item["diameter"] - 2 * inset}
        sides = {"length": part.length - 2 * inset, "width": part.width - 2 * inset}
        return {"x": part.x + inset, "y": part.y + inset} | sides

    def _item(self, **sizes):
        key = self.height, *sizes.items()
        if key not in self.names:
            self.names[key] = self.named({side: self.scale(size) for side, size in sizes.items()})
        return self.names[key]

    def named(self, keys):
        """Adds an item with these sizes."""
        item = {"name": f"p{len(self.items)}"} | keys
        item |= {"height": self.scale(self.height)} if self.layered else {}
        item |= {"weight": self.scale(self.draw.randint(1, 9))} if self.weighed else {}
        item |= {"per_stack": 2} if self.has("per_stack", 0.05) and not self.may_coil else {}
        self.items[item["name"]] = item | ({"rotate": False} if self.draw.random() < 0.2 else {})
        return item["name"]

    def _row(self, most):
        """Sizes with their starts, and the side that just holds them."""
        sizes = [self.draw.randint(8, 40) for _ in range(2)]
        row, at = [], self.margin
        for size in self.draw.choices(sizes, k=self.draw.randint(1, most)):
            row.append((at, size))
            at += size + self.gap
        return row, at - self.gap + self.margin

    def _bars(self):
        row, length = self._row(7)
        parts = [Placement(self._item(length=size), self.scale(at)) for at, size in row]
        return {"length": self.scale(length)}, parts

    def _strips(self):
        """Each strip has a row of its own. Yields x, y, length and width, and sets the sheet's two sides."""
        strips, width = self._row(3)
        rows = [self._row(3) for _ in strips]
        self.sheet = {"length": self.scale(max(length for _, length in rows)), "width": self.scale(width)}
        return [(x, y, length, across) for (y, across), (row, _) in zip(strips, rows) for x, length in row]

    def _rectangles(self):
        parts = [
            Placement(self._item(length=box[2], width=box[3]), *map(self.scale, (*box[:2], 0, *box[2:])))
            for box in self._strips()
        ]
        return self.sheet, parts

    def _boxes(self):
        columns, height, parts = self._strips(), self.draw.choice([12, 24]), []
        for x, y, length, width in columns:
            tiers = self.draw.choice([1, 2, 3])
            name = self._item(length=length, width=width, height=height // tiers)
            for z in range(0, height, height // tiers):
                parts.append(Placement(name, *map(self.scale, (x, y, z, length, width, height // tiers))))
        return self.sheet | {"height": self.scale(height)}, parts

    def _circles(self):
        floor, discs = self._ring() if self.has("round", 0.35) else self._grid()
        parts = []
        for x, y, diameter in discs:
            bore = diameter - 4 if self.nesting != "none" and diameter > 16 else 0
            name = self._item(diameter=diameter, **({"inner_diameter": bore} if bore else {}))
            parts.append(Placement(name, x, y))
            if bore:
                parts.append(Placement(self._item(diameter=bore - 2 * self.gap), x, y))
        return floor, parts

    def _grid(self):
        """Square or staggered rows of one size, with a smaller in the square grid's holes."""
        draw, diameter = self.draw, self.draw.randint(12, 40)
        pitch, edge = self.scale(diameter) + self.scale(self.gap), self.scale(self.margin) + self.scale(diameter) / 2
        staggered, columns, rows = draw.random() < 0.5, draw.randint(1, 4), draw.randint(1, 3)
        rise = pitch * math.sqrt(3) / 2 if staggered else pitch
        discs = [
            (edge + (column + staggered * (row % 2) / 2) * pitch, edge + row * rise, diameter)
            for row in range(rows)
            for column in range(columns)
        ]
        sheet = {"length": max(x for x, _, _ in discs) + edge, "width": max(y for _, y, _ in discs) + edge}
        if not staggered and (small := int((diameter + self.gap) * (math.sqrt(2) - 1)) - self.gap) > 0:
            holes = [(column + 0.5, row + 0.5) for row in range(rows - 1) for column in range(columns - 1)]
            discs += [(edge + column * pitch, edge + row * pitch, small) for column, row in holes]
        return sheet, discs

    def _ring(self):
        """Discs that touch each other and the rim, around the largest that fits in the middle."""
        count, diameter = self.draw.randint(2, 9), self.draw.randint(12, 40)
        reach = (self.scale(diameter) + self.scale(self.gap)) / 2 / math.sin(math.pi / count)
        middle = reach + self.scale(diameter) / 2 + self.scale(self.margin)
        turns = [2 * math.pi * place / count for place in range(count)]
        discs = [(middle + reach * math.cos(turn), middle + reach * math.sin(turn), diameter) for turn in turns]
        if (inner := int((diameter + self.gap) / math.sin(math.pi / count) + 1e-9) - diameter - 2 * self.gap) > 3:
            discs.append((middle, middle, inner))
        return {"diameter": 2 * middle}, discs
