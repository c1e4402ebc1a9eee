"""The workbooks of Excel 2 to 2003."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd

from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.sheets.cells import Sheet, Span, Unreadable
from cgpack.files.tables.sheets.number_formats import formatted
from cgpack.files.text import unmarked_encoding

FIRST_WITH_UNICODE = 80  # as xlrd numbers the versions: Excel 97


def xls_sheets(path: Path, data: bytes, encoding: str | None, findings: Findings) -> Iterator[Sheet]:
    book = _book(data, encoding)
    if book.biff_version < FIRST_WITH_UNICODE and not (book.codepage or encoding):  # so xlrd has read it as Latin-1
        cells = (value for source in book.sheets() for row in range(source.nrows) for value in source.row_values(row))
        text = "\n".join(value for value in cells if isinstance(value, str))
        book = _book(data, unmarked_encoding(path, text.encode("latin-1"), findings))
    for source in book.sheets():
        hidden = {index + 1 for index, row in source.rowinfo_map.items() if row.hidden}
        sheet = Sheet(source.name, visible=not source.visibility, hidden_rows=hidden)
        for index in range(source.nrows):
            sheet.add(index + 1, (_value(book, cell) for cell in source.row(index)))
            if sheet.full:
                break
        sheet.merge(Span(left, top + 1, bottom) for top, bottom, left, _ in source.merged_cells)
        yield sheet


def _book(data: bytes, encoding: str | None) -> Any:
    return xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, encoding_override=encoding, logfile=io.StringIO()
    )


def _value(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER and book.xf_list:  # an export may have no formats at all
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return formatted(cell.value, (number_format and number_format.format_str) or "")
    return cell.value
