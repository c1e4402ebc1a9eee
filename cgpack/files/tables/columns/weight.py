"""The column that gives the weight, and whether it is a piece's or the whole row's."""

from attrs import evolve

from cgpack.files.tables.columns.evidence import all_ones, line_totals, mostly_numbers, sums_to, times
from cgpack.files.tables.columns.rivals import ask_which, settle
from cgpack.files.tables.headers import Column
from cgpack.files.tables.table import Numbers, Table
from cgpack.files.tables.vocabulary import words_of


def settle_weight(table: Table) -> None:
    matters = table.facts.matters("weight", [1], "max_load" in table.used)
    rivals = [column for column in table.open("weight", "total_weight") if not table.is_empty(column)]
    rivals = [column for column in rivals if column.chosen or mostly_numbers(table, column)] or rivals
    if chosen := [column for column in rivals if column.chosen]:
        settle(table, str(chosen[0].key), rivals)
        return
    if not rivals and table.used.keys() & {"length", "height"}:
        settle(table, "weight_per_metre", table.open("weight_per_metre"))
    counts = _counts(table)
    # What must be carried is the gross weight. A piece's own is surer than a share of the row's.
    totals = {total for each in rivals for total in line_totals(table, each, counts)}
    merits = {c: ("finished" in c.forms, c in totals or "total" in c.forms, "raw" not in c.forms) for c in rivals}
    best = [column for column in rivals if merits[column] == min(merits.values())]
    if len({(column.unit, column.cells) for column in best}) > 1 and not matters:
        best = best[:1]
    for column in rivals:
        if column not in best:
            table.set_aside(column, f"{best[0].place} gives the weight")
    if len(best) == 1:
        key = _whose(table, best[0], counts, best[0] in totals, matters)
        table.use(key, _of_a_package(table, best[0], matters) if key == "weight" else best[0])
    elif all("total" in column.forms for column in best) and best:
        ask_which(table, "total_weight", best)
    else:
        settle(table, "weight", best)


def _of_a_package(table: Table, column: Column, matters: bool) -> Column:
    """Where packages are counted, a weight for each piece is that of what they hold."""
    contents = next((other for other in table.columns if other.key == "per_package"), None)
    words = set(words_of(column.title))
    if not contents or "quantity" not in table.used or table.used["quantity"].key != "packages":
        return column
    if words & {"piece", "pc", "pcs", "stuck", "stk"}:
        table.set_aside(column, f"times {contents.place}")
        weights = times(table.numbers(column), table.numbers(contents))
        return evolve(column, cells=tuple("" if weight is None else weight for weight in weights))
    if "unit" in words and matters:
        table.warn(column, "it was taken for the weight of a whole package, and not of one piece in it", ["weight"])
    return column


def _counts(table: Table) -> Numbers:
    counts: Numbers = [1] * len(table.rows)
    for key in table.used.keys() & {"quantity", "times"}:
        counts = times(counts, table.numbers(table.used[key]))
    return counts


def _whose(table: Table, column: Column, counts: Numbers, is_product: bool, matters: bool) -> str:
    """ "weight" if it is a piece's, and "total_weight" if it is the row's."""
    if is_product or "total" in column.forms or column.key == "total_weight":
        return "total_weight"
    numbers = table.numbers(column)
    if "each" in column.forms or all_ones(counts) or any(line_totals(table, column, counts)):
        return "weight"
    if sums_to(table, column, times(numbers, counts)):
        return "weight"
    is_packing_list = "quantity" in table.used and table.used["quantity"].key == "packages"
    summed = sums_to(table, column, numbers)
    if summed and is_packing_list:
        table.set_aside(column, "as the totals row shows")
        return "total_weight"
    # People also add up a column of piece weights, so here the sum proves nothing.
    if summed and matters:
        cause = "the totals row adds it up, so it may be the weight of a whole row and not of one piece"
        table.ask(column, cause, ("total_weight", "weight"))
    elif matters and (is_packing_list or any("total" in other.forms for other in table.columns)):
        cause = f"it was taken for the weight of one {'package' if is_packing_list else 'piece'}, and not of the row"
        table.warn(column, cause, ("total_weight", "weight"))
    return "weight"
