"""A blanking shop: what common lines save, what true remnants save, and slitting."""

import math
import random
import tempfile
from pathlib import Path

import cgpack
from cgpack.files.job_records import job_mapping
from cgpack.kinds.cutting import common_length
from cgpack.kinds.registry import kind_of
from tests import shop
from tests.benchmarks.bench import header, row
from tests.support import ROOT

DAYS, SECONDS_A_DAY = 20, 3
GAUGES = 3, 5
LEAST = [200, 100]


def judged(bench, job, seconds, **options):
    plan = cgpack.solve(cgpack.read_job(job), seconds, **options)
    bench.judge(job_mapping(plan.job, with_derived=True), plan)
    return plan


def drawn_order(*quantities):
    """The laser example's bracket has round ends and a slot, so only half of its path is straight."""
    drawings = ROOT / "data" / "drawings"
    items = [{"file": str(drawings / "bracket.dxf")}, {"file": str(drawings / "gusset.svg"), "mirror": True}]
    items.append({"name": "foot", "length": 180, "width": 120})
    return shop.order(0, 0, 0, 0) | {"items": [item | {"quantity": n} for item, n in zip(items, quantities)]}


def cut_length(plan):
    own = sum(item.quantity * kind_of(plan.job).contours(item).length for item in plan.job.items)
    return own - sum(pattern.count * common_length(plan.job, pattern) for pattern in plan.patterns)


def common_lines(bench):
    sizes = (3, 20, 40), (6, 10, 30), (24, 1, 6), (9, 30, 60), (3, 300, 600), (12, 50, 150)
    orders = [(f"{count} shapes", shop.order(seed, count, *each)) for seed, (count, *each) in enumerate(sizes)]
    orders += [("drawn", drawn_order(*each)) for each in ((60, 60, 40), (240, 200, 120), (1500, 1200, 800))]
    bench.warm_up(shop.order(0, 3, 20, 40, common_lines=True))
    header("Order", "Pieces", "Sheets without", "Sheets with", "Cut, m, without", "Cut, m, with", "Saved")
    for name, job in orders:
        plain, common = (
            judged(bench, job | {"rules": job["rules"] | {"common_lines": on}}, 10) for on in (False, True)
        )
        before, after = cut_length(plain), cut_length(common)
        pieces = sum(item.quantity for item in plain.job.items)
        lengths = round(before / 1000), round(after / 1000), f"{1 - after / before:.0%}"
        row(name, pieces, plain.stock_used, common.stock_used, *lengths)


def month(bench, seed, rules, folder):
    """The square metres of the parts, of the whole sheets that were begun, and of the remnants left at the end."""
    sheets = [shop.SHEET | {"name": f"{gauge} mm", "thickness": gauge, "cost": 27 * gauge} for gauge in GAUGES]
    job = {"kind": "shapes", "stock": sheets, "items": [], "rules": {"gap": 4, "margin": 8} | rules}
    draw, plant, parts, bought = random.Random(seed), cgpack.Plant.new(folder / f"{seed} {len(rules)}.plant", job), 0, 0
    for day in range(DAYS):
        order = []
        for gauge in GAUGES:
            shapes = draw.sample(shop.parts(draw, 6, 1, 5, scale=draw.uniform(1, 3)), draw.randint(1, 3))
            order += [part | {"name": f"{day} {gauge} {part['name']}", "thickness": gauge} for part in shapes]
        plant.orders({"items": order}, add=True)
        plan = plant.plan(SECONDS_A_DAY, seed)
        bench.judge(job_mapping(plan.job, with_derived=True), plan)
        parts += sum(item.quantity * kind_of(plan.job).contours(item).area for item in plan.job.items)
        whole = (pattern for pattern in plan.patterns if not pattern.stock.startswith("remnant"))
        bought += sum(pattern.count * plan.stocks[pattern.stock].area for pattern in whole)
        plant.done(load["number"] for load in plant.status(history=False)["loads"] if load["state"] == "planned")
    plant.orders({"items": order[:1]}, add=True)
    store = plant.plan(rounds=1).job.stock
    left = sum(stock.area * stock.available for stock in store if stock.available)
    return parts / 1e6, bought / 1e6, left / 1e6


def remnants(bench):
    bench.warm_up(shop.order(0, 3, 2, 4, min_remnant=LEAST))
    header("Seed", "Parts, m²", "Bought with strips", "Left", "Bought with true remnants", "Left", "Less bought")
    totals = [0] * 5
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(bench.seeds):
            strips, true = (month(bench, seed, rules, Path(folder)) for rules in ({}, {"min_remnant": LEAST}))
            figures = *strips, *true[1:]
            totals = list(map(sum, zip(totals, figures)))
            row(seed, *figures, f"{1 - true[1] / strips[1]:.0%}")
    row("All", *totals, f"{1 - totals[3] / totals[1]:.1%}")


def slitting(bench):
    header("Widths", "Coils", "Cost over the bound", "Trim", "More than ordered")
    for count in (6, 15, 40):
        plan = judged(bench, shop.slitting_order(count, count), 10)
        bought = math.fsum(p.count * plan.stocks[p.stock].length * plan.stocks[p.stock].run for p in plan.patterns)
        strips = ((p, plan.job.named[part.item]) for p in plan.patterns for part in p.placements)
        made = math.fsum(p.count * item.length * plan.stocks[p.stock].run for p, item in strips)
        ordered = sum(item.length * item.quantity for item in plan.job.items)
        shares = plan.objective / plan.bound - 1, 1 - made / bought, made / ordered - 1
        row(count, plan.stock_used, *(f"{share:.1%}" for share in shares))


SUITES = {"common-lines": (common_lines, False), "remnants": (remnants, False), "slitting": (slitting, False)}
