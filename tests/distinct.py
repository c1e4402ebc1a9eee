"""Generated orders in which every part is different, for each kind of part and of stock."""

import numpy as np

from tests.support import mapping

SHEET, SHELF, PALLET = (
    {"length": 2500, "width": 1250},
    {"diameter": 1400},
    {"length": 1200, "width": 800, "height": 1500},
)
POSTS = {"keep_out": [{"x": x, "y": y, "diameter": 80} for x, y in ((700, 150), (250, 950), (1150, 950))]}
DAYS = {"start": "2027-01-04", "per_day": 10}
CASES = {
    "bars": ("bars", {"length": 6000}, {"gap": 3}),
    "plates": ("rectangles", SHEET, {"gap": 5, "margin": 10}),
    "two-stage": ("rectangles", SHEET, {"cuts": "two-stage", "gap": 4}),
    "short-blade": ("rectangles", SHEET, {"cuts": "guillotine", "max_cut": 1300}),
    "flawed-shear": ("rectangles", SHEET | POSTS, {"cuts": "guillotine"}),
    "plates-in-layers": ("rectangles", SHEET | {"height": 400}, {}),
    "plates-by-day": ("rectangles", SHEET, {"schedule": DAYS}),
    "five-articles": ("rectangles", SHEET, {"items_per_pattern": 5}),
    "discs": ("circles", SHEET, {"gap": 5}),
    "discs-on-shelves": ("circles", SHELF | POSTS, {"gap": 5}),
    "discs-in-layers": ("circles", SHELF | {"height": 400}, {"gap": 5}),
    "discs-by-day": ("circles", SHELF, {"schedule": DAYS}),
    "few-wagons": ("circles", SHEET | {"available": 60}, {}),
    "brackets": ("shapes", SHEET, {"gap": 5}),
    "brackets-on-shelves": ("shapes", SHELF | POSTS, {"gap": 5}),
    "brackets-in-layers": ("shapes", SHELF | {"height": 400}, {}),
    "brackets-by-day": ("shapes", SHELF, {"schedule": DAYS}),
    "cartons": ("boxes", PALLET, {}),
}


def order(name, count=600, seed=0):
    kind, stock, rules = CASES[name]
    random, items = np.random.default_rng(seed), []
    for number in range(count):
        a, b, c = random.integers(100, 500, 3).tolist()
        sizes = {
            "bars": {"length": 4 * a + b / 100},
            "rectangles": {"length": a, "width": b},
            "circles": {"diameter": a + b / 1000},
            "boxes": {"length": a, "width": b, "height": c},
            "shapes": {"outline": [(0, 0), (a, 0), (a, b // 2), (a // 2, b // 2), (a // 2, b), (0, b)]},
        }[kind]
        height = {"height": c // 4} if "height" in stock and kind != "boxes" else {}
        due = {"due": f"2027-01-{10 + number % 10}"} if "schedule" in rules else {}
        items.append(sizes | height | due | {"quantity": 1})
    return mapping(kind, stock, items, **rules)
