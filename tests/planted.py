"""Jobs that are derived from a tight legal plan, so that a plan of theirs is known.

Patterns are built in whole numbers, and the stock is made just large enough. Every length then goes through one of
the sums by which programs convert sizes.
"""

import math
import random
from collections import Counter
from datetime import date, timedelta

from attrs import evolve

import cgpack
from cgpack.kinds.worth import objective_of
from cgpack.model import tally
from cgpack.model.plan import Day, Load, Pattern, Placement, Plan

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
    """A job's table, its features in words, and a plan for it that claims no bound."""
    return _Planter(seed).plant()


def is_worse(found, known):
    if not found.found or found.lateness:
        return True
    return (known.objective - found.objective) * (1 if known.goal == "fill" else -1) > 1e-6 * known.objective


def verdict(seed, rounds):
    """The features, the planted plan and the one found. It raises if the search makes a false claim."""
    _, features, known = planted(seed)
    more = {"count": known.stock_limit} if known.goal == "fill" else {}
    found = getattr(cgpack, known.goal)(known.job, rounds=rounds, **more)
    assert found.status != "infeasible"
    assert not [plugin.set_aside for plugin in found.plugins if plugin.set_aside]
    assert found.lateness_bound <= known.lateness
    if not found.found or found.lateness >= known.lateness:
        assert cgpack.check_plan(evolve(known, bound=found.bound)) == []
    return features, known, found


class _Planter:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.kind = ("bars", "rectangles", "circles", "boxes")[seed % 4]
        self.features = [self.kind, draw.choice(list(SCALES))]
        self.scale = SCALES[self.features[1]]
        self.gap, self.margin = draw.choice([0, 0, 1, 3]), draw.choice([0, 0, 2])
        self.rules = {"gap": self.scale(self.gap), "margin": self.scale(self.margin)}
        self.flat = self.kind in ("rectangles", "circles")
        self.layered, self.weighed = self.flat and self.has("layers", 0.3), self.has("weight", 0.35)
        self.spacer = draw.choice([0, 2]) if self.layered else 0
        self.posts = set() if self.layered and self.has("posts", 0.4) else None
        self.cuts = draw.choice(["free", "guillotine", "three-stage", "two-stage"]) * (self.kind == "rectangles")
        self.nesting = draw.choice(["none", "single", "multiple"]) * (self.kind == "circles")
        self.items, self.names = {}, {}

    def has(self, feature, chance):
        if drawn := self.draw.random() < chance:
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
        units = [self._unit(f"s{number}") for number in range(draw.choice([1, 1, 2]))]
        stock, patterns = [unit for unit, _ in units], tuple(pattern for _, pattern in units)
        if self.posts:
            self.rules["post_heights"] = [self.scale(post) for post in sorted(self.posts)]
        for name, pieces in tally.pieces_placed(patterns).items():
            self.items[name]["quantity"] = pieces
        items = [item for item in self.items.values() if "quantity" in item]
        table = {"kind": self.kind, "stock": stock, "items": items, "rules": self.rules}
        days = self._days(table, patterns) if goal == "solve" and self.has("schedule", 0.2) else ()
        job = cgpack.read_job(table)
        limit = sum(pattern.count for pattern in patterns) if goal == "fill" else None
        plan = Plan(goal=goal, status="feasible", objective=0, bound=0, stock_limit=limit, patterns=patterns, job=job)
        plan = evolve(plan, days=days, objective=objective_of(plan), bound=objective_of(plan) * (goal == "fill"))
        assert cgpack.check_plan(plan) == [], cgpack.check_plan(plan)
        return table, list(dict.fromkeys(self.features)), plan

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
        return tuple(days)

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
        floor, parts = getattr(self, f"_{self.kind}")()
        stock = {"name": name} | floor
        if self.flat and "length" in floor and len(parts) > 2 and self.has("zone", 0.3):
            gone = draw.choice(parts)
            if rest := [part for part in parts if (part.x, part.y) != (gone.x, gone.y)]:
                parts, stock["keep_out"] = rest, [self._zone_in_place_of(gone)]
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
            stock["max_weight"] = sum(self.items[part.item]["weight"] * part.holds for part in parts)
        stock |= {"available": pattern.count} if self.has("available", 0.3) else {}
        return stock | {"cost": draw.choice([1, 1, 2, 4.5])}, pattern

    def _zone_in_place_of(self, part):
        item = self.items[part.item]
        if self.kind == "circles":
            return {"x": part.x, "y": part.y, "diameter": item["diameter"]}
        return {"x": part.x, "y": part.y, "length": part.length, "width": part.width}

    def _item(self, **sizes):
        sizes |= {"height": self.height} if self.layered else {}
        key = tuple(sizes.items())
        if key not in self.names:
            self.names[key] = name = f"p{len(self.names)}"
            item = {"name": name} | {side: self.scale(size) for side, size in sizes.items()}
            item |= {"weight": self.scale(self.draw.randint(1, 9))} if self.weighed else {}
            item |= {"per_stack": 2} if self.has("per_stack", 0.05) else {}
            self.items[name] = item | ({"rotate": False} if self.draw.random() < 0.2 else {})
        return self.names[key]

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
