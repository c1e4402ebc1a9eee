"""More keys for a planted job, each as strict as its plan allows. One that the plan breaks is left out."""

import math
from datetime import timedelta

from cgpack.kinds.cutting import cuts_of
from cgpack.model import tally
from cgpack.model.firing.calendar import WEEKDAYS


def tightenings(draw, table, plan):
    """Each is a feature's name, its chance, and what it does to a copy of the table."""
    kind, job, patterns = table["kind"], plan.job, plan.patterns
    loaded = {pattern.stock: {part.item for part in pattern.placements} for pattern in patterns}

    def for_each_unit(key, values, on_stock):
        def change(table):
            for stock, value in zip(table["stock"], values):
                things = [item for item in table["items"] if item["name"] in loaded.get(stock["name"], ())]
                for thing in [*things, stock] if on_stock and draw.random() < 0.7 else things:
                    thing[key] = value

        return change

    def rule(**keys):
        return lambda table: table["rules"].update(keys)

    def for_some(things, **keys):
        return lambda table: draw.choice(table[things] or [{}]).update(keys)

    def recipes(table):
        table["rules"]["recipe_span"] = 1
        for item in table["items"]:
            item["recipe"] = draw.randint(1, 2)

    yield "material", 0.15, for_each_unit("material", "ab", on_stock=True)
    yield "recipe", 0.07, for_each_unit("recipe", (1, 5), on_stock=False)
    yield "recipe_span", 0.07, recipes
    yield "items_per_pattern", 0.15, rule(items_per_pattern=max(map(len, loaded.values())))
    yield "note", 0.05, for_some("items", note="deburr")
    yield "tare", 0.05, for_some("stock", tare=3)
    if kind in ("rectangles", "circles", "shapes"):
        yield "thickness", 0.15, for_each_unit("thickness", (2, 3), on_stock=True)
        yield "density", 0.1, for_some("stock", density=7850)
    if plan.goal == "solve":
        yield "least material", 0.15, rule(least="material")
    if plan.goal == "fill":
        placed = tally.footprints(patterns)
        yield "value", 0.4, lambda table: [item.update(value=draw.randint(1, 9)) for item in table["items"]]
        yield (
            "share",
            0.3,
            lambda table: table["items"][0].update(
                share=math.ceil(100 * placed[table["items"][0]["name"]] / placed.total()) / 100
            ),
        )
    if any(pattern.pitch for pattern in patterns):
        yield "lanes", 0.5, rule(lanes=max(len(pattern.placements) for pattern in patterns))
    if any(stock.height for stock in job.stock) and kind != "boxes":
        yield "equal layers", 0.3, rule(layer_heights="equal")
    if cuts := [cut for pattern in patterns for cut in cuts_of(job, pattern)]:
        yield "max_cut", 0.3, rule(max_cut=max(abs(cut.x2 - cut.x1) + abs(cut.y2 - cut.y1) for cut in cuts))
    if kind == "circles":
        yield "rows", 0.1, rule(layout="rows")
    if kind == "circles" and not any(stock.diameter for stock in job.stock):
        yield "squares", 0.3, rule(layout="squares")
    if kind == "boxes":
        yield "upright", 0.3, for_some("items", upright=draw.choice([["height", "length"], ["height", "width"]]))
        yield "stackable", 0.4, for_some("items", stackable=False)
        yield "max_load", 0.5, for_some("items", max_load=draw.randint(0, 2) * job.items[0].weight)
    if plan.days:
        yield from _of_calendar(draw, plan)
        yield from _of_kilns(draw, plan)
    if any(stock.height for stock in job.stock) and kind != "boxes":
        yield from _of_layers(job)
    if kind in ("circles", "shapes") and not any(pattern.pitch for pattern in patterns):
        posts = {"count": 4, "diameter": job.stock[0].sides[0] / 100, "inset": 0}
        yield "stock posts", 0.2, for_some("stock", posts=posts)
    if plan.goal == "solve":
        yield "limit on layouts", 0.1, rule(max_patterns=len(patterns))
    if kind == "bars":
        yield from _of_slitting(draw, plan)
    elif kind != "boxes":
        yield from _of_the_shop(draw, plan)


def _of_slitting(draw, plan):
    def runs(table):
        for stock in table["stock"]:
            stock["run"] = 1

    strips = max(len(pattern.placements) for pattern in plan.patterns)
    yield "knives", 0.3, lambda table: table["rules"].update(knives=strips + bool(plan.job.rules.margin))
    if plan.goal == "solve" and not plan.days and not any(item.per_stack > 1 or item.weight for item in plan.job.items):
        yield "slitting", 0.3, runs


def _of_the_shop(draw, plan):
    def sheets(table):
        return [stock for stock in table["stock"] if "length" in stock and "posts" not in stock]

    def outlined(table):
        """A tab with a hole in it makes it an L. The far corner is cut off."""
        for stock in sheets(table):
            length, width = stock.pop("length"), stock.pop("width")
            tab, chamfer = length * draw.uniform(1.1, 1.8), min(length, width) * draw.choice([0.01, 0.1, 0.2])
            corners = (
                (tab, 0),
                (tab, width / 2),
                (length, width / 2),
                (length, width - chamfer),
                (length - chamfer, width),
            )
            stock["outline"] = [[0, 0], *map(list, corners), [0, width]]
            if draw.random() < 0.5:
                near, far = length + (tab - length) / 3, tab - (tab - length) / 3
                stock["holes"] = [[[near, width / 8], [far, width / 8], [far, width / 4]]]

    def priced(table):
        for stock in sheets(table):
            if "height" not in stock and stock.setdefault("thickness", 2):
                stock.pop("cost", None)
                stock |= {"density": 7.85, "cost_per_kg": 900, "cut_speed": 3000, "pierce_seconds": 1}

    side = max(stock.length or stock.diameter or stock.width or 1 for stock in plan.job.stock) * draw.choice(
        [0.02, 0.1]
    )
    yield "outline", 0.25, outlined
    yield "cost_per_kg", 0.1, priced
    yield "min_remnant", 0.25, lambda table: table["rules"].update(min_remnant=[2 * side, side])
    if plan.job.kind != "circles" and plan.job.rules.cuts == "free":
        yield "common_lines", 0.2, lambda table: table["rules"].update(common_lines=True)


def _of_layers(job):
    """The ware is made lower by just what the new key adds."""
    step = min(item.height for item in job.items) / 4

    def headroom(table):
        table["rules"]["headroom"] = step
        for item in table["items"]:
            item["height"] -= step

    def stack_step(table):
        for item in table["items"]:
            item |= {"stack_step": step, "height": item["height"] - step * (item.get("per_stack", 1) - 1)}

    yield "headroom", 0.25, headroom
    yield "stack_step", 0.7 if any(item.per_stack > 1 for item in job.items) else 0.1, stack_step


def _of_kilns(draw, plan):
    fired = {day.date: tally.fired_on(plan.patterns, day) for day in plan.days}
    loads = {day: tally.stock_counts(patterns) for day, patterns in fired.items()}

    def kilns(table):
        for stock in table["stock"]:
            stock["per_day"] = max(1, *(own[stock["name"]] for own in loads.values()))
        if draw.random() < 0.5:
            del table["schedule"]["per_day"]

    def special_days(table):
        day, stock = draw.choice(list(loads)), draw.choice(table["stock"])["name"]
        table["schedule"]["special_days"] = [{"date": day, "per_day": loads[day][stock], "stock": stock}]
        table["schedule"]["special_days"] += [{"date": max(loads) + timedelta(3), "per_day": draw.randint(0, 5)}]

    def after(table):
        items = sorted(table["items"], key=lambda item: (item["due"], draw.random()))
        if len(items) > 1:
            items[-1] |= {"after": items[0]["name"], "wait_days": min((items[-1]["due"] - items[0]["due"]).days, 2)}

    yield "kilns", 0.4, kilns
    yield "special_days", 0.4, special_days
    yield "after", 0.6, after
    yield "rush", 0.3, lambda table: draw.choice(table["items"]).update(rush=True)


def _of_calendar(draw, plan):
    def ready(table):
        for item in table["items"]:
            days = (day for day in plan.days if item["name"] in tally.footprints(tally.fired_on(plan.patterns, day)))
            item["ready"] = next(days).date

    after = plan.days[-1].date + timedelta(draw.randint(1, 2))
    yield "ready", 0.4, ready
    yield "days_off", 0.3, lambda table: table["schedule"].update(days_off=[after])
    yield "weekdays_off", 0.3, lambda table: table["schedule"].update(weekdays_off=[WEEKDAYS[after.weekday()]])
