"""Loading sheets as A4 scenes: an overview, and then a pattern to a page."""

from collections.abc import Iterator, Sequence

from cgpack.report.drawing.scene import FAINT, Inset, Scene, Text, shortened
from cgpack.report.figures import Labelled
from cgpack.report.formats.typesetting import flow_tables, heading, paragraph, place_views, table_height
from cgpack.report.overview import daily_tables, headlines, overview_notes, overview_tables
from cgpack.report.paperwork import Paperwork, PatternPage, Table
from cgpack.report.press import studies

A4 = 595.28, 841.89
BODY = 535, 770
DAILY_SIZE, OVERLEAF_SIZE = 8, 7.5
TEXT_SIZES = 9, 7.5, 6.5  # the largest at which a pattern's tables fit its page is used
MOST_ROWS = 5000  # of one table; nobody works from more on paper


def pages(paperwork: Paperwork) -> list[Scene]:
    bodies = [
        *_overview(paperwork),
        *_press_pages(paperwork),
        *(page for pattern_page in paperwork.all() for page in _pattern_pages(pattern_page)),
    ]
    return framed(bodies, paperwork.title)


def framed(bodies: Sequence[Scene], title: str) -> list[Scene]:
    footer = Text(30, 820, shortened(title, 8, BODY[0] - 70), 8, colour=FAINT)
    return [
        Scene(*A4, [Inset(30, 30, body), footer, Text(565, 820, f"page {n} of {len(bodies)}", 8, "end", colour=FAINT)])
        for n, body in enumerate(bodies, 1)
    ]


def front_pages(title: str, figures: Sequence[Labelled], tables: list[Table], size: float) -> Iterator[Scene]:
    """A title, some figures in words, and then tables for as many pages as they need."""
    page = Scene(*BODY)
    y = paragraph(page, -8, shortened(title, 18, 3 * BODY[0]), 18, bold=True) + 6
    for label, words in figures:
        if y > BODY[1] - 60:
            yield page
            page, y = Scene(*BODY), 0
        page.add(Text(0, y + 14.5, label, 10, bold=True))
        y = paragraph(page, y, words, 10, x=75)
    tables = flow_tables(page, tables, y + 16, BODY[1], size)
    yield page
    yield from _table_pages(tables, size)


def _overview(paperwork: Paperwork) -> Iterator[Scene]:
    figures = [*headlines(paperwork), *(("Note", note) for note in overview_notes(paperwork))]
    size = DAILY_SIZE if paperwork.plan.days and not paperwork.day else 9  # dates make the tables wide
    yield from front_pages(paperwork.title, figures, overview_tables(paperwork), size)
    yield from _daily_pages(paperwork)


def _daily_pages(paperwork: Paperwork) -> Iterator[Scene]:
    """A day's list begins a new page unless it fits whole below the last."""
    page, y = Scene(*BODY), 0.0
    for tables in daily_tables(paperwork):
        height = sum(table_height(table, DAILY_SIZE, BODY[0]) + DAILY_SIZE for table in tables)
        if y and y + height > BODY[1]:
            yield page
            page, y = Scene(*BODY), 0.0
        if height > BODY[1]:
            yield from _table_pages(tables, DAILY_SIZE)
        else:
            flow_tables(page, tables, y, BODY[1], DAILY_SIZE)
            y += height + DAILY_SIZE
    if y:
        yield page


def _table_pages(tables: list[Table], size: float, title: str = "") -> Iterator[Scene]:
    while tables:
        page = Scene(*BODY, [Text(0, 13, title, 13, bold=True)])
        tables = flow_tables(page, tables, 24 if title else 0, BODY[1], size)
        yield page


def _press_pages(paperwork: Paperwork) -> Iterator[Scene]:
    page, y = Scene(*BODY), 0.0
    for table, plot in studies(paperwork.plan.job):
        height = table_height(table, OVERLEAF_SIZE, BODY[0]) + 8
        if y and y + height + (plot.height if plot else 0) > BODY[1]:
            yield page
            page, y = Scene(*BODY), 0.0
        flow_tables(page, [table], y, BODY[1], OVERLEAF_SIZE)
        page.add(*[Inset(0, y + height, plot)] if plot else [])
        y += height + (plot.height if plot else 0) + 8
    if y:
        yield page


def _pattern_pages(pattern_page: PatternPage) -> Iterator[Scene]:
    """As many as its drawings and tables need at a size that can be read."""
    continued, instructions = f"Pattern {pattern_page.name}, continued", pattern_page.instructions
    details = [table for table in pattern_page.details if len(table.rows) <= MOST_ROWS]
    if len(details) < len(pattern_page.details):
        instructions = [*instructions, "With so many parts, their list is only in the CSV and xlsx outputs."]
    page = Scene(*BODY)
    top, views = place_views(page, pattern_page.views, heading(page, pattern_page, *instructions), BODY[1])
    while views:
        yield page
        page = Scene(*BODY, [Text(0, 13, continued, 13, bold=True)])
        top, views = place_views(page, views, 24, BODY[1])
    for size in (*TEXT_SIZES, OVERLEAF_SIZE):  # what must go on overleaf need not be small
        tables, left_over = _pattern_tables(pattern_page.contents, details, top, size)
        if not left_over:
            break
    page.add(*tables.shapes)
    yield page
    yield from _table_pages(left_over, OVERLEAF_SIZE, continued)


def _pattern_tables(contents: Table, details: list[Table], top: float, size: float) -> tuple[Scene, list[Table]]:
    """The tables below the drawings, and what did not fit."""
    scene = Scene(*BODY)
    below = top + table_height(contents, size, BODY[0])
    if below >= (top + BODY[1]) / 2:
        return scene, flow_tables(scene, [contents, *details], top, BODY[1], size)
    flow_tables(scene, [contents], top, below, size)
    return scene, flow_tables(scene, details, below + size, BODY[1], size)
