"""Generated orders of a blanking shop: brackets, plates and gussets."""

import math
import random

SHEET = {"name": "sheet", "length": 2500, "width": 1250, "thickness": 3, "density": 7.85, "cost": 80}


def hole(x, y, diameter):
    turns = (math.tau * step / 12 for step in range(12))
    return [
        [round(x + diameter / 2 * math.cos(turn), 3), round(y + diameter / 2 * math.sin(turn), 3)] for turn in turns
    ]


def bracket(length, width, leg):
    outline = [[0, 0], [length, 0], [length, leg], [leg, leg], [leg, width], [0, width]]
    return {"outline": outline, "holes": [hole(length - leg / 2, leg / 2, 11), hole(leg / 2, width - leg / 2, 11)]}


def plate(length, width):
    outline = [[0, 0], [length, 0], [length, width], [0, width]]
    return {"outline": outline, "holes": [hole(x, y, 11) for x in (25, length - 25) for y in (25, width - 25)]}


def gusset(length, width, snipe):
    """With its two tips cut off square, if there is a snipe."""
    tips = [[length, 0], [length, snipe], [snipe, width], [0, width]] if snipe else [[length, 0], [0, width]]
    return {"outline": [[0, 0], *tips]}


def parts(draw, count, least, most, scale=1):
    """So many different ones, each with a quantity in that range."""

    def side(low, high):
        return 5 * round(scale * draw.uniform(low, high) / 5)

    makers = {
        "bracket": lambda: bracket(side(180, 320), side(130, 220), side(50, 80)),
        "plate": lambda: plate(side(160, 400), side(100, 240)),
        "gusset": lambda: gusset(side(150, 300), side(120, 220), draw.choice([0, 20])),
    }
    names = (list(makers)[number % 3] for number in range(count))
    return [
        {"name": f"{name} {n}", **makers[name](), "quantity": draw.randint(least, most)}
        for n, name in enumerate(names, 1)
    ]


def order(seed, count, least, most, **rules):
    items = parts(random.Random(seed), count, least, most)
    return {"kind": "shapes", "stock": [SHEET], "items": items, "rules": {"gap": 0.3, "margin": 8} | rules}


def slitting_order(seed, count):
    """So many widths, of 3 to 30 tonnes each, from two sizes of master coil."""
    draw, steel = random.Random(seed), {"thickness": 1.5, "density": 7.85}
    stock = [
        {"name": "wide", "width": 1250, "weight": 9800, "cost_per_kg": 0.82, **steel},
        {"name": "narrow", "width": 1000, "weight": 7400, "cost_per_kg": 0.85, **steel},
    ]
    widths = draw.sample(range(90, 900), count)
    items = [{"name": f"w{width}", "width": width / 2, "weight": 1000 * draw.randint(3, 30)} for width in widths]
    return {"kind": "slitting", "stock": stock, "items": items, "rules": {"margin": 8, "knives": 10}}
