"""The rows of an order that is held as a list of items: typed values, parts of drawings, and two orders in one."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from cgpack.files.job_records import job_mapping
from cgpack.files.tables.numbers import list_entries, parse_measure
from cgpack.kinds.registry import KINDS, kind_of_drawings
from cgpack.model.decimals import tidy
from cgpack.model.job import Job

Document = dict[str, Any]
JOINS = "joins"  # in a document whose file still has open questions: the order that it is to be added to


def as_rows(document: Document, job: Job) -> Document:
    """The same order with its items listed, so that others can stand beside them."""
    read = job_mapping(job)
    if isinstance(document["items"], list):
        return document | {"kind": job.kind}
    listed = {key: value for key, value in document.items() if key != "table"}
    return listed | {"kind": job.kind, "items": read["items"], "stock": document.get("stock") or read["stock"]}


def joined(document: Document, job: Job) -> Document:
    """The order that it `JOINS`, with the items that have now been read."""
    first, rows = document[JOINS], list(document[JOINS]["items"])
    taken = {row.get("name") for row in rows if isinstance(row, Mapping)}
    for row in job_mapping(job)["items"]:
        names = (f"{row['name']} ({n})" if n > 1 else row["name"] for n in count(1))
        rows.append(row | {"name": next(name for name in names if name not in taken)})
        taken.add(rows[-1]["name"])
    are_flat = first["kind"] != job.kind and KINDS[first["kind"]].axes == KINDS[job.kind].axes == 2
    own = {"items": rows, "kind": kind_of_drawings().name if are_flat else first["kind"]}
    own |= {key: first[key] for key in ("every_item", "drawings") if key in first}
    return {key: value for key, value in document.items() if key not in (JOINS, "table", "every_item")} | own


def title_of_drawings(files: Sequence[str]) -> str:
    """No one of several drawings stands for them all, so they go by their folder, or else by the day."""
    folders = {PurePosixPath(file).parts[0] if "/" in file else "" for file in files}
    if len(files) == 1:
        return Path(files[0]).stem
    return (len(folders) == 1 and folders.pop()) or f"{len(files)} drawings {date.today()}"


def one_for_each_part(given: Sequence[Any], parts: Mapping[str, int], stale: Collection[str]) -> list[Any]:
    """`parts` has how many each drawing holds. The rows of a `stale` one were made for another number."""
    rows, renewed = list[Any](), set()
    for row in given:
        file = str(row.get("file")) if isinstance(row, dict) else ""
        if file in stale and "part" in row:
            rows += [] if file in renewed else _part_rows(row, parts[file])
            renewed.add(file)
        else:
            rows += _part_rows(row, parts[file]) if file in parts and "part" not in row else [row]
    return rows


def _part_rows(row: dict[str, Any], parts: int) -> list[dict[str, Any]]:
    name = str(row.get("name") or Path(row["file"]).stem)
    if "part" in row:
        name = name.removesuffix(f" {row['part']}")
        row = {key: value for key, value in row.items() if key != "part"} | {"name": name}
    return [row] if parts == 1 else [row | {"part": n, "name": f"{name} {n}"} for n in range(1, parts + 1)]


def typed_value(key: str, text: str) -> Any:
    """What cannot be understood stays text, and the job's own check then says what is wrong with it."""
    text = text.strip()
    if key in ("name", "note", "material", "saggar", "after", "file", "due", "ready") or not text:
        return text
    if key in ("angles", "upright"):
        return [typed_value("", word) for word in list_entries(text)]
    if text.lower() in ("yes", "no"):
        return text.lower() == "yes"
    try:
        number = parse_measure(text)
    except ValueError:
        return text
    return text if number.unit else tidy(float(number.number))
