"""CSV and its like."""

import csv
import io
import re

from cgpack.files.tables.sheets.cells import MOST_ROWS, Sheet


def delimiters(text: str) -> str:
    """Those worth trying. A first line such as `sep=;` names the one."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return declared[1].strip('"') or ","
    return ",;\t|"


def delimited_sheet(text: str, delimiter: str, most_rows: int = MOST_ROWS) -> Sheet:
    """Raises `csv.Error`."""
    sheet = Sheet(delimiter=delimiter)
    reader = csv.reader(io.StringIO(text + "\n\x01"), delimiter=delimiter, skipinitialspace=delimiter != " ")
    for number, cells in enumerate(reader, 1):
        if cells == ["\x01"] or len(sheet.rows) >= most_rows:
            break
        if cells and cells[-1].endswith("\n\x01"):  # the end marker was swallowed, and every row before it
            raise csv.Error(f"row {number} opens a quote that is never closed")
        sheet.add(number, cells)
    return sheet
