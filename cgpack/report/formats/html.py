"""One self-contained page."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from cgpack.model.plan import Day, Plan
from cgpack.model.text import one_line
from cgpack.report.formats.pages import MOST_ROWS
from cgpack.report.formats.svg import scene_svg
from cgpack.report.overview import daily_tables, headlines, overview_notes, overview_tables
from cgpack.report.paperwork import Paperwork, PatternPage, Remark, Table
from cgpack.report.press import studies


def plan_html(plan: Plan, day: Day | None = None) -> str:
    paperwork = Paperwork(plan, day)
    tables = [*overview_tables(paperwork), *(table for tables in daily_tables(paperwork) for table in tables)]
    look, style, script = map(asset, ("look.css", "page.css", "page.js"))
    pages, figures = paperwork.all(), headlines(paperwork)
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{_text(paperwork.title)}</title>\n<style>\n{look}{style}</style>",
            f'<header>\n<h1>{_text(paperwork.title)}</h1>\n<div class="opening">',
            *map(_preview, pages[:1]),
            '<dl class="figures">',
            *(f"<div><dt>{label}</dt><dd>{_text(words)}</dd></div>" for label, words in figures),
            "</dl>\n</div>",
            *(f'<p class="note">{_text(note)}</p>' for note in overview_notes(paperwork)),
            *(f'<div class="card">{_table(table)}</div>' for table in tables if table.rows),
            *(f'<div class="card">{_table(t)}{scene_svg(plot) if plot else ""}</div>' for t, plot in studies(plan.job)),
            "</header>",
            *(line for pattern_page in pages for line in _section(pattern_page, paperwork.title)),
            f"<script>\n{script}</script>\n</html>\n",
        ]
    )


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _preview(page: PatternPage) -> str:
    caption = f"<figcaption>{_text(page.title)}</figcaption>"
    return f'<figure class="card preview">{caption}{scene_svg(page.views[0][1])}</figure>'


def _section(pattern_page: PatternPage, title: str) -> Iterator[str]:
    yield f'<section class="card" id="pattern-{pattern_page.name}">\n<p class="on-paper">{_text(title)}</p>'
    yield f"<h2>{_text(pattern_page.title)}</h2>"
    for words, stands_out in (*pattern_page.remarks, *map(Remark, pattern_page.instructions)):
        yield f'<p class="note">{_text(words)}</p>' if stands_out else f"<p>{_text(words)}</p>"
    yield '<div class="views several">' if len(pattern_page.views) > 1 else '<div class="views">'
    for caption, view in pattern_page.views:
        yield f"<figure><figcaption>{_text(caption)}</figcaption>{scene_svg(view)}</figure>"
    yield f"{_table(pattern_page.contents)}\n</div>"  # beside the last view, if that leaves room
    classes = "details"
    if sum(len(table.rows) for table in pattern_page.details) > MOST_ROWS:
        classes += " on-screen"
        yield '<p class="on-paper">With so many parts, their list is only in the CSV and xlsx outputs.</p>'
    width = max(map(_width, pattern_page.details), default=0)
    yield f'<div class="{classes}" style="column-width: {2.5 + 3.2 * width}em">'
    yield from map(_table, pattern_page.details)
    yield "</div>\n</section>"


def _width(table: Table) -> int:
    """In columns of figures, of which a wide one takes three."""
    return len(table.header) + 2 if table.has_wide_column else len(table.header)


def _table(table: Table) -> str:
    lines = [f"<table><caption>{_text(table.title)}</caption>"]
    lines.append("<thead><tr>" + "".join(f"<th>{_text(cell)}</th>" for cell in table.header) + "</tr></thead>")
    for index, (first, *cells) in enumerate(table.rows):
        entry = table.keys[index] if table.keys else None
        start = f'<tr data-item="{entry.key}"><td><i style="background:{entry.colour}"></i>' if entry else "<tr><td>"
        lines.append(f"{start}{_text(first)}</td>" + "".join(f"<td>{_text(cell)}</td>" for cell in cells) + "</tr>")
    return "\n".join([*lines, "</table>"])


def _text(words: str) -> str:
    return escape(one_line(words))
