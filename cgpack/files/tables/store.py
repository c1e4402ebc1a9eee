"""The store's table: a row for each stock. It is read as an order is, with a few words of its own."""

import json
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from attrs import evolve

from cgpack.errors import file_error
from cgpack.files.fields import suggestion
from cgpack.files.job_keys import STOCK
from cgpack.files.stock.drawn import points_in_cell
from cgpack.files.tables.columns.evidence import counts_up, mostly_numbers, whole_numbers
from cgpack.files.tables.columns.rivals import settle
from cgpack.files.tables.columns.sizes import split_sizes
from cgpack.files.tables.doubts import Answer, Findings, quoted
from cgpack.files.tables.facts import JobFacts
from cgpack.files.tables.headers import COUNTS, Column, named
from cgpack.files.tables.numbers import Measure, Run, TwoReadings, parse_measure
from cgpack.files.tables.options import TableOptions
from cgpack.files.tables.rows.entries import ANSWERS
from cgpack.files.tables.rows.sorting import RowRole, RowSorter
from cgpack.files.tables.rows.units import adopt_stated_units
from cgpack.files.tables.rows.values import CellReader, yes_or_no
from cgpack.files.tables.sheets.cells import Cell, Row, Unreadable, cell_text, is_blank
from cgpack.files.tables.sheets.grids import Grid
from cgpack.files.tables.sheets.opening import read_grid
from cgpack.files.tables.table import Table
from cgpack.files.tables.vocabulary import says, store_headers
from cgpack.model.decimals import exact, tidy
from cgpack.model.job import KILOGRAMS, MILLIMETRES

SIZES = ("length", "width", "diameter", "height", "thickness")
MOST_FAULTS = 20
_NAMES = ("name", "description", "mark", "id")  # the earlier is the better name
_HARMLESS = (
    *_NAMES,
    "ignore",
    "note",
    "order_number",
    "aside",
    "counter",
    "total",
    "due",
    "enabled",
    "disabled",
    "weight",
    "value",
)
_MONEY = "([$€£]|eur|usd|gbp|chf)"
_CURRENCY = re.compile(f"^{_MONEY} ?| ?{_MONEY}$", re.IGNORECASE)
_MASSES = {"kg": "kg", "kilo": "kg", "kilogram": "kg", "t": "t", "to": "t", "tonne": "t", "lb": "lb", "pound": "lb"}
_BY_MASS = re.compile(rf"(?:/|[ _](?:per|pro|je|par|por|al)[ _]|\() ?({'|'.join(_MASSES)})(?![a-z])", re.IGNORECASE)
_NUMBERED = re.compile(r"\w\d|\d\w")
_SHAPES = ("outline", "file")


def read_store(path: Path, options: TableOptions, findings: Findings) -> list[dict[str, Any]]:
    """Sizes and weights come as measures, since the job's unit may not be known yet."""
    own = Findings()
    options = evolve(options, columns=options.stock_columns, cells={}, sheet=None, sizes_in=None, book=None)
    table = _StoreTable(_grid(path, options, own), options, JobFacts({}), own)
    materials = _settle_columns(table)
    stock = [] if own.blocked else list(_stock(table, materials, path))
    findings.remarks += [f"{path.name}: {remark}" for remark in own.remarks]
    for doubt in sorted(own.doubts, key=lambda doubt: doubt.level == "warning")[:MOST_FAULTS]:
        # Its rows and columns are not the order's, so they must mark no cell on the page.
        place = f"{path.name}, {doubt.place}" if doubt.place not in ("", path.name) else path.name
        findings.doubts.append(evolve(doubt, place=place, rows=(), column=None))
    if not stock and not own.blocked:
        raise file_error(path, "it lists no stock")
    return stock


class _StockSorter(RowSorter):
    noun = "stock"

    def _describes_stock(self, text: str) -> bool:
        return False  # here every row does

    def _has_size(self, row: Row) -> bool:
        """A coil that is slit to order needs none."""
        is_coil = any(says(cell_text(row.at(column.index)), "yes") for column in self._meaning("coil"))
        is_shaped = any(not is_blank(row.at(column.index)) for column in self._meaning("outline"))
        return super()._has_size(row) or is_coil or is_shaped

    def _without_size(self, row: Row, in_footer: bool) -> RowRole | None:
        """Stock that lacks its size is a fault, where a part would be taken for hardware."""
        role = None if self._has_size(row) else super()._without_size(row, in_footer)
        return None if role in (RowRole.BOUGHT, RowRole.UNSIZED) else role

    def _is_total(self, row: Row) -> bool:
        """Stock may well have a size and no count, so that shows nothing here."""
        is_labelled = any(says(cell_text(cell), "total") for cell in row.cells)
        return super()._is_total(row) and (is_labelled or not self._has_size(row) or self._adds_up(row, self._sizes))


class _StoreTable(Table):
    sorter = _StockSorter

    def column_is(self, header: str, key: str) -> Answer:
        key = "available" if key == "quantity" else key
        return Answer(f"--stock-column {quoted(f'{header}={key}')}", {"table": {"stock_columns": {header: key}}})


def _grid(path: Path, options: TableOptions, findings: Findings) -> Grid:
    grid = read_grid(path, options, findings)
    if findings.blocked:
        raise file_error(path, "several sheets look like stock; keep one in a file of its own")
    if not grid.header_rows:
        raise file_error(path, "it needs a header with the keys of stock, such as name, length, width, available")
    for header, key in options.columns.items():
        if not named(grid.columns, header):
            findings.remark(f"it has no column {header!r} to read as {key}")
    return evolve(grid, columns=[evolve(column, key=_meaning(column)) for column in grid.columns])


def _meaning(column: Column) -> str | None:
    """What is available goes by the name of an order's quantity, so that totals rows are checked against it."""
    key = column.key if column.chosen else store_headers().get(column.word, column.key)
    if not column.chosen and _price_unit(column):
        return "cost_per_kg"
    return "quantity" if key == "available" else key


def _price_unit(column: Column) -> str | None:
    """The unit of mass in a header such as "Price per kg" or "€/t"."""
    found = _BY_MASS.search(unicodedata.normalize("NFKC", column.title))
    is_price = _names_a_price(column) or bool(re.search(_MONEY, column.title, re.IGNORECASE))
    return _MASSES[found[1].lower()] if found and is_price else None


def _settle_columns(table: Table) -> list[Column]:
    """Returns those that together name the material."""
    for column in table.open():
        if table.is_empty(column) or ("total" in column.forms and column.key not in COUNTS and not column.chosen):
            table.set_aside(column, "empty, or a total of the row")
        elif column.word == "stock" and not column.chosen and whole_numbers(table, column):
            table.rename(column, None)  # a name, or the count
        elif column.key == "coil" and not column.chosen and any(_NUMBERED.search(cell_text(c)) for c in column.cells):
            table.rename(column, "mark")  # the coils' numbers
    sizes = {key: table.open(key) for key in SIZES if table.open(key)}
    if "length" not in sizes:
        for column in table.open("size")[:1]:
            sizes = split_sizes(column) | sizes
    if sizes.keys() & {"length", "diameter", "width", "height"} == {"width", "height"}:  # as in cut lists
        sizes["length"], sizes["width"] = sizes["width"], sizes.pop("height")
    for key, rivals in sizes.items():
        settle(table, key, rivals)
    settle(table, "quantity", table.open(*COUNTS))
    if sizes.keys() - {"thickness"} == {"width"} and not table.open("coil"):  # master coils
        for key in ("weight", "run"):
            settle(table, key, table.open(key))
    settle(table, "run", [column for column in table.open("run") if column.chosen])
    for column in table.open("outline", "holes") if "length" in sizes else ():
        if not (column.chosen or any(cell_text(cell).startswith("[") for cell in column.cells)):
            table.rename(column, None)  # words about the sheet, and no corners
    for key in (*STOCK, "file"):
        if key not in (*SIZES, "name", "material", "run"):
            settle(table, key, table.open(key))
    for column in table.open("name_or_count"):
        if not whole_numbers(table, column):
            table.rename(column, "mark")
    if names := sorted(table.open(*_NAMES), key=lambda column: (not column.chosen, _NAMES.index(str(column.key)))):
        table.use("name", names[0])
    materials = [*table.open("material"), *table.open("board")]
    for column in materials:
        table.read_as("material", column)
    adopt_stated_units(table, [key for key in SIZES if key in table.used and key != "thickness"])
    for column in table.open():
        _doubt_unread(table, column)
    return materials


def _doubt_unread(table: Table, column: Column) -> None:
    """With no count the stock would have no limit, and with no cost any would be as good as another."""
    may_be_cost = table.used.keys().isdisjoint({"cost", "cost_per_kg"}) and not column.chosen and _names_a_price(column)
    may_be_count = "quantity" not in table.used and _may_count(table, column)
    if column.key in _HARMLESS and not (may_be_cost or may_be_count):
        return
    lacking = [key for key in SIZES if key not in table.used and column.hint == key]
    if may_be_cost:
        lacking = ["cost"]
    elif may_be_count:
        lacking.append("available")
    if lacking and mostly_numbers(table, column):
        table.ask(column, f"it is not understood, and no column gives the {lacking[0]}", [*lacking, "ignore"])
    else:
        cause = f"it is not read, being no key of stock{suggestion(column.word, list(STOCK))}"
        table.warn(column, cause, ("material", "ignore"))


def _may_count(table: Table, column: Column) -> bool:
    numbers = table.numbers(column)
    is_numbering = counts_up(numbers) and (len(numbers) > 2 or numbers[0] == 1)
    has_open_meaning = column.key in (None, "counter", "count_or_counter", "name_or_count", "total", "unit")
    return has_open_meaning and whole_numbers(table, column) and not is_numbering


def _names_a_price(column: Column) -> bool:
    return any(word in column.word for word, key in store_headers().items() if key == "cost")


def _stock(table: Table, materials: list[Column], path: Path) -> Iterator[dict[str, Any]]:
    reader = CellReader(table.used, table.options, table.grid.sheet.delimiter)
    has_headings = table.options.unsized == "material" and RowRole.HEADING in table.sorted.left_out.values()
    names = set()
    for index, row in enumerate(table.rows):
        stock: dict[str, Any] = {"name": f"{path.stem}, row {row}"}
        labels = [table.sorted.headings[index]] if has_headings else []
        faults = len(table.findings.doubts)
        for key, column in (*table.used.items(), *(("material", column) for column in materials)):
            if is_blank(cell := column.cells[index]):
                continue
            try:
                value = _value(reader, key, column, cell)
            except ValueError as error:
                answers = ANSWERS[TwoReadings] if isinstance(error, TwoReadings) else []
                table.findings.ask(f"row {row}, column {column.place}", str(error), answers)
                continue
            if key == "material":
                labels.append(value)
            else:
                stock["available" if key == "quantity" else key] = value
        if "cost" in stock:
            stock.pop("cost_per_kg", None)  # it only tells how that came about
        if stock.keys() & {"length", "diameter", "outline"}:
            stock.pop("file", None)  # beside a size, a drawing only describes the sheet
        elif "file" in stock:
            stock["file"] = str((path.parent / stock["file"].replace("\\", "/")).absolute())
        if (
            not stock.keys() & {"length", "diameter", "coil", "run", "weight", *_SHAPES}
            and len(table.findings.doubts) == faults
        ):
            table.findings.ask(f"row {row}", "it has no length")
        if stock["name"] in names:  # as where the name is a rack or an article, of which there are several sizes
            stock["name"] = f"{stock['name']}, row {row}"
        names.add(stock["name"])
        yield stock | {"material": " ".join(filter(None, labels))} if any(labels) else stock


def _value(reader: CellReader, key: str, column: Column, cell: Cell) -> Any:
    words = cell_text(cell)
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if key in ("name", "material", "file"):
        return re.sub("^'(?=[=+@-])", "", words)
    if key == "coil":
        return yes_or_no(words)
    if key == "keep_out":
        return _zones(words, column.unit)
    if key in ("outline", "holes"):
        return points_in_cell(key, words, column.unit)
    if key == "cost_per_kg":
        price = reader.measure(key, evolve(column, unit=None), _CURRENCY.sub("", cell) if type(cell) is str else cell)
        return tidy(float(price.number) / KILOGRAMS[_price_unit(column) or "kg"])
    if key == "cut_speed":
        return _speed(reader.measure(key, column, cell), column)
    if key == "posts":
        return parse_posts(words, column.unit)
    measure = reader.measure(key, column, _CURRENCY.sub("", cell) if key == "cost" and type(cell) is str else cell)
    if key in SIZES:
        measure.to("mm")  # refuses a unit that is no length
        return measure
    if key == "run":
        return Run(measure)
    if key in ("max_weight", "tare", "weight") and measure.unit in KILOGRAMS:
        return measure
    if key == "quantity" and measure.unit not in (None, "pcs"):
        raise ValueError(f"what is available is counted in pieces, and not in {measure.unit}")
    return tidy(float(measure.number))


def _speed(measure: Measure, column: Column) -> Measure:
    """As a length for each minute."""
    rate = re.search(r"(\w+) ?/ ?(\w+)", unicodedata.normalize("NFKC", column.title).lower())
    if rate is None:
        measure.to("mm")  # refuses a unit that is no length
        return measure
    if rate[1] not in MILLIMETRES or rate[2] not in ("min", "s"):
        raise ValueError("give the speed as a length for each minute or second, such as mm/min")
    return Measure(measure.number * (60 if rate[2] == "s" else 1), rate[1])


def parse_posts(words: str, unit: str | None = None) -> dict[str, Any]:
    if not (found := re.fullmatch(r"(\d{1,4}) ?[x×*] ?[dø⌀Ø]? ?(.+)", words.strip())):
        raise ValueError("write posts as their number and their diameter, as 3x40")
    diameter = parse_measure(found[2], "," if "," in found[2] else ".")
    diameter.to("mm")  # refuses a unit that is no length
    return {"count": int(found[1]), "diameter": Measure(diameter.number, diameter.unit or unit)}


def _zones(words: str, unit: str | None) -> list[dict[str, Measure]]:
    try:
        return [{key: Measure(exact(float(n)), unit) for key, n in zone.items()} for zone in json.loads(words)]
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        raise ValueError('write zones as [{"x": 100, "y": 50, "diameter": 20}]') from None
