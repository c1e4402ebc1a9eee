"""Whatever says which stock a part comes from, in however many columns, becomes its material."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from attrs import frozen

from cgpack.files.tables.columns.sections import implied_sections, warn_of_described_stock
from cgpack.files.tables.doubts import Findings, blank_is, rows_in_words
from cgpack.files.tables.headers import Column
from cgpack.files.tables.job_doubts import choice_of_stock
from cgpack.files.tables.sheets.cells import Unreadable, cell_text, is_blank
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import says
from cgpack.kinds.kind import Kind
from cgpack.model.decimals import show
from cgpack.model.space import SIDES

UNSTATED = "unstated"
_SECTION_SIZES = ("width", "height", "diameter", "depth", "size", "wall")
_DITTO_MARKS = ('"', "''", "〃", "„", "-//-", '-"-')


@frozen
class Material:
    name: str
    labels: frozenset[str]  # what each column says of it, folded


@lru_cache(10_000)
def folded(words: str) -> str:
    """Steel and steel are one material, and so are IPE 200 and IPE200."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words.casefold().replace("×", "x").split()))


def settle_materials(table: Table, kind: Kind) -> list[Material | None]:
    """For each row."""
    columns = _stock_columns(table, kind)
    labels = [_labels(table, column) for column in columns]
    if table.options.unsized == "material":
        labels.insert(0, list(table.sorted.headings))
        columns.insert(0, Column(-1, "the headings", "material"))
    for column, own in zip(columns, labels):
        _fill_blanks(table, column, own, [other for other in labels if other is not own])
    telling = _telling(table, kind, columns, labels)
    spellings: dict[str, str] = {}
    materials: list[Material | None] = []
    for row in range(len(table.rows)):
        name = " ".join(filter(None, (own[row] for own in telling)))
        stated = [own[row] for own in labels if own[row]]
        said = frozenset(map(folded, [*stated, " ".join(stated)]))  # the store's table joins its columns too
        materials.append(Material(spellings.setdefault(folded(name), name), said) if name else None)
    return materials


def serving_labels(table: Table, materials: Sequence[Material | None]) -> dict[str, set[str]]:
    """For each material of the order: those of a stock that serve it, folded."""
    labels: dict[str, set[str]] = {}
    for material in filter(None, materials):
        labels.setdefault(material.name, {folded(material.name)}).update(material.labels)
    has_grade = any(column.key == "material" and table.keys.get(column.index) for column in table.columns)
    stated = {folded(str(material)) for material in table.facts.stated("material")}
    any_serves = not has_grade and not any(stated & said for said in labels.values())
    grades = _grades_for_sections(table, stated) if any_serves and labels else set()
    return {name: said | grades for name, said in labels.items()}


def matching_stock(
    unit: Mapping[str, Any], name: str, labels: Mapping[str, Collection[str]], findings: Findings
) -> list[Mapping[str, Any]]:
    """A stock of "S355" serves "IPE200 S355" and "HEA100 S355" alike, as one stock for each."""
    own = folded(str(unit.get("material")))
    served = [material for material, said in labels.items() if unit.get("material") and own in said]
    if len(served) < 2:
        return [{**unit, "material": served[0]} if served else unit]
    for key in ("available", "per_day"):
        if unit.get(key) is not None:
            cause = f"it would serve {', '.join(served[:5])}, so its `{key}` is unclear; list a stock for each"
            findings.ask(f"stock {name!r}", cause)
    return [{**unit, "name": f"{name}, {material}", "material": material} for material in served]


def _grades_for_sections(table: Table, stated: set[str]) -> set[str]:
    """Of the stock's materials, those that serve a table which gives only sections or boards."""
    if grade := table.facts.of_every_item("material"):
        return {folded(str(grade))}
    if len(stated) > 1 and table.options.blank.get("material") != "any":
        spelt = sorted({str(material) for material in table.facts.stated("material")})
        table.findings.ask("", *choice_of_stock("material", "the parts", spelt))
    return stated


def _stock_columns(table: Table, kind: Kind) -> list[Column]:
    columns = table.open("material")
    columns += [column for column in table.open("recipe") if _is_text(table, column)]
    if kind.axes < 3 and not kind.often_loaded:
        columns += table.open("board")
    if kind.axes == 1:  # every other size is one of its cross-section
        section = [column for column in table.open(*_SECTION_SIZES) if not column.forms]
        has_outside = any(column.key == "diameter" for column in section)
        columns += [*section, *(c for c in table.open("inner_diameter") if has_outside and "hole" not in c.word)]
        columns += implied_sections(table, columns)
    elif not kind.often_loaded:
        warn_of_described_stock(table)
    for column in columns:
        table.read_as("material", column, "empty" if table.is_empty(column) else "")
    return [column for column in columns if not table.is_empty(column)]


def _is_text(table: Table, column: Column) -> bool:
    return not table.is_empty(column) and not any(number is not None for number in table.numbers(column))


def _labels(table: Table, column: Column) -> list[str]:
    labels: list[str] = []
    unreadable = [(row, cell) for row, cell in zip(table.rows, column.cells) if isinstance(cell, Unreadable)]
    if unreadable:
        rows = tuple(row for row, _ in unreadable)
        place = f"{rows_in_words(rows)}, column {column.place}"
        table.findings.ask(place, unreadable[0][1].cause, rows=rows, column=column.index + 1)
    for cell, number in zip(column.cells, table.numbers(column)):
        text = cell_text(cell)
        if labels and (text in _DITTO_MARKS or says(text, "ditto")):
            text = labels[-1]
        elif column.key in (*SIDES, "diameter", "inner_diameter", "depth", "wall") and number is not None:
            text = f"Ø{show(number)}" if column.key == "diameter" else f"{column.word} {show(number)}"
        elif column.key != "material" and is_blank(cell):
            text = ""
        labels.append(text)
    return labels


def _fill_blanks(table: Table, column: Column, labels: list[str], others: list[list[str]]) -> None:
    """A blank is in doubt if the row says nothing else, or if a row that is otherwise the same has a value."""
    rest = [tuple(folded(other[row]) for other in others) for row in range(len(labels))]
    peers = {key: label for key, label in zip(rest, labels) if label}
    blanks = [row for row, label in enumerate(labels) if not label and (rest[row] in peers or not any(rest[row]))]
    if table.facts.of_every_item("material"):
        blanks = [row for row in blanks if any(rest[row])]
    counts = table.numbers(table.used["quantity"]) if "quantity" in table.used else [1] * len(labels)
    meaning = table.options.blank.get("material")
    if not blanks or not any(labels):
        return
    if meaning is None and (wanted := [row for row in blanks if counts[row] != 0]):
        _doubt_blanks(table, column, labels, wanted)
    for row in blanks:
        if meaning == "above":
            labels[row] = labels[row - 1] if row else ""
        elif meaning == "apart":
            labels[row] = "" if any(rest[row]) else UNSTATED
        elif any(rest[row]):
            labels[row] = peers[rest[row]]
    if meaning == "above" and not labels[blanks[0]]:
        table.findings.ask(
            f"row {table.rows[blanks[0]]}, column {column.place}", "it is blank, and so is the row above"
        )


def _doubt_blanks(table: Table, column: Column, labels: list[str], blanks: list[int]) -> None:
    rows = tuple(table.rows[row] for row in blanks)
    stated = {folded(label) for label in labels if label}
    in_stock = {folded(str(material)) for material in table.facts.stated("material")}
    matters = len(stated) > 1 or (bool(stated & in_stock) and len(in_stock) > 1)
    answers = [blank_is("material", meaning) for meaning in ("above", "any", "apart")]
    cause = f"it is blank in {rows_in_words(rows)}"
    where: dict[str, Any] = {"rows": rows, "column": column.index + 1}
    if not matters:
        cause += f", and those parts may go with {next(filter(None, labels))!r}"
        table.findings.warn(f"column {column.place}", cause, answers[1:], **where)
    elif not any(doubt.rows == rows and doubt.answers == tuple(answers) for doubt in table.findings.doubts):
        table.findings.ask(f"column {column.place}", f"{cause}, and other rows state a material", answers, **where)


def _telling(table: Table, kind: Kind, columns: list[Column], labels: list[list[str]]) -> list[list[str]]:
    """The first column of materials, and each other that parts the rows further."""
    groups: list[tuple[str, ...]] = [()] * len(table.rows)
    kept = []
    for place, (column, own) in enumerate(zip(columns, labels)):
        finer = [(*group, folded(label)) for group, label in zip(groups, own)]
        always = column.key == "material" and (not place or kind.axes == 1)  # a bar needs its profile and its grade
        # In a plant, a line's material must not depend on which other rows come with it.
        if always or table.options.book or len(set(finer)) > len(set(groups)):
            groups = finer
            kept.append(own)
    return kept
