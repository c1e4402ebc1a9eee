"""Parts with three sides, for flat stock. CAD programs list a board's bounding box, whichever way up it was drawn."""

from collections.abc import Sequence

from cgpack.files.tables.doubts import option
from cgpack.files.tables.rows.entries import Entry
from cgpack.files.tables.table import Table
from cgpack.model.job import MILLIMETRES

THICKEST = 60  # mm, of a board
FLAT = 3  # a board's other sides are at least so many times its thickness


def settle_boards(table: Table, entries: Sequence[Entry], units: str) -> None:
    facts, third = table.facts, "thickness" if "thickness" in table.used else "height"
    if (
        table.used.keys() & {"file", "diameter"}
        or not {"length", "width", third} <= table.used.keys()
        or not facts.stock
        or facts.stated("height")
    ):
        return
    boards = [(row, entry) for row, entry in zip(table.rows, entries) if entry.keys() >= {"length", "width", third}]
    thickest = THICKEST / MILLIMETRES[units]
    thin = [min(entry["length"], entry["width"], entry[third]) <= thickest for _, entry in boards]
    on_edge = [
        row
        for (row, entry), is_thin in zip(boards, thin)
        if is_thin and entry[third] > max(2 * thickest, FLAT * min(entry["length"], entry["width"]))
    ]
    sides = table.options.sides
    is_said = table.used[third].chosen or "schedule" in facts.given
    if sides is None and on_edge and not is_said:
        cause = f"the thinnest side is not under {table.used[third].place}"
        answers = [option("sides", "sorted"), option("sides", "given")]
        if all(thin):
            cause += ", and was taken for the thickness"
            table.findings.warn_of_rows(on_edge, cause, answers)
            sides = "sorted"
        else:
            table.findings.ask_about_rows(on_edge, f"{cause}, and may be the thickness", answers)
    if sides == "sorted":
        for _, entry in boards:
            _lay_flat(entry, third)
    if third == "height" and (sides == "sorted" or not is_said):
        _settle_height(table, [entry for _, entry in boards], thickest, sides == "sorted")


def _lay_flat(entry: Entry, third: str) -> None:
    sides = [entry["length"], entry["width"], entry[third]]
    if entry[third] > min(sides):
        entry[third] = min(sides)
        sides.remove(min(sides))
        entry["length"], entry["width"] = sides


def _settle_height(table: Table, entries: Sequence[Entry], thickest: float, laid_flat: bool) -> None:
    """A height on stock that has none is a board's thickness, if it is thin enough to be one."""
    flat = [entry["height"] <= min(thickest, entry["length"], entry["width"]) for entry in entries]
    if laid_flat or 2 * sum(flat) > len(flat) or table.facts.stated("thickness"):
        for entry in entries:
            entry["thickness"] = entry.pop("height")
        table.use("thickness", table.used.pop("height"), "as the stock is flat")
