"""Tells a file's format by its content, since endings lie, and picks the sheet or the delimiter."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path

from cgpack.errors import InputError, file_error
from cgpack.files.tables.doubts import Findings, option
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.sheets.cells import TITLE_ROWS, Sheet
from cgpack.files.tables.sheets.delimited import delimited_sheet, delimiters
from cgpack.files.tables.sheets.grids import Grid, headed
from cgpack.files.tables.sheets.web_page import web_page_sheet
from cgpack.files.text import read_bytes, read_text
from cgpack.model.limits import FILE_BYTES, ROWS

ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Excel before 5, and many office systems since, write the records with no container. The first has a type and a length.
_BARE_EXCEL = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")


def read_grid(path: Path, options: TableOptions, findings: Findings) -> Grid:
    data = read_bytes(path)
    if data.startswith((_ZIP, _OLD_EXCEL)) or _BARE_EXCEL.match(data):
        grid = _best_sheet(path, _workbook(path, data, options, findings), options, findings)
    else:
        grid = _text_grid(path, read_text(path, options.encoding, findings=findings), options)
    if options.cells:
        grid.sheet.correct(options.cells)
        grid = headed(grid.sheet, options.columns)
    if len(grid.rows) > ROWS.most:
        raise file_error(path, ROWS.refusal(f"it has more than {ROWS.most:,} rows"))
    return grid


def _text_grid(path: Path, text: str, options: TableOptions) -> Grid:
    if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2000] and "<Workbook" in text[:2000]:
        raise file_error(path, "it is in Excel's XML format of 2003; save it as xlsx")
    if text.lstrip().startswith("<") and re.search("<table", text, re.IGNORECASE):
        return headed(web_page_sheet(text), options.columns)
    samples, failures = [], []
    for delimiter in delimiters(text):
        try:
            samples.append(headed(delimited_sheet(text, delimiter, 4 * TITLE_ROWS), options.columns))
        except csv.Error as error:
            failures.append(error)
    try:
        if not samples:
            raise failures[0]
        best = max(samples, key=_suits).sheet.delimiter
        return headed(delimited_sheet(text, best), options.columns)
    except csv.Error as error:
        raise file_error(path, f"not a valid table: {error}") from None


def _suits(grid: Grid) -> tuple[int, ...]:
    """A lone column under a comma would split its decimal commas, so at a tie the delimiter that splits least wins."""
    return grid.recognised, len(grid.columns), -sum(len(row.cells) for row in grid.rows)


def _workbook(path: Path, data: bytes, options: TableOptions, findings: Findings) -> list[Sheet]:
    if data.startswith(_OLD_EXCEL) and "EncryptedPackage".encode("utf-16-le") in data:
        raise file_error(path, "it is protected by a password; save a copy without one")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _sheets(path, data, options, findings)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any layer of zip and XML
        raise file_error(path, f"not a readable workbook ({type(error).__name__}: {error})") from None


def _sheets(path: Path, data: bytes, options: TableOptions, findings: Findings) -> list[Sheet]:
    """The libraries are slow to load, so each waits for a file of its format."""
    if not data.startswith(_ZIP):
        from cgpack.files.tables.sheets.xls import xls_sheets

        return list(xls_sheets(path, data, options.encoding, findings))
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > 5 * FILE_BYTES.most:
        raise file_error(path, FILE_BYTES.refusal("it unpacks to more than five times the limit"))
    if "xl/workbook.bin" in archive.namelist():
        raise file_error(path, "it is in Excel's binary format, xlsb; save it as xlsx")
    if "content.xml" in archive.namelist():
        from cgpack.files.tables.sheets.ods import ods_sheets

        return list(ods_sheets(archive))
    from cgpack.files.tables.sheets.xlsx import xlsx_sheets

    return list(xlsx_sheets(data))


def _best_sheet(path: Path, sheets: list[Sheet], options: TableOptions, findings: Findings) -> Grid:
    names = [sheet.name for sheet in sheets]
    if options.sheet and options.sheet not in names:
        raise file_error(path, f"it has no sheet {options.sheet!r}, only {', '.join(map(repr, names))}")
    grids = [headed(sheet, options.columns) for sheet in sheets if options.sheet in (None, sheet.name)]
    orders = [grid for grid in grids if grid.recognised and grid.rows]
    orders = [grid for grid in orders if grid.sheet.visible] or orders
    if len(orders) > 1:
        listed = ", ".join(repr(grid.sheet.name) for grid in orders)
        findings.ask("", f"the sheets {listed} all look like orders", [option("sheet", g.sheet.name) for g in orders])
    fullest = max(grids, key=lambda grid: (grid.recognised, len(grid.rows)), default=headed(Sheet(), {}))
    best = orders[0] if orders else fullest
    if len(sheets) > 1:
        findings.remark(f"read the sheet {best.sheet.name!r}, and no other")
    return best


def is_table(given: str) -> bool:
    """Whether a `--stock` names a file, and not a size."""
    return "=" not in given and given.lower().endswith((*ENDINGS, ".txt"))
