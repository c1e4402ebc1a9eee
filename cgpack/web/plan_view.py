"""The plan as the page shows it, and as files to download."""

import io
import json
import re
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cgpack.errors import InputError
from cgpack.files.job_records import job_mapping
from cgpack.files.outputs import ENDINGS, write_plan
from cgpack.kinds.handling import is_cut
from cgpack.kinds.registry import kind_of
from cgpack.model import tally
from cgpack.model.job import Job
from cgpack.model.plan import Plan
from cgpack.quoting import papers
from cgpack.quoting.quote import Quote
from cgpack.report.figures import figures, usage
from cgpack.report.formats.svg import scene_svg
from cgpack.report.overview import loading_tables
from cgpack.report.paperwork import Paperwork, Table
from cgpack.report.press import studies
from cgpack.report.simplicity import simplicity_plot, simplicity_table
from cgpack.web.editor.board import can_be_edited

Json = dict[str, Any]
MOST_ROWS = 1000  # of one table; the downloads have them all


def plan_view(plan: Plan) -> Json:
    paperwork = Paperwork(plan)
    patterns = [
        {
            "name": plan.pattern_name(index),
            "usage": usage(plan, pattern),
            "fill": f"{paperwork.measures.fill(pattern):.0%}",
            "shortOf": pattern.short_of,
            "hasOthers": tally.has_other_articles(plan, pattern),
            "isPinned": pattern.pinned,
            "pins": sum(part.pinned for part in pattern.placements),
            "count": pattern.count,
            "mayEdit": not plan.container and can_be_edited(plan.job, plan.stocks[pattern.stock]),
        }
        for index, pattern in enumerate(plan.patterns)
    ]
    days = [
        {
            "date": str(day.date),
            "loads": [{"pattern": load.pattern, "count": load.count} for load in day.loads],
            "isLate": any(
                plan.job.named[n].days_late(day.date) for n in tally.footprints(tally.fired_on(plan.patterns, day))
            ),
        }
        for day in plan.days
    ]
    has_coil = any(stock.coil for stock in plan.job.stock)
    headlines = figures(plan)
    return {
        "figures": [figure.in_full for figure in headlines],
        "tiles": [figure.tile for figure in headlines if figure.tile],
        "belowTiles": [figure.in_full for figure in headlines if figure.tile != figure.in_full],
        "notes": plan.notes,
        "patterns": patterns,
        "days": days,
        "hasCoil": has_coil,
        "fills": plan.stock_limit,
        "hasPins": plan.has_pins,
        "mayPin": not plan.container,
    }


def pattern_view(plan: Plan, index: int, zoom: float) -> Json:
    if not 0 <= index < len(plan.patterns):
        raise InputError("The plan has no such pattern.")
    page = Paperwork(plan, zoom=zoom).page(index + 1, plan.patterns[index])
    views = [{"caption": caption, "svg": scene_svg(view)} for caption, view in page.views]
    tables = list(map(_table, (page.contents, *page.details)))
    remarks = [remark.words for remark in page.remarks]
    return {"title": page.title, "remarks": remarks, "views": views, "tables": tables, "template": _has_template(plan)}


def _has_template(plan: Plan) -> bool:
    return kind_of(plan.job).axes == 2 and not is_cut(plan.job)


def simplicity_view(plans: Sequence[Plan], chosen: Plan | None) -> Json:
    table = simplicity_table(plans)
    rows = [{"cells": row, "found": plan.found, "isChosen": plan is chosen} for row, plan in zip(table.rows, plans)]
    return {"header": table.header, "rows": rows, "svg": scene_svg(simplicity_plot(plans))}


def day_view(plan: Plan, date: str) -> list[Json]:
    return [_table(loading_tables(Paperwork(plan), day)[1]) for day in plan.days if str(day.date) == date]


def strips_view(plan: Plan) -> list[Json]:
    return [{"table": _table(table), "svg": plot and scene_svg(plot)} for table, plot in studies(plan.job)]


def quote_view(quote: Quote, folder: Path) -> Json:
    """Its files are written to that folder."""
    files = {ending: folder / f"quote{ending}" for ending in papers.WRITERS}
    for ending, path in files.items():
        path.write_bytes(papers.WRITERS[ending](quote))
    return {
        "name": f"{_stem(quote.plan.job)} quote",
        "figures": papers.headlines(quote),
        "tables": list(map(_table, papers.tables(quote))),
        "notes": quote.notes,
        "files": {ending: str(path) for ending, path in files.items()},
    }


def job_file(job: Job) -> tuple[str, bytes]:
    return f"{_stem(job)}.job.json", json.dumps(job_mapping(job), indent=1, ensure_ascii=False).encode()


def plan_file(
    plan: Plan, ending: str, day: str | None, about: str = "", pattern: str | None = None
) -> tuple[str, bytes]:
    """Several drawings come as one archive."""
    if ending not in ENDINGS:
        raise InputError(f"There is no output {ending!r}.")
    stem = _stem(plan.job) + (f" {re.sub(r'[^0-9-]', '', day)}" if day else about)
    with tempfile.TemporaryDirectory() as folder:
        paths = write_plan(plan, Path(folder, stem + ending), day, dxf_names=True, pattern=pattern)
        if len(paths) == 1:
            return paths[0].name, paths[0].read_bytes()
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for path in paths:
                archive.write(path, path.name)
        return f"{stem}.zip", file.getvalue()


def _stem(job: Job) -> str:
    return re.sub(r"[^\w-]+", " ", job.title or "")[:50].strip() or "plan"


def _table(table: Table) -> Json:
    colours = [entry and entry.colour for entry in table.keys[:MOST_ROWS]]
    title = f"{table.title}, the first {MOST_ROWS} rows" if len(table.rows) > MOST_ROWS else table.title
    return {"title": title, "header": table.header, "rows": table.rows[:MOST_ROWS], "colours": colours}
