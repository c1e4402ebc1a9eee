"""A plant as its page shows it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from cgpack.plant.file import journal
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import PlantLoad
from cgpack.plant.intake.changes import part_in_words
from cgpack.plant.intake.settings import bare_job
from cgpack.plant.status import Status, days_made
from cgpack.quoting.prices import can_be_quoted

Json = dict[str, Any]
MOST_LOADS, MOST_LINES, MOST_CHANGES = 200, 300, 100  # shown at once
WEEK = timedelta(7)
SPANS = {"day": 6 * WEEK, "week": 52 * WEEK, "month": timedelta(3660)}  # how far back each grouping looks


def frame(ledger: Ledger, status: Status) -> Json:
    """What stands around every view."""
    settings, undo, redo = ledger.setting("job"), journal.to_undo(ledger), journal.to_redo(ledger)
    return {
        "title": settings.get("title") or ledger.path.stem,
        "file": str(ledger.path.absolute()),
        "revision": ledger.revision,
        "today": status.today,
        "isDated": "schedule" in settings,
        "unbooked": sum(bool(load.day and load.day < status.today) for load in status.planned),
        "needsPlan": status.why_plan_again,
        "undo": undo and undo.words,
        "redo": redo and redo.words,
    }


def today_view(ledger: Ledger, day: date | None) -> Json:
    """With no day named, it is today; or the next day with work, if today has none."""
    status = Status(ledger)
    live = sorted([*status.released, *status.planned], key=lambda load: (load.day or date.min, load.number))
    shown = day or status.today
    if day is None and live and live[0].day and not _done_on(ledger, shown):
        shown = max(shown, live[0].day)
    is_today = shown == status.today
    earlier = [load for load in live if load.day and load.day < shown] if is_today else []
    own = [load for load in live if load.day == shown or (is_today and load.day is None)]
    own += _done_on(ledger, shown)
    own.sort(key=lambda load: (load.state == "planned" and not load.day, load.number))  # undated work comes last
    lines = [line for line in status.lines(status.live_lines()) if line["standing"]]
    return frame(ledger, status) | {
        "day": shown,
        "earlier": _loads(status, earlier),
        "loads": _loads(status, own),
        "more": max(len(own) - MOST_LOADS, 0) + max(len(earlier) - MOST_LOADS, 0),
        "trouble": sorted(lines, key=lambda line: (line["standing"] != "late", line["due"])),
        "notes": ledger.setting("plan").get("notes", []),
        "isLoaded": _is_loaded(ledger, live),
    }


def weeks_view(ledger: Ledger) -> Json:
    status = Status(ledger)
    monday = status.today - timedelta(status.today.weekday())
    loads = [*ledger.done_since(monday - WEEK), *status.released, *status.planned]
    due = {line.name: line.due for line in status.live_lines() if line.due}
    days: dict[date | None, Counter[str]] = defaultdict(Counter)
    layouts: dict[tuple[int, str], list[PlantLoad]] = defaultdict(list)
    for load in loads:
        saved = ledger.pattern(load.pattern)
        days[load.day][load.state] += 1
        if load.state != "done":
            if load.day and any(load.day > due.get(name, date.max) for name in saved.pieces):
                days[load.day]["late"] += 1
            layouts[saved.layout, saved.name].append(load)
    job, uses = bare_job(ledger), [layouts[key] for key in sorted(layouts)]
    return frame(ledger, status) | {
        "days": [{"date": day, **days[day]} for day in sorted(filter(None, days))],
        "perDay": job.schedule and job.capacity.usual(),
        "patterns": [view | {"count": len(own)} for view, own in zip(_loads(status, [own[0] for own in uses]), uses)],
    }


def book_view(ledger: Ledger, text: str) -> Json:
    """The lines that are not finished; or all whose name, number or note has the text."""
    status = Status(ledger)
    lines = status.live_lines()
    if text := text.strip():
        has_text = "instr(lower(name || ' ' || reference || ' ' || terms), lower(?))"
        lines = ledger.lines.where(has_text, text, last=MOST_LINES + 1)
    parts = ({"part": part_in_words(ledger.definition(line.part))} for line in lines)
    shown = [view | part for view, part in zip(status.lines(lines[:MOST_LINES]), parts)]
    may_quote = can_be_quoted(bare_job(ledger))
    return frame(ledger, status) | {"lines": shown, "hasMore": len(lines) > MOST_LINES, "mayQuote": may_quote}


def store_view(ledger: Ledger) -> Json:
    status = Status(ledger)
    return frame(ledger, status) | {"stock": status.stock(), "units": ledger.setting("job")["units"]}


def history_view(ledger: Ledger, grouping: str) -> Json:
    status, periods = Status(ledger), defaultdict(list)
    for day in days_made(ledger, status.today - SPANS[grouping]):
        when = date.fromisoformat(day["date"])
        first = {"day": when, "week": when - timedelta(when.weekday()), "month": when.replace(day=1)}[grouping]
        periods[first].append(day)
    changes = ledger.changes.where("1", last=MOST_CHANGES)
    return frame(ledger, status) | {
        "periods": [{"date": first} | _summed(days) for first, days in periods.items()],
        "changes": [{"time": change.time, "words": change.words} for change in changes],
    }


def _summed(days: Sequence[Json]) -> Json:
    sums = {key: sum(day[key] for day in days) for key in ("loads", "pieces", "short", "scrap")}
    return sums | {"fill": sum(day["fill"] * day["loads"] for day in days) / sums["loads"]}


def _done_on(ledger: Ledger, day: date) -> list[PlantLoad]:
    return ledger.loads.where("state = 'done' AND made_on = ?", day)


def _loads(status: Status, loads: Sequence[PlantLoad]) -> list[Json]:
    ledger, views = status.ledger, []
    parts = {line.name: line.part for line in status.live_lines()}
    for load in loads[:MOST_LOADS]:
        saved = ledger.pattern(load.pattern)
        changed = [name for name, part in saved.parts.items() if parts.get(name, part) != part and load.state != "done"]
        views.append(status.load(load) | {"fill": saved.fill, "changed": changed})
    return views


def _is_loaded(ledger: Ledger, loads: Sequence[PlantLoad]) -> bool:
    """Whether the crew sets parts by hand, and so has no use for a machine's files."""
    handling = ledger.definition(ledger.pattern(loads[0].pattern).rules)["handling"] if loads else None
    return handling == "loaded"
