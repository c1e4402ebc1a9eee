"""Finds an earlier plan's items in the job at hand.

An order table tells the rows of one article apart by their numbers, and those change when a row is added.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import evolve

from cgpack.model.job import Item, Job
from cgpack.model.plan import Pattern, Plan
from cgpack.model.text import without_row

SIZES = ("diameter", "length", "width", "height")
# What two rows must share to be the same order, from the surest sign to the weakest.
EVIDENCE = (
    (*SIZES, "due", "note", "quantity"),
    (*SIZES, "due", "note"),
    (*SIZES, "note"),
    (*SIZES, "due"),
    (*SIZES, "name"),
    SIZES,
)


def with_present_names(old: Plan, job: Job) -> Plan:
    before, now = _by_article(old.job), _by_article(job)
    names: dict[str, str] = {}
    for article, rows in before.items():
        if len(rows) > 1 or len(now[article]) > 1:
            names |= _matched(rows, now[article])
    return renamed(old, names)


def renamed(old: Plan, names: Mapping[str, str]) -> Plan:
    if all(was == name for was, name in names.items()):
        return old

    def with_names(patterns: Sequence[Pattern]) -> tuple[Pattern, ...]:
        parts = (tuple(evolve(part, item=names.get(part.item, part.item)) for part in p.placements) for p in patterns)
        return tuple(evolve(pattern, placements=own) for pattern, own in zip(patterns, parts))

    items = tuple(evolve(item, name=names.get(item.name, item.name)) for item in old.job.items)
    patterns, reserve = with_names(old.patterns), with_names(old.reserve)
    return evolve(old, patterns=patterns, reserve=reserve, job=evolve(old.job, items=items))


def _by_article(job: Job) -> dict[str, list[Item]]:
    rows = defaultdict(list)
    for item in job.items:
        rows[without_row(item.name)].append(item)
    return rows


def _matched(before: list[Item], now: list[Item]) -> dict[str, str]:
    """A row with no sure match gets a name that the job lacks, so that its ware is never credited to another."""
    names: dict[str, str] = {}
    for keys in EVIDENCE:
        alike: dict[object, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, (items, settled) in enumerate(((before, set(names)), (now, set(names.values())))):
            for item in items:
                if item.name not in settled:
                    alike[tuple(getattr(item, key) for key in keys)][side].append(item.name)
        names |= {was[0]: name[0] for was, name in alike.values() if len(was) == len(name) == 1}
    return {item.name: names.get(item.name, f"{item.name}, as it was") for item in before}
