"""OpenDocument spreadsheets. They keep each cell's text as it is shown, which the libraries for them drop."""

import zipfile
from collections.abc import Iterator
from datetime import date
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from cgpack.files.tables.sheets.cells import MOST_COLUMNS, Sheet, Shown, Span, Unreadable

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_sheets(archive: zipfile.ZipFile) -> Iterator[Sheet]:
    xml = archive.read("content.xml")
    if b"<!ENTITY" in xml:
        raise ValueError("it declares entities, which no spreadsheet does")
    for table in fromstring(xml).iter(f"{_TABLE}table"):
        yield _sheet(table)


def _sheet(table: Element) -> Sheet:
    sheet, number = Sheet(table.get(f"{_TABLE}name", "")), 1
    spans: list[Span] = []
    for row in table.iter(f"{_TABLE}table-row"):
        cells = _cells(row, number, spans)
        repeats = _count(row, "number-rows-repeated")
        for copy in range(number, number + repeats):
            if not cells or sheet.full:
                break
            sheet.add(copy, cells)
            if row.get(f"{_TABLE}visibility", "visible") != "visible":
                sheet.hidden_rows.add(copy)
        number += repeats
    sheet.merge(spans)
    return sheet


def _cells(row: Element, number: int, spans: list[Span]) -> list[Any]:
    cells: list[Any] = []
    for cell in row:
        if (rows := _count(cell, "number-rows-spanned")) > 1:
            spans.append(Span(len(cells), number, number + rows - 1))
        value = _value(cell) if cell.tag == f"{_TABLE}table-cell" else ""  # a covered cell is not shown
        cells += [value] * min(_count(cell, "number-columns-repeated"), MOST_COLUMNS - len(cells))
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _value(cell: Element) -> Any:
    text = " ".join("".join(_text(paragraph)) for paragraph in cell.findall(f"{_TEXT}p")).strip()
    sort = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return Unreadable(text)
    if sort in ("float", "percentage", "currency"):
        return Shown.of(float(cell.get(f"{_OFFICE}value", "")), text)
    if sort == "date":
        return date.fromisoformat(cell.get(f"{_OFFICE}date-value", "")[:10])
    if sort == "boolean":
        return cell.get(f"{_OFFICE}boolean-value")
    if cell.get(f"{_TABLE}formula") and sort is None and cell.find(f"{_TEXT}p") is None:
        return Unreadable("=")
    return text


def _text(element: Element) -> Iterator[str]:
    yield " " if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break") else element.text or ""
    for child in element:
        yield from _text(child)
        yield child.tail or ""


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(f"{_TABLE}{attribute}", "1")), 1)
