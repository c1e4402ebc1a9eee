"""In an order for slitting, the column that says how much of each width is wanted."""

from cgpack.files.tables.columns.rivals import settle
from cgpack.files.tables.headers import COUNTS
from cgpack.files.tables.table import Table
from cgpack.model.job import KILOGRAMS, MILLIMETRES

AMOUNTS = ("run", "weight", "total_weight")


def name_runs(table: Table) -> None:
    """Beside a width, a length is one along the coil. A quantity in kilograms or metres is no count."""
    if not table.facts.slits:
        for column in table.open("run"):
            table.rename(column, column.key if column.chosen else None)
        return
    for column in table.open("length") if table.open("width") else ():
        table.rename(column, "run")
    for column in table.open("quantity", None, "total"):
        if not column.chosen and column.unit in KILOGRAMS:
            table.rename(column, "weight")
        elif not column.chosen and column.key and column.unit in MILLIMETRES:
            table.rename(column, "run")


def settle_runs(table: Table) -> None:
    """Once the quantity and the weight have had their turns."""
    if not table.facts.slits:
        is_by_weight = "weight" in table.used and table.used.keys().isdisjoint({"quantity", "width"})
        if is_by_weight and (side := table.used.get("length")) and side.word == "width":
            table.warn(side, "each row is read as one piece of a bar; for strips from a coil, the kind is slitting")
        return
    if (run := settle(table, "run", table.open("run"))) and not run.unit:
        table.findings.remark(f"{run.place} is read in metres, or in feet if the job is in inches")
    amounts, count = [table.used[key] for key in AMOUNTS if key in table.used], table.used.get("quantity")
    if not amounts and count:
        table.ask(count, "in slitting, it could be a weight, or a length along the coil", ("weight", "run"))
    elif not amounts:
        table.findings.ask("", "slitting needs a weight or a run for each width, and no column gives either")
    elif count and count.key in COUNTS and not count.chosen and "total_weight" not in table.used:
        table.warn(
            count, f"it multiplies {amounts[0].place}, which is taken to be for one coil", ("quantity", "ignore")
        )
