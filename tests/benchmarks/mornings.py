"""A plant file from day to day: how steady its plans are, and how quick it stays."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from datetime import date, timedelta
from itertools import product
from pathlib import Path

import cgpack
from cgpack.files.job_records import job_mapping
from tests.benchmarks.bench import header, job_named, row
from tests.months import START
from tests.plant.accounts import Accounts

SECONDS, WEEKS = 3, 3
RUSH_DAY = 6  # the second Tuesday
RUSH = {"name": "rush", "diameter": 300, "quantity": 600, "per_stack": 10, "due": "2027-01-15"}


def by_call(plant, seed, day):
    return plant.plan(SECONDS, seed, today=day)


def by_command(plant, seed, day):
    """It spends half of its time on loading."""
    flags = {"--today": day, "--seed": seed, "--time-limit": SECONDS, "-o": (path := plant.path.with_suffix(".json"))}
    command("plan", plant.path, *(word for pair in flags.items() for word in pair))
    return cgpack.read_plan(path)


def command(*words):
    subprocess.run([sys.executable, "-m", "cgpack", "plant", *map(str, words)], check=True, stdout=subprocess.PIPE)


def play(bench, job, seed, path, planner):
    """Each day's loads are fired. One of them leaves two stacks behind, or a dozen of its pieces crack, or both."""
    draw, plant = random.Random(seed), cgpack.Plant.new(path, job)
    accounts = Accounts(job)
    days = [START + timedelta(n) for n in range(7 * WEEKS) if n % 7 < 5]
    before, nights, undisturbed = None, [], 0
    for number, day in enumerate([*days, START + timedelta(7 * WEEKS)]):
        if number == RUSH_DAY:
            plant.orders({"items": [RUSH]})
            accounts.order(RUSH)
        plan = planner(plant, seed, day)
        bench.judge(job_mapping(plan.job), plan)
        accounts.check(plant.status(), plan)
        undisturbed = undisturbed or plan.stock_used
        loads = [load for load in plant.status()["loads"] if load["state"] == "planned"]
        if before:
            nights.append(((before & places(loads)).total(), before.total()))
        if bench.verbose:
            print(f"  {day}: {plan!r}, {plan.lateness} late", *plan.notes, sep="\n    ", file=sys.stderr)
        if day in days:
            fired = [load for load in loads if load["date"] == str(day)]
            before = places(load for load in loads if load not in fired)
            fire(plant, accounts, fired, draw)
    state = plant.status()
    accounts.check(state, plan)
    wagons = sum(load["state"] != "cancelled" for load in state["loads"])
    return nights, undisturbed, wagons, accounts.lateness + plan.lateness


def places(loads):
    return Counter((load["date"], load["layout"]) for load in loads)


def fire(plant, accounts, loads, draw):
    if not loads:
        return
    accounts.fire(plant.release(load["number"] for load in loads))
    plant.done(through=loads[0]["date"])
    for mishap in draw.choice([["short"], ["scrap"], ["short", "scrap"]]):
        load = draw.choice(loads)
        name = draw.choice(list(load["pieces"]))
        pieces = min(2 * accounts.items[name]["per_stack"] if mishap == "short" else 12, load["pieces"][name])
        load["pieces"][name] -= pieces
        plant.done([load["number"]], **{mishap: {name: pieces}})
        accounts.lose(name, pieces, load["date"], is_scrap=mishap == "scrap")


def mornings(bench):
    job = job_named("month-80")
    bench.warm_up(job)
    whole = bench.run(job, 10)[0].stock_used
    more = "Over the first plan", f"Over 10 s ({whole})"
    header("month-80", "Loads kept", "Worst night", "First plan", "Wagons in all", *more, "Piece-days late")
    with tempfile.TemporaryDirectory() as folder:
        for (way, planner), seed in product({"Python": by_call, "Command": by_command}.items(), range(bench.seeds)):
            nights, first, wagons, lateness = play(bench, job, seed, Path(folder, f"{way}-{seed}.plant"), planner)
            kept, planned = map(sum, zip(*nights))
            worst = "{} of {}".format(*min(nights, key=lambda night: night[0] / night[1]))
            more = (f"{wagons / undisturbed - 1:.1%}" for undisturbed in (first, whole))
            row(f"{way}, seed {seed}", f"{kept / planned:.1%}", worst, first, wagons, *more, f"{lateness:,}")


def with_history(path, job, loads):
    """Month after month of new orders, planned by the hand rule and booked day by day, and then one that is open."""
    plant, made, month = cgpack.Plant.new(path, job | {"items": []}), 0, 0
    while True:
        shift = timedelta(28 * month)
        items = [
            item | {"due": date.fromisoformat(item["due"]) + shift, "note": f"order {month}"} for item in job["items"]
        ]
        plant.orders({"items": items}, add=True)
        plan = plant.plan(0, today=START + shift)
        if made >= loads:
            return plant
        for day in plan.days:
            plant.release(through=day.date)
            plant.done(through=day.date)
        made, month = made + plan.stock_used, month + 1


def history(bench):
    """Four times month-80's order and kiln make about 10,000 loads a year."""
    job = job_named("month-80")
    items = [item | {"quantity": 4 * item["quantity"], "per_day": 4 * item["per_day"]} for item in job["items"]]
    job |= {"items": items, "schedule": {"start": START, "per_day": 56, "weekdays_off": ["sat", "sun"]}}
    with tempfile.TemporaryDirectory() as folder:
        new, old = (with_history(Path(folder, f"{loads}.plant"), job, loads).path for loads in (0, 50_000))
        loads = len(cgpack.Plant(old).status()["loads"])
        header("Seconds", "A new file", f"{loads:,} loads, {old.stat().st_size / 1e6:.0f} MB", "Ratio")
        for name, measure in {"status": status, "status --json": status_as_json, **page_measures(folder)}.items():
            times = [[measure(path) for path in (new, old)] for _ in range(7)]
            fresh, aged = map(statistics.median, zip(*times))
            row(name, fresh, aged, aged / fresh)


def status(path, *flags):
    started = time.perf_counter()
    command("status", path, *flags)
    return time.perf_counter() - started


def status_as_json(path):
    return status(path, "--json")


def page_measures(folder):
    def first_view(path):
        """What the page asks for before it can show today, once its server runs."""
        from tests.web.conftest import Server

        server = Server(folder, file=path)
        try:
            server.request("GET", "/")
            time.sleep(2)  # while its worker loads the solver
            started = time.perf_counter()
            server.ask("state")
            assert json.dumps(server.ask("today")).count("pattern")
            return time.perf_counter() - started
        finally:
            server.close()

    return {"the page's first view": first_view}


SUITES = {"mornings": (mornings, False), "history": (history, False)}
