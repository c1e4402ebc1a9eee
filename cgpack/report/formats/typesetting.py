"""Lays views and tables out on a scene."""

from collections.abc import Sequence
from itertools import zip_longest
from textwrap import wrap
from unicodedata import category, east_asian_width

from attrs import evolve

from cgpack.model.text import one_line
from cgpack.report.drawing.scene import FAINT, Inset, Path, Scene, Style, Text, rectangle, shortened, text_width
from cgpack.report.paperwork import PatternPage, Remark, Table, View

CAPTION = 12
LEADING = 1.45
GUTTER = 14
SWATCH = 1.3  # the room for an item's colour before a row, in sizes of the text


def heading(scene: Scene, pattern_page: PatternPage, *instructions: str) -> float:
    """Writes the title and the remarks at the top, and returns the y below them."""
    y = paragraph(scene, -4, shortened(pattern_page.title, 13, 3 * scene.width), 13, bold=True) + 5
    for remark in (*pattern_page.remarks, *map(Remark, instructions)):
        y = paragraph(scene, y, remark.words, 9, bold=remark.stands_out)
    return y + 8


def paragraph(scene: Scene, y: float, words: str, size: float, bold: bool = False, x: float = 0) -> float:
    letter = 1.0 if any(east_asian_width(sign) in "WF" for sign in words) else 0.58  # its width, in sizes
    for line in _wrap(one_line(words), int((scene.width - x) / size / letter)):
        y += size * LEADING
        scene.add(Text(x, y, line, size, bold=bold))
    return y


def place_views(scene: Scene, views: Sequence[View], y: float, bottom: float) -> tuple[float, Sequence[View]]:
    """Sets the views in rows, at their own size. Returns the y below them, and those that did not fit."""
    while views:
        half = scene.width / 2
        row = views[: 2 if all(view.width <= half for _, view in views[:2]) else 1]
        height = CAPTION + max(view.height for _, view in row)
        if y + height > bottom:
            break
        for place, (caption, view) in enumerate(row):
            scene.add(Text(place * half, y + 9, shortened(caption, 7.5, scene.width / len(row)), 8.5, bold=True))
            scene.add(Inset(place * half, y + CAPTION, view))
        y, views = y + height, views[len(row) :]
    return y + 4, views


def flow_tables(scene: Scene, tables: Sequence[Table], top: float, bottom: float, size: float) -> list[Table]:
    """Sets tables one after another in columns, and returns what did not fit."""
    step, x, y, widest = size * LEADING, 0.0, top, 0.0
    waiting = [_wrapped(table, size, scene.width) for table in tables if table.rows]
    while waiting:
        table, widths = waiting[0], _column_widths(waiting[0], size, scene.width)
        fitting = int((bottom - y) / step + 1e-6) - 2
        if fitting < min(len(table.rows), 3) and y > top:
            x, y, widest = x + widest + GUTTER, top, 0.0
            continue
        if fitting < 1 or x + sum(widths) > scene.width + 1:
            break
        _set_table(scene, evolve(table, rows=table.rows[:fitting]), x, y, widths, size)
        y += (min(len(table.rows), fitting) + 2.6) * step
        widest = max(widest, sum(widths))
        rest = evolve(table, rows=table.rows[fitting:], keys=table.keys[fitting:])
        waiting[:1] = [rest] if rest.rows else []
    return waiting


def table_height(table: Table, size: float, room: float) -> float:
    return (len(_wrapped(table, size, room).rows) + 2) * size * LEADING


def _wrapped(table: Table, size: float, room: float) -> Table:
    """A cell that is too wide for its column goes on in rows of its own, so that nothing is cut short."""
    widths, rows, keys = _column_widths(table, size, room), [], []
    if sum(widths) < room - size:
        return table
    for row, key in zip_longest(table.rows, table.keys):
        cells = [_lines(cell, size, width - 0.9 * size) for cell, width in zip(row, widths)]
        lines = list(zip_longest(*cells, fillvalue=""))
        rows += lines
        keys += [key, *[None] * (len(lines) - 1)]
    return evolve(table, rows=rows, keys=keys if table.keys else ())


def _lines(words: str, size: float, room: float) -> list[str]:
    """An entry of a list stays on one line where it can."""
    words = one_line(words)
    if text_width(words, size) <= room + 1e-6:
        return [words]
    letters = max(int(len(words) * room / text_width(words, size)) - 1, 1)
    if ", " not in words or max(map(len, words.split(", "))) >= letters:
        return _wrap(words, letters)
    joined = ", ".join(entry.replace(" ", "\0") for entry in words.split(", "))
    return [line.replace("\0", " ") for line in wrap(joined, letters, break_on_hyphens=False)]


def _wrap(words: str, letters: int) -> list[str]:
    """Thai has no spaces, and so is broken anywhere; but a vowel sign stays with its letter."""
    lines = wrap(words, letters)
    for at in range(1, len(lines)):
        while lines[at] and category(lines[at][0]).startswith("M"):
            lines[at - 1], lines[at] = lines[at - 1] + lines[at][0], lines[at][1:]
    return lines


def _column_widths(table: Table, size: float, room: float) -> list[float]:
    longest = [max(column, key=_length) for column in zip(table.header, *table.rows)]
    widths = [text_width(words, size) + size * 0.9 for words in longest]
    if table.keys:
        widths[0] += size * SWATCH
    widths[-1] += max(text_width(table.title, size) - sum(widths), 0)
    while sum(widths) > room + 0.5:
        widths[widths.index(max(widths))] = max(max(widths) * 0.8, max(widths) - (sum(widths) - room))
    return widths


def _length(words: str) -> float:
    """In Latin letters, of which a Chinese character is nearly two."""
    return len(words) if words.isascii() else text_width(words, 1) / text_width("n", 1)


def _set_table(scene: Scene, table: Table, left: float, top: float, widths: list[float], size: float) -> None:
    step = size * LEADING
    scene.add(Text(left, top + size, table.title, size, bold=True))
    scene.add(Path(((left, top + 2 * step), (left + sum(widths), top + 2 * step)), Style(None, FAINT, 0.4)))
    for number, row in enumerate((table.header, *table.rows)):
        x, y = left, top + (number + 1) * step + size
        if number and table.keys and (entry := table.keys[number - 1]):
            scene.add(rectangle(x, y - size * 0.85, size, size, Style(entry.colour, weight=0.4), entry.key))
        for column, (cell, width) in enumerate(zip(row, widths)):
            indent = size * SWATCH if column == 0 and table.keys else 0
            scene.add(Text(x + indent, y, shortened(cell, size, width - indent), size, bold=not number))
            x += width
