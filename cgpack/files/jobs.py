"""Reads a job from a file, an order table or a mapping."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve, fields_dict

from cgpack.errors import Fault, InputError, Place, file_error
from cgpack.files.documents import parse_document
from cgpack.files.drawings.account import DrawingReading
from cgpack.files.drawings.answers import FILE_KEYS, SHOP_KEYS, Answers
from cgpack.files.fields import Faults
from cgpack.files.job_keys import stock_place
from cgpack.files.job_records import job_from
from cgpack.files.published.bpplib import bpplib_job, is_bpplib
from cgpack.files.published.thpack import is_thpack, thpack_job
from cgpack.files.stock.drawn import DrawnStock, Points
from cgpack.files.tables.doubts import Doubt, Findings, blank_is
from cgpack.files.tables.facts import JobFacts
from cgpack.files.tables.job_doubts import doubt_choice_of_stock, warn_of_idle_keys
from cgpack.files.tables.numbers import Measure, Run
from cgpack.files.tables.options import TableOptions, table_options
from cgpack.files.tables.order_book import OrderBook
from cgpack.files.tables.reading import Reading, columns_of, in_brief, rows_of
from cgpack.files.tables.rows.blanks import EFFECTS, blanks_that_matter
from cgpack.files.tables.sheets.opening import ENDINGS
from cgpack.files.text import read_text
from cgpack.kinds.common.wording import few_names
from cgpack.kinds.registry import kind_of_drawings
from cgpack.model.job import KILOGRAMS, MILLIMETRES, Job, weight_unit
from cgpack.model.text import one_line

if TYPE_CHECKING:
    from cgpack.files.tables.orders import OrderTable

DRAWINGS = (".dxf", ".svg")
STORE = "store"  # in a list of stock, the key of an entry that stands for all the rows of the table at this `Path`
Source = str | PathLike[str] | Mapping[str, Any]
Locator = Callable[[Path, str], Path]


def read_job(source: Source, overrides: Mapping[str, Any] | None = None, **table: Any) -> Job:
    """Read a TOML or JSON job, a mapping with the same keys, an order table, or a BPPLIB or thpack file.

    `overrides` has the keys of a job, and gives what a bare table lacks. The keywords are those of a job's `table`,
    and `problem`, which picks one of a thpack file. Raises `InputError` with every fault and question found.
    """
    return JobReader(source, _with_table(overrides, table)).job()


def inspect_job(source: Source, overrides: Mapping[str, Any] | None = None, **table: Any) -> Reading:
    """How `read_job` understands the same arguments. Faults and questions are returned, and not raised."""
    return JobReader(source, _with_table(overrides, table)).reading


def one_source(paths: Sequence[Path]) -> Source:
    """Several files are one order, if they are drawings."""
    if len(paths) == 1:
        return paths[0]
    if others := [str(path) for path in paths if path.suffix.lower() not in DRAWINGS]:
        raise InputError(f"{', '.join(others)}: only DXF and SVG drawings can be given several at a time")
    stems = [path.stem for path in paths]
    names = [path.stem if stems.count(path.stem) == 1 else str(path) for path in paths]
    items = [{"file": str(path), "name": name} for path, name in zip(paths, names)]
    return {"title": few_names([path.name for path in paths], 3), "items": items}


def beside(folder: Path, name: str) -> Path:
    return folder / name if os.path.exists(folder / name) else folder / name.replace("\\", "/")


class JobReader:
    def __init__(
        self, source: Source, overrides: Mapping[str, Any], locate: Locator = beside, book: OrderBook | None = None
    ) -> None:
        """`locate` finds a file that the job names, given the folder of the file that names it."""
        self._locate, self._book = locate, book
        self.given: dict[str, Any] = {}  # the job's keys in its own units, before its order is read
        self._path = None if isinstance(source, Mapping) else Path(source)
        self.files = [self._path] if self._path else []  # those that the job came from
        self.stores: list[Path] = []  # the tables of stock
        self._source = str(self._path or "")  # the table, if there is one
        self.answers: dict[str, Any] = {}  # the job's `table` and `drawings`, with the flags
        self._drawings: tuple[DrawingReading, ...] = ()
        self._shop = Answers()
        self._findings = Findings()
        self._order: OrderTable | None = None
        self._units: str | None = None
        self._faults: tuple[Fault, ...] = ()
        try:
            job = self._read(source, overrides)
        except InputError as error:
            job, self._faults = None, error.records
        self.reading = self._reading(job)

    def job(self) -> Job:
        """Logs how it was understood."""
        logger, reading = logging.getLogger("cgpack"), self.reading
        for line in in_brief(reading):
            logger.info(one_line(line))
        if reading.job is None:
            prefix = f"{reading.source}: " if self._order else ""
            asked = [prefix + doubt.message for doubt in self._findings.doubts if doubt.level != "warning"]
            raise InputError(*map(one_line, asked), *self._faults)
        for warning in reading.job.warnings:
            logger.warning(warning)
        return reading.job

    def _read(self, source: Source, overrides: Mapping[str, Any]) -> Job | None:
        path, faults = self._path, Faults(str(self._path or ""))
        folder = path.parent if path else Path()
        flags = table_options(overrides.get("table", {}), Faults())
        given = dict(source) if isinstance(source, Mapping) else job_document(Path(source), flags, self._findings)
        bare = path is not None and given == {"items": path}
        if isinstance(given.get("stock"), str | PathLike):
            self.files.append(store := self._locate(folder, str(given["stock"])))
            given["stock"] = [{STORE: store}]
        given = overridden(given, overrides)
        self.answers = {key: given.pop(key, None) or {} for key in ("table", "drawings")}
        options = evolve(table_options(self.answers["table"], faults), book=self._book)
        if isinstance(given.get("stock"), list):
            given["stock"] = [unit for entry in given["stock"] for unit in self._stock_of(entry, options)]
            self._read_drawn_stock(given, folder, faults)
        if self._findings.blocked:
            return None
        if self._book:
            given.setdefault("items", [])  # a plant may begin with no orders
        if path and given.get("title") is None:
            given["title"] = path.name.encode("utf-8", "replace").decode()  # a file's name need not be valid Unicode
        if not isinstance(given.get("items"), str | PathLike):
            given = in_job_units(given, _units(given))
            self.given = dict(given)
            is_job_file = path is not None and path.suffix.lower() not in DRAWINGS
            asks = not is_job_file and only_drawings(given.get("items"))
            places = self._complete_items(given, folder, [], faults)
            if self._findings.blocked:
                return None
            job = job_from(given, faults, places)
            self._warn_of_blanks(job, given, options)
            return self._doubted(job, options, asks)
        from cgpack.files.tables.orders import OrderTable  # slow to load

        table = Path(given["items"]) if bare else self._locate(folder, str(given["items"]))
        self.files.append(table)
        self._source = str(table)
        self._order = order = OrderTable(table, options, JobFacts(given), self._findings)
        self._units = units = order.unit_of_flags() if bare and "units" not in given else _units(given)
        given = in_job_units(given, units)
        self.given = dict(given)
        order.read_rows(units, JobFacts(given))
        if self._findings.blocked:
            return None
        if order.stock and len(JobFacts(given).stock) == len(given["stock"]):
            given["stock"] = order.stock
        prefix = "" if bare else f"{table.name}, "
        places = [Place(f"{prefix}row {row}", ("row", row)) for row in order.first_rows]
        given = {"kind": order.kind.name, "units": units} | given | {"items": order.items}
        places = self._complete_items(given, table.parent, places, faults)
        return None if self._findings.blocked else self._doubted(job_from(given, faults, places), options, asks=True)

    def _stock_of(self, entry: Any, options: TableOptions) -> list[Any]:
        """The other keys beside a store's table hold for each of its rows."""
        if not (isinstance(entry, Mapping) and isinstance(entry.get(STORE), Path)):
            return [entry]
        from cgpack.files.tables.store import read_store  # slow to load

        self.stores.append(entry[STORE])
        common = {key: value for key, value in entry.items() if key != STORE}
        return [unit | common for unit in read_store(entry[STORE], options, self._findings)]

    def _read_drawn_stock(self, given: dict[str, Any], folder: Path, faults: Faults) -> None:
        named = [n for n, entry in enumerate(given["stock"]) if isinstance(entry, Mapping) and entry.get("file")]
        if not named:
            return
        shop = Answers(**Faults().table(self.answers["drawings"], "drawings", SHOP_KEYS))
        common = given["every_item"] if isinstance(given.get("every_item"), Mapping) else {}
        stock = DrawnStock(partial(self._locate, folder), _units(given), shop, faults)
        for index in named:
            entry = given["stock"][index]
            given["stock"][index] = stock.outlined(entry, stock_place(index + 1, entry), common, self._findings)
        self.files += stock.files
        faults.raise_if_any()

    def _doubted(self, job: Job, options: TableOptions, asks: bool) -> Job | None:
        """Items that are written in a job are taken as meant, so there a question is only a warning."""
        doubt_choice_of_stock(job, options.blank, self._findings, asks)
        warn_of_idle_keys(job, self._order.table if self._order else None, self._findings, bool(self._book))
        return None if self._findings.blocked else job

    def _complete_items(self, given: dict[str, Any], folder: Path, places: list[Place], faults: Faults) -> list[Place]:
        """Gives each item what `every_item` has and it lacks, and reads its drawing. Returns the items' places."""
        common, items = given.pop("every_item", None) or {}, given.get("items")
        if not isinstance(common, Mapping):
            raise InputError("every_item: must be a table of keys and values")
        if not isinstance(items, list | tuple) or not all(isinstance(item, Mapping) for item in items):
            return places
        self._shop = Answers(**faults.table(self.answers["drawings"], "drawings", SHOP_KEYS))
        for_any = {key: value for key, value in common.items() if key not in FILE_KEYS}
        given["items"] = [{**(common if "file" in item else for_any), **item} for item in items]
        if files := {str(item["file"]) for item in items if "file" in item}:
            places = places or [Place(f"item {number}", ("row", number)) for number in range(1, len(items) + 1)]
            shared = common.keys() if len(files) > 1 else set()
            places = self._read_drawings(given, [shared - own.keys() for own in items], folder, places, faults)
        if self._book:
            rows = [int(place.path[1]) for place in places] if self._order else [0] * len(given["items"])
            given["items"] = self._book.completed(given["items"], rows)
        return places

    def _read_drawings(
        self, given: dict[str, Any], shared: list[set[str]], folder: Path, places: list[Place], faults: Faults
    ) -> list[Place]:
        """An item becomes one for each part of its drawing. `shared` has its keys that other files have too."""
        from cgpack.files.drawings.items import DrawnItems, Row  # slow to load

        self._units = _units(given)
        drawn = DrawnItems(partial(self._locate, folder), self._units, self._shop, faults)
        rows = list(map(Row, given["items"], places, shared))
        parts = iter(drawn.of([row for row in rows if "file" in row.keys]))
        groups = [next(parts) if "file" in row.keys else [row.keys] for row in rows]
        given["items"] = [item for group in groups for item in group]
        given.setdefault("kind", kind_of_drawings().name)
        drawn.tell(self._findings)
        self.files += drawn.files.keys()
        self._drawings = drawn.readings
        if self._findings.blocked:  # the job is then not built, which would have raised these
            faults.raise_if_any()
        return [place for group, place in zip(groups, places) for _ in group]

    def _warn_of_blanks(self, job: Job, given: Mapping[str, Any], options: TableOptions) -> None:
        for key, lacking in blanks_that_matter(given.get("items") or (), JobFacts(given)):
            if options.blank.get(key) != "any":
                names = few_names([job.items[index].name for index in lacking])
                cause = f"no {key} is given for {names}, which {EFFECTS[key]}; other items have one"
                self._findings.warn("", cause, [blank_is(key, "any")])

    def _reading(self, job: Job | None) -> Reading:
        findings, order = self._findings, self._order
        warnings = tuple(one_line(doubt.message) for doubt in findings.doubts if doubt.level == "warning")
        seems_open = order is not None and order.quantities == "open"
        reading = Reading(
            source=self._source,
            job=evolve(job, warnings=warnings, seems_open=seems_open) if job else None,
            kind=job.kind if job else None,
            units=job.units if job else self._units,
            drawings=self._drawings,
            remarks=tuple(findings.remarks),
            row_remarks=tuple(findings.row_remarks),
            doubts=(*findings.doubts, *map(Doubt.of, self._faults)),
        )
        if order is None:
            return reading
        columns, rows = tuple(columns_of(order.table)), tuple(rows_of(order.table))
        return evolve(
            reading, kind=order.kind.name, sheet=order.table.grid.sheet.name or None, columns=columns, rows=rows
        )


def only_drawings(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, Mapping) and "file" in item for item in items)


def _with_table(overrides: Mapping[str, Any] | None, table: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := table.keys() - fields_dict(TableOptions).keys():
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    return overridden(dict(overrides or {}), {"table": {key: value for key, value in table.items() if value}})


def job_document(path: Path, options: TableOptions, findings: Findings | None = None) -> dict[str, Any]:
    ending = path.suffix.lower()
    if ending in (".toml", ".json"):
        document = parse_document(path, read_text(path, options.encoding, findings=findings), ending == ".json")
        if {"format", "patterns", "job"} <= document.keys():
            raise file_error(path, "this is a plan, not a job")
        return document
    if ending in DRAWINGS:
        return {"items": [{"file": path.name}]}
    if ending not in ENDINGS:
        text = read_text(path, options.encoding, findings=Findings())  # a table is read again, and warns then
        if is_thpack(text):
            return thpack_job(path, text, options.problem)
        if is_bpplib(text):
            return bpplib_job(path, text)
    return {"items": path}


def overridden(given: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Tables change key by key. A table in place of the stock list changes every stock."""
    for key, new in overrides.items():
        old = given.get(key)
        if isinstance(new, Mapping) and isinstance(old, list):
            given[key] = [{**entry, **new} if isinstance(entry, Mapping) else entry for entry in old]
        elif isinstance(new, Mapping) and isinstance(old, Mapping):
            given[key] = overridden(dict(old), new)
        else:
            given[key] = new
    return given


def _units(given: Mapping[str, Any]) -> str:
    units = str(given.get("units")).strip().lower()
    return units if units in MILLIMETRES else "mm"


def in_job_units(value: Any, units: str, depth: int = 6) -> Any:
    """The same, with each measure that a flag or the store's table gave in the job's units."""
    if isinstance(value, Mapping) and depth:
        return {key: in_job_units(entry, units, depth - 1) for key, entry in value.items()}
    if isinstance(value, list) and depth:
        return [in_job_units(entry, units, depth - 1) for entry in value]
    if isinstance(value, Points | Run):
        return value.to(units)
    if isinstance(value, Measure):
        return value.to(weight_unit(units) if value.unit in KILOGRAMS else units)
    return value
