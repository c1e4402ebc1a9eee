"""Excel workbooks, ordinary and strict."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from cgpack.files.tables.sheets.cells import MOST_COLUMNS, Sheet, Span, Unreadable
from cgpack.files.tables.sheets.number_formats import formatted

# Strict workbooks differ only in their namespaces, as far as cells go.
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
    b"http://purl.oclc.org/ooxml/drawingml/main": b"http://schemas.openxmlformats.org/drawingml/2006/main",
}


def xlsx_sheets(data: bytes) -> Iterator[Sheet]:
    data = _ordinary(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    formulas = cache(lambda: load_workbook(io.BytesIO(data), read_only=True).worksheets)
    for number, worksheet in enumerate(load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets):
        xml = archive.read(worksheet._worksheet_path)  # the quick reader knows nothing of merged cells or hidden rows
        sheet = Sheet(worksheet.title, visible=worksheet.sheet_state == "visible", hidden_rows=set(_hidden_rows(xml)))
        never_calculated = _never_calculated(archive, xml)
        # To read the formulas takes as long again, and only one with no result needs it.
        twin = formulas()[number] if _lacks_results(xml, never_calculated) else None
        _read(sheet, worksheet, twin, never_calculated)
        sheet.merge(_spans(xml))
        yield sheet


def _ordinary(data: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if b"purl.oclc.org/ooxml" not in archive.read("_rels/.rels") + _workbook_xml(archive):
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as ordinary:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _STRICT.items():
                part = part.replace(strict, usual)
            ordinary.writestr(name, re.sub(rb' conformance="strict"', b"", part))
    return copy.getvalue()


def _workbook_xml(archive: zipfile.ZipFile) -> bytes:
    return b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))


def _never_calculated(archive: zipfile.ZipFile, xml: bytes) -> bool:
    """Programs that write formulas without working them out give each the result 0, and ask Excel to recalculate."""
    asks = re.search(rb'fullCalcOnLoad="(1|true)"', _workbook_xml(archive))
    results = re.findall(rb"(?:</f>|<f [^<>]*/>)\s*<v>([^<]*)", xml)
    return bool(asks) and set(results) <= {b"0", b""}


def _lacks_results(xml: bytes, never_calculated: bool) -> bool:
    formulas = len(re.findall(rb"<(?:\w+:)?f[ />]", xml))
    results = len(re.findall(rb"(?:</f>|<f [^<>]*/>)\s*<v>[^<]", xml))
    return formulas > (0 if never_calculated else results)


def _read(sheet: Sheet, worksheet: Any, twin: Any, never_calculated: bool) -> None:
    any_struck = any(font.strike for font in worksheet.parent._fonts)
    rows = ((cells, cells) for cells in _rows(worksheet)) if twin is None else zip(_rows(worksheet), _rows(twin))
    for number, (cells, written) in enumerate(rows, 1):
        sheet.add(number, [_value(cell, source, never_calculated) for cell, source in zip(cells, written)])
        filled = [cell for cell in cells if cell.value is not None] if any_struck else []
        if filled and 2 * sum(bool(cell.font and cell.font.strike) for cell in filled) > len(filled):
            sheet.hidden_rows.add(number)
        if sheet.full:
            return


def _rows(worksheet: Any) -> Iterator[Any]:
    worksheet.reset_dimensions()  # some programs state them wrongly, which would hide rows
    return (cells[:MOST_COLUMNS] for cells in islice(worksheet.iter_rows(), 2**20))


def _value(cell: Any, source: Any, never_calculated: bool) -> Any:
    if source.data_type == "f" and (never_calculated or (cell.value is None and cell.data_type != "str")):
        return Unreadable(source.value if isinstance(source.value, str) else "=")
    if cell.data_type == "e":
        return Unreadable(cell.value)
    if cell.data_type == "n" and cell.value is not None:
        return formatted(cell.value, cell.number_format or "")
    return _unescaped(cell.value) if isinstance(cell.value, str) else cell.value


def _unescaped(text: str) -> str:
    """Excel writes a character that XML cannot hold as _x000B_, and one beyond 16 bits as two of those."""
    if "_x" not in text:
        return text
    printable = re.sub(r"[\x00-\x08\x0b-\x1f]", " ", unescape(text))
    return printable.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _hidden_rows(xml: bytes) -> Iterator[int]:
    for row in re.findall(rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"[^<>]*', xml):
        if number := re.search(rb'\br="(\d+)"', row):
            yield int(number[1])


def _spans(xml: bytes) -> Iterator[Span]:
    for cells in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, _, bottom = range_boundaries(cells.decode())
        yield Span(left - 1, top, bottom)
