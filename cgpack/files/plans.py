"""The plan file: JSON that stands alone, with one placement a line so that it can be edited by hand."""

import json
import re
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve, fields

from cgpack.errors import file_error
from cgpack.files.documents import parse_document
from cgpack.files.fields import Converter, Faults, as_given, day, finite, flag, list_of, one_of, quote, text, whole
from cgpack.files.job_keys import PLACEMENT, ring
from cgpack.files.job_records import job_from, job_mapping, plain
from cgpack.files.text import read_text
from cgpack.kinds.registry import kind_of
from cgpack.model.limits import PLAN_BYTES, QUANTITY
from cgpack.model.plan import (
    WARNING,
    Container,
    Contribution,
    Cut,
    Day,
    Load,
    Numbering,
    Pattern,
    Placement,
    Plan,
    Remnant,
)
from cgpack.model.space import SIDES

FORMAT = 1


def _pattern_name(value: Any) -> str:
    """It goes into the names of files."""
    if not re.fullmatch("[0-9]{1,12}[a-z]{0,6}", name := text(value)):
        raise ValueError(f"must be a number, perhaps with letters after it, not {quote(value)}")
    return name


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
_LIST = list_of(as_given)
_PLAN: dict[str, Converter] = {
    "format": whole(1),
    "goal": one_of("solve", "fill", "enclose"),
    "status": one_of("optimal", "feasible", "infeasible", "unknown"),
    **dict.fromkeys(("objective", "bound"), finite),
    **dict.fromkeys(("stock_used", "stock_limit", "lateness", "lateness_bound"), whole(0)),
    **dict.fromkeys(("patterns", "days", "plugins", "reserve"), _LIST),
    **dict.fromkeys(("container", "late", "job", "numbering"), as_given),
    "interrupted": flag,
    "gaining": flag,
    **dict.fromkeys(("notes", "warnings"), list_of(text)),
}
_PATTERN: dict[str, Converter] = {
    "stock": text,
    "count": whole(),
    "pitch": finite,
    "coil_width": finite,
    "remnant": finite,
    "short_of": whole(0),
    "placements": _LIST,
    "cuts": _LIST,
    "remnants": _LIST,
    "pinned": flag,
}
_CUT: dict[str, Converter] = {"stage": whole(0), **dict.fromkeys(("x1", "y1", "x2", "y2", "z"), finite)}
_REMNANT: dict[str, Converter] = {"outline": ring, "holes": list_of(ring)}
_NUMBERING: dict[str, Converter] = {
    "patterns": list_of(_pattern_name),
    "loads": list_of(list_of(whole(1))),
    "items": list_of(whole(0, QUANTITY)),
    "excerpt": flag,
}
_CONTRIBUTION: dict[str, Converter] = {
    **dict.fromkeys(("name", "set_aside"), text),
    **dict.fromkeys(("calls", "patterns", "used", "bounds"), whole(0)),
    "seconds": finite,
}


def plan_json(plan: Plan) -> str:
    table: dict[str, Any] = {"format": FORMAT, "goal": plan.goal, "status": plan.status}
    table |= {"objective": plan.objective, "bound": plan.bound, "stock_used": plan.stock_used}
    if plan.stock_limit is not None:
        table["stock_limit"] = plan.stock_limit
    if plan.container:
        table["container"] = plain(plan.container)
    table["patterns"] = [_pattern_table(plan, pattern) for pattern in plan.patterns]
    if plan.job.schedule:
        table |= {"days": plain(plan.days), "late": plan.late}
        table |= {"lateness": plan.lateness, "lateness_bound": plan.lateness_bound}
    if plan.numbering:
        table["numbering"] = _OneLine(plain(plan.numbering))
    if plan.interrupted:
        table["interrupted"] = True
    if plan.gaining:
        table["gaining"] = True
    if plan.job.warnings:
        table["warnings"] = plain(plan.job.warnings)
    table |= {
        "notes": plain(plan.notes),
        "plugins": plain(plan.plugins),
        "job": job_mapping(plan.job, with_derived=True),
    }
    if plan.reserve:
        table["reserve"] = [_OneLine(_pattern_table(plan, pattern)) for pattern in plan.reserve]
    return _dump(table, "") + "\n"


def read_plan(path: str | PathLike[str]) -> Plan:
    """Open a saved plan. This checks its form; `check_plan` says whether it is valid."""
    path = Path(path)
    document = parse_document(path, read_text(path, limit=PLAN_BYTES), as_json=True)
    if "format" not in document:
        raise file_error(path, "it has no key 'format', so it is not a plan")
    if document["format"] != FORMAT:
        raise file_error(path, f"it has format {document['format']!r}, and this cgpack reads format {FORMAT}")
    faults = Faults(str(path))
    table = faults.table(document, "", _PLAN, ("goal", "status", "stock_used", "patterns", "job"))
    patterns = table.get("patterns", ())
    table["patterns"] = tuple(
        pattern_from(given, f"pattern {n}", len(patterns), faults) for n, given in enumerate(patterns, 1)
    )
    table["reserve"] = tuple(
        pattern_from(given, f"reserve {n}", 0, faults) for n, given in enumerate(table.get("reserve", ()), 1)
    )
    table["days"] = tuple(_day(given, f"day {n}", faults) for n, given in enumerate(table.get("days", ()), 1))
    table["plugins"] = _records(Contribution, table.get("plugins", ()), "plug-in", _CONTRIBUTION, ["name"], faults)
    late = table.get("late", {})
    table["late"] = faults.table(late, "late", dict.fromkeys(late if isinstance(late, dict) else (), whole(0)))
    if "container" in table:
        boxes = _records(Container, [table["container"]], "container", dict.fromkeys(SIDES, finite), SIDES, faults)
        table["container"] = next(iter(boxes), None)
    if "numbering" in table:
        found = _records(Numbering, [table["numbering"]], "numbering", _NUMBERING, list(_NUMBERING)[:3], faults)
        table["numbering"] = next(iter(found), None)
    faults.raise_if_any()
    warnings = table.pop("warnings", None) or _warnings_of_an_earlier_release(table.get("notes", ()))
    table["job"] = evolve(job_from(table["job"], Faults(f"{path}, job")), warnings=warnings)
    table["stated_stock_used"] = table.pop("stock_used")
    del table["format"]
    return Plan(objective=table.pop("objective", None), bound=table.pop("bound", None), **table)


def _warnings_of_an_earlier_release(notes: tuple[str, ...]) -> tuple[str, ...]:
    """Its files have them only as notes."""
    return tuple(note.removeprefix(WARNING).removesuffix(".") for note in notes if note.startswith(WARNING))


def _pattern_table(plan: Plan, pattern: Pattern) -> dict[str, Any]:
    kind = kind_of(plan.job)
    stock = plan.stocks.get(pattern.stock)
    axes = ("x", "y", "z")[: 3 if stock and kind.in_layers(stock) else kind.axes]
    if kind.drawn:
        axes += ("angle", "mirrored")
    table = plain(evolve(pattern, placements=(), remnants=()))
    del table["placements"]
    if pattern.remnants:
        table["remnants"] = [_OneLine(plain(remnant), holes=plain(remnant.holes)) for remnant in pattern.remnants]
    # There may be very many, so they do not go through `plain`.
    keys = [(field.name, None if field.name in axes else field.default) for field in fields(Placement)]
    placements = [
        _OneLine((key, value) for key, usual in keys if (value := getattr(part, key)) != usual)
        for part in pattern.placements
    ]
    return table | {"placements": placements}


def pattern_from(given: Any, place: str, total: int, faults: Faults) -> Pattern:
    table = faults.table(given, place, _PATTERN, ("stock", "count", "placements"))
    parts = _records(Placement, table.get("placements", ()), f"{place}, placement", PLACEMENT, ("item", "x"), faults)
    cuts = _records(Cut, table.get("cuts", ()), f"{place}, cut", _CUT, ("stage", "x1", "y1", "x2", "y2"), faults)
    if table.get("short_of", -1) >= total:
        faults.add(f"{place}, short_of", "there is no such pattern")
    remnants = _records(Remnant, table.get("remnants", ()), f"{place}, remnant", _REMNANT, ["outline"], faults)
    table.update(placements=parts, cuts=cuts, remnants=remnants)
    return Pattern(table.pop("stock", ""), table.pop("count", 0), **table)


def _day(given: Any, place: str, faults: Faults) -> Day:
    table = faults.table(given, place, {"date": day, "loads": _LIST}, ("date", "loads"))
    keys = dict.fromkeys(("pattern", "count"), whole())
    return Day(table.get("date"), _records(Load, table.get("loads", ()), f"{place}, load", keys, keys, faults))  # type: ignore[arg-type]


def _records(
    record: type, givens: Any, noun: str, keys: dict[str, Converter], required: Any, faults: Faults
) -> tuple[Any, ...]:
    tables = [faults.table(given, f"{noun} {number}", keys, required) for number, given in enumerate(givens, 1)]
    return () if faults.found else tuple(record(**table) for table in tables)


class _OneLine(dict[str, Any]):
    """A table that is written on one line, whatever it holds."""


def _dump(value: Any, indent: str) -> str:
    """JSON in which a table of plain values takes one line."""
    if isinstance(value, _OneLine):
        return _ENCODER.encode(value)
    entries = list(value.values()) if isinstance(value, dict) else value
    nested = isinstance(entries, list) and any(isinstance(entry, dict | list) for entry in entries)
    if not nested:
        return _ENCODER.encode(value)
    inner = indent + "  "
    labels = [f'"{key}": ' for key in value] if isinstance(value, dict) else [""] * len(entries)
    lines = ",\n".join(inner + label + _dump(entry, inner) for label, entry in zip(labels, entries))
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{lines}\n{indent}{closing}"
