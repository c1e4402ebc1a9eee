"""The tables that describe a plan as a whole."""

import math
from collections.abc import Iterator, Sequence

from attrs import evolve

from cgpack.model import tally
from cgpack.model.job import run_unit, weight_unit
from cgpack.model.plan import Day
from cgpack.model.text import in_ranges
from cgpack.report.figures import Labelled, figures, stock_in_words, usage
from cgpack.report.legend import Entry
from cgpack.report.measures import strip_weight
from cgpack.report.paperwork import Paperwork, Table, day_name


def order_columns(paperwork: Paperwork) -> dict[str, Sequence[str | float]]:
    """By their titles. Counts stay numbers, for a workbook."""
    plan, entries = paperwork.plan, paperwork.legend.values()
    items = [entry.item for entry in entries]
    placed = tally.pieces_placed(plan.patterns)
    ordered = (item.wanted(plan.goal) for item in items)
    columns: dict[str, Sequence[str | float]] = {
        "Key": [entry.key for entry in entries],
        "Item": [item.name for item in items],
        f"Size ({plan.job.units})": [entry.size for entry in entries],
        "Ordered": ["any" if count == math.inf else count for count in ordered],
        "Placed": [placed[item.name] for item in items],
    }
    if plan.job.is_slitting:
        columns |= _runs(paperwork, columns.pop("Placed"))
        del columns["Ordered"]
    elif plan.numbering:  # a plant's plan has only what is open, and places all of it
        del columns["Ordered"]
    if plan.days:
        delays = tally.longest_delays(plan)
        columns["Due"] = [str(item.due or "") for item in items]
        columns["Late"] = [plan.late.get(item.name, "") for item in items]
        columns["By days"] = [delays.get(item.name, "") for item in items]
        if any(item.rush for item in items):
            columns["Rush"] = ["yes" if item.rush else "" for item in items]
        if any(item.after for item in items):
            columns["After"] = [paperwork.legend[item.after].key if item.after else "" for item in items]
        if any(item.ready for item in items):
            columns["Ready"] = [str(item.ready or "") for item in items]
    if any(item.note for item in items):
        columns["Note"] = [item.note or "" for item in items]
    return columns


def _runs(paperwork: Paperwork, ordered: Sequence[str | float]) -> dict[str, Sequence[str | float]]:
    plan, names, units = paperwork.plan, list(paperwork.legend), paperwork.plan.job.units
    strips, runs, weights = tally.footprints(plan.patterns), tally.runs_made(plan), dict.fromkeys(names, 0.0)
    for pattern in plan.patterns:
        for part in pattern.placements:
            weight = strip_weight(plan.job, plan.stocks[pattern.stock], plan.job.named[part.item])
            weights[part.item] += pattern.count * weight
    return {
        "Strips": [strips[name] for name in names],
        f"Ordered ({run_unit(units)})": ordered,
        f"Made ({run_unit(units)})": [runs[name] for name in names],
        f"Made ({weight_unit(units)})": [round(weights[name]) or "" for name in names],
    }


def order_table(paperwork: Paperwork) -> Table:
    columns = order_columns(paperwork)
    rows = [list(map(str, row)) for row in zip(*columns.values())]
    return Table(
        "Placed" if paperwork.plan.numbering else "Ordered and placed",
        list(columns),
        rows,
        list(paperwork.legend.values()),
    )


def pattern_table(paperwork: Paperwork) -> Table:
    plan = paperwork.plan
    rows = [
        (
            str(plan.pattern_name(index)),
            usage(plan, pattern),
            str(len(pattern.placements)),
            f"{paperwork.measures.fill(pattern):.1%}",
            "" if pattern.short_of is None else f"pattern {plan.pattern_name(pattern.short_of)}",
        )
        for index, pattern in enumerate(plan.patterns)
    ]
    table = Table("Patterns", ("Pattern", "Stock", "Parts", "Fill", "In the places of"), rows)
    return _with_loads(table, [plan.load_numbers(index) for index in range(len(rows))])


def _with_loads(table: Table, numbers: Sequence[Sequence[int]]) -> Table:
    """A plant's loads are booked by their numbers."""
    if not any(numbers):
        return table
    rows = [(*row, in_ranges(own)) for row, own in zip(table.rows, numbers)]
    return evolve(table, header=(*table.header, "Loads"), rows=rows)


def calendar_table(paperwork: Paperwork) -> Table:
    rows = [
        (
            day_name(day),
            _loads_by_kiln(paperwork, day),
            ", ".join(f"{load.count} × pattern {paperwork.plan.pattern_name(load.pattern)}" for load in day.loads),
        )
        for day in paperwork.plan.days
    ]
    return Table("Firing calendar", ("Day", "Loads", "Patterns"), rows)


def _loads_by_kiln(paperwork: Paperwork, day: Day) -> str:
    loads = tally.stock_counts(tally.fired_on(paperwork.plan.patterns, day))
    if len(paperwork.plan.job.stock) == 1 or not paperwork.plan.job.capacity.is_by_stock:
        return str(loads.total())
    return ", ".join(f"{count} × {stock}" for stock, count in sorted(loads.items()))


def day_items(paperwork: Paperwork, day: Day) -> Iterator[tuple[Entry, int, int, int]]:
    """For each item fired on the day: its footprints, its pieces, and the days that they are late."""
    fired = tally.fired_on(paperwork.plan.patterns, day)
    footprints, pieces = tally.footprints(fired), tally.pieces_placed(fired)
    for name, entry in paperwork.legend.items():
        if name in pieces:
            yield entry, footprints[name], pieces[name], entry.item.days_late(day.date)


def loading_tables(paperwork: Paperwork, day: Day) -> list[Table]:
    """One day's loading list: what to load, and what to fetch for it."""
    plan, title, items = paperwork.plan, day_name(day), list(day_items(paperwork, day))
    numbers = [plan.load_numbers(load.pattern, day) for load in day.loads]
    loads = [
        (f"pattern {plan.pattern_name(load.pattern)}", f"{load.count} × {plan.patterns[load.pattern].stock}")
        for load in day.loads
    ]
    rows = [
        (entry.key, entry.item.name, str(places), str(pieces), str(late or "")) for entry, places, pieces, late in items
    ]
    header, keys = ("Key", "Item", "Places", "Pieces", "Days late"), [entry for entry, *_ in items]
    return [
        _with_loads(Table(f"{title}: load", ("Pattern", "Stock"), loads), numbers),
        Table(f"{title}: fetch", header, rows, keys).with_notes(),
    ]


def headlines(paperwork: Paperwork) -> list[Labelled]:
    """What a report opens with."""
    if paperwork.day is None:
        return [figure.in_full for figure in figures(paperwork.plan)]
    fired = evolve(paperwork.plan, patterns=tuple(tally.fired_on(paperwork.plan.patterns, paperwork.day)))
    return [("Stock used", stock_in_words(fired)), ("Pieces", str(tally.pieces_placed(fired.patterns).total()))]


def overview_notes(paperwork: Paperwork) -> Sequence[str]:
    return paperwork.plan.warning_notes if paperwork.day else paperwork.plan.notes


def overview_tables(paperwork: Paperwork) -> list[Table]:
    if paperwork.day:
        return loading_tables(paperwork, paperwork.day)
    return [order_table(paperwork), calendar_table(paperwork), pattern_table(paperwork)]


def daily_tables(paperwork: Paperwork) -> list[list[Table]]:
    """A loading list for each day, unless the report is itself of one day."""
    return [] if paperwork.day else [loading_tables(paperwork, day) for day in paperwork.plan.days]
